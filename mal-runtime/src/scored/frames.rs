//! Every stack of states that a parse has tried.
//!
//! A move makes one frame, which points to the frame under it. So a frame stands for a whole stack, and going
//! back to an earlier one costs nothing.

use alloc::vec::Vec;

use crate::tables::{END, State, Tables, code};

/// The frame under all others. It has no tokens, and lies under itself.
pub(super) const BOTTOM: u32 = 0;

#[derive(Clone, Copy, Default)]
pub(super) struct Frame {
    /// The move that made it, and the top of the stack before that.
    pub made_by: u32,
    pub previous: u32,
    /// How many tokens the decision for that move read, and the score given up on the way here.
    pub read: u32,
    pub regret: i64,
    pub below: u32,
    pub state: u32,
    /// A hash of the states on its stack.
    pub states: u32,
    /// How many moves in a row neither shifted nor joined tokens.
    pub idle: u32,
    /// How many tokens are shifted.
    pub position: u32,
}

/// A move from the stack `top`. That of `END` accepts.
#[derive(Clone, Copy, Default)]
pub(super) struct Choice {
    pub top: u32,
    pub index: u32,
    /// By how much the best move there leads it.
    pub loss: i32,
    /// How many tokens were read to choose it.
    pub read: u32,
}

pub(super) struct Frames<'a> {
    pub tables: &'a Tables<'a>,
    /// The input, and `END`.
    terminals: Vec<u32>,
    pub all: Vec<Frame>,
}

impl<'a> Frames<'a> {
    /// Before the first of `tokens`, each of which begins with its terminal.
    #[inline]
    pub fn new(tables: &'a Tables<'a>, entry: usize, tokens: &[[u32; 2]]) -> Self {
        let terminals = tokens.iter().map(|token| token[0]).chain([END]).collect();
        let mut all = Vec::with_capacity(3 * tokens.len() + 64);
        all.push(Frame { state: tables.entries[entry][0], ..Frame::default() });
        Self { tables, terminals, all }
    }

    #[inline]
    pub fn get(&self, top: u32) -> &Frame {
        &self.all[top as usize]
    }

    #[inline]
    pub fn state(&self, top: u32) -> State<'a> {
        self.tables.state(self.get(top).state)
    }

    /// The tokens that are not yet shifted on the stack `top`, and `END`.
    #[inline]
    pub fn unshifted(&self, top: u32) -> &[u32] {
        &self.terminals[self.get(top).position as usize..]
    }

    #[inline]
    pub fn next_terminal(&self, top: u32) -> u32 {
        self.terminals[self.get(top).position as usize]
    }

    /// The moves that the next token allows, each after its place among the candidates of its state.
    #[inline]
    pub fn moves(&self, top: u32) -> impl Iterator<Item = (usize, u32)> + use<'a> {
        let terminal = self.next_terminal(top);
        let membership = self.tables.membership(terminal);
        let candidates = self.tables.candidates(self.state(top).first_candidate()).enumerate();
        let allowed = candidates.filter(move |&(_, [_, set])| membership.is_in(set));
        allowed.map(move |(place, [action, _])| (place, move_of(action, terminal)))
    }

    /// The stack after a move that does not accept.
    #[inline]
    pub fn take(&mut self, Choice { top, index, loss, read }: Choice) -> u32 {
        let (made, before) = (self.tables.move_at(index), self.get(top));
        let is_shift = (index as usize) < self.tables.terminals.len();
        let (mut below, mut under, mut solid) = (top, before, 0);
        for _ in 0..made.len() {
            let end = under.position;
            (below, under) = (under.below, self.get(under.below));
            solid += u32::from(under.position < end);
        }
        let state = self.tables.target(self.tables.state(under.state), made);
        self.all.push(Frame {
            made_by: index,
            previous: top,
            read,
            regret: before.regret + i64::from(loss),
            below,
            state,
            states: (under.states.rotate_left(13) ^ state).wrapping_add(1).wrapping_mul(0x9e37_79b1),
            idle: if is_shift || solid > 1 { 0 } else { before.idle + 1 },
            position: before.position + u32::from(is_shift),
        });
        self.all.len() as u32 - 1
    }
}

/// The move that takes `action` before `terminal`.
#[inline]
pub(super) fn move_of(action: u32, terminal: u32) -> u32 {
    if code::kind(action) == code::REDUCE { code::operand(action) } else { terminal }
}
