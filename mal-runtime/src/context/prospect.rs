//! Tells whether some tokens can come next, by running an automaton on states alone.
//!
//! Where the automaton has a choice, all ways are taken, on a graph of stacks as in Tomita (1985). Stacks are joined
//! only when they shift, so a node has all its edges before any reduction passes through it.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::descents::{Descents, Spot};
use super::moves::{Action, Moves};
use crate::map::PairMap;

/// In place of a link or an edge.
const NONE: u32 = u32::MAX;
/// Added to a depth in the base, to make a link of it. Any other link is an index of `Prospect::nodes`.
const IN_BASE: u32 = 1 << 31;
/// Where empty phrases could pile up for ever, the most that are tried in a row.
const MOST_EMPTIES: u32 = 64;
/// The reductions that get no lower after which even one stack is watched for cycles.
const MOST_UNWATCHED: u32 = 256;
/// How many times a run of reductions gets lower before it is worth remembering.
const LEAST_REMEMBERED: u32 = 16;
/// The fewest nodes that are worth compacting.
const LEAST_COMPACTED: usize = 1024;

/// The states that lie under all that a `Prospect` pushes.
pub(super) trait Base {
    /// The next state down, starting with the top.
    fn next_state(&mut self) -> u32;
}

/// An entry state.
impl Base for u32 {
    fn next_state(&mut self) -> u32 {
        *self
    }
}

#[derive(Clone, Copy, Debug)]
struct Node {
    state: u32,
    under: u32,
    /// A node that holds another link under this one.
    other: u32,
}

/// The top of a stack that has yet to shift the next token.
#[derive(Clone, Copy, Debug)]
struct Head {
    link: u32,
    /// How far reductions have raised it since the last shift.
    empties: u32,
}

/// The stacks that the tokens so far can lead to.
#[derive(Clone, Debug, Default)]
pub(super) struct Prospect {
    /// The states of the base that have been read, top first.
    base: Vec<u32>,
    nodes: Vec<Node>,
    tops: Vec<u32>,
    /// The tokens after `tops`. They wait until all that a decision could read is known.
    held: Vec<u32>,
    /// The number of nodes at which to compact them.
    due: usize,
    /// The tops of a step, before and after it.
    from: Vec<u32>,
    to: Vec<u32>,
    heads: Vec<Head>,
    actions: Vec<Action>,
    /// Each state that a reduction has pushed in this step, with the link under it. Kept only once stacks fork.
    pushed: Option<Box<PairMap>>,
    /// How many nodes outlast the question in hand.
    lasting: u32,
    descents: Option<Box<Descents>>,
}

impl Prospect {
    /// Starts again, on a new base, from which `popped` states go and to which a move may then add one.
    #[inline]
    pub fn start(&mut self, moves: &impl Moves, base: &mut impl Base, popped: u32, made: Option<u32>) {
        self.base.clear();
        self.nodes.clear();
        self.tops.clear();
        self.held.clear();
        self.descents = None;
        let mut top = IN_BASE + popped;
        if let Some(made) = made {
            let state = moves.goto(self.state(base, top), made);
            top = self.add(state, top);
        }
        self.tops.push(top);
    }

    /// Whether the tokens so far are wrong.
    #[inline]
    pub fn is_lost(&self) -> bool {
        self.tops.is_empty()
    }

    /// How many states of the base it has read.
    #[inline]
    pub fn depth_read(&self) -> usize {
        self.base.len()
    }

    /// Takes the states of the base that it has not read, so that it can go on when that has changed.
    pub fn keep(&mut self, rest: impl Iterator<Item = u32>) {
        self.base.extend(rest);
    }

    pub fn push(&mut self, moves: &impl Moves, base: &mut impl Base, terminal: u32) {
        self.held.push(terminal);
        if self.held.len() < moves.lookahead() {
            return;
        }
        core::mem::swap(&mut self.from, &mut self.tops);
        self.lasting = self.nodes.len() as u32;
        self.step(moves, base, 0);
        core::mem::swap(&mut self.to, &mut self.tops);
        self.held.remove(0);
        if self.nodes.len() >= self.due.max(LEAST_COMPACTED) {
            self.compact();
        }
    }

    /// Whether `next` can follow the tokens so far.
    #[inline]
    pub fn admits(&mut self, moves: &impl Moves, base: &mut impl Base, next: &[u32]) -> bool {
        let (nodes, held) = (self.nodes.len(), self.held.len());
        self.lasting = nodes as u32;
        next.iter().for_each(|&terminal| self.held.push(terminal));
        self.to.clear();
        self.tops.iter().for_each(|&top| self.to.push(top));
        for position in 0..self.held.len() {
            core::mem::swap(&mut self.from, &mut self.to);
            self.step(moves, base, position);
        }
        self.nodes.truncate(nodes);
        self.held.truncate(held);
        !self.to.is_empty()
    }

    /// Shifts the held token at `position`, on every stack of `from` that can. Their new tops go in `to`.
    fn step(&mut self, moves: &impl Moves, base: &mut impl Base, position: usize) {
        self.to.clear();
        let Some(&first) = self.from.first() else { return };
        let mut head = Head { link: first, empties: 0 };
        if self.from.len() == 1 {
            match self.step_alone(moves, base, position, head) {
                Some(forking) => head = forking,
                None => return,
            }
        }
        self.heads.push(head);
        self.heads.extend(self.from[1..].iter().map(|&link| Head { link, empties: 0 }));
        self.step_together(moves, base, position);
    }

    /// Follows one stack for as long as it has one way to go, and gives it back if it then has several.
    #[inline(always)]
    fn step_alone(
        &mut self,
        moves: &impl Moves,
        base: &mut impl Base,
        position: usize,
        mut head: Head,
    ) -> Option<Head> {
        let mut state = self.state(base, head.link);
        let (mut floor, mut descended, mut unwatched) = (NONE, 0, 0);
        while unwatched < MOST_UNWATCHED
            && let Some(only) = moves.only_action(state, &self.held[position..])
        {
            let (len, made) = match only? {
                Action::Reduce { len, made } => (len, made),
                Action::Shift(target) => {
                    let top = self.add(target, head.link);
                    self.to.push(top);
                    return None;
                }
            };
            let Some(mut under) = self.only_under(head.link, len) else { break };
            state = moves.goto(self.state(base, under), made);
            unwatched += 1;
            // From a link that lasts, a run can only stay or go down.
            if under != floor && !(self.lasting..IN_BASE).contains(&under) {
                descended += 1;
                if descended >= LEAST_REMEMBERED {
                    (under, state) = self.skip_down((under, state), position, descended == LEAST_REMEMBERED);
                }
                (floor, unwatched) = (under, 0);
            }
            head = Head { link: self.add(state, under), empties: (head.empties + 1).saturating_sub(len) };
        }
        Some(head)
    }

    #[cold]
    fn skip_down(&mut self, spot: Spot, position: usize, is_first: bool) -> Spot {
        let descents = self.descents.get_or_insert_default();
        if is_first {
            descents.begin_run();
        }
        descents.pass(spot, &self.held[position..])
    }

    #[inline(never)]
    fn step_together(&mut self, moves: &impl Moves, base: &mut impl Base, position: usize) {
        let (mut pushed, mut actions) =
            (self.pushed.take().unwrap_or_default(), core::mem::take(&mut self.actions));
        pushed.clear();
        while let Some(head) = self.heads.pop() {
            let state = self.state(base, head.link);
            moves.actions(state, &self.held[position..], &mut |action| actions.push(action));
            for action in actions.drain(..) {
                let (len, made) = match action {
                    Action::Reduce { len, made } => (len, made),
                    Action::Shift(target) => {
                        self.join(target, head.link);
                        continue;
                    }
                };
                let empties = (head.empties + 1).saturating_sub(len);
                for under in self.all_under(head.link, len) {
                    let (state, link) = (moves.goto(self.state(base, under), made), self.nodes.len() as u32);
                    if empties <= MOST_EMPTIES && pushed.get_or_insert((state, under), link) == link {
                        self.add(state, under);
                        self.heads.push(Head { link, empties });
                    }
                }
            }
        }
        (self.pushed, self.actions) = (Some(pushed), actions);
    }

    /// Shifts to `state`, in the same node as any other stack that has.
    fn join(&mut self, state: u32, under: u32) {
        let added = self.add(state, under);
        match self.to.iter().find(|&&top| self.nodes[top as usize].state == state) {
            Some(&top) => {
                let other = core::mem::replace(&mut self.nodes[top as usize].other, added);
                self.nodes[added as usize].other = other;
            }
            None => self.to.push(added),
        }
    }

    #[inline(always)]
    fn add(&mut self, state: u32, under: u32) -> u32 {
        self.nodes.push(Node { state, under, other: NONE });
        self.nodes.len() as u32 - 1
    }

    #[inline(always)]
    fn state(&mut self, base: &mut impl Base, link: u32) -> u32 {
        if let Some(node) = self.nodes.get(link as usize) {
            return node.state;
        }
        let depth = (link - IN_BASE) as usize;
        while self.base.len() <= depth {
            self.base.push(base.next_state());
        }
        self.base[depth]
    }

    /// What lies `count` states under `link`, unless there are several ways down.
    #[inline(always)]
    fn only_under(&self, mut link: u32, mut count: u32) -> Option<u32> {
        while count > 0
            && let Some(node) = self.nodes.get(link as usize)
        {
            if node.other != NONE {
                return None;
            }
            (link, count) = (node.under, count - 1);
        }
        Some(link + count)
    }

    fn all_under(&self, link: u32, count: u32) -> Vec<u32> {
        let mut links = alloc::vec![link];
        for _ in 0..count {
            for mut link in core::mem::take(&mut links) {
                if link >= IN_BASE {
                    links.push(link + 1);
                }
                while let Some(node) = self.nodes.get(link as usize) {
                    links.push(node.under);
                    link = node.other;
                }
            }
            links.sort_unstable();
            links.dedup();
        }
        links
    }

    /// Drops the nodes that no stack holds.
    #[cold]
    fn compact(&mut self) {
        let (mut places, mut kept) = (alloc::vec![NONE; self.nodes.len()], Vec::new());
        let mut keep = |link: u32, kept: &mut Vec<Node>| {
            let Some(place) = places.get_mut(link as usize) else { return link };
            if *place == NONE {
                *place = kept.len() as u32;
                kept.push(self.nodes[link as usize]);
            }
            *place
        };
        for top in &mut self.tops {
            *top = keep(*top, &mut kept);
        }
        let mut done = 0;
        while let Some(&Node { state, under, other }) = kept.get(done) {
            kept[done] = Node { state, under: keep(under, &mut kept), other: keep(other, &mut kept) };
            done += 1;
        }
        (self.due, self.nodes, self.descents) = (2 * (kept.len() + self.base.len()), kept, None);
    }
}
