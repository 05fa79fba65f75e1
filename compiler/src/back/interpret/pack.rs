//! Packs an automaton into the runtime's `Tables`, whose fields say what each vector holds.
//!
//! Large automata repeat themselves, so everything is shared: a symbol's commonest target is stored once,
//! a state's row holds only the exceptions, and equal rows, sets and lists are one.

use std::cmp::Reverse;

use mal_runtime::v1::{Tables, code};
use rustc_hash::FxHashMap;

use super::moves::{Units, move_number, symbol_number};
use super::rows::{Overlay, Row, RowId, overlay};
use crate::analysis::lr::{Action, Automaton, Decision, DecisionId, State, StateId};
use crate::base::{Id, IdVec, Interner, define_id};
use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol, TerminalId, TerminalKind, TerminalSet};

define_id!(SetId);

/// The owned form of `Tables`.
pub(crate) struct Packed {
    numbers: IdVec<StateId, u32>,
    entries: Vec<[u32; 2]>,
    states: Vec<[u32; 6]>,
    moves: Vec<[u32; 6]>,
    branches: Vec<[u32; 3]>,
    cells: Vec<u32>,
    value_bits: u32,
    candidates: Vec<[u32; 2]>,
    terminals: Vec<u32>,
    members: Vec<u32>,
    hidden: Vec<u32>,
    error_terminal: u32,
    symbols: usize,
    probe: usize,
    lookahead: usize,
    loop_limit: usize,
}

impl Packed {
    pub fn new(grammar: &Grammar, automaton: &Automaton) -> Self {
        let mut packer = Packer::new(grammar, automaton);
        packer.decisions();
        let targets = packer.usual_targets();
        let mut states = Vec::new();
        for id in packer.order.clone() {
            states.push(packer.state(&automaton.states[id], &targets));
        }
        let moves = packer.moves(&targets);
        let Packer { numbers, rows, sets, mut branches, candidates, .. } = packer;
        let Overlay { cells, value_bits, starts } = overlay(&rows.into_values(), targets.len());
        let place = |row: &mut u32| *row = starts[RowId(*row)];
        states
            .iter_mut()
            .for_each(|[arms, _, transitions, ..]| [arms, transitions].into_iter().for_each(place));
        branches.iter_mut().for_each(|[arms, ..]| place(arms));
        let (terminals, members) = transpose(grammar, &sets.into_values());
        let number = |id: NonterminalId| symbol_number(grammar, Symbol::Nonterminal(id));
        let entries = automaton.entries.iter().zip(&grammar.starts);
        let hidden = grammar.nonterminals.iter().filter(|(_, nonterminal)| nonterminal.hidden);
        let error = grammar.terminals.iter().find(|(_, terminal)| terminal.kind == TerminalKind::Error);
        Self {
            entries: entries.map(|(&state, &start)| [numbers[state], number(start)]).collect::<Vec<_>>(),
            hidden: bits(targets.len(), hidden.map(|(id, _)| number(id))),
            error_terminal: error.map_or(TerminalId::END, |(id, _)| id).0,
            symbols: targets.len(),
            probe: automaton.probe as usize,
            lookahead: automaton.max_lookahead().max(1),
            // Far more than the unit and empty reductions between two tokens of any parse that ends.
            loop_limit: if automaton.may_loop { 1024 + 4 * states.len() } else { 0 },
            numbers,
            states,
            moves,
            branches,
            cells,
            value_bits,
            candidates,
            terminals,
            members,
        }
    }

    /// The place of `state` in the tables, unless every move that comes to it goes on by a unit rule.
    pub fn state_number(&self, state: StateId) -> u32 {
        self.numbers[state]
    }

    /// The tables, with no names and no depth limit.
    pub fn tables(&self) -> Tables<'_> {
        Tables {
            entries: &self.entries,
            states: &self.states,
            moves: &self.moves,
            branches: &self.branches,
            cells: &self.cells,
            value_bits: self.value_bits,
            candidates: &self.candidates,
            terminals: &self.terminals,
            members: &self.members,
            hidden: &self.hidden,
            names: &[],
            error_terminal: self.error_terminal,
            symbols: self.symbols,
            probe: self.probe,
            lookahead: self.lookahead,
            loop_limit: self.loop_limit,
            max_depth: usize::MAX,
        }
    }
}

/// The words of a bit set of numbers under `bound`.
fn bits(bound: usize, members: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut words = vec![0; bound.div_ceil(32)];
    members.for_each(|member| words[member as usize / 32] |= 1 << (member % 32));
    words
}

/// `Tables::terminals` and `Tables::members`.
fn transpose(grammar: &Grammar, sets: &IdVec<SetId, TerminalSet>) -> (Vec<u32>, Vec<u32>) {
    let mut columns = IdVec::filled(grammar.terminals.len(), vec![0u32; sets.len().div_ceil(32)]);
    for (id, set) in sets.iter() {
        set.iter().for_each(|terminal| columns[terminal][id.index() / 32] |= 1 << (id.index() % 32));
    }
    let (mut members, mut starts) = (Vec::new(), FxHashMap::default());
    let terminals =
        columns.values().iter().map(|column| append_once(&mut members, &mut starts, column.clone()));
    (terminals.collect::<Vec<_>>(), members)
}

/// Where `list` starts in `pool`, to which it is added if it is new.
fn append_once<T: Copy + Eq + std::hash::Hash>(
    pool: &mut Vec<T>,
    starts: &mut FxHashMap<Vec<T>, u32>,
    list: Vec<T>,
) -> u32 {
    *starts.entry(list).or_insert_with_key(|list| {
        pool.extend(list);
        (pool.len() - list.len()) as u32
    })
}

struct Packer<'a> {
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    units: Units<'a>,
    /// The states that get a place in the tables, busiest first so that those share cache lines, and their places.
    order: Vec<StateId>,
    numbers: IdVec<StateId, u32>,
    /// Of each decision that lies under a state's branch on the next token, or stands in its place.
    codes: IdVec<DecisionId, u32>,
    rows: Interner<RowId, Row>,
    sets: Interner<SetId, TerminalSet>,
    branches: Vec<[u32; 3]>,
    candidates: Vec<[u32; 2]>,
    candidate_starts: FxHashMap<Vec<[u32; 2]>, u32>,
    /// The set of tokens that let a probe try each rule.
    followers: IdVec<RuleId, SetId>,
}

impl<'a> Packer<'a> {
    fn new(grammar: &'a Grammar, automaton: &'a Automaton) -> Self {
        let (units, states) = (Units::new(grammar, automaton), &automaton.states);
        let mut order: Vec<_> = states.ids().filter(|&id| !units.skip(&states[id])).collect();
        order.sort_by_key(|&id| Reverse(states[id].visits));
        let mut numbers = IdVec::filled(states.len(), 0);
        order.iter().zip(0..).for_each(|(&id, number)| numbers[id] = number);
        // The empty row and the empty set come first.
        let (mut rows, mut sets) = (Interner::default(), Interner::default());
        rows.intern(Row::new());
        let nothing = sets.intern(TerminalSet::from_ids(grammar.terminals.len(), []));
        Self {
            grammar,
            automaton,
            units,
            order,
            numbers,
            codes: IdVec::default(),
            rows,
            sets,
            branches: Vec::new(),
            candidates: if automaton.race_limit == 0 {
                Vec::new()
            } else {
                vec![[code::REJECT, automaton.race_limit]]
            },
            candidate_starts: FxHashMap::default(),
            followers: IdVec::filled(grammar.rules.len(), nothing),
        }
    }

    /// The arms on the next token with which the state's decision begins, and what it does otherwise.
    fn first_branch(&self, state: &State) -> (&'a [(TerminalId, DecisionId)], DecisionId) {
        match &self.automaton.decisions[state.decision] {
            Decision::Peek { offset: 0, arms, default } => (arms, *default),
            _ => (&[], state.decision),
        }
    }

    /// Fills `codes`.
    fn decisions(&mut self) {
        let decisions = &self.automaton.decisions;
        let mut used = IdVec::filled(decisions.len(), false);
        for &id in &self.order {
            let (arms, default) = self.first_branch(&self.automaton.states[id]);
            arms.iter().for_each(|arm| used[arm.1] = true);
            used[default] = true;
        }
        for id in decisions.ids().rev() {
            if used[id] {
                decisions[id].for_each_successor(|next| used[next] = true);
            }
        }
        for (id, decision) in decisions.iter() {
            let code = if used[id] { self.decision(decision) } else { code::REJECT };
            self.codes.push(code);
        }
    }

    fn action(&self, action: Action) -> u32 {
        match action {
            Action::Shift => code::SHIFT,
            Action::Reduce(rule) => move_number(self.grammar, rule) << code::KIND_BITS | code::REDUCE,
            Action::Accept => code::ACCEPT,
        }
    }

    fn decision(&mut self, decision: &Decision) -> u32 {
        let (kind, distance, arms, default): (_, _, Row, _) = match *decision {
            Decision::Act(action) => return self.action(action),
            Decision::Reject => return code::REJECT,
            Decision::Probe { prefer } => {
                return prefer.map_or(code::REJECT, |action| self.action(action)) | code::PROBE;
            }
            Decision::Race { ref actions } => {
                let rivals = actions
                    .iter()
                    .map(|&action| [self.action(action), action.has_predicate(self.grammar).into()])
                    .chain([[code::REJECT, 0]])
                    .collect();
                return append_once(&mut self.candidates, &mut self.candidate_starts, rivals)
                    << code::KIND_BITS
                    | code::RACE;
            }
            Decision::Peek { offset, ref arms, default } => (
                code::PEEK,
                offset,
                arms.iter().map(|&(on, to)| (on.0, self.codes[to])).collect::<Vec<_>>(),
                default,
            ),
            Decision::Stack { depth, ref arms, default } => {
                // No input puts `END` on the stack, and the tables have it stand for the bottom.
                let arms = arms.iter().filter(|arm| arm.0 != Symbol::Terminal(TerminalId::END));
                let arms = arms.map(|&(on, to)| (symbol_number(self.grammar, on), self.codes[to]));
                (code::STACK, depth, arms.collect::<Vec<_>>(), default)
            }
        };
        let branch = [self.row(arms, self.codes[default]), self.codes[default], distance];
        self.branches.push(branch);
        (self.branches.len() as u32 - 1) << code::KIND_BITS | kind
    }

    fn row(&mut self, mut arms: Row, default: u32) -> u32 {
        arms.retain(|arm| arm.1 != default);
        self.rows.intern(arms).0
    }

    /// The transitions that a move can end in, each as a symbol and a place in the tables.
    fn transitions(&self, state: &State) -> Row {
        let shifts = state.shifts.iter().map(|&(on, to)| (Symbol::Terminal(on), to));
        let all = shifts.chain(state.gotos.iter().map(|&(on, to)| (Symbol::Nonterminal(on), to)));
        let kept = all.filter(|&(_, to)| !self.units.skip(&self.automaton.states[to]));
        kept.map(|(on, to)| (symbol_number(self.grammar, on), self.numbers[to])).collect()
    }

    /// Each symbol's commonest target.
    fn usual_targets(&self) -> Vec<u32> {
        let mut targets = vec![0; self.grammar.terminals.len() + self.grammar.nonterminals.len()];
        // A state has one symbol that leads to it, so counting targets counts transitions.
        let (mut counts, mut best) = (vec![0u32; self.order.len()], vec![0; targets.len()]);
        for state in self.automaton.states.values() {
            for (on, to) in self.transitions(state) {
                counts[to as usize] += 1;
                if counts[to as usize] > best[on as usize] {
                    (best[on as usize], targets[on as usize]) = (counts[to as usize], to);
                }
            }
        }
        targets
    }

    /// One of `Tables::states`, but with the ids of its rows.
    fn state(&mut self, state: &State, targets: &[u32]) -> [u32; 6] {
        let shifts = TerminalSet::from_ids(self.grammar.terminals.len(), state.shifts.iter().map(|on| on.0));
        let candidates = self.candidates(state, &shifts);
        // Naming the commonest action spares the machine a search, whenever the next token allows that one.
        let commonest = self.candidates[candidates as usize][0];
        let code = |id: DecisionId| if self.codes[id] == code::PROBE { commonest } else { self.codes[id] };
        let (arms, default) = self.first_branch(state);
        let (arms, default) =
            (arms.iter().map(|&(on, to)| (on.0, code(to))).collect::<Vec<_>>(), code(default));
        let mut exceptions = self.transitions(state);
        exceptions.retain(|&(on, to)| targets[on as usize] != to);
        let symbol = symbol_number(self.grammar, state.symbol.unwrap_or(Symbol::Terminal(TerminalId::END)));
        let (arms, exceptions) = (self.row(arms, default), self.rows.intern(exceptions).0);
        [arms, default, exceptions, self.sets.intern(shifts).0, candidates, symbol]
    }

    /// Where the state's candidates start. Only probes read them.
    fn candidates(&mut self, state: &State, shifts: &TerminalSet) -> u32 {
        let is_sure = matches!(self.automaton.decisions[state.decision], Decision::Act(_));
        let mut list = Vec::new();
        for (action, next) in if self.automaton.probe == 0 || is_sure { &[] } else { &state.candidates[..] } {
            // The machine takes a candidate with no further check.
            let next = self.sets.intern(match action {
                Action::Shift => next.intersection(shifts),
                Action::Reduce(_) => next.clone(),
                Action::Accept => TerminalSet::from_ids(self.grammar.terminals.len(), [TerminalId::END]),
            });
            // Candidates are SLR(1), so a rule has the same set in every state.
            if let Action::Reduce(rule) = *action {
                self.followers[rule] = next;
            }
            list.push([self.action(*action) | code::PROBE, next.0]);
        }
        list.push([code::REJECT, 0]);
        append_once(&mut self.candidates, &mut self.candidate_starts, list)
    }

    /// `Tables::moves`.
    fn moves(&self, targets: &[u32]) -> Vec<[u32; 6]> {
        let shifts = self.grammar.terminals.ids().map(|id| (Symbol::Terminal(id), 0, 0));
        let rules = self.grammar.rules.iter();
        let reductions =
            rules.map(|(id, rule)| (Symbol::Nonterminal(rule.lhs), rule.rhs.len(), self.followers[id].0));
        let pack = |(symbol, len, followers): (Symbol, usize, u32)| {
            let symbol = symbol_number(self.grammar, symbol);
            let (pushed, included) = (self.units.pushed(symbol), self.units.included(symbol));
            [len as u32, pushed, targets[pushed as usize], followers, symbol, included.unwrap_or(0)]
        };
        shifts.chain(reductions).map(pack).collect()
    }
}
