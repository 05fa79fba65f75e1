//! Syntax errors, and lalrpop's way to go on after one.
//!
//! It drops tokens until some state on the stack can shift `!` and then the next token, and takes the topmost such.

use alloc::string::ToString;
use alloc::vec::Vec;

use super::parser::{Frame, Next, Parser, Stacks, Triple};
use super::tables::{Action, Entry};

impl<S, I, R> Parser<'_, S, I, R>
where
    S: Stacks,
    I: Iterator<Item = Result<Triple<S>, S::Error>>,
    R: FnMut(u32, &mut S, &[Frame<S::Location>]) -> Result<(), S::Error>,
{
    #[cold]
    pub fn syntax_error(&self, token: Option<Triple<S>>) -> S::Error {
        let tables = self.entry.tables;
        let expected = tables.listed.iter().filter(|&&terminal| self.expects(terminal));
        let expected = expected.map(|&terminal| tables.names[terminal].to_string()).collect();
        match token {
            Some(token) => S::unexpected_token(token, expected),
            None => S::unexpected_end(self.end.clone(), expected),
        }
    }

    fn expects(&self, terminal: usize) -> bool {
        if self.entry.tables.expects_by_state {
            !matches!(self.entry.likely_action(self.state(), terminal), Action::Error)
        } else {
            takes(self.entry, &self.frames, None, terminal)
        }
    }

    /// Shifts `!`, and gives the token to go on with.
    #[cold]
    #[inline(never)]
    pub fn recover(&mut self, mut next: Next<S>) -> Result<Next<S>, S::Error> {
        let (entry, error) = (self.entry, self.syntax_error(next.token.clone()));
        let Some(recovery) = entry.tables.recovery else { return Err(error) };
        while let Action::Reduce(rule) = entry.likely_action(self.state(), recovery) {
            self.reduce(rule, &next)?;
        }
        let mut dropped_tokens = Vec::new();
        let (kept, state) = loop {
            // Only a branch can undo what the last recovery found. Dropping a token then keeps the parse moving.
            let is_stuck = self.has_recovered && dropped_tokens.is_empty();
            if !is_stuck && let Some(found) = resumption(entry, &self.frames, recovery, next.terminal) {
                break found;
            }
            let Some(token) = next.token else { return Err(error) };
            dropped_tokens.push(token);
            next = self.read()?;
        };
        let (start, end) = self.skipped(kept, &dropped_tokens, &next);
        for frame in self.frames.drain(kept..).rev() {
            self.stacks.discard(entry.tables.stacks.get(frame.state.into()));
        }
        self.push(state, start, end);
        self.stacks.shift_error(error, dropped_tokens);
        self.has_recovered = true;
        Ok(next)
    }

    /// The span of a `!` that stands for all frames but the first `kept`, and then the `dropped` tokens.
    fn skipped(&self, kept: usize, dropped: &[Triple<S>], next: &Next<S>) -> (S::Location, S::Location) {
        let popped = &self.frames[kept..];
        let start = popped.first().map(|frame| &frame.start).or(dropped.first().map(|token| &token.0));
        let start = start.unwrap_or(&self.frames[kept - 1].end);
        let end = dropped.last().map(|token| &token.2).or(popped.last().map(|frame| &frame.end));
        let end = end.or(next.token.as_ref().map(|token| &token.0)).unwrap_or(start);
        (start.clone(), end.clone())
    }
}

/// How many frames to keep so that `recovery` and then `terminal` can be shifted, and the state between the two.
fn resumption<L>(
    entry: &Entry,
    frames: &[Frame<L>],
    recovery: usize,
    terminal: usize,
) -> Option<(usize, usize)> {
    (1..=frames.len()).rev().find_map(|kept| {
        match entry.likely_action(frames[kept - 1].state.into(), recovery) {
            Action::Shift(state) if takes(entry, &frames[..kept], Some(state), terminal) => {
                Some((kept, state))
            }
            _ => None,
        }
    })
}

/// Whether a parser with the states of `frames`, and then `top`, would go on to shift `terminal` or to accept.
fn takes<L>(entry: &Entry, mut frames: &[Frame<L>], mut top: Option<usize>, terminal: usize) -> bool {
    // The states between the frames and `top`, which only empty rules give rise to.
    let mut between = Vec::new();
    loop {
        let state = top.unwrap_or(frames[frames.len() - 1].state.into());
        let &[length, column, _] = match entry.likely_action(state, terminal) {
            Action::Reduce(rule) => rule,
            action => return !matches!(action, Action::Error),
        };
        if length == 0 {
            between.extend(top);
        }
        for _ in usize::from(top.is_some())..length as usize {
            if between.pop().is_none() {
                frames = &frames[..frames.len() - 1];
            }
        }
        let below = between.last().copied().unwrap_or(frames[frames.len() - 1].state.into());
        top = Some(entry.tables.goto(entry.tables.goto_rows.get(below), column));
    }
}
