//! Runs the machine and the actions over a stream of tokens, in memory that follows only the depth of nesting.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::marker::PhantomData;

use crate::ParseError;
use crate::actions::{Actions, ErrorOf, Lexeme, LexemeOf, replay, syntax_error, too_deep};
use crate::machine::{Halt, Machine};
use crate::tables::{END, Tables};

/// How many tokens are lexed at a time.
pub(crate) const BATCH: usize = 256;

/// A machine with the tokens that it has yet to shift.
pub(crate) struct Stream<'t, A: Actions> {
    pub machine: Machine<'t>,
    /// The terminals from position `base`, which is at or before the machine's checkpoint.
    pub terminals: Vec<u32>,
    pub base: usize,
    /// The tokens that the actions have not had.
    pub waiting: VecDeque<(LexemeOf<A>, A::Text)>,
    /// How much of the machine's trail the actions have had.
    pub replayed: usize,
    /// The end of the last token that they had.
    end: A::Location,
}

impl<'t, A: Actions> Stream<'t, A> {
    pub fn new(tables: &'t Tables<'t>, entry: usize, actions: &A) -> Self {
        let mut machine = Machine::new(tables, entry);
        machine.ask(actions.has_predicates());
        Self {
            machine,
            terminals: Vec::with_capacity(32),
            base: 0,
            waiting: VecDeque::with_capacity(32),
            replayed: 0,
            end: A::Location::default(),
        }
    }

    #[inline]
    pub fn add(&mut self, lexeme: LexemeOf<A>, text: A::Text) {
        self.terminals.push(lexeme.terminal);
        self.waiting.push_back((lexeme, text));
    }

    /// Runs the machine. Before a predicate, and only then, it also runs the actions so far.
    pub fn run(&mut self, actions: &mut A) -> Result<Halt, ErrorOf<A>> {
        loop {
            let halt = self.machine.run(&self.terminals[self.machine.position - self.base..]);
            if !actions.has_predicates() || !self.machine.has_question() {
                return Ok(halt);
            }
            self.act(actions)?;
            self.machine.answer(|rule| actions.holds(rule));
        }
    }

    /// Whether the tokens that the hungry machine has not shifted may yet be.
    pub fn is_viable(&mut self) -> bool {
        let unshifted = &self.terminals[self.machine.position - self.base..];
        unshifted.is_empty() || self.machine.is_viable(unshifted)
    }

    /// Runs the actions of the steps that are new.
    pub fn act(&mut self, actions: &mut A) -> Result<(), ErrorOf<A>> {
        let steps = self.machine.steps_from(core::mem::replace(&mut self.replayed, self.machine.trail.len()));
        let next = |_: &A| {
            let next = self.waiting.pop_front().expect("every shift has its token");
            self.end = next.0.end.clone();
            next
        };
        Ok(replay(actions, steps, next)?)
    }

    /// Drops what no error report can need. The actions must have had every step.
    pub fn forget_settled(&mut self) {
        // While a race waits for tokens, nothing more is settled.
        if self.machine.position - self.base >= BATCH && self.machine.race_stop().is_none() {
            let position = self.machine.forget_settled();
            self.terminals.drain(..position - self.base);
            (self.base, self.replayed) = (position, self.machine.trail.len());
        }
    }

    /// Where the token before the `index`th waiting one ends.
    pub fn end_before(&self, index: usize) -> A::Location {
        index.checked_sub(1).map_or(&self.end, |before| &self.waiting[before].0.end).clone()
    }

    /// The result of a parse that has stopped for good. The actions must have had every step.
    pub fn result(mut self, halt: Halt) -> Result<(), ErrorOf<A>> {
        if halt == Halt::Accepted {
            return Ok(());
        }
        if halt == Halt::TooDeep {
            return Err(too_deep(self.waiting.pop_front().expect("a token was to be shifted").0));
        }
        let shifted = self.machine.position;
        let rejection = self.machine.rejection(&self.terminals, self.base);
        let end = self.end_before(rejection.position - shifted);
        let found = self.waiting.remove(rejection.position - shifted).map(|(lexeme, _)| lexeme);
        Err(syntax_error(self.machine.tables, &rejection.expected, found, end))
    }
}

/// Parses text. Afterwards `actions` holds the value.
pub fn parse<A: Actions>(
    tables: &Tables<'_>,
    entry: usize,
    lexemes: impl Iterator<Item = LexemeOf<A>>,
    actions: &mut A,
) -> Result<(), ErrorOf<A>> {
    parse_in_batches(tables, entry, lexemes, actions, BATCH)
}

/// Parses the user's own tokens, taking none before a decision needs it.
pub fn parse_lazily<A: Actions>(
    tables: &Tables<'_>,
    entry: usize,
    lexemes: impl Iterator<Item = LexemeOf<A>>,
    actions: &mut A,
) -> Result<(), ErrorOf<A>> {
    parse_in_batches(tables, entry, lexemes, actions, 1)
}

fn parse_in_batches<A: Actions>(
    tables: &Tables<'_>,
    entry: usize,
    mut lexemes: impl Iterator<Item = LexemeOf<A>>,
    actions: &mut A,
    batch: usize,
) -> Result<(), ErrorOf<A>> {
    let mut stream = Stream::new(tables, entry, &*actions);
    loop {
        for _ in 0..batch {
            let Some(lexeme) = lexemes.next() else {
                stream.terminals.push(END);
                break;
            };
            let text = actions.text(&lexeme);
            stream.add(lexeme, text);
        }
        let halt = stream.run(actions)?;
        stream.act(actions)?;
        if halt != Halt::Hungry {
            return stream.result(halt);
        }
        stream.forget_settled();
    }
}

/// The syntax error in input that a direct parser has rejected.
#[cold]
pub fn diagnose<T, L: Clone + Default, E>(
    tables: &Tables<'_>,
    entry: usize,
    lexemes: impl Iterator<Item = Lexeme<T, L>>,
) -> ParseError<L, T, E> {
    diagnose_with_answers(tables, entry, lexemes, &[])
}

/// The same, where predicates gave these `answers`.
#[cold]
pub fn diagnose_with_answers<T, L: Clone + Default, E>(
    tables: &Tables<'_>,
    entry: usize,
    lexemes: impl Iterator<Item = Lexeme<T, L>>,
    answers: &[bool],
) -> ParseError<L, T, E> {
    let mut actions = NoActions { answers, given: 0, types: PhantomData };
    parse(tables, entry, lexemes, &mut actions).expect_err("the backends accept the same input")
}

struct NoActions<'a, T, L, E> {
    answers: &'a [bool],
    given: usize,
    types: PhantomData<(T, L, E)>,
}

impl<T, L: Clone + Default, E> Actions for NoActions<'_, T, L, E> {
    type Token = T;
    type Location = L;
    type Error = E;
    type Text = ();

    fn text(&self, _: &Lexeme<T, L>) {}

    fn shift(&mut self, _: Lexeme<T, L>, (): ()) -> Result<(), E> {
        Ok(())
    }

    fn reduce(&mut self, _: u32) -> Result<(), E> {
        Ok(())
    }

    fn has_predicates(&self) -> bool {
        !self.answers.is_empty()
    }

    fn holds(&mut self, _: u32) -> bool {
        self.given += 1;
        self.answers.get(self.given - 1) == Some(&true)
    }
}
