//! The comparison, on the statements that both parsers accept.

use std::fs;
use std::hint::black_box;

use super::peer::{self, Accepted};
use super::statements::statements;
use crate::harness::{Bench, repository};

mal_runtime::include_parser!(postgres);
mal_runtime::include_parser!(postgres_no_corpus);

pub fn run(bench: &Bench) {
    let scripts = scripts();
    let (mut ours, mut theirs) = (Vec::new(), Vec::new());
    let (mut only_ours, mut only_theirs, mut neither) = (0, 0, 0);
    for statement in scripts.iter().flat_map(|script| statements(script)) {
        match (postgres::parse(statement).is_ok(), Accepted::new(statement)) {
            (true, Some(accepted)) => {
                ours.push(statement);
                theirs.push(accepted);
            }
            (true, None) => only_ours += 1,
            (false, Some(_)) => only_theirs += 1,
            (false, None) => neither += 1,
        }
    }
    let both = ours.len();
    bench.figure(
        "postgres",
        format!(
            "both accept {both}, only mal {only_ours}, only libpg_query {only_theirs}, neither {neither}"
        ),
    );
    assert!(only_theirs * 1000 < both, "mal must take all but the few statements that its lexer cannot");
    type Parses = fn(&str) -> bool;
    let cases: [(_, Parses); 2] = [
        ("postgres", |statement| black_box(postgres::parse(statement)).is_ok()),
        ("postgres-no-corpus", |statement| black_box(postgres_no_corpus::parse(statement)).is_ok()),
    ];
    for (name, parses) in cases {
        bench
            .case(name, || ours.iter().filter(|statement| parses(statement)).count())
            .bytes(ours.iter().map(|statement| statement.len()).sum())
            .peer("libpg_query", || peer::parse_all(&theirs))
            .run();
    }
}

fn scripts() -> Vec<String> {
    let folder = fs::read_dir(repository("target/yacc/regress")).expect("it came with the grammar");
    let mut paths: Vec<_> = folder.map(|entry| entry.expect("the folder can be read").path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "sql"));
    paths.sort();
    let read = |path| String::from_utf8_lossy(&fs::read(path).expect("the script can be read")).into_owned();
    paths.iter().map(read).collect()
}
