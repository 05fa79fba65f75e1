//! Corpora, inputs and inline examples, as sentences of a language.
//!
//! Reading never judges a sentence: a word that the grammar lacks, or text that does not lex, becomes an
//! `UNKNOWN` token for a parser to reject. Sentences keep the order of the paths given, and of names in a folder.

mod code;
mod files;
mod words;

use std::path::PathBuf;
use std::sync::Arc;

pub(crate) use files::files;

use crate::base::{Diagnostic, Diagnostics, Error, Limits, Source, Span};
use crate::grammar::{Language, NonterminalId, Sentence, Tokens};
use crate::input::lex::Lexer;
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

/// The sentences of files and folders.
pub(crate) fn read(
    language: &Language,
    paths: &[PathBuf],
    options: &InputFormat,
    limits: &Limits,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<Sentence>, Error> {
    let mut sentences = Vec::new();
    let files = files(paths)?;
    if let Tokens::Lexed(spec) = &language.tokens {
        let reader = code::Reader::new(&language.grammar, spec, options)?;
        for path in &files {
            reader.read(&text::name(path), text::read_bytes(path, limits)?, &mut sentences, diagnostics)?;
        }
    } else {
        let mut reader = words::Reader::new(language, options);
        let mut tagged = tagged::Reader::new(&options.tagged);
        let reading = text::Decoding { encoding: options.encoding, form: text::Form::Words };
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

/// The grammar's inline examples, in order: those that must be `rejected`, or the others.
pub(crate) fn examples(
    language: &Language,
    rejected: bool,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<Sentence>, Error> {
    let examples: Vec<_> = language.examples.iter().filter(|example| example.rejected == rejected).collect();
    // Escapes make a literal's text differ from its spelling, and then it needs a source of its own.
    let spans = examples.iter().map(|example| match example.span.text() == example.text {
        true => (example.span.clone(), example.start),
        false => (whole(&Source::new(format!("{} (example)", example.span), &example.text)), example.start),
    });
    let sentences = match &language.tokens {
        _ if examples.is_empty() => Vec::new(),
        Tokens::Lexed(spec) => {
            let lexer = Lexer::new(spec)?;
            let lexed = spans.map(|(span, start)| lexer.sentence(&language.grammar, span, start));
            lexed
                .filter_map(|result| result.map_err(|error| diagnostics.extend(error.diagnostics)).ok())
                .collect::<Vec<_>>()
        }
        Tokens::Words | Tokens::External => {
            let options = InputFormat::default();
            let mut reader = words::Reader::new(language, &options);
            spans.filter_map(|(span, start)| reader.sentence(span, start, diagnostics)).collect::<Vec<_>>()
        }
    };
    diagnostics.check()?;
    Ok(sentences)
}

fn whole(source: &Arc<Source>) -> Span {
    source.span(0..source.text.len())
}

/// The lines that are not blank, without their ends.
fn lines(source: &Arc<Source>) -> impl Iterator<Item = Span> {
    let lines = source.text.split(['\n', '\r']).filter(|line| !line.trim().is_empty());
    lines.map(|line| source.span(tagged::range_of(source, line)))
}
