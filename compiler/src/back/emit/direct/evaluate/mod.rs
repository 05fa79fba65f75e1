//! Builds the graph, by running the automaton on what is known of the stack and of the next token.
//!
//! A block goes on for as long as that decides each step, so a shift is fused with the reductions after it, and
//! a chain of unit reductions leaves no trace.

mod builder;
mod returns;

use std::collections::BTreeMap;

pub(super) use self::builder::Aim;
use self::builder::{Builder, Known};
use self::returns::Resumed;
use super::bases::Bases;
use super::graph::{Block, BlockId, Code, End, Goto, Graph, Start};
use super::moves::{Moves, is_sure};
use super::parameters::trim_parameters;
use crate::analysis::lr::StateId;
use crate::base::{BitSet, Id, IdVec};
use crate::grammar::{Symbol, TerminalSet};

/// Gives up if the size passes `most`. Any two of `operators` must be shifted by the same code.
pub(super) fn graph(
    moves: &Moves,
    roots: &BitSet<StateId>,
    operators: &TerminalSet,
    aim: Aim,
    most: usize,
) -> Option<Graph> {
    let bases = &if aim == Aim::Size { Bases::new(moves) } else { Bases::default() };
    let mut builder = Builder::new(moves, roots, operators, bases, aim, 4 * most);
    let entries: Vec<_> = moves.automaton.entries.iter().map(|&entry| builder.block_at(&[entry])).collect();
    let is_handover = |&state: &StateId| {
        let is_shared = moves.family[state].is_some() && !moves.follows_cold.contains(state);
        let is_entry = moves.automaton.states[state].symbol.is_none();
        moves.is_partial() && !is_shared && !is_entry && !is_sure(moves.automaton, state)
    };
    let handovers: Vec<_> =
        roots.iter().filter(is_handover).map(|state| (state, builder.block_at(&[state]))).collect();
    let mut codes = IdVec::<BlockId, Code>::default();
    let mut resumed = BTreeMap::<BlockId, Resumed>::new();
    let mut grew = true;
    while std::mem::take(&mut grew) {
        while codes.len() < builder.starts.len() {
            codes.push(match builder.starts[BlockId::new(codes.len())] {
                Start::At(segment) => match builder.segments[segment].clone()[..] {
                    [state] if moves.family[state].is_some() => {
                        builder.enter(&[], state, Known::default())?
                    }
                    ref segment => builder.decide(segment, None, &[])?,
                },
                Start::Family(first) => builder.decide(&[], Some(first), &[])?,
                Start::Return { .. } => Code::new(End::Reject),
            });
        }
        // A new arm can add to what it was found from, so this goes on until a pass finds none.
        for (block, firsts) in builder.returns.clone() {
            let resumed = resumed.entry(block).or_default();
            let callers: Vec<_> = firsts
                .iter()
                .filter_map(|first| builder.callers.get(first))
                .flat_map(|set| set.iter().copied())
                .collect();
            for caller in callers {
                if !resumed.arms.contains_key(&caller) {
                    builder.resume(block, caller, resumed)?;
                    grew = true;
                }
            }
        }
    }
    for (block, resumed) in resumed {
        let Start::Return { phrase, popped } = builder.starts[block] else { continue };
        let goto = Goto { popped, symbol: Symbol::Nonterminal(phrase) };
        codes[block] = resumed.into_code(moves.is_partial().then(|| Code::new(End::Tables(Some(goto)))));
    }

    let (segments, starts) = (builder.segments.into_values(), builder.starts.into_values());
    let blocks = starts.iter().map(|(id, &start)| {
        let symbols = match start {
            Start::At(segment) => segments[segment]
                .iter()
                .filter_map(|&id| moves.automaton.states[id].symbol)
                .collect::<Vec<_>>(),
            Start::Family(_) => Vec::new(),
            Start::Return { phrase, .. } => vec![Symbol::Nonterminal(phrase)],
        };
        Block { start, symbols, code: std::mem::replace(&mut codes[id], Code::new(End::Reject)) }
    });
    let mut blocks: IdVec<_, _> = blocks.collect();
    if aim == Aim::Size {
        trim_parameters(moves.grammar, &mut blocks);
    }
    let size = blocks.values().iter().map(|block| block.code.size()).sum();
    (size <= most).then_some(Graph {
        segments,
        blocks,
        entries,
        is_partial: moves.is_partial(),
        handovers,
        is_compact: aim == Aim::Size,
        size,
    })
}
