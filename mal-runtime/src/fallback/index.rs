//! The grammar as the chart parser reads it. Built for each input, which keeps generated files small and the
//! runtime free of global state, and takes time linear in the grammar.

use alloc::collections::BinaryHeap;
use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::Rules;
use crate::tables::{END, Tables, bit};

/// In `Index::dotted`, marks the end of the rule in the other bits.
pub(super) const RULE_END: u32 = 1 << 31;

pub(super) struct Index<'a> {
    pub tables: &'a Tables<'a>,
    pub rules: &'a Rules<'a>,
    /// The rules' symbols, with a `RULE_END` on each side of every rule. An index into it is a rule with a dot.
    pub dotted: Vec<u32>,
    /// For each symbol that derives the empty string, the cheapest way: its cost, and the end of its rule.
    pub empty: Vec<Option<(u64, u32)>>,
    /// For each symbol, the rules that it can begin.
    pub corners: Groups<Corner>,
    /// For each nonterminal, the symbols that can begin it.
    firsts: Groups<u32>,
    /// For each nonterminal, the nonterminals that can end it.
    lasts: Groups<u32>,
    /// For each symbol, the nonterminals that can stand just before it in a rule.
    before: Groups<u32>,
}

/// A place in a rule with only empty phrases before it.
#[derive(Clone, Copy, Default)]
pub(super) struct Corner {
    pub dot: u32,
    pub lhs: u32,
    /// That of the rule and the empty phrases.
    pub cost: u64,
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
    pub fn new(tables: &'a Tables<'a>, rules: &'a Rules<'a>) -> Self {
        let (mut dotted, mut spans, mut rest) = (vec![RULE_END], Vec::new(), rules.symbols);
        for (rule, &cost) in (0..).zip(rules.costs) {
            let (lhs, len) = tables.rule(rule);
            let rhs = rest.split_off(..len).expect("every rule has its symbols");
            if cost != 0 {
                spans.push(Span { lhs, cost: cost.into(), start: dotted.len(), end: dotted.len() + len });
                dotted.extend(rhs);
                dotted.push(rule | RULE_END);
            }
        }
        let count = tables.symbols;
        let empty = cheapest_empty(count, &dotted, &spans);
        let is_phrase = |symbol: u32| symbol as usize >= tables.terminals.len();
        let (mut corners, mut firsts, mut lasts, mut before) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let mut open = Vec::new();
        for &Span { lhs, cost, start, end } in &spans {
            let mut prefix = Some(cost);
            for (dot, &symbol) in (start as u32..).zip(&dotted[start..end]) {
                if let Some(cost) = prefix {
                    corners.push((symbol, Corner { dot, lhs, cost }));
                    firsts.push((lhs, symbol));
                }
                before.extend(open.iter().map(|&earlier| (symbol, earlier)));
                let empty = empty[symbol as usize];
                prefix = prefix.zip(empty).map(|(prefix, empty)| prefix.saturating_add(empty.0));
                open.retain(|&earlier| empty.is_some() && earlier != symbol);
                open.extend(is_phrase(symbol).then_some(symbol));
            }
            lasts.extend(open.drain(..).map(|last| (lhs, last)));
        }
        Self {
            tables,
            rules,
            dotted,
            empty,
            corners: Groups::new(count, &corners),
            firsts: Groups::distinct(count, &firsts),
            lasts: Groups::distinct(count, &lasts),
            before: Groups::distinct(count, &before),
        }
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
            self.corners.get(symbol).iter().map(|corner| corner.lhs)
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

/// A rule's place in `Index::dotted`.
struct Span {
    lhs: u32,
    cost: u64,
    start: usize,
    end: usize,
}

/// Knuth (1977), "A Generalization of Dijkstra's Algorithm". Costs are positive, so no result has a cycle.
#[inline]
fn cheapest_empty(symbols: usize, dotted: &[u32], spans: &[Span]) -> Vec<Option<(u64, u32)>> {
    let mut empty = vec![None; symbols];
    let ready = spans.iter().enumerate().filter(|(_, span)| span.start == span.end);
    let mut ready: BinaryHeap<_> = ready.map(|(index, span)| Reverse((span.cost, index))).collect();
    if ready.is_empty() {
        return empty;
    }
    let uses = spans
        .iter()
        .enumerate()
        .flat_map(|(i, span)| dotted[span.start..span.end].iter().map(move |&s| (s, i)));
    let uses = Groups::new(symbols, &uses.collect::<Vec<_>>());
    let mut progress: Vec<_> = spans.iter().map(|span| (span.end - span.start, span.cost)).collect();
    while let Some(Reverse((cost, index))) = ready.pop() {
        let Span { lhs, end, .. } = spans[index];
        if empty[lhs as usize].is_none() {
            empty[lhs as usize] = Some((cost, end as u32));
            for &user in uses.get(lhs) {
                let (missing, total) = &mut progress[user];
                (*missing, *total) = (*missing - 1, total.saturating_add(cost));
                ready.extend((*missing == 0).then_some(Reverse((*total, user))));
            }
        }
    }
    empty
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

/// A list for each symbol, all in one vector.
pub(super) struct Groups<T> {
    starts: Vec<usize>,
    values: Vec<T>,
}

impl<T: Copy + Default> Groups<T> {
    fn new(symbols: usize, pairs: &[(u32, T)]) -> Self {
        let mut starts = vec![0; symbols + 1];
        pairs.iter().for_each(|pair| starts[pair.0 as usize] += 1);
        (1..=symbols).for_each(|symbol| starts[symbol] += starts[symbol - 1]);
        let mut values = vec![T::default(); pairs.len()];
        for &(symbol, value) in pairs.iter().rev() {
            starts[symbol as usize] -= 1;
            values[starts[symbol as usize]] = value;
        }
        Self { starts, values }
    }

    #[inline]
    pub fn get(&self, symbol: u32) -> &[T] {
        &self.values[self.starts[symbol as usize]..self.starts[symbol as usize + 1]]
    }
}

impl Groups<u32> {
    #[inline]
    fn distinct(symbols: usize, pairs: &[(u32, u32)]) -> Self {
        let (all, mut last_in) = (Self::new(symbols, pairs), vec![u32::MAX; symbols]);
        let mut kept = Self { starts: vec![0], values: Vec::new() };
        for symbol in 0..symbols as u32 {
            let is_new = |&&value: &&u32| core::mem::replace(&mut last_in[value as usize], symbol) != symbol;
            kept.values.extend(all.get(symbol).iter().filter(is_new));
            kept.starts.push(kept.values.len());
        }
        kept
    }
}
