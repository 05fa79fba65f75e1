//! The `.learned` file: what it survives, and what is refused.

use super::*;
use crate::base::Source;

const RULES: &str = "S -> a X | b Y | S S | S c; X -> x | X x; Y -> x | X x | y";

/// Written by the first release. Every later one must open it, so it never changes.
const VERSION_1: &str = include_str!("version-1.learned");

fn open(rules: &str, text: &str) -> Result<Built, Error> {
    build(grammar(rules), Evidence::Stored(&Source::new("g.learned", text)), &Policy::default())
}

fn refusal(rules: &str, text: &str) -> String {
    let message = open(rules, text).err().expect("it is refused").to_string();
    assert!(message.contains("mal-compile learn"), "no remedy in {message}");
    message
}

fn check_version_1(built: &Built) {
    assert_eq!((built.outcome.learned.summary.sentences, built.outcome.learned.summary.learned), (4, 4));
    assert_eq!(built.rules().len(), 8);
    assert_eq!(built.tree("a x b x c").unwrap(), "(S (S a (X x)) (S (S b (Y x)) c))");
    assert_eq!(built.tree("b x a x c c").unwrap(), "(S (S (S (S b (Y x)) (S a (X x))) c) c)");
}

#[test]
fn version_1_opens() {
    check_version_1(&open(RULES, VERSION_1).unwrap());
}

#[test]
fn it_survives_reordered_rules_and_other_line_ends() {
    let reordered = "S -> S c | S S | b Y | a X; Y -> y | X x | x; X -> X x | x";
    check_version_1(&open(reordered, VERSION_1).unwrap());
    check_version_1(&open(RULES, &format!("\u{feff}{}", VERSION_1.replace('\n', "\r\n"))).unwrap());
}

#[test]
fn changed_rules_are_named() {
    let message = refusal(&RULES.replace("| y", "| z"), VERSION_1);
    for part in ["stale", r#"`Y -> "z"` is new"#, r#"Y -> "y""#, "no longer has this rule"] {
        assert!(message.contains(part), "no {part} in {message}");
    }
}

#[test]
fn a_newer_or_foreign_file_is_refused() {
    assert!(refusal(RULES, &VERSION_1.replace("mal-learned 1", "mal-learned 3")).contains("newer version"));
    assert!(refusal(RULES, &VERSION_1.replace("probe 4", "probe 16")).contains("damaged"));
    assert!(refusal(RULES, "S -> 'a'\n").contains("not a `.learned` file"));
}

#[test]
fn every_truncation_is_refused() {
    for length in 0..VERSION_1.trim_end().len() {
        assert!(refusal(RULES, &VERSION_1[..length]).contains("truncated"), "at {length}");
    }
}

#[test]
fn no_damage_causes_a_panic() {
    let words: Vec<_> = VERSION_1.split_inclusive([' ', '\n']).filter(|word| *word != " ").collect();
    let (mut random, mut refused) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..300 {
        let mut damaged = words.clone();
        damaged[random.usize(..words.len())] =
            ["", "4294967295 ", words[random.usize(..words.len())]][random.usize(..8).min(2)];
        match open(RULES, &damaged.concat()) {
            Ok(built) => assert_eq!(built.tree("a x b"), None),
            Err(_) => refused += 1,
        }
    }
    assert!(refused > 220, "only {refused} were refused");
}

#[test]
fn odd_symbols_and_repeated_rules_are_stored() {
    let mut odd = grammar(r#"S -> A A | A A | " | \ | -> | : | #2; A -> " | S | end"#);
    odd.nonterminals.values_mut()[1].name = "List<A, \"\n\">".to_owned();
    let corpus = ["\" end", "\\ -> :", "#2 end \""].map(|text| sentence(&odd, text));
    let built = build(odd.clone(), Evidence::Corpus(&corpus), &Policy::default()).unwrap();
    let text = built.outcome.learned.text(&odd);
    let stored =
        build(odd, Evidence::Stored(&Source::new("odd.learned", &text)), &Policy::default()).unwrap();
    let taught = |guesses: &crate::analysis::lr::Guesses| (guesses.probe, guesses.states.clone());
    assert_eq!(taught(&stored.outcome.learned.guesses), taught(&built.outcome.learned.guesses));
    assert_eq!(stored.outcome.learned.dropped(), built.outcome.learned.dropped());
}
