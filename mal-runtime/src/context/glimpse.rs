//! Answers most questions in a few steps on the top of one stack, and with no allocation. The rest go to a `Prospect`.

use super::moves::{Action, Moves};
use super::prospect::Base;
use crate::direct::Goto;
use crate::tables::END;

/// The most reductions that it follows before a token.
const MOST_STEPS: usize = 24;
/// The most states that it holds over the base.
const MOST_HELD: usize = 8;

/// A stack: what is left of `base`, then the first `count` of `held`, then `top`.
pub(super) struct Glimpse<B> {
    base: B,
    held: [u32; MOST_HELD],
    count: usize,
    top: u32,
}

impl<B: Base> Glimpse<B> {
    /// The stack `base`, with `goto` done.
    #[inline(always)]
    pub fn new(moves: &impl Moves, mut base: B, goto: Goto) -> Self {
        for _ in 0..goto.popped {
            base.next_state();
        }
        let top = base.next_state();
        let mut glimpse = Self { base, held: [top; MOST_HELD], count: 0, top };
        if goto.made != END {
            (glimpse.count, glimpse.top) = (1, moves.goto(top, goto.made));
        }
        glimpse
    }

    /// Whether `next` can follow. `None` if that is hard to tell.
    #[inline(always)]
    pub fn admits(mut self, moves: &impl Moves, mut next: &[u32]) -> Option<bool> {
        for _ in 0..MOST_STEPS {
            match moves.only_action(self.top, next)? {
                None => return Some(false),
                Some(Action::Reduce { len, made }) => self.reduce(moves, len, made)?,
                Some(Action::Shift(_)) if next.len() == 1 => return Some(true),
                Some(Action::Shift(target)) => {
                    self.push(target)?;
                    next = &next[1..];
                }
            }
        }
        None
    }

    /// As `Oracle::can_take_rather`. While both tokens lead the same way, to rule out either is an answer.
    #[inline(always)]
    pub fn admits_rather(mut self, moves: &impl Moves, next: u32, other: u32) -> Option<bool> {
        let mut go_alike = true;
        for _ in 0..MOST_STEPS {
            let action = moves.only_action(self.top, &[next])?;
            let Some(Action::Reduce { len, made }) = action else { return Some(action.is_some()) };
            if go_alike {
                match moves.only_action(self.top, &[other]) {
                    Some(None) => return Some(true),
                    others => go_alike = others == Some(action),
                }
            }
            self.reduce(moves, len, made)?;
        }
        None
    }

    #[inline(always)]
    fn reduce(&mut self, moves: &impl Moves, len: u32, made: u32) -> Option<()> {
        for _ in 0..len {
            self.top = match self.count.checked_sub(1) {
                Some(count) => {
                    self.count = count;
                    self.held[count]
                }
                None => self.base.next_state(),
            };
        }
        self.push(moves.goto(self.top, made))
    }

    #[inline(always)]
    fn push(&mut self, state: u32) -> Option<()> {
        *self.held.get_mut(self.count)? = core::mem::replace(&mut self.top, state);
        self.count += 1;
        Some(())
    }
}
