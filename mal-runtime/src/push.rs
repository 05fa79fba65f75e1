//! The push parser, which generated code wraps in its own types.
//!
//! Between calls the machine is hungry: it has taken every step that the tokens so far decide. A token's steps are
//! found before any of their actions run, so a wrong token can be taken back.

use alloc::vec::Vec;

use crate::actions::{Actions, ErrorOf, LexemeOf, syntax_error, too_deep};
use crate::expected::next_terminals;
use crate::machine::Halt;
use crate::stream::Stream;
use crate::tables::{END, TOO_COSTLY, Tables};

/// A parser that is given one token at a time.
pub struct Push<A: Actions> {
    stream: Stream<'static, A>,
    /// `None` once one has failed, after which nothing is accepted.
    actions: Option<A>,
}

impl<A: Actions> Push<A> {
    /// A parser before the first token of an entry point.
    pub fn new(tables: &'static Tables<'static>, entry: usize, actions: A) -> Self {
        Self { stream: Stream::new(tables, entry, &actions), actions: Some(actions) }
    }

    /// Takes a token, and runs the actions that it decides. After a syntax error, all is as before the call.
    pub fn push(&mut self, lexeme: LexemeOf<A>, text: A::Text) -> Result<(), ErrorOf<A>> {
        let (tables, terminal) = (self.stream.machine.tables, lexeme.terminal);
        self.stream.add(lexeme, text);
        let is_input = terminal != END && terminal != tables.error_terminal;
        let halt = match &mut self.actions {
            Some(actions) if is_input => self.stream.run(actions).inspect_err(|_| self.actions = None)?,
            _ => Halt::Rejected,
        };
        // A token that is only looked at may already be wrong.
        if halt == Halt::Hungry
            && self.stream.is_viable()
            && let Some(actions) = &mut self.actions
        {
            self.stream.act(actions).inspect_err(|_| self.actions = None)?;
            self.stream.forget_settled();
            return Ok(());
        }
        let is_too_costly = self.stream.machine.is_too_costly();
        self.stream.machine.undo_to(self.stream.replayed);
        self.stream.terminals.pop();
        let (lexeme, _) = self.stream.waiting.pop_back().expect("it was just added");
        if halt == Halt::TooDeep {
            return Err(too_deep(lexeme));
        }
        if is_too_costly {
            return Err(syntax_error(tables, &TOO_COSTLY, Some(lexeme), A::Location::default()));
        }
        let mut expected = self.next_terminals();
        expected.retain(|&other| other != terminal);
        Err(syntax_error(tables, &expected, Some(lexeme), A::Location::default()))
    }

    /// The terminals that may come next, `END` among them.
    pub fn next_terminals(&self) -> Vec<u32> {
        let machine = &self.stream.machine;
        match self.actions {
            Some(_) => next_terminals(machine.tables, machine.stack(), self.unshifted()).0,
            None => Vec::new(),
        }
    }

    /// The names of the terminals that may come next.
    pub fn next_names(&self) -> Vec<&'static str> {
        self.next_terminals()
            .into_iter()
            .map(|terminal| self.stream.machine.tables.names[terminal as usize])
            .collect()
    }

    /// Whether the tokens so far form a sentence. Takes time linear in the depth of the stack.
    pub fn is_complete(&self) -> bool {
        let mut machine = self.stream.machine.clone();
        machine.ask(false);
        self.actions.is_some() && machine.run(&[self.unshifted(), &[END]].concat()) == Halt::Accepted
    }

    /// Ends the input, and returns the actions, which hold the value.
    pub fn finish(mut self) -> Result<A, ErrorOf<A>> {
        let Some(mut actions) = self.actions else {
            let end = self.stream.end_before(0);
            return Err(syntax_error(self.stream.machine.tables, &[], None, end));
        };
        self.stream.terminals.push(END);
        let halt = self.stream.run(&mut actions)?;
        self.stream.act(&mut actions)?;
        self.stream.result(halt).map(|()| actions)
    }

    fn unshifted(&self) -> &[u32] {
        &self.stream.terminals[self.stream.machine.position - self.stream.base..]
    }
}
