//! The strongly connected components of a graph, by Tarjan's algorithm (1972) without recursion.

use super::{Id, IdVec};

/// Each component comes after those that it points to.
pub(crate) struct Components<I> {
    members: Vec<I>,
    ends: Vec<u32>,
}

impl<I: Id> Components<I> {
    pub fn new<Successors: Iterator<Item = I>>(
        vertices: usize,
        successors: impl Fn(I) -> Successors,
    ) -> Self {
        const UNSEEN: u32 = 0;
        const DONE: u32 = u32::MAX;
        let mut components = Self { members: Vec::with_capacity(vertices), ends: Vec::new() };
        // For a vertex in `open`, the lowest height there that it is known to reach.
        let mut low = vec![UNSEEN; vertices];
        let (mut open, mut path) = (Vec::new(), Vec::new());
        for root in 0..vertices {
            let mut entering = (low[root] == UNSEEN).then(|| I::new(root));
            loop {
                if let Some(vertex) = entering.take() {
                    open.push(vertex);
                    low[vertex.index()] = open.len() as u32;
                    path.push((vertex.index(), open.len() as u32, successors(vertex)));
                }
                let Some((vertex, height, rest)) = path.last_mut() else { break };
                let (vertex, height) = (*vertex, *height);
                entering = rest.find(|next| {
                    let reached = low[next.index()];
                    if reached != UNSEEN {
                        low[vertex] = low[vertex].min(reached);
                    }
                    reached == UNSEEN
                });
                if entering.is_some() {
                    continue;
                }
                path.pop();
                if low[vertex] == height {
                    let members = open.drain(height as usize - 1..);
                    components.members.extend(members.inspect(|member| low[member.index()] = DONE));
                    components.ends.push(components.members.len() as u32);
                } else if let Some(&(parent, ..)) = path.last() {
                    low[parent] = low[parent].min(low[vertex]);
                }
            }
        }
        components
    }

    pub fn iter(&self) -> impl Iterator<Item = &[I]> {
        let mut start = 0;
        self.ends
            .iter()
            .map(move |&end| &self.members[std::mem::replace(&mut start, end as usize)..end as usize])
    }
}

pub(crate) struct Component<I> {
    /// In ascending order.
    pub members: Vec<I>,
    /// Whether a member can reach itself.
    pub cyclic: bool,
}

/// The components of a small graph, in the order of `Components`.
pub(crate) fn components<I: Id>(edges: &IdVec<I, Vec<I>>) -> Vec<Component<I>> {
    let describe = |members: &[I]| {
        let mut members = members.to_vec();
        members.sort();
        Component { cyclic: members.len() > 1 || edges[members[0]].contains(&members[0]), members }
    };
    Components::new(edges.len(), |vertex| edges[vertex].iter().copied()).iter().map(describe).collect()
}
