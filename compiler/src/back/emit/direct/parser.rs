//! Decides whether a parser can be direct, and how long its segments may be.

use super::graph::{Code, End, Graph};
use super::layout::Layout;
use super::{evaluate, roots};
use crate::analysis::lr::Decision;
use crate::back::emit::frame::Frame;
use crate::back::emit::options::Backend;
use crate::grammar::{TerminalSet, Tokens};

/// Sizes in steps of the graph, each two or three lines of output. Segments are cut shorter until the parser is small.
const SMALL: usize = 800;
/// Past this, compiling takes longer than most users would trade for the speed.
const MODERATE: usize = 12_000;
const HUGE: usize = 200_000;
/// A set of operators is one integer.
const MOST_OPERATORS: usize = 128;

pub(in crate::back::emit) struct Direct<'a> {
    pub(super) frame: &'a Frame<'a>,
    pub(super) graph: Graph,
    pub(super) layout: Layout,
    /// The sets of tokens that get scanners of their own, which are copied to each place that uses them.
    pub wanted: Vec<TerminalSet>,
    /// Whether the cursor is the runtime's `TableCursor`.
    pub(super) table_lexer: bool,
}

impl<'a> Direct<'a> {
    /// Fails with the reason to use tables.
    pub fn new(frame: &'a Frame<'a>, table_lexer: bool) -> Result<Self, &'static str> {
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
            (automaton.race_limit != 0, "some choices read without bound"),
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
        let operators = frame.stacks.shifted_alike(frame.language, MOST_OPERATORS);
        let attempt = |&(growth, most)| evaluate::graph(&moves, &moves.roots(growth), &operators, most);
        let graph = [(48, SMALL), (12, most), (0, most)].iter().find_map(attempt).ok_or("it is too large")?;
        let mut direct = Self { frame, layout: Layout::new(&graph), graph, wanted: Vec::new(), table_lexer };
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
    pub(super) fn wanted_by(&self, code: &Code) -> TerminalSet {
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
