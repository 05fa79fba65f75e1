//! Makes the numbers that an `Index` reads, in time linear in the grammar.
//!
//! The compiler does this once. A parser from the first release has no index, so it is done for each of its inputs.

use alloc::collections::BinaryHeap;
use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::Rules;
use super::index::RULE_END;

/// The sections of an index, each after its length. `shapes` gives each rule's left side and length.
#[inline]
pub(super) fn build(
    terminals: usize,
    symbols: usize,
    shapes: &mut dyn Iterator<Item = (u32, usize)>,
    rules: &Rules<'_>,
) -> Vec<u32> {
    let (mut dotted, mut spans, mut rest) = (vec![RULE_END], Vec::new(), rules.symbols);
    for ((rule, &cost), (lhs, len)) in (0..).zip(rules.costs).zip(shapes) {
        let rhs = rest.split_off(..len).expect("every rule has its symbols");
        if cost != 0 {
            spans.push(Span { lhs, cost: cost.into(), start: dotted.len(), end: dotted.len() + len });
            dotted.extend(rhs);
            dotted.push(rule | RULE_END);
        }
    }
    let empty = cheapest_empty(symbols, &dotted, &spans);
    let mut relations = Relations::default();
    for span in &spans {
        relations.add(span, &dotted, &empty, terminals);
    }
    let empty = empty.iter().flat_map(|way| {
        let (cost, end) = way.unwrap_or_default();
        [end, cost as u32, (cost >> 32) as u32]
    });
    let mut empty: Vec<_> = empty.collect();
    if empty.iter().all(|&number| number == 0) {
        empty.clear();
    }

    let mut index = Vec::new();
    let mut section = |numbers: &[u32]| {
        index.push(numbers.len() as u32);
        index.extend_from_slice(numbers);
    };
    section(&dotted);
    section(&empty);
    let Relations { corners, firsts, lasts, before } = relations;
    let corners = Groups::new(symbols, &corners);
    section(&corners.starts);
    section(corners.values.as_flattened());
    let parents = firsts.iter().map(|&(lhs, first)| (first, lhs)).collect();
    for pairs in [parents, firsts, lasts, before] {
        let groups = Groups::distinct(symbols, &pairs);
        section(&groups.starts);
        section(&groups.values);
    }
    index
}

/// The pairs behind the fields of `Index` that have the same names.
#[derive(Default)]
struct Relations {
    corners: Vec<(u32, [u32; 4])>,
    firsts: Vec<(u32, u32)>,
    lasts: Vec<(u32, u32)>,
    before: Vec<(u32, u32)>,
}

impl Relations {
    #[inline]
    fn add(&mut self, span: &Span, dotted: &[u32], empty: &[Option<(u64, u32)>], terminals: usize) {
        let (&Span { lhs, cost, start, end }, open) = (span, self.lasts.len());
        let mut prefix = Some(cost);
        for (dot, &symbol) in (start as u32..).zip(&dotted[start..end]) {
            if let Some(cost) = prefix {
                self.corners.push((symbol, [dot, lhs, cost as u32, (cost >> 32) as u32]));
                self.firsts.push((lhs, symbol));
            }
            // From `open` on, `lasts` holds the phrases that could end the rule here.
            self.before.extend(self.lasts[open..].iter().map(|&(_, earlier)| (symbol, earlier)));
            let empty = empty[symbol as usize];
            prefix = prefix.zip(empty).map(|(prefix, empty)| prefix.saturating_add(empty.0));
            if empty.is_none() {
                self.lasts.truncate(open);
            }
            if symbol as usize >= terminals && !self.lasts[open..].contains(&(lhs, symbol)) {
                self.lasts.push((lhs, symbol));
            }
        }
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

/// A list for each symbol, all in one vector.
struct Groups<T> {
    starts: Vec<u32>,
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
            values[starts[symbol as usize] as usize] = value;
        }
        Self { starts, values }
    }

    #[inline]
    fn get(&self, symbol: u32) -> &[T] {
        &self.values[self.starts[symbol as usize] as usize..self.starts[symbol as usize + 1] as usize]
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
            kept.starts.push(kept.values.len() as u32);
        }
        kept
    }
}
