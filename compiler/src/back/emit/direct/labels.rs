//! Names for the parts of a direct parser, in the grammar's words: `field_after_name` is within a `Field`, after a
//! `Name`. A number is added only to tell apart two that would read the same.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Ident, TokenStream};

use super::graph::{BlockId, Code, End, Graph, SegmentId, Start, Step};
use super::layout::Layout;
use crate::analysis::lr::{Item, StateId};
use crate::back::emit::frame::Frame;
use crate::back::emit::names::{Name, Namer, ident};
use crate::back::emit::text;
use crate::base::FxIndexMap;
use crate::grammar::{Symbol, TerminalId};

const MOST_ITEMS_SHOWN: usize = 4;
/// A branch on more tokens than this tests a set, which is written once.
const MOST_TOKENS_LISTED: usize = 12;

pub(super) struct Labels {
    functions: BTreeMap<BlockId, Name>,
    /// The segments that are ever suspended.
    pub segments: BTreeMap<SegmentId, Ident>,
    pub sets: FxIndexMap<Vec<TerminalId>, Ident>,
}

impl Labels {
    pub fn new(frame: &Frame, graph: &Graph, layout: &Layout) -> Self {
        let (mut namer, mut functions) = (Namer::default(), BTreeMap::new());
        for &block in &layout.functions {
            let name = match graph.blocks[block].start {
                Start::At(segment) => place(frame, graph.top(segment)),
                Start::Family(state) => format!("{}_operand", phrase_of(frame, state)),
                Start::Return { phrase, .. } => {
                    format!("end_of_{}", snake(frame, Symbol::Nonterminal(phrase)))
                }
            };
            functions.insert(block, namer.distinct(&name));
        }
        let mut namer = Namer::default();
        let mut name = |segment| (segment, ident(&namer.distinct(&place(frame, graph.top(segment))).camel));
        let segments = suspended(graph).into_iter().map(&mut name).collect();
        Self { functions, segments, sets: sets(frame, graph) }
    }

    pub fn method(&self, block: BlockId) -> Ident {
        ident(&self.functions[&block].snake)
    }

    /// The block's variant of `Next`.
    pub fn variant(&self, block: BlockId) -> Ident {
        ident(&self.functions[&block].camel)
    }
}

fn snake<'a>(frame: &'a Frame, symbol: Symbol) -> &'a str {
    &frame.names.of(symbol).snake
}

/// The phrase that `state` is within, or the first of them that the user named.
fn phrase_of<'a>(frame: &'a Frame, state: StateId) -> &'a str {
    let phrase = |item: &Item| match *item {
        Item::Rule { rule, .. } => frame.grammar.rules[rule].lhs,
        Item::Entry { start, .. } => start,
    };
    let phrases = frame.automaton.states[state].kernel.iter().map(phrase);
    let best = phrases.min_by_key(|&phrase| frame.grammar.nonterminals[phrase].hidden);
    best.map_or("input", |phrase| snake(frame, Symbol::Nonterminal(phrase)))
}

fn place(frame: &Frame, state: StateId) -> String {
    match frame.automaton.states[state].symbol {
        Some(symbol) => format!("{}_after_{}", phrase_of(frame, state), snake(frame, symbol)),
        None => format!("start_of_{}", phrase_of(frame, state)),
    }
}

fn suspended(graph: &Graph) -> BTreeSet<SegmentId> {
    let mut suspended = BTreeSet::new();
    for code in graph.codes() {
        for step in &code.steps {
            if let Step::Suspend(segment) = *step {
                suspended.insert(segment);
            }
        }
        if let End::Operator(operator) = &code.end {
            suspended.extend(operator.segments.iter().map(|&(_, segment)| segment));
        }
    }
    suspended
}

fn sets(frame: &Frame, graph: &Graph) -> FxIndexMap<Vec<TerminalId>, Ident> {
    let (mut namer, mut sets) = (Namer::default(), FxIndexMap::default());
    for code in graph.codes() {
        let End::Peek { arms, .. } = &code.end else { continue };
        for (tokens, code) in &arms[..arms.len() - 1] {
            if tokens.len() > MOST_TOKENS_LISTED && !sets.contains_key(tokens) {
                sets.insert(
                    tokens.clone(),
                    ident(&namer.distinct(&set_name(frame, code)).snake.to_uppercase()),
                );
            }
        }
    }
    sets
}

/// For the tokens that lead to `code`.
fn set_name(frame: &Frame, code: &Code) -> String {
    let lhs = |rule| snake(frame, Symbol::Nonterminal(frame.grammar.rules[rule].lhs));
    match code.steps[..] {
        [Step::Shift(_), Step::Reduce(rule) | Step::Forward(rule), ..] => format!("any_{}", lhs(rule)),
        [Step::Reduce(rule) | Step::Forward(rule), ..] => format!("after_{}", lhs(rule)),
        _ if matches!(code.end, End::Tables(_)) => "left_to_tables".to_owned(),
        _ => "some_tokens".to_owned(),
    }
}

/// Comments that say where in the grammar a block is.
pub(super) fn describe(frame: &Frame, graph: &Graph, block: BlockId) -> TokenStream {
    let grammar = frame.grammar;
    let mut lines: Vec<_> = match graph.blocks[block].start {
        Start::At(segment) => {
            let line = |item: &Item| match *item {
                Item::Rule { rule, dot } => grammar.item_text(rule, dot as usize),
                Item::Entry { start, done: false } => format!("• {}", grammar.nonterminals[start].name),
                Item::Entry { start, done: true } => format!("{} •", grammar.nonterminals[start].name),
            };
            frame.automaton.states[graph.top(segment)].kernel.iter().map(line).collect()
        }
        Start::Family(_) => {
            vec!["The start of a phrase, for all the places that wait for one like it.".to_owned()]
        }
        Start::Return { phrase, .. } => {
            vec![format!("Hands a finished {} to whatever waits for it.", grammar.nonterminals[phrase].name)]
        }
    };
    if lines.len() > MOST_ITEMS_SHOWN {
        let rest = lines.split_off(MOST_ITEMS_SHOWN - 1);
        lines.push(format!("and {} more", rest.len()));
    }
    text::join(lines.iter().filter_map(|line| frame.comment(line)))
}
