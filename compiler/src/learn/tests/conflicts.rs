//! What settles a conflict when there is no corpus.

use super::*;
use crate::base::{Limit, Limits};
use crate::grammar::{Associativity, Precedence};

fn alone(grammar: Grammar) -> Built {
    build(grammar, Evidence::None, &Policy::default()).unwrap()
}

/// Gives each token its level, from loosest to tightest, and each rule that of its last such token.
fn declare(rules: &str, levels: &[(&str, Associativity)]) -> Grammar {
    let mut grammar = grammar(rules);
    for (level, &(word, associativity)) in (0..).zip(levels) {
        let terminal = grammar.word(word);
        grammar.terminals[terminal].precedence = Some(Precedence { level, associativity });
    }
    for rule in grammar.rules.values_mut() {
        rule.precedence =
            rule.rhs.iter().rev().find_map(|symbol| grammar.terminals[symbol.terminal()?].precedence);
    }
    grammar
}

#[test]
fn left_context_at_any_distance_splits_states() {
    let built =
        alone(grammar("S -> a P c | a Q d | b P d | b Q c; P -> m P | X; Q -> m Q | Y; X -> x; Y -> x"));
    assert!(built.outcome.automaton.exact);
    assert_eq!(built.outcome.learned.summary.max_lookahead, 1);
    assert_eq!(built.tree("a m m x c").unwrap(), "(S a (P m (P m (P (X x)))) c)");
    assert_eq!(built.tree("b m m x c").unwrap(), "(S b (Q m (Q m (Q (Y x)))) c)");
}

#[test]
fn an_lalr_grammar_keeps_its_lr0_states() {
    let built = alone(grammar("S -> L = R | R; L -> * R | id; R -> L"));
    assert_eq!(built.outcome.automaton.states.len(), 10);
}

#[test]
fn precedence_and_associativity() {
    let levels = [("<", Associativity::None), ("+", Associativity::Left), ("^", Associativity::Right)];
    let built = alone(declare("E -> E < E | E + E | E ^ E | n", &levels));
    assert!(!built.outcome.automaton.exact);
    assert_eq!(built.outcome.learned.summary.max_lookahead, 1);
    assert_eq!(built.tree("n + n + n").unwrap(), "(E (E (E n) + (E n)) + (E n))");
    assert_eq!(built.tree("n ^ n ^ n").unwrap(), "(E (E n) ^ (E (E n) ^ (E n)))");
    assert_eq!(built.tree("n < n + n").unwrap(), "(E (E n) < (E (E n) + (E n)))");
    assert_eq!(built.tree("n < n < n"), None);
}

#[test]
fn the_grammar_comes_before_a_declaration() {
    // Precedence says reduce, but only `+ n` can follow that, and `+ !` only a shift.
    let built = alone(declare(
        "E -> E + E | n | - E | - E + !",
        &[("+", Associativity::Left), ("-", Associativity::Left), ("!", Associativity::Left)],
    ));
    assert_eq!(built.tree("- n + n").unwrap(), "(E (E - (E n)) + (E n))");
    assert_eq!(built.tree("- n + !").unwrap(), "(E - (E n) + !)");
}

#[test]
fn a_declaration_applies_only_where_both_actions_are_possible() {
    let built = alone(declare("S -> a A a | b A b; A -> a | a a", &[("a", Associativity::Left)]));
    let ambiguous =
        alone(declare("S -> a A T | b A b; T -> a | T a; A -> a | a a", &[("a", Associativity::Left)]));
    assert!(built.outcome.automaton.exact);
    assert_eq!(ambiguous.tree("a a a a").unwrap(), "(S a (A a) (T (T a) a))");
    assert_eq!(ambiguous.tree("b a a b").unwrap(), "(S b (A a a) b)");
}

#[test]
fn a_keyword_is_a_name_only_where_it_cannot_be_the_keyword() {
    let mut grammar = grammar("N -> id | print; S -> print A | N A | N = N; A -> N");
    grammar.starts = vec![grammar.rules.values()[2].lhs];
    grammar.rules.values_mut()[1].yields = true;
    let built = alone(grammar);
    assert_eq!(built.tree("print print").unwrap(), "(S print (A (N print)))");
    assert_eq!(built.tree("print = id").unwrap(), "(S (N print) = (N id))");
}

#[test]
fn a_grammar_that_is_lr_for_no_k_is_refused() {
    for rules in ["S -> a S a | b S b | ", "S -> A S b | c; A -> ", "S -> S | a", "S -> S S | a | "] {
        assert!(build(grammar(rules), Evidence::None, &Policy::default()).is_err(), "{rules}");
    }
}

#[test]
fn exponentially_many_states_pass_the_limit() {
    let others =
        |i| (0..16).filter(move |&j| j != i).map(move |j| format!("a{j} A{i} | ")).collect::<String>();
    let rules: String = (0..16).map(|i| format!("S -> A{i}; A{i} -> {} b{i};", others(i))).collect();
    let mut limits = Limits::default();
    limits.set(Limit::States, 2_000);
    let error =
        build(grammar(&rules), Evidence::None, &Policy { limits, ..Policy::default() }).err().unwrap();
    assert!(error.to_string().contains("--limit states="), "{error}");
}
