//! A predicate only picks between readings, so one that has nothing to pick would be ignored in silence.

use crate::analysis::lr::{Action, ConflictAnalysis};
use crate::base::{Diagnostic, FxIndexMap};

/// A warning for each alternative whose predicate is never asked.
pub(super) fn idle_predicates(analysis: &ConflictAnalysis) -> Vec<Diagnostic> {
    let grammar = analysis.lr0.grammar;
    let mut alternatives = FxIndexMap::default();
    for &rule in &grammar.predicated {
        let Some(span) = &grammar.rules[rule].span else { continue };
        let is_asked = analysis.conflicts().any(|conflict| conflict.actions.contains(&Action::Reduce(rule)));
        alternatives.entry(span.range.clone()).or_insert((span, false)).1 |= is_asked;
    }
    let idle = alternatives.into_values().filter(|&(_, is_asked)| !is_asked);
    idle.map(|(span, _)| {
        Diagnostic::warning("this alternative's predicate is never asked")
            .at(span.clone(), "the tokens around it always tell it from other readings")
            .help("to refuse input, use an action that can fail: `=>?`")
    })
    .collect()
}
