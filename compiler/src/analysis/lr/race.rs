//! Unbounded lookahead: which conflicts are left to a race at run time, and the plans for them.
//!
//! A race takes the best ranked action that leads to a parse. So soft keywords, marks and the corpus only rank the
//! actions, and lose no sentence. Precedence still rules actions out.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::plan::Planner;
use super::spare::{can_always_reduce, can_always_shift};
use super::{Action, Conflict, Decision, DecisionId, Lr0};
use crate::grammar::Grammar;

impl Conflict {
    /// Whether the parser chooses among the readings that exist, however far it must read to find them.
    pub fn is_raced(&self, grammar: &Grammar) -> bool {
        let mut allowed = self.actions.iter().filter(|&&action| !self.is_overruled(action, grammar));
        grammar.unbounded && self.contenders > 0 && allowed.nth(1).is_some()
    }

    /// Whether every sentence that has a parse through one of the actions still has one.
    pub fn keeps_every_sentence(&self, grammar: &Grammar) -> bool {
        self.is_raced(grammar) && !self.actions.iter().any(|&action| self.is_overruled(action, grammar))
    }

    /// Whether precedence puts another action before `action`. A soft keyword's own rank comes before precedence.
    fn is_overruled(&self, action: Action, grammar: &Grammar) -> bool {
        let yields = |action| matches!(action, Action::Reduce(rule) if grammar.rules[rule].yields);
        let overrules = |&other: &Action| {
            !yields(other) && action.by_precedence(other, self.token, grammar) == Some(Ordering::Less)
        };
        !yields(action) && self.actions.iter().any(overrules)
    }
}

/// The plan for a conflict under unbounded lookahead, whose actions are `ranked`.
pub(super) fn plan(lr0: &Lr0, planner: &mut Planner, conflict: &Conflict, ranked: &[Action]) -> DecisionId {
    if conflict.keeps_every_sentence(lr0.grammar) {
        let needs_race = match *ranked {
            [Action::Reduce(rule), Action::Shift] => !can_always_reduce(lr0, conflict, rule),
            [Action::Shift, Action::Reduce(rule)] => !can_always_shift(lr0, planner, conflict, rule),
            _ => true,
        };
        return race(planner, ranked[..if needs_race { ranked.len() } else { 1 }].to_vec());
    }
    // Bounded lookahead finds the best action that may be possible, as it does for precedence alone.
    let bounded = planner.prefer(lr0, conflict, ranked);
    if !conflict.is_raced(lr0.grammar) {
        return bounded;
    }
    let mut with_rivals = |planner: &mut Planner, best: Action| {
        let worse = ranked.iter().copied().skip_while(|&action| action != best).skip(1);
        let rivals = worse.filter(|&action| !conflict.is_overruled(action, lr0.grammar));
        race(planner, [best].into_iter().chain(rivals).collect())
    };
    planner.replace_actions(bounded, &mut with_rivals, &mut FxHashMap::default())
}

fn race(planner: &mut Planner, actions: Vec<Action>) -> DecisionId {
    match actions[..] {
        [only] => planner.act(only),
        _ => planner.decide(Decision::Race { actions }),
    }
}
