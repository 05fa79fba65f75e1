//! Where probes meet the machine's limits.

use mal_runtime::v1::{END, Halt, Machine, Step as Taken, Tables};

use super::drivers::tables;
use super::machine::scramble;
use super::*;
use crate::analysis::lr::Action;
use crate::grammar::testing::all_strings;

/// How a run ends and with what steps, if it gets `size` more tokens whenever it is hungry.
fn run(tables: &Tables, tokens: &[TerminalId], size: usize) -> (Halt, Vec<Taken>) {
    let input = Vec::from_iter(tokens.iter().map(|token| token.0).chain([END]));
    let (mut machine, mut given) = (Machine::new(tables, 0), 0usize);
    loop {
        given = given.saturating_add(size).min(input.len());
        let shifted = machine.steps().filter(|step| step.rule().is_none()).count();
        match machine.run(&input[shifted..given]) {
            Halt::Hungry => assert!(given < input.len()),
            halt => return (halt, machine.steps().collect()),
        }
    }
}

/// The same however the input is cut.
fn outcome(tables: &Tables, tokens: &[TerminalId]) -> (Halt, Vec<Taken>) {
    let whole = run(tables, tokens, usize::MAX);
    assert!(whole == run(tables, tokens, 1) && whole == run(tables, tokens, 3), "{tokens:?}");
    whole
}

#[test]
fn the_depth_limit_counts_only_the_steps_that_stand() {
    let mut stopped = 0;
    for (seed, (rules, grammar, mut automaton)) in random_automata(0..100).enumerate() {
        scramble(&grammar, &mut automaton, seed as u64);
        let tables = tables(&grammar, &automaton);
        for tokens in all_strings(&grammar, if automaton.may_loop { 1 } else { 4 }) {
            let (mut halt, mut steps) = outcome(tables, &tokens);
            let mut depth = 0;
            let too_deep = steps.iter().position(|step| {
                let popped = step.rule().map(|rule| grammar.rules.values()[rule as usize].rhs.len());
                depth = depth + 1 - popped.unwrap_or(0);
                popped.is_none() && depth > 2
            });
            if let Some(index) = too_deep {
                (halt, stopped) = (Halt::TooDeep, stopped + 1);
                steps.truncate(index);
            }
            assert_eq!(outcome(&Tables { max_depth: 2, ..*tables }, &tokens), (halt, steps), "{rules}");
        }
    }
    assert!(stopped > 200, "{stopped}");
}

#[test]
fn a_trial_that_outlasts_its_budget_stands() {
    // After `x`, the first action unwinds every `a` before it can fail at `z`. The second does so only later.
    let grammar = grammar("S -> L y y | M; L -> a L | x; M -> a M | X y z; X -> x");
    let mut automaton = automaton(&grammar);
    for state in automaton.states.values_mut().iter_mut().filter(|state| state.candidates.len() > 1) {
        let prefer = state.candidates.iter().map(|candidate| candidate.0).min();
        state.decision = automaton.decisions.push(crate::analysis::lr::Decision::Probe { prefer });
    }
    automaton.probe = 3;
    let tables = tables(&grammar, &automaton);
    let halt = |depth, end| outcome(tables, &words(&grammar, &("a ".repeat(depth) + end))).0;
    assert_eq!([halt(1900, "x y z"), halt(2100, "x y z")], [Halt::Accepted, Halt::Rejected]);
    assert_eq!(halt(2100, "x y y"), Halt::Accepted);
}

#[test]
fn a_loop_through_failing_trials_ends() {
    // Each time round, shifting `b` is tried and fails before `A -> A` is taken.
    let grammar = grammar("S -> A b c; A -> A | a");
    let mut automaton = automaton(&grammar);
    for state in automaton.states.values_mut().iter_mut().filter(|state| state.candidates.len() > 1) {
        state.decision =
            automaton.decisions.push(crate::analysis::lr::Decision::Probe { prefer: Some(Action::Shift) });
    }
    automaton.probe = 3;
    let tables = tables(&grammar, &automaton);
    assert_eq!(run(tables, &words(&grammar, "a b c"), 1).0, Halt::Accepted);
    assert_eq!(run(tables, &words(&grammar, "a b b"), 1).0, Halt::Rejected);
}
