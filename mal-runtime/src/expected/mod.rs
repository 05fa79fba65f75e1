//! Finds the first wrong token, and the tokens that could stand in its place.
//!
//! The state in which the machine stops tells neither: it may have reduced by default, merged states allow too
//! much, and a decision that reads ahead may have been misled by a later token. So we go back to before any
//! decision read the token in question, and follow the decisions again for all its values at once, taking every
//! arm of a branch on a token after it. For an exact parser, the result is exact.

mod terminals;

use alloc::collections::VecDeque;
use alloc::vec::Vec;

pub(crate) use self::terminals::Terminals;
use crate::machine::{Halt, Machine};
use crate::map::PairMap;
use crate::race;
use crate::tables::{END, Move, State, Tables, code};

/// The most stacks explored, beyond a few for each symbol on the real one. Only learned decisions come near it.
const BUDGET: usize = 20_000;
/// Where empty phrases could pile up for ever, the most that are tried in a row.
const MOST_EMPTIES: u32 = 32;
/// Stands for a state's own branch on the next token, which has no code.
const FIRST_DECISION: u32 = u32::MAX;

/// Where an input goes wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rejection {
    /// The index of the first token that cannot follow those before it, or the number of tokens.
    pub position: usize,
    /// The terminals that could, in order.
    pub expected: Vec<u32>,
}

impl Machine<'_> {
    /// Explains why the machine rejected. `window` holds the terminals from position `base`, which is at or
    /// before the checkpoint, up to the last that the machine read. Leaves the machine with every step
    /// taken that the tokens before the wrong one decide.
    pub fn rejection(&mut self, window: &[u32], base: usize) -> Rejection {
        self.rejection_and_cost(window, base).0
    }

    pub(crate) fn rejection_and_cost(&mut self, window: &[u32], base: usize) -> (Rejection, usize) {
        if self.tables.has_races() {
            return self.race_rejection(window, base);
        }
        let mut position = self.position;
        let last = (position + self.tables.lookahead).min(base + window.len()) - 1;
        self.undo_to(self.checkpoint().0);
        let (from, tables) = (self.trail.len(), self.tables);
        self.run(&window[self.position - base..position - base]);
        while position < last {
            let before = self.trail.len();
            let halt = self.run(&window[self.position - base..=position - base]);
            let unshifted = &window[self.position - base..=position - base];
            if halt != Halt::Hungry || !is_viable(tables, self.stack(), unshifted) {
                self.undo_to(before);
                break;
            }
            position += 1;
        }
        let (mut expected, steps) =
            next_terminals(tables, self.stack(), &window[self.position - base..position - base]);
        expected.retain(|&terminal| terminal != window[position - base]);
        (Rejection { position, expected }, self.trail.len() - from + steps)
    }
}

/// The terminals that can come after `known`, starting from `stack`, and the work that it took to find them.
pub(crate) fn next_terminals(tables: &Tables<'_>, stack: &[u32], known: &[u32]) -> (Vec<u32>, usize) {
    if tables.has_races() {
        return race::errors::next_terminals(tables, stack, known);
    }
    let mut search = Search::new(tables, stack, known);
    while search.step() {}
    (search.expected.iter().collect(), search.steps + tables.terminals.len())
}

/// Whether `known` may yet be shifted, starting from `stack`.
pub(crate) fn is_viable(tables: &Tables<'_>, stack: &[u32], known: &[u32]) -> bool {
    if tables.has_races() {
        return race::errors::is_viable(tables, stack, known);
    }
    let mut search = Search::new(tables, stack, known);
    while search.pending.back().is_some_and(|last| (last.0.shifted as usize) < known.len()) && search.step() {
    }
    !search.pending.is_empty()
}

/// A stack, and how many of the known tokens it has shifted.
#[derive(Clone, Copy)]
struct Place {
    /// A slot of the real stack, or counting on from its end, one of `Search::nodes`.
    link: u32,
    shifted: u32,
    /// How far reductions have raised the stack since the last shift.
    empties: u32,
}

struct Search<'a> {
    tables: &'a Tables<'a>,
    stack: &'a [u32],
    known: &'a [u32],
    /// States pushed on the real stack, each with the link under it. Equal stacks are one node.
    nodes: Vec<(u32, u32)>,
    node_ids: PairMap,
    /// The terminals with which each place was reached.
    visits: Vec<Terminals>,
    visit_ids: PairMap,
    pending: VecDeque<(Place, u32, Terminals)>,
    expected: Terminals,
    /// Those that input can hold.
    inputs: Terminals,
    /// The tables' sets, as far as they were needed.
    sets: Vec<Terminals>,
    set_ids: PairMap,
    steps: usize,
}

impl<'a> Search<'a> {
    fn new(tables: &'a Tables<'a>, stack: &'a [u32], known: &'a [u32]) -> Self {
        // Probes lead to many stacks.
        let room = if tables.probe > 0 && !known.is_empty() { 1024 } else { 32 };
        let mut search = Search {
            tables,
            stack,
            known,
            nodes: Vec::with_capacity(room),
            node_ids: PairMap::with_capacity(room),
            visits: Vec::with_capacity(room),
            visit_ids: PairMap::with_capacity(room),
            pending: VecDeque::new(),
            expected: Terminals::none(tables),
            inputs: Terminals::of_input(tables),
            sets: Vec::new(),
            set_ids: PairMap::new(),
            steps: 0,
        };
        let all = search.inputs.clone();
        search.visit(Place { link: stack.len() as u32 - 1, shifted: 0, empties: 0 }, all);
        search
    }

    /// Follows one decision, unless there is none or the budget is spent.
    fn step(&mut self) -> bool {
        self.steps += 1;
        let next = if self.steps < BUDGET + 16 * self.stack.len() { self.pending.pop_front() } else { None };
        next.map(|(place, decision, terminals)| self.follow(place, decision, terminals)).is_some()
    }

    fn node(&self, link: u32) -> (u32, u32) {
        match self.stack.get(link as usize) {
            Some(&state) => (state, link.saturating_sub(1)),
            None => self.nodes[link as usize - self.stack.len()],
        }
    }

    fn state(&self, link: u32) -> State<'a> {
        self.tables.state(self.node(link).0)
    }

    fn under(&self, link: u32, depth: usize) -> u32 {
        (0..depth).fold(link, |link, _| self.node(link).1)
    }

    fn push(&mut self, below: u32, made: Move<'_>) -> u32 {
        let node = (self.tables.target(self.state(below), made), below);
        let index = self.node_ids.get_or_insert(node, self.nodes.len() as u32);
        if index as usize == self.nodes.len() {
            self.nodes.push(node);
        }
        self.stack.len() as u32 + index
    }

    /// Goes on from `place`, for those of `terminals` that are new there and not yet expected.
    fn visit(&mut self, place: Place, terminals: Terminals) {
        let Some(mut terminals) = terminals.without(&self.expected) else { return };
        let index = self.visit_ids.get_or_insert((place.link, place.shifted), self.visits.len() as u32);
        if let Some(seen) = self.visits.get_mut(index as usize) {
            let Some(new) = terminals.without(seen) else { return };
            seen.add(&new);
            terminals = new;
        } else {
            self.visits.push(terminals.clone());
        }
        let state = self.state(place.link);
        let decision = if state.peeks() { FIRST_DECISION } else { state.default() };
        self.pending.push_back((place, decision, terminals));
    }

    fn follow(&mut self, place: Place, decision: u32, terminals: Terminals) {
        let (tables, state) = (self.tables, self.state(place.link));
        let next = self.known.get(place.shifted as usize).copied();
        if decision == FIRST_DECISION {
            return self.peek(place, [state.arms(), state.default(), 0], terminals);
        }
        // A probe takes whichever action the tokens to come make possible.
        if code::is_probe(decision) {
            for [action, set] in tables.candidates(state.first_candidate()) {
                let allowed = match next {
                    Some(next) => tables.membership(next).is_in(set).then(|| terminals.clone()),
                    None => terminals.within(self.members(set)),
                };
                if let Some(allowed) = allowed {
                    self.pending.push_back((place, action - code::PROBE, allowed));
                }
            }
            return;
        }
        let operand = code::operand(decision);
        match (code::kind(decision), next) {
            (code::SHIFT, Some(next)) if tables.membership(next).is_in(state.shifts()) => {
                let link = self.push(place.link, tables.move_at(next));
                self.visit(Place { link, shifted: place.shifted + 1, empties: 0 }, terminals);
            }
            (code::SHIFT, None) => {
                if let Some(shiftable) = terminals.within(self.members(state.shifts())) {
                    self.expected.add(&shiftable);
                }
            }
            (code::ACCEPT, None) if terminals.contains(END) => self.expected.insert(END),
            (code::REDUCE, _) => {
                let reduction = tables.move_at(operand);
                let empties = (place.empties + 1).saturating_sub(reduction.len() as u32);
                if tables.loop_limit == 0 || empties <= MOST_EMPTIES {
                    let link = self.push(self.under(place.link, reduction.len()), reduction);
                    self.visit(Place { link, empties, ..place }, terminals);
                }
            }
            (code::STACK, _) => {
                let [row, default, depth] = tables.branches[operand as usize];
                let symbol = self.state(self.under(place.link, depth as usize)).symbol();
                self.pending.push_back((place, tables.cell(row, symbol, default), terminals));
            }
            (code::PEEK, _) => self.peek(place, tables.branches[operand as usize], terminals),
            _ => {}
        }
    }

    /// Follows a branch on a token.
    fn peek(&mut self, place: Place, [row, default, offset]: [u32; 3], terminals: Terminals) {
        let (tables, known) = (self.tables, &self.known[place.shifted as usize..]);
        // All probes of a state are alike here, so they are followed as one.
        let merged = |arm| if code::is_probe(arm) { code::PROBE } else { arm };
        if let Some(&terminal) = known.get(offset as usize) {
            return self.pending.push_back((place, merged(tables.cell(row, terminal, default)), terminals));
        }
        // Most terminals take the default, so only the others are looked at one by one.
        let is_in_question = offset as usize == known.len();
        let possible = if is_in_question { terminals.clone() } else { self.inputs.clone() };
        let (first, mut rest) = (self.pending.len(), possible.clone());
        for (terminal, arm) in tables.arms(row) {
            let arm = merged(arm);
            if arm == merged(default) || !possible.contains(terminal) {
                continue;
            }
            rest.remove(terminal);
            let found = (first..self.pending.len()).find(|&index| self.pending[index].1 == arm);
            match found {
                Some(index) if is_in_question => self.pending[index].2.insert(terminal),
                Some(_) => {}
                None if is_in_question => {
                    self.pending.push_back((place, arm, Terminals::one(tables, terminal)))
                }
                None => self.pending.push_back((place, arm, terminals.clone())),
            }
        }
        if !rest.is_empty() {
            self.pending.push_back((place, merged(default), if is_in_question { rest } else { terminals }));
        }
    }

    /// The terminals in one of the tables' sets.
    fn members(&mut self, set: u32) -> &Terminals {
        let index = self.set_ids.get_or_insert((set, 0), self.sets.len() as u32) as usize;
        if index == self.sets.len() {
            self.sets.push(Terminals::of_set(self.tables, set));
        }
        &self.sets[index]
    }
}
