//! What each state does on each token.

use rustc_hash::FxHashMap;

use super::profile;
use crate::analysis::lr::{Action, Automaton, Decision, DecisionId, StateId};
use crate::base::{BitSet, FxIndexMap, IdVec};
use crate::grammar::{Grammar, NonterminalId, RuleId, RuleSet, Symbol, TerminalId, TerminalKind};

/// With fewer operators after one phrase, branching on them is as cheap.
const FEWEST_OPERATORS: usize = 3;

/// What a state does once the next token is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Move {
    /// Also stands for the shifts of other tokens to states that do the same.
    Shift(TerminalId, StateId),
    Reduce(RuleId),
    Accept,
    Reject,
    /// A decision that reads further, by a bounded number of tokens or in a race.
    Peek(TerminalId, DecisionId),
    /// Whatever the tables say.
    Tables,
}

impl Move {
    /// What is left of it in a block that runs with its state suspended, which can neither reduce nor read further.
    pub fn while_suspended(self) -> Self {
        if matches!(self, Move::Shift(..) | Move::Tables) { self } else { Move::Reject }
    }
}

/// Which states get code, where not all do.
pub(super) struct Heat {
    pub hot: BitSet<StateId>,
    /// These, and the cold states that are thought to be visited at all.
    pub visited: BitSet<StateId>,
}

/// Whether `state` reduces whatever comes next.
pub(super) fn is_sure(automaton: &Automaton, state: StateId) -> bool {
    matches!(automaton.decisions[automaton.states[state].decision], Decision::Act(Action::Reduce(_)))
}

pub(super) struct Moves<'a> {
    pub grammar: &'a Grammar,
    pub automaton: &'a Automaton,
    /// For each state, the first that does the same.
    firsts: &'a IdVec<StateId, StateId>,
    /// The unit rules that move no value.
    pub idle: &'a RuleSet,
    heat: Option<Heat>,
    /// The corpus's visits, by first state.
    visits: IdVec<StateId, u64>,
    /// The hot states that a visited cold one leads to.
    pub follows_cold: BitSet<StateId>,
    /// Each hot state's moves, and the tokens that choose them. The only move of a state need not list them.
    pub of: IdVec<StateId, Vec<(Move, Vec<TerminalId>)>>,
    /// Where each state can lead. Shifts that its decision never takes are left out.
    pub successors: IdVec<StateId, Vec<StateId>>,
    /// For each state that waits for an operand, the first state that shifts just as it does. Such a *family*
    /// shares one block of code, so that which operator was read is data and costs no branch.
    pub family: IdVec<StateId, Option<StateId>>,
    /// The phrases that those operators follow.
    pub operands: BitSet<NonterminalId>,
}

impl<'a> Moves<'a> {
    pub fn new(
        grammar: &'a Grammar,
        automaton: &'a Automaton,
        firsts: &'a IdVec<StateId, StateId>,
        idle: &'a RuleSet,
        heat: Option<Heat>,
    ) -> Self {
        let states = &automaton.states;
        let mut moves = Self {
            grammar,
            automaton,
            firsts,
            idle,
            heat,
            visits: profile::visits(automaton, firsts),
            follows_cold: BitSet::new(states.len()),
            of: IdVec::default(),
            successors: IdVec::default(),
            family: IdVec::filled(states.len(), None),
            operands: BitSet::new(grammar.nonterminals.len()),
        };
        for (id, state) in states.iter() {
            let groups = if moves.is_hot(id) { moves.groups(id) } else { Vec::new() };
            let shifts = groups.iter().filter_map(|group| match group.0 {
                Move::Shift(terminal, _) | Move::Peek(terminal, _) => state.shift(terminal),
                _ => None,
            });
            let gotos = state.gotos.iter().map(|goto| goto.1).filter(|_| !groups.is_empty());
            let successors = shifts.chain(gotos).filter(|&next| moves.is_hot(next)).collect();
            moves.successors.push(successors);
            moves.of.push(groups);
        }
        moves.find_followers_of_cold();
        moves.find_families();
        moves
    }

    pub fn is_partial(&self) -> bool {
        self.heat.is_some()
    }

    pub fn is_hot(&self, state: StateId) -> bool {
        self.heat.as_ref().is_none_or(|heat| heat.hot.contains(self.firsts[state]))
    }

    pub fn do_the_same(&self, state: StateId, other: StateId) -> bool {
        self.firsts[state] == self.firsts[other]
    }

    fn only_shifts(&self, state: StateId) -> bool {
        self.of[state].iter().all(|group| group.0.while_suspended() == group.0)
    }

    pub fn visits(&self, state: StateId) -> u64 {
        self.visits[self.firsts[state]]
    }

    /// The moves of `state`, with one for all tokens that lead to the same code.
    fn groups(&self, state: StateId) -> Vec<(Move, Vec<TerminalId>)> {
        let decision = self.automaton.states[state].decision;
        if is_sure(self.automaton, state) {
            return vec![(self.resolve(state, decision, TerminalId::UNKNOWN), vec![TerminalId::UNKNOWN])];
        }
        let is_cold = |chosen: &Move| match *chosen {
            Move::Shift(_, target) => !self.is_hot(target),
            Move::Peek(terminal, decision) => {
                self.automaton.states[state].shift(terminal).is_some_and(|to| !self.is_hot(to))
                    || self.asks_predicate(decision)
            }
            _ => false,
        };
        let all: Vec<_> =
            self.grammar.terminals.ids().map(|terminal| self.resolve(state, decision, terminal)).collect();
        // The tables can reject as well, which saves telling the two apart.
        let needs_tables = all.iter().any(is_cold);
        let mut groups = FxIndexMap::<Move, (Move, Vec<TerminalId>)>::default();
        for (terminal, mut chosen) in self.grammar.terminals.ids().zip(all) {
            if is_cold(&chosen) || (needs_tables && chosen == Move::Reject) {
                chosen = Move::Tables;
            }
            let key = match chosen {
                Move::Shift(_, target) => Move::Shift(TerminalId::UNKNOWN, self.firsts[target]),
                _ => chosen,
            };
            groups.entry(key).or_insert((chosen, Vec::new())).1.push(terminal);
        }
        groups.into_values().collect()
    }

    fn asks_predicate(&self, decision: DecisionId) -> bool {
        match &self.automaton.decisions[decision] {
            Decision::Race { actions } => actions.iter().any(|action| action.has_predicate(self.grammar)),
            Decision::Peek { arms, default, .. } if !self.grammar.predicated.is_empty() => {
                self.asks_predicate(*default) || arms.iter().any(|arm| self.asks_predicate(arm.1))
            }
            _ => false,
        }
    }

    fn find_followers_of_cold(&mut self) {
        let Some(Heat { hot, visited }) = &self.heat else { return };
        for state in visited.iter().filter(|&state| !hot.contains(state)) {
            let state = &self.automaton.states[state];
            for next in state.shifts.iter().map(|on| on.1).chain(state.gotos.iter().map(|on| on.1)) {
                if hot.contains(next) && !is_sure(self.automaton, next) {
                    self.follows_cold.insert(next);
                }
            }
        }
    }

    fn find_families(&mut self) {
        let states = &self.automaton.states;
        let mut firsts = FxHashMap::default();
        let mut first_alike = IdVec::filled(states.len(), None);
        for id in states.ids().filter(|&id| states[id].symbol.is_some() && !states[id].gotos.is_empty()) {
            if self.only_shifts(id) && self.shifts(id).next().is_some() {
                first_alike[id] = Some(*firsts.entry(&self.of[id]).or_insert(id));
            }
        }
        let mut families = BitSet::new(states.len());
        for (id, state) in states.iter() {
            if let (Some(Symbol::Nonterminal(phrase)), []) = (state.symbol, &state.gotos[..]) {
                let mut led_to: Vec<_> =
                    self.shifts(id).filter_map(|(_, target)| first_alike[target]).collect();
                led_to.sort();
                for operators in led_to.chunk_by(|a, b| a == b).filter(|run| run.len() >= FEWEST_OPERATORS) {
                    families.insert(operators[0]);
                    self.operands.insert(phrase);
                }
            }
        }
        self.family = first_alike
            .values()
            .iter()
            .map(|first| first.filter(|&first| families.contains(first)))
            .collect();
    }

    /// The shifts that `state` makes on one token of lookahead.
    pub fn shifts(&self, state: StateId) -> impl Iterator<Item = (TerminalId, StateId)> {
        self.of[state].iter().filter_map(|group| match group.0 {
            Move::Shift(terminal, target) => Some((terminal, target)),
            _ => None,
        })
    }

    /// Follows `decision` as far as the next token, `terminal`, takes it.
    pub fn resolve(&self, state: StateId, mut decision: DecisionId, terminal: TerminalId) -> Move {
        // No lexer yields `!`, and only the table machine recovers.
        let is_real = self.grammar.terminals[terminal].kind != TerminalKind::Error;
        loop {
            return match &self.automaton.decisions[decision] {
                Decision::Peek { offset: 0, arms, default } => {
                    decision =
                        arms.binary_search_by_key(&terminal, |arm| arm.0).map_or(*default, |at| arms[at].1);
                    continue;
                }
                &Decision::Act(action) if is_real || action != Action::Shift => {
                    self.of_action(state, action, terminal)
                }
                Decision::Peek { .. } | Decision::Race { .. } if is_real => Move::Peek(terminal, decision),
                _ => Move::Reject,
            };
        }
    }

    pub fn of_action(&self, state: StateId, action: Action, terminal: TerminalId) -> Move {
        match (action, self.automaton.states[state].shift(terminal)) {
            (Action::Reduce(rule), _) => Move::Reduce(rule),
            (Action::Accept, _) if terminal == TerminalId::END => Move::Accept,
            (Action::Shift, Some(target)) => Move::Shift(terminal, target),
            _ => Move::Reject,
        }
    }
}
