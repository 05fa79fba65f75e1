//! Builds a tree from the steps of a derivation, in constant time for each.
//!
//! The record before a subtree is the node to its left, and that one's `sibling` is the latest node that starts
//! there. So a new phrase finds its first child in that link, and takes the child's place.

use alloc::vec::Vec;
use core::hint::select_unpredictable;
use core::marker::PhantomData;

use super::{NO_CHAIN, NONE, Record, Tree};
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
            builder.tree.tokens.push((input.slice(start..end), start));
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
    tree: Tree<'input, S>,
    input: &'input S,
    /// For each symbol on the parser's stack, its first record.
    firsts: Vec<u32>,
    /// The symbol last made.
    last: u32,
    types: PhantomData<fn(T) -> E>,
}

impl<'input, S: Text + ?Sized, T, E> TreeBuilder<'input, S, T, E> {
    /// A builder for the tree of `input`.
    #[inline]
    pub fn new(tables: &'static Tables<'static>, input: &'input S) -> Self {
        // Room for a sentence, so that short inputs never reallocate.
        let mut tree = Tree { tables, records: Vec::with_capacity(42), tokens: Vec::with_capacity(32) };
        tree.records.push(Record::default());
        Self { tree, input, firsts: Vec::with_capacity(64), last: END, types: PhantomData }
    }

    /// Shifts the token in `start..end` of the input.
    #[inline]
    pub fn token(&mut self, terminal: u32, start: usize, end: usize) {
        self.leaf(terminal, self.input.slice(start..end), start);
    }

    /// Reduces by `rule`.
    #[inline]
    pub fn phrase(&mut self, rule: u32) {
        let (lhs, len) = self.tree.tables.rule(rule);
        if len == 0 {
            self.firsts.push(self.tree.records.len() as u32);
        } else {
            self.firsts.truncate(self.firsts.len() + 1 - len);
        }
        self.last = lhs;
        if !bit(self.tree.tables.hidden, lhs) {
            self.add(lhs, self.firsts[self.firsts.len() - 1]);
        }
    }

    /// The tree, once the parser has accepted.
    #[inline]
    pub fn finish(mut self) -> Tree<'input, S> {
        if bit(self.tree.tables.hidden, self.last) {
            self.add(self.last, NONE + 1);
        }
        self.tree
    }

    #[inline]
    fn leaf(&mut self, terminal: u32, text: &'input S, start: usize) {
        let first = self.tree.records.len() as u32;
        self.firsts.push(first);
        self.tree.tokens.push((text, start));
        self.add(terminal, first);
    }

    /// Adds one node, over the records from `first` on.
    #[inline(always)]
    fn add(&mut self, symbol: u32, first: u32) {
        let (records, tokens) = (&mut self.tree.records, self.tree.tokens.len() as u32);
        let index = checked(records.len());
        let child = link(records, first, index);
        records.push(Record { chain: NO_CHAIN, symbol, first, child, sibling: NONE, tokens });
    }

    /// Takes the moves of a trail whose tokens the tree already holds, and which begins after `shifted` of them.
    /// With the room made beforehand, no branch here depends on the move unless it is hidden.
    #[inline]
    fn follow(&mut self, trail: &[Taken], shifted: usize) {
        let Self { tree: Tree { tables, records, .. }, firsts, last, .. } = self;
        let (mut index, mut depth, mut tokens) = (records.len() as u32, firsts.len(), shifted as u32);
        records.resize(checked(records.len() + trail.len()) as usize, Record::default());
        firsts.resize(depth + trail.len(), NONE);
        let (new_records, new_firsts, tables) = (&mut records[..], &mut firsts[..], *tables);
        for taken in trail {
            let made = tables.move_at(taken.index);
            let (symbol, slot) = (made.pushed(), depth - made.len());
            let first = select_unpredictable(made.len() == 0, index, new_firsts[slot]);
            (new_firsts[slot], depth, *last) = (first, slot + 1, symbol);
            tokens += u32::from(taken.is_shift());
            if !bit(tables.hidden, symbol) {
                let child = link(new_records, first, index);
                new_records[index as usize] =
                    Record { chain: taken.index, symbol, first, child, sibling: NONE, tokens };
                index += 1;
            }
        }
        records.truncate(index as usize);
        firsts.truncate(depth);
    }
}

/// Makes the record `index`, which covers those from `first` on, the sibling of its left neighbour. Gives its child.
#[inline(always)]
fn link(records: &mut [Record], first: u32, index: u32) -> u32 {
    core::mem::replace(&mut records[first as usize - 1].sibling, index)
}

#[inline(always)]
fn checked(index: usize) -> u32 {
    u32::try_from(index).expect("a tree holds fewer than 2^32 nodes")
}

impl<'input, S: Text + ?Sized, T, E> Actions for TreeBuilder<'input, S, T, E> {
    type Token = T;
    type Location = usize;
    type Error = E;
    type Text = &'input S;

    #[inline]
    fn text(&self, lexeme: &Lexeme<T, usize>) -> &'input S {
        self.input.slice(lexeme.start..lexeme.end)
    }

    #[inline]
    fn shift(&mut self, lexeme: Lexeme<T, usize>, text: &'input S) -> Result<(), E> {
        self.leaf(lexeme.terminal, text, lexeme.start);
        Ok(())
    }

    #[inline]
    fn reduce(&mut self, rule: u32) -> Result<(), E> {
        self.phrase(rule);
        Ok(())
    }

    fn shift_error(&mut self, _: ParseError<usize, T, E>, start: usize, end: usize) {
        self.token(self.tree.tables.error_terminal, start, end);
    }
}
