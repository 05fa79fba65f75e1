//! mal as a crate downstream sees it.

mod actions;
mod context;
mod engines;
mod feed;
mod generated;
mod lexers;
mod predicates;
mod push;
mod recovery;
mod standalone;
mod tree;

use std::process::Command;

use serde_json::Value;

/// Runs the command line, and returns its standard output. It may reject inputs, but not fail in any other way.
fn mal(arguments: &[&str]) -> String {
    let output = Command::new(env!("CARGO_BIN_EXE_mal-under-test")).args(arguments).output().unwrap();
    let is_done = output.status.success() || output.status.code() == Some(1) && !output.stdout.is_empty();
    assert!(is_done, "{arguments:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn json_lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}
