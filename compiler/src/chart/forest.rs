//! The packed forest that every strategy gives: all trees of one sentence, binarised as in Scott (2008).
//!
//! Every node is reachable from the root and has a finite tree, and each tree is held exactly once. A grammar
//! with cycles gives a forest with cycles.

use std::ops::Range;

use crate::base::{Components, IdVec, define_id};
use crate::grammar::{NonterminalId, RuleId, TerminalId};

define_id!(pub(crate) NodeId);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Label {
    Token(TerminalId),
    Phrase(NonterminalId),
    /// The first symbols of one or more rules. All its families spell the same symbols.
    Prefix,
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub label: Label,
    /// The tokens covered are `start..end`.
    pub start: u32,
    pub end: u32,
    pub(super) families: Range<u32>,
}

/// One way to build a node: the symbols of `left`, then those of `right`. A `Prefix` node stands for its
/// symbols, any other for itself, and `None` for no symbol.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Family {
    /// Present just under a `Phrase`.
    pub rule: Option<RuleId>,
    pub left: Option<NodeId>,
    /// Never a `Prefix`.
    pub right: Option<NodeId>,
}

/// All the parses of one sentence.
#[derive(Clone, Debug)]
pub(crate) struct Forest {
    pub(crate) nodes: IdVec<NodeId, Node>,
    pub(super) families: Vec<Family>,
    pub(crate) root: NodeId,
}

impl Forest {
    #[inline]
    pub(crate) fn families(&self, node: NodeId) -> &[Family] {
        let Range { start, end } = self.nodes[node].families;
        &self.families[start as usize..end as usize]
    }
}

impl Family {
    #[inline]
    pub(crate) fn children(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        self.left.into_iter().chain(self.right)
    }
}

impl Forest {
    /// The nodes, children before parents. Those on one cycle come together.
    pub(crate) fn components(&self) -> Components<NodeId> {
        Components::new(self.nodes.len(), |node| self.families(node).iter().flat_map(Family::children))
    }

    pub(crate) fn is_cycle(&self, component: &[NodeId]) -> bool {
        let node = Some(component[0]);
        component.len() > 1 || self.families(component[0]).iter().any(|f| f.left == node || f.right == node)
    }
}
