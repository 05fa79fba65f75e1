//! Which offsets each symbol keeps on the stack, for the spans that actions ask for.
//!
//! A phrase that is being reduced ends where the last token did, which the parser knows. So most spans need only the
//! start of their first symbol, and most symbols keep nothing.

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::base::BitSet;
use crate::grammar::{Grammar, NonterminalId, Properties, Semantics, Symbol};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Edge {
    /// The start of its first token.
    Start,
    /// The same for a phrase that may be empty, as an `Option`.
    StartIfAny,
    /// The end of its last token, or of the one before it if it has none.
    End,
    /// The end of the token before it.
    Before,
}

/// An edge of one of a rule's symbols.
pub(super) type Witness = (usize, Edge);

#[derive(Clone)]
pub(super) struct Places {
    nullable: BitSet<NonterminalId>,
    kept: FxHashSet<(Symbol, Edge)>,
}

impl Places {
    /// `None` if no action asks for a span.
    pub fn new(grammar: &Grammar, semantics: &Semantics) -> Option<Self> {
        let mut spans = Vec::new();
        for (id, rule) in grammar.rules.iter() {
            spans.extend(semantics.actions[id].arguments().1.into_iter().map(|run| (&rule.rhs, run)));
        }
        if spans.is_empty() {
            return None;
        }
        let nullable = Properties::new(grammar, &grammar.all_rules()).nullable;
        let mut places = Self { nullable, kept: FxHashSet::default() };
        let mut pending = Vec::new();
        for (rhs, run) in spans {
            let witnesses = places.starts(rhs, run.clone()).into_iter().chain(end(rhs, &run));
            pending.extend(witnesses.map(|(index, edge)| (rhs[index], edge)));
        }
        while let Some((symbol, edge)) = pending.pop() {
            if places.kept.insert((symbol, edge)) {
                places.require_for(grammar, symbol, edge, &mut pending);
            }
        }
        Some(places)
    }

    /// Adds to `pending` what must be kept if `edge` of `symbol` is.
    fn require_for(&self, grammar: &Grammar, symbol: Symbol, edge: Edge, pending: &mut Vec<(Symbol, Edge)>) {
        match symbol {
            Symbol::Nonterminal(phrase) => {
                for &rule in grammar.rules_of(phrase) {
                    let rhs = &grammar.rules[rule].rhs;
                    pending
                        .extend(self.of_whole(rhs, edge).into_iter().map(|(index, edge)| (rhs[index], edge)));
                }
            }
            // Operators stay alike, so that one piece of code can shift them all.
            Symbol::Terminal(token) if grammar.terminals[token].precedence.is_some() => {
                let operators = grammar.terminals.iter().filter(|(_, other)| other.precedence.is_some());
                pending.extend(operators.map(|(other, _)| (Symbol::Terminal(other), edge)));
            }
            Symbol::Terminal(_) => {}
        }
    }

    pub fn kept_by(&self, symbol: Symbol) -> Vec<Edge> {
        let all = [Edge::Start, Edge::StartIfAny, Edge::End, Edge::Before];
        all.into_iter().filter(|&edge| self.kept.contains(&(symbol, edge))).collect()
    }

    /// The symbols of `run` that may hold its first token.
    pub fn starts(&self, rhs: &[Symbol], run: Range<usize>) -> Vec<Witness> {
        let mut starts = Vec::new();
        for index in run {
            if !rhs[index].nonterminal().is_some_and(|phrase| self.nullable.contains(phrase)) {
                starts.push((index, Edge::Start));
                break;
            }
            starts.push((index, Edge::StartIfAny));
        }
        starts
    }

    /// What gives `edge` of a phrase of the symbols `rhs`.
    pub fn of_whole(&self, rhs: &[Symbol], edge: Edge) -> Vec<Witness> {
        match edge {
            Edge::Start | Edge::StartIfAny => self.starts(rhs, 0..rhs.len()),
            Edge::End => Vec::new(),
            Edge::Before => Vec::from_iter(end(rhs, &(0..0))),
        }
    }
}

/// What gives the end of `run`, unless that is the end of the last token.
pub(super) fn end(rhs: &[Symbol], run: &Range<usize>) -> Option<Witness> {
    match run.end {
        end if end == rhs.len() => None,
        0 => Some((0, Edge::Before)),
        end => Some((end - 1, Edge::End)),
    }
}
