//! Translates a yacc or bison grammar to `.mal`, rule for rule.
//!
//! 1. `scan` splits the text into tokens, with each piece of C as one.
//! 2. `declarations` and `rules` read those into a `syntax::File`.
//! 3. `symbols` tells tokens from rules, joins aliases, and finds what can never be complete.
//! 4. `names` and `write` give the text.
//!
//! The text ends in a `Language` as any other `.mal` file does.

mod declarations;
mod names;
mod reader;
mod rules;
mod scan;
mod symbols;
mod syntax;
#[cfg(test)]
mod tests;
mod write;

use std::sync::Arc;

use self::symbols::Symbols;
pub(crate) use self::syntax::{LrType, Settings};
use crate::base::{Diagnostics, Error, Source};
use crate::grammar::ConflictCounts;

/// A yacc grammar that has been read and checked.
pub(crate) struct Translation {
    file: syntax::File,
    symbols: Symbols,
}

impl Translation {
    pub fn new(source: &Arc<Source>, diagnostics: &mut Diagnostics) -> Result<Self, Error> {
        let file = rules::file(source, diagnostics)?;
        let symbols = Symbols::new(&file, diagnostics)?;
        Ok(Self { file, symbols })
    }

    /// What the file says of its conflicts and its kind of parser.
    pub fn settings(&self) -> &Settings {
        &self.file.settings
    }

    /// The `.mal` grammar, which expects `conflicts`, or with none does without yacc's defaults.
    pub fn text(&self, conflicts: Option<ConflictCounts>) -> String {
        write::text(&self.file, &self.symbols, conflicts)
    }
}
