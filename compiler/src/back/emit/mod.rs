//! Writes a parser as Rust.
//!
//! The output has two private modules. `actions` holds every token that the user wrote, and `generated` none, so
//! that the names of one never shadow those of the other. The parser in `generated` is either plain code
//! (`direct`) or data for the runtime's machine (`tables`). Both keep values on one typed stack for each type.
//!
//! Equal input gives equal output, and no symbol's name can make the output invalid.

mod actions;
mod direct;
mod frame;
mod lexer;
mod names;
mod tables;
mod text;
mod values;

use crate::analysis::lr::Automaton;
use crate::base::{Diagnostic, Error};
use crate::grammar::Language;
use frame::Frame;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct CodeOptions {
    /// Adds entry points that chart-parse what the deterministic parser rejects.
    pub fallback: bool,
    /// Adds the interface that takes one token at a time.
    pub push: bool,
    /// Adds entry points that go on after an error.
    pub recovery: bool,
    /// The most symbols that the parser's stack may hold.
    pub max_depth: Option<usize>,
    /// Whether a word that the grammar lacks is looked up again in lower case.
    pub ignore_case: bool,
    pub backend: Backend,
}

/// How a generated parser is written. Both ways give the same results and the same errors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// Direct code where the grammar allows it and the code is of moderate size, otherwise tables.
    #[default]
    Auto,
    /// Code specialised to the grammar, which runs fastest. It is an error if the grammar needs tables.
    Direct,
    /// Compact tables, which compile fastest.
    Tables,
}

/// The items of the parser's module. The user's tokens keep their spans.
#[cfg(any(test, feature = "derive"))]
pub(crate) fn tokens(
    language: &Language,
    automaton: &Automaton,
    options: &CodeOptions,
) -> Result<proc_macro2::TokenStream, Error> {
    Ok(Frame::new(language, automaton, options, false).module()?)
}

/// The same as a formatted file, with comments.
pub(crate) fn source(
    language: &Language,
    automaton: &Automaton,
    options: &CodeOptions,
) -> Result<String, Error> {
    let frame = Frame::new(language, automaton, options, true);
    let file = syn::parse2(frame.module()?)
        .map_err(|error| Diagnostic::error(format!("the Rust code in the grammar is not valid: {error}")))?;
    Ok(text::format(&frame, &file))
}
