//! LR(k) automata.

mod automaton;

pub(crate) use automaton::*;
