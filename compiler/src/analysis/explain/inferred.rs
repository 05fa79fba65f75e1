//! What the parser does for the sake of marked examples, although none of them shows it.

use std::collections::{BTreeMap, BTreeSet};

use mal_runtime::v1::alternatives;

use super::layout::wrapped;
use super::mistakes::token_text;
use super::teach::ruling;
use crate::analysis::lr::{Action, Advice, ConflictAnalysis, Settled};
use crate::grammar::{Grammar, RuleId, TerminalId};

/// Before any of `tokens`, a phrase of `rule` ends, or else the parser reads on.
pub(crate) struct Inference {
    pub rule: RuleId,
    pub ends: bool,
    pub tokens: BTreeSet<TerminalId>,
}

impl Inference {
    pub fn text(&self, grammar: &Grammar) -> String {
        let tokens: Vec<_> = self.tokens.iter().map(|&token| token_text(grammar, token)).collect();
        let does = if self.ends { "ends" } else { "does not end" };
        let text = format!("`{}` {does} before {}", grammar.rule_text(self.rule), alternatives(&tokens));
        wrapped(&text).replace('\n', "\n    ")
    }
}

/// The inferences behind the conflicts that examples settle, in the order of the rules.
pub(crate) fn inferences(analysis: &ConflictAnalysis, advice: &Advice) -> Vec<Inference> {
    let mut found = BTreeMap::<_, BTreeSet<_>>::new();
    for conflict in analysis.conflicts().filter(|conflict| conflict.settled == Settled::Example) {
        let (winner, losers, token) = (conflict.actions[0], &conflict.actions[1..], conflict.token);
        for &loser in losers {
            let verdict = ruling(&analysis.lr0, advice, (conflict.core, token), winner, loser);
            let is_declared = winner.by_precedence(loser, token, analysis.lr0.grammar).is_some();
            let choice = match (winner, loser) {
                _ if is_declared || verdict.is_some_and(|verdict| !verdict.is_inferred) => continue,
                (Action::Reduce(rule), _) => (rule, true),
                (_, Action::Reduce(rule)) => (rule, false),
                _ => continue,
            };
            found.entry(choice).or_default().insert(token);
        }
    }
    found.into_iter().map(|((rule, ends), tokens)| Inference { rule, ends, tokens }).collect()
}
