//! Carries a verdict over to the other rules that the same alternatives expand to.
//!
//! `"if" Label? C "then" S` is two rules, but one to the user, who should not need an example for each. Operators are
//! the exception: they are expanded just so that each can have its own precedence.

use rustc_hash::FxHashSet;

use super::causes::party;
use super::operators::{opens_left, opens_right};
use crate::analysis::lr::{Advice, Side, Verdict};
use crate::grammar::{Grammar, RuleId};

/// The most verdicts that one may become. An unordered group can expand to thousands of rules.
const MOST_VERDICTS: usize = 10_000;

/// Adds to `advice`, except between alternatives on which the examples take both sides.
pub(super) fn extend(grammar: &Grammar, verdicts: &[Verdict], advice: &mut Advice) {
    let parties = |verdict: &Verdict| (party(grammar, verdict.winner), party(grammar, verdict.loser));
    let taken: FxHashSet<_> = verdicts.iter().map(parties).collect();
    let mut done = FxHashSet::default();
    for verdict in verdicts.iter().filter(|verdict| !is_between_operators(grammar, verdict)) {
        let (winner, loser) = parties(verdict);
        let (winners, losers) = (variants(grammar, verdict.winner), variants(grammar, verdict.loser));
        if taken.contains(&(loser, winner))
            || winners.len() * losers.len() > MOST_VERDICTS
            || !done.insert((winner, loser))
        {
            continue;
        }
        for &winner in &winners {
            for &loser in &losers {
                let variant = Verdict { winner, loser, is_inferred: true, ..verdict.clone() };
                if advice.verdict(winner, loser, verdict.token).is_none()
                    && !is_between_operators(grammar, &variant)
                {
                    advice.add(variant);
                }
            }
        }
    }
}

fn is_between_operators(grammar: &Grammar, verdict: &Verdict) -> bool {
    match (verdict.winner, verdict.loser) {
        (Side::Reduce(reduced), Side::Shift(Some(shifted)))
        | (Side::Shift(Some(shifted)), Side::Reduce(reduced)) => {
            opens_right(grammar, reduced) && opens_left(grammar, shifted)
        }
        _ => false,
    }
}

fn variants(grammar: &Grammar, side: Side) -> Vec<Side> {
    let (rule, make): (_, fn(RuleId) -> Side) = match side {
        Side::Shift(Some(rule)) => (rule, |rule| Side::Shift(Some(rule))),
        Side::Reduce(rule) => (rule, Side::Reduce),
        Side::Shift(None) | Side::Accept => return vec![side],
    };
    let siblings = grammar.rules_of(grammar.rules[rule].lhs).iter().map(|&rule| make(rule));
    siblings.filter(|&other| party(grammar, other) == party(grammar, side)).collect()
}
