//! The direct parser's control flow, with no values in it.
//!
//! A block runs the automaton for as long as what it knows of the stack and of the next token decides each
//! step, so a shift is fused with the reductions after it, and a chain of unit reductions leaves no trace.

use std::collections::{BTreeMap, BTreeSet};

use super::roots::{Move, Moves};
use crate::base::{BitSet, Id, IdVec, Interner, define_id};
use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol, TerminalId};
use crate::lr::{Automaton, Decision, StateId};

define_id!(pub(super) BlockId);
define_id!(pub(super) SegmentId);

/// The most reductions that are copied into one branch.
const LONGEST_CHAIN: usize = 6;
/// The visits to a state after which a branch that the corpus never took counts as rare.
const ENOUGH_VISITS: u64 = 200;

pub(super) struct Graph {
    /// Each is a root and the states above it.
    pub segments: IdVec<SegmentId, Vec<StateId>>,
    pub blocks: IdVec<BlockId, Block>,
    pub entries: Vec<BlockId>,
    /// The number of steps and branches.
    pub size: usize,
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
    Shift(TerminalId),
    Reduce(RuleId),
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
    Jump(BlockId),
    Accept,
    Reject,
}

impl Code {
    fn new(end: End) -> Self {
        Self { steps: Vec::new(), end, rare: false }
    }

    fn after(mut self, step: Step) -> Self {
        self.steps.insert(0, step);
        self
    }

    pub fn branches(&self) -> Vec<&Code> {
        match &self.end {
            End::Peek { arms, .. } => arms.iter().map(|arm| &arm.1).collect(),
            End::Caller(arms) => arms.iter().map(|arm| &arm.1).collect(),
            _ => Vec::new(),
        }
    }

    /// The target of each jump, in order.
    pub fn jumps(&self) -> Vec<BlockId> {
        match self.end {
            End::Jump(block) => vec![block],
            _ => self.branches().into_iter().flat_map(Code::jumps).collect(),
        }
    }

    pub fn size(&self) -> usize {
        1 + self.steps.len() + self.branches().into_iter().map(Code::size).sum::<usize>()
    }
}

impl Graph {
    /// Gives up if the size passes `most`.
    pub fn new(
        grammar: &Grammar,
        automaton: &Automaton,
        moves: &Moves,
        roots: &BitSet<StateId>,
        most: usize,
    ) -> Option<Self> {
        let mut builder = Builder {
            grammar,
            automaton,
            moves,
            roots,
            segments: Interner::default(),
            starts: Interner::default(),
            callers: BTreeMap::new(),
            returns: BTreeSet::new(),
            work_left: 4 * most,
        };
        let entries = automaton.entries.iter().map(|&entry| builder.block_at(&[entry])).collect();
        let mut codes = IdVec::<BlockId, Code>::default();
        let mut resumed = BTreeMap::<BlockId, BTreeMap<SegmentId, Code>>::new();
        let mut grew = true;
        while std::mem::take(&mut grew) {
            while codes.len() < builder.starts.len() {
                codes.push(match builder.starts[BlockId::new(codes.len())] {
                    Start::At(segment) => builder.decide(&builder.segments[segment].clone())?,
                    Start::Return { .. } => Code::new(End::Reject),
                });
            }
            for (block, root) in builder.returns.clone() {
                let arms = resumed.entry(block).or_default();
                for caller in builder.callers.get(&root).cloned().unwrap_or_default() {
                    if let std::collections::btree_map::Entry::Vacant(arm) = arms.entry(caller) {
                        arm.insert(builder.resume(block, caller)?);
                        grew = true;
                    }
                }
            }
        }
        for (block, arms) in resumed.into_iter().filter(|(_, arms)| !arms.is_empty()) {
            let mut arms = merge(arms.into_iter().map(|(caller, code)| (vec![caller], code)));
            arms.sort_by_key(|arm| arm.0.len());
            codes[block] = if arms.len() == 1 { arms.remove(0).1 } else { Code::new(End::Caller(arms)) };
        }

        let segments = builder.segments.into_values();
        let blocks = builder.starts.into_values();
        let blocks = blocks.iter().map(|(id, &start)| {
            let symbols = match start {
                Start::At(segment) => {
                    segments[segment].iter().filter_map(|&s| automaton.states[s].symbol).collect()
                }
                Start::Return { phrase, .. } => vec![Symbol::Nonterminal(phrase)],
            };
            Block { start, symbols, code: std::mem::replace(&mut codes[id], Code::new(End::Reject)) }
        });
        let blocks: IdVec<_, _> = blocks.collect();
        let size = blocks.values().iter().map(|block| block.code.size()).sum();
        (size <= most).then_some(Self { segments, blocks, entries, size })
    }
}

/// Joins the arms that have equal code.
fn merge<T: Ord>(arms: impl IntoIterator<Item = (Vec<T>, Code)>) -> Vec<(Vec<T>, Code)> {
    let mut merged: Vec<(Vec<T>, Code)> = Vec::new();
    for (cases, code) in arms {
        match merged.iter_mut().find(|arm| arm.1 == code) {
            Some(arm) => arm.0.extend(cases),
            None => merged.push((cases, code)),
        }
    }
    merged.iter_mut().for_each(|arm| arm.0.sort());
    merged
}

/// Its methods give the code from some point of a parse, or `None` when the work allowed is used up.
struct Builder<'a> {
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    moves: &'a Moves<'a>,
    roots: &'a BitSet<StateId>,
    segments: Interner<SegmentId, Vec<StateId>>,
    starts: Interner<BlockId, Start>,
    /// The segments that can lie just under each root.
    callers: BTreeMap<StateId, BTreeSet<SegmentId>>,
    /// The roots of the segments that are used up on the way to each `Return`.
    returns: BTreeSet<(BlockId, StateId)>,
    work_left: usize,
}

/// What is known at a point in a branch.
#[derive(Clone, Copy, Default)]
struct Known<'a> {
    /// The next token is one of these.
    next: Option<&'a [TerminalId]>,
    reductions: usize,
}

impl Builder<'_> {
    fn block_at(&mut self, segment: &[StateId]) -> BlockId {
        self.starts.intern(Start::At(self.segments.intern(segment.to_vec())))
    }

    fn decide(&mut self, segment: &[StateId]) -> Option<Code> {
        let (state, states) = (segment[segment.len() - 1], &self.automaton.states);
        let mut arms = Vec::new();
        for (chosen, tokens) in &self.moves.of[state] {
            let known =
                Known { next: Some(&tokens[..]).filter(|_| self.moves.of[state].len() > 1), reductions: 0 };
            let (visits, mut code) = (states[state].visits, self.take(segment, *chosen, known)?);
            let taken =
                if let &Move::Shift(_, target) = chosen { states[target].visits.min(visits) } else { visits };
            code.rare = taken == 0 && visits >= ENOUGH_VISITS;
            arms.push((taken, tokens.clone(), code));
        }
        arms.sort_by_key(|(taken, tokens, _)| {
            (tokens.contains(&TerminalId::UNKNOWN), std::cmp::Reverse(*taken))
        });
        let mut arms: Vec<_> = arms.into_iter().map(|(_, tokens, code)| (tokens, code)).collect();
        Some(if arms.len() == 1 { arms.remove(0).1 } else { Code::new(End::Peek { offset: 0, arms }) })
    }

    fn take(&mut self, segment: &[StateId], chosen: Move, known: Known) -> Option<Code> {
        self.work_left = self.work_left.checked_sub(1)?;
        let state = segment[segment.len() - 1];
        Some(match chosen {
            Move::Accept => Code::new(End::Accept),
            Move::Reject => Code::new(End::Reject),
            Move::Shift(terminal, target) => {
                self.enter(segment, target, Known { next: None, ..known })?.after(Step::Shift(terminal))
            }
            Move::Reduce(id) => {
                let (rule, known) =
                    (&self.grammar.rules[id], Known { reductions: known.reductions + 1, ..known });
                self.go_to(segment, rule.rhs.len(), rule.lhs, known)?.after(Step::Reduce(id))
            }
            Move::Peek(next, decision) => {
                let Decision::Peek { offset, arms, default } = &self.automaton.decisions[decision] else {
                    return None;
                };
                let mut branch =
                    |decision| self.take(segment, self.moves.resolve(state, decision, next), known);
                let arms: Option<Vec<_>> =
                    arms.iter().map(|&(on, then)| Some((vec![on], branch(then)?))).collect();
                let (mut arms, default) = (merge(arms?), branch(*default)?);
                arms.retain(|arm| arm.1 != default);
                arms.push((Vec::new(), default));
                if arms.len() == 1 {
                    arms.remove(0).1
                } else {
                    Code::new(End::Peek { offset: *offset as usize, arms })
                }
            }
        })
    }

    /// Pops `popped` states, and takes the goto on `phrase`.
    fn go_to(
        &mut self,
        segment: &[StateId],
        popped: usize,
        phrase: NonterminalId,
        known: Known,
    ) -> Option<Code> {
        if popped >= segment.len() {
            let block = self.starts.intern(Start::Return { phrase, popped: popped - segment.len() });
            self.returns.insert((block, segment[0]));
            return Some(Code::new(End::Jump(block)));
        }
        let segment = &segment[..segment.len() - popped];
        match self.automaton.states[segment[segment.len() - 1]].goto(phrase) {
            Some(target) => self.enter(segment, target, known),
            None => Some(Code::new(End::Reject)),
        }
    }

    /// Pushes `state`.
    fn enter(&mut self, under: &[StateId], state: StateId, known: Known) -> Option<Code> {
        if self.roots.contains(state) {
            let caller = self.segments.intern(under.to_vec());
            self.callers.entry(state).or_default().insert(caller);
            return Some(Code::new(End::Jump(self.block_at(&[state]))).after(Step::Suspend(caller)));
        }
        let segment = [under, &[state]].concat();
        let decides = |tokens: &[TerminalId]| match known.next {
            Some(next) => next.iter().all(|token| tokens.binary_search(token).is_ok()),
            None => tokens.len() == self.grammar.terminals.len(),
        };
        match self.moves.of[state].iter().find(|(_, tokens)| decides(tokens)) {
            Some(&(chosen @ (Move::Reduce(_) | Move::Accept), _)) if known.reductions < LONGEST_CHAIN => {
                self.take(&segment, chosen, known)
            }
            _ => Some(Code::new(End::Jump(self.block_at(&segment)))),
        }
    }

    /// The arm of a `Return` for `caller`.
    fn resume(&mut self, block: BlockId, caller: SegmentId) -> Option<Code> {
        self.work_left = self.work_left.checked_sub(1)?;
        let Start::Return { phrase, popped } = self.starts[block] else { return None };
        let mut code = self.go_to(&self.segments[caller].clone(), popped, phrase, Known::default())?;
        // A segment that would only be suspended again stays where it is, and such arms can then be joined.
        if code.steps.last() == Some(&Step::Suspend(caller)) {
            code.steps.pop();
            return Some(code);
        }
        Some(code.after(Step::Resume))
    }
}
