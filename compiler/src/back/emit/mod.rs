//! Writes a parser as Rust.
//!
//! The output has two private modules. `actions` holds every token that the user wrote, and `generated` none, so
//! that the names of one never shadow those of the other. The parser in `generated` is either plain code
//! (`direct`) or data for the runtime's machine (`tables`). Both keep values on one typed stack for each type.
//!
//! Equal input gives equal output, and no symbol's name can make the output invalid.

mod actions;
mod alike;
mod bounds;
mod direct;
mod frame;
#[cfg(feature = "import")]
pub(crate) mod lalrpop;
mod lexer;
mod mover;
mod names;
mod options;
mod outline;
mod places;
mod rejoin;
mod stacks;
mod tables;
mod text;
mod twins;
mod types;
mod values;

use crate::analysis::lr::Automaton;
use crate::base::{Diagnostic, Error};
use crate::grammar::Language;
use frame::Frame;
pub use options::*;

/// The items of the parser's module. The user's tokens keep their spans.
#[cfg(any(test, feature = "derive"))]
pub(crate) fn tokens(
    language: &Language,
    automaton: &Automaton,
    options: &CodeOptions,
) -> Result<proc_macro2::TokenStream, Error> {
    Ok(outline::module(&Frame::new(language, automaton, options, false))?)
}

/// The same as a formatted file, with comments.
pub(crate) fn source(
    language: &Language,
    automaton: &Automaton,
    options: &CodeOptions,
) -> Result<String, Error> {
    let frame = Frame::new(language, automaton, options, true);
    let file = syn::parse2(outline::module(&frame)?)
        .map_err(|error| Diagnostic::error(format!("the Rust code in the grammar is not valid: {error}")))?;
    Ok(text::format(&language.grammar, &automaton.rules, &file))
}
