//! Numbers the segments, for a parser whose stack the runtime must read as states of the tables.

use indexmap::IndexSet;
use proc_macro2::TokenStream;
use quote::quote;
use rustc_hash::FxBuildHasher;

use super::graph::{BlockId, End, Goto, Graph, SegmentId, Start};
use crate::analysis::lr::StateId;
use crate::back::emit::frame::{Frame, number};
use crate::back::interpret::{Packed, move_number};
use crate::grammar::{Grammar, Symbol};

/// Runs of states, numbered. With each run it holds all that begin it, since the runtime pops one state at a time.
pub(super) struct Links(IndexSet<Vec<StateId>, FxBuildHasher>);

impl Links {
    /// The `suspended` segments come first, so that a branch on them is dense. `passed` are the blocks whose stack
    /// is shown to the runtime.
    pub fn new(graph: &Graph, suspended: impl Iterator<Item = SegmentId>, passed: &[BlockId]) -> Self {
        let mut runs: IndexSet<_, _> = suspended.map(|segment| graph.segments[segment].clone()).collect();
        for &block in passed {
            runs.extend(under_top(graph, block).map(<[_]>::to_vec));
            if let Start::At(segment) = graph.blocks[block].start
                && graph.entries.contains(&block)
            {
                runs.insert(graph.segments[segment].clone());
            }
        }
        for code in graph.codes() {
            if let End::Race { top, .. } = code.end {
                runs.insert(graph.segments[top].clone());
            }
        }
        let mut next = 0;
        while let Some(run) = runs.get_index(next) {
            if run.len() > 1 {
                runs.insert(run[..run.len() - 1].to_vec());
            }
            next += 1;
        }
        Self(runs)
    }

    pub fn number(&self, run: &[StateId]) -> usize {
        self.0.get_index_of(run).expect("every run that is named has a number")
    }

    /// `Segments::links`.
    pub fn rows(&self, packed: &Packed) -> Vec<[u32; 2]> {
        let row = |run: &Vec<StateId>| {
            let (last, rest) = (run[run.len() - 1], &run[..run.len() - 1]);
            [packed.state_number(last), if rest.is_empty() { 0 } else { self.number(rest) as u32 + 1 }]
        };
        self.0.iter().map(row).collect()
    }

    /// The static `SEGMENTS`.
    pub fn table(&self, frame: &Frame, packed: &Packed) -> TokenStream {
        let numbers = self.rows(packed).into_iter().flatten().map(|link| number(link as usize));
        let comment = frame
            .comment("For each segment: its last state in the tables, and 1 plus the segment before that.");
        quote! {
            #comment
            static SEGMENTS: v2::Segments<'static> = v2::Segments { tables: &TABLES, links: v1::chunks(&[#(#numbers),*]) };
        }
    }

    /// What the start of `block` knows of the stack: an entry to put on what is suspended, and a goto to do then.
    pub fn known(&self, frame: &Frame, graph: &Graph, block: BlockId) -> [TokenStream; 2] {
        let entry = |run| {
            let entry = number(self.number(run));
            quote!(Some(#entry))
        };
        let (popped, symbol) = match graph.blocks[block].start {
            Start::At(segment) => match frame.automaton.states[graph.top(segment)].symbol {
                None => return [entry(&graph.segments[segment]), goto(frame, None)],
                symbol => (0, symbol),
            },
            Start::Family(_) => (0, None),
            Start::Return { phrase, popped } => (popped, Some(Symbol::Nonterminal(phrase))),
        };
        [
            under_top(graph, block).map_or(quote!(None), entry),
            goto(frame, symbol.map(|symbol| Goto { popped, symbol })),
        ]
    }
}

/// The states of a block's segment but the last, which the tables may have no number for.
fn under_top(graph: &Graph, block: BlockId) -> Option<&[StateId]> {
    let Start::At(segment) = graph.blocks[block].start else { return None };
    graph.segments[segment].split_last().map(|(_, rest)| rest).filter(|rest| !rest.is_empty())
}

/// The runtime's form of `goto`.
pub(super) fn goto(frame: &Frame, goto: Option<Goto>) -> TokenStream {
    let Some(Goto { popped, symbol }) = goto else { return quote!(v2::Goto::NONE) };
    let (popped, made) = (number(popped), number(maker(frame.grammar, symbol) as usize));
    quote!(v2::Goto::new(#popped, #made))
}

/// A move of the tables that makes `symbol`.
pub(super) fn maker(grammar: &Grammar, symbol: Symbol) -> u32 {
    match symbol {
        Symbol::Terminal(terminal) => terminal.0,
        Symbol::Nonterminal(phrase) => move_number(grammar, grammar.rules_of(phrase)[0]),
    }
}

/// For each state of the tables, 0 or 1 plus its place in `Graph::handovers`.
pub(super) fn handovers(graph: &Graph, packed: &Packed) -> Vec<u16> {
    let mut places = vec![0; packed.tables().states.len()];
    for (&(state, _), place) in graph.handovers.iter().zip(1..) {
        places[packed.state_number(state) as usize] = place;
    }
    places
}
