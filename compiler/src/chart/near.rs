//! Cuts a forest down to the parses near its best one.
//!
//! A family stays if the best tree that has it is within a margin of the best of all. Costs are integers, so
//! whichever chart found them, the result is the same.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::packer::{DraftId, Packer};
use super::{Forest, Label, NodeId};
use crate::base::{Diagnostic, IdVec, Limits};
use crate::grammar::{Grammar, RuleId};

/// What a factor of e in probability costs.
const NAT: f64 = 4096.0;
/// The most nats that a rule costs, even one of probability 0.
const DEAREST: f64 = 100.0;
/// How many families may stay for each token. After those, a node keeps only its best.
const FAMILIES_PER_TOKEN: usize = 200;
/// The most families that one node keeps.
const MOST_WAYS: usize = 8;

/// The cost of each rule, at least 1. Without probabilities, every rule costs one nat.
pub(super) fn costs(grammar: &Grammar) -> IdVec<RuleId, u32> {
    let nats = grammar.rules.values().iter().map(|rule| rule.probability.map_or(1.0, |p| -p.ln()));
    nats.map(|nats| ((nats.min(DEAREST) * NAT).round() as u32).max(1)).collect()
}

/// One way to build a node, and the cost of its best tree that way.
pub(super) struct Way<N> {
    pub cost: u64,
    pub rule: Option<RuleId>,
    pub children: [Option<N>; 2],
}

/// A chart that knows the cost of each node's best tree.
pub(super) trait Costed {
    type Node: Copy + Ord + Hash;

    /// Its label, start and end.
    fn describe(&self, node: Self::Node) -> (Label, u32, u32);

    /// Adds every way to build `node` that costs at most `slack` more than the best.
    fn ways(&self, node: Self::Node, slack: u64, ways: &mut Vec<Way<Self::Node>>);
}

/// The parses under `root` that are within `margin` nats of the best. Nodes are taken from the best tree outwards.
pub(super) fn near<C: Costed>(
    chart: &C,
    root: C::Node,
    margin: f64,
    limits: &Limits,
) -> Result<Forest, Diagnostic> {
    let (margin, mut packer) = ((margin * NAT) as u64, Packer::default());
    packer.reset();
    // Each node's draft, and whether it has its families.
    let mut drafts = FxHashMap::default();
    let mut draft = |packer: &mut Packer, node, is_done: bool| {
        let (label, start, end) = chart.describe(node);
        let entry = drafts.entry(node).or_insert_with(|| (packer.node(label, start, end), false));
        let was_done = entry.1;
        entry.1 |= is_done;
        (entry.0, was_done)
    };
    let mut budget = FAMILIES_PER_TOKEN * (chart.describe(root).2 as usize + 1);
    let (mut queue, mut ways) = (BinaryHeap::from([Reverse((0, root))]), Vec::new());
    // All nodes of one excess are treated alike, so that their order does not matter.
    let (mut level, mut is_open) = (0, true);
    while let Some(Reverse((excess, node))) = queue.pop() {
        let (parent, was_done) = draft(&mut packer, node, true);
        if was_done {
            continue;
        }
        if excess > level {
            (level, is_open) = (excess, budget > 0);
        }
        chart.ways(node, if is_open { margin - excess } else { 0 }, &mut ways);
        let least = ways.iter().map(|way| way.cost).min().unwrap_or(0);
        ways.sort_by_key(|way| (way.cost, way.rule, way.children[1].map(|right| chart.describe(right).1)));
        ways.truncate(if is_open { MOST_WAYS } else { 1 });
        budget = budget.saturating_sub(ways.len());
        for Way { cost, rule, children } in ways.drain(..) {
            queue.extend(children.into_iter().flatten().map(|child| Reverse((excess + cost - least, child))));
            let [left, right] =
                children.map(|child| child.map_or(DraftId::NONE, |child| draft(&mut packer, child, false).0));
            packer.link(parent, rule, left, right);
        }
    }
    let root = draft(&mut packer, root, true).0;
    packer.finish(root, limits, |_, _| {})
}

struct CostedForest<'a> {
    forest: &'a Forest,
    rules: &'a IdVec<RuleId, u32>,
    best: IdVec<NodeId, u64>,
}

impl CostedForest<'_> {
    fn all_ways(&self, node: NodeId) -> impl Iterator<Item = Way<NodeId>> {
        self.forest.families(node).iter().map(|family| {
            let own = family.rule.map_or(0, |rule| self.rules[rule].into());
            let cost = family.children().fold(own, |cost: u64, child| cost.saturating_add(self.best[child]));
            Way { cost, rule: family.rule, children: [family.left, family.right] }
        })
    }
}

impl Costed for CostedForest<'_> {
    type Node = NodeId;

    fn describe(&self, node: NodeId) -> (Label, u32, u32) {
        let node = &self.forest.nodes[node];
        (node.label, node.start, node.end)
    }

    fn ways(&self, node: NodeId, slack: u64, ways: &mut Vec<Way<NodeId>>) {
        ways.extend(self.all_ways(node).filter(|way| way.cost - self.best[node] <= slack));
    }
}

impl Forest {
    /// The parses within `margin` nats of the best.
    pub(crate) fn near(&self, grammar: &Grammar, margin: f64, limits: &Limits) -> Result<Self, Diagnostic> {
        let (rules, best) = (&costs(grammar), IdVec::filled(self.nodes.len(), u64::MAX));
        let mut costed = CostedForest { forest: self, rules, best };
        for component in self.components().iter() {
            let mut is_settled = false;
            while !is_settled {
                is_settled = true;
                for &node in component {
                    let least = costed.all_ways(node).map(|way| way.cost).min().unwrap_or(0);
                    is_settled &= least == costed.best[node] || component.len() == 1;
                    costed.best[node] = least;
                }
            }
        }
        near(&costed, self.root, margin, limits)
    }
}
