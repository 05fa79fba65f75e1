//! Cuts the values that each block takes to those that all jumps to it have at hand.
//!
//! Otherwise a jump pops the rest from their stacks, and most branches of the block push them again.

use super::graph::{Block, BlockId, Code, End, Step};
use crate::base::IdVec;
use crate::grammar::Grammar;

pub(super) fn trim_parameters(grammar: &Grammar, blocks: &mut IdVec<BlockId, Block>) {
    let mut counts: IdVec<BlockId, _> = blocks.values().iter().map(|block| block.symbols.len()).collect();
    let mut shrank = true;
    while std::mem::take(&mut shrank) {
        for (id, block) in blocks.iter() {
            shrank |= follow(grammar, &block.code, counts[id], &mut counts);
        }
    }
    for (block, count) in blocks.values_mut().iter_mut().zip(counts.values()) {
        block.symbols.drain(..block.symbols.len() - count);
    }
}

/// Lowers the count of each block that `code` jumps to, if it starts with `held` values. Tells whether any fell.
fn follow(grammar: &Grammar, code: &Code, mut held: usize, counts: &mut IdVec<BlockId, usize>) -> bool {
    for step in &code.steps {
        match *step {
            Step::Shift(_) => held += 1,
            Step::Reduce(rule) => held = held.saturating_sub(grammar.rules[rule].rhs.len()) + 1,
            Step::Forward(_) | Step::Suspend(_) | Step::Resume => {}
        }
    }
    match &code.end {
        &End::Jump(block) if held < counts[block] => {
            counts[block] = held;
            true
        }
        End::Operator(operator) => {
            follow(grammar, &operator.then, 0, counts) | follow(grammar, &operator.otherwise, held, counts)
        }
        _ => code
            .branches()
            .into_iter()
            .fold(false, |fell, branch| follow(grammar, branch, held, counts) | fell),
    }
}
