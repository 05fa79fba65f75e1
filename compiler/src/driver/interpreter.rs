//! A parser that runs at once, with no Rust to compile.

use std::fmt;

use super::CompiledParser;
use super::complaint::complaint;
use crate::back::interpret::Parser;
use crate::base::{Diagnostics, Error};
use crate::chart::Tree;
use crate::grammar::Language;
use crate::input::corpus::InputReader;
use crate::text::Document;

/// Runs a [`CompiledParser`] on text. It builds generic trees, and runs none of the grammar's actions.
pub struct Interpreter<'g> {
    language: &'g Language,
    reader: InputReader<'g>,
    parser: Parser<'g>,
}

impl<'g> CompiledParser<'g> {
    /// Prepares the tables and the lexer, once for any number of inputs. Needs the feature `parse`.
    ///
    /// # Errors
    ///
    /// If the lexer is too large to build.
    pub fn interpreter(&self) -> Result<Interpreter<'g>, Error> {
        let language = &self.grammar.language;
        let reader = InputReader::new(language, self.grammar.input_format())?;
        Ok(Interpreter { language, reader, parser: Parser::new(&language.grammar, &self.outcome.automaton) })
    }
}

impl Interpreter<'_> {
    /// Parses the whole of `input` as one sentence.
    ///
    /// # Errors
    ///
    /// If the parser rejects it: at the first wrong token, with the tokens that could stand there.
    pub fn parse(&mut self, input: Document) -> Result<Tree, Error> {
        // The reader warns only of what makes a token unknown, so its warnings belong with the rejection.
        let mut causes = Diagnostics::default();
        let sentence = self.reader.sentence(input, &self.parser.tables(), &mut causes)?;
        let Language { grammar, tokens, .. } = self.language;
        match self.parser.parse_sentence(&sentence) {
            Ok(derivation) => Ok(Tree::new(grammar, &derivation, &sentence)),
            Err(rejection) => {
                let mut error =
                    complaint(grammar, tokens, &sentence, rejection.position, &rejection.expected);
                for cause in causes.take() {
                    error.notes.push(cause.message);
                    error.help.extend(cause.help);
                }
                Err(error.into())
            }
        }
    }
}

impl fmt::Debug for Interpreter<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Interpreter").finish_non_exhaustive()
    }
}
