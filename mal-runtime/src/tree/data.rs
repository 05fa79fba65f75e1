//! How a tree is stored: its tokens in one vector, and its phrases in another, in post-order.
//!
//! A phrase links only to other phrases. The tokens among its children are those that they leave uncovered.

use alloc::vec::Vec;

use crate::tables::Tables;
use crate::text::Text;

/// The first record is no node. It only stands before the others.
pub(super) const NONE: u32 = 0;
/// Added to a move of the table machine, to label a record that stands for all the nodes that the move makes.
pub(super) const CHAIN: u32 = 1 << 31;
/// The end of a leaf whose start is an index of `Tree::apart`.
pub(super) const APART: u32 = u32::MAX;

#[derive(Clone, Copy, Default)]
pub(super) struct Record {
    /// A symbol, or a `CHAIN`.
    pub label: u32,
    /// The tokens that it covers.
    pub start: u32,
    pub end: u32,
    pub child: u32,
    pub sibling: u32,
}

/// A token, and the bytes of input that it covers.
#[derive(Clone, Copy)]
pub(super) struct Leaf {
    pub terminal: u32,
    pub start: u32,
    pub end: u32,
}

/// A parse tree that borrows its tokens from the input, a `str` or a `[u8]`.
///
/// It displays as `mal-compile run` prints it: `(S (NP n) (VP v))`, with `-LRB-`, `-RRB-` and `_` for the
/// brackets and white space in a token. It is safe to drop, clone, compare, print
/// and [walk](crate::Node::walk) at any depth. Groups and repetitions have no node: their children stand in their place.
pub struct Tree<'input, S: ?Sized = str> {
    pub(super) tables: &'static Tables<'static>,
    pub(super) input: &'input S,
    pub(super) records: Vec<Record>,
    pub(super) leaves: Vec<Leaf>,
    /// The text and the start of each token that a leaf cannot place in `input`.
    pub(super) apart: Vec<(&'input S, usize)>,
}

impl<'input, S: Text + ?Sized> Tree<'input, S> {
    /// The text of a token, and where it starts.
    pub(super) fn placed(&self, leaf: &Leaf) -> (&'input S, usize) {
        match leaf.end {
            APART => self.apart[leaf.start as usize],
            end => (self.input.slice(leaf.start as usize..end as usize), leaf.start as usize),
        }
    }
}

impl<S: ?Sized> Clone for Tree<'_, S> {
    fn clone(&self) -> Self {
        Self {
            records: self.records.clone(),
            leaves: self.leaves.clone(),
            apart: self.apart.clone(),
            ..*self
        }
    }
}
