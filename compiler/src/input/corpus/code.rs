//! Source text, through the grammar's own lexer.
//!
//! The lexer sees the file's own bytes, as a generated parser would, unless an encoding is given, or the file is not
//! UTF-8 and declares one.

use mal_runtime::v1::Tables;

use super::InputFormat;
use crate::base::{Diagnostic, Diagnostics, Error, Source, Span};
use crate::grammar::{Grammar, LexerSpec, Sentence, TerminalId};
use crate::input::lex::Lexer;
use crate::text::{self, Document};

pub(super) struct Reader<'a> {
    grammar: &'a Grammar,
    lexer: Lexer,
    takes_bytes: bool,
    options: InputFormat,
}

impl<'a> Reader<'a> {
    pub fn new(grammar: &'a Grammar, spec: &LexerSpec, options: InputFormat) -> Result<Self, Error> {
        Ok(Self { grammar, lexer: Lexer::new(spec)?, takes_bytes: spec.bytes, options })
    }

    /// Adds the sentences of one file.
    pub fn read(
        &self,
        document: Document,
        parser: Option<&Tables>,
        sentences: &mut Vec<Sentence>,
        d: &mut Diagnostics,
    ) -> Result<(), Error> {
        let Document { name, mut bytes } = document;
        let declared = || text::Encoding::declared(&bytes).filter(|_| std::str::from_utf8(&bytes).is_err());
        let encoding = self.options.encoding.or_else(declared);
        if let Some(encoding) =
            encoding.filter(|&encoding| encoding != text::Encoding::Utf8 && !self.takes_bytes)
        {
            bytes = text::transcode(&name, &bytes, encoding)?.into_bytes();
        }
        let (source, raw) = match String::from_utf8(bytes) {
            Ok(text) => (Source::new(name, text), None),
            Err(error) => (Source::new(name, stand_in(error.as_bytes())), Some(error.into_bytes())),
        };
        let raw = raw.as_deref().unwrap_or(source.text.as_bytes());
        let spans = if self.options.lines {
            super::lines(&source).collect::<Vec<_>>()
        } else {
            vec![super::whole(&source)]
        };
        for span in spans {
            sentences.push(self.sentence(&raw[span.range.clone()], span, parser, d)?);
        }
        Ok(())
    }

    fn sentence(
        &self,
        raw: &[u8],
        span: Span,
        parser: Option<&Tables>,
        d: &mut Diagnostics,
    ) -> Result<Sentence, Error> {
        let start = self.options.start.unwrap_or(self.grammar.start());
        if let Some(error) = std::str::from_utf8(raw).err().filter(|_| !self.takes_bytes) {
            let at = span.range.start + error.valid_up_to();
            let place = span.source.span(at..at + 1);
            d.push(
                Diagnostic::warning(format!("`{}` is not valid UTF-8", span.source.name))
                    .at(place.clone(), "this byte is no character")
                    .help(text::NAME_THE_ENCODING),
            );
            let (tokens, ranges) = (vec![TerminalId::UNKNOWN], vec![place.range]);
            return Ok(Sentence::new(tokens, ranges, start, span));
        }
        let sentence = if self.options.input {
            self.lexer.input_for(self.grammar, parser, span, raw, start)
        } else {
            self.lexer.sentence_of_bytes(self.grammar, span, raw, start)?
        };
        if raw.starts_with("\u{feff}".as_bytes()) && sentence.tokens.first() == Some(&TerminalId::UNKNOWN) {
            d.push(
                Diagnostic::warning(format!("`{}` begins with a byte-order mark", sentence.span.source.name))
                    .note("source text reaches the lexer unchanged, as it reaches a generated parser")
                    .help(r#"save the file without the mark, or add `skip "\u{feff}";` to the grammar"#),
            );
        }
        Ok(sentence)
    }
}

/// Text of the same length for messages to show, with `?` for each byte that is no UTF-8.
fn stand_in(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|_| '?'));
    }
    text
}
