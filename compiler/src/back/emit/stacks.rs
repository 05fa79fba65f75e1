//! Which symbols keep a value or a place while they are on the parser's stack.
//!
//! A value that no action reads is not kept, and a place is kept only for symbols under a span that an action
//! asks for.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::types::Types;
use crate::grammar::{Argument, Grammar, Language, Predicate, RuleAction, Symbol};

/// Which symbols keep what.
#[derive(Clone, Default)]
pub(super) struct Stacks {
    pub valued: FxHashSet<Symbol>,
    pub placed: FxHashSet<Symbol>,
    pub has_places: bool,
}

impl Stacks {
    pub fn new(language: &Language, types: &Types) -> Self {
        let (Some(semantics), grammar) = (&language.semantics, &language.grammar) else {
            return Self::default();
        };
        let mut stacks = Self::default();
        stacks.valued.extend(grammar.starts.iter().map(|&start| Symbol::Nonterminal(start)));
        let mut pending = Vec::new();
        for (id, rule) in grammar.rules.iter() {
            match &semantics.actions[id] {
                &RuleAction::Forward(index) => _ = stacks.valued.insert(rule.rhs[index]),
                RuleAction::Convert(_) => stacks.valued.extend(rule.rhs.iter().copied()),
                action @ (RuleAction::Code(_) | RuleAction::Call(_)) => {
                    let (values, spans) = action.arguments();
                    stacks
                        .valued
                        .extend(values.iter().flat_map(Argument::symbols).map(|index| rule.rhs[index]));
                    for run in &spans {
                        stacks.has_places = true;
                        pending.extend(&rule.rhs[witnesses(run, rule.rhs.len())]);
                    }
                }
            }
        }
        for Predicate { rule, bindings, .. } in &semantics.predicates {
            let bound =
                grammar.rules[*rule].rhs.iter().zip(bindings).filter(|(_, pattern)| pattern.is_some());
            stacks.valued.extend(bound.map(|(&symbol, _)| symbol));
        }
        stacks.valued = stacks.valued.iter().copied().filter(|&symbol| types.of(symbol).is_some()).collect();
        while let Some(symbol) = pending.pop() {
            if let (true, Symbol::Nonterminal(lhs)) = (stacks.placed.insert(symbol), symbol) {
                pending
                    .extend(grammar.rules_of(lhs).iter().flat_map(|&rule| &grammar.rules[rule].rhs).copied());
            }
        }
        stacks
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

/// The symbols whose places give that of `run`: itself, or if it is empty a neighbour.
pub(super) fn witnesses(run: &Range<usize>, length: usize) -> Range<usize> {
    match run.start {
        _ if !run.is_empty() => run.clone(),
        start if start == length => 0..0,
        start => start..start + 1,
    }
}
