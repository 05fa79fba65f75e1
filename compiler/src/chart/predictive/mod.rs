//! The left-to-right parser behind `left-corner` and `earley`.
//!
//! Both run one loop. Earley's table has a state for each dotted rule and no lookahead. The left-corner table
//! shares the prefixes of a nonterminal's rules, and admits only what the next token can continue (Moore 2000).
//! Every edge extends a prefix of some sentence, so the first token that no edge takes is the error.

mod gates;
mod lookahead;
mod run;
mod table;

#[cfg(feature = "parse")]
pub(super) use run::trace;
pub(super) use run::{Scratch, parse};
pub(super) use table::Table;
