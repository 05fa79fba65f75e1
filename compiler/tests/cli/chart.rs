//! The `parse` and `sample` commands.

use std::collections::HashSet;
use std::fs;

use serde_json::{Value, json};

use crate::support::*;

const STRATEGIES: [&[&str]; 9] = [
    &[],
    &["--strategy", "earley"],
    &["--strategy", "top-down"],
    &["--strategy", "top-down", "--agenda", "depth-first"],
    &["--strategy", "bottom-up"],
    &["--strategy", "bottom-up", "--agenda", "depth-first"],
    &["--strategy", "cky"],
    &["--strategy", "cky-left-to-right"],
    &["--strategy", "glr"],
];

const PETS: &str =
    "NP -> 'old' NP [0.25] | N 'and' NP [0.25] | N [0.5]\nN -> 'old' N [0.25] | 'cats' [0.5] | 'dogs' [0.25]";
const PAIRS: &str = "S -> S S | 'a'";

fn mal(command: &str, (name, grammar): (&str, &str), flags: &[&str], input: &str) -> Ran {
    Scratch::new().write(name, grammar).mal_with(&[&[command, name], flags].concat(), input)
}

fn parse(grammar: &str, flags: &[&str], input: &str) -> Ran {
    mal("parse", ("g.cfg", grammar), &[flags, &["-"]].concat(), input)
}

fn sample(grammar: &str, flags: &[&str]) -> Ran {
    mal("sample", ("g.cfg", grammar), flags, "")
}

#[test]
fn every_strategy_counts_and_keeps_one_line_for_each_input() {
    for strategy in STRATEGIES {
        let ran = parse(PAIRS, &[strategy, &["--count"]].concat(), "a a a a\na b\na\n");
        assert_eq!(ran.exits(1).stdout, "5\n0\n1\n");
    }
    assert_eq!(parse(PAIRS, &[], "b\na a\n").exits(1).stdout, "\n(S (S a) (S a))\n");
}

#[test]
fn json_has_the_best_tree_and_its_probability() {
    let result =
        &parse(PETS, &["--json", "--trees", "5", "--json-trees"], "old cats and old dogs").exits(0).json()[0];
    assert_eq!((&result["accepted"], &result["trees"]), (&json!(true), &json!("4")));
    assert_eq!(result["probability"], 1.0 / 1024.0);
    assert_eq!(result["sentence_probability"], 4.0 / 1024.0);
    assert_eq!(result["structure"]["label"], "NP");
    let listed = result["listed"].as_array().unwrap();
    assert_eq!(HashSet::<&Value>::from_iter(listed.iter().map(|entry| &entry["tree"])).len(), 4);
    assert_eq!(listed[0]["tree"], result["tree"]);

    let counted = &parse(PETS, &["--json", "--count"], "cats").exits(0).json()[0];
    assert!(counted.get("tree").is_none() && counted["trees"] == "1");
    assert_eq!(
        parse(PETS, &["--probabilities"], "old cats").stdout,
        "(NP old (NP (N cats)))\t0.0625\t0.125\n"
    );
}

#[test]
fn a_tiny_probability_is_not_printed_as_zero() {
    let ran = parse("S -> 'a' S [0.2] | 'b' [0.8]", &["--json"], &("a ".repeat(1000) + "b")).exits(0);
    assert!(ran.stdout.contains("\"probability\":8.572069e-700,"));
    let log = ran.json()[0]["log_probability"].as_f64().unwrap();
    assert!((log - 1000.0 * 0.2f64.ln() - 0.8f64.ln()).abs() < 1e-9);
}

#[test]
fn a_rejection_says_where_what_could_follow_and_which_words_are_unknown() {
    let ran = parse(PETS, &["--json"], "cats\ncats dogs and mice and mice\nold").exits(1);
    let results = ran.says("2:6").says("\"dogs\" cannot come here").says("ends too soon").json();
    assert_eq!((&results[1]["trees"], &results[1]["position"]), (&json!("0"), &json!(1)));
    assert_eq!(results[1]["expected"], json!(["<end>", "and"]));
    assert_eq!(results[1]["unknown"], json!(["mice"]));
    assert_eq!(results[2]["expected"], json!(["old", "cats", "dogs"]));
}

#[test]
fn endless_trees_are_counted_and_listed_smallest_first() {
    let grammar = "S -> S | 'a'";
    assert_eq!(parse(grammar, &["--count"], "a").exits(0).stdout, "infinite\n");
    assert_eq!(parse(grammar, &["--trees", "2"], "a").exits(0).stdout, "(S a)\n(S (S a))\n\n");
    parse(grammar, &["--trees", "all"], "a").exits(1).says("--trees N");
}

#[test]
fn traces_and_drawings() {
    let ran = parse("S -> N 'v'\nN -> 'n'", &["--strategy", "earley", "--trace", "--draw"], "n v").exits(0);
    let expected = r#"│ · ·  0..0  start          S -> • N "v"
│ · ·  0..0  predict        N -> • "n"
├─┤ ·  0..1  scan           N -> "n" •
├─┤ ·  0..1  complete       S -> N • "v"
├───┤  0..2  scan           S -> N "v" •
 S
┌┴─┐
N  │
│  │
n  v

"#;
    assert_eq!(ran.stdout, expected);
    let edges = &parse(PAIRS, &["--strategy", "cky", "--trace", "--json"], "a b").exits(1).json()[0]["edges"];
    assert_eq!(*edges, json!([{"rule": "S -> \"a\" •", "start": 0, "end": 1, "cause": "unary"}]));
}

#[test]
fn the_best_tree_is_drawn_as_svg() {
    let scratch = Scratch::new();
    let draw =
        |svg, input| scratch.write("g.cfg", PETS).mal_with(&["parse", "g.cfg", "--svg", svg, "-"], input);
    draw("tree.svg", "old cats").exits(0);
    assert!(scratch.read("tree.svg").contains(">cats<"));
    draw("tree.svg", "cats\ndogs").exits(2);
    draw("g.cfg", "cats").exits(1);
}

#[test]
fn a_limit_fails_one_input_and_the_rest_go_on() {
    let input = "a ".repeat(100) + "\na a";
    let results = parse(PAIRS, &["--json", "--limit", "forest-size=1000"], &input)
        .exits(1)
        .says("--limit forest-size")
        .json();
    assert!(results[0]["trees"].is_null() && results[1]["trees"] == "1");
}

#[test]
fn a_tree_that_doubles_at_each_level_is_refused() {
    let levels = (0..80).map(|level| format!("A{level} -> A{0} A{0}\n", level + 1));
    let grammar = format!("S -> A0 'a'\n{}A80 ->", String::from_iter(levels));
    parse(&grammar, &[], "a").exits(1).says("forest-size");
    assert_eq!(sample(&grammar, &["-n", "1"]).exits(0).stdout, "a\n");
}

#[test]
fn flags_that_would_do_nothing_are_refused() {
    parse(PAIRS, &["--agenda", "depth-first"], "a").exits(2);
    parse(PAIRS, &["--probabilities"], "a").exits(2);
    parse(PAIRS, &["--conllu"], "a").exits(1).says("has no head");
}

#[test]
fn a_dependency_grammar_gives_conllu() {
    let ran = parse("V -> N 'verb'\nN -> 'noun'", &["--tags", "--conllu"], "Dogs/noun bark/verb").exits(0);
    assert_eq!(ran.stdout, "1\tDogs\t_\tnoun\t_\t_\t2\tdep\t_\t_\n2\tbark\t_\tverb\t_\t_\t0\troot\t_\t_\n\n");
    assert_eq!(parse("V -> N 'verb'\nN -> 'noun'", &["--conllu"], &ran.stdout).exits(0).stdout, ran.stdout);
}

#[test]
fn samples_parse_in_order_on_any_number_of_threads() {
    let sentences = sample(PETS, &["-n", "1200", "--max-length", "9"]).exits(0).stdout;
    assert!(sentences.lines().all(|line| line.split(' ').count() <= 9));
    let [one, three] =
        ["1", "3"].map(|threads| parse(PETS, &["--json", "--threads", threads], &sentences).exits(0));
    assert_eq!(one.stdout, three.stdout);
    assert!(one.json().iter().zip(1..=1200).filter(|(result, line)| result["line"] == *line).count() == 1200);
}

#[test]
fn samples_follow_the_seed_and_the_probabilities_given_the_bound() {
    let grammar = "S -> 'a' S [0.75] | 'b' [0.25] | 'never' [0]";
    let draw = |seed| sample(grammar, &["-n", "7000", "--max-length", "2", "--seed", seed]).exits(0).stdout;
    assert!(draw("1") == draw("1") && draw("1") != draw("2"));
    // `b` and `a b` weigh 4 to 3.
    let short = draw("1").lines().filter(|&line| line == "b").count();
    assert!((3850..4150).contains(&short) && !draw("1").contains("never"), "{short}");
}

#[test]
fn sampling_ends_on_grammars_that_grow_or_loop() {
    for grammar in [
        "S -> S S S [0.9999] | 'a' [0.0001]",
        "S -> E 'a' | S\nE -> E E E | E E |",
        "S -> S [1] | 'a' [0.000000000001]",
    ] {
        let sentences = sample(grammar, &["-n", "5", "--max-length", "7"]).exits(0).stdout;
        assert_eq!(parse(grammar, &["--count"], &sentences).exits(0).stdout.lines().count(), 5);
    }
    assert_eq!(sample("S -> | 'a'", &["-n", "20"]).exits(0).stdout, "a\n".repeat(20));
    assert_eq!(sample("S ->", &["-n", "1"]).exits(0).stdout, "\n");
    sample("S -> S 'a'", &[]).exits(1).says("no sentence");
    sample("S -> 'a' 'a' 'a'", &["--max-length", "2"]).exits(1).says("3 tokens");
}

#[test]
fn samples_of_a_lexed_grammar_lex_back() {
    let spaced = r##"
        skip r"\s+";
        token Name = r"[a-c]{1,2}";
        token Text = r#""([^"\\]|\\.)*""#;
        token Greek = r"\p{Greek}+";
        token Long = fenced("[=[", '=', "]=]");
        pub List = { Item ++ "," };
        Item = { "a" Name, "ab" Text, Greek, Long, "(" List ")", "(" ! ")" };
    "##;
    let tight = r#"token Num = r"[0-9]+"; pub Sum = { Num, Num Num, Sum "+" Num };"#;
    for grammar in [spaced, tight] {
        let text = mal("sample", ("g.mal", grammar), &["-n", "100"], "").exits(0).stdout;
        let results = mal("parse", ("g.mal", grammar), &["--lines", "--json", "-"], &text).exits(0).json();
        assert!(results.len() == 100 && HashSet::<&str>::from_iter(text.lines()).len() > 50, "{text}");
    }
    let merging = r#"token Num = r"[0-9]+"; pub Pair = { Num Num };"#;
    mal("sample", ("g.mal", merging), &[], "").exits(1).says("run together");
}

#[test]
#[ignore = "needs MAL_DATA"]
fn every_strategy_meets_the_published_counts() {
    let mut total = 0;
    for name in ["atis", "commandtalk"] {
        let bytes = fs::read(data(&format!("grammars/{name}_sentences.txt"))).unwrap();
        let text = String::from_utf8_lossy(&bytes);
        let lines =
            text.lines().filter(|line| !line.starts_with('#')).filter_map(|line| line.split_once(':'));
        let (counts, sentences): (Vec<_>, Vec<_>) = lines.map(|(count, words)| (count.trim(), words)).unzip();
        total += counts.len();
        let grammar = data(&format!("grammars/{name}.cfg"));
        for strategy in STRATEGIES {
            let ran = Scratch::new()
                .mal_with(&[&["parse", &grammar, "--count", "-"], strategy].concat(), sentences.join("\n"));
            assert_eq!(Vec::from_iter(ran.stdout.lines()), counts, "{name} under {strategy:?}");
        }
    }
    assert_eq!(total, 260);
}

#[test]
#[ignore = "needs MAL_DATA"]
fn every_strategy_meets_the_cases_that_other_parsers_got_wrong() {
    let cases: toml::Table = fs::read_to_string(data("../cases/parsing.toml")).unwrap().parse().unwrap();
    let cases = cases["case"].as_array().unwrap();
    assert!(!cases.is_empty());
    for (case, strategy) in cases.iter().flat_map(|case| STRATEGIES.map(|strategy| (case, strategy))) {
        let field = |name: &str| case[name].as_str().unwrap();
        let result = &parse(field("grammar"), &[strategy, &["--json"]].concat(), field("input")).json()[0];
        assert_eq!(result["trees"], field("trees"), "{} under {strategy:?}", field("name"));
        if let Some(expected) = case.get("expected") {
            assert_eq!(result["expected"], json!(expected), "{} under {strategy:?}", field("name"));
        }
    }
}

#[test]
#[ignore = "needs MAL_DATA"]
fn small_grammars_load_and_parse_their_own_samples() {
    let paths: Vec<_> =
        fs::read_dir(data("grammars/small")).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(!paths.is_empty());
    for path in paths.iter().map(|path| path.to_str().unwrap()) {
        let sentences = Scratch::new().mal(&["sample", path, "-n", "50"]).exits(0).stdout;
        assert_eq!(
            Scratch::new().mal_with(&["parse", path, "--json", "-"], sentences).exits(0).json().len(),
            50
        );
    }
}
