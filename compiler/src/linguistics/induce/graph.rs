//! A cached forest, stripped to what training needs, and the inside and outside passes over it.
//!
//! A graph holds indices into a table of weights and no weights itself, so one parse serves every EM step.

use super::parallel;
use super::weight::{Log, SAFE, Weight};

/// One way to build a node: the product of a weight and two other nodes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub weight: u32,
    pub left: u32,
    pub right: u32,
}

/// Stands for the weight 1.
pub(super) const UNWEIGHTED: u32 = u32::MAX;
/// The node whose value is 1, which has no edges.
pub(super) const LEAF: u32 = 0;
pub(super) const ROOT: u32 = 1;

/// How many items of an E step a thread takes at a time.
const PIECE: usize = 16;
/// Sums over cycles are geometric series, cut off here.
const MOST_SWEEPS: usize = 10_000;

#[derive(Clone, Debug, Default)]
pub(super) struct Graph {
    /// Each node with the end of its edges, parents before children except around a cycle.
    groups: Vec<(u32, u32)>,
    edges: Vec<Edge>,
    nodes: usize,
    pub cyclic: bool,
}

/// Buffers that a thread keeps between graphs.
#[derive(Default)]
pub(super) struct Scratch {
    inside: Vec<f64>,
    outside: Vec<f64>,
}

impl Graph {
    pub fn push(&mut self, edge: Edge) {
        self.edges.push(edge);
    }

    /// Gives `node` the edges pushed since the last call.
    pub fn close(&mut self, node: u32) {
        self.groups.push((node, self.edges.len() as u32));
        self.nodes = self.nodes.max(node as usize + 1);
    }

    pub fn shrink(&mut self) {
        self.groups.shrink_to_fit();
        self.edges.shrink_to_fit();
    }

    pub fn size(&self) -> usize {
        self.edges.len()
    }

    /// The weights that it reads, with repeats.
    pub fn weights(&self) -> impl Iterator<Item = usize> {
        self.edges.iter().filter(|edge| edge.weight != UNWEIGHTED).map(|edge| edge.weight as usize)
    }

    /// The logarithm of the total weight of its trees.
    pub fn likelihood(&self, weights: &[f64], scratch: &mut Scratch) -> f64 {
        let total = self.inside(weights, &mut scratch.inside);
        if SAFE.contains(&total) { total.ln() } else { self.inside::<Log>(weights, &mut Vec::new()).ln() }
    }

    /// As `likelihood`, and gives `count` the expected number of uses of each edge's weight.
    pub fn expect(&self, weights: &[f64], scratch: &mut Scratch, count: impl FnMut(usize, f64)) -> f64 {
        let total = self.inside(weights, &mut scratch.inside);
        if SAFE.contains(&total) {
            self.outside(weights, &scratch.inside, &mut scratch.outside, count);
            return total.ln();
        }
        let mut inside = Vec::new();
        let total: Log = self.inside(weights, &mut inside);
        if total != Log::ZERO {
            self.outside(weights, &inside, &mut Vec::new(), count);
        }
        total.ln()
    }

    /// Draws `count` trees by their weight, each as the weights that it uses. None, if all weigh nothing.
    pub fn sample(&self, weights: &[f64], count: usize, random: &mut fastrand::Rng) -> Vec<Vec<usize>> {
        let mut inside = Vec::new();
        if self.inside::<Log>(weights, &mut inside) == Log::ZERO {
            return Vec::new();
        }
        let mut edges_of = vec![&self.edges[..0]; self.nodes];
        self.groups().for_each(|(node, edges)| edges_of[node] = edges);
        let tree = |_| {
            let (mut used, mut open) = (Vec::new(), vec![ROOT]);
            while let Some(node) = open.pop() {
                let (mut chosen, mut rest) = (None, random.f64());
                for edge in edges_of[node as usize] {
                    let share = (edge.value(weights, &inside) * inside[node as usize].recip()).value();
                    if share > 0.0 && rest >= 0.0 {
                        (chosen, rest) = (Some(edge), rest - share);
                    }
                }
                let Some(edge) = chosen else { continue };
                if edge.weight != UNWEIGHTED {
                    used.push(edge.weight as usize);
                }
                open.extend([edge.left, edge.right]);
            }
            used
        };
        (0..count).map(tree).collect()
    }

    fn groups(&self) -> impl DoubleEndedIterator<Item = (usize, &[Edge])> {
        self.groups.iter().enumerate().map(|(index, &(node, end))| {
            let start = index.checked_sub(1).map_or(0, |before| self.groups[before].1);
            (node as usize, &self.edges[start as usize..end as usize])
        })
    }

    fn inside<W: Weight>(&self, weights: &[f64], inside: &mut Vec<W>) -> W {
        inside.clear();
        inside.resize(self.nodes, W::ZERO);
        inside[LEAF as usize] = W::ONE;
        for _ in 0..MOST_SWEEPS {
            let mut settled = true;
            for (node, edges) in self.groups().rev() {
                let sum = edges.iter().fold(W::ZERO, |sum, edge| sum + edge.value(weights, inside));
                settled &= !self.cyclic || close(sum, inside[node]);
                inside[node] = sum;
            }
            if settled {
                break;
            }
        }
        inside[ROOT as usize]
    }

    /// Outside values are divided by the total. Each sweep passes on what has reached a node since the last.
    fn outside<W: Weight>(
        &self,
        weights: &[f64],
        inside: &[W],
        outside: &mut Vec<W>,
        mut count: impl FnMut(usize, f64),
    ) {
        outside.clear();
        outside.resize(self.nodes, W::ZERO);
        outside[ROOT as usize] = inside[ROOT as usize].recip();
        for _ in 0..MOST_SWEEPS {
            for (node, edges) in self.groups() {
                let above = std::mem::replace(&mut outside[node], W::ZERO);
                if above == W::ZERO {
                    continue;
                }
                for edge in edges {
                    let (left, right) = (edge.left as usize, edge.right as usize);
                    let flow = above * edge.weight(weights);
                    let to_left = flow * inside[right];
                    outside[left] = outside[left] + to_left;
                    outside[right] = outside[right] + flow * inside[left];
                    if edge.weight != UNWEIGHTED {
                        count(edge.weight as usize, (to_left * inside[left]).value());
                    }
                }
            }
            if !self.cyclic || self.groups().all(|(node, _)| (outside[node] * inside[node]).value() < 1e-14) {
                break;
            }
        }
    }
}

impl Edge {
    #[inline]
    fn weight<W: Weight>(self, weights: &[f64]) -> W {
        weights.get(self.weight as usize).map_or(W::ONE, |&weight| W::of(weight))
    }

    #[inline]
    fn value<W: Weight>(self, weights: &[f64], inside: &[W]) -> W {
        self.weight::<W>(weights) * inside[self.left as usize] * inside[self.right as usize]
    }
}

fn close<W: Weight>(a: W, b: W) -> bool {
    a == b || (a.ln() - b.ln()).abs() < 1e-13
}

/// Expected counts in fixed point. Integers add up alike in any order, so threads cannot change a result.
#[derive(Default)]
pub(super) struct Tally(Vec<i64>);

impl Tally {
    const UNIT: f64 = (1u64 << 32) as f64;

    #[inline]
    pub fn add(&mut self, index: usize, count: f64) {
        self.0[index] += (count * Self::UNIT + 0.5) as i64;
    }
}

/// The E step. `each` adds one item's counts and returns its log-likelihood; the result is both sums.
pub(super) fn expectation<T: Sync>(
    items: &[T],
    weights: usize,
    each: impl Fn(&T, &mut Scratch, &mut Tally) -> f64 + Sync,
) -> (Vec<f64>, f64) {
    let piece = |(scratch, tally): &mut (Scratch, Tally), index: usize| {
        tally.0.resize(weights, 0);
        // Items come sorted by length, and the longest should not be left until last.
        let items = items.rchunks(PIECE).nth(index).unwrap_or_default();
        items.iter().map(|item| each(item, scratch, tally)).collect::<Vec<_>>()
    };
    let (likelihoods, threads) = parallel::map_until(items.len().div_ceil(PIECE), piece, |_| false);
    let mut counts = vec![0; weights];
    for (_, tally) in threads {
        counts.iter_mut().zip(tally.0).for_each(|(count, part)| *count += part);
    }
    (
        counts.into_iter().map(|count| count as f64 / Tally::UNIT).collect(),
        likelihoods.iter().rev().flatten().sum(),
    )
}
