//! Runs the LR(0) automaton, every way at once, on stacks of which only the top is known.

use rustc_hash::FxHashSet;

use super::{Action, CoreId, Lr0};
use crate::base::{Interner, define_id};
use crate::grammar::{NonterminalId, Symbol, TerminalId};

define_id!(pub(super) StackId);

/// A reduction that pops more than is known: `depth` states from `base` down, before going to `lhs`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Underflow {
    pub base: CoreId,
    pub depth: u32,
    pub lhs: NonterminalId,
}

/// What became of some stacks on one token.
#[derive(Default)]
pub(super) struct Advance {
    /// Those that shifted it, or accepted on it.
    pub shifted: Vec<StackId>,
    pub underflows: Vec<Underflow>,
}

#[derive(Default)]
pub(super) struct Stacks {
    frames: Interner<StackId, (Option<StackId>, CoreId)>,
    /// A machine-independent measure of the time spent, for budgets.
    pub work: usize,
}

impl Stacks {
    pub fn push(&mut self, below: Option<StackId>, core: CoreId) -> StackId {
        self.frames.intern((below, core))
    }

    pub fn top(&self, stack: StackId) -> CoreId {
        self.frames[stack].1
    }

    /// Pushes the state after `symbol`.
    pub fn goto(&mut self, lr0: &Lr0, stack: StackId, symbol: Symbol) -> Option<StackId> {
        lr0.goto(self.top(stack), symbol).map(|target| self.push(Some(stack), target))
    }

    /// `None` if there were too many stacks to follow, which callers take to mean that anything is possible.
    pub fn advance(&mut self, lr0: &Lr0, stacks: &[StackId], token: TerminalId) -> Option<Advance> {
        let mut advance = Advance::default();
        let mut seen = FxHashSet::default();
        let mut pending = stacks.to_vec();
        while let Some(stack) = pending.pop() {
            self.work += lr0.cores[self.top(stack)].candidates.len();
            for action in lr0.actions(self.top(stack), token) {
                match action {
                    Action::Shift => advance.shifted.extend(self.goto(lr0, stack, Symbol::Terminal(token))),
                    Action::Accept => advance.shifted.push(stack),
                    Action::Reduce(rule) => {
                        let rule = &lr0.grammar.rules[rule];
                        match self.pop(stack, rule.rhs.len() as u32) {
                            Ok(rest) => {
                                let reduced = self.goto(lr0, rest, Symbol::Nonterminal(rule.lhs));
                                pending.extend(reduced.filter(|&reduced| seen.insert(reduced)));
                            }
                            Err((base, depth)) => {
                                advance.underflows.push(Underflow { base, depth, lhs: rule.lhs })
                            }
                        }
                    }
                }
            }
            // Hidden left recursion gives endlessly many stacks. Without it, reductions seldom revisit a state.
            if seen.len() > 4 * lr0.cores.len() + 16 * stacks.len() {
                return None;
            }
        }
        advance.shifted.sort();
        advance.shifted.dedup();
        Some(advance)
    }

    /// The stack without `count` states, or its lowest state and how many are still to pop from there.
    fn pop(&self, mut stack: StackId, count: u32) -> Result<StackId, (CoreId, u32)> {
        for left in (1..=count).rev() {
            let (below, core) = self.frames[stack];
            stack = below.ok_or((core, left))?;
        }
        Ok(stack)
    }
}
