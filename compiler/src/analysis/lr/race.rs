//! Unbounded lookahead: which conflicts are left to a race at run time, and the plans for them.
//!
//! A race takes the best ranked action that leads to a parse. So soft keywords, marks and the corpus only rank the
//! actions, and lose no sentence. Precedence still rules actions out.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::analysis::Cell;
use super::plan::Planner;
use super::spare::{can_always_reduce, can_always_shift};
use super::{Action, Conflict, ConflictAnalysis, Decision, DecisionId, Lr0};
use crate::grammar::{Cores, Derivation, Grammar, Sentence, Step, Symbol, TerminalId};

impl Conflict {
    /// Whether the parser chooses among the readings that exist, however far it must read to find them.
    pub fn is_raced(&self, grammar: &Grammar) -> bool {
        let mut allowed = self.actions.iter().filter(|&&action| !self.is_overruled(action, grammar));
        grammar.unbounded && !self.is_firm && self.contenders > 0 && allowed.nth(1).is_some()
    }

    /// Whether every sentence that has a parse through one of the actions still has one.
    pub fn keeps_every_sentence(&self, grammar: &Grammar) -> bool {
        self.is_raced(grammar) && !self.actions.iter().any(|&action| self.is_overruled(action, grammar))
    }

    /// Whether precedence puts another action before `action`. A soft keyword's own rank comes before precedence.
    fn is_overruled(&self, action: Action, grammar: &Grammar) -> bool {
        let yields = |action| matches!(action, Action::Reduce(rule) if grammar.rules[rule].yields);
        let overrules = |&other: &Action| {
            !yields(other)
                && !other.has_predicate(grammar)
                && action.by_precedence(other, self.token, grammar) == Some(Ordering::Less)
        };
        !yields(action) && !action.has_predicate(grammar) && self.actions.iter().any(overrules)
    }
}

/// The plan for a conflict under unbounded lookahead, whose actions are `ranked`.
pub(super) fn plan(lr0: &Lr0, planner: &mut Planner, conflict: &Conflict, ranked: &[Action]) -> DecisionId {
    if conflict.keeps_every_sentence(lr0.grammar) {
        let needs_race = match *ranked {
            [.., last] if last.has_predicate(lr0.grammar) => true,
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

impl ConflictAnalysis<'_> {
    /// The first race in `derivation` that goes against a mark or a soft keyword.
    pub fn first_upset(&self, sentence: &Sentence, derivation: &Derivation) -> Option<&Conflict> {
        let (lr0, grammar) = (&self.lr0, self.lr0.grammar);
        let (mut stack, mut tokens) = (vec![Cores::entry(grammar, sentence.start)], &sentence.tokens[..]);
        for &step in &derivation.0 {
            let (action, next) = (Action::from(step), tokens.first().copied().unwrap_or(TerminalId::END));
            if let Some(Cell::Conflict(conflict)) = self.cell(*stack.last()?, next)
                && conflict.is_raced(grammar)
                && conflict.actions[conflict.contenders..].contains(&action)
                && !conflict.actions.iter().any(|rival| rival.has_predicate(grammar))
            {
                return Some(conflict);
            }
            let symbol = match step {
                Step::Shift => Symbol::Terminal(*tokens.split_off_first()?),
                Step::Reduce(rule) => {
                    stack.truncate(stack.len() - grammar.rules[rule].rhs.len());
                    Symbol::Nonterminal(grammar.rules[rule].lhs)
                }
            };
            stack.push(lr0.goto(*stack.last()?, symbol)?);
        }
        None
    }

    /// Ends the races between the actions of `like` before its token, in every state.
    pub fn make_firm(&mut self, like: &Conflict) {
        for (_, cell) in self.cells.values_mut().iter_mut().flatten() {
            if let Cell::Conflict(conflict) = cell {
                conflict.is_firm |= conflict.token == like.token && conflict.actions == like.actions;
            }
        }
    }
}
