//! A tagged sentence, as every format gives it.

use std::ops::Range;

use crate::base::{Source, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Head {
    Unknown,
    Root,
    /// A position in the sentence, from 0.
    Word(usize),
}

#[derive(Clone, Debug)]
pub(crate) struct Word<'a> {
    pub tag_range: Range<usize>,
    /// After the tag map.
    pub tag: &'a str,
    pub head: Head,
}

#[derive(Clone, Debug)]
pub(crate) struct TaggedSentence<'a> {
    pub words: Vec<Word<'a>>,
    pub span: Span,
}

/// Where `part`, a slice of the source's text, lies in it.
pub(crate) fn range_of(source: &Source, part: &str) -> Range<usize> {
    let start = part.as_ptr().addr() - source.text.as_ptr().addr();
    start..start + part.len()
}
