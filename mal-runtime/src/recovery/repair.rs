//! Finds repairs, by trying each on the machine and undoing it. Works on terminals alone.
//!
//! In order: the grammar's own `!`; the fewest insertions and deletions at the error; dropping the fewest symbols
//! before it and tokens after it; and at the end of input, closing whatever is open. Every repair lets the machine
//! shift a token of the input or accept, and all work is charged to a budget that is linear in the input.

use alloc::vec;
use alloc::vec::Vec;

use crate::expected::{Rejection, next_terminals};
use crate::machine::{Halt, Machine};
use crate::race;
use crate::tables::{END, Tables};

/// The steps allowed for all repairs of one input, and those added for each of its tokens.
const BUDGET: (usize, usize) = (1_000_000, 500);
/// The steps allowed for trying insertions and deletions at one error.
const EDIT_BUDGET: usize = 20_000;
/// The steps that those may not use, for each token to come and each symbol to close. So dense errors still get
/// the cheaper repairs.
const RESERVE: usize = 400;
/// The most that is dropped in place of an edit that does not last to the horizon.
const SMALL_DROP: usize = 4;
/// The most insertions and deletions at one error.
const EDITS: usize = 3;
/// How many tokens must parse after an automatic repair.
const PROOF: usize = 3;
/// How many tokens are parsed to choose between repairs of equal size.
const HORIZON: usize = 12;
/// The most places on the stack that one repair considers going back to.
const FOOTHOLDS: usize = 16;
/// How many tokens the machine is given at a time.
const BATCH: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ending {
    Accepted,
    /// The input token at this position passed the depth limit.
    TooDeep(usize),
    GaveUp,
}

/// The tokens of the input, `first..end`, that a terminal of the repaired sentence stands for: one for itself, none
/// for an insertion, and any number for a `!`.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub first: usize,
    pub end: usize,
    /// The index of the last rejection before it.
    pub rejection: usize,
}

/// Where parsing resumes: with the stack cut back to this top and any unshifted tokens dropped, or as it is.
type Foothold = Option<usize>;

pub(super) struct Repairer<'a> {
    pub machine: Machine<'a>,
    /// The repaired sentence so far.
    pub terminals: Vec<u32>,
    pub pieces: Vec<Piece>,
    /// With positions in the input.
    pub rejections: Vec<Rejection>,
    /// Ends in `END`.
    input: &'a [u32],
    /// The first token of `input` that is neither in `terminals` nor skipped.
    next: usize,
    insertable: Vec<u32>,
    budget: usize,
    window: Vec<u32>,
}

/// Terminals to insert at the error, and how many tokens to delete there.
struct Edit {
    inserted: Vec<u32>,
    skip: usize,
    score: usize,
}

/// How far a trial got.
struct Outcome {
    halt: Halt,
    /// How many tokens after the repair it shifted, or `None` if it did not get through the repair.
    shifted: Option<usize>,
    top: usize,
}

impl<'a> Repairer<'a> {
    #[inline]
    pub fn new(tables: &'a Tables<'a>, entry: usize, input: &'a [u32], insertable: Vec<u32>) -> Self {
        Self {
            machine: Machine::new(tables, entry),
            terminals: Vec::new(),
            pieces: Vec::new(),
            rejections: Vec::new(),
            input,
            next: 0,
            insertable,
            budget: BUDGET.0.saturating_add(BUDGET.1.saturating_mul(input.len())),
            window: Vec::new(),
        }
    }

    #[inline]
    pub fn run(&mut self) -> Ending {
        loop {
            match self.advance() {
                Halt::Accepted => return Ending::Accepted,
                Halt::TooDeep => return Ending::TooDeep(self.pieces[self.machine.position].first),
                Halt::Hungry => {
                    for index in self.next..self.input.len().min(self.next + BATCH) {
                        self.append(self.input[index], index, index + 1);
                        self.next += 1;
                    }
                }
                Halt::Rejected => {
                    if self.repair().is_none() {
                        return Ending::GaveUp;
                    }
                }
            }
        }
    }

    #[inline]
    fn advance(&mut self) -> Halt {
        self.machine.run(&self.terminals[self.machine.position..])
    }

    #[inline]
    fn append(&mut self, terminal: u32, first: usize, end: usize) {
        self.terminals.push(terminal);
        self.pieces.push(Piece { first, end, rejection: self.rejections.len().saturating_sub(1) });
    }

    #[inline]
    fn truncate(&mut self, len: usize) {
        self.terminals.truncate(len);
        self.pieces.truncate(len);
    }

    /// Like all below, returns `None` once the budget is spent.
    #[inline]
    fn spend(&mut self, steps: usize) -> Option<()> {
        self.budget = self.budget.checked_sub(steps)?;
        Some(())
    }

    #[inline]
    fn repair(&mut self) -> Option<()> {
        let (Rejection { position, expected }, cost) = self.machine.rejection_and_cost(&self.terminals, 0);
        self.next = self.pieces[position].first;
        self.truncate(position);
        self.machine.end_long_race(&self.terminals[self.machine.position..]);
        if self.rejections.last().is_none_or(|last| last.position < self.next) {
            self.rejections.push(Rejection { position: self.next, expected });
        }
        self.spend(cost)?;
        if self.use_error_rule()? {
            return Some(());
        }
        // An edit that holds for only a few tokens often just puts the error off, to be reported again and again.
        let edit = self.best_edit()?;
        let lasts = edit.as_ref().is_some_and(|edit| edit.score >= self.passing_score(edit.skip, HORIZON));
        if !lasts && self.resynchronise(SMALL_DROP, HORIZON)? {
            return Some(());
        }
        match edit {
            Some(Edit { inserted, skip, .. }) => self.apply(None, &inserted, skip),
            None if self.resynchronise(usize::MAX, PROOF)? => {}
            None => self.close()?,
        }
        Some(())
    }

    /// How many tokens are left, `END` aside.
    #[inline]
    fn remaining(&self) -> usize {
        self.input.len() - 1 - self.next
    }

    /// From the nearest down.
    #[inline]
    fn footholds(&self) -> impl Iterator<Item = Foothold> + use<> {
        let has_unshifted = self.machine.position < self.terminals.len();
        [None].into_iter().chain((0..self.machine.top + usize::from(has_unshifted)).rev().map(Some))
    }

    /// Runs the machine from `foothold` over `inserted` and then `rest`, and undoes that.
    #[inline]
    fn attempt(&mut self, foothold: Foothold, inserted: &[u32], rest: &[u32]) -> Option<Outcome> {
        let (len, top, position) = (self.machine.trail.len(), self.machine.top, self.machine.position);
        self.window.clear();
        self.window.extend(if foothold.is_none() { &self.terminals[position..] } else { &[] });
        self.window.extend(inserted);
        let resumed = position + self.window.len();
        self.window.extend(rest);
        self.machine.top = foothold.unwrap_or(top);
        let halt = self.machine.run(&self.window);
        let mut reached = (self.machine.position, self.machine.top);
        let mut steps = self.machine.trail.len() - len;
        if let Some(raced) = self.machine.race_progress(&self.window[reached.0 - position..]) {
            reached = (reached.0 + raced.shifted, raced.top);
            steps += 2 * raced.steps;
        }
        let outcome = Outcome { halt, shifted: reached.0.checked_sub(resumed), top: reached.1 };
        self.machine.undo_to(len);
        self.machine.top = top;
        self.spend(steps + 1)?;
        Some(outcome)
    }

    /// How well the input parses after a repair: the tokens shifted, or more than any such count if it is accepted.
    #[inline]
    fn score(&mut self, foothold: Foothold, inserted: &[u32], skip: usize) -> Option<usize> {
        let rest = &self.input[self.next + skip..];
        let rest = &rest[..rest.len().min(HORIZON + self.machine.tables.lookahead)];
        let Outcome { halt, shifted, .. } = self.attempt(foothold, inserted, rest)?;
        Some(if halt == Halt::Accepted { HORIZON + 1 } else { shifted.unwrap_or(0).min(HORIZON) })
    }

    /// The score that an automatic repair needs. One that parses to the end passes even if more is missing there.
    #[inline]
    fn passing_score(&self, skip: usize, proof: usize) -> usize {
        (self.remaining() - skip).clamp(1, proof)
    }

    #[inline]
    fn apply(&mut self, foothold: Foothold, inserted: &[u32], skip: usize) {
        let mut first = self.next;
        if let Some(top) = foothold {
            while self.machine.top != top {
                self.machine.undo_to(self.machine.trail.len() - 1);
            }
            first = self.pieces.get(self.machine.position).map_or(first, |piece| piece.first);
            self.truncate(self.machine.position);
        }
        for &terminal in inserted {
            if terminal == self.machine.tables.error_terminal {
                self.append(terminal, first, self.next + skip);
            } else {
                self.append(terminal, self.next, self.next);
            }
        }
        self.next += skip;
    }

    /// Puts `!` for the least input after the error, and then the least before it, that lets parsing go on.
    #[inline]
    fn use_error_rule(&mut self) -> Option<bool> {
        let error = [self.machine.tables.error_terminal];
        if error == [END] {
            return Some(false);
        }
        let mut footholds = Vec::new();
        for foothold in self.footholds() {
            if self.attempt(foothold, &error, &[])?.halt == Halt::Hungry {
                footholds.push(foothold);
                if footholds.len() == FOOTHOLDS {
                    break;
                }
            }
        }
        for skip in (0..=self.remaining()).take_while(|_| !footholds.is_empty()) {
            for &foothold in &footholds {
                if self.score(foothold, &error, skip)? > 0 {
                    self.apply(foothold, &error, skip);
                    return Some(true);
                }
            }
        }
        Some(false)
    }

    /// Finds the fewest insertions and deletions at the error. Among equals it takes that which parses furthest,
    /// and then that which deletes least.
    #[inline]
    fn best_edit(&mut self) -> Option<Option<Edit>> {
        let reserve =
            RESERVE.saturating_mul(self.remaining() + self.machine.top).saturating_add(BUDGET.0 / 2);
        let floor = self.budget.saturating_sub(EDIT_BUDGET).max(reserve);
        // The insertions of each length that can follow the tokens so far.
        let mut insertions = vec![vec![Vec::new()]];
        for edits in 1..=EDITS {
            insertions.push(self.lengthen(&insertions[edits - 1], floor)?);
            let mut best: Option<Edit> = None;
            for skip in 0..=edits.min(self.remaining()) {
                for inserted in &insertions[edits - skip] {
                    if self.budget < floor && !inserted.is_empty() {
                        break;
                    }
                    let score = self.score(None, inserted, skip)?;
                    if score >= self.passing_score(skip, PROOF)
                        && best.as_ref().is_none_or(|best| score > best.score)
                    {
                        best = Some(Edit { inserted: inserted.clone(), skip, score });
                    }
                }
            }
            if best.is_some() {
                return Some(best);
            }
        }
        Some(None)
    }

    /// Each of `insertions` with each terminal that can follow it, until the budget is down to `floor`.
    #[inline]
    fn lengthen(&mut self, insertions: &[Vec<u32>], floor: usize) -> Option<Vec<Vec<u32>>> {
        let mut longer = Vec::new();
        for inserted in insertions {
            if self.budget < floor {
                break;
            }
            let known = [&self.terminals[self.machine.position..], inserted].concat();
            let (mut next, cost) = next_terminals(self.machine.tables, self.machine.stack(), &known);
            next.retain(|terminal| self.insertable.binary_search(terminal).is_ok());
            longer.extend(next.into_iter().map(|terminal| [inserted, &[terminal][..]].concat()));
            self.spend(cost)?;
        }
        Some(longer)
    }

    /// Drops the fewest symbols before the error and tokens after it, up to `most`, so that `proof` tokens parse.
    #[inline]
    fn resynchronise(&mut self, most: usize, proof: usize) -> Option<bool> {
        let footholds: Vec<_> = self.footholds().take(FOOTHOLDS).collect();
        for dropped in 1..=most.min(self.remaining() + footholds.len()) {
            for (popped, &foothold) in footholds.iter().enumerate().take(dropped + 1) {
                let skip = dropped - popped;
                if skip < self.remaining()
                    && self.score(foothold, &[], skip)? >= self.passing_score(skip, proof)
                {
                    self.apply(foothold, &[], skip);
                    return Some(true);
                }
            }
        }
        Some(false)
    }

    /// How high the stack would be with the unshifted tokens on it, or in a race, the lowest stack is.
    #[inline]
    fn height(&self) -> usize {
        let unshifted = &self.terminals[self.machine.position..];
        if unshifted.is_empty() || !self.machine.tables.has_races() {
            return self.machine.top + unshifted.len();
        }
        let raced =
            race::errors::progress(self.machine.tables, self.machine.stack(), &[unshifted, &[END]].concat());
        raced.top + unshifted.len() - raced.shifted
    }

    /// Drops the rest of the input, and lowers the stack until the machine accepts: by inserting the token that
    /// lowers it most, or if none does, by dropping a symbol. One insertion in a row may leave it as high, as
    /// the `]` of `[]` does.
    #[inline]
    fn close(&mut self) -> Option<()> {
        let mut may_keep_height = true;
        while self.attempt(None, &[], &[END])?.halt != Halt::Accepted {
            let now = self.height();
            let mut best = (now + usize::from(may_keep_height), None);
            for index in 0..self.insertable.len() {
                let terminal = self.insertable[index];
                let Outcome { halt, shifted, top } = self.attempt(None, &[terminal], &[END])?;
                let height = if halt == Halt::Accepted { 0 } else { top };
                if shifted.is_some() && height < best.0 {
                    best = (height, Some(terminal));
                }
            }
            if let Some(terminal) = best.1 {
                self.apply(None, &[terminal], 0);
                self.machine.run(&[&self.terminals[self.machine.position..], &[END]].concat());
            } else {
                self.apply(self.footholds().nth(1)?, &[], 0);
            }
            may_keep_height = self.height() < now;
        }
        self.next = self.input.len() - 1;
        Some(())
    }
}
