//! Places in the source.

use std::ops::Range;

/// Bytes of the source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl From<Range<usize>> for Span {
    /// `parse` takes no source whose offsets would not fit.
    #[inline]
    fn from(range: Range<usize>) -> Self {
        Self { start: range.start as u32, end: range.end as u32 }
    }
}

/// A name that is not an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Identifier<'a> {
    pub span: Span,
    pub text: &'a str,
}

impl<'a> Identifier<'a> {
    #[inline]
    pub(crate) fn new(text: &'a str, span: Range<usize>) -> Self {
        Self { span: span.into(), text }
    }
}
