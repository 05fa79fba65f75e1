//! Shows a `ParseError` to a person: line, column, what was found and what was expected.

use alloc::format;
use alloc::string::{String, ToString};
use core::fmt;

use crate::actions::TOO_COSTLY_NAME;
use crate::{ActionError, ParseError};

/// The most characters of a token that a message quotes.
const LONGEST_QUOTE: usize = 40;
/// The most expected tokens that a message lists.
const LONGEST_LIST: usize = 12;

/// Gives errors their line and column.
pub trait ErrorExt {
    /// This error as a message, given the input that caused it.
    ///
    /// ```
    /// use mal_runtime::{ErrorExt, ParseError};
    ///
    /// let expected = vec![r#""(""#.to_owned(), "Num".to_owned()];
    /// let error: ParseError<usize, (), &str> = ParseError::UnrecognizedToken { token: (6, (), 7), expected };
    /// let message = error.located("1 +\n  * 2").to_string();
    /// assert_eq!(message, r#"2:3: unexpected "*"; expected "(" or Num"#);
    /// ```
    fn located(&self, input: &(impl AsRef<[u8]> + ?Sized)) -> Located;
}

/// An error message and its place. It displays as `line:column: message`, and borrows nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Located {
    /// The line and the column in characters, both from 1. `None` for an action's error, and for any of the
    /// grammar's own `error` type.
    pub place: Option<(usize, usize)>,
    /// What is wrong.
    pub message: String,
}

impl<T, E: fmt::Display> ErrorExt for ParseError<usize, T, E> {
    fn located(&self, input: &(impl AsRef<[u8]> + ?Sized)) -> Located {
        let input = input.as_ref();
        let (offset, message) = match self {
            Self::User { error } => match ActionError::start_of(error) {
                Some(start) => (start, error.to_string()),
                None => return Located { place: None, message: error.to_string() },
            },
            Self::InvalidToken { location } => {
                let rest = input.get(*location..).unwrap_or_default();
                let word = rest.iter().skip(1).take_while(|byte| !byte.is_ascii_whitespace()).count() + 1;
                (*location, format!("no token matches at {}", quote(rest.get(..word))))
            }
            Self::UnrecognizedEof { location: start, expected }
            | Self::UnrecognizedToken { token: (start, ..), expected }
                if *expected == [TOO_COSTLY_NAME] =>
            {
                (
                    *start,
                    "the text from here has too many readings to settle within the `race-steps` limit".into(),
                )
            }
            Self::UnrecognizedEof { location, expected } => {
                (*location, format!("unexpected end of input{}", expectation(expected)))
            }
            Self::UnrecognizedToken { token: (start, _, end), expected } => {
                (*start, format!("unexpected {}{}", quote(input.get(*start..*end)), expectation(expected)))
            }
            Self::ExtraToken { token: (start, _, end) } => {
                (*start, format!("{} is nested too deeply", quote(input.get(*start..*end))))
            }
        };
        Located { place: Some(line_and_column(input, offset)), message }
    }
}

/// Both count from 1, and the column counts characters.
pub(crate) fn line_and_column(input: &[u8], offset: usize) -> (usize, usize) {
    let before = &input[..offset.min(input.len())];
    // An editor does not show a byte-order mark, so it takes no column.
    let before = before.strip_prefix("\u{feff}".as_bytes()).unwrap_or(before);
    let line = before.rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
    let column = String::from_utf8_lossy(line).chars().count() + 1;
    (before.iter().filter(|&&byte| byte == b'\n').count() + 1, column)
}

fn quote(text: Option<&[u8]>) -> String {
    let text = String::from_utf8_lossy(text.unwrap_or_default());
    match text.char_indices().nth(LONGEST_QUOTE) {
        Some((cut, _)) => format!("{:?}…", &text[..cut]),
        None => format!("{text:?}"),
    }
}

fn expectation(names: &[String]) -> String {
    if names.is_empty() { String::new() } else { format!("; expected {}", alternatives(names)) }
}

/// The names of terminals as a phrase: `"a", "b" or end of input`.
pub fn alternatives(names: &[String]) -> String {
    let (ends, tokens) = names.split_at(usize::from(names.first().is_some_and(|name| name == "<end>")));
    let shown = if tokens.len() > LONGEST_LIST { LONGEST_LIST - 2 } else { tokens.len() };
    let others = (shown < tokens.len()).then(|| format!("one of {} others", tokens.len() - shown));
    let end = ends.first().map(|_| "end of input");
    let mut parts = tokens[..shown].iter().map(String::as_str).chain(end).chain(others.as_deref()).peekable();
    let mut phrase = String::from(parts.next().unwrap_or_default());
    while let Some(part) = parts.next() {
        phrase += if parts.peek().is_some() { ", " } else { " or " };
        phrase += part;
    }
    phrase
}

impl fmt::Display for Located {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((line, column)) = self.place {
            write!(f, "{line}:{column}: ")?;
        }
        f.write_str(&self.message)
    }
}

impl core::error::Error for Located {}
