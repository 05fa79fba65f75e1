//! The loop that shifts and reduces.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use lalrpop_util::ErrorRecovery;

use super::tables::{Action, Entry, Rule};
use crate::ParseError;

pub(super) const END: usize = crate::tables::END as usize;
const UNKNOWN: usize = crate::tables::UNKNOWN as usize;

/// The values of the symbols on the parser's stack, in one stack for each type.
pub trait Stacks {
    type Location: Clone + Default;
    type Token: Clone;
    type Error;

    fn terminal(token: &Self::Token) -> usize;

    /// Pushes the value of a token, if an action reads it.
    fn shift(&mut self, terminal: usize, token: Self::Token);

    /// Pushes the value of a `!`.
    fn shift_error(&mut self, recovery: ErrorRecovery<Self::Location, Self::Token, Self::Error>);

    /// Drops the top of the stack with this number.
    fn discard(&mut self, stack: usize);
}

pub(super) type Triple<S> = (<S as Stacks>::Location, <S as Stacks>::Token, <S as Stacks>::Location);
pub(super) type Error<S> = ParseError<<S as Stacks>::Location, <S as Stacks>::Token, <S as Stacks>::Error>;

/// A symbol on the parser's stack.
pub struct Frame<L> {
    pub(super) state: usize,
    pub start: L,
    pub end: L,
}

pub(super) struct Parser<'a, S: Stacks, I, R> {
    pub entry: &'static Entry,
    pub stacks: &'a mut S,
    /// Never empty. The first is the entry's.
    pub frames: Vec<Frame<S::Location>>,
    /// The next token, and its terminal.
    pub next: Option<Triple<S>>,
    pub terminal: usize,
    /// The end of the last token read.
    pub end: S::Location,
    /// Whether no token has been shifted since the last recovery.
    pub has_recovered: bool,
    tokens: I,
    /// What a branch has read beyond `next`.
    ahead: VecDeque<Option<Result<Triple<S>, Error<S>>>>,
    reduce: R,
}

/// Parses `tokens`, and leaves the value in `stacks`.
///
/// `reduce` gets the number of a rule's code, and the frames of its symbols or of the empty rule itself.
#[inline]
pub fn parse<S, I, R>(entry: &'static Entry, tokens: I, stacks: &mut S, reduce: R) -> Result<(), Error<S>>
where
    S: Stacks,
    I: Iterator<Item = Result<Triple<S>, Error<S>>>,
    R: FnMut(u16, &mut S, &[Frame<S::Location>]) -> Result<(), Error<S>>,
{
    let (end, mut frames) = (S::Location::default(), Vec::with_capacity(32));
    frames.push(Frame { state: entry.state, start: end.clone(), end: end.clone() });
    let ahead = VecDeque::new();
    Parser {
        entry,
        stacks,
        frames,
        next: None,
        terminal: END,
        end,
        has_recovered: false,
        tokens,
        ahead,
        reduce,
    }
    .run()
}

impl<S, I, R> Parser<'_, S, I, R>
where
    S: Stacks,
    I: Iterator<Item = Result<Triple<S>, Error<S>>>,
    R: FnMut(u16, &mut S, &[Frame<S::Location>]) -> Result<(), Error<S>>,
{
    fn run(&mut self) -> Result<(), Error<S>> {
        let (entry, mut state) = (self.entry, self.entry.state);
        loop {
            self.read()?;
            let mut action = entry.action(state, self.terminal);
            state = loop {
                action = match action {
                    Action::Shift(target) => break target,
                    Action::Reduce(rule) => entry.action(self.reduce(rule)?, self.terminal),
                    Action::Accept => return Ok(()),
                    Action::Branch(_) => self.look_ahead(action),
                    Action::Error => entry.action(self.recover()?, self.terminal),
                };
            };
            if let Some((start, token, end)) = self.next.take() {
                self.stacks.shift(self.terminal, token);
                self.frames.push(Frame { state, start, end });
            }
            self.has_recovered = false;
        }
    }

    #[inline(always)]
    pub fn read(&mut self) -> Result<(), Error<S>> {
        let read = if self.ahead.is_empty() { self.tokens.next() } else { self.ahead.pop_front().flatten() };
        let Some(read) = read else {
            (self.next, self.terminal) = (None, END);
            return Ok(());
        };
        let triple = read?;
        (self.terminal, self.end) = (S::terminal(&triple.1), triple.2.clone());
        self.next = Some(triple);
        if self.terminal == UNKNOWN { Err(self.syntax_error()) } else { Ok(()) }
    }

    /// Gives the new state.
    #[inline(always)]
    pub fn reduce(&mut self, [length, nonterminal, code]: Rule) -> Result<usize, Error<S>> {
        let first = self.frames.len() - usize::from(length);
        if length == 0 {
            let at = self.next.as_ref().map_or(&self.frames[first - 1].end, |next| &next.0);
            self.frames.push(Frame { state: 0, start: at.clone(), end: at.clone() });
        }
        if code != 0 {
            (self.reduce)(code, self.stacks, &self.frames[first..])?;
        }
        if length > 1 {
            self.frames[first].end = self.frames[self.frames.len() - 1].end.clone();
            self.frames.truncate(first + 1);
        }
        let state = self.entry.tables.goto(self.frames[first - 1].state, nonterminal);
        self.frames[first].state = state;
        Ok(state)
    }

    /// Follows a branch down to an action. lalrpop refuses the grammars that have one.
    #[cold]
    fn look_ahead(&mut self, mut action: Action) -> Action {
        let (mut offset, mut terminal) = (0, self.terminal);
        while let Action::Branch(&(arms, default)) = action {
            if terminal != END {
                if offset == self.ahead.len() {
                    self.ahead.push_back(self.tokens.next());
                }
                terminal = match &self.ahead[offset] {
                    Some(Ok((_, token, _))) => S::terminal(token),
                    Some(Err(_)) | None => END,
                };
                offset += 1;
            }
            let arm = arms.iter().find(|arm| usize::from(arm.0) == terminal);
            action = self.entry.tables.decode(arm.map_or(default, |arm| arm.1).into());
        }
        action
    }
}
