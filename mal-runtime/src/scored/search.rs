//! Parses by taking the best move at each step, and backs out of dead ends.
//!
//! At a dead end the parser resumes with a move that it passed over: the one that gives up the least score, with
//! a charge for each token that it goes back. It goes back no more than `Model::window` tokens, never comes to the
//! same states twice, and has a budget of steps for each token. So time is linear in the input.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::decide::{Choice, decide};
use super::stacks::{BOTTOM, Stacks};
use crate::expected::Rejection;
use crate::machine::Step;
use crate::map::PairMap;
use crate::tables::{END, UNKNOWN};

/// The most reductions in a row that join no tokens. More are taken for a cycle.
const MOST_IDLE: u32 = 32;
/// A dead end is final after so many steps, and so many more for each token.
const STEPS: usize = 1024;
const STEPS_PER_TOKEN: usize = 16;

/// What the scored machine made of an input.
#[derive(Clone, Debug)]
pub struct Scored {
    /// A derivation, or where the machine got furthest.
    pub result: Result<Vec<Step>, Rejection>,
    /// After a rejection, the steps that got there.
    pub abandoned: Vec<Step>,
    /// For each step as far as it got, and then for acceptance, how many tokens its decision looked at.
    pub reads: Vec<u32>,
}

/// How a stack was reached.
#[derive(Clone, Copy, Default)]
struct Arrival {
    /// The score given up on the way.
    regret: i64,
    read: u32,
}

struct Search<'a> {
    stacks: Stacks<'a>,
    arrivals: Vec<Arrival>,
    /// Moves passed over since the last dead end, each with the score by which it lost.
    passed: Vec<Choice>,
    /// Those from before, by their cost, then their stack and move; and with their score.
    waiting: BinaryHeap<Reverse<(i64, u32, u32, i32)>>,
    /// The position and the states of each stack, kept from the first dead end on.
    visited: Option<PairMap>,
    /// The first dead end at the furthest position.
    furthest: u32,
    /// How many tokens of the input any decision has looked at.
    seen: u32,
}

/// Parses the sentence of `stacks`.
#[inline]
pub fn derive_scored(stacks: Stacks<'_>) -> Scored {
    let mut arrivals = Vec::with_capacity(stacks.phrases.capacity());
    arrivals.push(Arrival::default());
    let passed = Vec::with_capacity(256);
    let waiting = BinaryHeap::new();
    let mut search = Search { stacks, arrivals, passed, waiting, visited: None, furthest: BOTTOM, seen: 0 };
    let mut top = BOTTOM;
    loop {
        let next = match search.descend(top) {
            Ok(accepted) => Err(Some(accepted)),
            Err(dead_end) => search.back_out(dead_end),
        };
        match next {
            Ok(resumed) => top = resumed,
            Err(accepted) => return search.finish(accepted),
        }
    }
}

impl Search<'_> {
    /// Takes the best moves from `top`, up to a stack that accepts or a dead end.
    #[inline]
    fn descend(&mut self, mut top: u32) -> Result<u32, u32> {
        loop {
            if self.stacks.phrase(top).idle > MOST_IDLE || !self.is_new(top) {
                return Err(top);
            }
            let (index, read) = self.best_move(top).ok_or(top)?;
            self.seen = self.seen.max(self.stacks.phrase(top).last + read);
            if index == END {
                return Ok(top);
            }
            top = self.take(top, index, 0, read);
        }
    }

    #[inline]
    fn take(&mut self, top: u32, index: u32, loss: i32, read: u32) -> u32 {
        self.arrivals.push(Arrival { regret: self.arrivals[top as usize].regret + i64::from(loss), read });
        self.stacks.take(top, index)
    }

    #[inline]
    fn is_new(&mut self, top: u32) -> bool {
        let phrase = self.stacks.phrase(top);
        self.visited.as_mut().is_none_or(|seen| seen.get_or_insert((phrase.last, phrase.states), top) == top)
    }

    /// The move to take, and the tokens read to choose it. The others are added to `passed`.
    #[inline]
    fn best_move(&mut self, top: u32) -> Option<(u32, u32)> {
        if let Some(index) = self.stacks.sure_move(top) {
            return Some((index, 0));
        }
        let first = self.passed.len();
        self.passed.extend(self.stacks.moves(top).map(|index| Choice { top, index, score: 0 }));
        let choices = &mut self.passed[first..];
        let (best, read) = match choices.len() {
            0 => return None,
            1 => (0, 1),
            _ => decide(self.stacks.model, &self.stacks.sight(top), self.stacks.remaining(top), choices),
        };
        let highest = choices[best].score;
        choices.iter_mut().for_each(|choice| choice.score = highest - choice.score);
        Some((self.passed.swap_remove(first + best).index, read as u32))
    }

    /// The stack to go on from. Or else the one that accepts, if there is one.
    #[inline]
    fn back_out(&mut self, dead_end: u32) -> Result<u32, Option<u32>> {
        if self.stacks.phrase(dead_end).last > self.stacks.phrase(self.furthest).last {
            self.furthest = dead_end;
        }
        let reached = self.stacks.phrase(self.furthest).last as usize;
        let is_spent = self.stacks.phrases.len() > STEPS + STEPS_PER_TOKEN * reached;
        if is_spent || self.stacks.next_terminal(dead_end) == UNKNOWN {
            return Err(None);
        }
        if self.visited.is_none() {
            self.visited = Some(PairMap::new());
            for top in 0..self.stacks.phrases.len() as u32 {
                self.is_new(top);
            }
        }
        let earliest = reached.saturating_sub(self.stacks.model.window) as u32;
        for Choice { top, index, score } in self.passed.drain(..) {
            let position = self.stacks.phrase(top).last;
            if position >= earliest {
                let progress = i64::from(position) * i64::from(self.stacks.model.unit) / 2;
                let cost = self.arrivals[top as usize].regret + i64::from(score) - progress;
                self.waiting.push(Reverse((cost, top, index, score)));
            }
        }
        while let Some(Reverse((_, top, index, loss))) = self.waiting.pop() {
            let position = self.stacks.phrase(top).last;
            if index == END {
                return Err(Some(top));
            } else if position >= earliest {
                // This move is taken for all that the failed ones read.
                let read = self.seen.max(reached as u32 + 1) - position;
                return Ok(self.take(top, index, loss, read));
            }
        }
        Err(None)
    }

    #[inline]
    fn finish(self, accepted: Option<u32>) -> Scored {
        let (tables, mut top) = (self.stacks.tables, accepted.unwrap_or(self.furthest));
        let mut steps = Vec::with_capacity(self.arrivals.len());
        let mut reads = Vec::with_capacity(self.arrivals.len());
        reads.extend(accepted.map(|_| 1));
        while top != BOTTOM {
            let (phrase, first) = (self.stacks.phrase(top), steps.len());
            for index in tables.chain(phrase.made_by) {
                steps.push(index.checked_sub(tables.terminals.len() as u32).map_or(Step::SHIFT, Step));
            }
            steps[first..].reverse();
            reads.extend(steps[first + 1..].iter().map(|_| 0));
            reads.push(self.arrivals[top as usize].read);
            top = phrase.previous;
        }
        steps.reverse();
        reads.reverse();
        match accepted {
            Some(_) => Scored { result: Ok(steps), abandoned: Vec::new(), reads },
            None => Scored { result: Err(self.rejection()), abandoned: steps, reads },
        }
    }

    /// Expects the tokens that allow a move on any stack that got furthest.
    #[inline]
    fn rejection(&self) -> Rejection {
        let (tables, position) = (self.stacks.tables, self.stacks.phrase(self.furthest).last);
        let mut sets = Vec::new();
        for phrase in self.stacks.phrases.iter().filter(|phrase| phrase.last == position) {
            let candidates = tables.candidates(tables.state(phrase.state).first_candidate());
            sets.extend(candidates.map(|[_, set]| set));
        }
        sets.sort_unstable();
        sets.dedup();
        let found = self.stacks.next_terminal(self.furthest);
        let is_expected = |&terminal: &u32| {
            terminal != found && sets.iter().any(|&set| tables.membership(terminal).is_in(set))
        };
        Rejection {
            position: position as usize,
            expected: tables.input_terminals().filter(is_expected).collect(),
        }
    }
}
