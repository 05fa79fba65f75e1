//! What an LR automaton may do, as a `Prospect` needs to know it.

use super::lexis::Lexis;
use crate::tables::{END, Tables, code};

/// One thing that a state may do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// Shifts the next token and goes to this state. Accepting is a shift of `END`.
    Shift(u32),
    /// Pops `len` states. `made` is for `Moves::goto`.
    Reduce { len: u32, made: u32 },
}

/// An LR automaton, which need not be deterministic.
pub trait Moves {
    /// The most tokens that one decision reads.
    fn lookahead(&self) -> usize;

    /// Gives `take` all that `state` may do, if the next tokens begin with `known`, which is not empty.
    fn actions(&self, state: u32, known: &[u32], take: &mut impl FnMut(Action));

    /// Where a reduction leads from `state`.
    fn goto(&self, state: u32, made: u32) -> u32;

    /// The one thing that `state` may do, or nothing. `None` if it has a choice.
    #[inline(always)]
    fn only_action(&self, state: u32, known: &[u32]) -> Option<Option<Action>> {
        let (mut only, mut count) = (None, 0);
        self.actions(state, known, &mut |action| (only, count) = (Some(action), count + 1));
        (count <= 1).then_some(only)
    }
}

/// A parser's tables. A decision that needs more than the known tokens may go any way.
#[derive(Clone, Copy)]
pub struct TableMoves<'a> {
    pub tables: &'a Tables<'a>,
    pub lexis: &'a Lexis<'a>,
}

impl TableMoves<'_> {
    /// `action` is no branch.
    #[inline(always)]
    fn plain(&self, state: u32, action: u32, next: u32) -> Option<Action> {
        let (tables, from) = (self.tables, self.tables.state(state));
        match code::kind(action) {
            code::REDUCE => {
                let (made, reduction) = (code::operand(action), tables.move_at(code::operand(action)));
                // Many states reduce whatever comes next, which could unwind the whole stack for nothing.
                let is_useful = self.lexis.may_follow(reduction.symbol() - self.lexis.terminals as u32, next);
                is_useful.then_some(Action::Reduce { len: reduction.len() as u32, made })
            }
            code::SHIFT if tables.membership(next).is_in(from.shifts()) => {
                Some(Action::Shift(tables.target(from, tables.move_at(next))))
            }
            code::ACCEPT if next == END => Some(Action::Shift(state)),
            _ => None,
        }
    }

    #[cold]
    fn only_after_branches(&self, state: u32, decision: u32, known: &[u32]) -> Option<Option<Action>> {
        let (mut only, mut count) = (None, 0);
        self.follow(state, decision, known, &mut |action| (only, count) = (Some(action), count + 1));
        (count <= 1).then_some(only)
    }

    /// Follows any decision. It recurses no deeper than the compiler nests branches.
    fn follow(&self, state: u32, decision: u32, known: &[u32], take: &mut dyn FnMut(Action)) {
        let tables = self.tables;
        if code::is_probe(decision) || code::kind(decision) == code::RACE {
            let is_race = code::kind(decision) == code::RACE;
            let first = if is_race { code::operand(decision) } else { tables.state(state).first_candidate() };
            let rivals = tables.candidates(first).filter_map(|[rival, _]| self.plain(state, rival, known[0]));
            return rivals.for_each(take);
        }
        if !code::is_branch(decision) {
            return self.plain(state, decision, known[0]).into_iter().for_each(take);
        }
        let [row, default, offset] = tables.branches[code::operand(decision) as usize];
        let is_peek = code::kind(decision) == code::PEEK;
        if let Some(&terminal) = known.get(offset as usize).filter(|_| is_peek) {
            return self.follow(state, tables.cell(row, terminal, default), known, take);
        }
        let mut arms = alloc::vec![default];
        for symbol in 0..if is_peek { tables.terminals.len() } else { tables.symbols } {
            let arm = tables.cell(row, symbol as u32, default);
            if !arms.contains(&arm) {
                arms.push(arm);
            }
        }
        for arm in arms {
            self.follow(state, arm, known, take);
        }
    }
}

impl Moves for TableMoves<'_> {
    #[inline(always)]
    fn lookahead(&self) -> usize {
        self.tables.lookahead
    }

    #[inline(always)]
    fn actions(&self, state: u32, known: &[u32], take: &mut impl FnMut(Action)) {
        let from = self.tables.state(state);
        let decision = self.tables.cell(from.arms(), known[0], from.default());
        if code::is_branch(decision) || code::is_probe(decision) {
            self.follow(state, decision, known, take);
        } else if let Some(action) = self.plain(state, decision, known[0]) {
            take(action);
        }
    }

    #[inline(always)]
    fn only_action(&self, state: u32, known: &[u32]) -> Option<Option<Action>> {
        let from = self.tables.state(state);
        let decision = self.tables.cell(from.arms(), known[0], from.default());
        if code::is_branch(decision) || code::is_probe(decision) {
            return self.only_after_branches(state, decision, known);
        }
        Some(self.plain(state, decision, known[0]))
    }

    #[inline(always)]
    fn goto(&self, state: u32, made: u32) -> u32 {
        self.tables.target(self.tables.state(state), self.tables.move_at(made))
    }
}
