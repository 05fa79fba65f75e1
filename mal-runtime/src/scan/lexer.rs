//! A position in the input, and the token there.

use core::ops::{Index, Range};

use logos::Logos;

use crate::v1::Lexeme;

/// A grammar's tokens, and how to find the next one.
pub trait Scanner: Copy + Eq {
    /// `str` or `[u8]`.
    type Input: ?Sized + AsRef<[u8]> + Index<Range<usize>, Output = Self::Input>;
    /// The end of the input, which is empty and repeats for ever.
    const END: Self;
    /// Text that is no token. It is never empty.
    const UNKNOWN: Self;

    /// The token's number in the parser's tables.
    fn terminal(self) -> u32;

    /// Where the search for the first token starts.
    #[inline]
    fn preamble(_input: &Self::Input) -> usize {
        0
    }

    /// The first token at or after `start`.
    fn scan(input: &Self::Input, start: usize) -> (usize, Self, usize);
}

/// What a lexer's shortcuts found at an offset. Each `usize` is where the match ends.
pub enum Match<T> {
    Token(T, usize),
    /// This token, unless its text is a keyword.
    Word(T, usize),
    Skip(usize),
    /// Only the whole lexer can tell.
    Unsure,
}

/// A table of the tokens that are one byte long and begin no other. `T::UNKNOWN` stands for none.
pub const fn by_byte<T: Scanner>(tokens: &[(u8, T)]) -> [T; 256] {
    let (mut table, mut index) = ([T::UNKNOWN; 256], 0);
    while index < tokens.len() {
        table[tokens[index].0 as usize] = tokens[index].1;
        index += 1;
    }
    table
}

/// The first token at or after `start`, as logos finds it.
#[cold]
#[inline(never)]
pub fn by_logos<'input, T>(input: &'input T::Input, start: usize) -> (usize, T, usize)
where
    T: Scanner + Logos<'input, Source = T::Input, Extras = ()>,
    T::Input: logos::Source,
{
    let mut lexer = T::lexer(input);
    lexer.bump(start);
    match lexer.next() {
        Some(token) => (lexer.span().start, token.unwrap_or(T::UNKNOWN), lexer.span().end),
        None => (input.as_ref().len(), T::END, input.as_ref().len()),
    }
}

/// Holds the token last read. As an iterator, it yields all tokens but the end.
pub struct Cursor<'input, T: Scanner> {
    pub input: &'input T::Input,
    pub token: T,
    pub start: usize,
    pub end: usize,
}

impl<'input, T: Scanner> Cursor<'input, T> {
    #[inline]
    pub fn new(input: &'input T::Input) -> Self {
        Self { input, token: T::END, start: 0, end: T::preamble(input) }
    }

    /// Moves to what a scanner found at `self.end`.
    #[inline(always)]
    pub fn take(&mut self, found: (usize, T, usize)) -> T {
        (self.start, self.token, self.end) = found;
        self.token
    }

    /// Reads the next token.
    #[inline(never)]
    pub fn advance(&mut self) -> T {
        self.take(T::scan(self.input, self.end))
    }

    #[inline(always)]
    pub fn text(&self) -> &'input T::Input {
        &self.input[self.start..self.end]
    }
}

impl<T: Scanner> Clone for Cursor<'_, T> {
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}

impl<T: Scanner> Iterator for Cursor<'_, T> {
    type Item = Lexeme<T, usize>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let token = self.take(T::scan(self.input, self.end));
        (token != T::END).then(|| Lexeme {
            terminal: token.terminal(),
            token,
            start: self.start,
            end: self.end,
        })
    }
}

/// Up to `N` tokens after a lexer's own, kept so that a run of decisions at one place scans them once.
pub struct Lookahead<T, const N: usize> {
    /// The end of the token that these follow.
    after: usize,
    tokens: [T; N],
    count: usize,
    end: usize,
}

impl<T: Scanner, const N: usize> Default for Lookahead<T, N> {
    fn default() -> Self {
        Self { after: 0, tokens: [T::END; N], count: 0, end: 0 }
    }
}

impl<T: Scanner, const N: usize> Lookahead<T, N> {
    /// The token `offset` places after the one that `lexer` holds, for an offset from 1 to `N`.
    #[inline]
    pub fn peek(&mut self, lexer: &Cursor<'_, T>, offset: usize) -> T {
        if self.after != lexer.end {
            (self.after, self.count, self.end) = (lexer.end, 0, lexer.end);
        }
        while self.count < offset {
            let mut ahead = Cursor { end: self.end, ..*lexer };
            self.tokens[self.count] = ahead.advance();
            (self.count, self.end) = (self.count + 1, ahead.end);
        }
        self.tokens[offset - 1]
    }
}

/// Stops a direct parser at a syntax error.
#[cold]
#[inline]
pub fn reject<T>() -> Option<T> {
    None
}
