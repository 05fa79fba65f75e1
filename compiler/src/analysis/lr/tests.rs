//! The size of automata. `learn`'s tests hold their languages against Knuth's construction.

use std::collections::BTreeSet;

use super::*;
use crate::base::{Id, Limits};
use crate::grammar::testing::{grammar, random_rules};
use crate::grammar::{Grammar, RuleId, Symbol, TerminalId};

/// The numbers of LR(0) states and of final states.
fn sizes(rules: &str) -> (usize, usize) {
    let (grammar, limits) = (grammar(rules), Limits::default());
    let lr0 = Lr0::new(&grammar, &grammar.all_rules(), &limits).unwrap();
    let mut analysis = ConflictAnalysis::new(lr0, &Advice::default(), Effort::Thorough, &limits);
    let (automaton, _) = assemble(&mut analysis, &Guesses::default(), &limits).unwrap();
    assert!(automaton.exact, "{rules}");
    (analysis.lr0.cores.len(), automaton.states.len())
}

/// `w` is a name before each closing token in one context, and may begin a `T`, which takes any of them.
fn closers(gap: &str) -> String {
    let closed: String =
        (0..8).map(|i| format!("S -> e{i} E {gap} z{i} | t T {gap} z{i}; E -> p{i} E;")).collect();
    format!("{closed} E -> N | T s; N -> w; T -> w O; O -> | v")
}

#[test]
fn a_context_that_allows_neither_action_splits_no_state() {
    let (cores, states) = sizes(&closers(""));
    assert_eq!(states, cores);
}

#[test]
fn nor_does_it_where_two_tokens_decide() {
    let (cores, states) = sizes(&closers("s"));
    assert_eq!(states, cores);
}

#[test]
fn only_the_states_between_a_context_and_its_decision_are_split() {
    let (cores, states) = sizes("S -> a A c | a B d | b A d | b B c | e A f | e B g; A -> m x; B -> m x");
    assert_eq!(states, cores + 2);
}

/// Each state and reduction with a token that it has in some state of the canonical LR(1) automaton.
fn merged_lookahead(grammar: &Grammar, lr0: &Lr0) -> BTreeSet<(CoreId, RuleId, TerminalId)> {
    let predict = |core, symbol, token| {
        let rules =
            lr0.rules.iter().filter(move |&rule| Symbol::Nonterminal(grammar.rules[rule].lhs) == symbol);
        rules.map(move |rule| (core, rule, 0, token))
    };
    let mut pending: Vec<_> =
        predict(CoreId::new(0), Symbol::Nonterminal(grammar.start()), TerminalId::END).collect();
    let (mut seen, mut reductions) = (BTreeSet::new(), BTreeSet::new());
    while let Some(item @ (core, rule, dot, token)) = pending.pop() {
        if !seen.insert(item) {
            continue;
        }
        let Some((&next, after)) = grammar.rules[rule].rhs[dot..].split_first() else {
            reductions.insert((core, rule, token));
            continue;
        };
        pending.push((lr0.goto(core, next).unwrap(), rule, dot + 1, token));
        let mut first = crate::grammar::TerminalSet::new(grammar.terminals.len());
        if lr0.properties.add_first(after.iter().copied(), &mut first) {
            first.insert(token);
        }
        pending.extend(first.iter().flat_map(|token| predict(core, next, token)));
    }
    reductions
}

#[test]
fn lalr_lookahead_is_that_of_the_merged_canonical_automaton() {
    let mut narrowed = 0;
    for rules in (0..400).map(random_rules) {
        let grammar = grammar(&rules);
        let mut lr0 = Lr0::new(&grammar, &grammar.useful(&grammar.all_rules()), &Limits::default()).unwrap();
        let expected = merged_lookahead(&grammar, &lr0);
        lalr::narrow(&mut lr0);
        for (id, core) in lr0.cores.iter().filter(|(_, core)| core.candidates.len() > 1) {
            for (action, tokens) in &core.candidates {
                let Action::Reduce(rule) = *action else { continue };
                let wanted = grammar.terminals.ids().filter(|&token| expected.contains(&(id, rule, token)));
                assert!(tokens.iter().eq(wanted), "{rules}");
                narrowed += usize::from(*tokens != lr0.follow[grammar.rules[rule].lhs]);
            }
        }
    }
    assert!(narrowed >= 50, "only {narrowed} sets are smaller than SLR's");
}
