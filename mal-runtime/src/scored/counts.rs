//! Scores moves with no network: the best is the one that the tables decide on, and where that is a probe, the others
//! lose by how seldom the corpus took them.

use alloc::string::String;
use alloc::vec::Vec;

use super::Guide;
use super::frames::{Choice, Frames, move_of};
use super::search::{Reach, Scored, Scorer, search};
use crate::tables::{END, Tables, code, peek};

/// What a corpus says against each of a state's candidates.
#[derive(Clone, Copy, Debug)]
pub struct Counts<'a> {
    /// For each of the first states, where its losses start.
    pub starts: &'a [u32],
    /// A loss for each candidate of those states, in bits of [`Counts::BIT`]. Any other loses one bit.
    pub losses: &'a [u32],
    /// From a dead end, the parser goes back at most this many tokens.
    pub window: usize,
}

impl Counts<'_> {
    /// The loss of a move that is half as likely as the best.
    pub const BIT: u32 = 8;
    /// What it costs to go back by a token.
    const CHARGE: i32 = 3;
}

impl Guide for Counts<'_> {
    #[inline]
    fn word_value(&self, _: &str, _: &mut String) -> u32 {
        0
    }

    #[inline]
    fn derive<'a>(&'a self, tables: &'a Tables<'a>, entry: usize, tokens: &[[u32; 2]]) -> Scored<'a> {
        let (frames, probes) = (Frames::new(tables, entry, tokens), Vec::with_capacity(64));
        search(Decider { frames, counts: self, probes }, Reach { window: self.window, charge: Self::CHARGE })
    }
}

struct Decider<'a> {
    frames: Frames<'a>,
    counts: &'a Counts<'a>,
    /// The stack and the move of each probe. Most inputs meet no dead end, so its other moves are found only then.
    probes: Vec<(u32, u32)>,
}

impl Decider<'_> {
    /// Follows the decision of the stack `top` to its action. Also gives how many tokens that read.
    #[inline]
    fn action(&self, top: u32) -> (u32, u32) {
        let (frames, tables) = (&self.frames, self.frames.tables);
        let (state, unshifted) = (frames.state(top), frames.unshifted(top));
        let mut action = tables.cell(state.arms(), unshifted[0], state.default());
        let mut read = u32::from(state.peeks());
        while code::is_branch(action) {
            let [row, default, distance] = tables.branches[code::operand(action) as usize];
            let symbol = if code::kind(action) == code::PEEK {
                read = read.max(distance + 1);
                peek(unshifted, distance as usize).unwrap_or(END)
            } else {
                frames.state((0..distance).fold(top, |top, _| frames.get(top).below)).symbol()
            };
            action = tables.cell(row, symbol, default);
        }
        (action, read.max(code::is_probe(action).into()))
    }

    /// Whether the next token lets the stack `top` take `action`.
    #[inline]
    fn allows(&self, top: u32, action: u32) -> bool {
        let (tables, terminal) = (self.frames.tables, self.frames.next_terminal(top));
        let is_in = |set| tables.membership(terminal).is_in(set);
        match code::kind(action) {
            code::SHIFT => is_in(self.frames.state(top).shifts()),
            code::REDUCE => {
                !code::is_probe(action) || is_in(tables.move_at(code::operand(action)).followers())
            }
            code::ACCEPT => terminal == END,
            _ => false,
        }
    }
}

impl<'a> Scorer<'a> for Decider<'a> {
    #[inline]
    fn frames(&self) -> &Frames<'a> {
        &self.frames
    }

    #[inline]
    fn into_frames(self) -> Frames<'a> {
        self.frames
    }

    #[inline]
    fn take(&mut self, choice: Choice) -> u32 {
        self.frames.take(choice)
    }

    #[inline]
    fn choose(&mut self, top: u32) -> Option<Choice> {
        let (action, read) = self.action(top);
        let index = if self.allows(top, action) {
            move_of(action, self.frames.next_terminal(top))
        } else if code::is_probe(action) {
            self.frames.moves(top).next()?.1
        } else {
            return None;
        };
        if code::is_probe(action) {
            self.probes.push((top, index));
        }
        Some(Choice { top, index, loss: 0, read })
    }

    #[inline]
    fn drain_passed(&mut self, mut keep: impl FnMut(&Frames<'a>, Choice)) {
        let Counts { starts, losses, .. } = self.counts;
        for (top, taken) in self.probes.drain(..) {
            let start = starts.get(self.frames.get(top).state as usize);
            for (place, index) in self.frames.moves(top).filter(|&(_, index)| index != taken) {
                let loss = start.map_or(Counts::BIT, |&start| losses[start as usize + place]);
                keep(&self.frames, Choice { top, index, loss: loss as i32, read: 0 });
            }
        }
    }
}
