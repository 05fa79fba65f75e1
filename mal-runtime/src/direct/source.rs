//! Where a direct parser's tokens come from.

use crate::actions::Lexeme;
use crate::lexicon::{TableCursor, TableScanner};
use crate::scan::{Cursor, Scanner};

/// The tokens that a parser has yet to shift. A cursor over text must already hold the next one.
pub trait Source {
    type Token;
    type Location;

    /// The terminal of the next token.
    fn terminal(&mut self) -> u32;

    /// The terminal `offset` places after that one, for an offset of at least 1.
    fn terminal_ahead(&mut self, offset: usize) -> u32;

    /// The terminals from the next on, in constant time for each. It takes no token, and may stop at the end.
    #[inline]
    fn terminals(&mut self) -> impl Iterator<Item = u32> {
        (0..).map(|offset| if offset == 0 { self.terminal() } else { self.terminal_ahead(offset) })
    }

    /// Takes the next token, whose terminal has been asked for.
    fn shift(&mut self) -> Lexeme<Self::Token, Self::Location>;

    /// Sees the parser's stack now and then, at a time when nothing is left to do to it.
    #[inline(always)]
    fn keep_up(&mut self, _stack: &[u32]) {}
}

/// A `Source`, or what becomes one once it is shown the parser's stack.
pub trait Reader {
    type Token;
    type Location;

    /// `top` is an entry on top of `stack`.
    fn on<'a>(
        &'a mut self,
        stack: &'a [u32],
        top: Option<u32>,
    ) -> impl Source<Token = Self::Token, Location = Self::Location>;
}

impl<S: Source> Reader for S {
    type Token = S::Token;
    type Location = S::Location;

    #[inline(always)]
    fn on<'a>(
        &'a mut self,
        _: &'a [u32],
        _: Option<u32>,
    ) -> impl Source<Token = S::Token, Location = S::Location> {
        Lent(self)
    }
}

struct Lent<'a, S>(&'a mut S);

impl<S: Source> Source for Lent<'_, S> {
    type Token = S::Token;
    type Location = S::Location;

    #[inline(always)]
    fn terminal(&mut self) -> u32 {
        self.0.terminal()
    }

    #[inline(always)]
    fn terminal_ahead(&mut self, offset: usize) -> u32 {
        self.0.terminal_ahead(offset)
    }

    #[inline(always)]
    fn terminals(&mut self) -> impl Iterator<Item = u32> {
        self.0.terminals()
    }

    #[inline(always)]
    fn shift(&mut self) -> Lexeme<S::Token, S::Location> {
        self.0.shift()
    }

    #[inline(always)]
    fn keep_up(&mut self, stack: &[u32]) {
        self.0.keep_up(stack);
    }
}

impl<T: Scanner> Source for Cursor<'_, T> {
    type Token = T;
    type Location = usize;

    #[inline(always)]
    fn terminal(&mut self) -> u32 {
        self.token.terminal()
    }

    fn terminal_ahead(&mut self, offset: usize) -> u32 {
        let mut ahead = self.clone();
        for _ in 0..offset {
            ahead.advance();
        }
        ahead.token.terminal()
    }

    #[inline]
    fn terminals(&mut self) -> impl Iterator<Item = u32> {
        [self.token.terminal()].into_iter().chain(self.clone().map(|lexeme| lexeme.terminal))
    }

    #[inline(always)]
    fn shift(&mut self) -> Lexeme<T, usize> {
        let lexeme =
            Lexeme { terminal: self.token.terminal(), token: self.token, start: self.start, end: self.end };
        self.advance();
        lexeme
    }
}

impl<T: TableScanner> Source for TableCursor<'_, T> {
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
        [self.token.terminal()].into_iter().chain(self.clone().map(|lexeme| lexeme.terminal))
    }

    #[inline(always)]
    fn shift(&mut self) -> Lexeme<T, usize> {
        let lexeme =
            Lexeme { terminal: self.token.terminal(), token: self.token, start: self.start, end: self.end };
        self.advance();
        lexeme
    }
}
