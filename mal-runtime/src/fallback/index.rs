//! The grammar as the chart parser reads it: a view of the numbers that `indexing` makes.

use alloc::vec;
use alloc::vec::Vec;

use super::Rules;
use crate::tables::{END, Tables, bit};

/// In `Index::dotted`, marks the end of the rule in the other bits.
pub(super) const RULE_END: u32 = 1 << 31;

pub(super) struct Index<'a> {
    pub tables: &'a Tables<'a>,
    pub rules: &'a Rules<'a>,
    /// The rules' symbols, with a `RULE_END` on each side of every rule. An index into it is a rule with a dot.
    pub dotted: &'a [u32],
    /// For each symbol, the end of the rule that best derives the empty string or else 0, and the cost of that.
    /// Empty if no symbol can.
    empty: &'a [[u32; 3]],
    /// For each symbol, its places in rules with only empty phrases before it. Each is a dot, the rule's left side,
    /// and the cost of the rule and those phrases.
    pub corners: Groups<'a, [u32; 4]>,
    /// For each symbol, the nonterminals that it can begin.
    parents: Groups<'a, u32>,
    /// For each nonterminal, the symbols that can begin it.
    firsts: Groups<'a, u32>,
    /// For each nonterminal, the nonterminals that can end it.
    lasts: Groups<'a, u32>,
    /// For each symbol, the nonterminals that can stand just before it in a rule.
    before: Groups<'a, u32>,
}

/// What the next token allows.
pub(super) struct Outlook {
    /// The symbols that can begin with it.
    pub begins: Bits,
    /// The nonterminals that it can follow.
    pub follows: Bits,
}

impl<'a> Index<'a> {
    #[inline]
    pub fn new(tables: &'a Tables<'a>, rules: &'a Rules<'a>, mut numbers: &'a [u32]) -> Self {
        let mut section = || {
            let (section, rest) = numbers[1..].split_at(numbers[0] as usize);
            numbers = rest;
            section
        };
        let (dotted, empty) = (section(), section().as_chunks().0);
        let corners = Groups { starts: section(), values: section().as_chunks().0 };
        let [parents, firsts, lasts, before] =
            [(); 4].map(|()| Groups { starts: section(), values: section() });
        Self { tables, rules, dotted, empty, corners, parents, firsts, lasts, before }
    }

    /// If `symbol` derives the empty string, the cheapest way: its cost, and the end of its rule.
    #[inline]
    pub fn empty(&self, symbol: u32) -> Option<(u64, u32)> {
        let &[end, low, high] = self.empty.get(symbol as usize)?;
        (end != 0).then(|| (cost(low, high), end))
    }

    #[inline]
    pub fn no_symbols(&self) -> Bits {
        Bits(vec![0; self.tables.symbols.div_ceil(32)])
    }

    /// What `terminal` allows in a sentence of `start`.
    #[inline]
    pub fn outlook(&self, terminal: u32, start: u32) -> Outlook {
        let (mut begins, mut follows) = (self.no_symbols(), self.no_symbols());
        let mut preceding = Vec::from_iter((terminal == END).then_some(start));
        begins.reach(vec![terminal], |symbol| {
            preceding.extend(self.before.get(symbol));
            self.parents.get(symbol).iter().copied()
        });
        follows.reach(preceding, |symbol| self.lasts.get(symbol).iter().copied());
        Outlook { begins, follows }
    }

    /// An outlook that allows everything.
    #[inline]
    pub fn open_outlook(&self) -> Outlook {
        let all = || Bits(vec![u32::MAX; self.tables.symbols.div_ceil(32)]);
        Outlook { begins: all(), follows: all() }
    }

    /// The symbols that can begin one of `wanted`, through those that `outlook` allows.
    #[inline]
    pub fn predict(&self, wanted: Vec<u32>, outlook: &Outlook) -> Bits {
        let mut predicted = self.no_symbols();
        let allowed = |symbol: &u32| outlook.begins.contains(*symbol);
        predicted.reach(wanted, |symbol| self.firsts.get(symbol).iter().copied().filter(allowed));
        predicted
    }
}

/// A set of symbols.
pub(super) struct Bits(pub Vec<u32>);

impl Bits {
    #[inline]
    pub fn contains(&self, symbol: u32) -> bool {
        bit(&self.0, symbol)
    }

    /// Adds `pending` and all that `next` leads to from there. Calls `next` once for each symbol added.
    fn reach<I: Iterator<Item = u32>>(&mut self, mut pending: Vec<u32>, mut next: impl FnMut(u32) -> I) {
        while let Some(symbol) = pending.pop() {
            if !self.contains(symbol) {
                self.0[symbol as usize / 32] |= 1 << (symbol % 32);
                pending.extend(next(symbol).filter(|&symbol| !self.contains(symbol)));
            }
        }
    }
}

/// A list for each symbol, one after another.
pub(super) struct Groups<'a, T> {
    starts: &'a [u32],
    values: &'a [T],
}

impl<'a, T> Groups<'a, T> {
    #[inline]
    pub fn get(&self, symbol: u32) -> &'a [T] {
        &self.values[self.starts[symbol as usize] as usize..self.starts[symbol as usize + 1] as usize]
    }
}

/// A cost, from its two halves.
#[inline]
pub(super) fn cost(low: u32, high: u32) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}
