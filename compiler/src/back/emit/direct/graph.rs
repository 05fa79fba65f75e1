//! The direct parser's control flow, with no values in it.

use crate::analysis::lr::StateId;
use crate::base::{IdVec, define_id};
use crate::grammar::{NonterminalId, RuleId, Symbol, TerminalId};

define_id!(pub(super) BlockId);
define_id!(pub(super) SegmentId);

pub(super) struct Graph {
    /// Each is a root and the states above it. A state with no gotos may stand for any with its symbol.
    pub segments: IdVec<SegmentId, Vec<StateId>>,
    pub blocks: IdVec<BlockId, Block>,
    pub entries: Vec<BlockId>,
    /// Whether some states have no code, and are left to the tables.
    pub is_partial: bool,
    /// The states at which the tables give the parse back.
    pub handovers: Vec<(StateId, BlockId)>,
    /// Whether it was made small rather than fast.
    pub is_compact: bool,
    /// The number of steps and branches.
    pub size: usize,
}

impl Graph {
    pub fn top(&self, segment: SegmentId) -> StateId {
        self.segments[segment][self.segments[segment].len() - 1]
    }

    /// The code of every block, and of every branch in it.
    pub fn codes(&self) -> impl Iterator<Item = &Code> {
        let mut pending: Vec<_> = self.blocks.values().iter().rev().map(|block| &block.code).collect();
        std::iter::from_fn(move || {
            let code = pending.pop()?;
            pending.extend(code.branches());
            Some(code)
        })
    }
}

pub(super) struct Block {
    pub start: Start,
    /// The symbols on top of the stack whose values it takes as variables.
    pub symbols: Vec<Symbol>,
    pub code: Code,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Start {
    /// This segment is on top.
    At(SegmentId),
    /// A state of this family, or with this base, is on top, and suspended.
    Family(StateId),
    /// A reduction to `phrase` has used up the top segment, and has `popped` more states still to remove.
    Return { phrase: NonterminalId, popped: usize },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Code {
    pub steps: Vec<Step>,
    pub end: End,
    /// Whether the corpus shows that this branch is seldom taken.
    pub rare: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Step {
    /// Shifts this token, or any that the same code does.
    Shift(TerminalId),
    Reduce(RuleId),
    /// A reduction that moves no value, and so costs nothing.
    Forward(RuleId),
    /// Pushes a segment on the stack of suspended ones.
    Suspend(SegmentId),
    /// Pops one.
    Resume,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum End {
    /// Branches on a token. The last arm also takes the tokens that no other lists.
    Peek {
        offset: usize,
        arms: Vec<(Vec<TerminalId>, Code)>,
    },
    /// Branches on the last segment suspended, likewise.
    Caller(Vec<(Vec<SegmentId>, Code)>),
    Operator(Box<Operator>),
    /// Branches on the rank of the action that wins the race in the last state of `top`, which is not suspended.
    Race {
        top: SegmentId,
        arms: Vec<Code>,
    },
    Jump(BlockId),
    /// Leaves the parse to the tables, with the whole stack suspended.
    Tables(Option<Goto>),
    Accept,
    Reject,
}

/// Pops this many states, and pushes the one that `symbol` leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Goto {
    pub popped: usize,
    pub symbol: Symbol,
}

/// After an operand: shifts the next token with no branch on which it is, if it is an operator that binds it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Operator {
    /// The operators that are shifted after each segment that may have been suspended last.
    pub shifted: Vec<(Vec<SegmentId>, Vec<TerminalId>)>,
    /// The segment that each operator then suspends.
    pub segments: Vec<(TerminalId, SegmentId)>,
    pub then: Code,
    pub otherwise: Code,
}

impl Code {
    pub fn new(end: End) -> Self {
        Self { steps: Vec::new(), end, rare: false }
    }

    pub fn after(mut self, step: Step) -> Self {
        self.steps.insert(0, step);
        self
    }

    pub fn branches(&self) -> Vec<&Code> {
        match &self.end {
            End::Peek { arms, .. } => arms.iter().map(|arm| &arm.1).collect::<Vec<_>>(),
            End::Caller(arms) => arms.iter().map(|arm| &arm.1).collect::<Vec<_>>(),
            End::Race { arms, .. } => arms.iter().collect(),
            End::Operator(operator) => vec![&operator.then, &operator.otherwise],
            _ => Vec::new(),
        }
    }

    /// The target of each jump, in order.
    pub fn jumps(&self) -> Vec<BlockId> {
        match self.end {
            End::Jump(block) => vec![block],
            _ => self.branches().into_iter().flat_map(Code::jumps).collect::<Vec<_>>(),
        }
    }

    pub fn size(&self) -> usize {
        let steps = self.steps.iter().filter(|step| !matches!(step, Step::Forward(_))).count();
        1 + steps + self.branches().into_iter().map(Code::size).sum::<usize>()
    }
}
