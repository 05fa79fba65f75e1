//! Packs an automaton into the runtime's `Tables`, whose fields say what each vector holds.
//!
//! Large automata repeat themselves, so everything is shared: a symbol's commonest target is stored once,
//! a state's row holds only the exceptions, and equal rows, sets and lists are one.

use mal_runtime::v1::{Tables, code};
use rustc_hash::FxHashMap;

use super::rows::{Row, RowId, overlay};
use crate::base::{Id, IdVec, Interner, define_id};
use crate::grammar::{Grammar, NonterminalId, Symbol, TerminalId, TerminalKind, TerminalSet};
use crate::lr::{Action, Automaton, Decision, DecisionId, State, StateId};

define_id!(SetId);

/// The owned form of `Tables`.
pub(crate) struct Packed {
    entries: Vec<[u32; 2]>,
    states: Vec<[u32; 5]>,
    rules: Vec<[u32; 2]>,
    targets: Vec<u32>,
    branches: Vec<[u32; 3]>,
    cells: Vec<[u32; 2]>,
    candidates: Vec<[u32; 2]>,
    terminals: Vec<u32>,
    members: Vec<u32>,
    hidden: Vec<u32>,
    error_terminal: u32,
    lookahead: usize,
    loop_limit: usize,
}

impl Packed {
    pub fn new(grammar: &Grammar, automaton: &Automaton) -> Self {
        let mut packer = Packer::new(grammar);
        let codes = packer.decisions(automaton);
        let (targets, transitions) = packer.transitions(automaton);
        let mut states = Vec::new();
        for ((_, state), row) in automaton.states.iter().zip(transitions) {
            let shifts =
                TerminalSet::from_ids(grammar.terminals.len(), state.shifts.iter().map(|shift| shift.0));
            let candidates = packer.candidates(state, &shifts);
            let symbol = state.symbol.map_or(0, |symbol| symbol_number(grammar, symbol));
            states.push([codes[state.decision], row.0, packer.sets.intern(shifts).0, candidates, symbol]);
        }
        let Packer { rows, sets, mut branches, candidates, lookahead, .. } = packer;
        let (cells, starts) = overlay(&rows.into_values());
        let rows = states.iter_mut().map(|state| &mut state[1]);
        rows.chain(branches.iter_mut().map(|branch| &mut branch[0]))
            .for_each(|row| *row = starts[RowId(*row)]);
        let (terminals, members) = transpose(grammar, &sets.into_values());
        let number = |id: NonterminalId| symbol_number(grammar, Symbol::Nonterminal(id));
        let hidden = grammar.nonterminals.iter().filter(|(_, nonterminal)| nonterminal.hidden);
        let error = grammar.terminals.iter().find(|(_, terminal)| terminal.kind == TerminalKind::Error);
        Self {
            entries: automaton.entries.iter().zip(&grammar.starts).map(|(s, &a)| [s.0, number(a)]).collect(),
            rules: grammar.rules.values().iter().map(|r| [number(r.lhs), r.rhs.len() as u32]).collect(),
            hidden: bits(targets.len(), hidden.map(|(id, _)| number(id))),
            error_terminal: error.map_or(TerminalId::END, |(id, _)| id).0,
            // Far more than the unit and empty reductions between two tokens of any parse that ends.
            loop_limit: if automaton.may_loop { 1024 + 4 * states.len() } else { 0 },
            states,
            targets,
            branches,
            cells,
            candidates,
            terminals,
            members,
            lookahead,
        }
    }

    /// The tables, with no names and no depth limit.
    pub fn tables(&self) -> Tables<'_> {
        Tables {
            entries: &self.entries,
            states: &self.states,
            rules: &self.rules,
            targets: &self.targets,
            branches: &self.branches,
            cells: &self.cells,
            candidates: &self.candidates,
            terminals: &self.terminals,
            members: &self.members,
            hidden: &self.hidden,
            names: &[],
            error_terminal: self.error_terminal,
            lookahead: self.lookahead,
            loop_limit: self.loop_limit,
            max_depth: usize::MAX,
        }
    }
}

/// A symbol in the runtime's numbering.
pub(super) fn symbol_number(grammar: &Grammar, symbol: Symbol) -> u32 {
    match symbol {
        Symbol::Terminal(id) => id.0,
        Symbol::Nonterminal(id) => grammar.terminals.len() as u32 + id.0,
    }
}

/// The words of a bit set of numbers under `bound`.
fn bits(bound: usize, members: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut words = vec![0; bound.div_ceil(32)];
    members.for_each(|member| words[member as usize / 32] |= 1 << (member % 32));
    words
}

fn action_code(action: Action) -> u32 {
    match action {
        Action::Shift => code::SHIFT,
        Action::Reduce(rule) => rule.0 << code::KIND_BITS | code::REDUCE,
        Action::Accept => code::ACCEPT,
    }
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
    (terminals.collect(), members)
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

struct Packer<'g> {
    grammar: &'g Grammar,
    rows: Interner<RowId, Row>,
    sets: Interner<SetId, TerminalSet>,
    branches: Vec<[u32; 3]>,
    candidates: Vec<[u32; 2]>,
    candidate_starts: FxHashMap<Vec<[u32; 2]>, u32>,
    lookahead: usize,
    probes: bool,
}

impl<'g> Packer<'g> {
    fn new(grammar: &'g Grammar) -> Self {
        Self {
            grammar,
            rows: Interner::default(),
            sets: Interner::default(),
            branches: Vec::new(),
            candidates: Vec::new(),
            candidate_starts: FxHashMap::default(),
            lookahead: 1,
            probes: false,
        }
    }

    /// The code of each decision that some state uses.
    fn decisions(&mut self, automaton: &Automaton) -> IdVec<DecisionId, u32> {
        let decisions = &automaton.decisions;
        let mut used = IdVec::filled(decisions.len(), false);
        automaton.states.values().iter().for_each(|state| used[state.decision] = true);
        for id in decisions.ids().rev() {
            match &decisions[id] {
                _ if !used[id] => {}
                Decision::Peek { arms, default, .. } => {
                    arms.iter().map(|arm| arm.1).chain([*default]).for_each(|next| used[next] = true);
                }
                Decision::Stack { arms, default, .. } => {
                    arms.iter().map(|arm| arm.1).chain([*default]).for_each(|next| used[next] = true);
                }
                Decision::Probe { .. } => self.probes = true,
                Decision::Act(_) | Decision::Reject => {}
            }
        }
        let mut codes = IdVec::default();
        for (id, decision) in decisions.iter() {
            let code = if used[id] { self.decision(decision, |next| codes[next]) } else { code::REJECT };
            codes.push(code);
        }
        codes
    }

    fn decision(&mut self, decision: &Decision, code_of: impl Fn(DecisionId) -> u32) -> u32 {
        let (kind, distance, mut row, default): (_, _, Row, _) = match *decision {
            Decision::Act(action) => return action_code(action),
            Decision::Reject => return code::REJECT,
            Decision::Probe { prefer, tokens } => {
                self.lookahead = self.lookahead.max(tokens as usize);
                (code::PROBE, tokens, Row::new(), prefer.map_or(code::REJECT, action_code))
            }
            Decision::Peek { offset, ref arms, default } => {
                self.lookahead = self.lookahead.max(offset as usize + 1);
                (
                    code::PEEK,
                    offset,
                    arms.iter().map(|&(on, to)| (on.0, code_of(to))).collect(),
                    code_of(default),
                )
            }
            Decision::Stack { depth, ref arms, default } => {
                let arms = arms.iter().map(|&(on, to)| (symbol_number(self.grammar, on), code_of(to)));
                (code::STACK, depth, arms.collect(), code_of(default))
            }
        };
        row.retain(|arm| arm.1 != default);
        self.branches.push([self.rows.intern(row).0, default, distance]);
        (self.branches.len() as u32 - 1) << code::KIND_BITS | kind
    }

    /// Each symbol's commonest target, and each state's row of exceptions.
    fn transitions(&mut self, automaton: &Automaton) -> (Vec<u32>, Vec<RowId>) {
        let grammar = self.grammar;
        let edges = |id: StateId| {
            let State { shifts, gotos, .. } = &automaton.states[id];
            let gotos = gotos.iter().map(|&(on, to)| (symbol_number(grammar, Symbol::Nonterminal(on)), to.0));
            shifts.iter().map(|&(on, to)| (on.0, to.0)).chain(gotos)
        };
        // A state has one symbol that leads to it, so counting targets counts transitions.
        let mut counts = vec![0u32; automaton.states.len()];
        automaton.states.ids().flat_map(edges).for_each(|(_, to)| counts[to as usize] += 1);
        let mut targets = vec![0; grammar.terminals.len() + grammar.nonterminals.len()];
        let mut best = vec![0; targets.len()];
        for (id, state) in automaton.states.iter() {
            let Some(symbol) = state.symbol.map(|symbol| symbol_number(grammar, symbol) as usize) else {
                continue;
            };
            if counts[id.index()] > best[symbol] {
                (best[symbol], targets[symbol]) = (counts[id.index()], id.0);
            }
        }
        let exceptions = |id| edges(id).filter(|&(on, to)| targets[on as usize] != to).collect();
        let rows = automaton.states.ids().map(|id| self.rows.intern(exceptions(id))).collect();
        (targets, rows)
    }

    /// Where the state's candidates start. Only probes read them.
    fn candidates(&mut self, state: &State, shifts: &TerminalSet) -> u32 {
        let listed = if self.probes { &state.candidates[..] } else { &[] };
        let list = listed.iter().map(|(action, next)| {
            // A trial takes a candidate without the checks that the machine makes.
            let next = match action {
                Action::Shift => next.intersection(shifts),
                Action::Reduce(_) => next.clone(),
                Action::Accept => TerminalSet::from_ids(self.grammar.terminals.len(), [TerminalId::END]),
            };
            [action_code(*action), self.sets.intern(next).0]
        });
        let list = list.chain([[code::REJECT, 0]]).collect();
        append_once(&mut self.candidates, &mut self.candidate_starts, list)
    }
}
