//! The lookahead that an action needs against the other actions taken in its state.
//!
//! Each state has a trie of the inputs that remained when actions were taken there. A node hands its entries down
//! to its children only when a query passes through, so a long input costs nothing where nothing conflicts.

use rustc_hash::FxHashMap;

use crate::analysis::lr::{Action, CoreId};
use crate::base::{IdVec, define_id};
use crate::grammar::TerminalId;

define_id!(NodeId);

struct Node<'t> {
    /// The one action of all entries at or under this node, if they agree.
    only: Option<Action>,
    pending: Vec<(Action, &'t [TerminalId])>,
}

#[derive(Default)]
pub(super) struct Tries<'t> {
    roots: FxHashMap<CoreId, NodeId>,
    children: FxHashMap<(NodeId, TerminalId), NodeId>,
    nodes: IdVec<NodeId, Node<'t>>,
}

impl<'t> Tries<'t> {
    /// Records `action`, taken in `core` with `rest` and then `END` to come.
    pub fn insert(&mut self, core: CoreId, action: Action, rest: &'t [TerminalId]) {
        let root = *self.roots.entry(core).or_insert_with(|| self.nodes.push(Node::new(action)));
        self.nodes[root].add(action, rest);
    }

    /// How many tokens, up to `most`, tell `action` from every other action taken in `core`. If none do, all of
    /// `rest` and `END`.
    pub fn lookahead(&mut self, core: CoreId, action: Action, rest: &[TerminalId], most: usize) -> usize {
        let mut node = self.roots.get(&core).copied();
        for (read, &token) in rest.iter().chain([&TerminalId::END]).take(most).enumerate() {
            let Some(rival) = node.filter(|&node| self.nodes[node].only != Some(action)) else { return read };
            self.hand_down(rival);
            node = self.children.get(&(rival, token)).copied();
        }
        most.min(rest.len() + 1)
    }

    fn hand_down(&mut self, node: NodeId) {
        while let Some((action, rest)) = self.nodes[node].pending.pop() {
            let (&token, rest) = rest.split_first().unwrap_or((&TerminalId::END, rest));
            let child =
                *self.children.entry((node, token)).or_insert_with(|| self.nodes.push(Node::new(action)));
            self.nodes[child].add(action, rest);
        }
    }
}

impl<'t> Node<'t> {
    fn new(action: Action) -> Self {
        Self { only: Some(action), pending: Vec::new() }
    }

    fn add(&mut self, action: Action, rest: &'t [TerminalId]) {
        self.only = self.only.filter(|&only| only == action);
        self.pending.push((action, rest));
    }
}
