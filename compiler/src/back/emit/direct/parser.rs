//! Decides whether a parser can be direct, how much of it is, and how long its segments may be.

use std::collections::BTreeMap;

use super::evaluate::{self, Aim};
use super::graph::{BlockId, Code, End, Graph, Start};
use super::labels::Labels;
use super::layout::Layout;
use super::links::Links;
use super::moves::{Heat, Moves, is_sure};
use super::{profile, roots};
use crate::analysis::lr::{Decision, StateId};
use crate::back::emit::alike::{self, Kind};
use crate::back::emit::frame::Frame;
use crate::back::emit::mover;
use crate::back::emit::options::Backend;
use crate::back::emit::stacks::Stacks;
use crate::base::{BitSet, IdVec};
use crate::grammar::{Symbol, TerminalSet, Tokens};

/// Sizes in steps of the graph, each two or three lines of output. Segments are cut shorter until the parser is small.
const SMALL: usize = 800;
const MEDIUM: usize = 2_500;
/// Past this, compiling takes longer than most users would trade for the speed, so only the hot states get code.
const MODERATE: usize = 6_000;
/// The size of the code for those. The tables and the actions of a large grammar take their share of the time.
const PARTIAL: usize = 6_500;
/// The same for a generic tree. The tables build one cheaply, and more code would only crowd the processor's cache.
const PARTIAL_FOR_TREE: usize = 4_000;
const HUGE: usize = 200_000;
/// A set of operators is one integer.
const MOST_OPERATORS: usize = 128;

/// Which of the runtime's types holds the next token.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::back::emit) enum Cursor {
    /// `scan::Cursor`, for words and for a lexer with logos behind it.
    Plain,
    /// `v2::TableCursor`.
    Tables,
    /// `v2::Feed`, for the user's own tokens.
    Feed,
}

pub(in crate::back::emit) struct Direct<'a> {
    pub(super) frame: &'a Frame<'a>,
    pub(super) cursor: Cursor,
    pub(super) graph: Graph,
    pub(super) layout: Layout,
    pub(super) labels: Labels,
    /// Present if the runtime reads the stack.
    pub(super) links: Option<Links>,
    pub(super) stacks: Stacks,
    /// The sets of tokens that get scanners of their own, which are copied to each place that uses them.
    pub wanted: Vec<TerminalSet>,
}

impl<'a> Direct<'a> {
    /// Fails with the reason to use tables.
    pub fn new(frame: &'a Frame<'a>, cursor: Cursor) -> Result<Self, &'static str> {
        check_obstacles(frame)?;
        let (firsts, operators) = (alike::first_states(frame), operators(frame));
        // The tables ask the predicates.
        let asks = !frame.grammar.predicated.is_empty();
        let mut graph = if asks { None } else { whole(frame, &firsts, &operators) };
        if graph.is_none() && (asks || frame.options.backend == Backend::Auto) {
            graph = partial(frame, &firsts, &operators);
        }
        let mut graph = graph.ok_or("it is too large")?;
        // Few of its methods are inlined, so each call would copy the user's values, and could not be a plain jump.
        if graph.is_compact && !frame.builds_tree() {
            graph.blocks.values_mut().iter_mut().for_each(|block| block.symbols.clear());
        }
        let layout = Layout::new(&graph);
        let labels = Labels::new(frame, &graph, &layout);
        let stacks = match frame.builds_tree() {
            true => Stacks::of_marks(frame.grammar, always_marked(frame, &graph)),
            false => frame.stacks.clone(),
        };
        let mut direct =
            Self { frame, cursor, graph, layout, labels, links: None, stacks, wanted: Vec::new() };
        if direct.graph.is_partial || cursor == Cursor::Feed || direct.has_races() {
            let passed: Vec<_> =
                direct.layout.functions.iter().copied().filter(|&f| direct.shows_stack(f)).collect();
            direct.links = Some(Links::new(&direct.graph, direct.labels.segments.keys().copied(), &passed));
        }
        if direct.is_small() && matches!(frame.language.tokens, Tokens::Lexed(_)) {
            for block in direct.graph.blocks.values() {
                let set = direct.wanted_by(&block.code);
                if !direct.wanted.contains(&set) {
                    direct.wanted.push(set);
                }
            }
        }
        Ok(direct)
    }

    /// Whether some states are left to the tables.
    pub fn is_partial(&self) -> bool {
        self.graph.is_partial
    }

    pub(super) fn has_races(&self) -> bool {
        self.frame.automaton.race_limit != 0
    }

    pub(super) fn is_small(&self) -> bool {
        self.graph.size <= SMALL && !self.graph.is_partial
    }

    /// Whether `function` shows the stack to a `Feed`. One on every cycle does, and no cycle holds an entry.
    pub(super) fn shows_stack(&self, function: BlockId) -> bool {
        let is_entry = matches!(self.graph.blocks[function].start, Start::At(_))
            && self.graph.entries.contains(&function);
        let is_on_cycle = self.layout.loops.contains(function) || self.layout.bounced_to.contains(&function);
        self.cursor == Cursor::Feed && is_on_cycle && !is_entry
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

fn check_obstacles(frame: &Frame) -> Result<(), &'static str> {
    let (automaton, options) = (frame.automaton, frame.options);
    let reads_stack =
        |decision: &Decision| matches!(decision, Decision::Stack { .. } | Decision::Probe { .. });
    let obstacles = [
        (options.backend == Backend::Tables, "tables were asked for"),
        (options.max_depth.is_some(), "it has a depth limit"),
        (automaton.may_loop, "its rules have a cycle"),
        (automaton.decisions.values().iter().any(reads_stack), "some learned decisions read the stack"),
    ];
    obstacles.iter().find(|obstacle| obstacle.0).map_or(Ok(()), |obstacle| Err(obstacle.1))
}

/// The symbols that keep a mark whether or not a node starts with them: the operators, since one piece of code shifts
/// them all, and every symbol where the tables share the stack.
fn always_marked(frame: &Frame, graph: &Graph) -> Vec<Symbol> {
    let (grammar, mut symbols) = (frame.grammar, Vec::new());
    if graph.is_partial {
        symbols.extend(grammar.terminals.ids().map(Symbol::Terminal));
        symbols.extend(grammar.nonterminals.ids().map(Symbol::Nonterminal));
    }
    for code in graph.codes() {
        if let End::Operator(operator) = &code.end {
            symbols.extend(operator.segments.iter().map(|&(terminal, _)| Symbol::Terminal(terminal)));
        }
    }
    symbols
}

/// The largest set of terminals that one piece of code can shift, among those that fit a set of operators.
fn operators(frame: &Frame) -> TerminalSet {
    let mut kinds = BTreeMap::<_, Vec<_>>::new();
    for terminal in frame.grammar.terminals.ids().take(MOST_OPERATORS) {
        if let kind @ Kind::Plain { .. } = alike::token_kind(frame, terminal) {
            kinds.entry(kind).or_default().push(terminal);
        }
    }
    TerminalSet::from_ids(
        frame.grammar.terminals.len(),
        kinds.into_values().max_by_key(Vec::len).unwrap_or_default(),
    )
}

/// The most states that get code. Finding each one's move on each token would itself be slow for a large lexicon.
fn most_states(frame: &Frame, size: usize) -> usize {
    (size / 4).min(size * 128 / frame.grammar.terminals.len())
}

/// Code for all states.
fn whole(frame: &Frame, firsts: &IdVec<StateId, StateId>, operators: &TerminalSet) -> Option<Graph> {
    let (automaton, most) =
        (frame.automaton, if frame.options.backend == Backend::Direct { HUGE } else { MODERATE });
    let deciding = automaton.states.ids().filter(|&state| !is_sure(automaton, state)).count();
    if deciding > most_states(frame, most) {
        return None;
    }
    let idle = mover::idle_rules(frame);
    let moves = Moves::new(frame.grammar, automaton, firsts, &idle, None);
    let attempt =
        |&(growth, aim, most)| evaluate::graph(&moves, &roots::choose(&moves, growth), operators, aim, most);
    let plans = [(48, Aim::Speed, SMALL), (12, Aim::Speed, MEDIUM), (0, Aim::Size, most)];
    plans.iter().filter(|plan| deciding * 3 <= plan.2).find_map(attempt)
}

/// Code for as many of the busiest states as fit.
fn partial(frame: &Frame, firsts: &IdVec<StateId, StateId>, operators: &TerminalSet) -> Option<Graph> {
    let (automaton, idle) = (frame.automaton, mover::idle_rules(frame));
    let ranking = profile::ranking(frame.language, automaton, firsts);
    let visited = BitSet::from_ids(automaton.states.len(), ranking.iter().copied());
    let size = if frame.builds_tree() { PARTIAL_FOR_TREE } else { PARTIAL };
    let mut count = ranking.len().min(most_states(frame, size));
    loop {
        let hot = BitSet::from_ids(
            automaton.states.len(),
            ranking[..count].iter().chain(&automaton.entries).copied(),
        );
        let moves =
            Moves::new(frame.grammar, automaton, firsts, &idle, Some(Heat { hot, visited: visited.clone() }));
        let graph = evaluate::graph(&moves, &roots::choose(&moves, 0), operators, Aim::Size, size);
        if graph.is_some() || count == 0 {
            return graph;
        }
        count = count * 4 / 5;
    }
}
