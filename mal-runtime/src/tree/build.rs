//! Builds a tree from the steps of a derivation, in constant time for each.
//!
//! The record before a subtree is the node to its left, and that one's `sibling` is the latest node that starts
//! there. So a new phrase finds its first child in that link, and takes the child's place.

use alloc::vec::Vec;
use core::hint::select_unpredictable;
use core::marker::PhantomData;

use super::{NONE, Record, Tree};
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
        builder.follow(&machine.trail);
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
    /// For each symbol on the parser's stack, in `..depth`, its first record. There is room for one more.
    firsts: Vec<u32>,
    depth: usize,
    /// How many tokens were shifted.
    shifted: u32,
    /// The symbol last made.
    last: u32,
    types: PhantomData<fn(T) -> E>,
}

impl<'input, S: Text + ?Sized, T, E> TreeBuilder<'input, S, T, E> {
    /// A builder for the tree of `input`.
    #[inline]
    pub fn new(tables: &'static Tables<'static>, input: &'input S) -> Self {
        // Room for a sentence, so that short inputs never reallocate.
        let room = input.as_ref().len().min(256) + 4;
        let (mut records, tokens) = (Vec::with_capacity(room), Vec::with_capacity(room / 3));
        records.push(Record { symbol: END, first: NONE, child: NONE, sibling: NONE, tokens: 0 });
        let (tree, firsts) = (Tree { tables, records, tokens }, Vec::from([NONE + 1; 32]));
        Self { tree, input, firsts, depth: 0, shifted: 0, last: END, types: PhantomData }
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
        let first = self.replace(len);
        self.make(lhs, first);
    }

    /// The tree, once the parser has accepted.
    #[inline]
    pub fn finish(mut self) -> Tree<'input, S> {
        if bit(self.tree.tables.hidden, self.last) {
            self.add(self.last, self.firsts[0]);
        }
        self.tree
    }

    #[inline]
    fn leaf(&mut self, terminal: u32, text: &'input S, start: usize) {
        self.tree.tokens.push((text, start));
        self.shifted += 1;
        let first = self.replace(0);
        self.add(terminal, first);
    }

    /// Takes the moves of a trail whose tokens the tree already holds.
    #[inline]
    fn follow(&mut self, trail: &[Taken]) {
        let tables = self.tree.tables;
        for taken in trail {
            self.shifted += u32::from(taken.is_shift());
            let first = self.replace(tables.move_at(taken.index).len());
            tables.chain(taken.index).for_each(|index| self.make(tables.move_at(index).symbol(), first));
        }
    }

    /// Puts one symbol on the stack for the top `len`, and returns its first record.
    #[inline(always)]
    fn replace(&mut self, len: usize) -> u32 {
        let (slot, next) = (self.depth - len, self.tree.records.len() as u32);
        let first = select_unpredictable(len == 0, next, self.firsts[slot]);
        (self.firsts[slot], self.depth) = (first, slot + 1);
        if self.depth == self.firsts.len() {
            self.firsts.push(NONE);
        }
        first
    }

    #[inline(always)]
    fn make(&mut self, symbol: u32, first: u32) {
        self.last = symbol;
        if !bit(self.tree.tables.hidden, symbol) {
            self.add(symbol, first);
        }
    }

    /// Adds the node over the records from `first` on.
    #[inline(always)]
    fn add(&mut self, symbol: u32, first: u32) {
        let records = &mut self.tree.records;
        let index = u32::try_from(records.len()).expect("a tree holds fewer than 2^32 nodes");
        let child = core::mem::replace(&mut records[first as usize - 1].sibling, index);
        records.push(Record { symbol, first, child, sibling: NONE, tokens: self.shifted });
    }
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
