//! Proofs that a choice costs no sentence, for the shapes that grammars are full of: operators and the dangling `else`.
//!
//! Each shows that a tree which takes one action can be rebuilt, over the same tokens, to take the other.

use super::plan::Planner;
use super::{Action, Conflict, ConflictAnalysis, Lr0};
use crate::grammar::{Item, NonterminalId, RuleId, Symbol};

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
pub(super) fn can_always_reduce(lr0: &Lr0, conflict: &Conflict, id: RuleId) -> bool {
    let rule = &lr0.grammar.rules[id];
    let [_, .., last] = rule.rhs[..] else { return false };
    let own = Item::Rule { rule: id, dot: rule.rhs.len() as u32 - 1 };
    let waits = |item: &Item| item.rest(lr0.grammar).next().is_some_and(|next| next.nonterminal().is_some());
    let mut below = lr0.predecessors(conflict.core).iter().flat_map(|&core| &lr0.cores[core].kernel);
    below.all(|item| *item == own || !waits(item)) && is_always(lr0, rule.lhs, last)
}

/// Whether a sentence that can reduce by `rule` here can as well shift, as with a right-associative operator or a
/// dangling `else`.
///
/// That is so if each rule that could take the token later can do without its tail from there on, and the phrase that
/// would end here, or its last symbol, can take that tail.
pub(super) fn can_always_shift(lr0: &Lr0, planner: &mut Planner, conflict: &Conflict, id: RuleId) -> bool {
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
        let is_optional =
            has_rule(outer.lhs, head, &[]) || head.len() == 1 && is_always(lr0, outer.lhs, head[0]);
        let extends_last = lr0.cores[conflict.core].kernel.iter().any(|item| {
            let Item::Rule { rule, dot: 1 } = *item else { return false };
            let inner = &grammar.rules[rule];
            !reduced.rhs.is_empty() && inner.rhs[1..] == *tail && is_always(lr0, inner.lhs, inner.rhs[0])
        });
        is_optional && (extends_last || has_rule(reduced.lhs, &reduced.rhs, tail))
    };
    let later = planner.tops_after(lr0, conflict.core, conflict.token, Action::Reduce(id));
    !later.is_empty() && later.iter().flat_map(|&core| &lr0.cores[core].kernel).all(can_move_tail)
}

/// Whether `phrase` is `symbol`, or only ever stands alone in one, as `Sum` does in `Expr = Sum | Num`.
fn is_always(lr0: &Lr0, mut phrase: NonterminalId, symbol: Symbol) -> bool {
    let grammar = lr0.grammar;
    // An entry point reaches every phrase, so these links hold no cycle.
    while Symbol::Nonterminal(phrase) != symbol {
        let rules = lr0.rules.iter().map(|rule| &grammar.rules[rule]);
        let mut users = rules.filter(|rule| rule.rhs.contains(&Symbol::Nonterminal(phrase)));
        match (users.next(), users.next()) {
            (Some(only), None) if only.rhs.len() == 1 && !grammar.starts.contains(&phrase) => {
                phrase = only.lhs
            }
            _ => return false,
        }
    }
    true
}
