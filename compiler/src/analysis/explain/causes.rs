//! Groups conflicts by their cause. One slip in a grammar shows in many states and on many tokens.

use rustc_hash::FxHashMap;

use crate::analysis::lr::{Action, Conflict, Lr0, Side};
use crate::base::Id;
use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol};

/// Conflicts that the user would think of as one.
pub(crate) struct Cause<'a> {
    /// The phrase whose operators have no precedence, if that is the cause.
    pub operators: Option<NonterminalId>,
    pub conflicts: Vec<&'a Conflict>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Key {
    Operators(NonterminalId),
    Rules(Vec<Party>),
}

/// A side as the user sees it: whether it shifts, and its alternative.
pub(super) type Party = (bool, Option<Alternative>);

/// An alternative as the user wrote it, which `inline` rules and options may have made into many rules.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Alternative {
    At(usize, usize),
    Unplaced(usize),
    /// Any of a phrase's alternatives that are one token each.
    Word(NonterminalId),
}

/// The causes of `conflicts`, in the order of their first.
pub(crate) fn causes<'a>(lr0: &Lr0, conflicts: impl IntoIterator<Item = &'a Conflict>) -> Vec<Cause<'a>> {
    let (mut causes, mut indices) = (Vec::new(), FxHashMap::default());
    for conflict in conflicts {
        let index = *indices.entry(key(lr0, conflict)).or_insert_with_key(|key| {
            let operators = if let Key::Operators(id) = *key { Some(id) } else { None };
            causes.push(Cause { operators, conflicts: Vec::new() });
            causes.len() - 1
        });
        causes[index].conflicts.push(conflict);
    }
    causes
}

/// The actions that are left to choose from, or all of them if the conflict is settled.
pub(super) fn rivals(conflict: &Conflict) -> &[Action] {
    if conflict.contenders > 1 { &conflict.actions[..conflict.contenders] } else { &conflict.actions }
}

pub(super) fn sides(lr0: &Lr0, conflict: &Conflict) -> Vec<Side> {
    rivals(conflict).iter().flat_map(|&action| lr0.sides(conflict.core, conflict.token, action)).collect()
}

pub(super) fn key(lr0: &Lr0, conflict: &Conflict) -> Key {
    let (grammar, sides) = (lr0.grammar, sides(lr0, conflict));
    if let [Action::Shift, Action::Reduce(reduced)] | [Action::Reduce(reduced), Action::Shift] =
        *rivals(conflict)
    {
        let is_operator = |side: &Side, operand: NonterminalId| match *side {
            Side::Reduce(rule) => is_kind_of(grammar, grammar.rules[rule].lhs, operand),
            Side::Shift(Some(rule)) => {
                takes_on_the_left(grammar, rule, operand)
                    && is_kind_of(grammar, grammar.rules[rule].lhs, operand)
            }
            _ => false,
        };
        if let [_, .., Symbol::Nonterminal(operand)] = grammar.rules[reduced].rhs[..]
            && sides.iter().all(|side| is_operator(side, operand))
        {
            return Key::Operators(operand);
        }
    }
    let mut parties: Vec<_> = sides.into_iter().map(|side| culprit(grammar, side)).collect();
    parties.sort();
    parties.dedup();
    Key::Rules(parties)
}

/// Whether `rule` begins with `operand`, as infix and postfix operators do.
pub(super) fn takes_on_the_left(grammar: &Grammar, rule: RuleId, operand: NonterminalId) -> bool {
    matches!(grammar.rules[rule].rhs[..], [first, _, ..] if first == Symbol::Nonterminal(operand))
}

/// Whether `phrase` is `kind`, or one that `kind` can be, as `Sum` is in `Expr = Sum | Num`.
fn is_kind_of(grammar: &Grammar, phrase: NonterminalId, kind: NonterminalId) -> bool {
    let (mut kinds, mut done) = (vec![kind], 0);
    while let Some(&kind) = kinds.get(done) {
        if kind == phrase {
            return true;
        }
        for &rule in grammar.rules_of(kind) {
            if let [Symbol::Nonterminal(inner)] = grammar.rules[rule].rhs[..]
                && !kinds.contains(&inner)
            {
                kinds.push(inner);
            }
        }
        done += 1;
    }
    false
}

/// The party of `side`, except that a list of words is one: to the user, their conflicts are the list's.
pub(super) fn culprit(grammar: &Grammar, side: Side) -> Party {
    match side {
        Side::Reduce(rule) if matches!(grammar.rules[rule].rhs[..], [Symbol::Terminal(_)]) => {
            (false, Some(Alternative::Word(grammar.rules[rule].lhs)))
        }
        _ => party(grammar, side),
    }
}

pub(super) fn party(grammar: &Grammar, side: Side) -> Party {
    match side {
        Side::Shift(rule) => (true, rule.map(|rule| alternative(grammar, rule))),
        Side::Reduce(rule) => (false, Some(alternative(grammar, rule))),
        Side::Accept => (false, None),
    }
}

fn alternative(grammar: &Grammar, rule: RuleId) -> Alternative {
    let span = grammar.rules[rule].span.as_ref();
    span.map_or(Alternative::Unplaced(rule.index()), |span| Alternative::At(span.range.start, span.range.end))
}
