//! Follows the automaton from one point of a parse, for as long as what is known there decides each step.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use crate::analysis::lr::{Decision, StateId};
use crate::back::emit::direct::bases::Bases;
use crate::back::emit::direct::chains::Chains;
use crate::back::emit::direct::graph::{BlockId, Code, End, Goto, SegmentId, Start, Step};
use crate::back::emit::direct::moves::{Move, Moves};
use crate::base::{BitSet, Interner};
use crate::grammar::{NonterminalId, RuleId, Symbol, TerminalId, TerminalSet};

/// The most reductions that are copied into one branch.
const LONGEST_CHAIN: usize = 6;
/// The visits to a state after which a branch that the corpus never took counts as rare.
const ENOUGH_VISITS: u64 = 200;

/// What to trade for a smaller graph.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::back::emit::direct) enum Aim {
    Speed,
    /// Shifts and unit reductions that several states make are written once, and values stay on their stacks until needed.
    Size,
}

/// Joins the arms that have equal bodies.
pub(super) fn merge<T: Ord, Body: PartialEq>(
    arms: impl IntoIterator<Item = (Vec<T>, Body)>,
) -> Vec<(Vec<T>, Body)> {
    let mut merged: Vec<(Vec<T>, Body)> = Vec::new();
    for (cases, body) in arms {
        match merged.iter_mut().find(|arm| arm.1 == body) {
            Some(arm) => arm.0.extend(cases),
            None => merged.push((cases, body)),
        }
    }
    merged.iter_mut().for_each(|arm| arm.0.sort());
    merged
}

pub(super) fn peek(offset: usize, mut arms: Vec<(Vec<TerminalId>, Code)>) -> Code {
    if arms.len() == 1 { arms.remove(0).1 } else { Code::new(End::Peek { offset, arms }) }
}

/// Its methods give the code from some point of a parse, or `None` when the work allowed is used up.
pub(super) struct Builder<'a> {
    pub moves: &'a Moves<'a>,
    pub roots: &'a BitSet<StateId>,
    pub operators: &'a TerminalSet,
    pub aim: Aim,
    bases: &'a Bases,
    pub chains: Chains<'a>,
    pub segments: Interner<SegmentId, Vec<StateId>>,
    pub starts: Interner<BlockId, Start>,
    /// The segments that can lie just under a segment, by its first state.
    pub callers: FxHashMap<StateId, BTreeSet<SegmentId>>,
    /// The first states of the segments that are used up on the way to each `Return`.
    pub returns: BTreeMap<BlockId, BTreeSet<StateId>>,
    /// For each symbol, the state that stands for all of its states that have no gotos.
    stand_ins: FxHashMap<Option<Symbol>, StateId>,
    pub work_left: usize,
}

/// What is known at a point in a branch.
#[derive(Clone, Copy, Default)]
pub(super) struct Known<'a> {
    /// The next token is one of these.
    next: Option<&'a [TerminalId]>,
    reductions: usize,
    /// The base or family of the suspended state that the segment lies on.
    base: Option<StateId>,
}

impl<'a> Builder<'a> {
    pub fn new(
        moves: &'a Moves<'a>,
        roots: &'a BitSet<StateId>,
        operators: &'a TerminalSet,
        bases: &'a Bases,
        aim: Aim,
        work: usize,
    ) -> Self {
        Self {
            bases,
            chains: Chains::new(moves),
            moves,
            roots,
            operators,
            aim,
            segments: Interner::default(),
            starts: Interner::default(),
            callers: FxHashMap::default(),
            returns: BTreeMap::new(),
            stand_ins: FxHashMap::default(),
            work_left: work,
        }
    }

    pub fn block_at(&mut self, segment: &[StateId]) -> BlockId {
        self.starts.intern(Start::At(self.segments.intern(segment.to_vec())))
    }

    /// Branches on the next token, which is none of `excluded`. With a `family`, the segment is empty.
    pub fn decide(
        &mut self,
        segment: &[StateId],
        family: Option<StateId>,
        excluded: &[TerminalId],
    ) -> Option<Code> {
        let state = family.or(segment.last().copied())?;
        let mut arms = Vec::new();
        let deferral = self.bases.deferrals.get(&state).filter(|_| family.is_none());
        if let Some(deferral) = deferral {
            let caller = self.suspend_for(segment, deferral.base);
            let jump = Code::new(End::Jump(self.starts.intern(Start::Family(deferral.base))));
            arms.push((0, deferral.deferred.clone(), jump.after(Step::Suspend(caller))));
        }
        let groups = deferral.map_or(&self.moves.of[state], |deferral| &deferral.own);
        for (chosen, tokens) in groups.iter().filter(|group| !excluded.contains(&group.1[0])) {
            let known = Known {
                next: Some(&tokens[..]).filter(|_| self.moves.of[state].len() > 1),
                reductions: 0,
                base: family,
            };
            let chosen = if family.is_some() { chosen.while_suspended() } else { *chosen };
            let (visits, mut code) = (self.moves.visits(state), self.take(segment, chosen, known)?);
            let taken = if let Move::Shift(_, target) = chosen {
                self.moves.visits(target).min(visits)
            } else {
                visits
            };
            code.rare = taken == 0 && visits >= ENOUGH_VISITS;
            arms.push((taken, tokens.clone(), code));
        }
        arms.sort_by_key(|(taken, tokens, _)| (tokens.contains(&TerminalId::UNKNOWN), Reverse(*taken)));
        Some(peek(0, arms.into_iter().map(|(_, tokens, code)| (tokens, code)).collect::<Vec<_>>()))
    }

    fn take(&mut self, segment: &[StateId], chosen: Move, known: Known) -> Option<Code> {
        self.work_left = self.work_left.checked_sub(1)?;
        Some(match chosen {
            Move::Accept => Code::new(End::Accept),
            Move::Reject => Code::new(End::Reject),
            Move::Tables => self.leave(segment, None),
            Move::Shift(terminal, target) => {
                self.enter(segment, target, Known { next: None, ..known })?.after(Step::Shift(terminal))
            }
            Move::Reduce(id) => {
                let (rule, known) =
                    (&self.moves.grammar.rules[id], Known { reductions: known.reductions + 1, ..known });
                self.go_to(segment, rule.rhs.len(), rule.lhs, known)?.after(self.reduction(id))
            }
            Move::Peek(next, decision)
                if let Decision::Race { actions } = &self.moves.automaton.decisions[decision] =>
            {
                let state = *segment.last()?;
                let arm = |&action| self.take(segment, self.moves.of_action(state, action, next), known);
                let arms = actions.iter().map(arm).collect::<Option<_>>()?;
                Code::new(End::Race { top: self.segments.intern(segment.to_vec()), arms })
            }
            Move::Peek(next, decision) => {
                let Decision::Peek { offset, arms, default } = &self.moves.automaton.decisions[decision]
                else {
                    return None;
                };
                let state = *segment.last()?;
                let mut branch =
                    |decision| self.take(segment, self.moves.resolve(state, decision, next), known);
                let arms: Option<Vec<_>> = arms
                    .iter()
                    .map(|&(on, then)| Some((vec![on], branch(then)?)))
                    .collect::<Option<Vec<_>>>();
                let (mut arms, default) = (merge(arms?), branch(*default)?);
                arms.retain(|arm| arm.1 != default);
                arms.push((Vec::new(), default));
                peek(*offset as usize, arms)
            }
        })
    }

    /// With `Aim::Speed` every reduction counts as a step, which keeps the segments of a layered grammar short.
    pub fn reduction(&self, rule: RuleId) -> Step {
        let is_free = self.aim == Aim::Size && self.moves.idle.contains(rule);
        if is_free { Step::Forward(rule) } else { Step::Reduce(rule) }
    }

    /// Pops `popped` states, and takes the goto on `phrase`.
    pub fn go_to(
        &mut self,
        segment: &[StateId],
        popped: usize,
        phrase: NonterminalId,
        known: Known,
    ) -> Option<Code> {
        if popped == segment.len()
            && !self.moves.operands.contains(phrase)
            && let Some(&target) = known.base.and_then(|base| self.bases.gotos.get(&base)?.get(&phrase))
        {
            return self.enter(&[], target, known);
        }
        if popped >= segment.len() {
            let block = self.starts.intern(Start::Return { phrase, popped: popped - segment.len() });
            self.returns.entry(block).or_default().insert(segment[0]);
            return Some(Code::new(End::Jump(block)));
        }
        let segment = &segment[..segment.len() - popped];
        match self.moves.automaton.states[*segment.last()?].goto(phrase) {
            // Every operand goes to one block, which holds the only copy of the loop over operators.
            Some(target) if self.moves.operands.contains(phrase) => {
                Some(self.hand_to(segment, target, phrase))
            }
            Some(target) => self.enter(segment, target, known),
            None => Some(Code::new(End::Reject)),
        }
    }

    /// Suspends `caller`, and goes to the block that hands it `phrase`. That takes the place of `state` above it.
    pub fn hand_to(&mut self, caller: &[StateId], state: StateId, phrase: NonterminalId) -> Code {
        let (caller, block) =
            (self.suspend(caller, state), self.starts.intern(Start::Return { phrase, popped: 0 }));
        self.returns.entry(block).or_default().insert(state);
        Code::new(End::Jump(block)).after(Step::Suspend(caller))
    }

    /// Pushes `state`.
    pub fn enter(&mut self, under: &[StateId], state: StateId, known: Known) -> Option<Code> {
        if !self.moves.is_hot(state) {
            let symbol = self.moves.automaton.states[state].symbol?;
            return Some(self.leave(under, Some(Goto { popped: 0, symbol })));
        }
        if let Some(family) = self.moves.family[state] {
            let (caller, own) = self.enter_family(under, state, family);
            let code =
                Code::new(End::Jump(self.starts.intern(Start::Family(family)))).after(Step::Suspend(own));
            return Some(caller.into_iter().fold(code, |code, caller| code.after(Step::Suspend(caller))));
        }
        if self.roots.contains(state) && !under.is_empty() {
            let caller = self.suspend(under, state);
            return Some(Code::new(End::Jump(self.block_at(&[state]))).after(Step::Suspend(caller)));
        }
        let segment = [under, &[state]].concat();
        let decides = |tokens: &[TerminalId]| match known.next {
            _ if self.moves.of[state].len() == 1 => true,
            Some(next) => next.iter().all(|token| tokens.binary_search(token).is_ok()),
            None => false,
        };
        match self.moves.of[state].iter().find(|(_, tokens)| decides(tokens)) {
            Some(&(chosen @ (Move::Reduce(_) | Move::Accept), _)) if known.reductions < LONGEST_CHAIN => {
                self.take(&segment, chosen, known)
            }
            _ => Some(Code::new(End::Jump(self.block_at(&segment)))),
        }
    }

    /// Leaves the parse to the tables.
    fn leave(&mut self, segment: &[StateId], goto: Option<Goto>) -> Code {
        let code = Code::new(End::Tables(goto));
        if segment.is_empty() {
            code
        } else {
            code.after(Step::Suspend(self.segments.intern(segment.to_vec())))
        }
    }

    fn suspend(&mut self, segment: &[StateId], under: StateId) -> SegmentId {
        let segment = self.segments.intern(segment.to_vec());
        self.callers.entry(under).or_default().insert(segment);
        segment
    }

    /// Suspends `segment` under each that the block of `base` can begin.
    fn suspend_for(&mut self, segment: &[StateId], base: StateId) -> SegmentId {
        let (segment, gotos) = (self.segments.intern(segment.to_vec()), self.bases.gotos.get(&base));
        let gotos = gotos.into_iter().flat_map(|gotos| gotos.values().copied());
        for first in self.moves.shifts(base).map(|shift| shift.1).chain(gotos) {
            self.callers.entry(first).or_default().insert(segment);
        }
        segment
    }

    /// The two segments to suspend. An operator's holds its left operand, and so is the same in every context.
    pub fn enter_family(
        &mut self,
        under: &[StateId],
        state: StateId,
        family: StateId,
    ) -> (Option<SegmentId>, SegmentId) {
        let (under, own) = match under {
            [rest @ .., operand]
                if !rest.is_empty() && self.moves.automaton.states[*operand].gotos.is_empty() =>
            {
                let symbol = self.moves.automaton.states[*operand].symbol;
                (rest, vec![*self.stand_ins.entry(symbol).or_insert(*operand), state])
            }
            _ => (under, vec![state]),
        };
        let suspended = self.suspend_for(&own, family);
        ((!under.is_empty()).then(|| self.suspend(under, own[0])), suspended)
    }
}
