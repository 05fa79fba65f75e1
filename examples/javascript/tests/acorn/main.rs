//! Holds the parser against acorn, on test262's parser tests and on published packages.
//!
//! `.ci/javascript` installs them all and runs these tests. `MAL_NODE_MODULES` names their folder.

mod outline;

use std::collections::BTreeSet;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs, thread};

use mal_example_javascript::{Bump, parse};
use mal_runtime::ErrorExt;

use self::outline::outline;

#[test]
#[ignore = "needs node and npm packages"]
fn every_valid_test262_file_has_acorns_nodes() {
    let files = scripts(&["test262-parser-tests/pass"]);
    assert!(files.len() > 1900);
    for path in &files {
        let text = fs::read_to_string(path).unwrap();
        assert!(parse(&Bump::new(), &text).is_ok(), "{}", path.display());
    }
    assert!(compare(&files, "exact") > 1900);
}

#[test]
#[ignore = "needs node and npm packages"]
fn every_file_of_npm_has_acorns_nodes() {
    let files = scripts(&["npm"]);
    assert!(files.len() > 1000);
    assert_eq!(compare(&files, "any"), files.len());
}

#[test]
#[ignore = "needs node and npm packages"]
fn other_packages_have_acorns_nodes() {
    let files = scripts(&[
        "acorn",
        "d3/dist",
        "jquery/dist",
        "preact",
        "prettier/plugins",
        "three/build",
        "vue/dist",
    ]);
    assert!(compare(&files, "any") > 100);
}

#[test]
#[ignore = "needs node and npm packages"]
fn most_of_what_acorn_rejects_is_rejected() {
    let files = scripts(&["test262-parser-tests/fail"]);
    let verdicts = files.iter().zip(acorn(&files, "exact"));
    let invalid: Vec<_> = verdicts.filter(|(_, nodes)| nodes.is_none()).map(|(path, _)| path).collect();
    let is_rejected =
        |path: &Path| parse(&Bump::new(), &String::from_utf8_lossy(&fs::read(path).unwrap())).is_err();
    let rejected = invalid.iter().filter(|path| is_rejected(path)).count();
    println!("{rejected} of {} rejected", invalid.len());
    assert!(invalid.len() > 700 && rejected * 100 >= invalid.len() * 95);
}

/// Checks each of `files` that acorn accepts, and counts those.
fn compare(files: &[PathBuf], manner: &str) -> usize {
    let accepted: Vec<_> =
        files.iter().zip(acorn(files, manner)).filter_map(|(path, nodes)| Some((path, nodes?))).collect();
    let check = || accepted.iter().filter_map(|(path, nodes)| difference(path, nodes)).collect::<Vec<_>>();
    // An outline recurses down long chains of operators.
    let differences = thread::scope(|scope| {
        thread::Builder::new().stack_size(1 << 28).spawn_scoped(scope, check).unwrap().join().unwrap()
    });
    assert!(differences.is_empty(), "{}", differences.join("\n"));
    println!("{} of {} files compared", accepted.len(), files.len());
    accepted.len()
}

fn difference(path: &Path, nodes: &str) -> Option<String> {
    let (text, arena) = (fs::read_to_string(path).unwrap(), Bump::new());
    let ours = match parse(&arena, &text) {
        Ok(program) => outline(&program),
        Err(error) => return Some(format!("{}:{}", path.display(), error.located(&text))),
    };
    let theirs: BTreeSet<_> = nodes.split_whitespace().map(str::to_owned).collect();
    let (extra, missing) = (ours.difference(&theirs).next(), theirs.difference(&ours).next());
    extra
        .or(missing)
        .map(|_| format!("{}: only ours has {extra:?}, only acorn's {missing:?}", path.display()))
}

/// For each file, the nodes that acorn finds, unless it rejects it.
fn acorn(files: &[PathBuf], manner: &str) -> Vec<Option<String>> {
    let mut node = Command::new("node");
    node.args([concat!(env!("CARGO_MANIFEST_DIR"), "/tests/acorn/outline.js"), manner])
        .env("NODE_PATH", modules());
    let node = node.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    for path in files {
        writeln!(node.stdin.as_ref().unwrap(), "{}", path.display()).unwrap();
    }
    let output = node.wait_with_output().unwrap();
    assert!(output.status.success());
    let lines = String::from_utf8(output.stdout).unwrap();
    assert_eq!(lines.lines().count(), files.len());
    lines.lines().map(|line| (line != "-").then(|| line.to_owned())).collect()
}

fn modules() -> PathBuf {
    env::var_os("MAL_NODE_MODULES").expect("run this through .ci/javascript").into()
}

/// The JavaScript files under these folders of `modules`.
fn scripts(folders: &[&str]) -> Vec<PathBuf> {
    let mut pending: Vec<_> = folders.iter().map(|folder| modules().join(folder)).collect();
    let mut files = Vec::new();
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|end| end == "js" || end == "cjs" || end == "mjs") {
            files.push(path);
        }
    }
    files.sort();
    files
}
