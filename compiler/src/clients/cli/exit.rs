//! How a command ends.

use std::io;

use crate::base::{Diagnostic, Error};

pub(super) type Exit = Result<Status, Failure>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    Done,
    /// The command ran to its end, and some input was rejected.
    Rejected,
}

pub(super) enum Failure {
    Error(Error),
    /// Wrong usage that the argument parser cannot see.
    Usage(String),
    /// Standard output could not be written.
    Output(io::Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error.diagnostics() {
            [only] if only.is_misuse => Self::Usage(only.message.clone()),
            _ => Self::Error(error),
        }
    }
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Error(diagnostic.into())
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}
