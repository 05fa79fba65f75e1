//! lalrpop's language, lowered to the very rules that lalrpop makes of it.
//!
//! 1. `parse` reads the text into a `syntax::File`, and `tiers` turns precedence attributes into rules.
//! 2. `phrases` expands macros, groups and repetitions, and `terminals` makes the tokens and the lexer.
//! 3. `types` and `actions` give each phrase its Rust.
//! 4. `inline` writes out the inline phrases, and `lower` makes a `Grammar` and a `Program` of what is left.
//!
//! `translate` writes the syntax as `.mal` text instead.
//!
//! Lowering does not go through `lang`, which makes other rules of the same groups and options. Those would parse the same
//! inputs, but spans and recovery would differ.

mod actions;
mod inline;
mod lower;
mod nonempty;
mod parse;
mod phrases;
mod program;
mod syntax;
mod terminals;
mod tiers;
mod translate;
mod types;

use std::sync::Arc;

pub(crate) use self::parse::token_length;
pub(crate) use self::program::{Action, Builtin, Callee, Origin, Program, Recipe, Value};
pub(crate) use self::syntax::tuple;
pub(crate) use self::translate::translate;
use crate::base::{Diagnostics, Error, Limits, Source};
use crate::grammar::Language;

/// Reads a `.lalrpop` grammar, under the Cargo `features` that its `#[cfg]` may ask about.
pub(crate) fn read(
    source: &Arc<Source>,
    features: &[String],
    limits: &Limits,
    diagnostics: &mut Diagnostics,
) -> Result<(Language, Program), Error> {
    lower::lower(parse::file(source, limits)?, features, limits, diagnostics)
}
