//! What `expected` finds, for tables with races: the first wrong token, and the tokens that could stand there.
//!
//! The stacks run on a prefix of the input, and a decision that reads past it takes every arm. The levels that are too
//! early to read the token in question are made once, and the rest for each value of it.

use alloc::vec::Vec;

use super::graph::{Graph, Mark, Step};
use super::{Race, Slices, Stop};
use crate::expected::Rejection;
use crate::tables::Tables;

/// How far some stacks got.
pub(crate) struct Progress {
    pub shifted: usize,
    /// The top of the lowest of them, after its last reductions.
    pub top: usize,
    pub steps: usize,
}

/// Stacks that have read the start of an input, and that can be tried on several ways to go on.
struct Prefix<'a> {
    tables: &'a Tables<'a>,
    stack: &'a [u32],
    graph: Graph,
    mark: Mark,
    steps: u64,
}

impl<'a> Prefix<'a> {
    /// Takes each step that `known` decides.
    fn new(tables: &'a Tables<'a>, stack: &'a [u32], known: &[u32], rivals: Option<u32>) -> Self {
        let mut graph = Graph::default();
        graph.start(tables, stack[stack.len() - 1], rivals);
        let mut track = Slices { stack, input: known };
        while let Ok(Step::Shifted) = graph.advance(tables, &mut track) {}
        Self { tables, stack, mark: graph.mark(), steps: graph.steps(), graph }
    }

    /// Whether some stack gets through `input`, which begins with the known tokens.
    fn allows(&mut self, input: &[u32]) -> bool {
        self.graph.go_back(&self.mark);
        let before = self.graph.steps();
        let is_viable = run_open(&mut self.graph, self.tables, Slices { stack: self.stack, input });
        self.steps += self.graph.steps() - before;
        is_viable
    }
}

/// Whether some stack gets through all of the input. What is too costly to find out is taken to be so.
fn run_open(graph: &mut Graph, tables: &Tables<'_>, mut track: Slices<'_>) -> bool {
    graph.is_open = true;
    let last = loop {
        match graph.advance(tables, &mut track) {
            Ok(Step::Shifted) => {}
            last => break last,
        }
    };
    graph.is_open = false;
    !matches!(last, Err(Stop::Lost))
}

/// Where `input`, which no stack accepts, goes wrong after `stack`, and the steps that it took to find out.
pub(crate) fn rejection(
    tables: &Tables<'_>,
    stack: &[u32],
    input: &[u32],
    rivals: Option<u32>,
) -> (Rejection, usize) {
    let lost = Prefix::new(tables, stack, input, rivals);
    let mut position = (lost.graph.shifted() as usize).min(input.len() - 1);
    // A decision that read ahead may have been misled by a later token.
    if tables.lookahead > 1 {
        let mut prefix = Prefix::new(tables, stack, &input[..position], rivals);
        while position + 1 < input.len() && prefix.allows(&input[..=position]) {
            position += 1;
        }
    }
    let (mut expected, steps) = next_terminals(tables, stack, &input[..position]);
    expected.retain(|&terminal| terminal != input[position]);
    (Rejection { position, expected }, steps + 2 * lost.steps as usize)
}

pub(crate) fn next_terminals(tables: &Tables<'_>, stack: &[u32], known: &[u32]) -> (Vec<u32>, usize) {
    let (mut prefix, mut input) = (Prefix::new(tables, stack, known, None), known.to_vec());
    let mut expected = Vec::new();
    for terminal in tables.input_terminals() {
        input.push(terminal);
        if prefix.allows(&input) {
            expected.push(terminal);
        }
        input.pop();
    }
    (expected, prefix.steps as usize)
}

pub(crate) fn is_viable(tables: &Tables<'_>, stack: &[u32], known: &[u32]) -> bool {
    Prefix::new(tables, stack, known, None).allows(known)
}

pub(crate) fn progress(tables: &Tables<'_>, stack: &[u32], input: &[u32]) -> Progress {
    let graph = Prefix::new(tables, stack, input, None).graph;
    let top = (stack.len() - 1).saturating_add_signed(graph.least_height() as isize);
    Progress { shifted: graph.shifted() as usize, top, steps: graph.steps() as usize }
}

impl Race {
    /// Does as `is_viable` in constant time, if a race is suspended on `track`.
    pub fn is_viable(&mut self, tables: &Tables<'_>, track: Slices<'_>) -> Option<bool> {
        if !self.is_suspended {
            return None;
        }
        if self.graph.shifted() as usize == track.input.len() {
            return Some(true);
        }
        let mark = self.graph.mark();
        let is_viable = run_open(&mut self.graph, tables, track);
        self.graph.go_back(&mark);
        Some(is_viable)
    }
}
