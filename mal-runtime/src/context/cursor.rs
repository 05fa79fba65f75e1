//! What a generated parser reads its tokens from: the queue of a `Lexer`, which it has filled a batch at a time.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::fault::LexicalError;
use super::glance::Sight;
use super::lexer::{Lexer, Piece, Text};
use super::lexis::Lexis;
use super::moves::TableMoves;
use super::onlooker::{Lookout, Onlooker, Shown, Stack};
use super::oracle::{Follower, Oracle, Unasked};
use crate::actions::Lexeme;
use crate::direct::{Goto, Reader, Source};
use crate::scan::Scanner;
use crate::tables::{END, Tables};

/// A scanner of your own, for the tokens that a grammar lists after `scanner`.
///
/// Each parse makes one with `Default`. It may be asked about text that the parser has not yet reached, and is
/// asked again from the start to describe a syntax error, so it should change nothing but itself.
pub trait Scan<Token, Input: ?Sized = str>: Default + Clone {
    /// The token that begins at the byte `at`, and the byte at which it ends. `None` leaves the place to the
    /// grammar's own tokens and skips.
    ///
    /// `expected` are those of the scanner's tokens that the parser can take here, and there is at least one. The
    /// token must be among them. It may be empty, once at each place.
    fn scan(&mut self, input: &Input, at: usize, expected: &[Token]) -> Option<(Token, usize)>;
}

/// For a grammar with no scanner.
#[derive(Clone, Copy, Debug, Default)]
pub struct NoScan;

impl<Token, Input: ?Sized> Scan<Token, Input> for NoScan {
    fn scan(&mut self, _: &Input, _: usize, _: &[Token]) -> Option<(Token, usize)> {
        None
    }
}

/// Tokens whose `Scanner::scan` is the quick scan of the first lexicon, as `Text::quick` describes it.
pub trait ContextScanner: Scanner + 'static {
    const LEXIS: &'static Lexis<'static>;
    /// Present if the lexer asks what the parser can take.
    const TABLES: Option<&'static Tables<'static>>;

    /// For each mode, the quick scan that serves it. That may find tokens which the mode lacks.
    const QUICK_SCANS: &'static [u32];

    type Scan: Scan<Self, Self::Input>;

    fn of(terminal: u32) -> Self;

    /// What a `Glance` finds, in place of the first quick scan.
    fn glance(bytes: &[u8], from: usize) -> Sight<Self>;

    /// Any of the quick scans.
    fn scan_in(scan: u32, input: &Self::Input, from: usize) -> (usize, Self, usize);
}

struct Input<'input, T: ContextScanner> {
    text: &'input T::Input,
    scan: T::Scan,
}

impl<'input, T: ContextScanner> Text<'input> for Input<'input, T> {
    #[inline(always)]
    fn lexis(&self) -> &'input Lexis<'input> {
        T::LEXIS
    }

    #[inline(always)]
    fn bytes(&self) -> &'input [u8] {
        self.text.as_ref()
    }

    #[inline(always)]
    fn scan_of(&self, mode: u32) -> u32 {
        if T::QUICK_SCANS.len() > 1 { T::QUICK_SCANS[mode as usize] } else { 0 }
    }

    #[inline(always)]
    fn glance(&self, from: usize) -> Sight<u32> {
        match T::glance(self.bytes(), from) {
            Sight::Token(start, token, end) => Sight::Token(start, token.terminal(), end),
            Sight::Break { line, end } => Sight::Break { line, end },
            Sight::Nothing => Sight::Nothing,
        }
    }

    #[inline(always)]
    fn quick(&self, scan: u32, from: usize) -> Piece {
        let (start, token, end) = T::scan_in(scan, self.text, from);
        Piece { terminal: token.terminal(), start, end }
    }

    fn scan(&mut self, at: usize, expected: &[u32]) -> Option<(u32, usize)> {
        let expected: Vec<_> = expected.iter().map(|&terminal| T::of(terminal)).collect();
        self.scan.scan(self.text, at, &expected).map(|(token, end)| (token.terminal(), end))
    }
}

/// As `scan::Cursor`, for a lexer with state. With `SHOWN`, a direct parser gives it the stack at every read.
///
/// `start` and `end` lie apart for the reason that they do in `Feed`.
#[repr(C)]
pub struct ContextCursor<'input, T: ContextScanner, const SHOWN: bool = false> {
    pub start: usize,
    pub token: T,
    pub end: usize,
    input: Input<'input, T>,
    lexer: Lexer,
    lookout: Lookout,
    /// For use as an iterator, which is shown no stack.
    entry: usize,
    follower: Option<Box<Follower<TableMoves<'static>>>>,
}

impl<'input, T: ContextScanner, const SHOWN: bool> ContextCursor<'input, T, SHOWN> {
    #[inline]
    pub fn new(text: &'input T::Input) -> Self {
        let (input, lexer) = (Input { text, scan: T::Scan::default() }, Lexer::new(T::LEXIS, text.as_ref()));
        let (at, lookout) = (lexer.last.end, Lookout::default());
        Self { token: T::END, start: at, end: at, input, lexer, lookout, entry: 0, follower: None }
    }

    /// Names the entry point whose input this is, if it is not the first.
    #[inline]
    pub fn of_entry(self, entry: usize) -> Self {
        Self { entry, ..self }
    }

    #[inline(always)]
    pub fn text(&self) -> &'input T::Input {
        &self.input.text[self.start..self.end]
    }

    pub fn first_error(mut self) -> Option<LexicalError> {
        match T::TABLES {
            Some(tables) => self.read_to_fault(self.follower(tables)),
            None => self.read_to_fault(Unasked),
        }
        Some(self.lexer.fault?.locate(self.input.bytes()))
    }

    fn read_to_fault(&mut self, mut oracle: impl Oracle) {
        while self.lexer.fault.is_none() && self.lexer.next(&mut self.input, &mut oracle).terminal != END {}
    }

    fn follower(&self, tables: &'static Tables<'static>) -> Follower<TableMoves<'static>> {
        Follower::new(TableMoves { tables, lexis: T::LEXIS }, tables.entries[self.entry][0])
    }

    /// Reads the next token, for a lexer that never asks the parser or has it waiting.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn advance(&mut self) -> T {
        match self.lexer.give() {
            Some(piece) => self.hold(piece),
            None => self.advance_unasked(),
        }
    }

    /// The tokens after the one that it holds, for such a lexer. They end in `END` for ever.
    #[inline]
    pub fn upcoming(&mut self) -> impl Iterator<Item = T> + use<'_, 'input, T, SHOWN> {
        upcoming(&mut self.lexer, &mut self.input, Unasked)
    }

    /// The one of those that is `offset` places on, counting from 1.
    #[inline]
    pub fn ahead(&mut self, offset: usize) -> T {
        self.upcoming().nth(offset - 1).unwrap_or(T::END)
    }

    #[cold]
    #[inline(never)]
    fn advance_unasked(&mut self) -> T {
        self.lexer.refill(&mut self.input, &mut Unasked);
        self.advance()
    }

    #[inline(always)]
    fn hold(&mut self, Piece { terminal, start, end }: Piece) -> T {
        (self.start, self.token, self.end) = (start, T::of(terminal), end);
        self.token
    }

    #[inline(always)]
    fn lexeme(&self) -> Lexeme<T, usize> {
        Lexeme { terminal: self.token.terminal(), token: self.token, start: self.start, end: self.end }
    }

    fn advance_followed(&mut self, tables: &'static Tables<'static>) {
        let mut follower = self.follower.take().unwrap_or_else(|| Box::new(self.follower(tables)));
        if self.lexer.is_drained() {
            self.lexer.refill(&mut self.input, &mut *follower);
        }
        self.advance();
        follower.pass(self.token.terminal());
        self.follower = Some(follower);
    }
}

/// In each of these, the parser's stack is `stack`, then `top`, and then `goto` done.
impl<'input, T: ContextScanner + Shown> ContextCursor<'input, T, true> {
    /// Reads the next token, once the parser has shifted the last.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn advance_on(&mut self, stack: &[u32], top: Option<u32>, goto: Goto) -> T {
        // Only the rare call has to pass the stack.
        if self.lexer.is_drained() {
            self.refill_on(stack, top, goto);
        }
        self.take_waiting()
    }

    #[inline(never)]
    fn take_waiting(&mut self) -> T {
        let piece = self.lexer.give().expect("a token waits");
        self.hold(piece)
    }

    #[cold]
    #[inline(never)]
    fn refill_on(&mut self, stack: &[u32], top: Option<u32>, goto: Goto) {
        let mut onlooker =
            Onlooker::<T>::after(self.lexer.given(), &mut self.lookout, Stack::new(stack, top), goto);
        self.lexer.refill(&mut self.input, &mut onlooker);
    }

    /// The tokens after the one that it holds, which the parser has not shifted. They end in `END` for ever.
    #[inline]
    pub fn upcoming_on<'a>(
        &'a mut self,
        stack: &'a [u32],
        top: Option<u32>,
        goto: Goto,
    ) -> impl Iterator<Item = T> + use<'a, 'input, T> {
        let onlooker = Onlooker::<T>::at(self.lexer.given(), &mut self.lookout, Stack::new(stack, top), goto);
        upcoming(&mut self.lexer, &mut self.input, onlooker)
    }

    /// The one of those that is `offset` places on, counting from 1.
    #[inline(never)]
    pub fn ahead_on(&mut self, offset: usize, stack: &[u32], top: Option<u32>, goto: Goto) -> T {
        self.upcoming_on(stack, top, goto).nth(offset - 1).unwrap_or(T::END)
    }
}

#[inline(always)]
fn upcoming<'a, 'input, T: ContextScanner, O: Oracle>(
    lexer: &'a mut Lexer,
    input: &'a mut Input<'input, T>,
    mut oracle: O,
) -> impl Iterator<Item = T> + use<'a, 'input, T, O> {
    (0..).map(move |index| {
        if index == lexer.waiting().len() {
            lexer.read(input, &mut oracle);
        }
        T::of(lexer.waiting()[index].terminal)
    })
}

impl<T: ContextScanner, const SHOWN: bool> Clone for ContextCursor<'_, T, SHOWN> {
    fn clone(&self) -> Self {
        let input = Input { text: self.input.text, scan: self.input.scan.clone() };
        Self {
            input,
            lexer: self.lexer.clone(),
            lookout: Lookout::default(),
            follower: self.follower.clone(),
            ..*self
        }
    }
}

impl<T: ContextScanner, const SHOWN: bool> Iterator for ContextCursor<'_, T, SHOWN> {
    type Item = Lexeme<T, usize>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        match T::TABLES {
            Some(tables) => self.advance_followed(tables),
            None => _ = self.advance(),
        }
        (self.token != T::END).then(|| self.lexeme())
    }
}

impl<T: ContextScanner> Source for ContextCursor<'_, T, false> {
    type Token = T;
    type Location = usize;

    #[inline(always)]
    fn terminal(&mut self) -> u32 {
        self.token.terminal()
    }

    fn terminal_ahead(&mut self, offset: usize) -> u32 {
        self.ahead(offset).terminal()
    }

    #[inline]
    fn terminals(&mut self) -> impl Iterator<Item = u32> {
        [self.token].into_iter().chain(self.upcoming()).map(T::terminal)
    }

    #[inline(always)]
    fn shift(&mut self) -> Lexeme<T, usize> {
        let lexeme = self.lexeme();
        self.advance();
        lexeme
    }
}

impl<T: ContextScanner + Shown> Reader for ContextCursor<'_, T, true> {
    type Token = T;
    type Location = usize;

    #[inline(always)]
    fn on<'a>(&'a mut self, stack: &'a [u32], top: Option<u32>) -> impl Source<Token = T, Location = usize> {
        OnStack { cursor: self, stack, top }
    }
}

struct OnStack<'a, 'input, T: ContextScanner> {
    cursor: &'a mut ContextCursor<'input, T, true>,
    stack: &'a [u32],
    top: Option<u32>,
}

impl<T: ContextScanner + Shown> Source for OnStack<'_, '_, T> {
    type Token = T;
    type Location = usize;

    #[inline(always)]
    fn terminal(&mut self) -> u32 {
        self.cursor.token.terminal()
    }

    fn terminal_ahead(&mut self, offset: usize) -> u32 {
        self.cursor.ahead_on(offset, self.stack, self.top, Goto::NONE).terminal()
    }

    #[inline]
    fn terminals(&mut self) -> impl Iterator<Item = u32> {
        let held = [self.cursor.token].into_iter();
        held.chain(self.cursor.upcoming_on(self.stack, self.top, Goto::NONE)).map(T::terminal)
    }

    #[inline(always)]
    fn shift(&mut self) -> Lexeme<T, usize> {
        let lexeme = self.cursor.lexeme();
        self.cursor.advance_on(self.stack, self.top, Goto::new(0, lexeme.terminal));
        lexeme
    }
}
