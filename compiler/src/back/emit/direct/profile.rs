//! How busy each state is: by the corpus, or with none by a guess.
//!
//! The guess is a seeded walk through the automaton. It knows only that text has more names and numbers than signs,
//! and more of any sign than of any keyword. A wrong guess costs speed and nothing else.

use std::cmp::Reverse;

use crate::analysis::lr::{Action, Automaton, State, StateId};
use crate::base::{FxIndexMap, IdVec};
use crate::grammar::{Extent, Language, RuleId, TerminalId, TerminalKind, TokenValue, Tokens};

const STEPS: usize = 200_000;
/// A walk starts again once its stack is this deep, or it has taken this many steps.
const DEEPEST: usize = 24;
const LONGEST: usize = 400;

/// The weights of a token with many texts, of a sign, and of a keyword.
const OPEN: u64 = 16;
const SIGN: u64 = 4;
const KEYWORD: u64 = 1;

/// The corpus's visits to each state. Those of states that do the same go to the first, from `firsts`.
pub(super) fn visits(automaton: &Automaton, firsts: &IdVec<StateId, StateId>) -> IdVec<StateId, u64> {
    let mut visits = IdVec::filled(automaton.states.len(), 0);
    for (id, state) in automaton.states.iter() {
        visits[firsts[id]] += state.visits;
    }
    visits
}

/// The states that are visited at all, busiest first.
pub(super) fn ranking(
    language: &Language,
    automaton: &Automaton,
    firsts: &IdVec<StateId, StateId>,
) -> Vec<StateId> {
    let mut visits = visits(automaton, firsts);
    if visits.values().iter().all(|&count| count == 0) {
        visits = walk(language, automaton, firsts);
    }
    let mut ranking: Vec<_> = visits.ids().filter(|&id| visits[id] > 0).collect();
    ranking.sort_by_key(|&id| Reverse(visits[id]));
    ranking
}

#[derive(Clone, Copy)]
enum Choice {
    Shift(StateId),
    Reduce(RuleId),
    Stop,
}

fn walk(language: &Language, automaton: &Automaton, firsts: &IdVec<StateId, StateId>) -> IdVec<StateId, u64> {
    let (states, weights) = (&automaton.states, token_weights(language));
    let (mut visits, mut known) = (IdVec::filled(states.len(), 0), IdVec::filled(states.len(), None));
    let (mut random, mut stack, mut steps) = (fastrand::Rng::with_seed(0), Vec::new(), 0);
    for _ in 0..STEPS {
        if stack.is_empty() || stack.len() > DEEPEST || steps > LONGEST {
            let entry = random.u32(..automaton.entries.len() as u32);
            (stack, steps) = (vec![automaton.entries[entry as usize]], 0);
        }
        let top = stack[stack.len() - 1];
        visits[top] += 1;
        steps += 1;
        let choices: &Vec<_> = known[top].get_or_insert_with(|| choices(&states[top], &weights, firsts));
        let drawn = random.u64(..choices[choices.len() - 1].0);
        match choices[choices.partition_point(|choice| choice.0 <= drawn)].1 {
            Choice::Shift(target) => stack.push(target),
            Choice::Reduce(rule) => {
                let rule = &language.grammar.rules[rule];
                stack.truncate(stack.len() - rule.rhs.len());
                match states[stack[stack.len() - 1]].goto(rule.lhs) {
                    Some(target) => stack.push(target),
                    None => stack.clear(),
                }
            }
            Choice::Stop => stack.clear(),
        }
    }
    visits
}

/// What `state` can do, each with the sum of the weights so far. To end a phrase is as likely as to go on with it.
fn choices(
    state: &State,
    weights: &IdVec<TerminalId, u64>,
    firsts: &IdVec<StateId, StateId>,
) -> Vec<(u64, Choice)> {
    let mut shifts = FxIndexMap::<StateId, u64>::default();
    for &(terminal, target) in &state.shifts {
        let weight = shifts.entry(firsts[target]).or_default();
        *weight = weights[terminal].max(*weight);
    }
    let (mut choices, mut sum) = (Vec::new(), 0);
    for (target, weight) in shifts {
        sum += weight;
        choices.push((sum, Choice::Shift(target)));
    }
    let ending = sum.max(1);
    for &(action, _) in state.candidates.iter().filter(|candidate| candidate.0 != Action::Shift) {
        sum += ending;
        choices
            .push((sum, if let Action::Reduce(rule) = action { Choice::Reduce(rule) } else { Choice::Stop }));
    }
    if sum == 0 {
        choices.push((1, Choice::Stop));
    }
    choices
}

fn token_weights(language: &Language) -> IdVec<TerminalId, u64> {
    let of_text = |text: &str| if text.contains(char::is_alphabetic) { KEYWORD } else { SIGN };
    let mut weights = IdVec::default();
    for (id, terminal) in language.grammar.terminals.iter() {
        weights.push(match language.semantics.as_ref().map(|semantics| &semantics.terminals[id]) {
            _ if terminal.kind == TerminalKind::Error => 0,
            Some(TokenValue::External { ty: Some(_), .. }) => OPEN,
            _ => of_text(&terminal.name),
        });
    }
    if let Tokens::Lexed(spec) = &language.tokens {
        for entry in &spec.entries {
            let Some(terminal) = entry.terminal else { continue };
            let weight = if let Extent::Literal { text, .. } = &entry.extent { of_text(text) } else { OPEN };
            weights[terminal] = weight.max(weights[terminal]);
        }
    }
    weights
}
