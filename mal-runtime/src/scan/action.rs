//! The glue between a parser and the user's conversions and actions.

use alloc::boxed::Box;
use alloc::string::ToString;
use alloc::vec::Vec;
use core::fmt;

/// Why a conversion or an action failed, in a grammar that names no error type of its own.
///
/// It displays as the original error did.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ActionError(Box<str>);

impl fmt::Display for ActionError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl core::error::Error for ActionError {}

/// An `ActionError` on its way out of an action. Since it does not display, anything that does converts to it.
pub struct Failure(ActionError);

impl<E: fmt::Display> From<E> for Failure {
    #[cold]
    fn from(error: E) -> Self {
        Self(ActionError(error.to_string().into()))
    }
}

impl From<Failure> for ActionError {
    fn from(failure: Failure) -> Self {
        failure.0
    }
}

/// A `T`, or a `Result` of one whose error converts to `E`.
#[diagnostic::on_unimplemented(
    message = "this gives `{Self}`, but the grammar says `{T}`",
    label = "expected `{T}` or a `Result` of it"
)]
pub trait Converted<T, E> {
    fn into_result(self) -> Result<T, E>;
}

impl<T, E> Converted<T, E> for T {
    #[inline(always)]
    fn into_result(self) -> Result<T, E> {
        Ok(self)
    }
}

impl<T, E, Cause: Into<E>> Converted<T, E> for Result<T, Cause> {
    #[inline(always)]
    fn into_result(self) -> Result<T, E> {
        self.map_err(Into::into)
    }
}

/// Runs a conversion that may or may not be able to fail.
#[inline(always)]
pub fn convert<Text, T, E, R: Converted<T, E>>(text: Text, with: impl FnOnce(Text) -> R) -> Result<T, E> {
    with(text).into_result()
}

/// Runs a conversion whose result is inferred from its use.
#[inline(always)]
pub fn convert_to<Text, R>(text: Text, with: impl FnOnce(Text) -> R) -> R {
    with(text)
}

/// Puts an error aside, so that a direct parser's functions return nothing large.
#[inline(always)]
pub fn keep<T, Cause: Into<E>, E>(result: Result<T, Cause>, error: &mut Option<E>) -> Option<T> {
    #[cold]
    #[inline(never)]
    fn store<Cause: Into<E>, E>(cause: Cause, error: &mut Option<E>) {
        *error = Some(cause.into());
    }
    result.map_err(|cause| store(cause, error)).ok()
}

/// The value of the symbol on top of a parser's stack.
#[inline(always)]
pub fn pop<T>(stack: &mut Vec<T>) -> T {
    stack.pop().expect("a symbol on the stack has a value")
}
