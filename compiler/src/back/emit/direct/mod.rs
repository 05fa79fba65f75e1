//! The direct backend: the automaton, partly evaluated, as plain code.
//!
//! An LR parser spends its time pushing states and looking them up again. Here most of the stack is in the
//! program counter. The stack is cut into *segments*, each beginning at a *root* state, and there is a block of
//! code for each segment that can be on top. Within a segment, every reduction knows its goto and the values are
//! local variables. Only entering a root pushes anything: one byte that names the suspended segment. Every cycle
//! of the automaton has a root, so there are finitely many segments. With every state a root, this is an
//! ordinary directly coded LR parser, and `roots` moves towards that as a grammar grows.
//!
//! `evaluate` builds the `graph` of blocks, skipping `chains` of unit rules. `layout` makes functions of them, and
//! `write` adds the values. The parser only notices syntax errors: the table machine then reads the input again to
//! describe them.
//!
//! A large automaton gets a *partial* graph, of the states that its `profile` finds hot. The runtime runs the
//! others from the tables, on the same stack, and hands the parse back when it comes to a root.

mod bases;
mod chains;
mod evaluate;
mod graph;
mod items;
mod labels;
mod layout;
mod links;
mod moves;
mod parameters;
mod parser;
mod profile;
mod roots;
#[cfg(test)]
mod tests;
mod write;

pub(super) use parser::{Cursor, Direct};
