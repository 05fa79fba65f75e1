//! Corpora, inputs and inline examples, as sentences of a language.
//!
//! Reading never judges a sentence: a word that the grammar lacks, or text that does not lex, becomes an
//! `UNKNOWN` token for a parser to reject. Sentences keep the order of their documents.

mod annotated;
mod code;
mod format;
mod words;

use mal_runtime::v1::Tables;

pub(crate) use self::format::InputFormat;
use self::format::{lines, whole};
use crate::base::{Diagnostics, Error, Source};
use crate::grammar::{Language, Sentence, Tokens};
use crate::input::lex::Lexer;
use crate::input::tagged;
use crate::text::Document;

/// The sentences of `documents`.
pub(crate) fn read(
    language: &Language,
    documents: Vec<Document>,
    format: &InputFormat,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<Sentence>, Error> {
    read_for(None, language, documents, format, diagnostics)
}

/// The same, where `parser` tells the lexer of an input what can come next. With none, the rules do.
pub(crate) fn read_for(
    parser: Option<&Tables>,
    language: &Language,
    documents: Vec<Document>,
    format: &InputFormat,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<Sentence>, Error> {
    let mut sentences = Vec::new();
    if let Tokens::Lexed(spec) = &language.tokens {
        let reader = code::Reader::new(&language.grammar, spec, format.clone())?;
        for document in documents {
            reader.read(document, parser, &mut sentences, diagnostics)?;
        }
    } else {
        let mut reader = words::Reader::new(language, format.clone());
        let traces = language.grammar.has_symbol(tagged::TRACE);
        let options = tagged::TagFormat { traces, ..format.tagged.clone() };
        let mut tagged = tagged::Reader::new(&options);
        for document in documents {
            let source = document.decode(&format.decoding(), diagnostics)?;
            reader.read(&source, &mut tagged, &mut sentences, diagnostics)?;
        }
        tagged.finish(diagnostics);
    }
    diagnostics.check()?;
    Ok(sentences)
}

/// Reads one input after another, each a whole document.
#[cfg(feature = "parse")]
pub(crate) struct InputReader<'a>(Reader<'a>);

#[cfg(feature = "parse")]
enum Reader<'a> {
    Code(Box<code::Reader<'a>>),
    Words(Box<words::Reader<'a>>),
}

#[cfg(feature = "parse")]
impl<'a> InputReader<'a> {
    pub fn new(language: &'a Language, format: InputFormat) -> Result<Self, Error> {
        let format = InputFormat { lines: false, input: true, ..format };
        Ok(Self(match &language.tokens {
            Tokens::Lexed(spec) => {
                Reader::Code(Box::new(code::Reader::new(&language.grammar, spec, format)?))
            }
            Tokens::Words | Tokens::External => Reader::Words(Box::new(words::Reader::new(language, format))),
        }))
    }

    pub fn sentence(
        &mut self,
        document: Document,
        parser: &Tables,
        diagnostics: &mut Diagnostics,
    ) -> Result<Sentence, Error> {
        let mut sentences = Vec::new();
        match &mut self.0 {
            Reader::Code(reader) => reader.read(document, Some(parser), &mut sentences, diagnostics)?,
            Reader::Words(reader) => {
                let source = document.decode(&reader.options.decoding(), diagnostics)?;
                sentences.extend(reader.sentence(whole(&source), reader.start(), diagnostics));
            }
        }
        diagnostics.check()?;
        Ok(sentences.pop().expect("a document is a sentence or an error"))
    }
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
            let mut reader = words::Reader::new(language, InputFormat::default());
            spans.filter_map(|(span, start)| reader.sentence(span, start, diagnostics)).collect::<Vec<_>>()
        }
    };
    diagnostics.check()?;
    Ok(sentences)
}
