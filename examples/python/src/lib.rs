//! A parser for Python 3.13, generated from `python.mal`.
#![forbid(unsafe_code)]

mod actions;
pub mod ast;

use std::fmt;

use mal_runtime::{ErrorExt, ParseError};

mal_runtime::include_parser!(python);

/// The statements of a module.
pub fn parse(source: &str) -> Result<Vec<ast::Stmt<'_>>, Error> {
    if u32::try_from(source.len()).is_err() {
        return Err(Error("1:1: the source is longer than 4 GiB".to_owned()));
    }
    python::parse(source).map_err(|error| {
        let may_be_lexical =
            matches!(error, ParseError::InvalidToken { .. } | ParseError::UnrecognizedEof { .. });
        let lexical = may_be_lexical.then(|| python::lexical_error(source));
        Error(lexical.flatten().map_or_else(|| error.located(source).to_string(), |cause| cause.to_string()))
    })
}

/// Why a text is not Python. It displays as `line:column: cause`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(String);

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}
