//! Which parses and rules a corpus chooses.

use super::*;
use crate::analysis::lr::Decision;
use crate::learn::{Dropped, Guesses, Order, Prune};

#[test]
fn the_papers_example_gives_its_table_5() {
    for order in [Order::Corpus, Order::Shortest] {
        let built = learn(PAPER, &PAPER_CORPUS, &Policy { order, ..Policy::default() });
        let kept: Vec<_> = built.outcome.automaton.rules.iter().map(|rule| rule.0 + 1).collect();
        assert_eq!(kept, [1, 2, 3, 4, 7, 9, 10]);
        let summary = &built.outcome.learned.summary;
        assert_eq!((summary.sentences, summary.learned, summary.max_lookahead), (3, 3, 1));
        assert_eq!(summary.histogram, [22, 3]);
        assert_eq!(summary.average_lookahead, 3.0 / 25.0);
        assert!(built.outcome.automaton.exact);
    }
}

#[test]
fn learning_goes_on_past_a_sentence_with_no_parse() {
    let built = learn(PAPER, &["n v", "v n", "n v zebra", "n v det n"], &Policy::default());
    assert_eq!((built.outcome.learned.summary.sentences, built.outcome.learned.summary.learned), (4, 2));
    let places: Vec<_> = built.warnings.iter().map(|warning| warning.labels[0].0.text()).collect();
    assert_eq!(places, ["v", "zebra"]);
}

#[test]
fn a_corpus_with_nothing_to_learn_is_an_error() {
    let grammar = grammar(PAPER);
    for corpus in [vec![], vec![sentence(&grammar, "v v")]] {
        let error = build(grammar.clone(), Evidence::Corpus(&corpus), &Policy::default()).err().unwrap();
        assert!(error.to_string().contains("nothing to learn"), "{error}");
    }
}

#[test]
fn a_cycle_does_not_pad_the_mean() {
    let built = learn("S -> A | A b; A -> B | a; B -> A", &["a", "a b", "a b"], &Policy::default());
    assert_eq!(built.tree("a b").unwrap(), "(S (A a) b)");
    assert_eq!(built.rules().len(), 3);
}

#[test]
fn the_stack_decides_where_no_lookahead_can() {
    let rules = "S -> a X | b Y | a Y c c c c c c | b X c c c c c c | S S; X -> x; Y -> x";
    let corpus = ["a x", "b x", "a x c c c c c c", "b x c c c c c c", "a x b x"];
    let built = learn(rules, &corpus, &Policy::default());
    assert_eq!(built.outcome.learned.summary.learned, corpus.len());
    assert_eq!(built.tree("b x a x").unwrap(), "(S (S b (Y x)) (S a (X x)))");
}

#[test]
fn the_corpus_may_read_past_the_grammars_limit() {
    let middle = "m ".repeat(30);
    let corpus = [format!("x {middle} a"), format!("x {middle} b")];
    let built = learn("S -> A M a | B M b; A -> x; B -> x; M -> m | M m", &corpus, &Policy::default());
    // The deciding token is the 31st, and a probe may meet that decision at the last of its own six.
    assert_eq!(
        (built.outcome.learned.summary.learned, built.outcome.learned.summary.max_lookahead),
        (2, 31 + 5)
    );
    assert!(!built.outcome.automaton.exact);
}

#[test]
fn probability_breaks_ties() {
    for (first, tree) in [(0.9, "(S (A x))"), (0.1, "(S (B x))")] {
        let mut grammar = grammar("S -> A | B; A -> x; B -> x");
        for (rule, probability) in grammar.rules.values_mut().iter_mut().zip([first, 1.0 - first, 1.0, 1.0]) {
            rule.probability = Some(probability);
        }
        let corpus = [sentence(&grammar, "x")];
        assert_eq!(
            build(grammar, Evidence::Corpus(&corpus), &Policy::default()).unwrap().tree("x").unwrap(),
            tree
        );
    }
}

fn planned() -> Policy {
    Policy { prune: Prune::Conflicting, guesses: Guesses::Warn, ..Policy::default() }
}

#[test]
fn pruning_by_conflicts_keeps_what_the_corpus_merely_lacks() {
    let built = learn("E -> E + T | T | E ? E; T -> n | ( E )", &["n + n"], &planned());
    assert_eq!(built.outcome.learned.dropped().len(), 1);
    let (rule, reason) = built.outcome.learned.dropped()[0];
    assert_eq!((&*built.grammar().rule_text(rule), reason), (r#"E -> E "?" E"#, Dropped::Conflicting));
    assert!(built.outcome.automaton.exact && built.tree("( n )").is_some());
}

#[test]
fn of_two_unused_rules_in_conflict_one_is_kept() {
    let built = learn("S -> B | E | if B; B -> { } | { S }; E -> n | { }", &["if { n }"], &planned());
    let dropped =
        built.outcome.learned.dropped().into_iter().map(|(rule, _)| built.grammar().rule_text(rule));
    assert_eq!(Vec::from_iter(dropped), [r#"E -> "{" "}""#]);
    assert!(built.outcome.automaton.exact && built.tree("if { }").is_some());
}

#[test]
fn planned_guesses_are_consistent_and_read_one_token() {
    let rules = "S -> if S | if S else S | E; E -> E + E | E * E | n";
    let built = learn(rules, &["if if n + n * n + n else n * n * n + n"], &planned());
    assert_eq!(built.tree("n + n * n").unwrap(), "(S (E (E (E n) + (E n)) * (E n)))");
    assert_eq!(built.tree("if if n else n").unwrap(), "(S if (S if (S (E n)) else (S (E n))))");
    assert_eq!(built.outcome.learned.summary.max_lookahead, 1);
    let decisions = built.outcome.automaton.decisions.values();
    assert!(!decisions.iter().any(|d| matches!(d, Decision::Stack { .. } | Decision::Probe { .. })));
    assert!(!built.warnings.is_empty());
}

#[test]
fn denied_guesses_are_errors() {
    let grammar = grammar("E -> E + E | n");
    let corpus = [sentence(&grammar, "n + n + n")];
    assert!(
        build(grammar, Evidence::Corpus(&corpus), &Policy { guesses: Guesses::Deny, ..planned() }).is_err()
    );
}

#[test]
fn a_long_input_and_its_copy_are_learned() {
    let text = "n + n + n ; ".repeat(3_000);
    let built = learn(
        "L -> | L E .; E -> E + E | n",
        &[text.replace(';', "."), text.replace(';', ".") + "n ."],
        &planned(),
    );
    assert_eq!(built.outcome.learned.summary.learned, 2);
}
