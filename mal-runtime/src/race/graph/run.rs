//! The making of one level: every reduction that the next token allows, up to the shifts.

use alloc::vec::Vec;

use super::{Edge, Graph, Head, NONE, Node, STACK, Walk};
use crate::race::history::History;
use crate::race::{Stop, Track};
use crate::tables::{END, Tables, code};

pub(super) struct Run<'a, T> {
    pub graph: &'a mut Graph,
    pub tables: &'a Tables<'a>,
    pub track: &'a mut T,
    pub terminal: u32,
}

impl<T: Track> Run<'_, T> {
    /// Takes `walk` down the first edges, and leaves the others for later.
    #[inline]
    pub fn reduce(&mut self, mut walk: Walk) -> Result<(), Stop> {
        let (graph, tables) = (&mut *self.graph, self.tables);
        while walk.left > 0 && walk.node < STACK {
            let first = graph.nodes[walk.node as usize].edge;
            let mut other = graph.edges[first as usize].next;
            if other != NONE && !graph.may_pass(tables, walk) {
                return Ok(());
            }
            while other != NONE {
                let forked = graph.cross(walk, other);
                graph.level.walks.push(forked);
                other = graph.edges[other as usize].next;
            }
            walk = graph.cross(walk, first);
        }
        let below = walk.node + walk.left;
        let under = match below.checked_sub(STACK) {
            Some(depth) => {
                graph.deepest = graph.deepest.max(depth);
                self.track.state(depth)
            }
            None => graph.nodes[below as usize].state,
        };
        self.link(tables.target(tables.state(under), tables.move_at(walk.made)), below, walk.history)
    }

    /// Puts `state` on top of the stacks that end in `below`.
    #[inline(always)]
    pub fn link(&mut self, state: u32, below: u32, history: History) -> Result<(), Stop> {
        let graph = &mut *self.graph;
        graph.steps += 1;
        let known = graph.latest[state as usize];
        if graph.is_in_level(known) && graph.nodes[known as usize].state == state {
            self.meet(known, below, history);
        } else {
            let under =
                graph.nodes.get(below as usize).map_or(STACK.wrapping_sub(below) as i32, |n| n.height);
            let (node, first) = (graph.nodes.len() as u32, graph.level.reductions.len() as u32);
            let edge = self.add_edge(node, below, history);
            self.decide(node, state)?;
            let graph = &mut *self.graph;
            let reductions = (first, graph.level.reductions.len() as u32);
            graph.nodes.push(Node { state, edge, reductions, height: under + 1, is_forked: false });
            graph.latest[state as usize] = node;
            graph.reduce_over(self.tables, node, edge);
        }
        if self.graph.is_spent(self.tables) { Err(Stop::TooCostly) } else { Ok(()) }
    }

    #[inline]
    fn add_edge(&mut self, node: u32, below: u32, history: History) -> u32 {
        let edge = self.graph.edges.len() as u32;
        let history = self.stamped(history, edge);
        self.graph.edges.push(Edge { below, next: NONE, history });
        if self.graph.is_in_level(below) {
            self.graph.level.empties.push((node, edge));
        }
        edge
    }

    /// If the rules have cycles, a history tells which edges it is made of, so that none is made of itself.
    #[inline]
    fn stamped(&mut self, history: History, edge: u32) -> History {
        if self.tables.loop_limit == 0 {
            return history;
        }
        self.graph.histories.join(history, History::stamp(edge))
    }

    /// Does as `link`, for a state that already has its `node`.
    fn meet(&mut self, node: u32, below: u32, history: History) {
        let graph = &mut *self.graph;
        let (first, new) = (graph.nodes[node as usize].edge, graph.edges.len() as u32);
        let edge = match graph.edges[first as usize].below == below {
            true => first,
            false => graph.level.edges.get_or_insert((node, below), new),
        };
        if edge == new {
            graph.nodes[node as usize].is_forked = true;
            let next = core::mem::replace(&mut graph.edges[first as usize].next, new);
            self.add_edge(node, below, history);
            self.graph.edges[new as usize].next = next;
        } else {
            let Graph { histories, edges, level, steps, .. } = graph;
            let may_loop = self.tables.loop_limit != 0;
            if !histories.is_better(history, edges[edge as usize].history, steps)
                || may_loop && histories.holds(history, History::stamp(edge), level.first_join, steps)
            {
                return;
            }
            self.graph.edges[edge as usize].history = self.stamped(history, edge);
        }
        let graph = &mut *self.graph;
        graph.reduce_over(self.tables, node, edge);
        if graph.level.empties.iter().any(|&(_, empty)| graph.edges[empty as usize].below == node) {
            graph.reduce_through(self.tables, node, edge);
        }
    }

    /// Follows the decision of a new node.
    #[inline(always)]
    fn decide(&mut self, node: u32, state: u32) -> Result<(), Stop> {
        let fields = self.tables.state(state);
        let decision = self.tables.cell(fields.arms(), self.terminal, fields.default());
        if code::is_branch(decision) {
            return self.branch(node, state, decision);
        }
        self.act(node, state, decision, History::EMPTY);
        Ok(())
    }

    fn branch(&mut self, node: u32, state: u32, decision: u32) -> Result<(), Stop> {
        let tables = self.tables;
        let (mut decision, mut arms, mut taken) = (decision, Vec::new(), 0);
        loop {
            if code::kind(decision) == code::PEEK {
                let [row, default, offset] = tables.branches[code::operand(decision) as usize];
                if let Some(terminal) = self.track.terminal(self.graph.shifted + offset) {
                    decision = tables.cell(row, terminal, default);
                    continue;
                }
                if !self.graph.is_open {
                    return Err(Stop::Hungry);
                }
                for arm in tables.input_terminals().map(|terminal| tables.cell(row, terminal, default)) {
                    if !arms.contains(&arm) {
                        arms.push(arm);
                    }
                }
            } else if code::kind(decision) == code::RACE {
                let is_first = node == self.graph.level.first_node && self.graph.shifted == 0;
                let rivals = self.graph.rivals.filter(|_| is_first).unwrap_or(u32::MAX);
                for (rank, [action, _]) in (0..rivals).zip(tables.candidates(code::operand(decision))) {
                    self.act(node, state, action, History::choice(rank));
                }
            } else {
                self.act(node, state, decision, History::EMPTY);
            }
            let Some(&arm) = arms.get(taken) else { return Ok(()) };
            (decision, taken) = (arm, taken + 1);
        }
    }

    #[inline(always)]
    fn act(&mut self, node: u32, state: u32, action: u32, choice: History) {
        let (tables, level, made) = (self.tables, &mut self.graph.level, code::operand(action));
        let state = tables.state(state);
        match code::kind(action) {
            code::SHIFT if tables.membership(self.terminal).is_in(state.shifts()) => {
                let state = tables.target(state, tables.move_at(self.terminal));
                level.shifts.push(Head { state, below: node, history: choice });
            }
            code::REDUCE if tables.move_at(made).len() == 0 => {
                level.walks.push(Walk { node, left: 0, made, history: choice });
            }
            code::REDUCE => level.reductions.push((made, choice)),
            code::ACCEPT if self.terminal == END => level.accept = Some((node, choice)),
            _ => {}
        }
    }
}
