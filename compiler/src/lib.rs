//! The mal grammar compiler.
#![forbid(unsafe_code)]

// The stages, in pipeline order. Each imports only those above it.
mod base;

mod text;

pub mod grammar;

mod lex;

mod tagged;

mod corpus;

mod read;

mod lang;

pub mod chart;

pub mod ccg;

#[cfg(feature = "induce")]
pub mod induce;

mod lr;

mod interpret;

mod explain;

mod learn;

mod emit;

mod pipeline;

mod build;

#[cfg(feature = "derive")]
#[doc(hidden)]
pub mod expand;

#[cfg(feature = "cli")]
mod report;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

pub use base::{Error, Limit, Limits};
pub use build::Build;
pub use emit::Backend;
pub use learn::{Order, Prune};
