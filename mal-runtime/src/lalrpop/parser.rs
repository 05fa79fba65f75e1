//! The loop that shifts and reduces.

use alloc::collections::VecDeque;
use alloc::string::String;
use alloc::vec::Vec;

use super::tables::{Action, Branch, Entry, Rule};

const END: usize = crate::tables::END as usize;
const UNKNOWN: usize = crate::tables::UNKNOWN as usize;

/// The values of the symbols on the parser's stack, in one stack for each type.
pub trait Stacks {
    type Location: Clone + Default;
    type Token: Clone;
    /// A `ParseError`.
    type Error;

    fn terminal(token: &Self::Token) -> usize;

    /// Pushes the value of a token, if an action reads it.
    fn shift(&mut self, terminal: usize, token: Self::Token);

    /// Pushes the value of a `!`.
    fn shift_error(&mut self, error: Self::Error, dropped_tokens: Vec<Triple<Self>>);

    /// Drops the top of the stack with this number.
    fn discard(&mut self, stack: usize);

    fn unexpected_token(token: Triple<Self>, expected: Vec<String>) -> Self::Error;

    fn unexpected_end(location: Self::Location, expected: Vec<String>) -> Self::Error;
}

pub type Triple<S> = (<S as Stacks>::Location, <S as Stacks>::Token, <S as Stacks>::Location);

/// A symbol on the parser's stack.
pub struct Frame<L> {
    pub(super) state: u16,
    /// The state's, kept here to spare a load when a phrase ends above it.
    goto_row: u16,
    pub start: L,
    pub end: L,
}

/// The token at hand. It is no field of the parser, so that it is moved only once, when it is shifted.
pub(super) struct Next<S: Stacks> {
    /// `None` at the end of the input.
    pub token: Option<Triple<S>>,
    pub terminal: usize,
}

pub(super) struct Parser<'a, S: Stacks, I, R> {
    pub entry: &'static Entry,
    pub stacks: &'a mut S,
    /// Never empty. The first is the entry's.
    pub frames: Vec<Frame<S::Location>>,
    /// The end of the last token read.
    pub end: S::Location,
    /// Whether no token has been shifted since the last recovery.
    pub has_recovered: bool,
    tokens: I,
    /// What a branch has read beyond the token at hand.
    ahead: VecDeque<Option<Result<Triple<S>, S::Error>>>,
    reduce: R,
}

/// Parses `tokens`, and leaves the value in `stacks`.
///
/// `reduce` gets the number of a rule's code, and the frames of its symbols or of the empty rule itself.
#[inline]
pub fn parse<S, I, R>(entry: &'static Entry, tokens: I, stacks: &mut S, reduce: R) -> Result<(), S::Error>
where
    S: Stacks,
    I: Iterator<Item = Result<Triple<S>, S::Error>>,
    R: FnMut(u32, &mut S, &[Frame<S::Location>]) -> Result<(), S::Error>,
{
    let (origin, frames, ahead) = (S::Location::default(), Vec::with_capacity(32), VecDeque::new());
    let mut parser =
        Parser { entry, stacks, frames, end: origin.clone(), has_recovered: false, tokens, ahead, reduce };
    parser.push(entry.state, origin.clone(), origin);
    parser.run()
}

impl<S, I, R> Parser<'_, S, I, R>
where
    S: Stacks,
    I: Iterator<Item = Result<Triple<S>, S::Error>>,
    R: FnMut(u32, &mut S, &[Frame<S::Location>]) -> Result<(), S::Error>,
{
    fn run(&mut self) -> Result<(), S::Error> {
        let (entry, mut state) = (self.entry, self.entry.state);
        loop {
            let mut next = self.read()?;
            let mut cell = entry.cell(state, next.terminal);
            state = loop {
                cell = match entry.tables.decode(cell) {
                    Action::Shift(target) => break target,
                    Action::Reduce(rule) => entry.cell(self.reduce(rule, &next)?, next.terminal),
                    Action::Accept => return Ok(()),
                    Action::Branch(branch) => self.look_ahead(branch, next.terminal),
                    Action::Error => {
                        next = self.recover(next)?;
                        entry.cell(self.state(), next.terminal)
                    }
                };
            };
            if let Some((start, token, end)) = next.token {
                self.stacks.shift(next.terminal, token);
                self.push(state, start, end);
            }
            self.has_recovered = false;
        }
    }

    pub fn state(&self) -> usize {
        self.frames[self.frames.len() - 1].state.into()
    }

    #[inline(always)]
    pub fn read(&mut self) -> Result<Next<S>, S::Error> {
        let read = if self.ahead.is_empty() { self.tokens.next() } else { self.ahead.pop_front().flatten() };
        let Some(read) = read else { return Ok(Next { token: None, terminal: END }) };
        let triple = read?;
        let terminal = S::terminal(&triple.1);
        if terminal == UNKNOWN {
            return Err(self.syntax_error(Some(triple)));
        }
        self.end = triple.2.clone();
        Ok(Next { token: Some(triple), terminal })
    }

    #[inline(always)]
    pub fn push(&mut self, state: usize, start: S::Location, end: S::Location) {
        let goto_row = self.entry.tables.goto_rows.get(state);
        self.frames.push(Frame { state: state as u16, goto_row: goto_row as u16, start, end });
    }

    /// Gives the new state.
    #[inline(always)]
    pub fn reduce(&mut self, &[length, column, code]: &Rule, next: &Next<S>) -> Result<usize, S::Error> {
        // Most rules that a parser reduces by have one symbol. On a path of their own, they need not wait for `length`.
        if length == 1 {
            let top = self.frames.len() - 1;
            self.act(code, top)?;
            return Ok(self.enter(top, column));
        }
        let first = self.frames.len() - length as usize;
        if length == 0 {
            let at = next.token.as_ref().map_or(&self.frames[first - 1].end, |token| &token.0);
            self.push(0, at.clone(), at.clone());
        }
        self.act(code, first)?;
        self.frames[first].end = self.frames[self.frames.len() - 1].end.clone();
        self.frames.truncate(first + 1);
        Ok(self.enter(first, column))
    }

    /// Makes the value of the phrase whose frames start at `first`.
    #[inline(always)]
    fn act(&mut self, code: u32, first: usize) -> Result<(), S::Error> {
        if code == 0 { Ok(()) } else { (self.reduce)(code, self.stacks, &self.frames[first..]) }
    }

    /// Gives the frame at `top` the state that its nonterminal, whose `column` this is, leads to.
    #[inline(always)]
    fn enter(&mut self, top: usize, column: u32) -> usize {
        let tables = self.entry.tables;
        let state = tables.goto(self.frames[top - 1].goto_row.into(), column);
        let frame = &mut self.frames[top];
        (frame.state, frame.goto_row) = (state as u16, tables.goto_rows.get(state) as u16);
        state
    }

    /// Follows a branch after `terminal` down to the cell of an action. lalrpop refuses the grammars that have one.
    #[cold]
    fn look_ahead(&mut self, mut branch: &Branch, mut terminal: usize) -> usize {
        let mut offset = 0;
        loop {
            if terminal != END {
                terminal = self.peek(offset);
                offset += 1;
            }
            let (arms, default) = *branch;
            let arm = arms.iter().find(|arm| usize::from(arm.0) == terminal);
            let cell = arm.map_or(default, |arm| arm.1).into();
            match self.entry.tables.decode(cell) {
                Action::Branch(further) => branch = further,
                _ => return cell,
            }
        }
    }

    /// The terminal at `offset` beyond the token at hand. Those before it have been peeked at.
    fn peek(&mut self, offset: usize) -> usize {
        if offset == self.ahead.len() {
            self.ahead.push_back(self.tokens.next());
        }
        match &self.ahead[offset] {
            Some(Ok((_, token, _))) => S::terminal(token),
            Some(Err(_)) | None => END,
        }
    }
}
