//! Where phrases lie, for the grammars whose actions ask.

use alloc::vec::Vec;
use core::ops::Range;

/// The input that a symbol, or a run of them, covers.
#[derive(Clone)]
pub struct Place<L> {
    /// The end of the token before.
    before: L,
    /// With no token covered, both ends are `before`.
    range: Range<L>,
    empty: bool,
}

impl<L: Clone> Place<L> {
    #[inline]
    fn nothing_at(at: &L) -> Self {
        Self { before: at.clone(), range: at.clone()..at.clone(), empty: true }
    }

    /// This and `next`, which follows it directly.
    #[inline]
    pub fn and(&self, next: &Self) -> Self {
        let start = if self.empty { &next.range.start } else { &self.range.start };
        let range = start.clone()..next.range.end.clone();
        Self { before: self.before.clone(), range, empty: self.empty && next.empty }
    }

    /// The empty place just before this one.
    #[inline]
    pub fn before(&self) -> Self {
        Self::nothing_at(&self.before)
    }

    #[inline]
    pub fn range(&self) -> Range<L> {
        self.range.clone()
    }
}

/// The places of the symbols on a parser's stack.
#[derive(Default)]
pub struct Places<L> {
    pub stack: Vec<Place<L>>,
    /// The end of the last token shifted.
    end: L,
}

impl<L: Clone> Places<L> {
    /// Must see every token that is shifted.
    #[inline]
    pub fn shift(&mut self, start: L, end: L) -> Place<L> {
        Place { before: core::mem::replace(&mut self.end, end.clone()), range: start..end, empty: false }
    }

    /// The place of an empty phrase that is reduced now.
    #[inline]
    pub fn here(&self) -> Place<L> {
        Place::nothing_at(&self.end)
    }
}

/// What `v2` parsers keep in place of [`Places`]: only the edges of symbols that some span needs.
#[derive(Default)]
pub struct Edges<L> {
    pub stack: Vec<L>,
    /// The starts of phrases that may be empty.
    pub optional: Vec<Option<L>>,
    /// The end of the last token shifted.
    pub latest: L,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn empty_phrases_do_not_stretch_a_span_over_blanks() {
        let mut places = Places::default();
        places.shift(0, 1);
        let (first, token, last) = (places.here(), places.shift(4, 6), places.here());
        let all = first.and(&token).and(&last);
        assert_eq!([first.range(), all.range(), last.range()], [1..1, 4..6, 6..6]);
        assert_eq!(token.before().range(), 1..1);
    }
}
