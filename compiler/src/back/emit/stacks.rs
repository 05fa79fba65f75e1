//! Which symbols keep a value or a place while they are on the parser's stack.
//!
//! A value that no action reads is not kept.

use rustc_hash::FxHashSet;

use super::places::{Edge, Places};
use super::types::Types;
use crate::grammar::{Argument, Grammar, Language, Predicate, RuleAction, Symbol};

/// Which symbols keep what.
#[derive(Clone, Default)]
pub(super) struct Stacks {
    pub valued: FxHashSet<Symbol>,
    pub places: Option<Places>,
}

impl Stacks {
    pub fn new(language: &Language, types: &Types) -> Self {
        let (Some(semantics), grammar) = (&language.semantics, &language.grammar) else {
            return Self::default();
        };
        let mut stacks = Self { places: Places::new(grammar, semantics), ..Self::default() };
        stacks.valued.extend(grammar.starts.iter().map(|&start| Symbol::Nonterminal(start)));
        for (id, rule) in grammar.rules.iter() {
            match &semantics.actions[id] {
                &RuleAction::Forward(index) => _ = stacks.valued.insert(rule.rhs[index]),
                RuleAction::Convert(_) => stacks.valued.extend(rule.rhs.iter().copied()),
                action @ (RuleAction::Code(_) | RuleAction::Call(_)) => {
                    let values = action.arguments().0;
                    stacks
                        .valued
                        .extend(values.iter().flat_map(Argument::symbols).map(|index| rule.rhs[index]));
                }
            }
        }
        for Predicate { rule, bindings, .. } in &semantics.predicates {
            let bound =
                grammar.rules[*rule].rhs.iter().zip(bindings).filter(|(_, pattern)| pattern.is_some());
            stacks.valued.extend(bound.map(|(&symbol, _)| symbol));
        }
        stacks.valued = stacks.valued.iter().copied().filter(|&symbol| types.of(symbol).is_some()).collect();
        stacks
    }

    pub fn edges(&self, symbol: Symbol) -> Vec<Edge> {
        self.places.as_ref().map_or(Vec::new(), |places| places.kept_by(symbol))
    }

    /// For a direct parser's tree, where the value of a symbol is the mark of its start. That is needed only if
    /// it starts a node, or is one of `always`.
    pub fn of_marks(grammar: &Grammar, always: Vec<Symbol>) -> Self {
        let mut pending: Vec<_> =
            grammar.nonterminals.ids().filter(|&id| !grammar.nonterminals[id].hidden).collect();
        let mut valued = FxHashSet::default();
        while let Some(phrase) = pending.pop() {
            for &first in grammar.rules_of(phrase).iter().filter_map(|&rule| grammar.rules[rule].rhs.first())
            {
                if valued.insert(first) {
                    pending.extend(first.nonterminal());
                }
            }
        }
        valued.extend(always);
        Self { valued, ..Self::default() }
    }
}
