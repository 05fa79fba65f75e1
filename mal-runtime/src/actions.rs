//! What the drivers take from generated code: tokens, and the actions that build values from steps.

use alloc::string::ToString;
use alloc::vec::Vec;

use crate::ParseError;
use crate::machine::Step;
use crate::tables::{TOO_COSTLY, Tables, UNKNOWN};

/// A token, with its terminal and its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lexeme<T, L> {
    /// Never `END`.
    pub terminal: u32,
    /// What errors show.
    pub token: T,
    /// Where it starts.
    pub start: L,
    /// Where it ends.
    pub end: L,
}

/// Builds a value from the steps of one derivation, in order.
pub trait Actions {
    /// The type of tokens.
    type Token;
    /// The type of places in the input.
    type Location: Clone + Default;
    /// What an action can fail with.
    type Error;
    /// The text of a token, or `()` for the user's own tokens.
    type Text: Copy;

    /// The text of a token in the input that these actions were made for.
    fn text(&self, lexeme: &Lexeme<Self::Token, Self::Location>) -> Self::Text;

    /// Pushes the value of a token.
    fn shift(
        &mut self,
        lexeme: Lexeme<Self::Token, Self::Location>,
        text: Self::Text,
    ) -> Result<(), Self::Error>;

    /// Replaces the values of a rule's symbols with that of its left side.
    fn reduce(&mut self, rule: u32) -> Result<(), Self::Error>;

    /// Since `v2`: whether any rule has a predicate.
    #[inline]
    fn has_predicates(&self) -> bool {
        false
    }

    /// Since `v2`: whether the predicate of `_rule` holds, for the values on top.
    fn holds(&mut self, _rule: u32) -> bool {
        true
    }

    /// Pushes the value of a `!` that stands for the input in `_start.._end`.
    fn shift_error(
        &mut self,
        _error: ParseError<Self::Location, Self::Token, Self::Error>,
        _start: Self::Location,
        _end: Self::Location,
    ) {
    }
}

/// The tokens that `A` takes.
pub type LexemeOf<A> = Lexeme<<A as Actions>::Token, <A as Actions>::Location>;
/// The errors of a parser that runs `A`.
pub type ErrorOf<A> = ParseError<<A as Actions>::Location, <A as Actions>::Token, <A as Actions>::Error>;

/// Runs the actions of `steps`. `next` gives the token of each shift.
#[inline]
pub(crate) fn replay<A: Actions>(
    actions: &mut A,
    steps: impl Iterator<Item = Step>,
    mut next: impl FnMut(&A) -> (LexemeOf<A>, A::Text),
) -> Result<(), A::Error> {
    for step in steps {
        match step.rule() {
            Some(rule) => actions.reduce(rule)?,
            None => {
                let (lexeme, text) = next(actions);
                actions.shift(lexeme, text)?;
            }
        }
    }
    Ok(())
}

/// The error for meeting `found` in place of one of `expected`, or with no token, the end of input at `end`.
pub(crate) fn syntax_error<T, L, E>(
    tables: &Tables<'_>,
    expected: &[u32],
    found: Option<Lexeme<T, L>>,
    end: L,
) -> ParseError<L, T, E> {
    let name = |&terminal: &u32| {
        if expected == TOO_COSTLY { TOO_COSTLY_NAME } else { tables.names[terminal as usize] }
    };
    let names = || expected.iter().map(|terminal| name(terminal).to_string()).collect::<Vec<_>>();
    match found {
        None => ParseError::UnrecognizedEof { location: end, expected: names() },
        Some(Lexeme { terminal: UNKNOWN, start, .. }) => ParseError::InvalidToken { location: start },
        Some(Lexeme { token, start, end, .. }) => {
            ParseError::UnrecognizedToken { token: (start, token, end), expected: names() }
        }
    }
}

/// The error for a token that passes the depth limit.
pub(crate) fn too_deep<T, L, E>(Lexeme { token, start, end, .. }: Lexeme<T, L>) -> ParseError<L, T, E> {
    ParseError::ExtraToken { token: (start, token, end) }
}

/// How an error names `TOO_COSTLY`, since `ParseError` has no variant for it.
pub(crate) const TOO_COSTLY_NAME: &str = "<text that is settled within the `race-steps` limit>";
