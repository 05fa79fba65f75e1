//! Finds the rules that can share one function for their action.
//!
//! The instances of a rule with parameters mostly have the same code and the same types, and so do the copies that a
//! lookahead restriction makes.

use rustc_hash::FxHashMap;

use super::types::spell;
use crate::base::IdVec;
use crate::grammar::{Code, Language, RuleAction, RuleId, Semantics, Symbol};

/// For each rule, the first whose function it can call.
pub(super) fn first_twins(language: &Language) -> IdVec<RuleId, RuleId> {
    let mut twins: IdVec<RuleId, _> = language.grammar.rules.ids().collect();
    let Some(semantics) = &language.semantics else { return twins };
    let mut firsts = FxHashMap::default();
    for (id, rule) in language.grammar.rules.iter() {
        match (&semantics.actions[id], &rule.span) {
            (RuleAction::Call(call), _) if call.action.first != id => twins[id] = twins[call.action.first],
            // Under a macro, equal text from two places may name different things.
            (action, span) if let Some(code) = action.code() => {
                let place = span.as_ref().map(|span| (&span.source.name, span.range.clone()));
                let key = (place, function_text(language, semantics, id, code));
                twins[id] = *firsts.entry(key).or_insert(id);
            }
            _ => {}
        }
    }
    twins
}

/// All that tells the function for `code`, of the rule `id`, from another.
fn function_text(language: &Language, semantics: &Semantics, id: RuleId, code: &Code) -> Vec<String> {
    let rule = &language.grammar.rules[id];
    let mut parts = vec![spell(language, semantics, Symbol::Nonterminal(rule.lhs)).to_string()];
    for (index, pattern) in code.bindings.iter().enumerate() {
        let Some(pattern) = pattern else { continue };
        parts.push(match &semantics.actions[id] {
            RuleAction::Call(call) => format!("{pattern}: {}", call.action.types[index]),
            _ => format!("{pattern}: {}", spell(language, semantics, rule.rhs[index])),
        });
    }
    parts.extend(code.spans.iter().map(|(name, _)| name.to_string()));
    parts.push(format!("{} {}", code.fallible, code.body));
    parts
}
