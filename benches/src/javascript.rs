//! `javascript`: the JavaScript example on npm's own sources, beside oxc's hand-written parser.
//!
//! Both build a whole typed tree with spans, in an arena that is emptied between files. What is compared is how many
//! statements each finds at the top of each file.

use std::fs;
use std::path::Path;
use std::process::Command;

use mal_example_javascript::Bump;
use oxc_allocator::Allocator;
use oxc_parser::{ParseOptions, Parser};
use oxc_span::SourceType;

use crate::harness::Bench;

pub fn run(bench: &Bench) {
    if !bench.wants("javascript") {
        return;
    }
    let Some(files) = files() else { return bench.skip("javascript", "it needs npm") };
    let (mut arena, mut allocator) = (Bump::new(), Allocator::default());
    let mut ours = |file: &str| {
        arena.reset();
        mal_example_javascript::parse(&arena, file).expect("JavaScript").body.len()
    };
    let mut oxc = |file: &str| {
        allocator.reset();
        let options = ParseOptions { allow_return_outside_function: true, ..ParseOptions::default() };
        let program =
            Parser::new(&allocator, file, SourceType::unambiguous()).with_options(options).parse().program;
        program.directives.len() + program.body.len()
    };
    bench
        .case("javascript", || files.iter().map(|file| ours(file)).collect::<Vec<_>>())
        .bytes(files.iter().map(String::len).sum())
        .peer("oxc", || files.iter().map(|file| oxc(file)).collect())
        .run();
}

/// Those of the npm that is installed, with the packages that it bundles.
fn files() -> Option<Vec<String>> {
    let root = Command::new("npm").args(["root", "--global"]).output().ok()?;
    let mut pending = vec![Path::new(str::from_utf8(&root.stdout).ok()?.trim()).join("npm")];
    let mut paths = Vec::new();
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(fs::read_dir(path).ok()?.flatten().map(|entry| entry.path()));
        } else if path.extension().is_some_and(|end| end == "js" || end == "cjs" || end == "mjs") {
            paths.push(path);
        }
    }
    paths.sort();
    let files: Vec<_> = paths.iter().map(|path| fs::read_to_string(path).ok()).collect::<Option<_>>()?;
    (!files.is_empty()).then_some(files)
}
