//! Imported grammars beside bison: the same verdicts and trees, the same counts of conflicts, and as few states.

use std::fmt::Write;
use std::path::Path;

use fastrand::Rng;

use super::bison::Bison;
use crate::support::{Scratch, repository};

/// Asserts that `g.mal` and `bison` agree on each sentence, and gives how many they accept.
fn compare(scratch: &Scratch, bison: &mut Bison, sentences: &[Vec<&str>], context: &str) -> usize {
    let lines: Vec<_> = sentences.iter().map(|words| words.join(" ")).collect();
    let ran = scratch.mal_with(&["run", "g.mal", "-"], lines.join("\n"));
    assert_eq!(ran.stdout.lines().count(), lines.len(), "{context}\n{}", ran.stderr);
    for (words, tree) in sentences.iter().zip(ran.stdout.lines()) {
        assert_eq!(tree, bison.parse(words).unwrap_or_default(), "{context}\n{}", words.join(" "));
    }
    ran.stdout.lines().filter(|tree| !tree.is_empty()).count()
}

fn sample(scratch: &Scratch, number: usize) -> String {
    scratch.mal(&["sample", "g.mal", "-n", &number.to_string()]).stdout
}

/// Each sentence of `text` but the empty one, and a copy with one token replaced, added or taken away.
fn with_damage<'a>(text: &'a str, tokens: &'a [String], random: &mut Rng) -> Vec<Vec<&'a str>> {
    let mut sentences = Vec::new();
    for line in text.lines().filter(|line| !line.is_empty()) {
        let mut words: Vec<_> = line.split(' ').collect();
        sentences.push(words.clone());
        let (at, token) = (random.usize(..words.len()), &tokens[random.usize(..tokens.len())]);
        match random.usize(..3) {
            0 => words[at] = token,
            1 if words.len() > 1 => _ = words.remove(at),
            _ => words.insert(at, token),
        }
        sentences.push(words);
    }
    sentences
}

fn states(scratch: &Scratch) -> usize {
    scratch.mal(&["check", "g.mal", "--json"]).exits(0).json()[0]["states"].as_u64().unwrap() as usize
}

#[test]
#[ignore = "needs bison, and the grammars that .ci/fetch-yacc gets"]
fn real_grammars_parse_as_with_bison() {
    for name in ["postgresql-15", "php8.2", "mruby", "jq", "original-awk"] {
        let (scratch, path) = (Scratch::new(), repository(&format!("target/yacc/{name}.y")));
        assert!(Path::new(&path).exists(), "{path} is missing: run .ci/fetch-yacc");
        let mut bison = Bison::new(&scratch, &path, "ielr").unwrap();
        scratch.mal(&["import", &path, "-o", "g.mal"]).exits(0);
        #[cfg(unix)]
        scratch.mal_capped(300, 60, &["check", "g.mal"]).exits(0);
        let states = states(&scratch);
        assert!(states * 10 <= bison.states * 11, "{name}: {states} states for bison's {}", bison.states);

        let (text, tokens) = (sample(&scratch, 10_000), bison.tokens().to_vec());
        let sentences = with_damage(&text, &tokens, &mut Rng::with_seed(1));
        let accepted = compare(&scratch, &mut bison, &sentences, name);
        let (total, used, rules) = (sentences.len(), bison.used.len(), bison.rules());
        println!(
            "{name}: {states} states for {}; {accepted} of {total} accepted; {used} of {rules} rules",
            bison.states
        );
        assert!(accepted > total / 10 && accepted < total * 9 / 10 && used > rules * 3 / 4);
    }
}

const TOKENS: [&str; 4] = ["A", "B", "'+'", "'-'"];
const NONTERMINALS: [&str; 4] = ["s", "t", "u", "v"];

/// Rules in any order, with every kind of precedence, mid-rule actions and `error`.
fn random_grammar(random: &mut Rng) -> String {
    let mut text = "%token A B P\n%start s\n".to_owned();
    let mut ranked = [&TOKENS[..], &["P", "error"]].concat();
    random.shuffle(&mut ranked);
    ranked.truncate(random.usize(..=ranked.len()));
    for level in ranked.chunks(random.usize(1..3)) {
        let kind = ["left", "right", "nonassoc", "precedence"][random.usize(..4)];
        _ = writeln!(text, "%{kind} {}", level.join(" "));
    }
    let nonterminals = &NONTERMINALS[..random.usize(1..=NONTERMINALS.len())];
    let mut rules = Vec::new();
    for name in nonterminals {
        for index in 0..random.usize(2..5) {
            let mut rule = format!("{name}:");
            for _ in 0..random.usize(usize::from(index > 0)..=(index + 1).min(4)) {
                let symbol = match random.usize(..30) {
                    0 => "error",
                    1 | 2 => "{}",
                    3..15 if index > 0 => nonterminals[random.usize(..nonterminals.len())],
                    _ => TOKENS[random.usize(..TOKENS.len())],
                };
                _ = write!(rule, " {symbol}");
            }
            if random.usize(..5) == 0 {
                _ = write!(rule, " %prec {}", ["A", "'+'", "P"][random.usize(..3)]);
            }
            rules.push(rule + ";\n");
        }
    }
    random.shuffle(&mut rules);
    text + "%%\n" + &rules.concat()
}

/// Every run of one to `longest` tokens.
fn all_sentences(longest: usize) -> Vec<Vec<&'static str>> {
    let mut sentences = vec![Vec::new()];
    let mut done = 0;
    while sentences[done].len() < longest {
        let prefix = sentences[done].clone();
        sentences.extend(TOKENS.map(|token| [&prefix[..], &[token]].concat()));
        done += 1;
    }
    sentences.split_off(1)
}

/// The number just before `word` in bison's messages or after it in a `yacc` declaration, or else 0.
fn number_at(text: Option<&str>) -> usize {
    text.map_or(0, |text| text.parse().unwrap())
}

fn assert_same_counts(bison: &Bison, mal: &str, context: &str) {
    for kind in ["shift", "reduce"] {
        let before = bison.messages.split_once(&format!(" {kind}/reduce conflict")).map(|parts| parts.0);
        let after = mal.split_once(&format!("{kind}_reduce = ")).map(|parts| parts.1);
        let theirs = number_at(before.and_then(|text| text.rsplit(' ').next()));
        let ours = number_at(after.and_then(|text| text.split([',', ')']).next()));
        assert_eq!(ours, theirs, "{kind}/reduce conflicts of\n{context}");
    }
}

#[test]
#[ignore = "needs bison"]
fn random_grammars_parse_as_with_bison() {
    let (scratch, short) = (Scratch::new(), all_sentences(4));
    let (mut conflicted, mut accepted, mut ours, mut theirs) = (0, 0, 0, 0);
    let seeds = std::env::var("MAL_SEEDS").map_or(200, |number| number.parse().unwrap());
    for seed in 0..seeds {
        let mut random = Rng::with_seed(seed);
        let lr_type = if seed % 4 == 0 { "lalr" } else { "ielr" };
        let define = if lr_type == "lalr" { "%define lr.type lalr\n" } else { "" };
        let yacc = format!("{define}{}", random_grammar(&mut random));
        let import = scratch.write("g.y", &yacc).mal(&["import", "g.y", "-o", "g.mal"]);
        let mut bison = Bison::new(&scratch, "g.y", lr_type).expect("bison takes every such grammar");
        import.exits(0);
        if lr_type == "lalr" {
            assert_same_counts(&bison, &scratch.read("g.mal"), &yacc);
        }
        let (text, tokens) = (sample(&scratch, 50), TOKENS.map(str::to_owned));
        let sentences = [with_damage(&text, &tokens, &mut random), short.clone()].concat();
        accepted += compare(&scratch, &mut bison, &sentences, &yacc);
        conflicted += u64::from(bison.messages.contains("reduce conflict"));
        (ours, theirs) = (ours + states(&scratch), theirs + bison.states);
    }
    println!("{conflicted} of {seeds} have conflicts; {accepted} trees; {ours} states for {theirs}");
    assert!(conflicted > seeds / 2 && accepted as u64 > seeds * 10 && ours * 10 <= theirs * 11);
}
