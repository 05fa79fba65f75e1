//! The user's own lexer, where it can fail.

use core::ops::Range;

use crate::{ParseError, Recovered};

/// A lexer of tokens `T` at places `L`, which can fail with an `X`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is no lexer for this grammar",
    label = "expected a logos lexer, or an iterator of `Result<({L}, {T}, {L}), {X}>`"
)]
pub trait Lexer<L, T, X> {
    fn results(self) -> impl Iterator<Item = Result<(L, T, L), X>>;
}

impl<L, T, X, I: IntoIterator<Item: Yielded<I::IntoIter, L, T, X>>> Lexer<L, T, X> for I {
    #[inline]
    fn results(self) -> impl Iterator<Item = Result<(L, T, L), X>> {
        let mut lexer = self.into_iter();
        core::iter::from_fn(move || Some(lexer.next()?.result(&lexer)))
    }
}

/// What the iterator `I` may yield.
pub trait Yielded<I, L, T, X> {
    fn result(self, lexer: &I) -> Result<(L, T, L), X>;
}

impl<I, L, T, X> Yielded<I, L, T, X> for (L, T, L) {
    #[inline]
    fn result(self, _: &I) -> Result<(L, T, L), X> {
        Ok(self)
    }
}

impl<I, L, T, X> Yielded<I, L, T, X> for Result<(L, T, L), X> {
    #[inline]
    fn result(self, _: &I) -> Self {
        self
    }
}

/// From `spanned()`, in any version of logos.
impl<I, L, T, X> Yielded<I, L, T, X> for (Result<T, X>, Range<L>) {
    #[inline]
    fn result(self, _: &I) -> Result<(L, T, L), X> {
        Ok((self.1.start, self.0?, self.1.end))
    }
}

impl<'s, T: logos::Logos<'s, Error = X>, X> Yielded<logos::Lexer<'s, T>, usize, T, X> for Result<T, X> {
    #[inline]
    fn result(self, lexer: &logos::Lexer<'s, T>) -> Result<(usize, T, usize), X> {
        (self, lexer.span()).result(lexer)
    }
}

/// The tokens of a lexer, up to its first error.
pub struct UntilError<I, X> {
    results: I,
    error: Option<X>,
}

impl<Token, X, I: Iterator<Item = Result<Token, X>>> Iterator for UntilError<I, X> {
    type Item = Token;

    #[inline]
    fn next(&mut self) -> Option<Token> {
        self.results.next()?.map_err(|error| self.error = Some(error)).ok()
    }
}

/// Gives `parse` the tokens before the first error. If it reads that far, the error takes the place of whatever
/// it made of the input's end.
#[inline]
pub fn until_error<Token, X, I, R>(results: I, parse: impl FnOnce(&mut UntilError<I, X>) -> R) -> R
where
    I: Iterator<Item = Result<Token, X>>,
    X: Into<R::Error>,
    R: Outcome,
{
    let mut tokens = UntilError { results, error: None };
    let outcome = parse(&mut tokens);
    match tokens.error {
        Some(error) => outcome.interrupted(error.into()),
        None => outcome,
    }
}

/// What an entry point returns.
pub trait Outcome {
    type Error;

    fn interrupted(self, error: Self::Error) -> Self;
}

impl<V, L, T, E> Outcome for Result<V, ParseError<L, T, E>> {
    type Error = E;

    fn interrupted(self, error: E) -> Self {
        match self {
            Ok(_) | Err(ParseError::UnrecognizedEof { .. } | ParseError::User { .. }) => Err(error.into()),
            // Lookahead had read beyond a wrong token.
            earlier => earlier,
        }
    }
}

impl<V, L, T, E> Outcome for Recovered<V, ParseError<L, T, E>> {
    type Error = E;

    fn interrupted(mut self, error: E) -> Self {
        self.errors.retain(|error| !matches!(error, ParseError::UnrecognizedEof { .. }));
        self.errors.push(error.into());
        Self { value: None, ..self }
    }
}
