//! What a grammar alone says of its parser: the automaton, its conflicts, and why they arise.

pub(crate) mod explain;
pub(crate) mod lr;
