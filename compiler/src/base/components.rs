//! Strongly connected components, by Tarjan's algorithm (1972), with no recursion.

use super::{Id, IdVec, Sort};

pub(crate) struct Component<I> {
    /// In ascending order.
    pub members: Vec<I>,
    /// Whether a member can reach itself.
    pub cyclic: bool,
}

/// The components of the graph with these edges. Each comes after all those that it can reach.
pub(crate) fn components<I: Id>(edges: &IdVec<I, Vec<I>>) -> Vec<Component<I>> {
    const UNSEEN: usize = 0;
    const DONE: usize = usize::MAX;
    // For a vertex on the stack, the least height of the stack that it is known to reach.
    let mut low = IdVec::filled(edges.len(), UNSEEN);
    let (mut stack, mut path, mut found) = (Vec::new(), Vec::new(), Vec::new());
    for root in edges.ids() {
        let mut entering = (low[root] == UNSEEN).then_some(root);
        loop {
            if let Some(vertex) = entering.take() {
                stack.push(vertex);
                low[vertex] = stack.len();
                path.push((vertex, stack.len(), 0));
            }
            let Some((vertex, height, next)) = path.last_mut() else { break };
            match edges[*vertex].get(*next) {
                Some(&target) if low[target] == UNSEEN => entering = Some(target),
                Some(&target) => (low[*vertex], *next) = (low[*vertex].min(low[target]), *next + 1),
                None => {
                    if low[*vertex] == *height {
                        let mut members = stack.split_off(*height - 1);
                        members.iter().for_each(|&member| low[member] = DONE);
                        members.arrange();
                        let cyclic = members.len() > 1 || edges[*vertex].contains(vertex);
                        found.push(Component { members, cyclic });
                    }
                    path.pop();
                }
            }
        }
    }
    found
}
