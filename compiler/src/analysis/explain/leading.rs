//! Shortest lengths where the next token is known. They keep the search away from contexts that cannot have it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::shortest::{Length, Place, Shortest};
use crate::analysis::lr::Lr0;
use crate::base::IdVec;
use crate::grammar::{NonterminalId, Symbol, TerminalId};

/// The length of what does not exist.
pub(super) const NEVER: Length = Length::MAX;

pub(super) struct Leading {
    token: TerminalId,
    /// Of the shortest text of each nonterminal that begins with the token.
    inside: IdVec<NonterminalId, Length>,
    /// Of the shortest context of each in which the token comes next.
    pub outside: IdVec<NonterminalId, Length>,
}

impl Leading {
    pub fn new(lr0: &Lr0, shortest: &Shortest, token: TerminalId) -> Self {
        let grammar = lr0.grammar;
        let unknown = IdVec::filled(grammar.nonterminals.len(), NEVER);
        let mut leading = Self { token, inside: unknown.clone(), outside: unknown };
        let mut ready =
            BinaryHeap::from([Reverse((shortest.length(Symbol::Terminal(token)), Symbol::Terminal(token)))]);
        while let Some(Reverse((length, symbol))) = ready.pop() {
            if symbol.nonterminal().is_some_and(|id| !lower(&mut leading.inside[id], length)) {
                continue;
            }
            for &Place { rule, index } in shortest.places(symbol) {
                let rule = &grammar.rules[rule];
                if rule.rhs[..index].iter().all(|&before| lr0.properties.is_nullable(before)) {
                    let length = length.saturating_add(shortest.total(&rule.rhs[index + 1..]));
                    ready.push(Reverse((length, Symbol::Nonterminal(rule.lhs))));
                }
            }
        }

        let starts = grammar.starts.iter().filter(|_| token == TerminalId::END);
        ready.extend(starts.map(|&start| Reverse((0, Symbol::Nonterminal(start)))));
        for rule in lr0.rules.iter().map(|rule| &grammar.rules[rule]) {
            for (index, &symbol) in rule.rhs.iter().enumerate() {
                let after = leading.length(shortest, rule.rhs[index + 1..].iter().copied());
                if after != NEVER {
                    let around =
                        shortest.context(rule.lhs).0.saturating_add(shortest.total(&rule.rhs[..index]));
                    ready.push(Reverse((around.saturating_add(after), symbol)));
                }
            }
        }
        while let Some(Reverse((length, symbol))) = ready.pop() {
            let Some(id) = symbol.nonterminal().filter(|&id| lower(&mut leading.outside[id], length)) else {
                continue;
            };
            for &rule in grammar.rules_of(id).iter().filter(|&&rule| lr0.rules.contains(rule)) {
                let rhs = &grammar.rules[rule].rhs;
                for (index, &last) in rhs.iter().enumerate().rev() {
                    ready.push(Reverse((length.saturating_add(shortest.total(&rhs[..index])), last)));
                    if !lr0.properties.is_nullable(last) {
                        break;
                    }
                }
            }
        }
        leading
    }

    /// Of the shortest text of `symbols` that begins with the token.
    pub fn length(&self, shortest: &Shortest, mut symbols: impl Iterator<Item = Symbol> + Clone) -> Length {
        let mut least = NEVER;
        while let Some(symbol) = symbols.next() {
            let own = match symbol {
                Symbol::Nonterminal(id) => self.inside[id],
                Symbol::Terminal(token) if token == self.token => shortest.length(symbol),
                Symbol::Terminal(_) => NEVER,
            };
            if own != NEVER {
                least = least
                    .min(symbols.clone().fold(own, |sum, next| sum.saturating_add(shortest.length(next))));
            }
            if shortest.length(symbol) > 0 {
                break;
            }
        }
        least
    }
}

fn lower(known: &mut Length, length: Length) -> bool {
    let lowers = length < *known;
    *known = length.min(*known);
    lowers
}
