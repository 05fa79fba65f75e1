//! Source texts and places in them.

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// An editor does not show it, so it takes no column.
pub(super) const BYTE_ORDER_MARK: char = '\u{feff}';

/// A named text: a grammar, a corpus file or an input.
pub(crate) struct Source {
    /// What messages call it, usually its path.
    pub name: String,
    pub text: String,
    line_starts: OnceLock<Vec<usize>>,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<Self> {
        Arc::new(Self { name: name.into(), text: text.into(), line_starts: OnceLock::new() })
    }

    pub fn span(self: &Arc<Self>, range: Range<usize>) -> Span {
        Span { source: Arc::clone(self), range }
    }

    /// The line and the column in characters, both from 1, of a byte offset.
    pub fn line_column(&self, offset: usize) -> (usize, usize) {
        let starts = self.line_starts.get_or_init(|| {
            let breaks = memchr::memchr_iter(b'\n', self.text.as_bytes());
            std::iter::once(0).chain(breaks.map(|at| at + 1)).collect::<Vec<_>>()
        });
        let line = starts.partition_point(|&start| start <= offset);
        let before = &self.text[starts[line - 1]..self.text.floor_char_boundary(offset)];
        let before = if line == 1 { before.trim_start_matches(BYTE_ORDER_MARK) } else { before };
        (line, before.chars().count() + 1)
    }
}

/// A stretch of a file. Displays as `name:line:column`.
#[derive(Clone)]
pub struct Span {
    /// Carried along, so that any stage can report on it.
    pub(crate) source: Arc<Source>,
    pub(crate) range: Range<usize>,
}

impl Span {
    /// The name of its document.
    pub fn file_name(&self) -> &str {
        &self.source.name
    }

    /// The line and the column of its first character. Both count from 1, and columns count characters.
    pub fn start(&self) -> (usize, usize) {
        self.source.line_column(self.range.start)
    }

    /// The line and the column just after its last character.
    pub fn end(&self) -> (usize, usize) {
        self.source.line_column(self.range.end)
    }

    /// The text that it covers.
    pub fn text(&self) -> &str {
        &self.source.text[self.range.clone()]
    }

    pub(crate) fn line(&self) -> usize {
        self.start().0
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (line, column) = self.start();
        write!(f, "{}:{line}:{column}", self.source.name)
    }
}

/// Leaves the place out, so that a grammar's `Debug` text, which keys the build cache, survives moving a rule.
impl fmt::Debug for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Span").finish_non_exhaustive()
    }
}
