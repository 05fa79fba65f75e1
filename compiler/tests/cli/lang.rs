//! The `.mal` language: its pages of the manual, and the grammars of the examples.

#[path = "../../../examples/python/tests/cpython/mod.rs"]
mod cpython;
#[path = "../../../examples/lua/tests/luac/mod.rs"]
mod luac;

use std::collections::BTreeMap;
use std::fs;

use crate::support::*;

/// The language and text of each fenced block of `page`.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
}

#[test]
fn every_grammar_in_the_reference_compiles_with_no_warning() {
    let read = |page| fs::read_to_string(repository(page)).unwrap();
    let (scratch, pages) = (Scratch::new(), read("docs/language.md") + &read("docs/lexing.md"));
    let grammars: Vec<_> = blocks(&pages).filter(|(language, _)| *language == "mal").collect();
    assert!(grammars.len() > 5);
    for (_, grammar) in grammars {
        let ran =
            scratch.write("grammar.mal", grammar).mal(&["build", "grammar.mal", "-o", "parser.rs"]).exits(0);
        assert!(!ran.stderr.contains("warning"), "{grammar}\n{}", ran.stderr);
    }
}

/// Writes each block that starts with a file's name, and runs each `console` block. `examples/tutorial` compiles the
/// files. With `MAL_UPDATE_DOCS` set, what the commands print is written into the page.
#[cfg(unix)]
#[test]
fn the_tutorial_shows_what_happens() {
    let (scratch, path) = (Scratch::new(), repository("docs/tutorial.md"));
    let page = fs::read_to_string(&path).unwrap();
    let (mut updated, mut files) = (page.clone(), BTreeMap::<_, String>::new());
    for (language, block) in blocks(&page) {
        if let Some((heading, text)) = block.strip_prefix("// ").and_then(|block| block.split_once('\n')) {
            let continued = heading.strip_suffix(", continued");
            let file = files.entry(continued.unwrap_or(heading)).or_default();
            *file = if continued.is_some() { format!("{file}\n{text}") } else { text.to_owned() };
            scratch.write(continued.unwrap_or(heading), file);
        } else if language == "console" {
            let run = |line: &str| {
                let script = format!("exec 2>&1; {}", line[2..].replace("mal-compile", "\"$0\""));
                let ran = scratch.shell(&script, &[]);
                assert!(matches!(ran.status, Some(0 | 1)), "{line}\n{}", ran.stdout);
                format!("{line}\n{}\n", ran.stdout.trim_end())
            };
            let shown: String = block.lines().filter(|line| line.starts_with("$ ")).map(run).collect();
            updated = updated.replace(&format!("console\n{block}```"), &format!("console\n{shown}```"));
        }
    }
    assert_eq!(files.len(), 5);
    for (name, text) in files {
        assert_eq!(text, fs::read_to_string(repository(&format!("examples/tutorial/{name}"))).unwrap());
    }
    if std::env::var_os("MAL_UPDATE_DOCS").is_some() {
        fs::write(&path, updated).unwrap();
    } else {
        assert!(
            page == updated,
            "the tutorial is out of date; run this test with MAL_UPDATE_DOCS=1\n{updated}"
        );
    }
}

#[test]
fn one_run_reports_every_kind_of_faulty_rule() {
    let grammar = "pub S = Exp | Loop | Same;\nExpr = \"x\";\nLoop = \"(\" Loop \")\";\nSame = Same | \"s\";";
    let ran = Scratch::new().write("faulty.mal", grammar).mal(&["check", "faulty.mal"]).exits(1);
    ran.says("did you mean `Expr`?")
        .says("`Expr` is unreachable")
        .says("unproductive")
        .says("`Same` is cyclic");
}

#[test]
fn rules_without_terminators_need_two_tokens_and_no_corpus() {
    let summary =
        &Scratch::new().mal(&["check", &repository("examples/yacc/src/yacc.mal"), "--json"]).exits(0).json()
            [0];
    assert_eq!((summary["max_lookahead"].as_u64(), summary["exact"].as_bool()), (Some(2), Some(true)));
}

#[test]
fn the_learned_file_of_lua_is_current() {
    let (scratch, lua) = (Scratch::new(), |name| repository(&format!("examples/lua/{name}")));
    scratch
        .mal(&["learn", &lua("lua.mal"), "--corpus", &lua("corpus"), "--deny-guesses", "-o", "lua.learned"])
        .exits(0);
    let current = scratch.read("lua.learned") == fs::read_to_string(lua("lua.learned")).unwrap();
    assert!(current, "in examples/lua, run `mal-compile learn lua.mal --corpus corpus`");
}

/// A scratch folder with `texts` in its folder `lua`, in order.
fn lua_files(texts: &[impl AsRef<[u8]>]) -> Scratch {
    let scratch = Scratch::new();
    texts
        .iter()
        .enumerate()
        .for_each(|(index, text)| _ = scratch.write(&format!("lua/{index:05}.lua"), text));
    scratch
}

fn run_lua(texts: &[impl AsRef<[u8]>]) -> Vec<bool> {
    let ran = lua_files(texts).mal(&["run", &repository("examples/lua/lua.mal"), "--json", "lua"]);
    ran.json().iter().map(|result| result["accepted"] == true).collect()
}

#[test]
fn run_knows_the_corners_of_lua() {
    let (texts, valid): (Vec<_>, Vec<_>) = luac::corners().unzip();
    assert_eq!(run_lua(&texts), valid);
}

#[test]
#[ignore = "needs Debian's lua5.4, lua-penlight and luarocks"]
fn run_agrees_with_luac() {
    luac::compare(run_lua);
}

#[cfg(unix)]
#[test]
#[ignore = "needs Debian's lua-penlight and luarocks"]
fn real_lua_is_learned_in_under_a_gigabyte_even_as_one_file() {
    let files = luac::real_files();
    let joined: Vec<_> = files.iter().map(|text| [b"do ", &text[..], b"\nend\n"].concat()).collect();
    for corpus in [files, vec![joined.concat()]] {
        let arguments =
            ["check", &repository("examples/lua/lua.mal"), "--corpus", "lua", "--deny-guesses", "--json"];
        let summary = &lua_files(&corpus).mal_capped(1000, 120, &arguments).exits(0).json()[0];
        assert_eq!(summary["learned"], summary["sentences"]);
        assert!(summary["learned"].as_u64().unwrap() >= corpus.len() as u64);
    }
}

#[test]
#[ignore = "needs CPython 3.13"]
fn run_agrees_with_cpython_on_edits() {
    let (cases, scratch) = (cpython::cases(&["edits", "2000"], ""), Scratch::new());
    for (index, case) in cases.iter().enumerate() {
        scratch.write(&format!("python/{index:05}.py"), &case.text);
    }
    let results = scratch.mal(&["run", &repository("examples/python/python.mal"), "--json", "python"]).json();
    let differing =
        cases.iter().zip(&results).filter(|(case, result)| result["accepted"] != case.dump.is_some());
    let names: Vec<_> = differing.map(|(case, _)| &case.name).collect();
    assert!(results.len() == 2000 && names.len() <= 20, "{names:#?}");
}
