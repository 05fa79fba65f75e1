//! The direct backend: the automaton, partly evaluated, as plain code.
//!
//! An LR parser spends its time pushing states and looking them up again. Here most of the stack is in the
//! program counter. The stack is cut into *segments*, each beginning at a *root* state, and there is a block of
//! code for each segment that can be on top. Within a segment, every reduction knows its goto and the values are
//! local variables. Only entering a root pushes anything: one byte that names the suspended segment. Every cycle
//! of the automaton has a root, so there are finitely many segments. With every state a root, this is an
//! ordinary directly coded LR parser (Pennello 1986), and `roots` moves towards that as a grammar grows.
//!
//! `graph` builds the blocks, `layout` makes functions of them, and `write` adds values and prints them.
//! The parser only notices syntax errors: the table machine then reads the input again to describe them.

mod graph;
mod layout;
mod roots;
#[cfg(test)]
mod tests;
mod write;

use super::Backend;
use super::frame::Frame;
use crate::lr::Decision;
use graph::Graph;
use layout::Layout;

/// Sizes in steps of the graph, each about a line of output. Segments are cut shorter until the parser is small.
const SMALL: usize = 1_500;
/// Past this, compiling takes longer than most users would trade for the speed.
const MODERATE: usize = 12_000;
const HUGE: usize = 200_000;

pub(super) struct Direct<'a> {
    frame: &'a Frame<'a>,
    graph: Graph,
    layout: Layout,
}

impl<'a> Direct<'a> {
    /// Fails with the reason to use tables.
    pub fn new(frame: &'a Frame<'a>) -> Result<Self, &'static str> {
        let (automaton, options) = (frame.automaton, frame.options);
        let reads_stack =
            |decision: &Decision| matches!(decision, Decision::Stack { .. } | Decision::Probe { .. });
        let obstacles = [
            (options.backend == Backend::Tables, "tables were asked for"),
            (
                frame.external,
                "it reads the user's own tokens, which cannot be read again to describe an error",
            ),
            (options.max_depth.is_some(), "it has a depth limit"),
            (automaton.may_loop, "its rules have a cycle"),
            (automaton.decisions.values().iter().any(reads_stack), "some learned decisions read the stack"),
        ];
        if let Some(&(_, reason)) = obstacles.iter().find(|obstacle| obstacle.0) {
            return Err(reason);
        }
        let most = if options.backend == Backend::Direct { HUGE } else { MODERATE };
        if automaton.states.len() > most / 4 {
            return Err("it is too large");
        }
        let moves = roots::Moves::new(frame.grammar, automaton);
        let attempt =
            |&(growth, most)| Graph::new(frame.grammar, automaton, &moves, &moves.roots(growth), most);
        let attempts = [(200, SMALL), (48, SMALL), (12, most), (0, most)];
        let graph = attempts.iter().find_map(attempt).ok_or("it is too large")?;
        Ok(Self { frame, layout: Layout::new(&graph), graph })
    }
}
