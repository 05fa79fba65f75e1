//! Makes functions of blocks, such that no input can overflow the native stack.
//!
//! A block with one jump to it is written in place. The others are functions, and a jump to one is a call in
//! tail position. A jump to the function being run is a loop. A jump that would close any other cycle of calls,
//! or make a chain of them too long, *bounces*: it returns to a loop in the entry point, which makes the call.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::graph::{BlockId, Code, End, Graph, Step};
use crate::base::{BitSet, IdVec};

const LONGEST_CALL_CHAIN: usize = 12;
/// Bounds on what is written in place, since the time to compile a function grows faster than its size.
const DEEPEST_NESTING: usize = 8;
const LARGEST_FUNCTION: usize = 200;

pub(super) struct Layout {
    /// In the order to write them.
    pub functions: Vec<BlockId>,
    pub in_place: BitSet<BlockId>,
    /// From a function, to a function.
    pub bounces: FxHashSet<(BlockId, BlockId)>,
    /// The functions that the entry point's loop calls.
    pub bounced_to: BTreeSet<BlockId>,
    /// The functions that jump to themselves.
    pub loops: BitSet<BlockId>,
    /// The blocks at whose start the next token has been read. All others put that off until they need it.
    pub has_token: BitSet<BlockId>,
}

impl Layout {
    pub fn new(graph: &Graph) -> Self {
        let count = graph.blocks.len();
        let jumps: IdVec<BlockId, _> = graph.blocks.values().iter().map(|block| block.code.jumps()).collect();
        let mut uses = IdVec::filled(count, 0);
        jumps.values().iter().flatten().for_each(|&block| uses[block] += 1);

        let starts: Vec<_> =
            graph.entries.iter().copied().chain(graph.handovers.iter().map(|to| to.1)).collect();
        let (mut functions, mut in_place, mut loops) =
            (starts.clone(), BitSet::new(count), BitSet::new(count));
        let mut is_function = BitSet::from_ids(count, functions.iter().copied());
        let mut callees = IdVec::filled(count, Vec::new());
        let mut next = 0;
        while let Some(&function) = functions.get(next) {
            next += 1;
            let (mut size, mut pending) = (graph.blocks[function].code.size(), vec![(function, 0)]);
            while let Some((block, depth)) = pending.pop() {
                for &target in &jumps[block] {
                    let grown = size + graph.blocks[target].code.size();
                    let fits = depth < DEEPEST_NESTING && grown <= LARGEST_FUNCTION;
                    if uses[target] == 1 && fits && !is_function.contains(target) {
                        size = grown;
                        in_place.insert(target);
                        pending.push((target, depth + 1));
                    } else if target == function {
                        loops.insert(function);
                    } else {
                        callees[function].push(target);
                        if is_function.insert(target) {
                            functions.push(target);
                        }
                    }
                }
            }
        }
        let bounces = bounces(&starts, &callees);
        let bounced_to = bounces.iter().map(|bounce| bounce.1).chain(starts).collect();
        Self { functions, in_place, bounces, bounced_to, loops, has_token: has_token(graph) }
    }
}

/// A search in depth. A function's height is the longest chain of calls from it, known once it is finished.
fn bounces(starts: &[BlockId], callees: &IdVec<BlockId, Vec<BlockId>>) -> FxHashSet<(BlockId, BlockId)> {
    let mut seen = BitSet::new(callees.len());
    let (mut heights, mut bounces) = (IdVec::filled(callees.len(), None), FxHashSet::default());
    let (mut stack, mut starts) = (Vec::new(), starts.iter().map(|&start| (start, 0)));
    while let Some((function, index)) = stack.pop().or_else(|| starts.find(|start| seen.insert(start.0))) {
        if let Some(&callee) = callees[function].get(index) {
            stack.push((function, index + 1));
            if seen.insert(callee) {
                stack.push((callee, 0));
            }
            continue;
        }
        let mut height = 0;
        for &callee in &callees[function] {
            match heights[callee] {
                Some(below) if below < LONGEST_CALL_CHAIN => height = height.max(below + 1),
                _ => _ = bounces.insert((function, callee)),
            }
        }
        heights[function] = Some(height);
    }
    bounces
}

/// A block has the token if the tables hand over to it, or any jump to it has. The other jumps then read it first.
fn has_token(graph: &Graph) -> BitSet<BlockId> {
    fn spread(code: &Code, has: bool, blocks: &mut BitSet<BlockId>) -> bool {
        let has = has && !code.steps.iter().any(|step| matches!(step, Step::Shift(_)));
        let has = has || matches!(code.end, End::Peek { .. } | End::Race { .. });
        match code.end {
            End::Jump(block) => has && blocks.insert(block),
            End::Operator(ref operator) => {
                spread(&operator.then, false, blocks) | spread(&operator.otherwise, true, blocks)
            }
            _ => code.branches().into_iter().fold(false, |grew, branch| spread(branch, has, blocks) | grew),
        }
    }
    let mut blocks = BitSet::from_ids(graph.blocks.len(), graph.handovers.iter().map(|to| to.1));
    let mut grew = true;
    while std::mem::take(&mut grew) {
        for (id, block) in graph.blocks.iter() {
            grew |= spread(&block.code, blocks.contains(id), &mut blocks);
        }
    }
    blocks
}
