//! Imported grammars beside bison: the same verdicts and trees, the same counts of conflicts, and as few states.

use std::fmt::Write;
use std::path::Path;

use fastrand::Rng;

use super::bison::Bison;
use super::sentences::Rules;
use crate::support::{Scratch, repository};

type Sentence = Vec<String>;

/// Asserts that `g.mal` and `bison` agree on each sentence, and gives how many they accept.
fn compare(scratch: &Scratch, bison: &mut Bison, sentences: &[Sentence], context: &str) -> usize {
    let lines: Vec<_> = sentences.iter().map(|words| words.join(" ")).collect();
    let ran = scratch.mal_with(&["run", "g.mal", "-"], lines.join("\n"));
    assert_eq!(ran.stdout.lines().count(), lines.len(), "{context}\n{}", ran.stderr);
    for (words, tree) in sentences.iter().zip(ran.stdout.lines()) {
        assert_eq!(tree, bison.parse(words).unwrap_or_default(), "{context}\n{}", words.join(" "));
    }
    ran.stdout.lines().filter(|tree| !tree.is_empty()).count()
}

/// The number of states of `g.mal`, and `rounds` sentences for each rule, each with a damaged copy.
fn check_and_sample(
    scratch: &Scratch,
    rounds: usize,
    tokens: &[String],
    random: &mut Rng,
) -> (usize, Vec<Sentence>) {
    let summary = &scratch.mal(&["check", "g.mal", "--json"]).exits(0).json()[0];
    let rules = Rules::new(summary["rules"].as_array().unwrap().iter().map(|rule| rule.as_str().unwrap()));
    let mut sentences = Vec::new();
    for _ in 0..rounds {
        // A blank line is no input.
        for words in rules.sentences(random).into_iter().filter(|words| !words.is_empty()) {
            sentences.extend([damaged(words.clone(), tokens, random), words]);
        }
    }
    (summary["states"].as_u64().unwrap() as usize, sentences)
}

/// `words` with one token replaced, added or taken away.
fn damaged(mut words: Sentence, tokens: &[String], random: &mut Rng) -> Sentence {
    let (at, token) = (random.usize(..words.len()), tokens[random.usize(..tokens.len())].clone());
    match random.usize(..3) {
        0 => words[at] = token,
        1 if words.len() > 1 => _ = words.remove(at),
        _ => words.insert(at, token),
    }
    words
}

#[test]
#[ignore = "needs bison, and the grammars that .ci/fetch-yacc gets"]
fn real_grammars_parse_as_with_bison() {
    for name in ["original-awk", "jq", "php8.2", "mruby", "postgresql-15"] {
        let (scratch, path) = (Scratch::new(), repository(&format!("target/yacc/{name}.y")));
        assert!(Path::new(&path).exists(), "{path} is missing: run .ci/fetch-yacc");
        let mut bison = Bison::new(&scratch, &path, "ielr");
        scratch.mal(&["import", &path, "-o", "g.mal"]).exits(0);
        #[cfg(unix)]
        scratch.mal_capped(300, 60, &["check", "g.mal"]).exits(0);

        let rounds = 10_000 / bison.rules();
        let (states, sentences) = check_and_sample(&scratch, rounds, bison.tokens(), &mut Rng::with_seed(1));
        assert!(states * 10 <= bison.states * 11, "{name}: {states} states for bison's {}", bison.states);
        let accepted = compare(&scratch, &mut bison, &sentences, name);
        let (total, used, rules) = (sentences.len(), bison.used.len(), bison.rules());
        println!(
            "{name}: {states} states for {}; {accepted} of {total} accepted; {used} of {rules} rules",
            bison.states
        );
        assert!(accepted > total / 10 && accepted < total * 9 / 10 && used > rules * 8 / 10);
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
    // Every nonterminal is reached, since bison 3.8 builds wrong IELR(1) tables, or aborts, if one is useless.
    for pair in nonterminals.windows(2) {
        let [before, after] = [(); 2].map(|()| ["", "", "A", "'+'"][random.usize(..4)]);
        rules.push(format!("{}: {before} {} {after};\n", pair[0], pair[1]));
    }
    random.shuffle(&mut rules);
    text + "%%\n" + &rules.concat()
}

/// Every run of one to `longest` tokens.
fn all_sentences(longest: usize) -> Vec<Sentence> {
    let mut sentences = vec![Vec::new()];
    let mut done = 0;
    while sentences[done].len() < longest {
        let prefix = sentences[done].clone();
        sentences.extend(TOKENS.map(|token| [&prefix[..], &[token.to_owned()]].concat()));
        done += 1;
    }
    sentences.split_off(1)
}

/// Compares the numbers in bison's messages with those in the `yacc` declaration. Both leave out a 0.
fn assert_same_counts(bison: &Bison, mal: &str, context: &str) {
    for kind in ["shift", "reduce"] {
        let before = bison.messages.split_once(&format!(" {kind}/reduce conflict")).map(|parts| parts.0);
        let after = mal.split_once(&format!("{kind}_reduce = ")).map(|parts| parts.1);
        let theirs = before.and_then(|text| text.rsplit(' ').next());
        let ours = after.and_then(|text| text.split([',', ')']).next());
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
        scratch.write("g.y", &yacc).mal(&["import", "g.y", "-o", "g.mal"]).exits(0);
        let mut bison = Bison::new(&scratch, "g.y", lr_type);
        if lr_type == "lalr" {
            assert_same_counts(&bison, &scratch.read("g.mal"), &yacc);
        }
        let (states, mut sentences) = check_and_sample(&scratch, 5, bison.tokens(), &mut random);
        sentences.extend_from_slice(&short);
        accepted += compare(&scratch, &mut bison, &sentences, &yacc);
        conflicted += u64::from(bison.messages.contains("reduce conflict"));
        (ours, theirs) = (ours + states, theirs + bison.states);
    }
    println!("{conflicted} of {seeds} have conflicts; {accepted} trees; {ours} states for {theirs}");
    assert!(conflicted > seeds / 2 && accepted as u64 > seeds * 10 && ours * 10 <= theirs * 11);
}
