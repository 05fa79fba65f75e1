//! LR(k) automata, with k chosen for each decision.
//!
//! 1. `grammar::Cores` grows LR(0) states on demand, and `Lr0` is all of them.
//! 2. `ConflictAnalysis` applies LALR(1) lookahead. For each choice that is left, it finds what settles it: more tokens,
//!    left context, a declaration, a marked example or nothing. A grammar may ask for `yacc`'s ways instead.
//! 3. `assemble` plans every decision, with `Guesses` for the conflicts left open, and splits states where
//!    left context decides.
//!
//! This stage never sees a corpus, only what `learn` drew from one.

mod action;
mod advice;
mod analysis;
mod assemble;
mod automaton;
mod conflict;
mod context;
mod forks;
mod guess;
mod lalr;
mod lookahead;
mod lr0;
mod model;
mod open;
mod plan;
mod race;
mod spare;
mod split;
mod stacks;
#[cfg(test)]
mod tests;
pub(crate) mod yacc;

pub(crate) use crate::grammar::{CoreId, Cores, Item};
pub(crate) use action::Action;
pub(crate) use advice::{Advice, Side, Verdict};
pub(crate) use analysis::{ConflictAnalysis, Effort};
pub(crate) use assemble::assemble;
pub(crate) use automaton::*;
pub(crate) use conflict::{Conflict, Settled};
pub(crate) use guess::{Feature, Guess, Guesses, Habits};
pub(crate) use lr0::Lr0;
pub(crate) use model::{Kind, KindId, Model, Tradeoff};
pub(crate) use open::leave_open;
