//! Who tells the lexer what the parser can take.

use super::lexer::Piece;
use super::moves::Moves;
use super::prospect::Prospect;

pub trait Oracle {
    /// Whether it is enough for a wrong input to be rejected, with whatever tokens.
    const IS_LENIENT: bool = false;

    /// Whether the parser can take `next`, after the tokens that the lexer has given out and then `waiting`.
    fn can_take(&mut self, waiting: &[Piece], next: &[u32]) -> bool;

    /// As `can_take`, but it may also say yes where the parser can take neither `next` nor `other`.
    #[inline(always)]
    fn can_take_rather(&mut self, waiting: &[Piece], next: u32, _other: u32) -> bool {
        self.can_take(waiting, &[next])
    }

    /// Sees each token that `Lexer::next` gives out.
    #[inline(always)]
    fn pass(&mut self, _terminal: u32) {}
}

/// For a lexer that never asks.
#[derive(Clone, Copy, Debug, Default)]
pub struct Unasked;

impl Oracle for Unasked {
    #[inline(always)]
    fn can_take(&mut self, _: &[Piece], _: &[u32]) -> bool {
        true
    }
}

/// Follows the tokens from the start, and so needs no parser beside it. After a syntax error it allows anything.
#[derive(Clone, Debug)]
pub struct Follower<M> {
    moves: M,
    entry: u32,
    prospect: Prospect,
    /// How many of the tokens that wait in the lexer it has already seen.
    ahead: usize,
}

impl<M: Moves> Follower<M> {
    /// `entry` is the automaton's first state.
    pub fn new(moves: M, mut entry: u32) -> Self {
        let mut prospect = Prospect::default();
        prospect.start(&moves, &mut entry, 0, None);
        Self { moves, entry, prospect, ahead: 0 }
    }
}

impl<M: Moves> Oracle for Follower<M> {
    fn can_take(&mut self, waiting: &[Piece], next: &[u32]) -> bool {
        for piece in &waiting[self.ahead..] {
            self.prospect.push(&self.moves, &mut self.entry, piece.terminal);
        }
        self.ahead = waiting.len();
        self.prospect.is_lost() || self.prospect.admits(&self.moves, &mut self.entry, next)
    }

    fn pass(&mut self, terminal: u32) {
        match self.ahead.checked_sub(1) {
            Some(ahead) => self.ahead = ahead,
            None => self.prospect.push(&self.moves, &mut self.entry, terminal),
        }
    }
}
