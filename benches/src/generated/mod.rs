//! Generated parsers beside other generators' and hand-written ones.
//!
//! Every peer checks all of the syntax and builds the same value. The hand-written and combinator parsers
//! recurse with no guard, which is to their advantage.

mod arrows;
pub mod expr;
mod graphql;
mod input;
pub mod json;
mod json_bytes;
#[cfg(feature = "peers")]
mod json_combinators;
mod json_serde;
#[cfg(feature = "lua")]
mod lua;

use logos::Logos;

use crate::harness::Bench;

const SIZE: usize = 8_000_000;

pub fn run(bench: &Bench) {
    json::run(bench);
    expr::run(bench);
    arrows::run(bench);
    graphql::run(bench);
    #[cfg(feature = "lua")]
    lua::run(bench);
}

/// Lexes and does nothing else: a floor for any parser over logos.
fn count_tokens<'input, T: Logos<'input, Source = str, Extras = ()>>(input: &'input str) -> usize {
    T::lexer(input).map(std::hint::black_box).filter(Result::is_ok).count()
}

/// The tokens as lalrpop takes them.
#[cfg(feature = "peers")]
fn triples<'input, T: Logos<'input, Source = str, Extras = (), Error = ()>>(
    input: &'input str,
) -> impl Iterator<Item = Result<(usize, T, usize), ()>> {
    T::lexer(input).spanned().map(|(token, span)| Ok((span.start, token?, span.end)))
}
