//! The back ends: each takes a finished automaton, to run it or to write it as Rust.

pub(crate) mod emit;
pub(crate) mod interpret;
