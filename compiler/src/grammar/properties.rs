//! What the symbols of a sub-grammar can derive.

use super::{Grammar, NonterminalId, RuleId, RuleSet, Symbol, TerminalId, TerminalSet};
use crate::base::{BitSet, IdVec};

/// Facts about the sub-grammar of some rules.
pub(crate) struct Properties {
    pub nullable: BitSet<NonterminalId>,
    /// The terminals that can begin each nonterminal.
    pub first: IdVec<NonterminalId, TerminalSet>,
}

impl Properties {
    pub fn new(grammar: &Grammar, rules: &RuleSet) -> Self {
        let nullable = grammar.deriving(rules, false);
        let count = grammar.nonterminals.len();
        let mut first = IdVec::filled(count, TerminalSet::new(grammar.terminals.len()));
        let mut begins = IdVec::filled(count, Vec::new());
        for rule in rules.iter().map(|id| &grammar.rules[id]) {
            for &symbol in &rule.rhs {
                match symbol {
                    Symbol::Terminal(terminal) => _ = first[rule.lhs].insert(terminal),
                    Symbol::Nonterminal(corner) => begins[corner].push(rule.lhs),
                }
                if !matches!(symbol, Symbol::Nonterminal(corner) if nullable.contains(corner)) {
                    break;
                }
            }
        }
        first.propagate(&begins);
        Self { nullable, first }
    }

    /// Adds the terminals that can begin `symbols` to `set`. Returns whether they can all be empty.
    pub fn add_first(&self, symbols: impl IntoIterator<Item = Symbol>, set: &mut TerminalSet) -> bool {
        symbols.into_iter().all(|symbol| {
            match symbol {
                Symbol::Terminal(terminal) => set.insert(terminal),
                Symbol::Nonterminal(id) => set.union_with(&self.first[id]),
            };
            self.is_nullable(symbol)
        })
    }

    /// Whether some text of `symbols` begins with `token`.
    pub fn can_begin(&self, symbols: impl IntoIterator<Item = Symbol>, token: TerminalId) -> bool {
        for symbol in symbols {
            match symbol {
                Symbol::Terminal(first) => return first == token,
                Symbol::Nonterminal(id) if self.first[id].contains(token) => return true,
                Symbol::Nonterminal(id) if !self.nullable.contains(id) => return false,
                Symbol::Nonterminal(_) => {}
            }
        }
        false
    }

    pub fn is_nullable(&self, symbol: Symbol) -> bool {
        matches!(symbol, Symbol::Nonterminal(id) if self.nullable.contains(id))
    }
}

impl Grammar {
    /// The nonterminals that derive some sentence under `rules`.
    pub(crate) fn productive(&self, rules: &RuleSet) -> BitSet<NonterminalId> {
        self.deriving(rules, true)
    }

    /// The nonterminals that an entry point can reach under `rules`.
    pub(crate) fn reachable(&self, rules: &RuleSet) -> BitSet<NonterminalId> {
        let mut reached = BitSet::from_ids(self.nonterminals.len(), self.starts.iter().copied());
        let mut pending = self.starts.clone();
        while let Some(lhs) = pending.pop() {
            for &rule in self.rules_of(lhs).iter().filter(|&&rule| rules.contains(rule)) {
                pending.extend(self.nonterminals_in(rule).filter(|&id| reached.insert(id)));
            }
        }
        reached
    }

    /// Those of `rules` that take part in some sentence.
    pub(crate) fn useful(&self, rules: &RuleSet) -> RuleSet {
        let productive = self.productive(rules);
        let complete =
            rules.iter().filter(|&rule| self.nonterminals_in(rule).all(|id| productive.contains(id)));
        let complete = RuleSet::from_ids(self.rules.len(), complete);
        let reachable = self.reachable(&complete);
        RuleSet::from_ids(
            self.rules.len(),
            complete.iter().filter(|&r| reachable.contains(self.rules[r].lhs)),
        )
    }

    pub(crate) fn nonterminals_in(&self, rule: RuleId) -> impl Iterator<Item = NonterminalId> + '_ {
        self.rules[rule].rhs.iter().filter_map(|symbol| symbol.nonterminal())
    }

    /// The nonterminals that derive a string of terminals, or without `terminals` the empty string.
    fn deriving(&self, rules: &RuleSet, terminals: bool) -> BitSet<NonterminalId> {
        let mut missing = IdVec::filled(self.rules.len(), 0);
        let mut uses = IdVec::filled(self.nonterminals.len(), Vec::new());
        let mut ready = Vec::new();
        for rule in rules.iter() {
            missing[rule] =
                if terminals { self.nonterminals_in(rule).count() } else { self.rules[rule].rhs.len() };
            self.nonterminals_in(rule).for_each(|id| uses[id].push(rule));
            if missing[rule] == 0 {
                ready.push(rule);
            }
        }
        let mut found = BitSet::new(self.nonterminals.len());
        while let Some(rule) = ready.pop() {
            let lhs = self.rules[rule].lhs;
            if found.insert(lhs) {
                for &user in &uses[lhs] {
                    missing[user] -= 1;
                    if missing[user] == 0 {
                        ready.push(user);
                    }
                }
            }
        }
        found
    }
}
