//! The user's own tokens, on their way to a direct parser. None is taken before a decision needs it.
//!
//! The table machine can explain an error only by coming to it, and the tokens are gone by then. So their terminals
//! are logged, from a copy of the parser's stack. A new copy is made now and then, and the log is cut back to the one
//! before it. That costs constant time for a token, and memory that follows only the depth of nesting.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use super::segments::{Goto, Segments};
use super::source::Source;
use crate::ParseError;
use crate::actions::{Lexeme, syntax_error};
use crate::machine::{Halt, Machine};
use crate::tables::END;

/// In place of a terminal, while the next token has not been asked for.
const UNREAD: u32 = u32::MAX;
/// The fewest tokens between two copies of the stack.
const INTERVAL: usize = 1024;

/// Tokens `T` at places `L`, from `I`.
///
/// `start` and `end` must not be neighbours. The optimiser would copy the two as one, and that load stalls on the
/// two stores by which a lexer has just set them.
#[repr(C)]
pub struct Feed<T, L, I> {
    lexemes: I,
    /// The next token. At the end of the input there is none, and the places stay those of the last.
    start: L,
    terminal: u32,
    token: Option<T>,
    end: L,
    /// The tokens after it that have been read. `None` is the end of the input.
    ahead: VecDeque<Option<Lexeme<T, L>>>,
    /// The terminals read since `older`, or with none since the start.
    log: Vec<u32>,
    older: Option<Snapshot>,
    newer: Option<Snapshot>,
    /// The length of the log at which to take a snapshot.
    due: usize,
}

struct Snapshot {
    stack: Vec<u32>,
    goto: Goto,
    /// How much of the log had been shifted.
    shifted: usize,
}

impl<T, L: Clone + Default, I: Iterator<Item = Lexeme<T, L>>> Feed<T, L, I> {
    #[inline]
    pub fn new(lexemes: I) -> Self {
        Self {
            lexemes,
            terminal: UNREAD,
            token: None,
            start: L::default(),
            end: L::default(),
            ahead: VecDeque::new(),
            log: Vec::with_capacity(64),
            older: None,
            newer: None,
            due: INTERVAL,
        }
    }

    /// Keeps the log from the start, as the answers of predicates are.
    #[inline]
    pub fn with_whole_log(self) -> Self {
        Self { due: usize::MAX, ..self }
    }

    /// The terminal of the next token, if it has been asked for.
    #[inline(always)]
    pub fn known(&self) -> u32 {
        self.terminal
    }

    /// Shifts the next token, of which nothing is needed.
    #[inline(always)]
    pub fn skip(&mut self) {
        self.terminal = UNREAD;
    }

    /// Shifts the next token, and gives it.
    #[inline(always)]
    pub fn take(&mut self) -> T {
        self.skip();
        self.token.take().expect("only a token that has been read is shifted")
    }

    /// Every loop of the parser must call this. Its stack is `stack`, then `top`, and then `goto` done.
    #[inline(always)]
    pub fn pass(&mut self, stack: &[u32], top: Option<u32>, goto: Goto) {
        if self.log.len() >= self.due {
            self.snapshot(stack, top, goto);
        }
    }

    /// The syntax error at which the parser of the entry point `entry` has stopped. `answers` are those of its
    /// predicates, if it has any.
    #[cold]
    pub fn diagnose<E>(
        mut self,
        segments: &Segments<'_>,
        entry: usize,
        answers: &[bool],
    ) -> ParseError<L, T, E> {
        let mut machine = match self.older.take() {
            Some(older) => Machine::on_stack(segments.tables, segments.states(older.stack, older.goto)),
            None => Machine::new(segments.tables, entry),
        };
        machine.ask(!answers.is_empty());
        let mut answers = answers.iter();
        self.terminal();
        while machine.run(&self.log[machine.position..]) == Halt::Hungry {
            if machine.has_question() {
                machine.answer(|_| answers.next() == Some(&true));
            } else {
                self.terminal_ahead(self.ahead.len() + 1);
            }
        }
        let rejection = machine.rejection(&self.log, 0);
        for _ in self.shifted()..rejection.position {
            self.read();
        }
        let found = (self.terminal != END).then(|| self.shift());
        syntax_error(segments.tables, &rejection.expected, found, self.end)
    }

    fn shifted(&self) -> usize {
        self.log.len() - self.ahead.len() - usize::from(self.terminal != UNREAD)
    }

    #[cold]
    #[inline(never)]
    fn snapshot(&mut self, stack: &[u32], top: Option<u32>, goto: Goto) {
        let mut copy = self.older.take().map(|older| older.stack).unwrap_or_default();
        copy.clear();
        copy.extend(stack.iter().chain(&top));
        self.older = self.newer.take();
        if let Some(older) = &self.older {
            self.log.drain(..older.shifted);
        }
        self.newer = Some(Snapshot { stack: copy, goto, shifted: self.shifted() });
        self.due = self.log.len() + INTERVAL + stack.len();
    }

    #[inline]
    fn read(&mut self) -> u32 {
        if !self.ahead.is_empty() {
            return self.read_queued();
        }
        // Room is made first, so that little is left to do between the lexer and the parser's branch.
        let logged = self.log.push_mut(END);
        let Some(lexeme) = self.lexemes.next() else {
            self.terminal = END;
            return END;
        };
        *logged = lexeme.terminal;
        self.hold(lexeme)
    }

    #[cold]
    #[inline(never)]
    fn read_queued(&mut self) -> u32 {
        self.terminal = END;
        self.ahead.pop_front().flatten().map_or(END, |lexeme| self.hold(lexeme))
    }

    #[inline(always)]
    fn hold(&mut self, Lexeme { terminal, token, start, end }: Lexeme<T, L>) -> u32 {
        (self.terminal, self.token, self.start, self.end) = (terminal, Some(token), start, end);
        terminal
    }
}

#[inline(always)]
fn terminal_of<T, L>(lexeme: &Option<Lexeme<T, L>>) -> u32 {
    lexeme.as_ref().map_or(END, |lexeme| lexeme.terminal)
}

impl<T, L: Clone + Default, I: Iterator<Item = Lexeme<T, L>>> Source for Feed<T, L, I> {
    type Token = T;
    type Location = L;

    #[inline(always)]
    fn terminal(&mut self) -> u32 {
        if self.terminal == UNREAD { self.read() } else { self.terminal }
    }

    fn terminal_ahead(&mut self, offset: usize) -> u32 {
        self.terminal();
        while self.ahead.len() < offset && self.log.last() != Some(&END) {
            let lexeme = self.lexemes.next();
            self.log.push(terminal_of(&lexeme));
            self.ahead.push_back(lexeme);
        }
        self.ahead.get(offset - 1).map_or(END, terminal_of)
    }

    #[inline(always)]
    fn shift(&mut self) -> Lexeme<T, L> {
        Lexeme {
            terminal: self.terminal,
            start: self.start.clone(),
            end: self.end.clone(),
            token: self.take(),
        }
    }

    #[inline(always)]
    fn keep_up(&mut self, stack: &[u32]) {
        self.pass(stack, None, Goto::NONE);
    }
}
