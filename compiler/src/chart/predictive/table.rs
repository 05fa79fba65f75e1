//! The rules of each nonterminal as a tree of states, with a move for each symbol.

use std::ops::Range;

use super::lookahead::{Lookahead, SetId};
use crate::base::{BitSet, Id, IdVec, define_id};
use crate::grammar::{Grammar, NonterminalId, RuleId, RuleSet, Symbol, TerminalId};

define_id!(
    /// The first symbols of some rules of one nonterminal. A nonterminal's root has the nonterminal's number.
    pub(super) StateId
);

#[derive(Clone)]
pub(super) struct State {
    pub lhs: NonterminalId,
    pub dot: u32,
    /// Into `Table::rules`: those that end here, and from `ending.end` to `passing_end` those that go on.
    ending: Range<u32>,
    passing_end: u32,
    scans: Range<u32>,
    calls: Range<u32>,
    /// The tokens under which some move can be made.
    pub onward: SetId,
}

/// A move over a nonterminal.
#[derive(Clone, Copy)]
pub(super) struct Call {
    pub callee: NonterminalId,
    pub target: StateId,
    /// The tokens that may come after the move.
    pub gate: SetId,
}

pub(in crate::chart) struct Table {
    pub(super) states: IdVec<StateId, State>,
    rules: Vec<RuleId>,
    /// Sorted by terminal within each state.
    scans: Vec<(TerminalId, StateId)>,
    pub(super) calls: Vec<Call>,
    pub(super) terminals: usize,
    pub(super) nonterminals: usize,
    pub(super) nullable: BitSet<NonterminalId>,
    pub(super) lookahead: Lookahead,
    pub(super) shares_prefixes: bool,
}

impl Table {
    /// Every one of `rules` must derive some string.
    #[cfg(feature = "parse")]
    pub fn earley(grammar: &Grammar, rules: &RuleSet) -> Self {
        Self::new(grammar, rules, false)
    }

    pub(super) fn new(grammar: &Grammar, rules: &RuleSet, shares_prefixes: bool) -> Self {
        let mut table = Self {
            states: IdVec::default(),
            rules: Vec::new(),
            scans: Vec::new(),
            calls: Vec::new(),
            terminals: grammar.terminals.len(),
            nonterminals: grammar.nonterminals.len(),
            nullable: BitSet::new(grammar.nonterminals.len()),
            lookahead: Lookahead::none(grammar.nonterminals.len()),
            shares_prefixes,
        };
        for lhs in grammar.nonterminals.ids() {
            let first = table.rules.len() as u32;
            table.rules.extend(grammar.rules_of(lhs).iter().copied().filter(|&rule| rules.contains(rule)));
            table.add_state(lhs, 0, first..table.rules.len() as u32);
        }
        let (mut next, mut keyed) = (0, Vec::new());
        while next < table.states.len() {
            table.add_moves(grammar, StateId::new(next), &mut keyed);
            next += 1;
        }
        if table.states.values()[..table.nonterminals].iter().any(State::has_ending) {
            let is_wordless =
                |&rule: &RuleId| grammar.nonterminals_in(rule).count() == grammar.rules[rule].rhs.len();
            table.nullable =
                grammar.productive(&RuleSet::from_ids(grammar.rules.len(), rules.iter().filter(is_wordless)));
        }
        table
    }

    fn add_state(&mut self, lhs: NonterminalId, dot: u32, rules: Range<u32>) -> StateId {
        let (ending, passing_end) = (rules.start..rules.start, rules.end);
        self.states.push(State {
            lhs,
            dot,
            ending,
            passing_end,
            scans: 0..0,
            calls: 0..0,
            onward: SetId::ALL,
        })
    }

    /// Sorts a state's rules by their next symbol, and gives each run of them a state.
    fn add_moves(&mut self, grammar: &Grammar, id: StateId, keyed: &mut Vec<(Option<Symbol>, RuleId)>) {
        let State { lhs, dot, ending, passing_end, .. } = self.states[id].clone();
        let rules = &mut self.rules[ending.start as usize..passing_end as usize];
        keyed.clear();
        keyed.extend(rules.iter().map(|&rule| (grammar.rules[rule].rhs.get(dot as usize).copied(), rule)));
        if keyed.len() > 1 {
            keyed.sort_by_key(|key| key.0);
            rules.iter_mut().zip(&*keyed).for_each(|(rule, key)| *rule = key.1);
        }

        let (scans, calls, shares) = (self.scans.len() as u32, self.calls.len() as u32, self.shares_prefixes);
        let mut first = ending.start;
        for run in keyed.chunk_by(|a, b| shares && a.0 == b.0) {
            let rules = first..first + run.len() as u32;
            first = rules.end;
            match run[0].0 {
                None => self.states[id].ending.end = first,
                Some(symbol) => match (symbol, self.add_state(lhs, dot + 1, rules)) {
                    (Symbol::Terminal(terminal), target) => self.scans.push((terminal, target)),
                    (Symbol::Nonterminal(callee), target) => {
                        self.calls.push(Call { callee, target, gate: SetId::ALL })
                    }
                },
            }
        }
        self.states[id].scans = scans..self.scans.len() as u32;
        self.states[id].calls = calls..self.calls.len() as u32;
    }

    #[inline]
    pub(super) fn root(&self, nonterminal: NonterminalId) -> &State {
        &self.states[StateId(nonterminal.0)]
    }

    #[inline]
    pub(super) fn ending(&self, state: &State) -> &[RuleId] {
        &self.rules[state.ending.start as usize..state.ending.end as usize]
    }

    pub(super) fn passing(&self, state: &State) -> &[RuleId] {
        &self.rules[state.ending.end as usize..state.passing_end as usize]
    }

    #[inline]
    pub(super) fn scans(&self, state: &State) -> &[(TerminalId, StateId)] {
        &self.scans[state.scans.start as usize..state.scans.end as usize]
    }

    #[inline]
    pub(super) fn calls(&self, state: &State) -> &[Call] {
        &self.calls[state.calls.start as usize..state.calls.end as usize]
    }
}

impl State {
    #[inline]
    pub fn has_ending(&self) -> bool {
        !self.ending.is_empty()
    }

    #[inline]
    pub fn has_moves(&self) -> bool {
        self.ending.end != self.passing_end
    }
}
