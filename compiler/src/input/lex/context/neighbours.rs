//! Which tokens the rules let stand next to each other. That answers most of the lexer's questions at once.

use mal_runtime::v2::context::pair;

use crate::base::{BitSet, Id, IdVec};
use crate::grammar::{Grammar, Lexing, NonterminalId, Properties, Rule, Symbol, TerminalId, TerminalSet};

/// What lies to one side of each nonterminal: the right, or with `is_left` the left. `END` is both ends of the input.
pub(super) struct Side<'a> {
    grammar: &'a Grammar,
    is_left: bool,
    nullable: BitSet<NonterminalId>,
    /// The token of each phrase that is met first, going that way.
    nearest: IdVec<NonterminalId, TerminalSet>,
    pub beyond: IdVec<NonterminalId, TerminalSet>,
}

impl<'a> Side<'a> {
    pub fn new(grammar: &'a Grammar, is_left: bool) -> Self {
        let empty = IdVec::filled(grammar.nonterminals.len(), TerminalSet::new(grammar.terminals.len()));
        let nullable = Properties::new(grammar, &grammar.all_rules()).nullable;
        let mut side = Self { grammar, is_left, nullable, nearest: empty.clone(), beyond: empty };
        let mut begins = IdVec::filled(grammar.nonterminals.len(), Vec::new());
        for rule in grammar.rules.values() {
            for symbol in side.outwards(&rule.rhs) {
                match symbol {
                    Symbol::Terminal(terminal) => _ = side.nearest[rule.lhs].insert(terminal),
                    Symbol::Nonterminal(corner) => begins[corner].push(rule.lhs),
                }
                if !side.is_nullable(symbol) {
                    break;
                }
            }
        }
        side.nearest.propagate(&begins);

        let mut ends = IdVec::filled(grammar.nonterminals.len(), Vec::new());
        for &start in &grammar.starts {
            side.beyond[start].insert(TerminalId::END);
        }
        for rule in grammar.rules.values() {
            for (index, symbol) in rule.rhs.iter().enumerate() {
                let Symbol::Nonterminal(part) = *symbol else { continue };
                let (within, is_open) = side.within(rule, index);
                side.beyond[part].union_with(&within);
                if is_open {
                    ends[rule.lhs].push(part);
                }
            }
        }
        side.beyond.propagate(&ends);
        side
    }

    fn outwards(&self, symbols: &[Symbol]) -> Vec<Symbol> {
        let mut symbols = symbols.to_vec();
        if self.is_left {
            symbols.reverse();
        }
        symbols
    }

    fn is_nullable(&self, symbol: Symbol) -> bool {
        symbol.nonterminal().is_some_and(|id| self.nullable.contains(id))
    }

    /// The tokens of `rule` that can be next to its symbol at `index`, and whether there may be none.
    fn within(&self, rule: &Rule, index: usize) -> (TerminalSet, bool) {
        let mut found = TerminalSet::new(self.grammar.terminals.len());
        for symbol in self.outwards(if self.is_left { &rule.rhs[..index] } else { &rule.rhs[index + 1..] }) {
            match symbol {
                Symbol::Terminal(terminal) => found.insert(terminal),
                Symbol::Nonterminal(id) => found.union_with(&self.nearest[id]),
            };
            if !self.is_nullable(symbol) {
                return (found, false);
            }
        }
        (found, true)
    }

    /// All that can be next to it.
    fn next_to(&self, rule: &Rule, index: usize) -> TerminalSet {
        let (mut found, is_open) = self.within(rule, index);
        if is_open {
            found.union_with(&self.beyond[rule.lhs]);
        }
        found
    }
}

/// For each terminal, a `pair` for each that may come after it.
pub(super) fn pairs(right: &Side, lexing: &Lexing) -> IdVec<TerminalId, Vec<u8>> {
    let (grammar, left) = (right.grammar, Side::new(right.grammar, true));
    let mut rows = IdVec::filled(grammar.terminals.len(), vec![0; grammar.terminals.len()]);
    let mut add = |first: TerminalId, seconds: &TerminalSet, way: u8| {
        seconds.iter().for_each(|second| rows[first][second.index()] |= way);
    };
    for &start in &grammar.starts {
        let mut firsts = right.nearest[start].clone();
        if right.nullable.contains(start) {
            firsts.insert(TerminalId::END);
        }
        add(TerminalId::END, &firsts, pair::DIRECTLY);
    }
    for rule in grammar.rules.values() {
        for (index, symbol) in rule.rhs.iter().enumerate() {
            let Symbol::Terminal(terminal) = *symbol else { continue };
            let after = right.next_to(rule, index);
            add(terminal, &after, pair::DIRECTLY);
            for (marker, way) in [(lexing.adjacent, pair::ADJACENT), (lexing.same_line, pair::SAME_LINE)] {
                if marker == Some(terminal) {
                    left.next_to(rule, index).iter().for_each(|before| add(before, &after, way));
                }
            }
        }
    }
    rows
}
