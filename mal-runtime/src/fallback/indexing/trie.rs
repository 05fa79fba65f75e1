//! The rules of each nonterminal as a tree of their prefixes.

use alloc::collections::BinaryHeap;
use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

use super::Grammar;
use super::lists::Lists;
use crate::fallback::index::NONE;

/// A prefix. The children of one lie together, after those of the one before.
pub(super) struct Node {
    pub lhs: u32,
    pub parent: u32,
    pub symbol: u32,
    pub children: Range<u32>,
    /// The cheapest rule that is just this prefix, or `NONE`.
    pub rule: u32,
    /// The first rule that begins with it.
    pub first_rule: u32,
}

/// The empty prefix of each nonterminal, and then the others. Unless `shares`, each of those is of one rule.
#[inline]
pub(super) fn build(grammar: &Grammar<'_>, shares: bool) -> Vec<Node> {
    let useful = (0..).zip(&grammar.rules).filter(|(_, rule)| rule.cost != 0);
    let by_lhs: Vec<_> = useful.map(|(id, rule)| (rule.lhs, id)).collect();
    let Lists { starts, values: mut rules } = Lists::new(grammar.symbols, &by_lhs);
    // For each node, its length and where its rules lie.
    let (mut nodes, mut parts, mut keyed) = (Vec::new(), Vec::new(), Vec::new());
    for lhs in grammar.terminals..grammar.symbols {
        let (parent, symbol, rule, first_rule) = (NONE, NONE, NONE, NONE);
        nodes.push(Node { lhs: lhs as u32, parent, symbol, children: 0..0, rule, first_rule });
        parts.push((0, starts[lhs] as usize, starts[lhs + 1] as usize));
    }
    let mut parent = 0;
    while let Some(&(len, mut start, end)) = parts.get(parent) {
        let next = |&rule: &u32| (grammar.rules[rule as usize].rhs.get(len).map_or(NONE, |&next| next), rule);
        let (lhs, first_child) = (nodes[parent].lhs, nodes.len() as u32);
        keyed.clear();
        keyed.extend(rules[start..end].iter().map(next));
        keyed.sort_unstable();
        rules[start..end].iter_mut().zip(&keyed).for_each(|(rule, key)| *rule = key.1);
        for run in keyed.chunk_by(|a, b| a.0 == b.0 && (shares || a.0 == NONE)) {
            let (symbol, first_rule) = run[0];
            if symbol == NONE {
                let cheapest = run.iter().min_by_key(|key| grammar.rules[key.1 as usize].cost);
                nodes[parent].rule = cheapest.map_or(NONE, |key| key.1);
            } else {
                nodes.push(Node {
                    lhs,
                    parent: parent as u32,
                    symbol,
                    children: 0..0,
                    rule: NONE,
                    first_rule,
                });
                parts.push((len + 1, start, start + run.len()));
            }
            start += run.len();
        }
        nodes[parent].children = first_child..nodes.len() as u32;
        parent += 1;
    }
    nodes
}

/// For each symbol that derives the empty string, the least cost of that, and the prefix that is its rule.
///
/// Knuth (1977), "A Generalization of Dijkstra's Algorithm". Costs are positive, so no result has a cycle.
#[inline]
pub(super) fn cheapest_empty(grammar: &Grammar<'_>, nodes: &[Node]) -> Vec<Option<(u64, u32)>> {
    let mut empty = vec![None; grammar.symbols];
    if nodes[..grammar.symbols - grammar.terminals].iter().all(|root| root.rule == NONE) {
        return empty;
    }
    let (mut ready, mut uses) = (BinaryHeap::new(), Vec::new());
    // For each rule: how many of its symbols are not yet known to be empty, its cost so far, and its prefix.
    let mut progress = vec![(0, 0, NONE); grammar.rules.len()];
    for (prefix, node) in (0..).zip(nodes).filter(|(_, node)| node.rule != NONE) {
        let rule = &grammar.rules[node.rule as usize];
        progress[node.rule as usize] = (rule.rhs.len(), u64::from(rule.cost), prefix);
        uses.extend(rule.rhs.iter().map(|&symbol| (symbol, node.rule)));
        if rule.rhs.is_empty() {
            ready.push(Reverse((u64::from(rule.cost), node.rule)));
        }
    }
    let uses = Lists::new(grammar.symbols, &uses);
    while let Some(Reverse((cost, rule))) = ready.pop() {
        let lhs = grammar.rules[rule as usize].lhs;
        if empty[lhs as usize].is_some() {
            continue;
        }
        empty[lhs as usize] = Some((cost, progress[rule as usize].2));
        for &user in uses.view().get(lhs) {
            let (missing, total, _) = &mut progress[user as usize];
            (*missing, *total) = (*missing - 1, total.saturating_add(cost));
            if *missing == 0 {
                ready.push(Reverse((*total, user)));
            }
        }
    }
    empty
}
