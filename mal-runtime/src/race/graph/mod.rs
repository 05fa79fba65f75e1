//! The stacks of a race, as a graph over the parser's own stack (Tomita 1986).
//!
//! Each token has a *level* of nodes, at most one for each state. Where two stacks make the same edge they have met,
//! and the edge keeps the better history. Each stack obeys the tables' decisions, and takes every action of a race.
//! Empty rules are handled as by Nozohoor-Farshi (1991). A level never changes an earlier one, so going back is free.

mod run;

use alloc::vec::Vec;

use self::run::Run;
use super::history::{Histories, History};
use super::{Stop, Track};
use crate::map::PairMap;
use crate::tables::{Tables, code};

/// A node from here on is a slot of the parser's stack, and counts its depth.
const STACK: u32 = 1 << 31;
const NONE: u32 = u32::MAX;
/// The steps that each token and each slot of the stack add to a race's allowance.
const STEPS_PER_SYMBOL: u64 = 256;
/// No allowance is greater, so that every index fits a `History`.
const MOST_STEPS: u64 = 1 << 28;
/// The tokens after which a race spends time to save memory.
const LONG_RACE: u32 = 16;

#[derive(Clone, Copy, Debug)]
struct Node {
    state: u32,
    /// Its first edge, which heads a list of all. The node and that edge are made together.
    edge: u32,
    /// A range of `Level::reductions`.
    reductions: (u32, u32),
    /// How far its first stack rises above the parser's.
    height: i32,
    /// Whether more than one stack is known to end in it.
    is_forked: bool,
}

#[derive(Clone, Copy, Debug)]
struct Edge {
    below: u32,
    next: u32,
    history: History,
}

/// The top of some stacks, after a shift.
#[derive(Clone, Copy, Debug)]
pub(super) struct Head {
    state: u32,
    below: u32,
    history: History,
}

/// A reduction on its way down.
#[derive(Clone, Copy, Debug)]
struct Walk {
    node: u32,
    /// How many edges it has still to follow.
    left: u32,
    /// An index of `Tables::moves`.
    made: u32,
    history: History,
}

pub(super) enum Step {
    Shifted,
    Accepted(History),
}

/// A place to come back to.
pub(super) struct Mark(Vec<Head>, u32, u64);

/// What is needed only until the next shift.
#[derive(Clone, Debug, Default)]
struct Level {
    first_node: u32,
    first_join: History,
    /// Each with its move and its choice. Those of empty rules are done at once, and are not here.
    reductions: Vec<(u32, History)>,
    /// In the order of their nodes.
    shifts: Vec<Head>,
    accept: Option<(u32, History)>,
    walks: Vec<Walk>,
    /// The edges between nodes of this level, each with its top.
    empties: Vec<(u32, u32)>,
    /// From a node and one under it, for all but a node's first edge.
    edges: PairMap,
    /// The best history with which each walk has come to a node where stacks part, as an index of `passed`.
    passes: PairMap,
    passed: Vec<History>,
    /// The edges that outlive the level.
    swept: Vec<Edge>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Graph {
    pub histories: Histories,
    /// Whether a decision that reads past the known tokens takes every arm, in place of waiting.
    pub is_open: bool,
    rivals: Option<u32>,
    nodes: Vec<Node>,
    edges: Vec<Edge>,
    heads: Vec<Head>,
    shifted: u32,
    level: Level,
    /// The last node made for each state.
    latest: Vec<u32>,
    steps: u64,
    /// The deepest slot of the parser's stack that was reached.
    deepest: u32,
}

impl Graph {
    /// Begins a race from a stack with `top` on top, between all of its actions or the first `rivals`.
    pub fn start(&mut self, tables: &Tables<'_>, top: u32, rivals: Option<u32>) {
        self.rivals = rivals;
        self.histories.clear();
        self.nodes.clear();
        self.edges.clear();
        self.heads.clear();
        self.heads.push(Head { state: top, below: STACK + 1, history: History::EMPTY });
        self.latest.resize(tables.states.len(), NONE);
        (self.shifted, self.steps, self.deepest) = (0, 0, 0);
    }

    pub fn shifted(&self) -> u32 {
        self.shifted
    }

    pub fn steps(&self) -> u64 {
        self.steps
    }

    pub fn mark(&self) -> Mark {
        Mark(self.heads.clone(), self.shifted, self.steps)
    }

    pub fn go_back(&mut self, Mark(heads, shifted, steps): &Mark) {
        self.heads.clone_from(heads);
        (self.shifted, self.steps) = (*shifted, *steps);
    }

    /// How far the lowest stack of the last level rises above the parser's.
    pub fn least_height(&self) -> i32 {
        self.nodes.iter().skip(self.level.first_node as usize).map(|node| node.height).min().unwrap_or(0)
    }

    /// Takes every stack through the next token. On failure, all are as before.
    pub fn advance(&mut self, tables: &Tables<'_>, track: &mut impl Track) -> Result<Step, Stop> {
        let terminal = track.terminal(self.shifted).ok_or(Stop::Hungry)?;
        self.begin_level();
        let mut run = Run { graph: self, tables, track, terminal };
        for index in 0..run.graph.heads.len() {
            let Head { state, below, history } = run.graph.heads[index];
            run.link(state, below, history)?;
        }
        while let Some(walk) = run.graph.level.walks.pop() {
            run.reduce(walk)?;
        }
        if let Some((node, choice)) = self.level.accept {
            let phrase = self.edges[self.nodes[node as usize].edge as usize].history;
            return Ok(Step::Accepted(self.histories.join(phrase, choice)));
        }
        if self.level.shifts.is_empty() {
            return Err(Stop::Lost);
        }
        core::mem::swap(&mut self.heads, &mut self.level.shifts);
        // An edge within the level, or a stamp, would point at what is moved.
        if self.shifted >= LONG_RACE && self.level.empties.is_empty() && tables.loop_limit == 0 {
            self.sweep_level();
        }
        self.shifted += 1;
        Ok(Step::Shifted)
    }

    /// Drops the nodes of this level that no head lies on, and their edges. Most only led to a reduction.
    fn sweep_level(&mut self) {
        let Self { nodes, edges, heads, level, .. } = self;
        let (first_edge, mut kept) = (nodes[level.first_node as usize].edge, level.first_node);
        level.swept.clear();
        for heads in heads.chunk_by_mut(|a, b| a.below == b.below) {
            let node = nodes[heads[0].below as usize];
            nodes[kept as usize] = Node { edge: first_edge + level.swept.len() as u32, ..node };
            let mut edge = node.edge;
            while edge != NONE {
                let old = edges[edge as usize];
                let next = if old.next == NONE { NONE } else { first_edge + level.swept.len() as u32 + 1 };
                level.swept.push(Edge { next, ..old });
                edge = old.next;
            }
            heads.iter_mut().for_each(|head| head.below = kept);
            kept += 1;
        }
        nodes.truncate(kept as usize);
        edges.truncate(first_edge as usize);
        edges.extend_from_slice(&level.swept);
    }

    #[inline]
    fn begin_level(&mut self) {
        let level = &mut self.level;
        (level.first_node, level.first_join) = (self.nodes.len() as u32, self.histories.next());
        level.accept = None;
        level.reductions.clear();
        level.shifts.clear();
        level.walks.clear();
        level.empties.clear();
        level.edges.clear();
        level.passes.clear();
        level.passed.clear();
    }

    /// The history of the only stack, if only one is left.
    pub fn sole_survivor(&mut self) -> Option<History> {
        let [head] = self.heads[..] else { return None };
        self.sole_stack(head)
    }

    /// The history of the only stack that does not refuse the next token outright. Whether it can take that token is
    /// left to the parser, so that the race reads less of the stack and is more often remembered.
    pub fn sole_taker(&mut self, tables: &Tables<'_>, track: &mut impl Track) -> Option<History> {
        let terminal = track.terminal(self.shifted)?;
        let mut takers = self.heads.iter().filter(|head| {
            let state = tables.state(head.state);
            match code::kind(tables.cell(state.arms(), terminal, state.default())) {
                code::REJECT => false,
                code::SHIFT => tables.membership(terminal).is_in(state.shifts()),
                _ => true,
            }
        });
        let (Some(&head), None) = (takers.next(), takers.next()) else { return None };
        self.sole_stack(head)
    }

    /// The history of the stack that ends in `head`, unless several do.
    fn sole_stack(&mut self, head: Head) -> Option<History> {
        let mut lowest = head.below;
        while lowest < STACK && !self.nodes[lowest as usize].is_forked {
            lowest = self.first_edge(lowest).below;
        }
        if lowest >= STACK {
            return Some(self.first_stack(head));
        }
        // So that the next search stops sooner.
        let mut node = head.below;
        while node != lowest {
            self.nodes[node as usize].is_forked = true;
            node = self.first_edge(node).below;
        }
        None
    }

    /// The history of one of the stacks.
    pub fn first_survivor(&mut self) -> History {
        self.first_stack(self.heads[0])
    }

    fn first_stack(&mut self, Head { mut below, mut history, .. }: Head) -> History {
        while below < STACK {
            let edge = self.first_edge(below);
            (below, history) = (edge.below, self.histories.join(edge.history, history));
        }
        history
    }

    #[inline]
    fn first_edge(&self, node: u32) -> Edge {
        self.edges[self.nodes[node as usize].edge as usize]
    }

    #[inline]
    fn is_in_level(&self, node: u32) -> bool {
        (self.level.first_node..self.nodes.len() as u32).contains(&node)
    }

    /// `walk`, one edge further down.
    #[inline]
    fn cross(&mut self, walk: Walk, edge: u32) -> Walk {
        self.steps += 1;
        let Edge { below, history, .. } = self.edges[edge as usize];
        Walk { node: below, left: walk.left - 1, history: self.histories.join(history, walk.history), ..walk }
    }

    /// Whether `walk` is the first or the best to come to its node so. Dropping the others keeps long rules cubic.
    fn may_pass(&mut self, tables: &Tables<'_>, walk: Walk) -> bool {
        let place =
            walk.left.checked_mul(tables.moves.len() as u32).and_then(|row| row.checked_add(walk.made));
        let Some(place) = place.filter(|_| !self.is_in_level(walk.node)) else { return true };
        let Level { passes, passed, .. } = &mut self.level;
        let index = passes.get_or_insert((walk.node, place), passed.len() as u32) as usize;
        if index == passed.len() {
            passed.push(walk.history);
        } else if self.histories.is_better(walk.history, passed[index], &mut self.steps) {
            passed[index] = walk.history;
        } else {
            return false;
        }
        true
    }

    /// Starts each reduction of `node` down `edge`.
    #[inline]
    fn reduce_over(&mut self, tables: &Tables<'_>, node: u32, edge: u32) {
        let (first, end) = self.nodes[node as usize].reductions;
        for index in first..end {
            let walk = self.cross(self.begin_walk(tables, node, index), edge);
            self.level.walks.push(walk);
        }
    }

    #[inline]
    fn begin_walk(&self, tables: &Tables<'_>, node: u32, reduction: u32) -> Walk {
        let (made, history) = self.level.reductions[reduction as usize];
        Walk { node, left: tables.move_at(made).len() as u32, made, history }
    }

    /// Starts the reductions that come to `node` over empty phrases, and go on down `edge`.
    #[cold]
    fn reduce_through(&mut self, tables: &Tables<'_>, node: u32, edge: u32) {
        let mut pending = Vec::new();
        for index in 0..self.level.empties.len() {
            let (top, empty) = self.level.empties[index];
            let (first, end) = self.nodes[top as usize].reductions;
            for reduction in first..end {
                pending.push(self.cross(self.begin_walk(tables, top, reduction), empty));
            }
        }
        while let Some(walk) = pending.pop() {
            if walk.left == 0 || self.is_spent(tables) {
                continue;
            }
            if walk.node == node {
                let walk = self.cross(walk, edge);
                self.level.walks.push(walk);
            }
            for index in 0..self.level.empties.len() {
                let (top, empty) = self.level.empties[index];
                if top == walk.node {
                    pending.push(self.cross(walk, empty));
                }
            }
        }
    }

    #[inline]
    fn is_spent(&self, tables: &Tables<'_>) -> bool {
        let symbols = 1 + u64::from(self.shifted) + u64::from(self.deepest);
        self.steps > (u64::from(tables.race_limit()) + STEPS_PER_SYMBOL * symbols).min(MOST_STEPS)
    }
}
