//! What a parser can do next.

use crate::grammar::RuleId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Action {
    /// Moves the next token to the stack, by `State::shifts`. With no transition on it, an error.
    Shift,
    Reduce(RuleId),
    /// An error unless the next token is `END`.
    Accept,
}
