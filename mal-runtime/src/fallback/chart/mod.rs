//! An Earley parser that keeps only the cheapest way to each item.
//!
//! Predictions are a bit for each symbol, and a rule gets an item only once its first phrase or token is found.
//! Empty phrases are stepped over, as in Aycock and Horspool (2002), so every phrase in the chart covers a token.
//! Phrases are completed narrowest first and then cheapest first, so each is final when it is used, and since
//! costs are positive no derivation runs through a cycle. The next token filters items and phrases alike, which
//! keeps right-recursive lists linear.

mod contest;
mod reader;

use alloc::collections::BinaryHeap;
use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;

use contest::{Contest, Move};
use reader::Reader;

use super::ChartFailure;
use super::index::{self, Index, Outlook, RULE_END};
use crate::machine::Step;
use crate::map::PairMap;
use crate::tables::{END, bit};

const NONE: u32 = u32::MAX;
/// An item takes memory as well as time, so it counts for this many edges.
const ITEM_WEIGHT: usize = 4;

/// A rule with a dot, and the cheapest way to it; with the dot at the end, a phrase.
#[derive(Clone, Copy)]
struct Item {
    dot: u32,
    origin: u32,
    cost: u64,
    /// The place of its last symbol that is not empty.
    at: u32,
    /// The item with its dot there, or `NONE` if all symbols before are empty.
    previous: u32,
    /// That symbol's phrase, or `NONE` for a token.
    child: u32,
}

/// Where the parts of one position begin.
#[derive(Clone, Copy)]
struct Column {
    items: usize,
    waiting: usize,
}

/// The next token, or `None` if it may be any, with what it allows.
type Next<'a> = (Option<u32>, &'a Outlook);

struct Chart<'a> {
    index: &'a Index<'a>,
    verdicts: &'a [[u32; 3]],
    start: u32,
    items: Vec<Item>,
    columns: Vec<Column>,
    /// For each column, its unfinished items, sorted by the symbol that they want.
    waiting: Vec<(u32, u32)>,
    /// For each column, `words` words of the symbols predicted there.
    predicted: Vec<u32>,
    words: usize,
    edges: usize,
    limit: usize,
    // The rest is about the last column only.
    ids: PairMap,
    agenda: BinaryHeap<(u32, Reverse<(u64, u32)>)>,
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
    let mut chart = Chart {
        index,
        verdicts,
        start,
        items: Vec::new(),
        columns: Vec::new(),
        waiting: Vec::new(),
        predicted: Vec::new(),
        words: index.no_symbols().0.len(),
        edges: 0,
        limit: limit.min(NONE as usize),
        ids: PairMap::new(),
        agenda: BinaryHeap::new(),
        contest: Contest::default(),
        root: None,
    };
    Reader::new(&mut chart, input).read_all()?;
    chart.derivation()
}

impl Chart<'_> {
    /// Makes the column after `tokens`, in place of any that is there.
    #[inline]
    fn fill_once(&mut self, tokens: &[u32], next: Next<'_>) -> Result<(), ChartFailure> {
        let position = tokens.len();
        if let Some(Column { items, waiting }) = self.columns.drain(position..).next() {
            self.items.truncate(items);
            self.waiting.truncate(waiting);
            self.predicted.truncate(position * self.words);
        }
        let column = Column { items: self.items.len(), waiting: self.waiting.len() };
        self.columns.push(column);
        self.ids.clear();
        self.root = None;
        self.spend(self.words)?;
        if let Some(&token) = tokens.last() {
            self.extend(token, position as u32 - 1, NONE, 0, next)?;
        }
        while let Some((origin, Reverse((cost, id)))) = self.agenda.pop() {
            let item = self.items[id as usize];
            if item.cost == cost {
                let lhs = self.index.tables.rule(self.index.dotted[item.dot as usize] & !RULE_END).0;
                if (lhs, origin) == (self.start, 0) {
                    self.root = Some(id);
                }
                self.extend(lhs, origin, id, cost, next)?;
            }
        }
        for (id, item) in self.items.iter().enumerate().skip(column.items) {
            let wanted = self.index.dotted[item.dot as usize];
            if wanted & RULE_END == 0 {
                self.waiting.push((wanted, id as u32));
            }
        }
        self.waiting[column.waiting..].sort_unstable();
        let wanted = self.waiting[column.waiting..].iter().map(|waiting| waiting.0);
        let wanted = wanted.chain((position == 0).then_some(self.start)).collect();
        self.predicted.extend(self.index.predict(wanted, next.1).0);
        Ok(())
    }

    #[inline]
    fn spend(&mut self, edges: usize) -> Result<(), ChartFailure> {
        self.edges += edges;
        if self.edges > self.limit { Err(ChartFailure::TooLarge) } else { Ok(()) }
    }

    #[inline]
    fn is_predicted(&self, position: u32, symbol: u32) -> bool {
        bit(&self.predicted[position as usize * self.words..], symbol)
    }

    /// Moves every dot at `origin` over `symbol`, which is the phrase `child` or a token.
    #[inline]
    fn extend(
        &mut self,
        symbol: u32,
        origin: u32,
        child: u32,
        cost: u64,
        next: Next<'_>,
    ) -> Result<(), ChartFailure> {
        let (from, to) = (self.columns[origin as usize].waiting, self.columns[origin as usize + 1].waiting);
        let first = from + self.waiting[from..to].partition_point(|waiting| waiting.0 < symbol);
        for place in first..to {
            let (wanted, previous) = self.waiting[place];
            if wanted != symbol {
                break;
            }
            let Item { dot, origin, cost: before, .. } = self.items[previous as usize];
            let cost = before.saturating_add(cost);
            self.add(Item { dot: dot + 1, origin, cost, at: dot, previous, child }, next)?;
        }
        for &[at, lhs, low, high] in self.index.corners.get(symbol) {
            if self.is_predicted(origin, lhs) && self.may_go_on(at + 1, next) {
                let cost = index::cost(low, high).saturating_add(cost);
                self.add(Item { dot: at + 1, origin, cost, at, previous: NONE, child }, next)?;
            }
        }
        Ok(())
    }

    /// Whether the next token leaves an item with this dot anything to do. Most fail this, so it comes first.
    #[inline(always)]
    fn may_go_on(&self, dot: u32, next: Next<'_>) -> bool {
        let wanted = self.index.dotted[dot as usize];
        wanted & RULE_END != 0 || next.1.begins.contains(wanted) || self.index.empty(wanted).is_some()
    }

    /// Adds `item`, and those that it gives by stepping over empty phrases.
    #[inline]
    fn add(&mut self, mut item: Item, next: Next<'_>) -> Result<(), ChartFailure> {
        loop {
            let wanted = self.index.dotted[item.dot as usize];
            if wanted & RULE_END != 0 {
                let lhs = self.index.tables.rule(wanted & !RULE_END).0;
                if next.1.follows.contains(lhs)
                    && self.may(&item, Move::Reduce)
                    && let Some(id) = self.relax(lhs | RULE_END, item)
                {
                    self.agenda.push((item.origin, Reverse((item.cost, id))));
                }
                return self.spend(1);
            }
            if next.1.begins.contains(wanted) && self.may(&item, Move::Shift) {
                self.relax(item.dot, item);
            }
            let Some((cost, _)) = self.index.empty(wanted) else { return self.spend(1) };
            if !self.may(&item, Move::Skip) {
                return self.spend(1);
            }
            (item.dot, item.cost) = (item.dot + 1, item.cost.saturating_add(cost));
        }
    }

    /// Keeps `item` if it is the first or the cheapest of its kind, and then returns its id.
    #[inline]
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

    /// Whether `terminal` can come after the last column.
    #[inline]
    fn allows(&self, terminal: u32) -> bool {
        let position = self.columns.len() as u32 - 1;
        match terminal {
            END => self.root.is_some() || position == 0 && self.index.empty(self.start).is_some(),
            _ => self.is_predicted(position, terminal),
        }
    }

    #[inline]
    fn derivation(&mut self) -> Result<Vec<Step>, ChartFailure> {
        enum Task {
            Phrase(u32),
            Empty(u32),
            Step(Step),
        }
        let (index, dotted) = (self.index, self.index.dotted);
        let empties = |end: u32| {
            let before = dotted[..end as usize].iter().rev();
            before.take_while(|&&symbol| symbol & RULE_END == 0).map(|&symbol| Task::Empty(symbol))
        };
        let reduce = |end: u32| Task::Step(Step(dotted[end as usize] & !RULE_END));
        let (mut tasks, mut steps) =
            (vec![self.root.map_or(Task::Empty(self.start), Task::Phrase)], Vec::new());
        while let Some(task) = tasks.pop() {
            match task {
                Task::Step(step) => steps.push(step),
                Task::Empty(symbol) => {
                    // The empty tree of a small grammar can be exponentially large.
                    self.spend(1)?;
                    let (_, end) = index.empty(symbol).expect("only empty phrases are stepped over");
                    tasks.push(reduce(end));
                    tasks.extend(empties(end));
                }
                Task::Phrase(id) => {
                    let mut item = self.items[id as usize];
                    tasks.push(reduce(item.dot));
                    loop {
                        tasks.extend(empties(item.dot).take((item.dot - item.at - 1) as usize));
                        tasks.push(if item.child == NONE {
                            Task::Step(Step::SHIFT)
                        } else {
                            Task::Phrase(item.child)
                        });
                        let Some(&previous) = self.items.get(item.previous as usize) else { break };
                        item = previous;
                    }
                    tasks.extend(empties(item.at));
                }
            }
        }
        Ok(steps)
    }
}
