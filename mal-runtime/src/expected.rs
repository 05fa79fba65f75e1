//! Finds the first wrong token, and the tokens that could stand in its place.
//!
//! The state in which the machine stops tells neither: it may have reduced by default, merged states allow too
//! much, and a decision that reads ahead may have been misled by a later token. So we go back to before any
//! decision read the token in question, and follow the decisions again for all its values at once, taking every
//! arm of a branch on a token after it. For an exact parser, the result is exact.

use alloc::collections::VecDeque;
use alloc::vec;
use alloc::vec::Vec;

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

/// The values that the token in question may have.
#[derive(Clone)]
struct Terminals(Vec<u64>);

impl Terminals {
    fn none(tables: &Tables<'_>) -> Self {
        Self(vec![0; tables.terminals.len().div_ceil(64)])
    }

    fn insert(&mut self, terminal: u32) {
        self.0[terminal as usize / 64] |= 1 << (terminal % 64);
    }

    /// Whether it was there.
    fn remove(&mut self, terminal: u32) -> bool {
        let (word, bit) = (&mut self.0[terminal as usize / 64], 1 << (terminal % 64));
        core::mem::replace(word, *word & !bit) & bit != 0
    }

    fn is_empty(&self) -> bool {
        self.0.iter().all(|&word| word == 0)
    }

    fn iter(&self) -> impl Iterator<Item = u32> {
        (0..).step_by(64).zip(&self.0).flat_map(|(base, &word)| {
            let rests = core::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            rests.take_while(|&rest| rest != 0).map(move |rest| base + rest.trailing_zeros())
        })
    }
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
        let mut search = Search {
            tables,
            stack,
            known,
            nodes: Vec::new(),
            node_ids: PairMap::new(),
            visits: Vec::new(),
            visit_ids: PairMap::new(),
            pending: VecDeque::new(),
            expected: Terminals::none(tables),
            inputs: Terminals::none(tables),
            sets: Vec::new(),
            set_ids: PairMap::new(),
            steps: 0,
        };
        tables.input_terminals().for_each(|terminal| search.inputs.insert(terminal));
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

    fn visit(&mut self, place: Place, mut terminals: Terminals) {
        let index =
            self.visit_ids.get_or_insert((place.link, place.shifted), self.visits.len() as u32) as usize;
        if index == self.visits.len() {
            self.visits.push(Terminals::none(self.tables));
        }
        for ((new, seen), expected) in
            terminals.0.iter_mut().zip(&mut self.visits[index].0).zip(&self.expected.0)
        {
            *new &= !*seen & !*expected;
            *seen |= *new;
        }
        if !terminals.is_empty() {
            let state = self.state(place.link);
            self.pending.push_back((
                place,
                if state.peeks() { FIRST_DECISION } else { state.default() },
                terminals,
            ));
        }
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
                    None => Some(self.within(&terminals, set)).filter(|allowed| !allowed.is_empty()),
                };
                self.pending.extend(allowed.map(|allowed| (place, action - code::PROBE, allowed)));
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
                let shiftable = self.within(&terminals, state.shifts());
                self.expected.0.iter_mut().zip(shiftable.0).for_each(|(word, more)| *word |= more);
            }
            (code::ACCEPT, None) if terminals.iter().next() == Some(END) => self.expected.insert(END),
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
        let arms = tables.arms(row).map(|(terminal, arm)| (merged(arm), terminal));
        let (mut rest, first) = (self.inputs.clone(), self.pending.len());
        if offset as usize == known.len() {
            rest = terminals;
            self.split(
                place,
                arms.filter(|&(arm, terminal)| arm != merged(default) && rest.remove(terminal)),
            );
            self.pending.extend((!rest.is_empty()).then(|| (place, merged(default), rest)));
            return;
        }
        let mut follow = |arm| {
            if self.pending.range(first..).all(|pending| pending.1 != arm) {
                self.pending.push_back((place, arm, terminals.clone()));
            }
        };
        arms.filter(|&(_, terminal)| rest.remove(terminal)).for_each(|(arm, _)| follow(arm));
        if !rest.is_empty() {
            follow(merged(default));
        }
    }

    /// Those of `terminals` that are in one of the tables' sets.
    fn within(&mut self, terminals: &Terminals, set: u32) -> Terminals {
        let tables = self.tables;
        let index = self.set_ids.get_or_insert((set, 0), self.sets.len() as u32) as usize;
        if index == self.sets.len() {
            let mut members = Terminals::none(tables);
            tables
                .input_terminals()
                .filter(|&t| tables.membership(t).is_in(set))
                .for_each(|t| members.insert(t));
            self.sets.push(members);
        }
        let members = &self.sets[index];
        Terminals(terminals.0.iter().zip(&members.0).map(|(a, b)| a & b).collect())
    }

    /// Goes on with each decision, for the terminals that lead to it.
    fn split(&mut self, place: Place, arms: impl Iterator<Item = (u32, u32)>) {
        let first = self.pending.len();
        for (decision, terminal) in arms {
            let found = self.pending.range(first..).position(|pending| pending.1 == decision);
            let index = found.map_or(self.pending.len(), |index| first + index);
            if found.is_none() {
                self.pending.push_back((place, decision, Terminals::none(self.tables)));
            }
            self.pending[index].2.insert(terminal);
        }
    }
}
