//! Makes the grammar's error of what a conversion or an action fails with.
//!
//! The best way depends on types that the grammar's compiler does not know, so Rust's method lookup chooses it.

use alloc::string::{String, ToString};
use core::fmt::Display;
use core::marker::PhantomData;

use crate::scan::Failure;

/// Notes that the token whose conversion gave `result` starts at the byte `start`.
#[inline(always)]
pub fn placed<T>(result: Result<T, Failure>, start: Option<usize>) -> Result<T, Failure> {
    result.map_err(|failure| failure.at(start))
}

/// Where `text` starts, if it is a part of `input`.
#[inline(always)]
pub fn offset(input: impl AsRef<[u8]>, text: impl AsRef<[u8]>) -> Option<usize> {
    let (input, text) = (input.as_ref().as_ptr_range(), text.as_ref().as_ptr());
    input.contains(&text).then(|| text.addr() - input.start.addr())
}

/// What an action gives, in a grammar that names no error type.
pub struct Outcome<T, Cause>(pub Result<T, Cause>);

impl<T> Outcome<T, Failure> {
    /// Lookup tries this first, and so settles a cause that the action leaves open, as `Ok(1)` does.
    #[inline(always)]
    pub fn settle(self) -> Result<T, Failure> {
        self.0
    }
}

/// An outcome whose cause has a type of its own.
pub trait Settle<T, Cause> {
    /// The result, with the cause as its message.
    fn settle(self) -> Result<T, Failure>
    where
        Cause: Display;
}

impl<T, Cause> Settle<T, Cause> for Outcome<T, Cause> {
    #[inline(always)]
    fn settle(self) -> Result<T, Failure>
    where
        Cause: Display,
    {
        self.0.map_err(Failure::from)
    }
}

/// The way from a `Cause` to an `Error`. A call of `carry` on `&&&Route` takes the first of the traits below that
/// applies, since lookup peels off one reference at a time.
pub struct Route<Cause, Error>(PhantomData<fn(Cause) -> Error>);

impl<Cause, Error> Route<Cause, Error> {
    /// The route for causes of this one's type.
    pub fn of(_: &Cause) -> Self {
        Self(PhantomData)
    }
}

/// The cause converts to the error.
pub trait ByConversion<Cause, Error> {
    /// The error for `cause`.
    fn carry(self, cause: Cause) -> Error;
}

impl<Cause: Into<Error>, Error> ByConversion<Cause, Error> for &&&Route<Cause, Error> {
    fn carry(self, cause: Cause) -> Error {
        cause.into()
    }
}

/// The cause's message converts to the error.
pub trait ByMessage<Cause, Error> {
    /// The error for `cause`.
    fn carry(self, cause: Cause) -> Error;
}

impl<Cause: Display, Error: From<String>> ByMessage<Cause, Error> for &&Route<Cause, Error> {
    fn carry(self, cause: Cause) -> Error {
        cause.to_string().into()
    }
}

/// Only a fixed message converts to the error.
pub trait ByFixedMessage<Cause, Error> {
    /// The error for `cause`.
    fn carry(self, cause: Cause) -> Error
    where
        Error: FromMessage;
}

impl<Cause, Error> ByFixedMessage<Cause, Error> for &Route<Cause, Error> {
    fn carry(self, _: Cause) -> Error
    where
        Error: FromMessage,
    {
        Error::from_message("a token is no value of its type")
    }
}

/// The last resort, and so the bound that the compiler names if there is no route.
#[diagnostic::on_unimplemented(
    message = "the grammar's error type `{Self}` cannot hold what `FromStr` fails with",
    note = "implement `From` for that error or for `String`, or give the token a conversion"
)]
pub trait FromMessage {
    /// The error that says `message`.
    fn from_message(message: &'static str) -> Self;
}

#[diagnostic::do_not_recommend]
impl<Error: From<&'static str>> FromMessage for Error {
    fn from_message(message: &'static str) -> Self {
        message.into()
    }
}
