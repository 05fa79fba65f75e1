//! Finds each `#[prec(…)]` that settles nothing.

use rustc_hash::FxHashSet;

use crate::analysis::lr::{Action, ConflictAnalysis};
use crate::base::Diagnostic;
use crate::grammar::{RuleId, RuleSet};

/// A warning for each attribute none of whose rules meets a token that has a precedence.
pub(crate) fn idle_precedence(analysis: &ConflictAnalysis) -> Vec<Diagnostic> {
    let grammar = analysis.lr0.grammar;
    let attributed = || {
        let rules = grammar.rules.iter().filter(|(_, rule)| rule.has_own_precedence);
        rules.filter_map(|(id, rule)| Some((id, rule.span.as_ref()?)))
    };
    // Yacc says nothing of these, and real grammars have many.
    if attributed().next().is_none() || grammar.yacc.is_some() || !analysis.is_complete() {
        return Vec::new();
    }
    let mut weighed = RuleSet::new(grammar.rules.len());
    for conflict in analysis.conflicts().filter(|conflict| conflict.actions.contains(&Action::Shift)) {
        for &action in &conflict.actions {
            if let Action::Reduce(rule) = action
                && action.by_precedence(Action::Shift, conflict.token, grammar).is_some()
            {
                weighed.insert(rule);
            }
        }
    }
    // The conflicts of a rule that was dropped are not known.
    let is_busy = |rule: RuleId| weighed.contains(rule) || !analysis.lr0.rules.contains(rule);
    let busy = attributed().filter(|&(rule, _)| is_busy(rule));
    let mut done: FxHashSet<_> = busy.map(|(_, span)| span.range.clone()).collect();
    let mut warnings = Vec::new();
    for (id, span) in attributed().filter(|(_, span)| done.insert(span.range.clone())) {
        let (rule, name) = (&grammar.rules[id], &grammar.nonterminals[grammar.rules[id].lhs].name);
        let label = format!("ending this `{name}` never conflicts with a token that has a precedence");
        let warning = Diagnostic::warning("the `#[prec(…)]` of this alternative settles nothing")
            .at(span.clone(), label);
        warnings.push(match rule.rhs.last().and_then(|last| last.nonterminal()) {
            Some(inner) if inner != rule.lhs && rule.rhs.len() == 1 => warning.help(format!(
                "the choice is made inside `{}`: put the attribute there, or make that rule `inline`",
                grammar.nonterminals[inner].name
            )),
            _ => warning.help("remove it, or put it on the alternative that ends with an operand"),
        });
    }
    warnings
}
