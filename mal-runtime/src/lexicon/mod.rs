//! The general lexer as tables, for the patterns that logos would take too long to run or to compile.

mod patterns;

use logos::Logos;
use logos::internal::LexerInternal;

pub use patterns::{DeadEnds, Patterns};

use crate::actions::Lexeme;
use crate::scan::{Fence, Scanner, fenced_length, nested_length};

/// What a match of one pattern gives.
pub struct Entry<T> {
    /// `None` for a skip.
    pub token: Option<T>,
    pub extent: Extent,
}

/// How far a token reaches past the match of its pattern.
pub enum Extent {
    Match,
    /// The opener and the closer.
    Nested(&'static str, &'static str),
    Fenced(Fence),
    /// No further, but the text may be a keyword.
    Word,
}

/// Tokens whose `Scanner::scan` has only the shortcuts, and gives `UNKNOWN` where they are unsure.
pub trait TableScanner: Scanner + 'static {
    const PATTERNS: &'static Patterns<'static>;
    /// For each pattern.
    const ENTRIES: &'static [Entry<Self>];
    /// Whether text that is no token ends where a character does.
    const UTF8: bool;

    /// The keyword in `_start.._end`, or else `self`.
    #[inline]
    fn or_keyword(self, _bytes: &[u8], _start: usize, _end: usize) -> Self {
        self
    }
}

/// The first token at or after `start`.
#[cold]
#[inline(never)]
fn by_tables<T: TableScanner>(bytes: &[u8], mut start: usize, dead_ends: &mut DeadEnds) -> (usize, T, usize) {
    while start < bytes.len() {
        let (entry, end) = match T::PATTERNS.longest(bytes, start, dead_ends) {
            Ok((pattern, end)) => (&T::ENTRIES[pattern], end),
            Err(stuck) => {
                let end = stuck.max(start + 1);
                let rest = bytes[end..].iter().take_while(|&&byte| T::UTF8 && byte & 0xC0 == 0x80);
                return (start, T::UNKNOWN, end + rest.count());
            }
        };
        let more = match &entry.extent {
            Extent::Match | Extent::Word => Some(0),
            Extent::Nested(open, close) => nested_length(&bytes[end..], open.as_bytes(), close.as_bytes()),
            Extent::Fenced(fence) => fenced_length(&bytes[end..], fence, fence.fills(end - start)),
        };
        let Some(more) = more else { return (start, T::UNKNOWN, bytes.len()) };
        match (entry.token, &entry.extent) {
            (Some(token), Extent::Word) => return (start, token.or_keyword(bytes, start, end), end),
            (Some(token), _) => return (start, token, end + more),
            (None, _) => start = end + more,
        }
    }
    (bytes.len(), T::END, bytes.len())
}

/// `Logos::lex`, so that a generated `Token` has that trait whichever its general lexer is.
pub fn lex_for_logos<'input, T>(lexer: &mut logos::Lexer<'input, T>) -> Option<Result<T, ()>>
where
    T: TableScanner + Logos<'input, Source: AsRef<[u8]>, Extras = DeadEnds>,
{
    let from = lexer.span().end;
    let (start, token, end) = by_tables::<T>(lexer.source().as_ref(), from, &mut lexer.extras);
    lexer.bump(start - from);
    lexer.trivia();
    lexer.bump(end - start);
    (token != T::END).then_some(if token == T::UNKNOWN { Err(()) } else { Ok(token) })
}

/// As `scan::Cursor`, for a lexer with tables behind its shortcuts.
pub struct TableCursor<'input, T: Scanner> {
    pub input: &'input T::Input,
    pub token: T,
    pub start: usize,
    pub end: usize,
    dead_ends: DeadEnds,
}

impl<'input, T: TableScanner> TableCursor<'input, T> {
    #[inline]
    pub fn new(input: &'input T::Input) -> Self {
        Self { input, token: T::END, start: 0, end: T::preamble(input), dead_ends: DeadEnds::default() }
    }

    /// Reads the next token, by `shortcuts` if they can tell. They know of no dead ends, so while there are any,
    /// they could read too far.
    #[inline(always)]
    pub fn advance_by(&mut self, shortcuts: impl FnOnce(&T::Input, usize) -> (usize, T, usize)) -> T {
        let mut found = (self.end, T::UNKNOWN, self.end);
        if self.dead_ends.is_empty() {
            found = shortcuts(self.input, self.end);
        }
        if found.1 == T::UNKNOWN {
            found = by_tables(self.input.as_ref(), found.0, &mut self.dead_ends);
        }
        (self.start, self.token, self.end) = found;
        self.token
    }

    /// Reads the next token.
    #[inline(never)]
    pub fn advance(&mut self) -> T {
        self.advance_by(T::scan)
    }

    /// The token `offset` places after the one that it holds.
    pub fn ahead(&self, offset: usize) -> T {
        let mut ahead = self.clone();
        for _ in 0..offset {
            ahead.advance();
        }
        ahead.token
    }

    #[inline(always)]
    pub fn text(&self) -> &'input T::Input {
        &self.input[self.start..self.end]
    }
}

impl<T: Scanner> Clone for TableCursor<'_, T> {
    fn clone(&self) -> Self {
        Self { dead_ends: self.dead_ends.clone(), ..*self }
    }
}

impl<T: TableScanner> Iterator for TableCursor<'_, T> {
    type Item = Lexeme<T, usize>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let token = self.advance_by(T::scan);
        (token != T::END).then(|| Lexeme {
            terminal: token.terminal(),
            token,
            start: self.start,
            end: self.end,
        })
    }
}
