//! Answers the lexer from the stack of a direct parser, and so does nothing between its questions.

use core::marker::PhantomData;

use super::lexer::Piece;
use super::lexis::Lexis;
use super::moves::TableMoves;
use super::oracle::Oracle;
use super::prospect::{Base, Prospect};
use crate::direct::{Goto, Segments};
use crate::tables::END;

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

impl<'a, S> Stack<'a, S> {
    #[inline(always)]
    pub fn new(under: &'a [u32], top: Option<u32>) -> Self {
        Self { under, top, shown: PhantomData }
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

pub(super) struct Onlooker<'a, S> {
    prospect: &'a mut Prospect,
    stack: Stack<'a, S>,
    goto: Goto,
    /// The token that the parser has been given and has not shifted.
    held: Option<u32>,
    /// How many of the waiting tokens the prospect has had, once it has been started.
    seen: Option<usize>,
}

impl<'a, S> Onlooker<'a, S> {
    #[inline(always)]
    pub fn new(prospect: &'a mut Prospect, stack: Stack<'a, S>, goto: Goto, held: Option<u32>) -> Self {
        Self { prospect, stack, goto, held, seen: None }
    }
}

impl<S: Shown> Oracle for Onlooker<'_, S> {
    /// The table machine reads the input again to describe an error.
    const IS_LENIENT: bool = true;

    #[inline(never)]
    fn can_take(&mut self, waiting: &[Piece], next: &[u32]) -> bool {
        let moves = TableMoves { tables: S::SEGMENTS.tables, lexis: S::SHOWN_TO };
        let seen = self.seen.replace(waiting.len());
        if seen.is_none() {
            let made = Some(self.goto.made).filter(|&made| made != END);
            self.prospect.start(&moves, &mut self.stack, self.goto.popped, made);
        }
        let unseen = waiting[seen.unwrap_or(0)..].iter().map(|piece| piece.terminal);
        for terminal in self.held.take().into_iter().chain(unseen) {
            self.prospect.push(&moves, &mut self.stack, terminal);
        }
        self.prospect.admits(&moves, &mut self.stack, next)
    }
}
