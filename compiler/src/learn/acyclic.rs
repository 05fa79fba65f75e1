//! Orders a forest from its root down, without the families that would lead round a cycle.
//!
//! A mean rewards padding, so with a cycle of free reductions there would be no least average at all.

use rustc_hash::FxHashSet;

use crate::base::IdVec;
use crate::chart::{Family, Forest, NodeId};

/// The families to choose among.
pub(super) struct Acyclic<'f> {
    forest: &'f Forest,
    /// By node and position among its families.
    cut: FxHashSet<(NodeId, usize)>,
    /// Every node comes before its children.
    pub order: Vec<NodeId>,
}

impl<'f> Acyclic<'f> {
    pub fn new(forest: &'f Forest) -> Self {
        let mut acyclic = Self { forest, cut: FxHashSet::default(), order: Vec::new() };
        acyclic.sort();
        if acyclic.order.len() < forest.nodes.len() {
            acyclic.cut = cut_cycles(forest);
            acyclic.sort();
        }
        acyclic
    }

    pub fn families(&self, node: NodeId) -> impl Iterator<Item = &'f Family> {
        let kept = move |&(index, _): &(usize, _)| self.cut.is_empty() || !self.cut.contains(&(node, index));
        self.forest.families(node).iter().enumerate().filter(kept).map(|(_, family)| family)
    }

    /// Leaves out the nodes on or under a cycle.
    fn sort(&mut self) {
        let nodes = &self.forest.nodes;
        let mut parents = IdVec::<NodeId, u32>::filled(nodes.len(), 0);
        nodes
            .ids()
            .flat_map(|node| self.families(node))
            .flat_map(Family::children)
            .for_each(|child| parents[child] += 1);
        let mut order: Vec<_> = nodes.ids().filter(|&node| parents[node] == 0).collect();
        let mut done = 0;
        while let Some(&node) = order.get(done) {
            for child in self.families(node).flat_map(Family::children) {
                parents[child] -= 1;
                if parents[child] == 0 {
                    order.push(child);
                }
            }
            done += 1;
        }
        self.order = order;
    }
}

/// Within a cycle, a node keeps only the families whose children have lower trees than it has.
fn cut_cycles(forest: &Forest) -> FxHashSet<(NodeId, usize)> {
    let height = heights(forest);
    let mut cut = FxHashSet::default();
    for component in forest.components().iter() {
        let cycle: FxHashSet<_> = component.iter().copied().collect();
        for &node in component {
            for (index, family) in forest.families(node).iter().enumerate() {
                if family.children().any(|child| height[child] >= height[node] && cycle.contains(&child)) {
                    cut.insert((node, index));
                }
            }
        }
    }
    cut
}

/// The height of each node's lowest tree.
fn heights(forest: &Forest) -> IdVec<NodeId, u32> {
    let mut users = IdVec::filled(forest.nodes.len(), Vec::new());
    let mut missing = Vec::new();
    let mut ready = std::collections::VecDeque::new();
    for node in forest.nodes.ids() {
        if forest.families(node).is_empty()
            || forest.families(node).iter().any(|f| f.children().next().is_none())
        {
            ready.push_back((node, 0));
        }
        for family in forest.families(node) {
            family.children().for_each(|child| users[child].push((node, missing.len())));
            missing.push(family.children().count());
        }
    }
    let mut height = IdVec::filled(forest.nodes.len(), u32::MAX);
    while let Some((node, found)) = ready.pop_front() {
        if height[node] == u32::MAX {
            height[node] = found;
            for &(user, family) in &users[node] {
                missing[family] -= 1;
                if missing[family] == 0 {
                    ready.push_back((user, found + 1));
                }
            }
        }
    }
    height
}
