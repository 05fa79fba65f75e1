//! How a document is cut into sentences.

use std::sync::Arc;

use crate::base::{Source, Span};
use crate::grammar::NonterminalId;
use crate::input::tagged;
use crate::text;

#[derive(Clone, Debug, Default)]
pub(crate) struct InputFormat {
    /// Words are `word/TAG`, and the tags are parsed.
    pub tags: bool,
    /// How tags are chosen, renamed and dropped.
    pub tagged: tagged::TagFormat,
    /// Each line of source text is one input.
    pub lines: bool,
    pub ignore_case: bool,
    /// The entry point, if not the first.
    pub start: Option<NonterminalId>,
    pub encoding: Option<text::Encoding>,
    /// The text is input to be parsed, not examples: in source text, `⟦` and `⟧` are then no marks.
    pub input: bool,
}

impl InputFormat {
    pub fn decoding(&self) -> text::Decoding {
        text::Decoding { encoding: self.encoding, form: text::Form::Words }
    }
}

pub(super) fn whole(source: &Arc<Source>) -> Span {
    source.span(0..source.text.len())
}

/// The lines that are not blank, without their ends.
pub(super) fn lines(source: &Arc<Source>) -> impl Iterator<Item = Span> {
    let lines = source.text.split(['\n', '\r']).filter(|line| !line.trim().is_empty());
    lines.map(|line| source.span(tagged::range_of(source, line)))
}
