//! Treebanks: `extract`, learning from gold trees and by probability, and `score`.

use std::fmt::Write;

use serde_json::Value;

use crate::support::{Scratch, data, repository};
use crate::user_crate::UserCrate;

/// The tags of the two are the same, so only a word tells where the last phrase belongs.
const HIGH: &str =
    "( (S (NP-SBJ (PRP$ my) (NN cat)) (VP (VBD saw) (NP (NN fish)) (PP (IN at) (NP (NN noon)))) (. .)))";
const LOW: &str = "( (S (NP-SBJ (PRP$ my) (NN cat))
    (VP (VBD saw) (NP (NP (NN fish)) (PP (IN of) (NP (NN gold) (-NONE- *)))))
    (. .)))";

/// A folder with `small.mrg` and the `small.pcfg` read off it.
fn small() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("small.mrg", format!("{HIGH}\n{LOW}\n"));
    scratch.mal(&["extract", "small.mrg", "-o", "small.pcfg"]).exits(0);
    scratch
}

#[test]
fn gold_trees_give_a_parser_that_reads_words() {
    let scratch = small();
    scratch.write("more.mrg", "(S (NP (NN a))\n(S (NP (NN a)) (XP (NN b)))\n(S (NN a))\n");
    let learn = ["learn", "small.pcfg", "--corpus", "small.mrg", "--corpus", "more.mrg", "--json"];
    let learned = scratch.mal(&learn).exits(0).says("more.mrg:1:1").says("the grammar has no such label");
    assert_eq!(learned.json()[0]["learned"], 2);
    let file = scratch.read("small.learned");
    assert!(file.starts_with("mal-learned 2\n"));

    let input = "my/PRP$ dog/NN saw/VBD fish/NN at/IN noon/NN ./.\nmy/PRP$ dog/NN saw/VBD fish/NN of/IN gold/NN ./.\n";
    let trees = scratch.mal_with(&["run", "small.pcfg", "--tags", "-"], input).exits(0).stdout;
    let high = "(TOP (S (NP PRP$ NN) (VP VBD (NP NN) (PP IN (NP NN))) .))";
    assert_eq!(trees, format!("{high}\n(TOP (S (NP PRP$ NN) (VP VBD (NP (NP NN) (PP IN (NP NN)))) .))\n"));
    let shown = scratch.mal(&["run", "small.pcfg", "small.mrg", "--show-words"]).exits(0).stdout;
    assert!(shown.starts_with("(TOP (S (NP (PRP$ my) (NN cat)) (VP (VBD saw)"), "{shown}");
    let score = |learned: &[&str]| {
        scratch
            .mal(&[&["score", "small.pcfg", "small.mrg", "--json"], learned].concat())
            .exits(0)
            .json()
            .remove(0)
    };
    assert_eq!(score(&["--learned", "small.learned"])["f1"], 1.0);
    assert_eq!(score(&[])["exact_match"], 0.5);

    let rejected =
        &scratch.mal_with(&["run", "small.pcfg", "--json", "-"], "NN VBD NN . .").exits(1).json()[0];
    assert_eq!(rejected["position"], 4);
    scratch.mal(&["build", "small.pcfg", "--push", "-o", "small.rs"]).exits(1).says("no push interface");
    for (from, to) in
        [("ahead 4", "ahead 5"), ("  at 0 ", "  at 99 "), ("head 1 ", "head 2 "), (" shift\n", "\n")]
    {
        scratch.write("small.learned", file.replacen(from, to, 1));
        scratch.mal(&["check", "small.pcfg"]).exits(1).says("damaged");
    }
}

#[test]
fn heads_are_gold_only_when_asked_for() {
    let mut text = String::new();
    for heads in [[2, 0, 2], [2, 0, 2], [3, 0, 2], [2, 1, 0]] {
        for (at, (tag, head)) in ["N", "V", "N"].into_iter().zip(heads).enumerate() {
            _ = writeln!(text, "{}\tw\t_\t{tag}\t_\t_\t{head}\tdep\t_\t_", at + 1);
        }
        text.push('\n');
    }
    let scratch = Scratch::new();
    scratch.write("gold.conllu", text);
    let extracted =
        scratch.mal(&["extract", "gold.conllu", "-o", "g.pcfg", "--json"]).exits(0).says("gold.conllu:13");
    assert_eq!([&extracted.json()[0]["trees"], &extracted.json()[0]["lifted"]], [3, 1]);
    scratch.mal(&["learn", "g.pcfg", "--corpus", "gold.conllu"]).exits(0);
    assert!(scratch.read("g.learned").starts_with("mal-learned 1\n"));
    scratch.mal(&["learn", "g.pcfg", "--corpus", "gold.conllu", "--gold"]).exits(0).says("form a cycle");
    let output =
        scratch.mal_with(&["run", "g.pcfg", "--tags", "--conllu", "-"], "a/N b/V c/N\nd/X\n").exits(1).stdout;
    let heads: Vec<_> = output.lines().filter_map(|line| line.split('\t').nth(6)).collect();
    assert_eq!(heads, ["2", "0", "2", "_"]);
}

#[test]
fn unknown_words_have_classes_only_when_asked_for() {
    let scratch = small();
    let parse = |options: &[&str]| {
        scratch.mal(&[&["extract", "small.mrg", "--words", "-o", "words.pcfg"], options].concat()).exits(0);
        scratch.mal_with(&["parse", "words.pcfg", "-"], "my dog saw fish .")
    };
    parse(&[]).exits(1);
    assert!(parse(&["--unknown-words"]).exits(0).stdout.contains("(NP (PRP$ my) (NN dog))"));
}

#[test]
fn a_margin_keeps_the_choice_near_the_likeliest_parse() {
    let scratch = Scratch::new();
    let rules = "S -> 'a' 'b' [0.5] | 'a' X [0.001] | 'a' 'b' 'c' [0.499]\nX -> Y [1]\nY -> 'b' [1]\n";
    scratch.write("g.pcfg", rules).write("corpus.txt", "a b c\na b\n");
    let tree = |margin: &[&str]| {
        let run = ["run", "g.pcfg", "--corpus", "corpus.txt", "--order", "corpus", "-"];
        scratch.mal_with(&[&run, margin].concat(), "a b").exits(0).stdout
    };
    assert_eq!(tree(&[]), "(S a b)\n");
    assert_eq!(tree(&["--margin", "inf"]), "(S a (X (Y b)))\n");
}

/// Only the last word tells what `x` is, and the corpus has `z` only nearby.
const FAR: &str = "S -> A L 'y' | B L 'z'\nA -> 'x'\nB -> 'x'\nL -> 'a' | L 'a'\n";
const FAR_INPUT: &str = "x a a a a a a a a a z";

fn far_corpus(sentences: usize) -> String {
    "x a a y\n".repeat(sentences - 1) + "x a z\n"
}

#[test]
fn a_large_corpus_under_the_whole_grammar_is_searched() {
    let scratch = Scratch::new();
    scratch.write("g.cfg", FAR).write("small.txt", far_corpus(499)).write("large.txt", far_corpus(500));
    let run = |corpus, options: &[&str]| {
        let learn = ["learn", "g.cfg", "--corpus", corpus, "--json"];
        let summary = scratch.mal(&[&learn, options].concat()).exits(0).json().remove(0);
        assert_eq!(summary["learned"], summary["sentences"]);
        scratch.mal_with(&["run", "g.cfg", "-"], FAR_INPUT)
    };
    run("large.txt", &[]).exits(1);
    run("small.txt", &["--prune", "none"]).exits(1);
    run("large.txt", &["--prune", "none", "--decisions", "fitted"]).exits(1);
    run("small.txt", &["--decisions", "searched"]).exits(0);
    run("large.txt", &["--prune", "none"]).exits(0);
    assert!(scratch.read("g.learned").starts_with("mal-learned 2\n"));

    let push = ["build", "g.cfg", "--push", "-o", "g.rs"];
    scratch.mal(&push).exits(1).says("no push interface");
    let corpus = ["--corpus", "large.txt", "--prune", "none"];
    scratch.mal(&[&push[..], &corpus].concat()).exits(0).says("decisions are fitted here");
}

#[test]
fn scores_that_nobody_asked_for_say_what_they_lose() {
    let scratch = Scratch::new();
    let rules =
        "S -> A L 'y' [0.5] | B L 'z' [0.5]\nA -> 'x' [1]\nB -> 'x' [1]\nL -> 'a' [0.5] | L 'a' [0.5]\n";
    let far = format!("x {}z\n", "a ".repeat(20));
    scratch.write("g.pcfg", rules).write("corpus.txt", "x a a a a y\n".repeat(499) + &far);
    let learn = |options: &[&str]| {
        scratch.mal(&[&["learn", "g.pcfg", "--corpus", "corpus.txt", "--json"], options].concat()).exits(0)
    };
    assert_eq!(learn(&[]).says("corpus.txt:500:1").says("--decisions fitted").json()[0]["learned"], 499);
    assert_eq!(learn(&["--margin", "inf"]).json()[0]["learned"], 500);
}

#[test]
#[ignore = "compiles a crate"]
fn generated_parsers_give_the_trees_of_run() {
    let (scratch, user) = (small(), UserCrate::new("treebank"));
    scratch.mal(&["extract", "small.mrg", "--words", "--unknown-words", "-o", "words.pcfg"]).exits(0);
    scratch.write("words.txt", "my cat saw fish at noon .");
    let (tagged, plain) = ("my/PRP$ dog/NN saw/VBD fish/NN of/IN gold/NN ./.", "my dog saw fish at dusk .");
    scratch.write("far.cfg", FAR).write("far.txt", far_corpus(3));
    let cases: [(&str, &[&str], &str); 4] = [
        ("searched", &["far.cfg", "--corpus", "far.txt", "--decisions", "searched"], FAR_INPUT),
        ("tags", &["small.pcfg", "--corpus", "small.mrg", "--tags", "--fallback"], tagged),
        ("scored", &["words.pcfg", "--corpus", "small.mrg"], plain),
        ("fitted", &["words.pcfg", "--corpus", "words.txt"], plain),
    ];
    let (mut modules, mut calls, mut expected) = (String::new(), String::new(), String::new());
    for (name, arguments, input) in cases {
        user.write(
            &format!("{name}.rs"),
            &scratch.mal(&[&["build", "-o", "-"], arguments].concat()).exits(0).stdout,
        );
        expected += &scratch.mal_with(&[&["run"], arguments, &["-"]].concat(), input).exits(0).stdout;
        _ = writeln!(modules, "pub mod {name};");
        _ = writeln!(calls, "println!(\"{{}}\", {name}::parse({input:?}).unwrap());");
    }
    calls += "assert!(tags::parse_with_fallback(\"NN VBD NN . .\").is_err());";
    user.write("main.rs", &format!("{modules}fn main() {{ {calls} }}"));
    assert_eq!(user.cargo("run").unwrap(), expected);
}

/// Learns with `options`, and scores the parser on `dev`.
fn learned_score(scratch: &Scratch, grammar: &str, train: &str, options: &[&str], dev: &[&str]) -> Value {
    scratch.mal(&[&["learn", grammar, "--corpus", train, "-o", "it.learned"], options].concat()).exits(0);
    scratch
        .mal(&[&["score", grammar, "--learned", "it.learned", "--json"], dev].concat())
        .exits(0)
        .json()
        .remove(0)
}

#[track_caller]
fn assert_reaches(score: &Value, field: &str, least: f64, parsed: f64) {
    let number = |field: &str| score[field].as_f64().unwrap();
    assert!(number(field) >= least && number("parsed") >= parsed * number("sentences"), "{score}");
}

#[test]
#[ignore = "needs MAL_DATA"]
fn the_penn_treebank_gives_the_right_brackets() {
    let (scratch, train, dev) = (Scratch::new(), data("penn/train.mrg"), data("penn/dev.mrg"));
    scratch.mal(&["extract", &train, "-o", "g.pcfg"]).exits(0);
    assert_reaches(&learned_score(&scratch, "g.pcfg", &train, &[], &[&dev]), "f1", 0.82, 0.99);
    assert_reaches(
        &learned_score(&scratch, "g.pcfg", &train, &["--ignore-words"], &[&dev]),
        "f1",
        0.76,
        0.99,
    );
}

#[test]
#[ignore = "needs MAL_DATA"]
fn universal_dependencies_give_the_right_heads() {
    for (train, dev, length, least) in
        [("atis-ud-train", "atis", "99", 0.9), ("ewt-ud-train-15", "ewt", "15", 0.82)]
    {
        let (train, dev) =
            (data(&format!("ud/en_{train}.conllu")), data(&format!("ud/en_{dev}-ud-dev.conllu")));
        let scratch = Scratch::new();
        scratch.mal(&["extract", &train, "-o", "g.pcfg"]).exits(0);
        let score = learned_score(&scratch, "g.pcfg", &train, &["--gold"], &[&dev, "--max-length", length]);
        assert_reaches(&score, "directed_accuracy", least, 0.99);
    }
}

#[test]
#[ignore = "needs MAL_DATA"]
fn without_trees_the_parser_is_close_to_the_chart() {
    let (scratch, train, dev) =
        (Scratch::new(), data("ud/en_ewt-ud-train-15.conllu"), data("ud/en_ewt-ud-dev.conllu"));
    let (constraints, short) =
        (repository("examples/induce/universal.constraints"), ["--drop-tag=PUNCT", "--max-length=10"]);
    scratch
        .mal(&["induce", &train, "--constraints", &constraints, "-o", "g.pcfg", short[0], short[1]])
        .exits(0);
    let chart = &scratch.mal(&["score", "g.pcfg", &dev, "--json", short[0], short[1]]).exits(0).json()[0];
    assert_reaches(chart, "directed_accuracy", 0.5, 0.95);
    let score = learned_score(&scratch, "g.pcfg", &train, &short, &[&dev, short[0], short[1]]);
    assert_reaches(&score, "directed_accuracy", chart["directed_accuracy"].as_f64().unwrap() - 0.03, 0.95);
}

#[test]
#[ignore = "needs MAL_DATA"]
fn the_whole_of_atis_seldom_needs_the_fallback() {
    let (grammar, train, dev) = (data("grammars/atis.cfg"), data("atis/train.txt"), data("atis/dev.txt"));
    let scratch = Scratch::new();
    let score = learned_score(&scratch, &grammar, &train, &["--prune", "none"], &[&dev]);
    assert!(scratch.read("it.learned").contains("sentences 2781\nlearned 2781\n"));
    assert_reaches(&score, "mean_lookahead", 0.0, 0.9);
    assert!(score["mean_lookahead"].as_f64().unwrap() <= 2.0, "{score}");
}
