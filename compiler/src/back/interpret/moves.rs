//! Numbers the moves of the runtime's machine, and finds the unit reductions that can ride along with them.
//!
//! In a word grammar most words have one category, and many categories one parent. Taking such a chain as one
//! move saves a third of the machine's work, and the states along it need no place in the tables.

use crate::analysis::lr::{Action, Automaton, Decision, State};
use crate::grammar::{Grammar, NonterminalId, Rule, RuleId, Symbol};

/// The most symbols in a chain. A tree keeps a chain as one record, and walks it to find a child.
const LONGEST: usize = 8;

/// A symbol in the runtime's numbering.
pub(crate) fn symbol_number(grammar: &Grammar, symbol: Symbol) -> u32 {
    match symbol {
        Symbol::Terminal(id) => id.0,
        Symbol::Nonterminal(id) => grammar.terminals.len() as u32 + id.0,
    }
}

/// The index in `Tables::moves` of the reduction by `rule`. That of a shift is its terminal.
pub(crate) fn move_number(grammar: &Grammar, rule: RuleId) -> u32 {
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
            let unit = match automaton.decisions[state.decision] {
                Decision::Act(Action::Reduce(rule)) if is_plain_unit(grammar, rule) => Some(rule),
                _ => None,
            };
            rules[symbol] = unit.filter(|_| !seen[symbol] || rules[symbol] == unit);
            seen[symbol] = true;
        }
        let all = Self { grammar, rules };
        let if_short =
            |symbol: usize| all.rules[symbol].filter(|_| all.chain(symbol as u32).nth(LONGEST).is_none());
        Self { grammar, rules: (0..count).map(if_short).collect::<Vec<_>>() }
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
    pub fn pushed(&self, symbol: u32) -> u32 {
        self.chain(symbol).last().unwrap_or(symbol)
    }

    /// `symbol`, and each that it becomes.
    fn chain(&self, symbol: u32) -> impl Iterator<Item = u32> {
        let lhs = |rule| symbol_number(self.grammar, Symbol::Nonterminal(self.grammar.rules[rule].lhs));
        std::iter::successors(Some(symbol), move |&symbol| self.rules[symbol as usize].map(lhs))
    }
}

/// Whether `rule` has one symbol on its right, and trees show both its sides.
fn is_plain_unit(grammar: &Grammar, rule: RuleId) -> bool {
    let Rule { lhs, rhs, .. } = &grammar.rules[rule];
    let mut phrases = rhs.iter().filter_map(|symbol| symbol.nonterminal()).chain([*lhs]);
    rhs.len() == 1 && !phrases.any(|phrase| grammar.nonterminals[phrase].hidden)
}

/// The place of `start` in `Tables::entries`.
pub(super) fn entry_number(grammar: &Grammar, start: NonterminalId) -> usize {
    grammar.starts.iter().position(|&entry| entry == start).expect("parsing starts at an entry point")
}
