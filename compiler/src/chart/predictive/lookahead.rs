//! Which moves the next token allows. The sets may be too large, never too small, so they only save work.
//!
//! They are stored by token: all that one position asks is in one short row of bits.

use crate::base::{Id, define_id};
use crate::grammar::{NonterminalId, TerminalId};

define_id!(
    /// A set of tokens.
    pub(super) SetId
);

impl SetId {
    pub const ALL: Self = Self(0);
    pub const EMPTY: Self = Self(1);

    /// The tokens at which a phrase of `nonterminal`, perhaps empty, can start.
    #[inline]
    pub fn entry(nonterminal: NonterminalId) -> Self {
        Self(2 + 2 * nonterminal.0)
    }

    /// The tokens that can come after `nonterminal`.
    #[inline]
    pub fn follow(nonterminal: NonterminalId) -> Self {
        Self(3 + 2 * nonterminal.0)
    }
}

pub(super) struct Lookahead {
    /// The rows, then one that allows everything.
    pub bits: Vec<u64>,
    pub rows: usize,
    pub stride: usize,
}

/// The sets that hold one token.
#[derive(Clone, Copy)]
pub(super) struct Row<'a>(&'a [u64]);

impl Row<'_> {
    #[inline]
    pub fn allows(self, set: SetId) -> bool {
        self.0[set.index() / 64] >> (set.index() % 64) & 1 == 1
    }
}

impl Lookahead {
    /// Allows everything.
    pub fn none(nonterminals: usize) -> Self {
        let stride = (2 + 2 * nonterminals).div_ceil(64);
        Self { bits: vec![!0; 2 * stride], rows: 1, stride }
    }

    /// The row of `token`, or with none, the row that allows everything.
    #[inline]
    pub fn row(&self, token: Option<TerminalId>) -> Row<'_> {
        let row = token.map_or(self.rows, |token| token.index() & (self.rows - 1));
        Row(&self.bits[row * self.stride..][..self.stride])
    }
}
