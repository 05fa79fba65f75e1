//! How messages speak of the actions in a conflict.

use super::mistakes::token_text;
use crate::analysis::lr::Action;
use crate::base::Span;
use crate::grammar::{Grammar, RuleId, TerminalId};

/// Where `rule` is written, or with none the entry point.
pub(super) fn place(grammar: &Grammar, rule: Option<RuleId>) -> Option<Span> {
    let lhs = rule.map_or(grammar.start(), |rule| grammar.rules[rule].lhs);
    let own = rule.and_then(|rule| grammar.rules[rule].span.clone());
    own.or_else(|| grammar.nonterminals[lhs].span.clone())
}

/// What `action` does on `token`, as a label on `rule`.
pub(super) fn action_text(
    grammar: &Grammar,
    action: Action,
    rule: Option<RuleId>,
    token: TerminalId,
) -> String {
    let next = token_text(grammar, token);
    let name =
        rule.map(|rule| super::layout::shortened(&grammar.nonterminals[grammar.rules[rule].lhs].name, 40));
    match (action, name) {
        (Action::Reduce(rule), Some(name)) => {
            let verb = if grammar.rules[rule].rhs.is_empty() { "has an empty" } else { "ends this" };
            format!("{verb} `{name}` before {next}")
        }
        (Action::Shift, Some(name)) => format!("reads {next} as part of this `{name}`"),
        (Action::Shift, None) => format!("reads {next}"),
        _ => "ends the input here".to_owned(),
    }
}
