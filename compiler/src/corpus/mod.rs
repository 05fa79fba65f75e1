//! Corpora, inputs and inline examples, as sentences of a language.
//!
//! Reading never judges a sentence: a word that the grammar lacks, or text that does not lex, becomes an
//! `UNKNOWN` token for a parser to reject. Sentences keep the order of the paths given, and of names in a folder.

mod files;
mod words;

use std::path::PathBuf;
use std::sync::Arc;

pub(crate) use files::files;

use crate::base::{Diagnostic, Diagnostics, Error, Limits, Source, Span};
use crate::grammar::{Language, NonterminalId, Sentence, Tokens};
use crate::{tagged, text};

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    /// Words are `word/TAG`, and the tags are parsed.
    pub tags: bool,
    /// How tags are chosen, renamed and dropped.
    pub tagged: tagged::Options,
    /// Each line of source text is one input.
    pub lines: bool,
    pub ignore_case: bool,
    /// The entry point, if not the first.
    pub start: Option<NonterminalId>,
    pub encoding: Option<text::Encoding>,
    /// The text is input to be parsed, not examples: in source text, `⟦` and `⟧` are then no marks.
    pub input: bool,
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
    let files = files(paths)?;
    {
        let mut reader = words::Reader::new(language, options);
        let mut tagged = tagged::Reader::new(&options.tagged);
        let reading = text::Options { encoding: options.encoding, form: text::Form::Words };
        for path in &files {
            let source = text::read(path, &reading, limits, diagnostics)?;
            reader.read(&source, &mut tagged, &mut sentences, diagnostics)?;
        }
        tagged.finish(diagnostics);
    }
    diagnostics.check()?;
    if let Some(path) = paths.first().filter(|_| options.input && sentences.is_empty()) {
        diagnostics.push(Diagnostic::warning(format!("`{}` holds no input", text::name(path))));
    }
    Ok(sentences)
}

/// The lines that are not blank, without their ends.
fn lines(source: &Arc<Source>) -> impl Iterator<Item = Span> {
    let lines = source.text.split(['\n', '\r']).filter(|line| !line.trim().is_empty());
    lines.map(|line| source.span(tagged::range_of(source, line)))
}
