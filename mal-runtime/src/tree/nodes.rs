//! Adds nodes to a tree in the order of an LR parser's steps, in constant time for each.
//!
//! The record before a subtree is the phrase that ended last, and that one's `sibling` is the latest phrase that
//! starts after it. So a new phrase finds its first child in that link, and takes the child's place.

use alloc::vec::Vec;
use core::convert::Infallible;
use core::marker::PhantomData;

use super::data::{APART, Leaf, NONE, Record, Tree};
use crate::actions::{Actions, Lexeme};
use crate::tables::{Tables, bit};
use crate::text::Text;

/// The most input for which room is made at the start, so that a short one never reallocates.
const PLANNED_BYTES: usize = 512;
/// The most times its own size that a tree makes room for at once.
const MOST_GROWTH: usize = 256;

/// Where in a tree a symbol begins: after this many records, and this many tokens.
#[derive(Clone, Copy, Default)]
pub struct Mark {
    pub(super) records: u32,
    pub(super) tokens: u32,
}

/// A tree being built, from tokens `T`.
pub struct Nodes<'input, S: ?Sized, T> {
    pub(super) tree: Tree<'input, S>,
    /// Those of the symbols on the parser's stack. A direct parser keeps only the ones that it will need.
    pub marks: Vec<Mark>,
    tokens: PhantomData<fn(T)>,
}

impl<'input, S: Text + ?Sized, T> Nodes<'input, S, T> {
    /// Starts the tree of `input`, with room in proportion to its length.
    #[inline]
    pub fn new(tables: &'static Tables<'static>, input: &'input S) -> Self {
        let bytes = input.as_ref().len().min(PLANNED_BYTES);
        let (mut records, leaves) =
            (Vec::with_capacity(24 + bytes * 3 / 4), Vec::with_capacity(12 + bytes / 3));
        records.push(Record::default());
        let tree = Tree { tables, input, records, leaves, apart: Vec::new() };
        Self { tree, marks: Vec::with_capacity(64), tokens: PhantomData }
    }

    /// The mark of whatever is added next.
    #[inline(always)]
    pub fn here(&self) -> Mark {
        Mark { records: self.tree.records.len() as u32, tokens: self.tree.leaves.len() as u32 }
    }

    /// Adds the token in `start..end` of the input.
    #[inline(always)]
    pub fn token(&mut self, terminal: u32, start: usize, end: usize) -> Mark {
        let mark = self.here();
        let leaves = &mut self.tree.leaves;
        if end < APART as usize && leaves.len() < leaves.capacity() {
            leaves.push(Leaf { terminal, start: start as u32, end: end as u32 });
        } else {
            self.token_slowly(terminal, start, end);
        }
        mark
    }

    /// Makes room for the rest of the input if it goes on as it began, since to double would copy a large tree twice.
    #[cold]
    #[inline(never)]
    fn token_slowly(&mut self, terminal: u32, start: usize, end: usize) {
        let Tree { input, records, leaves, .. } = &mut self.tree;
        if end >= APART as usize {
            let text = input.slice(start..end);
            return self.token_apart(terminal, text, start);
        }
        let times = (input.as_ref().len() / end.max(1)).min(MOST_GROWTH);
        // It is only a guess, so it must not fail a parse that would fit.
        _ = leaves.try_reserve(leaves.len().saturating_mul(times));
        _ = records.try_reserve(records.len().saturating_mul(times));
        leaves.push(Leaf { terminal, start: start as u32, end: end as u32 });
    }

    /// Adds a token whose text is not in the input, or lies too far into it.
    #[cold]
    #[inline(never)]
    pub(super) fn token_apart(&mut self, terminal: u32, text: &'input S, start: usize) {
        self.tree.leaves.push(Leaf { terminal, start: self.tree.apart.len() as u32, end: APART });
        self.tree.apart.push((text, start));
    }

    /// Adds a phrase over all that came after `from`.
    #[inline(always)]
    pub fn phrase(&mut self, symbol: u32, from: Mark) {
        let (here, records) = (self.here(), &mut self.tree.records);
        let child = link(records, from, here.records);
        records.push(Record { label: symbol, start: from.tokens, end: here.tokens, child, sibling: NONE });
    }

    /// Replaces the marks of a rule's symbols with that of its left side, which it gives.
    #[inline(always)]
    pub(super) fn reduce_by(&mut self, rule: u32) -> u32 {
        let (lhs, len) = self.tree.tables.rule(rule);
        if len == 0 {
            self.marks.push(self.here());
        } else {
            self.marks.truncate(self.marks.len() + 1 - len);
        }
        if !bit(self.tree.tables.hidden, lhs) {
            self.phrase(lhs, self.marks[self.marks.len() - 1]);
        }
        lhs
    }

    /// The tree, once the parser has accepted the input as `start`.
    #[inline]
    pub fn finish(mut self, start: u32) -> Tree<'input, S> {
        if bit(self.tree.tables.hidden, start) {
            self.phrase(start, Mark { records: NONE + 1, tokens: 0 });
        }
        let most = self.tree.records.len().max(self.tree.leaves.len());
        assert!(u32::try_from(most).is_ok(), "a tree holds fewer than 2^32 nodes");
        self.tree
    }
}

/// Makes the record `index`, which begins at `from`, the sibling of the one before that. Gives its child.
#[inline(always)]
pub(super) fn link(records: &mut [Record], from: Mark, index: u32) -> u32 {
    core::mem::replace(&mut records[from.records as usize - 1].sibling, index)
}

impl<S: Text + ?Sized, T> Actions for Nodes<'_, S, T> {
    type Token = T;
    type Location = usize;
    type Error = Infallible;
    type Text = ();

    #[inline(always)]
    fn text(&self, _: &Lexeme<T, usize>) {}

    #[inline(always)]
    fn shift(&mut self, lexeme: Lexeme<T, usize>, (): ()) -> Result<(), Infallible> {
        let mark = self.token(lexeme.terminal, lexeme.start, lexeme.end);
        self.marks.push(mark);
        Ok(())
    }

    #[inline(always)]
    fn reduce(&mut self, rule: u32) -> Result<(), Infallible> {
        self.reduce_by(rule);
        Ok(())
    }
}
