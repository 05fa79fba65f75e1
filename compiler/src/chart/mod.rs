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
//! on the input, so a sentence may be of any length and a tree of any depth.

mod agenda;
mod api;
mod binary;
mod cky;
mod components;
mod draw;
mod forest;
mod glr;
mod packer;
mod predictive;
mod query;
mod rejection;
mod sample;
mod spell;
mod strategy;
#[cfg(test)]
mod tests;
mod trace;
mod tree;

pub use api::{ParseError, Parser, Parses, TracedEdge, sample};
pub(crate) use forest::*;
pub use query::{Count, Probability};
pub use rejection::Rejection;
pub(crate) use sample::Sampler;
pub(crate) use spell::Speller;
use strategy::Job;
pub use strategy::{Agenda, Strategy};
pub(crate) use strategy::{Chart, Failure};
pub(crate) use trace::Edge;
pub(crate) use tree::brackets;
pub use tree::{Subtree, Tree};
