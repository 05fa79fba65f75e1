//! What a parser can do next.

use crate::grammar::{Grammar, RuleId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Action {
    /// Moves the next token to the stack, by `State::shifts`. With no transition on it, an error.
    Shift,
    Reduce(RuleId),
    /// An error unless the next token is `END`.
    Accept,
}

impl Action {
    pub fn has_predicate(self, grammar: &Grammar) -> bool {
        matches!(self, Action::Reduce(rule) if grammar.has_predicate(rule))
    }
}
