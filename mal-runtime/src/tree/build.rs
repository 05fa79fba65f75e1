//! Builds a tree from the steps of the table machine.

use alloc::vec::Vec;
use core::hint::select_unpredictable;
use core::marker::PhantomData;

use super::data::{CHAIN, NONE, Record, Tree};
use super::nodes::{Mark, Nodes, link};
use crate::ParseError;
use crate::actions::{Actions, Lexeme};
use crate::machine::{Halt, Machine, Taken};
use crate::stream::{BATCH, diagnose};
use crate::tables::{END, Tables, bit};
use crate::text::Text;

/// Parses `input`, of which `lexemes` are the tokens. Does as `parse` with a [`TreeBuilder`], but faster: tokens
/// go straight to the tree, and its nodes are read off the machine's trail.
pub fn parse_tree<'input, S: Text + ?Sized, T, E>(
    tables: &'static Tables<'static>,
    entry: usize,
    input: &'input S,
    lexemes: impl Iterator<Item = Lexeme<T, usize>> + Clone,
) -> Result<Tree<'input, S>, ParseError<usize, T, E>> {
    let (mut builder, mut machine) =
        (TreeBuilder::<S, T, E>::new(tables, input), Machine::new(tables, entry));
    let (mut rest, mut terminals) = (lexemes.clone(), Vec::with_capacity(32));
    loop {
        for _ in 0..BATCH {
            let Some(Lexeme { terminal, start, end, .. }) = rest.next() else {
                terminals.push(END);
                break;
            };
            terminals.push(terminal);
            builder.nodes.token(terminal, start, end);
        }
        let (position, halt) = (machine.position, machine.run(&terminals));
        if halt != Halt::Accepted && halt != Halt::Hungry {
            return Err(diagnose(tables, entry, lexemes));
        }
        builder.follow(&machine.trail, position);
        if halt == Halt::Accepted {
            return Ok(builder.finish());
        }
        terminals.drain(..machine.position - position);
        machine.trail.clear();
    }
}

/// The actions that build a [`Tree`], for a parser with tokens `T` and user errors `E`.
pub struct TreeBuilder<'input, S: ?Sized, T, E> {
    nodes: Nodes<'input, S, T>,
    /// The symbol last made.
    last: u32,
    types: PhantomData<fn() -> E>,
}

impl<'input, S: Text + ?Sized, T, E> TreeBuilder<'input, S, T, E> {
    /// A builder for the tree of `input`.
    #[inline]
    pub fn new(tables: &'static Tables<'static>, input: &'input S) -> Self {
        Self { nodes: Nodes::new(tables, input), last: END, types: PhantomData }
    }

    /// Shifts the token in `start..end` of the input.
    #[inline]
    pub fn token(&mut self, terminal: u32, start: usize, end: usize) {
        let mark = self.nodes.token(terminal, start, end);
        self.nodes.marks.push(mark);
    }

    /// Reduces by `rule`.
    #[inline]
    pub fn phrase(&mut self, rule: u32) {
        self.last = self.nodes.reduce_by(rule);
    }

    /// The tree, once the parser has accepted.
    #[inline]
    pub fn finish(self) -> Tree<'input, S> {
        self.nodes.finish(self.last)
    }

    /// Takes the moves of a trail whose tokens the tree already holds, and which begins after `shifted` of them.
    /// Each gets one record, even a bare shift. So with the room made beforehand, no branch here depends on the
    /// move unless it is hidden.
    #[inline]
    fn follow(&mut self, trail: &[Taken], shifted: usize) {
        let Nodes { tree: Tree { tables, records, .. }, marks, .. } = &mut self.nodes;
        let (mut here, mut depth) =
            (Mark { records: records.len() as u32, tokens: shifted as u32 }, marks.len());
        records.resize(records.len() + trail.len(), Record::default());
        marks.resize(depth + trail.len(), Mark::default());
        let (new_records, new_marks, tables) = (&mut records[..], &mut marks[..], *tables);
        for taken in trail {
            let made = tables.move_at(taken.index);
            let (symbol, slot) = (made.pushed(), depth - made.len());
            let from = select_unpredictable(made.len() == 0, here, new_marks[slot]);
            (new_marks[slot], depth, self.last) = (from, slot + 1, symbol);
            here.tokens += u32::from(taken.is_shift());
            if !bit(tables.hidden, symbol) {
                let (label, child) = (CHAIN + taken.index, link(new_records, from, here.records));
                new_records[here.records as usize] =
                    Record { label, start: from.tokens, end: here.tokens, child, sibling: NONE };
                here.records += 1;
            }
        }
        records.truncate(here.records as usize);
        marks.truncate(depth);
    }
}

impl<'input, S: Text + ?Sized, T, E> Actions for TreeBuilder<'input, S, T, E> {
    type Token = T;
    type Location = usize;
    type Error = E;
    type Text = &'input S;

    #[inline]
    fn text(&self, lexeme: &Lexeme<T, usize>) -> &'input S {
        self.nodes.tree.input.slice(lexeme.start..lexeme.end)
    }

    #[inline]
    fn shift(&mut self, lexeme: Lexeme<T, usize>, text: &'input S) -> Result<(), E> {
        let Lexeme { terminal, start, end, .. } = lexeme;
        if self.nodes.tree.input.as_ref().get(start..end).is_some_and(|own| core::ptr::eq(own, text.as_ref()))
        {
            self.token(terminal, start, end);
        } else {
            self.nodes.marks.push(self.nodes.here());
            self.nodes.token_apart(terminal, text, start);
        }
        Ok(())
    }

    #[inline]
    fn reduce(&mut self, rule: u32) -> Result<(), E> {
        self.phrase(rule);
        Ok(())
    }

    fn shift_error(&mut self, _: ParseError<usize, T, E>, start: usize, end: usize) {
        self.token(self.nodes.tree.tables.error_terminal, start, end);
    }
}
