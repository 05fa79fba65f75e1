//! Parses by taking the best move at each step, and backs out of dead ends.
//!
//! At a dead end the parser resumes with a move that it passed over: the one that gives up the least score, with
//! a charge for each token that it goes back. It goes back no more than a window of tokens, never comes to the
//! same states twice, and has a budget of steps for each token. So time is linear in the input.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::ControlFlow;

use super::frames::{BOTTOM, Choice, Frame, Frames};
use crate::expected::{Rejection, Terminals};
use crate::machine::Step;
use crate::map::PairMap;
use crate::tables::{END, UNKNOWN};

/// Where rules have a cycle, the most reductions in a row that join no tokens.
const MOST_IDLE: u32 = 32;
/// A dead end is final after so many steps, and so many more for each token.
const STEPS: usize = 1024;
const STEPS_PER_TOKEN: usize = 16;

/// The stacks of one sentence, with what scores their moves.
pub(super) trait Scorer<'a> {
    fn frames(&self) -> &Frames<'a>;

    fn into_frames(self) -> Frames<'a>;

    /// The stack after a move that does not accept.
    fn take(&mut self, choice: Choice) -> u32;

    /// The best move from `top`, if there is any.
    fn choose(&mut self, top: u32) -> Option<Choice>;

    /// Gives `keep` the other moves of each choice since this was last called.
    fn drain_passed(&mut self, keep: impl FnMut(&Frames<'a>, Choice));
}

/// How readily a search goes back.
#[derive(Clone, Copy)]
pub(super) struct Reach {
    /// The most tokens.
    pub window: usize,
    /// The score that each of them costs.
    pub charge: i32,
}

/// What the scored machine made of an input.
pub struct Scored<'a> {
    frames: Frames<'a>,
    /// The stack that accepts, or else the first dead end at the furthest position.
    top: u32,
    is_accepted: bool,
}

struct Search<S> {
    scorer: S,
    reach: Reach,
    /// The moves passed over before the last dead end: by their cost, then their stack and move; and with their loss.
    waiting: BinaryHeap<Reverse<(i64, u32, u32, i32)>>,
    /// The position and the states of each stack, kept from the first dead end on.
    visited: Option<PairMap>,
    /// The first dead end at the furthest position.
    furthest: u32,
    /// How many tokens of the input any decision has looked at.
    seen: u32,
}

#[inline]
pub(super) fn search<'a>(scorer: impl Scorer<'a>, reach: Reach) -> Scored<'a> {
    let mut search =
        Search { scorer, reach, waiting: BinaryHeap::new(), visited: None, furthest: BOTTOM, seen: 0 };
    let mut top = BOTTOM;
    let (top, is_accepted) = loop {
        match search.step(top) {
            ControlFlow::Continue(next) => top = next,
            ControlFlow::Break(end) => break end,
        }
    };
    Scored { frames: search.scorer.into_frames(), top, is_accepted }
}

impl<'a, S: Scorer<'a>> Search<S> {
    /// Takes a move from `top`, or if that is a dead end, from another stack. At the end, gives the last stack and
    /// whether it accepts.
    #[inline]
    fn step(&mut self, top: u32) -> ControlFlow<(u32, bool), u32> {
        match self.best_move(top).or_else(|| self.back_out(top)) {
            None => ControlFlow::Break((self.furthest, false)),
            Some(choice) if choice.index == END => ControlFlow::Break((choice.top, true)),
            Some(choice) => ControlFlow::Continue(self.scorer.take(choice)),
        }
    }

    #[inline]
    fn best_move(&mut self, top: u32) -> Option<Choice> {
        let frames = self.scorer.frames();
        let Frame { idle, position, states, .. } = *frames.get(top);
        let is_cycle = idle > MOST_IDLE && frames.tables.loop_limit > 0;
        if is_cycle
            || self.visited.as_mut().is_some_and(|all| all.get_or_insert((position, states), top) != top)
        {
            return None;
        }
        let choice = self.scorer.choose(top)?;
        self.seen = self.seen.max(position + choice.read);
        Some(choice)
    }

    /// The move to go on with after a dead end, if any.
    #[inline]
    fn back_out(&mut self, dead_end: u32) -> Option<Choice> {
        let frames = self.scorer.frames();
        if frames.get(dead_end).position > frames.get(self.furthest).position {
            self.furthest = dead_end;
        }
        let reached = frames.get(self.furthest).position;
        let is_spent = frames.all.len() > STEPS + STEPS_PER_TOKEN * reached as usize;
        if is_spent || frames.next_terminal(dead_end) == UNKNOWN {
            return None;
        }
        if self.visited.is_none() {
            self.visited = Some(visited(frames));
            self.waiting.reserve(64);
        }
        let Reach { window, charge } = self.reach;
        let earliest = (reached as usize).saturating_sub(window) as u32;
        self.scorer.drain_passed(|frames, Choice { top, index, loss, .. }| {
            let Frame { position, regret, .. } = *frames.get(top);
            if position >= earliest {
                let cost = regret + i64::from(loss) - i64::from(position) * i64::from(charge);
                self.waiting.push(Reverse((cost, top, index, loss)));
            }
        });
        loop {
            let Reverse((_, top, index, loss)) = self.waiting.pop()?;
            let position = self.scorer.frames().get(top).position;
            if position >= earliest {
                // This move is taken for all that the failed ones read.
                return Some(Choice { top, index, loss, read: self.seen.max(reached + 1) - position });
            }
        }
    }
}

#[inline]
fn visited(frames: &Frames<'_>) -> PairMap {
    let mut visited = PairMap::with_capacity(128);
    for (top, frame) in (0..).zip(&frames.all) {
        visited.get_or_insert((frame.position, frame.states), top);
    }
    visited
}

impl Scored<'_> {
    /// Whether it found a derivation.
    #[inline]
    pub fn is_accepted(&self) -> bool {
        self.is_accepted
    }

    /// The frames that lead to the last stack, from that one back.
    #[inline]
    fn path(&self) -> impl Iterator<Item = &Frame> {
        let tops = core::iter::successors(Some(self.top), |&top| Some(self.frames.get(top).previous));
        tops.take_while(|&top| top != BOTTOM).map(|top| self.frames.get(top))
    }

    /// The derivation, or the steps to where the machine got furthest.
    #[inline]
    pub fn steps(&self) -> Vec<Step> {
        let (tables, mut steps) = (self.frames.tables, Vec::with_capacity(self.frames.all.capacity()));
        for frame in self.path() {
            let first = steps.len();
            for index in tables.chain(frame.made_by) {
                steps.push(index.checked_sub(tables.terminals.len() as u32).map_or(Step::SHIFT, Step));
            }
            steps[first..].reverse();
        }
        steps.reverse();
        steps
    }

    /// For each of those steps, and then for acceptance, how many tokens its decision looked at.
    #[inline]
    pub fn reads(&self) -> Vec<u32> {
        let mut reads = Vec::from_iter(self.is_accepted.then_some(1));
        for frame in self.path() {
            reads.extend(self.frames.tables.chain(frame.made_by).skip(1).map(|_| 0));
            reads.push(frame.read);
        }
        reads.reverse();
        reads
    }

    /// Why it found no derivation. Expects the tokens that allow a move on any stack that got furthest.
    #[inline]
    pub fn rejection(&self) -> Rejection {
        let (tables, position) = (self.frames.tables, self.frames.get(self.top).position);
        let mut sets = Vec::new();
        for frame in self.frames.all.iter().filter(|frame| frame.position == position) {
            let state = tables.state(frame.state);
            sets.push(state.shifts());
            sets.extend(tables.candidates(state.first_candidate()).map(|[_, set]| set));
        }
        sets.sort_unstable();
        sets.dedup();
        let mut expected = Terminals::none(tables);
        sets.into_iter().for_each(|set| expected.add(&Terminals::of_set(tables, set)));
        expected.remove(self.frames.next_terminal(self.top));
        Rejection { position: position as usize, expected: expected.iter().collect() }
    }
}
