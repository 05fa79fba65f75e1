//! Gathers the nodes and families that a strategy finds, and keeps those under the root as a `Forest`.
//!
//! The caller adds each family once. Nodes are cheap and most never reach the forest.

use std::ops::Range;

use super::{Family, Forest, Label, Node, NodeId};
use crate::base::{Diagnostic, Id, IdVec, Limit, Limits, define_id};
use crate::grammar::RuleId;

define_id!(
    /// A node that may or may not end up in the forest.
    pub(super) DraftId
);

impl DraftId {
    /// No symbols. Every real draft has a greater id, and later drafts greater ones.
    pub const NONE: Self = Self(0);
}

/// The end of a linked list, or no rule. A plain number keeps the records small.
pub(super) const NIL: u32 = u32::MAX;

/// Checks a number of edges against the limit, and against what ids can number.
#[inline]
pub(super) fn check_size(edges: usize, limits: &Limits) -> Result<(), Diagnostic> {
    if edges > 1 << 30 {
        return Err(Diagnostic::error("a chart cannot hold more than 2³⁰ edges"));
    }
    limits.check(Limit::ForestSize, edges)
}

#[derive(Clone, Copy)]
struct Draft {
    label: Label,
    start: u32,
    end: u32,
    last_link: u32,
    /// Its id in the forest, once it has one.
    kept: u32,
}

#[derive(Clone, Copy)]
struct Link {
    rule: u32,
    left: DraftId,
    right: DraftId,
    previous: u32,
}

struct Kept {
    draft: DraftId,
    /// The unread node before it with the same end.
    previous: u32,
    families: Range<u32>,
}

#[derive(Default)]
pub(super) struct Packer {
    drafts: Vec<Draft>,
    links: Vec<Link>,
    kept: Vec<Kept>,
    /// For each end position, the last kept node whose families are still to be read.
    unread: Vec<u32>,
    sorted: Vec<(u64, DraftId, DraftId)>,
}

impl Packer {
    /// Starts a sentence.
    pub fn reset(&mut self) {
        self.drafts.clear();
        self.links.clear();
        self.node(Label::Prefix, 0, 0);
    }

    /// The number of families so far.
    pub fn size(&self) -> usize {
        self.links.len()
    }

    /// The id that the next node will get.
    pub fn next_id(&self) -> DraftId {
        DraftId::new(self.drafts.len())
    }

    #[inline]
    pub fn node(&mut self, label: Label, start: u32, end: u32) -> DraftId {
        self.drafts.push(Draft { label, start, end, last_link: NIL, kept: NIL });
        DraftId::new(self.drafts.len() - 1)
    }

    pub fn end(&self, node: DraftId) -> u32 {
        self.drafts[node.index()].end
    }

    #[inline]
    pub fn link(&mut self, parent: DraftId, rule: Option<RuleId>, left: DraftId, right: DraftId) {
        let previous = std::mem::replace(&mut self.drafts[parent.index()].last_link, self.links.len() as u32);
        self.links.push(Link { rule: rule.map_or(NIL, |rule| rule.0), left, right, previous });
    }

    /// The forest under `root`. `reached` may add families to a node just before they are read.
    pub fn finish(
        &mut self,
        root: DraftId,
        limits: &Limits,
        mut reached: impl FnMut(&mut Self, DraftId),
    ) -> Result<Forest, Diagnostic> {
        let mut families = Vec::new();
        let mut sorted = std::mem::take(&mut self.sorted);
        self.kept.clear();
        self.unread.clear();
        self.unread.resize(self.end(root) as usize + 1, NIL);
        self.keep(root);
        // Right to left, since the families of nodes that end together lie together in memory.
        while let Some(unread) = self.unread.last_mut() {
            let index = *unread as usize;
            let Some(&Kept { draft, previous, .. }) = self.kept.get(index) else {
                self.unread.pop();
                continue;
            };
            *unread = previous;
            reached(self, draft);
            check_size(self.size(), limits)?;
            sorted.clear();
            let mut next = self.drafts[draft.index()].last_link;
            while let Some(&Link { rule, left, right, previous }) = self.links.get(next as usize) {
                // By rule, and then with the shortest last symbol first.
                let split = self.drafts[right.index()].start;
                sorted.push((u64::from(rule) << 32 | u64::from(!split), left, right));
                next = previous;
            }
            sorted.sort_by_key(|link| link.0);
            let first = families.len() as u32;
            for &(key, left, right) in &sorted {
                let rule = Some(RuleId((key >> 32) as u32)).filter(|rule| rule.0 != NIL);
                families.push(Family { rule, left: self.keep(left), right: self.keep(right) });
            }
            self.kept[index].families = first..families.len() as u32;
        }
        self.sorted = sorted;
        let node = |kept: &Kept| {
            let Draft { label, start, end, .. } = self.drafts[kept.draft.index()];
            Node { label, start, end, families: kept.families.clone() }
        };
        let nodes: IdVec<_, _> = self.kept.iter().map(node).collect();
        let forest = Forest { nodes, families, root: NodeId(0) };
        forest.check_empty_trees(limits)?;
        Ok(forest)
    }

    #[inline]
    fn keep(&mut self, id: DraftId) -> Option<NodeId> {
        if id == DraftId::NONE {
            return None;
        }
        let draft = &mut self.drafts[id.index()];
        if draft.kept == NIL {
            draft.kept = self.kept.len() as u32;
            let previous = std::mem::replace(&mut self.unread[draft.end as usize], draft.kept);
            self.kept.push(Kept { draft: id, previous, families: 0..0 });
        }
        Some(NodeId(draft.kept))
    }
}
