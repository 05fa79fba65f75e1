//! Treebanks: a grammar read off their trees, those trees as derivations of a grammar, and scores against them.
//!
//! Both kinds of treebank become a `Tree` of phrases. In a dependency treebank, each word heads one phrase.

mod chain;
mod dependencies;
mod derive;
#[cfg(feature = "cli")]
mod extract;
mod heads;
#[cfg(feature = "cli")]
mod rules;
#[cfg(feature = "cli")]
mod score;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use derive::gold_parses;
#[cfg(feature = "cli")]
pub(crate) use extract::{ExtractOptions, Extracted, check_format, extract};
pub(crate) use heads::head_places;
#[cfg(feature = "cli")]
pub(crate) use score::Agreement;
