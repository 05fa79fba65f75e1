//! Lists trees from the most probable down, working out only as many as are asked for (Huang and Chiang 2005).
//!
//! Among equally probable trees the smaller comes first. So a tree always ranks below its own parts, which is
//! what makes the method end on a forest with cycles.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::Probability;
use crate::base::{Components, IdVec};
use crate::chart::{Forest, NodeId};
use crate::grammar::{Derivation, Grammar};

impl Forest {
    /// The most probable tree, or without probabilities the first.
    pub(crate) fn best(&self, grammar: &Grammar) -> Derivation {
        self.ranked(grammar).next().expect("a forest holds a tree")
    }

    /// Every tree, once: from the most probable down, or without probabilities as `derivations` gives them.
    pub(crate) fn ranked<'a>(
        &'a self,
        grammar: &'a Grammar,
    ) -> Box<dyn Iterator<Item = Derivation> + Send + 'a> {
        match grammar.rules.values().first().and_then(|rule| rule.probability) {
            Some(_) => Box::new(Ranked::new(self, Some(grammar), &self.components())),
            None => Box::new(self.derivations()),
        }
    }
}

/// One tree of a node: a family, and the rank of the tree of each child. The better is the greater.
#[derive(Clone, Copy)]
struct Pick {
    probability: Probability,
    size: u64,
    family: u32,
    ranks: [u32; 2],
}

impl Ord for Pick {
    fn cmp(&self, other: &Self) -> Ordering {
        let ties = |pick: &Self| (pick.size, pick.family, pick.ranks);
        self.probability.compare(other.probability).then_with(|| ties(other).cmp(&ties(self)))
    }
}

impl PartialOrd for Pick {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Pick {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Pick {}

/// A node's trees after its best.
struct Runners {
    found: Vec<Pick>,
    /// Holds the successors of every tree found but the last.
    candidates: BinaryHeap<Pick>,
    is_exhausted: bool,
}

pub(super) struct Ranked<'a> {
    forest: &'a Forest,
    /// Without one, only size counts.
    grammar: Option<&'a Grammar>,
    best: IdVec<NodeId, Option<Pick>>,
    runners: FxHashMap<NodeId, Runners>,
    listed: u32,
}

impl<'a> Ranked<'a> {
    pub fn new(forest: &'a Forest, grammar: Option<&'a Grammar>, components: &Components<NodeId>) -> Self {
        let best = IdVec::filled(forest.nodes.len(), None);
        let mut ranked = Self { forest, grammar, best, runners: FxHashMap::default(), listed: 0 };
        for component in components.iter() {
            while ranked.improve(component) && component.len() > 1 {}
        }
        ranked
    }

    /// Returns whether any of `nodes` got a better tree.
    fn improve(&mut self, nodes: &[NodeId]) -> bool {
        let mut improved = false;
        for &node in nodes.iter().rev() {
            let best = match self.forest.families(node) {
                [] => Some(Pick { probability: Probability::ONE, size: 1, family: 0, ranks: [0; 2] }),
                _ => self.firsts(node).max(),
            };
            if best > self.best[node] {
                (self.best[node], improved) = (best, true);
            }
        }
        improved
    }

    /// The best tree of each family.
    fn firsts(&self, node: NodeId) -> impl Iterator<Item = Pick> {
        (0..self.forest.families(node).len() as u32)
            .filter_map(move |family| self.combine(node, family, [0; 2]))
    }

    fn combine(&self, node: NodeId, family: u32, ranks: [u32; 2]) -> Option<Pick> {
        let parts = self.forest.families(node)[family as usize];
        let own = self.grammar.map_or(Probability::ONE, |grammar| Probability::of_rule(grammar, parts.rule));
        // Added probabilities of a repeated rule can pass 1, and a cycle through it would improve for ever.
        let probability = if own > Probability::ONE { Probability::ONE } else { own };
        let mut pick = Pick { probability, size: parts.rule.is_some().into(), family, ranks };
        for (child, rank) in [parts.left, parts.right].into_iter().zip(ranks) {
            let Some(child) = child else { continue };
            let part = self.get(child, rank)?;
            pick.probability = pick.probability.times(part.probability);
            pick.size = pick.size.saturating_add(part.size);
        }
        Some(pick)
    }

    fn get(&self, node: NodeId, rank: u32) -> Option<Pick> {
        match rank.checked_sub(1) {
            None => self.best[node],
            Some(index) => self.runners.get(&node)?.found.get(index as usize).copied(),
        }
    }

    /// Whether it is known what a node's tree of this rank is, or that there is none.
    fn is_settled(&self, node: NodeId, rank: u32) -> bool {
        self.get(node, rank).is_some()
            || self.forest.families(node).is_empty()
            || self.runners.get(&node).is_some_and(|runners| runners.is_exhausted)
    }

    /// Settles a rank of the root. Each rank that is asked for comes right after a known one.
    fn settle(&mut self, rank: u32) {
        let mut wanted = vec![(self.forest.root, rank)];
        while let Some(&(node, rank)) = wanted.last() {
            if self.is_settled(node, rank) {
                wanted.pop();
                continue;
            }
            let Pick { family, ranks: [a, b], .. } = self.get(node, rank - 1).expect("ranks settle in order");
            let parts = self.forest.families(node)[family as usize];
            // Raising the left rank only beside the best right child reaches each pair of ranks once.
            let left = parts.left.filter(|_| b == 0).map(|child| (child, a + 1, [a + 1, b]));
            let successors =
                [left, parts.right.map(|child| (child, b + 1, [a, b + 1]))].into_iter().flatten();
            if let Some((child, rank, _)) = successors.clone().find(|next| !self.is_settled(next.0, next.1)) {
                wanted.push((child, rank));
                continue;
            }
            let mut new: Vec<_> =
                successors.filter_map(|(.., ranks)| self.combine(node, family, ranks)).collect();
            if rank == 1 {
                new.extend(self.firsts(node).filter(|first| first.family != family));
            }
            let empty = || Runners { found: Vec::new(), candidates: BinaryHeap::new(), is_exhausted: false };
            let runners = self.runners.entry(node).or_insert_with(empty);
            runners.candidates.extend(new);
            runners.is_exhausted = runners.candidates.is_empty();
            runners.found.extend(runners.candidates.pop());
        }
    }
}

impl Iterator for Ranked<'_> {
    type Item = Derivation;

    fn next(&mut self) -> Option<Derivation> {
        let rank = self.listed;
        self.settle(rank);
        self.get(self.forest.root, rank)?;
        self.listed += 1;
        Some(self.forest.unfold(rank, |node, rank| {
            let pick = self.get(node, rank).expect("the parts of a known tree are known");
            (pick.family as usize, pick.ranks)
        }))
    }
}
