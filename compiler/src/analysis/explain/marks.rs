//! Which subtrees of a forest agree with the marks of an example.
//!
//! A tree has a mark if no rule that covers more than the mark has a seam inside it, and one of the phrases that
//! cover just its tokens has the right name. Both can be checked from the leaves up, in a `Run`. A mark that
//! forbids a phrase asks for neither.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::IdVec;
use crate::chart::{Forest, Label, NodeId};
use crate::grammar::{Grammar, Mark, NonterminalId};

/// Neighbouring subtrees over the tokens `start..end`, which break no mark so far.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Run {
    pub start: u32,
    pub end: u32,
    shape: Shape,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Shape {
    /// One subtree covers every token. `owed` has a bit for each mark on just these tokens that it lacks.
    One { owed: u64 },
    /// There are seams, which a phrase that ends after `reach` may not have.
    Many { reach: u32 },
}

impl Run {
    pub fn empty(at: u32) -> Self {
        Self { start: at, end: at, shape: Shape::One { owed: 0 } }
    }

    /// Whether this is one subtree, with every mark that lies within it.
    pub fn is_whole(self) -> bool {
        self.shape == Shape::One { owed: 0 }
    }
}

/// The marks of one sentence, and the phrases of its forest that agree with them.
pub(super) struct Marked {
    /// The name by which a mark knows each phrase.
    originals: IdVec<NonterminalId, NonterminalId>,
    /// For each place between tokens, the smallest mark around it.
    around: Vec<(u32, u32)>,
    names: FxHashMap<(u32, u32), Vec<Option<NonterminalId>>>,
    forbidden: FxHashSet<(NonterminalId, u32, u32)>,
    /// By name and start. Sorted.
    phrases: FxHashMap<(NonterminalId, u32), Vec<Run>>,
    /// Whether some tree has every mark.
    pub possible: bool,
}

impl Marked {
    /// The marks must nest, and only one that forbids may be empty.
    pub fn new<'m>(grammar: &Grammar, forest: &Forest, marks: impl IntoIterator<Item = &'m Mark>) -> Self {
        let around = vec![(0, u32::MAX); forest.nodes[forest.root].end as usize + 1];
        let (names, forbidden, phrases) = Default::default();
        let originals = grammar.nonterminals.ids().map(|id| grammar.original(id)).collect();
        let mut marked = Self { originals, around, names, forbidden, phrases, possible: false };
        for mark in marks {
            let (start, end) = (mark.tokens.start as u32, mark.tokens.end as u32);
            if mark.is_absent {
                marked.forbidden.extend(mark.phrase.map(|name| (name, start, end)));
                continue;
            }
            for around in &mut marked.around[mark.tokens.start + 1..mark.tokens.end] {
                *around = (around.0.max(start), around.1.min(end));
            }
            let names = marked.names.entry((start, end)).or_default();
            if !names.contains(&mark.phrase) && names.len() < u64::BITS as usize {
                names.push(mark.phrase);
            }
        }
        let mut runs = marked.runs(forest);
        marked.possible = runs[forest.root].iter().any(|run| run.is_whole());
        for (id, node) in forest.nodes.iter() {
            if let Label::Phrase(name) = node.label {
                marked.phrases.entry((name, node.start)).or_default().append(&mut runs[id]);
            }
        }
        marked.phrases.values_mut().for_each(|runs| runs.sort());
        marked
    }

    /// The phrases called `name` that begin at `start`.
    pub fn phrases(&self, name: NonterminalId, start: u32) -> &[Run] {
        self.phrases.get(&(name, start)).map_or(&[], Vec::as_slice)
    }

    pub fn token(&self, at: u32) -> Run {
        Run { start: at, end: at + 1, shape: Shape::One { owed: self.owed(at, at + 1, |_| true) } }
    }

    /// `left` and then the one subtree `right`, as children of one phrase.
    pub fn join(&self, left: Run, right: Run) -> Option<Run> {
        if left.start == left.end || right.start == right.end {
            return Some(if left.start == left.end { right } else { left });
        }
        let (from, to) = self.around[left.end as usize];
        let reach = match left.shape {
            Shape::One { .. } => left.is_whole().then_some(to)?,
            Shape::Many { reach } => reach.min(to),
        };
        let run = Run { start: left.start, end: right.end, shape: Shape::Many { reach } };
        (right.is_whole() && from <= run.start && run.end <= reach).then_some(run)
    }

    /// The phrase called `name` over `children`, unless a mark forbids it.
    pub fn phrase(&self, name: NonterminalId, children: Run) -> Option<Run> {
        let name = self.originals[name];
        if self.forbidden.contains(&(name, children.start, children.end)) {
            return None;
        }
        let others = self.owed(children.start, children.end, |wanted| wanted.is_some_and(|id| id != name));
        let owed = match children.shape {
            Shape::One { owed } => owed & others,
            Shape::Many { .. } => others,
        };
        Some(Run { shape: Shape::One { owed }, ..children })
    }

    fn owed(&self, start: u32, end: u32, unmet: impl Fn(Option<NonterminalId>) -> bool) -> u64 {
        let names = self.names.get(&(start, end)).into_iter().flatten();
        names.enumerate().map(|(bit, &name)| u64::from(unmet(name)) << bit).sum()
    }

    /// What each node can be. Nodes over the same tokens may depend on each other, so those are repeated.
    fn runs(&self, forest: &Forest) -> IdVec<NodeId, Vec<Run>> {
        let extent = |&id: &NodeId| (forest.nodes[id].end - forest.nodes[id].start, forest.nodes[id].start);
        let mut order: Vec<_> = forest.nodes.ids().collect();
        order.sort_by_key(extent);
        let mut runs = IdVec::filled(order.len(), Vec::new());
        for group in order.chunk_by(|a, b| extent(a) == extent(b)) {
            let mut grew = true;
            while std::mem::take(&mut grew) {
                for &id in group {
                    let found = self.runs_of(forest, id, &runs);
                    grew |= found.len() > runs[id].len();
                    runs[id] = found;
                }
            }
        }
        runs
    }

    fn runs_of(&self, forest: &Forest, id: NodeId, known: &IdVec<NodeId, Vec<Run>>) -> Vec<Run> {
        let node = &forest.nodes[id];
        if let Label::Token(_) = node.label {
            return vec![self.token(node.start)];
        }
        let nothing = [Run::empty(node.start)];
        let part = |child: Option<NodeId>| child.map_or(&nothing[..], |child| &known[child]);
        let mut runs = Vec::new();
        for family in forest.families(id) {
            for &left in part(family.left) {
                for run in part(family.right).iter().filter_map(|&right| self.join(left, right)) {
                    let run =
                        if let Label::Phrase(name) = node.label { self.phrase(name, run) } else { Some(run) };
                    if let Some(run) = run
                        && !runs.contains(&run)
                    {
                        runs.push(run);
                    }
                }
            }
        }
        runs
    }
}
