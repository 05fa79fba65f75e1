//! The glue between a parser and the user's conversions and actions.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::any::type_name;
use core::fmt;
use core::hash::{Hash, Hasher};

/// Why a conversion or an action failed, in a grammar that names no error type of its own.
///
/// It displays as the original error did, and two are equal if their messages are.
#[derive(Clone)]
pub struct ActionError(Box<Details>);

#[derive(Clone)]
struct Details {
    message: String,
    start: Option<usize>,
}

impl ActionError {
    /// For a failed conversion, the offset of the token in bytes.
    pub fn start(&self) -> Option<usize> {
        self.0.start
    }

    /// The `start` of `error`, if that is an `ActionError`.
    ///
    /// A type that may borrow cannot be downcast, so this asks through `Display`, by a flag that has no other use.
    pub(crate) fn start_of<E: fmt::Display>(error: &E) -> Option<usize> {
        if type_name::<E>() != type_name::<Self>() {
            return None;
        }
        format!("{error:-}").parse().ok()
    }
}

impl fmt::Display for ActionError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.start {
            _ if !f.sign_minus() => f.write_str(&self.0.message),
            Some(start) => write!(f, "{start}"),
            None => Ok(()),
        }
    }
}

impl fmt::Debug for ActionError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("ActionError").field(&self.0.message).finish()
    }
}

impl PartialEq for ActionError {
    fn eq(&self, other: &Self) -> bool {
        self.0.message == other.0.message
    }
}

impl Eq for ActionError {}

impl Hash for ActionError {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.message.hash(state);
    }
}

impl core::error::Error for ActionError {}

/// An `ActionError` on its way out of an action. Since it does not display, anything that does converts to it.
pub struct Failure(ActionError);

impl Failure {
    #[cold]
    pub(crate) fn at(mut self, start: Option<usize>) -> Self {
        self.0.0.start = start;
        self
    }
}

impl<E: fmt::Display> From<E> for Failure {
    #[cold]
    fn from(error: E) -> Self {
        Self(ActionError(Box::new(Details { message: error.to_string(), start: None })))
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
