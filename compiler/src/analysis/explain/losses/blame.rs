//! Which choice doomed a sentence that the parser rejects, and what made that choice.

use std::cmp::Ordering;

use super::trial::{Taken, Trial};
use crate::analysis::explain::marks::Marked;
use crate::analysis::explain::prospects::Prospects;
use crate::analysis::lr::{Action, Conflict, ConflictAnalysis, Settled};
use crate::chart::Forest;
use crate::grammar::{Grammar, Sentence, TerminalId};

/// What settled a conflict against an action.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::analysis::explain) enum Blame {
    Guess,
    Mark,
    Keyword,
    /// Precedence, or yacc's defaults. The user asked for whatever it loses.
    Declaration,
}

impl Blame {
    pub(super) fn of(grammar: &Grammar, conflict: &Conflict, loser: Action) -> Self {
        let yields = |action| matches!(action, Action::Reduce(rule) if grammar.rules[rule].yields);
        let is_declared = |&other: &Action| {
            !yields(other) && loser.by_precedence(other, conflict.token, grammar).is_some_and(Ordering::is_le)
        };
        match conflict.settled {
            Settled::Open if conflict.actions[..conflict.contenders].contains(&loser) => Self::Guess,
            _ if yields(loser) => Self::Keyword,
            _ if conflict.actions.iter().any(is_declared) => Self::Declaration,
            Settled::Declaration if grammar.yacc.is_some() => Self::Declaration,
            Settled::Declaration => Self::Keyword,
            Settled::Example | Settled::Open => Self::Mark,
        }
    }
}

/// A choice in a run of the parser.
pub(in crate::analysis::explain) struct Choice<'c> {
    pub conflict: &'c Conflict,
    /// How many tokens come before it.
    pub position: usize,
    pub taken: Action,
    /// Another action, which leads to a tree.
    pub needed: Action,
    pub blame: Blame,
}

/// The last choice at which `trial` could have gone another way to a tree of `forest`.
pub(super) fn fatal_choice<'c>(
    analysis: &'c ConflictAnalysis,
    sentence: &Sentence,
    forest: &Forest,
    trial: &Trial,
) -> Option<Choice<'c>> {
    let lr0 = &analysis.lr0;
    let mut prospects = Prospects::new(lr0, sentence, Marked::new(lr0.grammar, forest, []));
    let (mut stack, mut fatal) = (prospects.start, None);
    for &Taken { position, core, action: taken } in &trial.taken {
        let token = sentence.tokens.get(position).copied().unwrap_or(TerminalId::END);
        if let Some(conflict) = analysis.conflict(core, token) {
            let leads_on = |&action: &Action| {
                action != taken
                    && prospects.after(stack, action).is_some_and(|next| prospects.can_finish(next))
            };
            let others = conflict.actions.iter().copied().filter(leads_on);
            let blamed = others.map(|needed| (Blame::of(lr0.grammar, conflict, needed), needed));
            if let Some((blame, needed)) = blamed.min() {
                fatal = Some(Choice { conflict, position, taken, needed, blame });
            }
        }
        let Some(next) = prospects.after(stack, taken) else { break };
        stack = next;
    }
    fatal
}
