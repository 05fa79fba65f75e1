//! The mal grammar compiler.
#![forbid(unsafe_code)]

// `tests/layers.rs` lists the order in which these may import each other.
mod analysis;
mod back;
mod base;
pub mod chart;
mod clients;
mod driver;
mod front;
pub mod grammar;
mod input;
mod learn;
mod linguistics;
mod text;

pub use back::emit::Backend;
pub use base::{Error, Limit, Limits};
pub use clients::build::Build;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use clients::cli;
#[cfg(feature = "derive")]
#[doc(hidden)]
pub use clients::expand;
pub use learn::{Order, Prune};
pub use linguistics::ccg;
#[cfg(feature = "induce")]
pub use linguistics::induce;
