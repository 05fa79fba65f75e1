//! Makes the numbers that an `Index` reads.
//!
//! The compiler does this once. A parser from the first release has no index, so it is done for each of its inputs,
//! without the closures: all else takes about linear time.

mod lists;
mod trie;

use alloc::vec;
use alloc::vec::Vec;

use self::lists::Lists;
use self::trie::Node;
use super::MarkedRules;
use super::index::{NONE, follows};
use crate::tables::{END, Tables};

/// What an index is made from.
struct Grammar<'a> {
    terminals: usize,
    symbols: usize,
    rules: Vec<Rule<'a>>,
}

struct Rule<'a> {
    lhs: u32,
    rhs: &'a [u32],
    cost: u32,
}

impl<'a> Grammar<'a> {
    #[inline]
    fn new(tables: &Tables<'_>, marked: &MarkedRules<'a>) -> Self {
        let (mut rules, mut rest) = (Vec::new(), marked.rules.symbols);
        for (rule, &cost) in (0..).zip(marked.rules.costs) {
            let (lhs, len) = tables.rule(rule);
            rules.push(Rule { lhs, rhs: rest.split_off(..len).expect("every rule has its symbols"), cost });
        }
        Self { terminals: tables.terminals.len(), symbols: tables.symbols, rules }
    }

    #[inline]
    fn follows(&self, nonterminal: u32) -> u32 {
        follows(self.terminals, self.symbols, nonterminal)
    }
}

/// The sections of an index, each after its length.
#[inline]
pub(super) fn build(tables: &Tables<'_>, marked: &MarkedRules<'_>, with_closures: bool) -> Vec<u32> {
    let grammar = Grammar::new(tables, marked);
    // Precedence and marks decide between single rules.
    let nodes = trie::build(&grammar, marked.rules.levels.is_empty() && marked.verdicts.is_empty());
    let empty = trie::cheapest_empty(&grammar, &nodes);
    let corners = corners(&nodes, &empty);
    let mut conditions = Conditions::new(&grammar, &nodes, &empty);
    conditions.implications.extend(tables.entries.iter().map(|&[_, start]| (END, grammar.follows(start))));
    conditions.implications.extend(corners.iter().map(|&(first, [_, lhs, ..])| (first, lhs)));
    let firsts = corners.iter().map(|&(first, [_, lhs, ..])| (lhs, first));
    let firsts: Vec<_> = firsts.filter(|&(_, first)| first as usize >= grammar.terminals).collect();

    let mut index = Vec::new();
    let mut section = |numbers: &[u32]| {
        index.push(numbers.len() as u32);
        index.extend_from_slice(numbers);
    };
    section(prefixes(&nodes, &conditions.onward).as_flattened());
    section(&nodes.iter().map(|node| node.parent).collect::<Vec<_>>());
    section(marked.rules.costs);
    section(empty_section(&empty).as_flattened());
    let corners = Lists::new(grammar.symbols, &corners);
    section(&corners.starts);
    section(corners.values.as_flattened());
    for (bound, pairs) in [(grammar.symbols, firsts), (conditions.count as usize, conditions.implications)] {
        let successors = Lists::distinct(bound, &pairs);
        let closures = if with_closures { successors.closures() } else { Lists::default() };
        for lists in [successors, closures] {
            section(&lists.starts);
            section(&lists.values);
        }
    }
    index
}

#[inline]
fn prefixes(nodes: &[Node], onward: &[u32]) -> Vec<[u32; 4]> {
    let prefix = |(node, &onward): (&Node, _)| [node.symbol, onward, node.children.start, node.rule];
    nodes.iter().zip(onward).map(prefix).chain([[0, 0, nodes.len() as u32, 0]]).collect()
}

#[inline]
fn empty_section(empty: &[Option<(u64, u32)>]) -> Vec<[u32; 3]> {
    if empty.iter().all(Option::is_none) {
        return Vec::new();
    }
    let ways = empty.iter().map(|way| way.unwrap_or((0, NONE)));
    ways.map(|(cost, prefix)| [prefix, cost as u32, (cost >> 32) as u32]).collect()
}

/// The pairs behind `Index::corners`, in the order of their rules.
#[inline]
fn corners(nodes: &[Node], empty: &[Option<(u64, u32)>]) -> Vec<(u32, [u32; 4])> {
    // For each prefix that can be empty, the cost of that.
    let (mut costs, mut corners) = (vec![Some(0u64); nodes.len()], Vec::new());
    for (prefix, node) in (0..).zip(nodes).filter(|(_, node)| node.parent != NONE) {
        let before = costs[node.parent as usize];
        let both = before.zip(empty[node.symbol as usize]);
        costs[prefix as usize] = both.map(|(before, (cost, _))| before.saturating_add(cost));
        if let Some(cost) = before {
            corners.push((node.symbol, [prefix, node.lhs, cost as u32, (cost >> 32) as u32]));
        }
    }
    corners.sort_unstable_by_key(|&(_, [prefix, ..])| (nodes[prefix as usize].first_rule, prefix));
    corners
}

/// The conditions beyond the symbols.
struct Conditions {
    count: u32,
    /// `Prefix::onward` for each prefix.
    onward: Vec<u32>,
    implications: Vec<(u32, u32)>,
}

impl Conditions {
    #[inline]
    fn new(grammar: &Grammar<'_>, nodes: &[Node], empty: &[Option<(u64, u32)>]) -> Self {
        let never = grammar.follows(grammar.symbols as u32);
        let mut conditions = Self { count: never + 1, onward: Vec::new(), implications: Vec::new() };
        for node in nodes {
            let onward = match &nodes[node.children.start as usize..node.children.end as usize] {
                [only] => only.symbol,
                children if children.is_empty() || node.parent == NONE => never,
                children => conditions.any_of(children),
            };
            conditions.onward.push(onward);
            // What can come after a prefix can follow its last symbol, and if that can be empty, the one before.
            let mut last = node;
            while last.parent != NONE && last.symbol as usize >= grammar.terminals {
                let follows = grammar.follows(last.symbol);
                if onward != never {
                    conditions.implications.push((onward, follows));
                }
                if node.rule != NONE {
                    conditions.implications.push((grammar.follows(node.lhs), follows));
                }
                if empty[last.symbol as usize].is_none() {
                    break;
                }
                last = &nodes[last.parent as usize];
            }
        }
        conditions
    }

    /// A new condition, which holds if the last symbol of any of `nodes` does.
    #[inline]
    fn any_of(&mut self, nodes: &[Node]) -> u32 {
        self.implications.extend(nodes.iter().map(|node| (node.symbol, self.count)));
        self.count += 1;
        self.count - 1
    }
}
