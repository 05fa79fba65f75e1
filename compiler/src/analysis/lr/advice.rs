//! What the user said about conflicts: declared precedence, and the verdicts of marked examples.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::{Action, CoreId, Item, Lr0};
use crate::base::Span;
use crate::grammar::{Associativity, Grammar, RuleId, TerminalId};

/// One party to a conflict, named by rules and not by states, so that a verdict holds wherever the two meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Side {
    /// Shifting, to go on with this rule, or with an entry point if none.
    Shift(Option<RuleId>),
    Reduce(RuleId),
    Accept,
}

/// A marked example needs `winner` taken over `loser`, with `token` next.
#[derive(Clone, Debug)]
pub(crate) struct Verdict {
    pub winner: Side,
    pub loser: Side,
    pub token: TerminalId,
    pub mark: Span,
    /// Whether it only follows from what examples show.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the binary lists them"))]
    pub is_inferred: bool,
}

/// The verdicts of all marked examples.
#[derive(Clone, Debug, Default)]
pub(crate) struct Advice {
    verdicts: FxHashMap<(Side, Side), Vec<Verdict>>,
}

impl Advice {
    pub fn add(&mut self, verdict: Verdict) {
        self.verdicts.entry((verdict.winner, verdict.loser)).or_default().push(verdict);
    }

    pub fn is_empty(&self) -> bool {
        self.verdicts.is_empty()
    }

    /// The verdict for `winner` over `loser` on `token`. One given on another token counts too, unless some
    /// example takes the other side, which shows that the token matters.
    pub fn verdict(&self, winner: Side, loser: Side, token: TerminalId) -> Option<&Verdict> {
        let verdicts = self.verdicts.get(&(winner, loser))?;
        let general = || (!self.verdicts.contains_key(&(loser, winner))).then(|| &verdicts[0]);
        verdicts.iter().find(|verdict| verdict.token == token).or_else(general)
    }

    /// Each winner and loser, with a token that the verdict holds for, or `None` for all. Sorted.
    pub fn rulings(&self) -> Vec<(Side, Side, Option<TerminalId>)> {
        let mut rulings = Vec::new();
        for (&(winner, loser), verdicts) in &self.verdicts {
            if self.verdicts.contains_key(&(loser, winner)) {
                rulings.extend(verdicts.iter().map(|verdict| (winner, loser, Some(verdict.token))));
            } else {
                rulings.push((winner, loser, None));
            }
        }
        rulings.sort();
        rulings
    }

    /// `Greater` if examples take `a` over `b`, and `Less` for the reverse.
    pub(super) fn compare(
        &self,
        lr0: &Lr0,
        core: CoreId,
        token: TerminalId,
        a: Action,
        b: Action,
    ) -> Option<Ordering> {
        if self.is_empty() {
            return None;
        }
        let (a, b) = (lr0.sides(core, token, a), lr0.sides(core, token, b));
        // A verdict on this very token counts for more than a general one.
        let strength = |winners: &[Side], losers: &[Side]| {
            let pairs = winners.iter().flat_map(|&w| losers.iter().map(move |&l| (w, l)));
            pairs.filter_map(|(w, l)| self.verdict(w, l, token)).map(|verdict| verdict.token == token).max()
        };
        Some(strength(&a, &b).cmp(&strength(&b, &a))).filter(|order| order.is_ne())
    }
}

impl Lr0<'_> {
    /// Who stands behind `action`. A shift may serve several rules.
    pub fn sides(&self, core: CoreId, token: TerminalId, action: Action) -> Vec<Side> {
        match action {
            Action::Accept => vec![Side::Accept],
            Action::Reduce(rule) => vec![Side::Reduce(rule)],
            Action::Shift => {
                let shifts = |item: &&Item| self.properties.can_begin(item.rest(self.grammar), token);
                let side = |item: &Item| match *item {
                    Item::Rule { rule, .. } => Side::Shift(Some(rule)),
                    Item::Entry { .. } => Side::Shift(None),
                };
                let mut sides: Vec<_> = self.cores[core].kernel.iter().filter(shifts).map(side).collect();
                sides.dedup();
                sides
            }
        }
    }
}

impl Action {
    /// What precedence says of this action against `other` on `token`: `Greater` if it wins, and `Equal` if the
    /// two may not meet. As in yacc, it speaks only of a reduction against a shift.
    pub fn by_precedence(self, other: Action, token: TerminalId, grammar: &Grammar) -> Option<Ordering> {
        match (self, other) {
            (Action::Shift, Action::Reduce(_)) => {
                other.by_precedence(self, token, grammar).map(Ordering::reverse)
            }
            (Action::Reduce(rule), Action::Shift) => {
                let (rule, token) = (grammar.rules[rule].precedence?, grammar.terminals[token].precedence?);
                if rule.level != token.level {
                    return Some(rule.level.cmp(&token.level));
                }
                match token.associativity {
                    Associativity::Left => Some(Ordering::Greater),
                    Associativity::Right => Some(Ordering::Less),
                    Associativity::None => Some(Ordering::Equal),
                    Associativity::Undeclared => None,
                }
            }
            _ => None,
        }
    }
}
