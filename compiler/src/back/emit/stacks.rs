//! Which symbols keep a value or a place while they are on the parser's stack.
//!
//! A value that no action reads is not kept, and a place is kept only for symbols under a span that an action
//! asks for.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::types::Types;
use crate::grammar::{Language, RuleAction, Symbol, TerminalSet, TokenValue};

/// Which symbols keep what.
#[derive(Default)]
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
                RuleAction::Code(code) => {
                    let bound = rule.rhs.iter().zip(&code.bindings).filter(|(_, pattern)| pattern.is_some());
                    stacks.valued.extend(bound.map(|(&symbol, _)| symbol));
                    for (_, run) in &code.spans {
                        stacks.has_places = true;
                        pending.extend(&rule.rhs[witnesses(run, rule.rhs.len())]);
                    }
                }
            }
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

    /// The largest set of terminals, among the first `bound`, that one piece of code can shift.
    pub fn shifted_alike(&self, language: &Language, bound: usize) -> TerminalSet {
        let semantics = language.semantics.as_ref();
        let mut kinds = BTreeMap::<_, Vec<_>>::new();
        for id in language.grammar.terminals.ids().take(bound).skip(2) {
            if semantics.is_none_or(|semantics| matches!(semantics.terminals[id], TokenValue::Text)) {
                let symbol = Symbol::Terminal(id);
                kinds
                    .entry((self.valued.contains(&symbol), self.placed.contains(&symbol)))
                    .or_default()
                    .push(id);
            }
        }
        TerminalSet::from_ids(
            language.grammar.terminals.len(),
            kinds.into_values().max_by_key(Vec::len).unwrap_or_default(),
        )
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
