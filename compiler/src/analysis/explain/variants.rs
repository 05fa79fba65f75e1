//! Carries a verdict over to the other rules that the same alternatives expand to.
//!
//! `"if" Label? C "then" S` is two rules, but one to the user, who should not need an example for each. Operators are
//! the exception: they are expanded just so that each can have its own precedence.

use rustc_hash::FxHashSet;

use super::causes::party;
use super::operators::{opens_left, opens_right};
use crate::analysis::lr::{Advice, Side, Verdict};
use crate::grammar::{Grammar, Rule, RuleId, Symbol};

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

/// Adds to `verdicts` and `advice` what they say of the copies that a lookahead restriction made of their rules.
pub(super) fn extend_to_copies(grammar: &Grammar, verdicts: &mut Vec<Verdict>, advice: &mut Advice) {
    if grammar.nonterminals.values().iter().all(|phrase| phrase.copy_of.is_none()) {
        return;
    }
    for verdict in verdicts.clone() {
        let losers = copies(grammar, verdict.loser);
        for winner in copies(grammar, verdict.winner) {
            for &loser in &losers {
                let is_ruled =
                    |a, b| advice.verdict(a, b, verdict.token).is_some_and(|v| v.token == verdict.token);
                if !is_ruled(winner, loser) && !is_ruled(loser, winner) {
                    verdicts.push(Verdict { winner, loser, ..verdict.clone() });
                    advice.add(Verdict { winner, loser, ..verdict.clone() });
                }
            }
        }
    }
}

fn copies(grammar: &Grammar, side: Side) -> Vec<Side> {
    let Some((rule, make)) = rule_of(side) else { return vec![side] };
    let original = |&symbol: &Symbol| match symbol {
        Symbol::Nonterminal(phrase) => Symbol::Nonterminal(grammar.original(phrase)),
        token => token,
    };
    let is_copy = |other: &Rule| {
        let rule = &grammar.rules[rule];
        grammar.original(other.lhs) == grammar.original(rule.lhs)
            && other.rhs.iter().map(original).eq(rule.rhs.iter().map(original))
    };
    grammar.rules.iter().filter(|(_, other)| is_copy(other)).map(|(id, _)| make(id)).collect()
}

/// Makes the same kind of side of another rule.
type Maker = fn(RuleId) -> Side;

fn rule_of(side: Side) -> Option<(RuleId, Maker)> {
    match side {
        Side::Shift(Some(rule)) => Some((rule, |rule| Side::Shift(Some(rule)))),
        Side::Reduce(rule) => Some((rule, Side::Reduce)),
        Side::Shift(None) | Side::Accept => None,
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
    let Some((rule, make)) = rule_of(side) else { return vec![side] };
    let siblings = grammar.rules_of(grammar.rules[rule].lhs).iter().map(|&rule| make(rule));
    siblings.filter(|&other| party(grammar, other) == party(grammar, side)).collect()
}
