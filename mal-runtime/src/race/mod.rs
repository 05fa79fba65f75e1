//! Races: where no fixed lookahead decides, the rival actions run side by side until one stack is left.
//!
//! A race builds nothing and leaves the parser's stack alone. Its result is a *script*: the winner of its own choice,
//! and of each that it met on the way. The parser then reads the same tokens deterministically, so no token is in two
//! races. Of all scripts that lead to a parse, it finds the one that takes the better ranked action first.
//!
//! `graph` holds the stacks, `history` their choices, `memo` the results of short races, and `errors` explains a race
//! that nothing wins.

mod answer;
pub(crate) mod direct;
pub(crate) mod errors;
mod graph;
mod history;
mod memo;

use alloc::vec::Vec;

pub(crate) use self::answer::Answer;
use self::graph::{Graph, Step};
use self::history::History;
use self::memo::{Memo, Recalled};
use crate::tables::{Tables, peek};

/// What a race can see from where it starts.
pub(crate) trait Track {
    /// The state `depth` places under the top of the stack.
    fn state(&mut self, depth: u32) -> u32;

    /// The token `offset` places after the next one, if it is known yet.
    fn terminal(&mut self, offset: u32) -> Option<u32>;
}

/// A stack of states, and the terminals after it.
#[derive(Clone, Copy)]
pub(crate) struct Slices<'a> {
    pub stack: &'a [u32],
    pub input: &'a [u32],
}

impl Track for Slices<'_> {
    #[inline]
    fn state(&mut self, depth: u32) -> u32 {
        self.stack[self.stack.len() - 1 - depth as usize]
    }

    #[inline]
    fn terminal(&mut self, offset: u32) -> Option<u32> {
        peek(self.input, offset as usize)
    }
}

/// Why a race has no winner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    /// It needs more tokens.
    Hungry,
    /// No stack is left.
    Lost,
    /// It has passed the limit on its steps.
    TooCostly,
}

/// How far a race went, in tokens from its start.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Extent {
    /// Accepting counts as a shift, and so does a token that only the winner does not refuse.
    pub shifted: u32,
    pub read: u32,
}

/// The races of one parse.
#[derive(Clone, Debug, Default)]
pub(crate) struct Race {
    graph: Graph,
    memo: Memo,
    /// The rank of the winner of each choice still to come, last first.
    script: Vec<u32>,
    /// Whether `graph` holds a race that waits for more tokens.
    is_suspended: bool,
    /// Why the last race stopped, if it had no winner.
    pub stop: Option<Stop>,
    /// That of the last race that had one.
    pub extent: Extent,
}

impl Race {
    /// The rank of the action to take at the choice on top of `track`. After `Stop::Hungry`, the next call must be for
    /// the same choice and at least the same tokens, unless `reset` comes first.
    /// With `rivals`, only so many of the choice's first actions take part.
    #[inline]
    pub fn choose(
        &mut self,
        tables: &Tables<'_>,
        track: &mut impl Track,
        rivals: Option<u32>,
    ) -> Result<u32, Stop> {
        if self.is_due(rivals) {
            self.script.clear();
            self.stop = self.settle(tables, track, rivals).err();
        }
        self.stop.map_or_else(|| Ok(self.script.pop().expect("a race settles its own choice")), Err)
    }

    /// Whether the next choice needs a race of its own.
    #[inline]
    pub fn is_due(&self, rivals: Option<u32>) -> bool {
        self.script.last().is_none_or(|&rank| rivals.is_some_and(|count| rank >= count))
    }

    /// Has the next choice obey `answer`, and gives its `rivals` if it still needs a race.
    pub fn obey(&mut self, answer: Answer) -> Option<u32> {
        let rank = match answer {
            Answer::Winner(rank) => rank,
            Answer::Among(1) => 0,
            Answer::Among(rivals) => return Some(rivals),
        };
        // A script that says otherwise is void.
        if self.script.last() != Some(&rank) {
            self.reset();
            self.script.push(rank);
        }
        None
    }

    /// Forgets the race in progress.
    pub fn reset(&mut self) {
        (self.is_suspended, self.stop) = (false, None);
        self.script.clear();
    }

    #[inline]
    fn settle(
        &mut self,
        tables: &Tables<'_>,
        track: &mut impl Track,
        rivals: Option<u32>,
    ) -> Result<(), Stop> {
        if !self.is_suspended && rivals.is_none() {
            match self.memo.recall(track) {
                Recalled::Won(script, extent) => {
                    script.iter().for_each(|&rank| self.script.push(rank));
                    self.extent = extent;
                    return Ok(());
                }
                Recalled::Hungry => return Err(Stop::Hungry),
                Recalled::Unknown => {}
            }
        }
        self.run(tables, track, rivals)
    }

    #[inline(never)]
    fn run(&mut self, tables: &Tables<'_>, track: &mut impl Track, rivals: Option<u32>) -> Result<(), Stop> {
        let resumes = core::mem::take(&mut self.is_suspended);
        let mut track = self.memo.record(track, resumes);
        if !resumes {
            self.graph.start(tables, track.state(0), rivals);
        }
        let (winner, shifted) = loop {
            match self.graph.advance(tables, &mut track) {
                Ok(Step::Accepted(history)) => break (history, self.graph.shifted() + 1),
                Ok(Step::Shifted) => {
                    if let Some(history) = self.graph.sole_survivor() {
                        break (history, self.graph.shifted());
                    }
                    if let Some(history) = self.graph.sole_taker(tables, &mut track) {
                        break (history, self.graph.shifted() + 1);
                    }
                }
                Err(stop) => {
                    self.is_suspended = stop == Stop::Hungry;
                    return Err(stop);
                }
            }
        };
        self.extent = Extent { shifted, read: track.tokens_read() };
        self.follow(winner);
        if rivals.is_none() {
            self.memo.keep(&self.script, self.extent);
        }
        Ok(())
    }

    fn follow(&mut self, winner: History) {
        self.graph.histories.spell_backwards(winner, &mut self.script);
    }

    /// Lets the suspended race be won by any stack that is left, and tells whether there is one.
    pub fn concede(&mut self) -> bool {
        if !core::mem::take(&mut self.is_suspended) {
            return false;
        }
        self.stop = None;
        let winner = self.graph.first_survivor();
        self.follow(winner);
        true
    }
}
