//! Answers the lexer from the stack of a direct parser, and so does nothing between its questions.
//!
//! It cannot tell what has changed in that stack, so each question starts afresh. If they keep reading far down, it
//! copies the stack once and follows the tokens from there on, which keeps the time linear.

use core::marker::PhantomData;

use super::glimpse::Glimpse;
use super::lexer::Piece;
use super::lexis::Lexis;
use super::moves::TableMoves;
use super::oracle::Oracle;
use super::prospect::{Base, Prospect};
use crate::direct::{Goto, Segments};
use crate::tables::END;

/// How far down a question may read for nothing, and how much further all together may.
const FREE_DEPTH: usize = 32;
const MOST_EXCESS: usize = 1 << 14;

/// The tables of a direct parser that shows its stack to the lexer. As constants, they fold into the code.
pub trait Shown {
    const SEGMENTS: &'static Segments<'static>;
    const SHOWN_TO: &'static Lexis<'static>;
}

/// What is left to read of a stack of segments: all of `under`, and then `top`.
pub(super) struct Stack<'a, S> {
    under: &'a [u32],
    top: Option<u32>,
    shown: PhantomData<S>,
}

impl<'a, S: Shown> Stack<'a, S> {
    #[inline(always)]
    pub fn new(under: &'a [u32], top: Option<u32>) -> Self {
        Self { under, top, shown: PhantomData }
    }

    fn rest(&mut self) -> impl Iterator<Item = u32> {
        core::iter::from_fn(|| (self.top.is_some() || !self.under.is_empty()).then(|| self.next_state()))
    }
}

impl<S: Shown> Base for Stack<'_, S> {
    #[inline(always)]
    fn next_state(&mut self) -> u32 {
        let entry =
            self.top.or_else(|| self.under.split_off_last().copied()).expect("no reduction pops the entry");
        let Some(&[state, rest]) = S::SEGMENTS.links.get(entry as usize) else {
            self.top = None;
            return entry - S::SEGMENTS.links.len() as u32;
        };
        self.top = rest.checked_sub(1);
        state
    }
}

/// What lasts from one `Onlooker` to the next.
#[derive(Default)]
pub(super) struct Lookout {
    prospect: Prospect,
    /// How far past `FREE_DEPTH` the questions have read. Beyond `MOST_EXCESS`, the prospect follows the tokens.
    excess: usize,
    /// Then, how many tokens of the lexer's queue it has had.
    followed: usize,
}

impl Lookout {
    #[inline(always)]
    fn is_following(&self) -> bool {
        self.excess > MOST_EXCESS
    }

    /// Gives the prospect those of `pieces` that it has not had. They are at `offset` in the lexer's queue.
    #[inline(never)]
    fn follow<S: Shown>(&mut self, stack: &mut Stack<'_, S>, offset: usize, pieces: &[Piece]) {
        while let Some(piece) = pieces.get(self.followed - offset) {
            self.prospect.push(&moves::<S>(), stack, piece.terminal);
            self.followed += 1;
        }
    }
}

pub(super) struct Onlooker<'a, S> {
    lookout: &'a mut Lookout,
    stack: Stack<'a, S>,
    goto: Goto,
    /// The token that the parser has been given and has not shifted.
    held: Option<u32>,
    /// How many tokens of the lexer's queue have been given out.
    given: usize,
    /// Whether the prospect stands for this stack.
    is_started: bool,
}

impl<'a, S: Shown> Onlooker<'a, S> {
    /// For a parser that has shifted all of the lexer's queue, `given`, which is about to be emptied.
    #[inline(always)]
    pub fn after(given: &[Piece], lookout: &'a mut Lookout, stack: Stack<'a, S>, goto: Goto) -> Self {
        let onlooker = Self::at(given, lookout, stack, goto);
        onlooker.lookout.followed = 0;
        Self { held: None, given: 0, ..onlooker }
    }

    /// For a parser that has yet to shift the last of `given`, with which the lexer's queue begins.
    #[inline(always)]
    pub fn at(given: &[Piece], lookout: &'a mut Lookout, mut stack: Stack<'a, S>, goto: Goto) -> Self {
        let (held, is_started) = (given.last().map(|piece| piece.terminal), lookout.is_following());
        if is_started {
            lookout.follow(&mut stack, 0, given);
        }
        Self { lookout, stack, goto, held, given: given.len(), is_started }
    }

    /// The stack, if the parser has shifted every token before the one in question.
    #[inline(always)]
    fn glimpse(&self, waiting: &[Piece]) -> Option<Glimpse<Stack<'a, S>>> {
        let stack = Stack::new(self.stack.under, self.stack.top);
        let is_level = !self.is_started && self.held.is_none() && waiting.is_empty();
        is_level.then(|| Glimpse::new(&moves::<S>(), stack, self.goto))
    }

    #[cold]
    #[inline(never)]
    fn prospects(&mut self, waiting: &[Piece], next: &[u32]) -> bool {
        let (moves, lookout, stack) = (moves::<S>(), &mut *self.lookout, &mut self.stack);
        let was_read = if self.is_started { lookout.prospect.depth_read() } else { 0 };
        if !core::mem::replace(&mut self.is_started, true) {
            let made = Some(self.goto.made).filter(|&made| made != END);
            lookout.prospect.start(&moves, stack, self.goto.popped, made);
            if let Some(held) = self.held {
                lookout.prospect.push(&moves, stack, held);
            }
            lookout.followed = self.given;
        }
        lookout.follow(stack, self.given, waiting);
        let answer = lookout.prospect.admits(&moves, stack, next);
        if !lookout.is_following() {
            lookout.excess += lookout.prospect.depth_read().saturating_sub(was_read.max(FREE_DEPTH));
            if lookout.is_following() {
                lookout.prospect.keep(stack.rest());
            }
        }
        answer
    }
}

impl<S: Shown> Oracle for Onlooker<'_, S> {
    /// The table machine reads the input again to describe an error.
    const IS_LENIENT: bool = true;

    #[inline(never)]
    fn can_take(&mut self, waiting: &[Piece], next: &[u32]) -> bool {
        let answer = self.glimpse(waiting).and_then(|glimpse| glimpse.admits(&moves::<S>(), next));
        answer.unwrap_or_else(|| self.prospects(waiting, next))
    }

    #[inline(never)]
    fn can_take_rather(&mut self, waiting: &[Piece], next: u32, other: u32) -> bool {
        let answer =
            self.glimpse(waiting).and_then(|glimpse| glimpse.admits_rather(&moves::<S>(), next, other));
        answer.unwrap_or_else(|| self.prospects(waiting, &[next]))
    }
}

#[inline(always)]
fn moves<S: Shown>() -> TableMoves<'static> {
    TableMoves { tables: S::SEGMENTS.tables, lexis: S::SHOWN_TO }
}
