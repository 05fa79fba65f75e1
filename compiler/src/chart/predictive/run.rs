//! The loop over positions.
//!
//! A *goal* is a nonterminal sought at a position, and holds the edges that wait for it. An edge points to the
//! goal that it serves, so completing a phrase looks nothing up. Edges step over a nullable symbol as they
//! begin to wait for it (Aycock and Horspool 2002). A run of goals that each only finish the one before is
//! jumped (Leo 1991), and its phrases are made afterwards if the forest needs them.

use rustc_hash::FxHashMap;

use super::lookahead::{Row, SetId};
use super::table::{Call, State, StateId, Table};
use crate::base::{Diagnostic, Id, Limits, define_id};
use crate::chart::packer::{DraftId, NIL, Packer, check_size};
use crate::chart::trace::{Cause, Tracer};
use crate::chart::{Failure, Forest, Job, Label};
use crate::grammar::{NonterminalId, RuleId, TerminalId, TerminalSet};

define_id!(GoalId);

/// The goal of the whole sentence.
const ROOT: GoalId = GoalId(0);

#[derive(Clone, Copy)]
struct Goal {
    nonterminal: NonterminalId,
    start: u32,
    last_waiter: u32,
    /// Its latest phrase.
    phrase: DraftId,
    /// Where the run of goals that this one only finishes ends, or itself.
    top: GoalId,
}

/// An edge about to move to `target`. `left` holds its symbols so far.
#[derive(Clone, Copy)]
struct Move {
    target: StateId,
    goal: GoalId,
    left: DraftId,
}

#[derive(Clone, Copy)]
struct Waiter {
    then: Move,
    /// A copy of the call's, so that most waiters are passed over without a look at the table.
    gate: SetId,
    previous: u32,
}

/// A phrase of `goal` whose completion went straight to the phrase `top`.
#[derive(Clone, Copy)]
struct Jump {
    top: DraftId,
    goal: GoalId,
    phrase: DraftId,
}

/// The memory of one parse, kept for the next.
#[derive(Default)]
pub(in crate::chart) struct Scratch {
    packer: Packer,
    goals: Vec<Goal>,
    waiters: Vec<Waiter>,
    jumps: Vec<Jump>,
    /// The latest goal of each nonterminal. It may be left from an earlier sentence.
    goal_of: Vec<GoalId>,
    /// This position's prefixes of two or more symbols.
    prefixes: FxHashMap<(StateId, GoalId), DraftId>,
    /// Edges to expand, each already at its `target`.
    active: Vec<Move>,
    complete: Vec<GoalId>,
    /// The moves over the token before this position, and over the one at it.
    scanned: Vec<Move>,
    scanning: Vec<Move>,
    expected: Vec<TerminalId>,
}

impl Scratch {
    pub fn size(&self) -> usize {
        self.packer.size() + self.waiters.len()
    }
}

pub(in crate::chart) fn parse(
    table: &Table,
    scratch: &mut Scratch,
    Job { start, tokens, limits }: Job<'_>,
) -> Result<Forest, Failure> {
    let mut run = Run::new(table, scratch, start, limits, ());
    let root = run.sentence(tokens)?;
    if let Some(root) = root {
        return Ok(forest(table, scratch, root, limits)?);
    }
    // The last position again, with every token allowed.
    run.column(None)?;
    let (position, is_sentence) = (run.position as usize, run.root().is_some());
    if is_sentence {
        scratch.expected.push(TerminalId::END);
    }
    let expected: Vec<_> =
        TerminalSet::from_ids(table.terminals, scratch.expected.drain(..)).iter().collect();
    Err(Failure::Rejected { position, expected })
}

#[cfg(feature = "parse")]
pub(in crate::chart) fn trace(
    table: &Table,
    Job { start, tokens, limits }: Job<'_>,
    tracer: impl Tracer,
) -> Result<(), Diagnostic> {
    Run::new(table, &mut Scratch::default(), start, limits, tracer).sentence(tokens).map(drop)
}

struct Run<'a, T> {
    table: &'a Table,
    scratch: &'a mut Scratch,
    limits: &'a Limits,
    tracer: T,
    start: NonterminalId,
    position: u32,
    /// The node of the token before `position`.
    token: DraftId,
    row: Row<'a>,
    /// Goals and nodes from these on were made at this position.
    first_goal: GoalId,
    first_draft: DraftId,
}

impl<'a, T: Tracer> Run<'a, T> {
    fn new(
        table: &'a Table,
        scratch: &'a mut Scratch,
        start: NonterminalId,
        limits: &'a Limits,
        tracer: T,
    ) -> Self {
        scratch.packer.reset();
        scratch.waiters.clear();
        scratch.jumps.clear();
        scratch.active.clear();
        scratch.complete.clear();
        scratch.expected.clear();
        scratch.goal_of.resize(table.nonterminals, ROOT);
        let (row, none) = (table.lookahead.row(None), DraftId::NONE);
        Self {
            table,
            scratch,
            limits,
            tracer,
            start,
            position: 0,
            token: none,
            row,
            first_goal: ROOT,
            first_draft: none,
        }
    }

    /// Goes as far as the tokens allow, and gives the root if that is the end.
    fn sentence(&mut self, tokens: &[TerminalId]) -> Result<Option<DraftId>, Diagnostic> {
        for &token in tokens {
            self.column(Some(token))?;
            let scratch = &mut *self.scratch;
            if scratch.scanning.is_empty() {
                return Ok(None);
            }
            std::mem::swap(&mut scratch.scanned, &mut scratch.scanning);
            self.token = scratch.packer.node(Label::Token(token), self.position, self.position + 1);
            self.position += 1;
        }
        self.column(Some(TerminalId::END))?;
        Ok(self.root())
    }

    fn root(&self) -> Option<DraftId> {
        Some(self.scratch.goals[ROOT.index()].phrase).filter(|&phrase| phrase >= self.first_draft)
    }

    /// Makes the edges that end at this position. With no `next` token, gathers those that could come.
    fn column(&mut self, next: Option<TerminalId>) -> Result<(), Diagnostic> {
        let scratch = &mut *self.scratch;
        scratch.scanning.clear();
        scratch.prefixes.clear();
        self.row = self.table.lookahead.row(next);
        self.first_draft = scratch.packer.next_id();
        if self.position == 0 {
            scratch.goals.clear();
            self.goal(self.start);
        } else {
            self.first_goal = GoalId::new(scratch.goals.len());
            for index in 0..scratch.scanned.len() {
                self.advance(self.scratch.scanned[index], self.token, Cause::Scan);
            }
        }

        let mut predicted = self.first_goal.index();
        loop {
            if let Some(goal) = self.scratch.complete.pop() {
                self.complete(goal);
            } else if let Some(edge) = self.scratch.active.pop() {
                self.expand(&self.table.states[edge.target], edge.goal, edge.left, next);
            } else if predicted < self.scratch.goals.len() {
                self.predict(GoalId::new(predicted), next);
                predicted += 1;
            } else {
                break;
            }
            check_size(self.scratch.size() + self.tracer.size(), self.limits)?;
        }
        // A trace shows every edge, so it takes no jumps.
        if !T::RECORDS {
            self.find_tops();
        }
        Ok(())
    }

    /// The goal of `nonterminal` at this position.
    #[inline]
    fn goal(&mut self, nonterminal: NonterminalId) -> GoalId {
        let Scratch { goals, goal_of, .. } = &mut *self.scratch;
        let id = &mut goal_of[nonterminal.index()];
        if *id < self.first_goal || goals.get(id.index()).is_none_or(|goal| goal.nonterminal != nonterminal) {
            *id = GoalId::new(goals.len());
            goals.push(Goal {
                nonterminal,
                start: self.position,
                last_waiter: NIL,
                phrase: DraftId::NONE,
                top: *id,
            });
        }
        *id
    }

    /// The phrase of `goal` that ends at this position. A new one is queued, unless it is empty.
    #[inline]
    fn phrase(&mut self, id: GoalId) -> DraftId {
        let goal = &mut self.scratch.goals[id.index()];
        if goal.phrase < self.first_draft {
            goal.phrase =
                self.scratch.packer.node(Label::Phrase(goal.nonterminal), goal.start, self.position);
            if id < self.first_goal {
                self.scratch.complete.push(id);
            }
        }
        goal.phrase
    }

    #[inline]
    fn predict(&mut self, goal: GoalId, next: Option<TerminalId>) {
        let root = self.table.root(self.scratch.goals[goal.index()].nonterminal);
        let cause = if goal == ROOT { Cause::Start } else { Cause::Predict };
        for &rule in self.table.ending(root) {
            self.tracer.edge(rule, 0, self.position, self.position, cause);
            let phrase = self.phrase(goal);
            self.scratch.packer.link(phrase, Some(rule), DraftId::NONE, DraftId::NONE);
        }
        if T::RECORDS && !self.table.shares_prefixes {
            for &rule in self.table.passing(root) {
                self.tracer.edge(rule, 0, self.position, self.position, cause);
            }
        }
        self.expand(root, goal, DraftId::NONE, next);
    }

    /// Sets an edge to wait for each symbol that can come next in it.
    #[inline(always)]
    fn expand(&mut self, state: &State, goal: GoalId, left: DraftId, next: Option<TerminalId>) {
        let scans = self.table.scans(state);
        if let Some(next) = next {
            let from = scans.partition_point(|scan| scan.0 < next);
            for &(_, target) in scans[from..].iter().take_while(|scan| scan.0 == next) {
                self.scratch.scanning.push(Move { target, goal, left });
            }
        } else {
            self.scratch.expected.extend(scans.iter().map(|scan| scan.0));
        }
        // Which calls the token allows cannot be foreseen, so they are gathered without a branch for each.
        for calls in self.table.calls(state).chunks(64) {
            let allow =
                |mask: u64, call: &Call| mask << 1 | u64::from(self.row.allows(SetId::entry(call.callee)));
            let mut allowed = calls.iter().rev().fold(0, allow);
            while allowed != 0 {
                self.wait(calls[allowed.trailing_zeros() as usize], goal, left);
                allowed &= allowed - 1;
            }
        }
    }

    #[inline(always)]
    fn wait(&mut self, call: Call, goal: GoalId, left: DraftId) {
        let (callee, then) = (self.goal(call.callee), Move { target: call.target, goal, left });
        let Scratch { goals, waiters, .. } = &mut *self.scratch;
        let previous = std::mem::replace(&mut goals[callee.index()].last_waiter, waiters.len() as u32);
        waiters.push(Waiter { then, gate: call.gate, previous });
        if self.table.nullable.contains(call.callee) {
            self.pass_empty(then, callee);
        }
    }

    #[inline(never)]
    fn pass_empty(&mut self, then: Move, callee: GoalId) {
        let empty = self.phrase(callee);
        self.advance(then, empty, Cause::Complete);
    }

    #[inline]
    fn complete(&mut self, id: GoalId) {
        let Goal { last_waiter, phrase, top, .. } = self.scratch.goals[id.index()];
        if top != id {
            if self.row.allows(SetId::follow(self.scratch.goals[top.index()].nonterminal)) {
                let top = self.phrase(top);
                self.scratch.jumps.push(Jump { top, goal: id, phrase });
            }
            return;
        }
        let mut next = last_waiter;
        while let Some(&Waiter { then, gate, previous }) = self.scratch.waiters.get(next as usize) {
            if self.row.allows(gate) {
                self.advance(then, phrase, Cause::Complete);
            }
            next = previous;
        }
    }

    /// Moves an edge over the symbol `right`, which ends at this position.
    #[inline(always)]
    fn advance(&mut self, Move { target, goal, left }: Move, right: DraftId, cause: Cause) {
        let state = &self.table.states[target];
        if state.has_ending() && self.row.allows(SetId::follow(state.lhs)) {
            let phrase = self.phrase(goal);
            for &rule in self.table.ending(state) {
                self.scratch.packer.link(phrase, Some(rule), left, right);
            }
            self.record(self.table.ending(state), state, goal, cause);
        }
        if state.has_moves() && self.row.allows(state.onward) {
            let Scratch { packer, goals, prefixes, active, .. } = &mut *self.scratch;
            if left == DraftId::NONE {
                active.push(Move { target, goal, left: right });
            } else {
                let prefix = *prefixes.entry((target, goal)).or_insert_with(|| {
                    let left = packer.node(Label::Prefix, goals[goal.index()].start, self.position);
                    active.push(Move { target, goal, left });
                    left
                });
                packer.link(prefix, None, left, right);
            }
            self.record(self.table.passing(state), state, goal, cause);
        }
    }

    #[inline(always)]
    fn record(&mut self, rules: &[RuleId], state: &State, goal: GoalId, cause: Cause) {
        if T::RECORDS {
            let start = self.scratch.goals[goal.index()].start;
            let cause = if self.table.shares_prefixes && state.dot == 1 { Cause::LeftCorner } else { cause };
            for &rule in rules {
                self.tracer.edge(rule, state.dot, start, self.position, cause);
            }
        }
    }

    /// A sole waiter is the edge that made the goal, so its own goal is older and has its top already.
    fn find_tops(&mut self) {
        let Scratch { goals, waiters, .. } = &mut *self.scratch;
        for id in self.first_goal.index().max(1)..goals.len() {
            let Waiter { then, previous, .. } = waiters[goals[id].last_waiter as usize];
            if previous == NIL && !self.table.states[then.target].has_moves() {
                goals[id].top = goals[then.goal.index()].top;
            }
        }
    }
}

/// Takes the forest out of the chart, making the phrases that were jumped over on the way to a node in it.
fn forest(
    table: &Table,
    scratch: &mut Scratch,
    root: DraftId,
    limits: &Limits,
) -> Result<Forest, Diagnostic> {
    let Scratch { packer, goals, waiters, jumps, .. } = scratch;
    let mut last_jump = vec![NIL; packer.next_id().index()];
    let previous: Vec<_> = (0..)
        .zip(&*jumps)
        .map(|(index, jump)| std::mem::replace(&mut last_jump[jump.top.index()], index))
        .collect();
    packer.finish(root, limits, |packer, top| {
        let Some(&last) = last_jump.get(top.index()).filter(|&&last| last != NIL) else { return };
        let indices =
            std::iter::successors(Some(last), |&at| Some(previous[at as usize]).filter(|&at| at != NIL));
        let to_top = indices.map(|index| jumps[index as usize]);
        for jump in to_top.clone() {
            goals[jump.goal.index()].phrase = jump.phrase;
        }
        let end = packer.end(top);
        for Jump { mut goal, mut phrase, .. } in to_top {
            let top_goal = goals[goal.index()].top;
            // Climbs until it meets a phrase that is there already, which does its own climbing.
            let mut is_new = true;
            while is_new {
                let then = waiters[goals[goal.index()].last_waiter as usize].then;
                let parent = &mut goals[then.goal.index()];
                is_new = then.goal != top_goal && packer.end(parent.phrase) != end;
                if is_new {
                    parent.phrase = packer.node(Label::Phrase(parent.nonterminal), parent.start, end);
                }
                let above = if then.goal == top_goal { top } else { parent.phrase };
                for &rule in table.ending(&table.states[then.target]) {
                    packer.link(above, Some(rule), then.left, phrase);
                }
                (goal, phrase) = (then.goal, above);
            }
        }
    })
}
