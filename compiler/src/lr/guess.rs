//! What a corpus taught about the conflicts that nothing else settles.

use std::collections::BTreeMap;

use super::{Action, CoreId};
use crate::grammar::Symbol;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Guesses {
    /// How many tokens a `Probe` tries. With none, open conflicts are planned ahead of time instead.
    pub probe: Option<u32>,
    /// For each state that the corpus reached.
    pub states: BTreeMap<CoreId, Habits>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Habits {
    /// How often each action was taken, commonest first.
    pub counts: Vec<(Action, u64)>,
    /// If there is one, it branches on the next token first.
    pub guess: Option<Guess>,
}

/// What a decision can look at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Feature {
    /// The token so many places after the next.
    Ahead(u32),
    /// The symbol so many places under the top of the stack.
    Behind(u32),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Guess {
    /// This action if it is still possible, and otherwise the commonest that is.
    Prefer(Action),
    /// The commonest action still possible.
    Commonest,
    /// Arms are sorted.
    Branch { on: Feature, arms: Vec<(Symbol, Guess)>, default: Box<Guess> },
}
