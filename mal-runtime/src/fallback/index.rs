//! The grammar as the chart parser reads it: a view of the numbers that `indexing` makes.
//!
//! The rules of each nonterminal are a tree of *prefixes*. A *condition* is something that may hold of the next token.
//! The first conditions are the symbols, each of which holds if it can begin with the token. Then comes one for each
//! nonterminal, which holds if the token can follow it; and then some that hold if any of several symbols does.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::Rules;
use crate::tables::{Tables, bit};

/// Stands for no rule, prefix or item.
pub(super) const NONE: u32 = u32::MAX;

pub(super) struct Index<'a> {
    pub tables: &'a Tables<'a>,
    pub rules: &'a Rules<'a>,
    /// The empty prefix of each nonterminal, then the others by length, then one more that only ends the last.
    prefixes: &'a [[u32; 4]],
    /// For each prefix, the one that is a symbol shorter, or `NONE`.
    parents: &'a [u32],
    /// For each rule, its cost.
    pub costs: &'a [u32],
    /// For each symbol, the prefix whose rule best derives the empty string or else `NONE`, and the cost of that.
    /// Empty if no symbol can.
    empty: &'a [[u32; 3]],
    /// For each symbol, the prefixes that end in it with only empty phrases before. Each comes with its left side
    /// and the cost of those phrases.
    pub corners: Groups<'a, [u32; 4]>,
    /// From each nonterminal to those that can begin it.
    firsts: Relation<'a>,
    /// From each condition to those that hold if it does.
    implications: Relation<'a>,
}

/// The fields of one of `Index::prefixes`.
#[derive(Clone, Copy)]
pub(super) struct Prefix {
    /// Its last symbol.
    pub symbol: u32,
    /// The condition under which a longer prefix can be found.
    pub onward: u32,
    pub first_child: u32,
    /// The cheapest rule that is just this prefix, or `NONE`.
    pub rule: u32,
}

/// The condition that the next token can follow the nonterminal `symbol`.
#[inline]
pub(super) fn follows(terminals: usize, symbols: usize, symbol: u32) -> u32 {
    symbol + (symbols - terminals) as u32
}

impl<'a> Index<'a> {
    #[inline]
    pub fn new(tables: &'a Tables<'a>, rules: &'a Rules<'a>, mut numbers: &'a [u32]) -> Self {
        let mut section = || {
            let (section, rest) = numbers[1..].split_at(numbers[0] as usize);
            numbers = rest;
            section
        };
        let (prefixes, parents) = (section().as_chunks().0, section());
        let (costs, empty) = (section(), section().as_chunks().0);
        let corners = Groups { starts: section(), values: section().as_chunks().0 };
        let mut groups = || Groups { starts: section(), values: section() };
        let [firsts, implications] = [(); 2].map(|()| Relation { successors: groups(), closures: groups() });
        Self { tables, rules, prefixes, parents, costs, empty, corners, firsts, implications }
    }

    #[inline]
    pub fn prefix(&self, prefix: u32) -> Prefix {
        let [symbol, onward, first_child, rule] = self.prefixes[prefix as usize];
        Prefix { symbol, onward, first_child, rule }
    }

    /// The prefixes that are one symbol longer.
    #[inline]
    pub fn children(&self, prefix: u32) -> Range<u32> {
        self.prefix(prefix).first_child..self.prefix(prefix + 1).first_child
    }

    #[inline]
    pub fn parent(&self, prefix: u32) -> u32 {
        self.parents[prefix as usize]
    }

    /// `prefix` and the shorter ones that it begins with, but for the empty one.
    #[inline]
    pub fn ancestors(&self, prefix: u32) -> impl Iterator<Item = u32> {
        let all = core::iter::successors(Some(prefix), |&prefix| self.parents.get(prefix as usize).copied());
        all.take_while(|&prefix| self.parent(prefix) != NONE)
    }

    #[inline]
    pub fn follows(&self, nonterminal: u32) -> u32 {
        follows(self.tables.terminals.len(), self.tables.symbols, nonterminal)
    }

    #[inline]
    pub fn has_empty_phrases(&self) -> bool {
        !self.empty.is_empty()
    }

    /// If `symbol` derives the empty string, the cheapest way: its cost, and the prefix that is its rule.
    #[inline]
    pub fn empty(&self, symbol: u32) -> Option<(u64, u32)> {
        let &[prefix, low, high] = self.empty.get(symbol as usize)?;
        (prefix != NONE).then(|| (cost(low, high), prefix))
    }

    /// The conditions that hold of `terminal`.
    #[inline]
    pub fn outlook(&self, terminal: u32) -> Outlook {
        let mut bits = vec![0; self.implications.words()];
        self.implications.reach(&mut bits, &mut vec![terminal]);
        Outlook(bits)
    }

    /// An outlook that allows everything.
    #[inline]
    pub fn open_outlook(&self) -> Outlook {
        Outlook(vec![u32::MAX; self.implications.words()])
    }

    /// Sets a bit in `predicted` for each nonterminal that `outlook` allows and that can begin one of `wanted`, which
    /// is left empty. The bits of those that it rules out are set too, so that no time is spent on them.
    #[inline]
    pub fn predict(&self, wanted: &mut Vec<u32>, outlook: &Outlook, predicted: &mut Vec<u32>) {
        let start = predicted.len();
        predicted.extend(outlook.0[..self.firsts.words()].iter().map(|word| !word));
        self.firsts.reach(&mut predicted[start..], wanted);
    }
}

/// A bit for each condition that holds of the next token.
pub(super) struct Outlook(Vec<u32>);

impl Outlook {
    #[inline]
    pub fn holds(&self, condition: u32) -> bool {
        bit(&self.0, condition)
    }
}

/// A relation among the numbers below some bound.
#[derive(Clone, Copy)]
pub(super) struct Relation<'a> {
    pub successors: Groups<'a, u32>,
    /// For some numbers, a bit for all that they lead to, without the words of zeros at the start.
    pub closures: Groups<'a, u32>,
}

impl Relation<'_> {
    /// The words in a set of its numbers.
    #[inline]
    pub fn words(&self) -> usize {
        (self.successors.starts.len() - 1).div_ceil(32)
    }

    /// Moves `pending` to `set`, with all that it leads to. What is in `set` already is not followed.
    #[inline]
    pub fn reach(&self, set: &mut [u32], pending: &mut Vec<u32>) {
        while let Some(number) = pending.pop() {
            if bit(set, number) {
                continue;
            }
            set[number as usize / 32] |= 1 << (number % 32);
            let closure = self.closures.get(number);
            if closure.is_empty() {
                pending.extend(self.successors.get(number).iter().filter(|&&next| !bit(set, next)));
            }
            let zeros = set.len() - closure.len();
            for (word, more) in set[zeros..].iter_mut().zip(closure) {
                *word |= more;
            }
        }
    }
}

/// A list for each number, one after another. The numbers beyond `starts` have empty ones.
#[derive(Clone, Copy)]
pub(super) struct Groups<'a, T> {
    pub starts: &'a [u32],
    pub values: &'a [T],
}

impl<'a, T> Groups<'a, T> {
    #[inline]
    pub fn get(&self, number: u32) -> &'a [T] {
        match self.starts.get(number as usize..) {
            Some(&[start, end, ..]) => &self.values[start as usize..end as usize],
            _ => &[],
        }
    }
}

/// A cost, from its two halves.
#[inline]
pub(super) fn cost(low: u32, high: u32) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}
