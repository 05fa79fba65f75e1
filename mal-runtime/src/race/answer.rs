//! What the user's predicates say of a choice. The first rule whose predicate holds wins, and the others drop out.

use crate::tables::{Tables, code};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    /// The rival of this rank wins.
    Winner(u32),
    /// Only this many of the first rivals are left.
    Among(u32),
}

impl Answer {
    /// Whether any rival of the race `decision` has a predicate.
    #[inline]
    pub fn is_needed(tables: &Tables<'_>, decision: u32) -> bool {
        tables.candidates(code::operand(decision)).any(|[_, has_predicate]| has_predicate != 0)
    }

    /// `holds` tells of a rule, whose symbols are on top of the stack, whether its predicate does.
    #[inline]
    pub fn new(tables: &Tables<'_>, decision: u32, mut holds: impl FnMut(u32) -> bool) -> Self {
        let mut left = 0;
        for (rank, [action, has_predicate]) in (0..).zip(tables.candidates(code::operand(decision))) {
            if has_predicate == 0 {
                left = rank + 1;
            } else if holds(code::operand(action) - tables.terminals.len() as u32) {
                return Self::Winner(rank);
            }
        }
        Self::Among(left)
    }
}
