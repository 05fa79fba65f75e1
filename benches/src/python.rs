//! `python`: the Python example on CPython's standard library, beside three other parsers that build whole trees.
//!
//! Each parses one file at a time, and its tree is dropped outside the timing. What is compared is how many functions
//! and classes each finds at the top of each file. A file that any of them rejects is left out for all.

use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use mal_example_python::ast::StmtKind;
use rustpython_parser::Parse;

use crate::harness::{Bench, cpu_time, repository};

/// For the peers that take seconds.
const FEW_ROUNDS: usize = 2;

/// The time that parsing a file takes, and the number of its definitions if it is accepted.
type Measured = (Duration, Option<usize>);

pub fn run(bench: &Bench) {
    if !bench.wants("python") {
        return;
    }
    let Some(mut files) = library() else { return bench.skip("python", "it needs CPython") };
    let mut sitter = tree_sitter::Parser::new();
    sitter.set_language(&tree_sitter_python::LANGUAGE.into()).expect("the versions agree");
    let count = files.len();
    files.retain(|file| {
        let results = [ours(file), ruff(file), rustpython(file), tree_sitter(&mut sitter, file)];
        results.iter().all(|(_, definitions)| definitions.is_some())
    });
    let bytes = files.iter().map(String::len).sum();
    bench.figure("python", format!("{} of {count} files, {bytes} bytes", files.len()));
    bench
        .self_timed_case("python", || total(&files, ours))
        .bytes(bytes)
        .self_timed_peer("ruff", usize::MAX, || total(&files, ruff))
        .self_timed_peer("rustpython-parser", FEW_ROUNDS, || total(&files, rustpython))
        .self_timed_peer("tree-sitter", FEW_ROUNDS, || total(&files, |file| tree_sitter(&mut sitter, file)))
        .run();
}

fn total(files: &[String], parse: impl FnMut(&str) -> Measured) -> (Duration, Vec<Option<usize>>) {
    let (times, counts): (Vec<_>, _) = files.iter().map(String::as_str).map(parse).unzip();
    (times.iter().sum(), counts)
}

fn ours(file: &str) -> Measured {
    let (time, module) = cpu_time(|| mal_example_python::parse(file));
    let is_definition = |kind: &StmtKind| matches!(kind, StmtKind::FunctionDef(_) | StmtKind::ClassDef(_));
    (time, module.ok().map(|body| body.iter().filter(|it| is_definition(&it.kind)).count()))
}

fn ruff(file: &str) -> Measured {
    let (time, module) = cpu_time(|| ruff_python_parser::parse_module(file));
    let definitions = module.ok().map(|module| {
        module.suite().iter().filter(|it| it.is_function_def_stmt() || it.is_class_def_stmt()).count()
    });
    (time, definitions)
}

fn rustpython(file: &str) -> Measured {
    use rustpython_parser::ast::{Stmt, Suite};
    let (time, module) = cpu_time(|| Suite::parse(file, ""));
    let is_definition =
        |it: &&Stmt| matches!(it, Stmt::FunctionDef(_) | Stmt::AsyncFunctionDef(_) | Stmt::ClassDef(_));
    (time, module.ok().map(|body| body.iter().filter(is_definition).count()))
}

fn tree_sitter(parser: &mut tree_sitter::Parser, file: &str) -> Measured {
    let (time, tree) = cpu_time(|| parser.parse(file, None).expect("no time limit"));
    let root = tree.root_node();
    let definitions = root.children(&mut root.walk()).filter(|it| it.kind().ends_with("_definition")).count();
    (time, (!root.has_error()).then_some(definitions))
}

/// The UTF-8 files of the library of CPython 3.13, or else of `python3`, with its tests and without other packages.
fn library() -> Option<Vec<String>> {
    let output = |command: &mut Command| {
        let output = command.output().ok().filter(|output| output.status.success())?;
        Some(String::from_utf8(output.stdout).ok()?.trim_end().to_owned())
    };
    let python = output(Command::new("bash").arg(repository(".ci/python"))).unwrap_or("python3".to_owned());
    let root =
        output(Command::new(python).args(["-c", "import sysconfig; print(sysconfig.get_path('stdlib'))"]))?;
    let (mut pending, mut paths) = (vec![PathBuf::from(root)], Vec::new());
    while let Some(path) = pending.pop() {
        if path.is_dir() && !path.ends_with("site-packages") {
            pending.extend(fs::read_dir(path).ok()?.flatten().map(|entry| entry.path()));
        } else if path.extension().is_some_and(|end| end == "py") {
            paths.push(path);
        }
    }
    paths.sort();
    Some(paths.iter().flat_map(fs::read_to_string).collect())
}
