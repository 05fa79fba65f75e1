//! What the targets share. They go through `Build`, so that each input meets the decoder, its reader, the
//! learner, the code generator and the printing of messages, just as a user's file does.

use std::path::PathBuf;
use std::sync::LazyLock;

use mal_compile::{Build, Limit};
use tempfile::TempDir;

pub const PAPER: &[u8] = include_bytes!("../../examples/paper/src/paper.cfg");

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| TempDir::new().unwrap());

pub fn file(name: &str, bytes: &[u8]) -> PathBuf {
    let path = FOLDER.path().join(name);
    std::fs::write(&path, bytes).unwrap();
    path
}

/// A build whose grammar is `bytes`, of the kind that the extension tells.
pub fn grammar(extension: &str, bytes: &[u8]) -> Build {
    Build::new(file(&format!("grammar.{extension}"), bytes))
        .output(FOLDER.path().join(format!("{extension}.rs")))
}

/// Compiles under low limits, so that a slow input is a finding. Any error is fine, if it can be shown.
pub fn compile(build: Build) {
    let limits = [
        (Limit::ForestSize, 20_000),
        (Limit::States, 300),
        (Limit::Lookahead, 3),
        (Limit::Expansion, 200),
        (Limit::Categories, 60),
        (Limit::ReductionSteps, 1000),
    ];
    let build = limits.into_iter().fold(build, |build, (limit, value)| build.limit(limit, value));
    if let Err(error) = build.compile() {
        assert!(error.to_string().starts_with("error"));
    }
    // Otherwise it keeps every text that it has lexed.
    proc_macro2::extra::invalidate_current_thread_spans();
}
