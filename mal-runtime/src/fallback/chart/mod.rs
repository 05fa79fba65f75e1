//! A left-corner chart parser that keeps only the cheapest way to each item.
//!
//! Predictions are a bit for each nonterminal, and the rules that begin alike get one item, once their first phrase or
//! token is found. Empty phrases are stepped over, as in Aycock and Horspool (2002), so every phrase in the chart covers
//! a token. Phrases are completed narrowest first and then cheapest first, so each is final when it is used, and since
//! costs are positive no derivation runs through a cycle. The next token filters items and phrases alike, which
//! keeps right-recursive lists linear.

mod contest;
mod derivation;
mod reader;
mod waiting;

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;

use contest::{Contest, Move};
use reader::Reader;
use waiting::Waiting;

use super::ChartFailure;
use super::index::{self, Index, NONE, Outlook};
use crate::machine::Step;
use crate::map::PairMap;
use crate::tables::{END, bit};

/// An item takes memory as well as time, so it counts for this many edges.
const ITEM_WEIGHT: usize = 4;
/// Room is made beforehand for at most so many columns.
const USUAL_COLUMNS: usize = 24;
/// In a key of `Chart::ids`, tells a phrase's symbol from a prefix.
const PHRASE: u32 = 1 << 31;

/// A prefix over some tokens, and the cheapest way to it. Or a phrase, whose prefix is its whole rule.
#[derive(Clone, Copy)]
struct Item {
    prefix: u32,
    lhs: u32,
    origin: u32,
    cost: u64,
    /// Its prefix up to the last symbol that is not empty.
    solid: u32,
    /// The item before that symbol, or `NONE` if all symbols before are empty.
    previous: u32,
    /// That symbol's phrase, or `NONE` for a token.
    child: u32,
}

struct Chart<'a> {
    index: &'a Index<'a>,
    verdicts: &'a [[u32; 3]],
    start: u32,
    items: Vec<Item>,
    /// The first item of each column.
    columns: Vec<usize>,
    waiting: Waiting,
    /// For each column, `words` words of the nonterminals predicted there.
    predicted: Vec<u32>,
    words: usize,
    edges: usize,
    limit: usize,
    // The rest is about the last column only.
    ids: PairMap,
    agenda: BinaryHeap<(u32, Reverse<(u64, u32)>)>,
    /// The items that are not phrases.
    unfinished: Vec<u32>,
    /// Items that have stepped over an empty phrase, and are yet to be added.
    stepped: Vec<Item>,
    wanted: Vec<u32>,
    contest: Contest,
    /// The phrase of the start symbol that covers all tokens so far.
    root: Option<u32>,
}

#[inline]
pub(super) fn parse(
    index: &Index<'_>,
    verdicts: &[[u32; 3]],
    start: u32,
    input: &[u32],
    limit: usize,
) -> Result<Vec<Step>, ChartFailure> {
    let (columns, words) = (input.len().min(USUAL_COLUMNS), index.tables.symbols.div_ceil(32));
    let mut chart = Chart {
        index,
        verdicts,
        start,
        items: Vec::with_capacity(128 * columns),
        columns: Vec::with_capacity(columns),
        waiting: Waiting::new(index.tables.symbols, columns),
        predicted: Vec::with_capacity(words * columns),
        words,
        edges: 0,
        limit: limit.min(NONE as usize),
        ids: PairMap::with_capacity(256),
        agenda: BinaryHeap::with_capacity(64),
        unfinished: Vec::with_capacity(128),
        stepped: Vec::new(),
        wanted: Vec::with_capacity(64),
        contest: Contest::default(),
        root: None,
    };
    Reader::new(&mut chart, input).read_all()?;
    chart.derivation()
}

impl Chart<'_> {
    /// Makes the column after `tokens`, in place of any that is there. `outlook` is that of the next token.
    #[inline]
    fn fill_once(&mut self, tokens: &[u32], outlook: &Outlook) -> Result<(), ChartFailure> {
        self.open_column(tokens.len());
        if let Some(&token) = tokens.last() {
            self.extend(token, tokens.len() as u32 - 1, NONE, 0, outlook);
        }
        while let Some((origin, Reverse((cost, id)))) = self.agenda.pop() {
            let Item { lhs, cost: least, .. } = self.items[id as usize];
            if cost == least {
                if (lhs, origin) == (self.start, 0) {
                    self.root = Some(id);
                }
                self.extend(lhs, origin, id, cost, outlook);
                self.spend(0)?;
            }
        }
        self.close_column(outlook)
    }

    #[inline]
    fn open_column(&mut self, position: usize) {
        if let Some(first) = self.columns.drain(position..).next() {
            self.items.truncate(first);
            self.waiting.reopen(position);
            self.predicted.truncate(position * self.words);
        }
        self.columns.push(self.items.len());
        self.ids.clear();
        self.unfinished.clear();
        self.root = None;
    }

    /// Sets each unfinished item to wait for the symbols that can come next in it, and predicts those.
    #[inline]
    fn close_column(&mut self, outlook: &Outlook) -> Result<(), ChartFailure> {
        let (index, before) = (self.index, self.waiting.len());
        // Among equally cheap ways the first is kept, so the earliest item must be the first waiter.
        for &id in self.unfinished.iter().rev() {
            for longer in index.children(self.items[id as usize].prefix) {
                let symbol = index.prefix(longer).symbol;
                if outlook.holds(symbol) {
                    self.waiting.push(symbol, id, longer);
                }
            }
        }
        self.wanted.extend(self.waiting.close());
        if self.columns.len() == 1 {
            self.wanted.push(self.start);
        }
        index.predict(&mut self.wanted, outlook, &mut self.predicted);
        self.spend(self.words + self.waiting.len() - before)
    }

    #[inline]
    fn spend(&mut self, edges: usize) -> Result<(), ChartFailure> {
        self.edges += edges;
        if self.edges > self.limit { Err(ChartFailure::TooLarge) } else { Ok(()) }
    }

    #[inline]
    fn is_predicted(&self, position: u32, nonterminal: u32) -> bool {
        bit(&self.predicted[position as usize * self.words..], nonterminal)
    }

    /// Extends all that wants `symbol` at `origin`. It is the phrase `child`, or a token.
    #[inline]
    fn extend(&mut self, symbol: u32, origin: u32, child: u32, cost: u64, outlook: &Outlook) {
        let mut next = self.waiting.first(origin, symbol);
        while let Some(waiter) = self.waiting.get(next) {
            let (before, prefix) = (self.items[waiter.item as usize], waiter.prefix);
            let cost = before.cost.saturating_add(cost);
            self.add(Item { prefix, cost, solid: prefix, previous: waiter.item, child, ..before }, outlook);
            next = waiter.next;
        }
        for &[prefix, lhs, low, high] in self.index.corners.get(symbol) {
            if self.is_predicted(origin, lhs) {
                let cost = index::cost(low, high).saturating_add(cost);
                self.add(Item { prefix, lhs, origin, cost, solid: prefix, previous: NONE, child }, outlook);
            }
        }
    }

    /// Adds `item`, and those that it gives by stepping over empty phrases.
    #[inline(always)]
    fn add(&mut self, item: Item, outlook: &Outlook) {
        self.add_one(item, outlook);
        if self.index.has_empty_phrases() {
            self.step_over_empty_phrases(item, outlook);
        }
    }

    /// Keeps `item` as a phrase and as an unfinished item, as far as the next token allows.
    #[inline(always)]
    fn add_one(&mut self, item: Item, outlook: &Outlook) {
        let (index, prefix) = (self.index, self.index.prefix(item.prefix));
        self.edges += 1;
        if (prefix.rule != NONE) & outlook.holds(index.follows(item.lhs)) && self.may(&item, Move::Reduce) {
            let cost = item.cost.saturating_add(index.costs[prefix.rule as usize].into());
            if let Some(id) = self.relax(item.lhs | PHRASE, Item { cost, ..item }) {
                self.agenda.push((item.origin, Reverse((cost, id))));
            }
        }
        if outlook.holds(prefix.onward) && self.may(&item, Move::Shift) {
            let fresh = self.items.len() as u32;
            if self.relax(item.prefix, item) == Some(fresh) {
                self.unfinished.push(fresh);
            }
        }
    }

    #[inline]
    fn step_over_empty_phrases(&mut self, mut item: Item, outlook: &Outlook) {
        let index = self.index;
        loop {
            for prefix in index.children(item.prefix).rev() {
                if let Some((cost, _)) = index.empty(index.prefix(prefix).symbol)
                    && self.may(&item, Move::Skip)
                {
                    self.stepped.push(Item { prefix, cost: item.cost.saturating_add(cost), ..item });
                }
            }
            let Some(stepped) = self.stepped.pop() else { return };
            item = stepped;
            self.add_one(item, outlook);
        }
    }

    /// Keeps `item` if it is the first or the cheapest of its kind, and then returns its id.
    #[inline(always)]
    fn relax(&mut self, kind: u32, item: Item) -> Option<u32> {
        let id = self.ids.get_or_insert((kind, item.origin), self.items.len() as u32);
        self.contest.note_use(item.child, id);
        match self.items.get_mut(id as usize) {
            Some(old) if old.cost <= item.cost => return None,
            Some(old) => *old = item,
            None => {
                self.items.push(item);
                self.edges += ITEM_WEIGHT;
            }
        }
        Some(id)
    }

    /// Whether `terminal`, of which the last column's outlook holds, can come after that column.
    #[inline]
    fn allows(&self, terminal: u32) -> bool {
        let position = self.columns.len() as u32 - 1;
        if terminal == END {
            return self.root.is_some() || position == 0 && self.index.empty(self.start).is_some();
        }
        self.waiting.first(position, terminal) != NONE
            || self.index.corners.get(terminal).iter().any(|&[_, lhs, ..]| self.is_predicted(position, lhs))
    }
}
