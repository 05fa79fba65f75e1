//! The scored machine under a corpus's counts, against the chart.

use super::machine::scramble;
use super::*;
use crate::analysis::lr::{Decision, Guide};
use crate::grammar::testing::all_strings;

/// A parser that searches, with random counts.
fn searching<'g>(grammar: &'g Grammar, automaton: &Automaton, window: u32) -> Parser<'g> {
    let mut random = fastrand::Rng::with_seed(automaton.states.len() as u64);
    let states = automaton.states.values().iter();
    let counts =
        states.map(|state| state.candidates.iter().map(|_| random.u64(..3).pow(5)).collect()).collect();
    Parser::new(grammar, &Automaton { model: Some(Guide::Counts { counts, window }), ..automaton.clone() })
}

#[test]
fn within_its_window_it_finds_every_sentence() {
    let (mut accepted, mut resumed) = (0, 0);
    for (seed, (rules, grammar, mut automaton)) in random_automata(0..150).enumerate() {
        scramble(&grammar, &mut automaton, seed as u64);
        let (parser, chart) = (searching(&grammar, &automaton, 4), chart(&grammar));
        let narrow = searching(&grammar, &automaton, 0);
        for tokens in all_strings(&grammar, 4) {
            let found = parser.parse(grammar.start(), &tokens);
            assert!(found.iter().all(|found| derives(&grammar, found, &tokens)), "{rules} on {tokens:?}");
            if automaton.may_loop {
                continue;
            }
            let rejection = chart_rejection(&grammar, &chart, &tokens);
            let position = |end: &DeadEnd| end.position;
            assert_eq!(
                found.as_ref().err().map(position),
                rejection.as_ref().map(position),
                "{rules} on {tokens:?}"
            );
            accepted += usize::from(found.is_ok());
            resumed += usize::from(found.is_ok() && narrow.derive(grammar.start(), &tokens).is_none());
        }
    }
    assert!(accepted > 200 && resumed > 20, "{accepted} {resumed}");
}

#[test]
fn it_goes_back_no_further_than_its_window() {
    let grammar = grammar("S -> A L y | B L z; A -> x; B -> x; L -> a | L a");
    let automaton = automaton(&grammar);
    assert!(automaton.decisions.values().iter().any(|decision| matches!(decision, Decision::Probe { .. })));
    let parser = searching(&grammar, &automaton, 5);
    let run = |length, last| {
        let tokens = words(&grammar, &format!("x {}{last}", "a ".repeat(length)));
        parser.run(grammar.start(), &tokens, false)
    };
    assert!(run(10_000, "y").result.is_ok() && run(5, "z").result.is_ok());
    assert_eq!(run(5, "z").tokens_read, run(5, "y").tokens_read + 5);
    assert_eq!(run(6, "z").result, Err(DeadEnd { position: 7, expected: words(&grammar, "y a") }));
}
