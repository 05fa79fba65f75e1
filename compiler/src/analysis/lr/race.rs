//! Unbounded lookahead: which conflicts are left to a race at run time, and the plans for them.
//!
//! A race takes the best ranked action that leads to a parse. So soft keywords, marks and the corpus only rank the
//! actions, and lose no sentence. Precedence still rules actions out.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::plan::Planner;
use super::{Action, Conflict, ConflictAnalysis, Decision, DecisionId, Item, Lr0};
use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol};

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

impl ConflictAnalysis<'_> {
    /// Tells whether no sentence needs an action of a conflict, since the other will do. A no means only no proof.
    pub fn prover(&self) -> impl FnMut(&Conflict, Action) -> bool {
        let mut planner = Planner::new(1);
        move |conflict, spare| match conflict.actions[..] {
            _ if conflict.contenders == 0 => false,
            [Action::Shift, Action::Reduce(rule)] | [Action::Reduce(rule), Action::Shift] => match spare {
                Action::Shift => can_always_reduce(&self.lr0, conflict, rule),
                _ => can_always_shift(&self.lr0, &mut planner, conflict, rule),
            },
            _ => false,
        }
    }
}

/// Whether a sentence that can shift here can as well reduce by `rule`, as with a left-associative operator.
///
/// That is so for `A -> α A` if nothing else waits for a phrase after `α`. A shift then makes the last `A` longer, and
/// what it adds can be added to the whole `A` instead.
fn can_always_reduce(lr0: &Lr0, conflict: &Conflict, id: RuleId) -> bool {
    let rule = &lr0.grammar.rules[id];
    let [_, .., last] = rule.rhs[..] else { return false };
    let own = Item::Rule { rule: id, dot: rule.rhs.len() as u32 - 1 };
    let waits = |item: &Item| item.rest(lr0.grammar).next().is_some_and(|next| next.nonterminal().is_some());
    let mut below = lr0.predecessors(conflict.core).iter().flat_map(|&core| &lr0.cores[core].kernel);
    last == Symbol::Nonterminal(rule.lhs) && below.all(|item| *item == own || !waits(item))
}

/// Whether a sentence that can reduce by `rule` here can as well shift, as with a right-associative operator or a
/// dangling `else`.
///
/// That is so if each rule that could take the token later can do without its tail from there on, and the phrase that
/// would end here, or its last symbol, can take that tail.
fn can_always_shift(lr0: &Lr0, planner: &mut Planner, conflict: &Conflict, id: RuleId) -> bool {
    let (grammar, reduced) = (lr0.grammar, &lr0.grammar.rules[id]);
    let has_rule = |lhs: NonterminalId, head: &[Symbol], tail: &[Symbol]| {
        let fits = |&rule: &RuleId| {
            lr0.rules.contains(rule) && grammar.rules[rule].rhs.strip_prefix(head) == Some(tail)
        };
        grammar.rules_of(lhs).iter().any(fits)
    };
    let can_move_tail = |item: &Item| {
        let Item::Rule { rule, dot: dot @ 2.. } = *item else { return false };
        let outer = &grammar.rules[rule];
        let (head, tail) = outer.rhs.split_at(dot as usize - 1);
        let is_optional = head == [Symbol::Nonterminal(outer.lhs)] || has_rule(outer.lhs, head, &[]);
        let last = reduced.rhs.last().and_then(|last| last.nonterminal());
        let extends_last = last.is_some_and(|last| has_rule(last, &[Symbol::Nonterminal(last)], tail));
        is_optional && (extends_last || has_rule(reduced.lhs, &reduced.rhs, tail))
    };
    let later = planner.tops_after(lr0, conflict.core, conflict.token, Action::Reduce(id));
    !later.is_empty() && later.iter().flat_map(|&core| &lr0.cores[core].kernel).all(can_move_tail)
}
