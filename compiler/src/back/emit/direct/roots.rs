//! What each state does on each token, and which states begin a segment.

use rustc_hash::FxHashMap;

use crate::analysis::lr::{Action, Automaton, Decision, DecisionId, StateId};
use crate::base::{BitSet, IdVec};
use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol, TerminalId, TerminalKind};

/// Longer segments would make for functions of too many arguments.
const LONGEST_SEGMENT: usize = 10;
/// With fewer operators after one phrase, branching on them is as cheap.
const FEWEST_OPERATORS: usize = 3;

/// What a state does once the next token is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Move {
    Shift(TerminalId, StateId),
    Reduce(RuleId),
    Accept,
    Reject,
    /// A decision that reads further.
    Peek(TerminalId, DecisionId),
}

pub(super) struct Moves<'a> {
    pub grammar: &'a Grammar,
    pub automaton: &'a Automaton,
    /// Each state's moves, and the tokens that choose them.
    pub of: IdVec<StateId, Vec<(Move, Vec<TerminalId>)>>,
    /// Where each state can lead. Shifts that its decision never takes are left out.
    successors: IdVec<StateId, Vec<StateId>>,
    /// For each state that waits for an operand, the first state that shifts just as it does. Such a *family*
    /// shares one block of code, so that which operator was read is data and costs no branch.
    pub family: IdVec<StateId, Option<StateId>>,
    /// The phrases that those operators follow.
    pub operands: BitSet<NonterminalId>,
}

impl<'a> Moves<'a> {
    pub fn new(grammar: &'a Grammar, automaton: &'a Automaton) -> Self {
        let family = IdVec::filled(automaton.states.len(), None);
        let (of, successors) = Default::default();
        let operands = BitSet::new(grammar.nonterminals.len());
        let mut moves = Self { grammar, automaton, of, successors, family, operands };
        for (id, state) in automaton.states.iter() {
            let mut groups: Vec<(Move, Vec<TerminalId>)> = Vec::new();
            for terminal in grammar.terminals.ids() {
                let chosen = moves.resolve(id, state.decision, terminal);
                let is_shared = !matches!(chosen, Move::Shift(..) | Move::Peek(..));
                match groups.iter_mut().take_while(|_| is_shared).find(|group| group.0 == chosen) {
                    Some(group) => group.1.push(terminal),
                    None => groups.push((chosen, vec![terminal])),
                }
            }
            let shifts = groups.iter().filter_map(|group| match group.0 {
                Move::Shift(terminal, _) | Move::Peek(terminal, _) => state.shift(terminal),
                _ => None,
            });
            moves.successors.push(shifts.chain(state.gotos.iter().map(|goto| goto.1)).collect::<Vec<_>>());
            moves.of.push(groups);
        }
        moves.find_families();
        moves
    }

    fn find_families(&mut self) {
        let states = &self.automaton.states;
        let mut firsts = FxHashMap::default();
        let mut first_alike = IdVec::filled(states.len(), None);
        for (id, state) in
            states.iter().filter(|(_, state)| state.symbol.is_some() && !state.gotos.is_empty())
        {
            if self.of[id].iter().all(|group| matches!(group.0, Move::Shift(..) | Move::Reject))
                && !state.shifts.is_empty()
            {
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
                &Decision::Act(Action::Reduce(rule)) => Move::Reduce(rule),
                Decision::Act(Action::Accept) if terminal == TerminalId::END => Move::Accept,
                Decision::Act(Action::Shift) if is_real => self.automaton.states[state]
                    .shift(terminal)
                    .map_or(Move::Reject, |to| Move::Shift(terminal, to)),
                Decision::Peek { .. } if is_real => Move::Peek(terminal, decision),
                _ => Move::Reject,
            };
        }
    }

    /// Chooses the roots: the entries, the families, a state on each cycle, and each state whose copies, one for each segment
    /// that can end in it, would add more than `growth` branches. States that the corpus visits often may add more.
    pub fn roots(&self, growth: usize) -> BitSet<StateId> {
        let states = &self.automaton.states;
        let given = states.ids().filter(|&id| self.family[id].is_some() || states[id].symbol.is_none());
        let mut roots = BitSet::from_ids(states.len(), given);
        let (mut seen, mut open, mut finished) = (roots.clone(), BitSet::new(states.len()), Vec::new());
        let mut stack: Vec<_> = roots.iter().map(|root| (root, 0)).collect();
        while let Some((state, index)) = stack.pop() {
            let Some(&next) = self.successors[state].get(index) else {
                open.remove(state);
                finished.push(state);
                continue;
            };
            stack.push((state, index + 1));
            if seen.insert(next) {
                open.insert(next);
                stack.push((next, 0));
            } else if open.contains(next) {
                roots.insert(next);
            }
        }

        let visits: u64 = states.values().iter().map(|state| state.visits).sum();
        // How many segments end in each state, and the longest.
        let mut segments = IdVec::filled(states.len(), (0_usize, 0));
        for &state in finished.iter().rev() {
            let (count, length) = segments[state];
            let branches = self.of[state].len() - 1;
            let allowed = if states[state].visits * 100 > visits { growth * 2 } else { growth };
            let too_many = count.saturating_sub(1) * branches.max(self.successors[state].len()) > allowed;
            if too_many || (length >= LONGEST_SEGMENT && !self.successors[state].is_empty()) {
                roots.insert(state);
            }
            let (count, length) = if roots.contains(state) { (1, 1) } else { (count, length + 1) };
            let shares_shifts = self.family[state].is_some_and(|first| first != state);
            let is_own = |next: &&StateId| {
                !shares_shifts || matches!(states[**next].symbol, Some(Symbol::Nonterminal(_)))
            };
            for &next in self.successors[state].iter().filter(is_own) {
                segments[next] = (segments[next].0 + count, segments[next].1.max(length));
            }
        }
        roots
    }
}
