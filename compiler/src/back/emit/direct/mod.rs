//! The direct backend: the automaton, partly evaluated, as plain code.
//!
//! An LR parser spends its time pushing states and looking them up again. Here most of the stack is in the
//! program counter. The stack is cut into *segments*, each beginning at a *root* state, and there is a block of
//! code for each segment that can be on top. Within a segment, every reduction knows its goto and the values are
//! local variables. Only entering a root pushes anything: one byte that names the suspended segment. Every cycle
//! of the automaton has a root, so there are finitely many segments. With every state a root, this is an
//! ordinary directly coded LR parser, and `roots` moves towards that as a grammar grows.
//!
//! `evaluate` builds the `graph` of blocks, `layout` makes functions of them, and `write` adds the values.
//! The parser only notices syntax errors: the table machine then reads the input again to describe them.

mod evaluate;
mod graph;
mod layout;
mod roots;
#[cfg(test)]
mod tests;
mod write;

use super::Backend;
use super::frame::Frame;

use crate::analysis::lr::Decision;
use crate::grammar::{TerminalSet, Tokens};
use graph::{Code, End, Graph};
use layout::Layout;

/// Sizes in steps of the graph, each two or three lines of output. Segments are cut shorter until the parser is small.
const SMALL: usize = 800;
/// Past this, compiling takes longer than most users would trade for the speed.
const MODERATE: usize = 12_000;
const HUGE: usize = 200_000;
/// A set of operators is one integer.
const MOST_OPERATORS: usize = 128;

pub(super) struct Direct<'a> {
    frame: &'a Frame<'a>,
    graph: Graph,
    layout: Layout,
    /// The sets of tokens that get scanners of their own, which are copied to each place that uses them.
    pub wanted: Vec<TerminalSet>,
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
        // Finding each state's move on each token would itself be slow for a large lexicon.
        let states = automaton.states.len();
        if states > most / 4 || states * frame.grammar.terminals.len() > most * 32 {
            return Err("it is too large");
        }
        let moves = roots::Moves::new(frame.grammar, automaton);
        let operators = frame.stacks.shifted_alike(frame, MOST_OPERATORS);
        let attempt = |&(growth, most)| evaluate::graph(&moves, &moves.roots(growth), &operators, most);
        let graph = [(48, SMALL), (12, most), (0, most)].iter().find_map(attempt).ok_or("it is too large")?;
        let mut direct = Self { frame, layout: Layout::new(&graph), graph, wanted: Vec::new() };
        if direct.graph.size <= SMALL && matches!(frame.language.tokens, Tokens::Lexed(_)) {
            for block in direct.graph.blocks.values() {
                let set = direct.wanted_by(&block.code);
                if !direct.wanted.contains(&set) {
                    direct.wanted.push(set);
                }
            }
        }
        Ok(direct)
    }

    /// The next tokens that `code` is likely to meet.
    fn wanted_by(&self, code: &Code) -> TerminalSet {
        let terminals = &self.frame.grammar.terminals;
        match &code.end {
            End::Peek { offset: 0, arms } if code.steps.is_empty() => {
                let valid = arms.iter().filter(|arm| arm.1.end != End::Reject).flat_map(|arm| &arm.0);
                TerminalSet::from_ids(terminals.len(), valid.copied())
            }
            _ => TerminalSet::from_ids(terminals.len(), terminals.ids()),
        }
    }
}
