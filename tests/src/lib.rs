//! Generated parsers, in a crate with no `std` and no `unsafe`. The tests are in `tests/downstream`.
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

use alloc::vec::Vec;
use core::convert::Infallible;

use mal_runtime::{ParseError, Parsed, Recovered, Tree, include_parser};

include_parser!(pub script_direct);
include_parser!(pub script_tables);
include_parser!(pub shallow);
include_parser!(pub external);
include_parser!(pub fed_direct);
include_parser!(pub fed_tables);
include_parser!(pub spans_direct);
include_parser!(pub spans_tables);
include_parser!(pub scanned);
include_parser!(pub typedefs);
include_parser!(pub fed_typedefs);
include_parser!(pub words);

pub mod shadows;

/// The tokens that the grammar `external` takes.
#[derive(Clone, Debug, PartialEq)]
pub enum Tok {
    Number(i64),
    Comma,
    Open,
    Close,
}

/// The scanner of the grammar `scanned`.
#[derive(Clone, Default)]
pub struct Hollerith;

impl mal_runtime::Scan<scanned::Token> for Hollerith {
    fn scan(
        &mut self,
        input: &str,
        at: usize,
        expected: &[scanned::Token],
    ) -> Option<(scanned::Token, usize)> {
        let digits = input[at..].bytes().take_while(u8::is_ascii_digit).count();
        let length: u16 = input[at..at + digits].parse().ok()?;
        input[at + digits..].starts_with('H').then_some((expected[0], at + digits + 1 + usize::from(length)))
    }
}

/// An error with no trace of which parser's `Token` it held.
pub type Error = ParseError<usize, (), Infallible>;

/// One grammar with no actions, generated with every option.
pub struct Subject {
    pub name: &'static str,
    /// The arguments that give `mal-compile run` the same parser.
    pub arguments: &'static [&'static str],
    /// Absent if the parser needs tables.
    pub direct: Option<Parse<Result<Tree<'static>, Error>>>,
    pub tables: Parse<Result<Tree<'static>, Error>>,
    pub pushed: Parse<Result<Tree<'static>, Error>>,
    pub with_fallback: Parse<Result<Parsed<Tree<'static>>, Error>>,
    pub recovering: Parse<(Option<Tree<'static>>, Vec<Error>)>,
    /// Where each token starts.
    pub starts: Parse<Vec<usize>>,
}

pub type Parse<T> = fn(&'static str) -> T;

fn erase<T>(error: ParseError<usize, T, Infallible>) -> Error {
    error.map_token(drop)
}

macro_rules! subjects {
    ($($name:literal, $arguments:expr, $tables:ident $(, $direct:ident)?;)*) => {
        $(include_parser!(pub $tables); $(include_parser!(pub $direct);)?)*

        pub static SUBJECTS: &[Subject] = &[$(Subject {
            name: $name,
            arguments: &$arguments,
            direct: subjects!(@direct $($direct)?),
            tables: |input| $tables::parse(input).map_err(erase),
            pushed: |input| {
                let mut parser = $tables::push();
                for (start, token, end) in $tables::Lexer::new(input) {
                    parser.push(start, token, &input[start..end]).map_err(erase)?;
                }
                parser.finish().map_err(erase)
            },
            with_fallback: |input| $tables::parse_with_fallback(input).map_err(erase),
            recovering: |input| {
                let Recovered { value, errors, .. } = $tables::parse_recovering(input);
                (value, errors.into_iter().map(erase).collect())
            },
            starts: |input| $tables::Lexer::new(input).map(|token| token.0).collect(),
        }),*];
    };
    (@direct) => { None };
    (@direct $direct:ident) => { Some(|input| $direct::parse(input).map_err(erase)) };
}

include!(concat!(env!("OUT_DIR"), "/subjects.rs"));
