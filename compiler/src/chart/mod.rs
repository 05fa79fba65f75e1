//! Chart parsing: every parse of a sentence, under any context-free grammar.
//!
//! ```
//! use mal_compile::chart::Parser;
//! use mal_compile::grammar::Grammar;
//!
//! let grammar = Grammar::from_cfg(
//!     "NP -> 'old' NP [0.25] | NP 'and' NP [0.25] | 'cats' [0.25] | 'dogs' [0.25]",
//! )?;
//! let parses = Parser::new(&grammar).parse("old cats and dogs".split(' '))?;
//!
//! assert_eq!(parses.count().to_u64(), Some(2));
//! assert_eq!(parses.best().to_string(), "(NP old (NP (NP cats) and (NP dogs)))");
//! assert_eq!(parses.probability().unwrap().to_f64(), 2.0 / 256.0);
//! for tree in parses.trees() {
//!     println!("{}", tree.draw(80));
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Every [`Strategy`] takes empty rules and cycles, and gives the same trees in the same order. Nothing recurses
//! on the input, so a sentence may be of any length and a tree of any depth. The parser needs the feature `parse`,
//! which is on by default.

mod doubling;
mod draw;
mod forest;
mod likely;
mod near;
mod packer;
mod predictive;
mod prepared;
mod spell;
mod strategy;
mod trace;
mod tree;

// A build script needs none of these, and should not wait for them to compile.
#[cfg(feature = "parse")]
mod api;
#[cfg(feature = "parse")]
mod classic;
#[cfg(feature = "parse")]
mod query;
#[cfg(feature = "parse")]
mod rejection;
#[cfg(feature = "parse")]
mod sample;
#[cfg(feature = "parse")]
mod viterbi;

#[cfg(test)]
mod tests;

pub(crate) use self::forest::*;
pub(crate) use self::likely::LikelyChart;
pub(crate) use self::prepared::Chart;
pub(crate) use self::spell::Speller;
pub(crate) use self::strategy::Failure;
use self::strategy::Job;
pub use self::strategy::Strategy;
pub(crate) use self::tree::brackets;
pub use self::tree::{Subtree, Tree};
#[cfg(feature = "parse")]
pub use self::{
    api::{ParseError, Parser, Parses, TracedEdge, sample},
    query::{Count, Probability},
    rejection::Rejection,
    strategy::Agenda,
};
#[cfg(feature = "cli")]
pub(crate) use self::{sample::Sampler, trace::Edge};
