//! A choice that the grammar does not make, and what makes it instead.

use super::{Action, CoreId};
use crate::grammar::TerminalId;

/// What settles a conflict, in the order tried.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Settled {
    Declaration,
    Example,
    /// Nothing but a corpus can.
    Open,
}

/// Actions that neither lookahead within the limit nor left context always separates.
#[derive(Clone, Debug)]
pub(crate) struct Conflict {
    pub core: CoreId,
    pub token: TerminalId,
    /// The actions, of which the first `contenders` lose to no other.
    pub actions: Vec<Action>,
    /// 1 if settled, or 0 if a declaration forbids the input.
    pub contenders: usize,
    pub settled: Settled,
    /// Lookahead, from `token` on, on which two actions are possible. If it ends in `END`, the grammar is ambiguous.
    pub lookahead: Vec<TerminalId>,
    /// Whether its winner stands even under unbounded lookahead, because a `reject` example needs that.
    pub is_firm: bool,
}
