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
    /// For each symbol on the parser's stack, its first record. Both this and the tree's records end in spare room.
    firsts: Vec<u32>,
    counts: Counts,
    /// The last move.
    last: u32,
    types: PhantomData<fn(T) -> E>,
}

#[derive(Clone, Copy)]
struct Counts {
    records: usize,
    stacked: usize,
    shifted: u32,
}

impl<'input, S: Text + ?Sized, T, E> TreeBuilder<'input, S, T, E> {
    /// A builder for the tree of `input`.
    #[inline]
    pub fn new(tables: &'static Tables<'static>, input: &'input S) -> Self {
        // Room for a sentence, so that short inputs never reallocate.
        let tree = Tree { tables, records: Vec::new(), tokens: Vec::with_capacity(32) };
        let counts = Counts { records: NONE as usize + 1, stacked: 0, shifted: 0 };
        Self { tree, input, firsts: Vec::new(), counts, last: END, types: PhantomData }
    }

    /// Shifts the token in `start..end` of the input.
    #[inline]
    pub fn token(&mut self, terminal: u32, start: usize, end: usize) {
        self.leaf(terminal, self.input.slice(start..end), start);
    }

    /// Reduces by `rule`.
    #[inline]
    pub fn phrase(&mut self, rule: u32) {
        self.step(self.tree.tables.terminals.len() as u32 + rule);
    }

    /// The tree, once the parser has accepted.
    #[inline]
    pub fn finish(mut self) -> Tree<'input, S> {
        let (tables, counts) = (self.tree.tables, &mut self.counts);
        let symbol = tables.move_at(self.last).symbol();
        if bit(tables.hidden, symbol) {
            counts.add(&mut self.tree.records, self.last, symbol, NONE + 1);
        }
        self.tree.records.truncate(counts.records);
        self.tree
    }

    #[inline]
    fn leaf(&mut self, terminal: u32, text: &'input S, start: usize) {
        self.tree.tokens.push((text, start));
        self.counts.shifted += 1;
        self.step(terminal);
    }

    /// Takes a move without those that it includes.
    #[inline]
    fn step(&mut self, index: u32) {
        if self.counts.records + 1 >= self.tree.records.len() || self.counts.stacked >= self.firsts.len() {
            self.make_room(64);
        }
        let (tables, counts) = (self.tree.tables, &mut self.counts);
        let made = tables.move_at(index);
        let first = counts.replace(&mut self.firsts, made.len());
        if !bit(tables.hidden, made.symbol()) {
            counts.add(&mut self.tree.records, index, made.symbol(), first);
        }
        self.last = index;
    }

    /// Takes the moves of a trail whose tokens the tree already holds.
    #[inline]
    fn follow(&mut self, trail: &[Taken]) {
        self.make_room(trail.len());
        let (tables, mut counts) = (self.tree.tables, self.counts);
        let (records, firsts) = (&mut self.tree.records[..], &mut self.firsts[..]);
        for taken in trail {
            counts.shifted += u32::from(taken.is_shift());
            let made = tables.move_at(taken.index);
            let first = counts.replace(firsts, made.len());
            if !bit(tables.hidden, made.pushed()) {
                counts.add(records, taken.index, made.pushed(), first);
            }
        }
        (self.counts, self.last) = (counts, trail.last().map_or(self.last, |taken| taken.index));
    }

    /// Makes room for so many moves, and the root.
    #[inline(never)]
    fn make_room(&mut self, moves: usize) {
        let records = self.counts.records + moves + 1;
        assert!(u32::try_from(records).is_ok(), "a tree holds fewer than 2^32 nodes");
        self.tree.records.resize(records, Record::default());
        self.firsts.resize(self.counts.stacked + moves, NONE);
    }
}

impl Counts {
    /// Puts one symbol on the stack for the top `len`, and returns its first record.
    #[inline(always)]
    fn replace(&mut self, firsts: &mut [u32], len: usize) -> u32 {
        let slot = self.stacked - len;
        firsts[slot] = select_unpredictable(len == 0, self.records as u32, firsts[slot]);
        self.stacked = slot + 1;
        firsts[slot]
    }

    /// Adds a record over those from `first` on.
    #[inline(always)]
    fn add(&mut self, records: &mut [Record], made_by: u32, symbol: u32, first: u32) {
        let child = core::mem::replace(&mut records[first as usize - 1].sibling, self.records as u32);
        records[self.records] = Record { made_by, symbol, first, child, sibling: NONE, tokens: self.shifted };
        self.records += 1;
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
