//! The scored machine: takes the best move at each step, and from a dead end resumes where it gave up least.
//!
//! A [`Guide`] scores the moves. It is a [`Model`], which is a small network, or the tables' own decisions with the
//! [`Counts`] of a corpus.
//!
//! Every function here is generic or `#[inline]`, so that only a crate that uses them pays to compile them.

mod counts;
mod frames;
mod network;
mod parse;
mod search;
mod words;

pub use counts::Counts;
pub use network::{Model, Row, Sight, Stacks, WordRow};
pub use parse::{Guide, parse_scored, parse_scored_with_fallback};
pub use search::Scored;
pub use words::{CLASSES, Spelling, split_tagged, word_key, words, write_class, write_folded};
