//! Refuses a small forest that holds a huge tree.
//!
//! A tree can use one node many times only if the node covers no token. `A -> B B`, `B -> C C` and so on down to
//! an empty rule then double it at each step, and whatever counts or prints it would never end.

use crate::base::{Components, Diagnostic, IdVec, Limit, Limits};
use crate::chart::{Family, Forest, NodeId};

impl Forest {
    pub(in crate::chart) fn check_empty_trees(&self, limits: &Limits) -> Result<(), Diagnostic> {
        let is_empty = |node: NodeId| self.nodes[node].start == self.nodes[node].end;
        let families = |node| if is_empty(node) { self.families(node) } else { &[] };
        if !self.nodes.ids().flat_map(families).any(|family| family.left.is_some()) {
            return Ok(());
        }
        let components =
            Components::new(self.nodes.len(), |node| families(node).iter().flat_map(Family::children));
        let mut sizes = IdVec::filled(self.nodes.len(), usize::MAX);
        for component in components.iter().filter(|component| is_empty(component[0])) {
            // On a cycle there is no largest tree, and the smallest is the one that is listed first.
            let (is_cycle, mut shrank) = (self.is_cycle(component), true);
            while std::mem::take(&mut shrank) {
                for &node in component {
                    let size = |family: &Family| {
                        family.children().map(|child| sizes[child]).fold(1, usize::saturating_add)
                    };
                    let all = families(node).iter().map(size);
                    let size = if is_cycle { all.min() } else { all.max() }.unwrap_or(1);
                    shrank |= std::mem::replace(&mut sizes[node], size) > size;
                }
            }
            let largest = component.iter().map(|&node| sizes[node]).max().unwrap_or(0);
            limits
                .check(Limit::ForestSize, largest)
                .map_err(|error| error.note("an empty phrase has a tree that large"))?;
        }
        Ok(())
    }
}
