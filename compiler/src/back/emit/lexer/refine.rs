//! Makes a `Dfa` smaller and surer, for the lexers whose general case is slow.

use super::dfa::{ByteSet, Dfa, Ending, Node, NodeId, Outcome};
use crate::base::{Id, IdVec, Interner};

type Edges = Vec<(ByteSet, Option<NodeId>)>;

impl Dfa {
    pub fn refined(mut self) -> Self {
        self.nodes = minimise(&self.nodes);
        back_up(&mut self.nodes);
        for id in self.nodes.ids().skip(1) {
            self.nodes[id].base = base(&self.nodes, id);
        }
        self
    }
}

/// Merges the nodes that no text tells apart (Moore, 1956).
fn minimise(nodes: &IdVec<NodeId, Node>) -> IdVec<NodeId, Node> {
    let mut kinds = Interner::<NodeId, _>::default();
    let kind = |(id, node): (NodeId, &Node)| kinds.intern((id == Dfa::START, node.outcome, node.ending));
    let mut classes: IdVec<NodeId, NodeId> = nodes.iter().map(kind).collect();
    loop {
        let mut finer = Interner::<NodeId, _>::default();
        let split = |(id, node): (NodeId, &Node)| finer.intern((classes[id], redirected(node, &classes)));
        let next: IdVec<NodeId, NodeId> = nodes.iter().map(split).collect();
        if next.values() == classes.values() {
            break;
        }
        classes = next;
    }
    let mut merged = IdVec::<NodeId, Node>::default();
    for (id, node) in nodes.iter() {
        if classes[id].index() == merged.len() {
            merged.push(Node { edges: redirected(node, &classes), ..*node });
        }
    }
    merged
}

fn redirected(node: &Node, classes: &IdVec<NodeId, NodeId>) -> Edges {
    let mut edges = Edges::new();
    for (bytes, target) in &node.edges {
        let target = target.map(|target| classes[target]);
        match edges.iter_mut().find(|edge| edge.1 == target) {
            Some(edge) => _ = edge.0.union_with(bytes),
            None => edges.push((bytes.clone(), target)),
        }
    }
    edges
}

/// Gives a node where nothing ends the last match before it, if that is the same and as far back on every path.
fn back_up(nodes: &mut IdVec<NodeId, Node>) {
    const UNKNOWN: (Outcome, usize) = (Outcome::Unsure, 0);
    let mut last = IdVec::<NodeId, Option<(Outcome, usize)>>::filled(nodes.len(), None);
    let mut pending: Vec<_> =
        nodes.ids().filter(|&id| id == Dfa::START || nodes[id].ending != Ending::None).collect();
    while let Some(id) = pending.pop() {
        let passed = match (nodes[id].ending, last[id]) {
            (Ending::Firm, _) if nodes[id].outcome != Outcome::Unsure => (nodes[id].outcome, 1),
            (Ending::None, Some((outcome, back))) if outcome != Outcome::Unsure => (outcome, back + 1),
            _ => UNKNOWN,
        };
        for target in nodes[id].edges.iter().filter_map(|edge| edge.1) {
            let joined =
                Some(if last[target].is_none_or(|known| known == passed) { passed } else { UNKNOWN });
            if nodes[target].ending == Ending::None && last[target] != joined {
                last[target] = joined;
                pending.push(target);
            }
        }
    }
    for id in nodes.ids() {
        if let Some(found) = last[id] {
            (nodes[id].outcome, nodes[id].back) = found;
        }
    }
}

/// The loop that `id` goes into on most bytes, if it ends alike.
fn base(nodes: &IdVec<NodeId, Node>, id: NodeId) -> Option<NodeId> {
    let node = &nodes[id];
    let (bytes, target) =
        node.edges.iter().filter(|edge| edge.1.is_some()).max_by_key(|edge| edge.0.len())?;
    let base = &nodes[(*target)?];
    let shared = base.bytes_to(*target)?.intersection(bytes).len();
    let is_close =
        2 * shared > base.edges.iter().filter(|edge| edge.1.is_some()).map(|edge| edge.0.len()).sum();
    let ends_alike = (node.outcome, node.back) == (base.outcome, base.back);
    target.filter(|_| is_close && ends_alike && node.bytes_to(Some(id)).is_none())
}
