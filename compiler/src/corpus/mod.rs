//! Corpora and inputs, as sentences of a language.
//!
//! Reading never judges a sentence: a word that the grammar lacks, or text that does not lex, becomes an
//! `UNKNOWN` token for a parser to reject. Sentences keep the order of the paths given, and of names in a folder.

mod files;
mod words;

use std::path::PathBuf;
use std::sync::Arc;

pub(crate) use files::files;

use crate::base::{Diagnostics, Error, Limits, Source};
use crate::grammar::{Language, NonterminalId, Sentence};
use crate::text;

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    /// Words are `word/TAG`, and the tags are parsed.
    pub tags: bool,
    /// Each line of source text is one input.
    pub lines: bool,
    pub ignore_case: bool,
    /// The entry point, if not the first.
    pub start: Option<NonterminalId>,
    pub encoding: Option<text::Encoding>,
}

/// The sentences of files and folders.
pub(crate) fn read(
    language: &Language,
    paths: &[PathBuf],
    options: &Options,
    limits: &Limits,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<Sentence>, Error> {
    let mut sentences = Vec::new();
    for path in files(paths)? {
        let reading = text::Options { encoding: options.encoding, form: text::Form::Words };
        let source = text::read(&path, &reading, limits, diagnostics)?;
        sentences.extend(from_source(language, &source, options, limits, diagnostics)?);
    }
    Ok(sentences)
}

/// The sentences of one text.
pub(crate) fn from_source(
    language: &Language,
    source: &Arc<Source>,
    options: &Options,
    _limits: &Limits,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<Sentence>, Error> {
    let mut reader = words::Reader::new(language, options);
    let start = options.start.unwrap_or(language.grammar.start());
    let sentences = lines(source).filter_map(|line| reader.sentence(line, start, diagnostics)).collect();
    diagnostics.check()?;
    Ok(sentences)
}

/// The lines that are not blank, without their line ends.
fn lines(source: &Arc<Source>) -> impl Iterator<Item = crate::base::Span> {
    source.text.lines().filter(|line| !line.trim().is_empty()).map(|line| source.span(range_in(source, line)))
}

/// Where `part`, a slice of the text of `source`, lies in it.
fn range_in(source: &Source, part: &str) -> std::ops::Range<usize> {
    let start = part.as_ptr() as usize - source.text.as_ptr() as usize;
    start..start + part.len()
}
