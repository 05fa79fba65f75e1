//! Numbers the moves of the runtime's machine, and finds the unit reductions that can ride along with them.
//!
//! In a word grammar most words have one category, and many categories one parent. Taking such a chain as one
//! move saves a third of the machine's work, and the states along it need no place in the tables.

use crate::grammar::{Grammar, RuleId, Symbol};
use crate::lr::{Action, Automaton, Decision, State};

/// A symbol in the runtime's numbering.
pub(super) fn symbol_number(grammar: &Grammar, symbol: Symbol) -> u32 {
    match symbol {
        Symbol::Terminal(id) => id.0,
        Symbol::Nonterminal(id) => grammar.terminals.len() as u32 + id.0,
    }
}

/// The index in `Tables::moves` of the reduction by `rule`. That of a shift is its terminal.
pub(super) fn move_number(grammar: &Grammar, rule: RuleId) -> u32 {
    grammar.terminals.len() as u32 + rule.0
}

/// For each symbol, the unit rule that every state which it leads to reduces by, without looking at anything.
pub(super) struct Units<'g> {
    grammar: &'g Grammar,
    rules: Vec<Option<RuleId>>,
}

impl<'g> Units<'g> {
    pub fn new(grammar: &'g Grammar, automaton: &Automaton) -> Self {
        let count = grammar.terminals.len() + grammar.nonterminals.len();
        let (mut rules, mut seen) = (vec![None; count], vec![false; count]);
        for state in automaton.states.values() {
            let Some(symbol) = state.symbol.map(|symbol| symbol_number(grammar, symbol) as usize) else {
                continue;
            };
            // A state that had a choice may have chosen a cycle. One that had none cannot lie on a cycle.
            let unit = match (&automaton.decisions[state.decision], state.candidates.len()) {
                (&Decision::Act(Action::Reduce(rule)), 1) if grammar.rules[rule].rhs.len() == 1 => Some(rule),
                _ => None,
            };
            rules[symbol] = unit.filter(|_| !seen[symbol] || rules[symbol] == unit);
            seen[symbol] = true;
        }
        Self { grammar, rules }
    }

    /// Whether no move ends in `state`, since each that comes there goes on.
    pub fn skip(&self, state: &State) -> bool {
        state.symbol.is_some_and(|symbol| self.rules[symbol_number(self.grammar, symbol) as usize].is_some())
    }

    /// The move that follows one that makes `symbol`.
    pub fn included(&self, symbol: u32) -> Option<u32> {
        self.rules[symbol as usize].map(|rule| move_number(self.grammar, rule))
    }

    /// What `symbol` becomes in the end.
    pub fn pushed(&self, mut symbol: u32) -> u32 {
        while let Some(rule) = self.rules[symbol as usize] {
            symbol = symbol_number(self.grammar, Symbol::Nonterminal(self.grammar.rules[rule].lhs));
        }
        symbol
    }
}
