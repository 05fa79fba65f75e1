//! LALR(1) lookahead, after DeRemer and Pennello (1982), "Efficient Computation of LALR(1) Look-Ahead Sets".
//!
//! Their relations `lookback` and `includes` are walked here one state at a time, backwards from the states that
//! have a choice. So paths are shared, and the many states that only reduce cost nothing.

use super::stacks::Underflow;
use super::{Action, CoreId, Item, Lr0};
use crate::base::{Components, Id, IdVec, Interner, define_id};
use crate::grammar::{RuleId, Symbol, TerminalId, TerminalSet};

define_id!(NodeId);

/// Narrows the tokens of each reduction that has a rival, from SLR(1) to LALR(1).
pub(super) fn narrow(lr0: &mut Lr0) {
    let mut graph = Graph::default();
    let mut reductions = Vec::new();
    for (id, core) in lr0.cores.iter().filter(|(_, core)| core.candidates.len() > 1) {
        for (index, &(action, _)) in core.candidates.iter().enumerate() {
            if let Action::Reduce(rule) = action {
                let depth = lr0.grammar.rules[rule].rhs.len() as u32;
                reductions.push((id, index, graph.node(lr0, id, depth, rule)));
            }
        }
    }
    while graph.edges.len() < graph.nodes.len() {
        graph.expand(lr0, graph.nodes[NodeId::new(graph.edges.len())]);
    }
    let followers = graph.close();
    for (core, index, node) in reductions {
        lr0.cores[core].candidates[index].1 = followers[node].clone();
    }
}

/// A node stands for the tokens that can follow a reduction, part of the way through its popping.
#[derive(Default)]
struct Graph {
    nodes: Interner<NodeId, Underflow>,
    /// The nodes whose tokens each node includes.
    edges: IdVec<NodeId, Vec<NodeId>>,
    /// The tokens that each node has of its own.
    reads: IdVec<NodeId, TerminalSet>,
}

impl Graph {
    fn node(&mut self, lr0: &Lr0, base: CoreId, depth: u32, rule: RuleId) -> NodeId {
        self.nodes.intern(Underflow { base, depth, lhs: lr0.grammar.rules[rule].lhs })
    }

    fn expand(&mut self, lr0: &Lr0, Underflow { base, depth, lhs }: Underflow) {
        let mut edges = Vec::new();
        let mut reads = TerminalSet::new(lr0.grammar.terminals.len());
        if depth > 0 {
            for &base in lr0.predecessors(base) {
                edges.push(self.nodes.intern(Underflow { base, depth: depth - 1, lhs }));
            }
        } else if let Some(target) = lr0.goto(base, Symbol::Nonterminal(lhs)) {
            for &item in &lr0.cores[target].kernel {
                if !lr0.properties.add_first(item.rest(lr0.grammar), &mut reads) {
                    continue;
                }
                match item {
                    Item::Rule { rule, dot } => edges.push(self.node(lr0, base, dot - 1, rule)),
                    Item::Entry { .. } => _ = reads.insert(TerminalId::END),
                }
            }
        }
        self.edges.push(edges);
        self.reads.push(reads);
    }

    /// Each node's tokens, with those of all that it reaches.
    fn close(self) -> IdVec<NodeId, TerminalSet> {
        let Self { edges, reads: mut sets, .. } = self;
        for members in Components::new(edges.len(), |node| edges[node].iter().copied()).iter() {
            let mut all = sets[members[0]].clone();
            for &member in members {
                all.union_with(&sets[member]);
                for &next in &edges[member] {
                    all.union_with(&sets[next]);
                }
            }
            for &member in members {
                sets[member] = all.clone();
            }
        }
        sets
    }
}
