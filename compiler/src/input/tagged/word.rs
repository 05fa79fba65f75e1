//! A tagged sentence, as every format gives it.

use std::ops::Range;

use crate::base::{Source, Span};
use crate::grammar::{Bracket, Head};

/// The tag of a word that is not spoken.
pub(crate) const TRACE: &str = "-NONE-";

#[derive(Clone, Debug)]
pub(crate) struct Word<'a> {
    /// Empty if there is only a tag.
    pub form: Range<usize>,
    pub tag_range: Range<usize>,
    /// After the tag map.
    pub tag: &'a str,
    pub head: Head,
}

#[derive(Clone, Debug)]
pub(crate) struct TaggedSentence<'a> {
    pub words: Vec<Word<'a>>,
    /// The phrases above the tags, children before parents. Empty unless it is a bracketed tree.
    pub brackets: Vec<Bracket>,
    pub span: Span,
}

/// Where `part`, a slice of the source's text, lies in it.
pub(crate) fn range_of(source: &Source, part: &str) -> Range<usize> {
    let start = part.as_ptr().addr() - source.text.as_ptr().addr();
    start..start + part.len()
}
