//! Runs the states that a direct parser has no code for, on that parser's own stack and values.
//!
//! The table machine keeps a trail, so that it can take moves back. Nothing here ever is taken back, and an
//! error is only noticed, so each action runs at once.

use alloc::vec::Vec;

use super::segments::{Goto, Segments};
use super::source::{Reader, Source};
use crate::actions::Actions;
use crate::race::Answer;
use crate::race::direct::Referee;
use crate::scan::{keep, reject};
use crate::tables::{END, code};

/// Does `goto`, and goes on to a state that has code. For each state, `handovers` holds 0 if it has none.
///
/// Gives that state's number from `handovers`, and leaves it off the stack; or 0 once the input is accepted. Gives
/// `None` at an error, which is in `error` if an action failed.
#[inline(always)]
pub fn run_cold<A: Actions>(
    segments: &Segments<'_>,
    handovers: &[u16],
    goto: Goto,
    stack: &mut Vec<u32>,
    reader: &mut impl Reader<Token = A::Token, Location = A::Location>,
    actions: &mut A,
    (referee, error): (&mut impl Referee, &mut Option<A::Error>),
) -> Option<usize> {
    let (tables, mut made) = (segments.tables, goto.made);
    let rule_of = |index: u32| index - tables.terminals.len() as u32;
    segments.pop(stack, goto.popped as usize);
    let mut state = segments.top(stack);
    loop {
        // Every reduction runs here, so that the actions are compiled once.
        let mut reduction = None;
        if made != END {
            reduction = tables.move_at(made).included();
        }
        if reduction.is_none() {
            if made != END {
                state = tables.target(tables.state(state), tables.move_at(made));
                match handovers[state as usize] {
                    0 => stack.push(segments.entry(state)),
                    handover => return Some(handover.into()),
                }
            }
            let action = decide(segments, stack, state, &mut reader.on(stack, None), referee, actions)?;
            match code::kind(action) {
                code::REDUCE => {
                    reduction = Some(code::operand(action));
                    segments.pop(stack, tables.move_at(code::operand(action)).len());
                    state = segments.top(stack);
                }
                code::SHIFT => {
                    let mut source = reader.on(stack, None);
                    if !tables.membership(source.terminal()).is_in(tables.state(state).shifts()) {
                        return reject();
                    }
                    source.keep_up(stack);
                    let lexeme = source.shift();
                    let text = actions.text(&lexeme);
                    made = lexeme.terminal;
                    keep(actions.shift(lexeme, text), error)?;
                }
                code::ACCEPT if reader.on(stack, None).terminal() == END => return Some(0),
                _ => return reject(),
            }
        }
        if let Some(index) = reduction {
            made = index;
            keep(actions.reduce(rule_of(index)), error)?;
        }
    }
}

/// Follows the decision of `state` down to an action. `None` if a race has no winner.
#[inline(always)]
fn decide<R: Referee>(
    segments: &Segments<'_>,
    stack: &[u32],
    state: u32,
    source: &mut impl Source,
    referee: &mut R,
    actions: &mut impl Actions,
) -> Option<u32> {
    let tables = segments.tables;
    let state = tables.state(state);
    let mut action = state.default();
    if state.peeks() {
        action = tables.cell(state.arms(), source.terminal(), action);
    }
    while code::is_branch(action) {
        if R::IS_NEEDED && code::kind(action) == code::RACE {
            let (&top, under) = stack.split_last()?;
            let rank = match actions.has_predicates() && Answer::is_needed(tables, action) {
                true => referee.ask(segments, under, top, source, action, |rule| actions.holds(rule))?,
                false => referee.choose(segments, under, top, source)?,
            };
            return Some(tables.candidates[(code::operand(action) + rank) as usize][0]);
        }
        let [row, default, offset] = tables.branches[code::operand(action) as usize];
        let terminal = if offset == 0 { source.terminal() } else { source.terminal_ahead(offset as usize) };
        action = tables.cell(row, terminal, default);
    }
    Some(action)
}
