//! The formats of one sentence a line.

use std::sync::Arc;

use super::format::Format;
use super::word::{TaggedSentence, Word, range_of};
use crate::base::{Diagnostic, Source};
use crate::grammar::Head;

pub(super) fn read<'a>(
    source: &'a Arc<Source>,
    line: &'a str,
    format: Format,
) -> Result<TaggedSentence<'a>, Diagnostic> {
    let word = |token: &'a str| {
        let (form, tag) = format.split(token).ok_or_else(|| {
            let expected = if format == Format::Underscored { "word_TAG" } else { "word/TAG" };
            Diagnostic::error(format!("`{token}` is not of the form `{expected}`"))
                .at(source.span(range_of(source, token)), "")
                .help("give every word a tag, or remove the line if it is a title")
        })?;
        Ok(Word { form: range_of(source, form), tag_range: range_of(source, tag), tag, head: Head::Unknown })
    };
    let words = line.split_whitespace().map(word).collect::<Result<Vec<_>, Diagnostic>>()?;
    Ok(TaggedSentence { words, brackets: Vec::new(), span: source.span(range_of(source, line.trim())) })
}
