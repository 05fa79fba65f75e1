//! The `run` command.

use serde_json::{Value, json};

use crate::support::*;

/// Which `A` or `B` it is shows only at the end, past any lookahead.
const GARDEN_PATH: &str = r#"
S -> A L "x" | B L "y" | "z"
A -> "a"
B -> "a"
L -> "c" | L "c"
"#;

fn garden_path() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("g.cfg", GARDEN_PATH).write("corpus.txt", "a c x\na c c x\na c y\n");
    scratch
}

#[test]
fn prints_a_line_for_each_input() {
    let ran = garden_path().mal_with(&["run", "g.cfg", "--corpus", "corpus.txt", "-"], "a c y\na x\na c x\n");
    let ran = ran.exits(1).says(r#""x" cannot come here"#).says(r#"expected "c""#).says(":2:3");
    assert_eq!(ran.stdout, "(S (B a) (L c) y)\n\n(S (A a) (L c) x)\n");
}

#[test]
fn counts_the_tokens_that_each_decision_reads() {
    let scratch = Scratch::new();
    scratch.write("g.cfg", "S -> A 'c' 'x' | B 'c' 'y'\nA -> 'a'\nB -> 'a'\n");
    let objects = scratch.mal_with(&["run", "g.cfg", "--json", "-"], "a c y\n").exits(0).json();
    // Three shifts, two reductions and the accept; only the reduction to `B` reads, and it reads two tokens.
    assert_eq!((&objects[0]["actions"], &objects[0]["mean_lookahead"]), (&json!(6), &json!(2.0 / 6.0)));
}

#[test]
fn the_fallback_takes_garden_paths_and_dropped_rules_and_says_so() {
    let (scratch, long) = (garden_path(), format!("a {}", "c ".repeat(20)));
    scratch.write("in.txt", format!("{long}x\n{long}y\nz\n"));
    let command = ["run", "g.cfg", "--corpus", "corpus.txt", "in.txt"];
    let field =
        |ran: Ran, name: &str| -> Value { ran.json().iter().map(|object| object[name].clone()).collect() };

    let strict = scratch.mal(&[&command[..], &["--json"]].concat()).exits(1).says("--fallback");
    assert_eq!(field(strict, "accepted"), json!([true, false, false]));
    let lenient = scratch.mal(&[&command[..], &["--json", "--fallback"]].concat()).exits(0);
    assert_eq!(field(lenient, "fallback"), json!([false, true, true]));
    scratch.mal(&[&command[..], &["--fallback"]].concat()).exits(0).says("the fallback parsed 2 of 3 inputs");
}

#[test]
fn names_the_limit_that_stops_the_fallback() {
    let scratch = garden_path();
    scratch.write("in.txt", format!("a {}y\n", "c ".repeat(2000)));
    let command =
        ["run", "g.cfg", "--corpus", "corpus.txt", "--fallback", "--limit", "forest-size=1000", "in.txt"];
    scratch.mal(&command).exits(1).says("`forest-size` limit of 1000");
}

#[test]
#[ignore = "needs MAL_DATA"]
fn expected_tokens_are_those_of_the_shared_cases() {
    let cases: toml::Table = std::fs::read_to_string(data("../cases/parsing.toml")).unwrap().parse().unwrap();
    let cases: Vec<_> =
        cases["case"].as_array().unwrap().iter().filter(|c| c.get("expected").is_some()).collect();
    assert!(!cases.is_empty());
    for case in cases {
        let scratch = Scratch::new();
        scratch.write("g.cfg", case["grammar"].as_str().unwrap());
        let ran =
            scratch.mal_with(&["run", "g.cfg", "--json", "-"], case["input"].as_str().unwrap()).exits(1);
        assert_eq!(ran.json()[0]["expected"], json!(case["expected"]));
    }
}
