//! The driver that the command line, build scripts and the macro share: a file to a language, and a language
//! to a parser.

mod cache;
mod compile;
mod load;
#[cfg(test)]
mod tests;

pub(crate) use cache::{Fingerprint, automaton, macro_cache};
pub(crate) use compile::Plan;
#[cfg(feature = "cli")]
pub(crate) use compile::{Compiled, compile};
pub(crate) use load::{Kind, Loaded, Options, load, load_source};
