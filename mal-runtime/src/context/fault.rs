//! Why some text is no token.

use core::fmt;

use crate::located::line_and_column;

/// What is wrong at the place of a [`LexicalError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// No token begins with this character.
    Stray,
    /// A token begins here, and the text stops matching before it is whole, as in a string with no closing quote.
    Unfinished,
    /// A delimiter, a bracket of layout, or a token that pushes a mode, is still open at the end of the input.
    Unclosed,
    /// A line returns to no earlier indentation.
    BadDedent,
    /// Which block a line belongs to depends on the width of a tab.
    MixedTabs,
    /// The grammar's scanner gave a token that was not asked for, or an end at which no token can end.
    BadScan,
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Stray => "no token begins with this character",
            Self::Unfinished => "the token that begins here is never finished",
            Self::Unclosed => "what begins here is never closed",
            Self::BadDedent => "this line returns to no earlier indentation",
            Self::MixedTabs => "this line's indentation depends on the width of a tab",
            Self::BadScan => "the scanner gave a token that cannot be here",
        })
    }
}

/// A lexical error, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fault {
    pub cause: Cause,
    pub start: usize,
    pub end: usize,
    /// The start of the token that pushed the mode which the lexer was in.
    pub within: Option<usize>,
}

/// Text that is no token, and why. It displays as `line:column: cause`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LexicalError {
    /// What is wrong.
    pub cause: Cause,
    /// The byte at which the wrong text begins.
    pub offset: usize,
    /// Its line and its column in characters, both from 1.
    pub place: (usize, usize),
    /// The line and the column of the token that pushed the mode which the lexer was in, such as an opening quote.
    pub within: Option<(usize, usize)>,
}

impl Fault {
    pub fn locate(self, input: &[u8]) -> LexicalError {
        LexicalError {
            cause: self.cause,
            offset: self.start,
            place: line_and_column(input, self.start),
            within: self.within.map(|offset| line_and_column(input, offset)),
        }
    }
}

impl fmt::Display for LexicalError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.place.0, self.place.1, self.cause)?;
        match self.within {
            Some((line, column)) => write!(f, ", inside what begins at {line}:{column}"),
            None => Ok(()),
        }
    }
}

impl core::error::Error for LexicalError {}
