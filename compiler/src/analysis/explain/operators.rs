//! Operator rules, and the verdicts between them that follow from others.
//!
//! A verdict is inferred only if it holds in every table of precedence and associativity that fits the examples
//! and declarations. `⟦a x b⟧ y c` says that `x` binds tighter than `y`, or that they share a left-associative
//! level; `a y ⟦b x c⟧` says the same with a right-associative one. So a chain of one kind gives a verdict of that
//! kind, and a chain with both, which cannot stay within a level, gives both.
//!
//! An operator with two parts may bind differently on its two sides: in `a = b ? c : d = e`, `?` beats the first `=`
//! and `:` yields to the second. So each part has a place of its own in the table, and no chain leads from the
//! second to the first.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use crate::analysis::lr::{Action, Advice, Lr0, Side, Verdict};
use crate::base::Span;
use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol, TerminalId};

/// Whether `rule` begins with an operand, as infix and postfix operators do.
pub(super) fn opens_left(grammar: &Grammar, rule: RuleId) -> bool {
    let rule = &grammar.rules[rule];
    matches!(rule.rhs[..], [first, _, ..] if first == Symbol::Nonterminal(rule.lhs))
}

/// Whether `rule` ends with an operand, as infix and prefix operators do.
pub(super) fn opens_right(grammar: &Grammar, rule: RuleId) -> bool {
    let rule = &grammar.rules[rule];
    matches!(rule.rhs[..], [.., _, last] if last == Symbol::Nonterminal(rule.lhs))
}

/// The token after the left operand of `rule`.
fn sign(grammar: &Grammar, rule: RuleId) -> Option<TerminalId> {
    opens_left(grammar, rule).then(|| grammar.rules[rule].rhs[1].terminal())?
}

/// Whether a reduction by `rule` stands for one operator, and not for any that a rule in its middle may read.
fn is_reducible(grammar: &Grammar, rule: RuleId) -> bool {
    opens_right(grammar, rule) && (!opens_left(grammar, rule) || sign(grammar, rule).is_some())
}

/// An operator, or with `true` the second part of one that has two.
type Part = (RuleId, bool);

/// The part of `rule` that takes the operand on its left.
fn first_part(rule: RuleId) -> Part {
    (rule, false)
}

/// The part of `rule` that takes the operand on its right.
fn last_part(grammar: &Grammar, rule: RuleId) -> Part {
    let is_infix = opens_left(grammar, rule) && opens_right(grammar, rule);
    (rule, is_infix && grammar.nonterminals_in(rule).count() > 2)
}

/// On which side of the weaker operator the stronger one was seen to win.
type Hands = u8;
const LEFT: Hands = 1;
const RIGHT: Hands = 2;

/// For each operator, those that it beats, with the mark that says so unless a declaration does.
type Order<'a> = BTreeMap<Part, Vec<(Part, Hands, Option<&'a Span>)>>;

/// Adds to `advice` what follows from `verdicts`, where no example speaks and the examples fit some table.
pub(super) fn infer(lr0: &Lr0, verdicts: &[Verdict], advice: &mut Advice) {
    let grammar = lr0.grammar;
    let order = order(lr0, verdicts);
    let mut implied = BTreeMap::new();
    for &strong in order.keys() {
        for (weak, hands, mark) in beaten(&order, strong) {
            if hands & LEFT != 0 {
                implied.entry((strong, weak, Ordering::Greater)).or_insert(mark);
            }
            if hands & RIGHT != 0 {
                implied.entry((weak, strong, Ordering::Less)).or_insert(mark);
            }
        }
    }
    for (&(ended, begun, order), &mark) in &implied {
        let (reduced, shifted) = (ended.0, begun.0);
        if (ended, begun) != (last_part(grammar, reduced), first_part(shifted)) {
            continue;
        }
        let Some(token) = sign(grammar, shifted).filter(|_| is_reducible(grammar, reduced)) else { continue };
        let (reduce, shift) = (Side::Reduce(reduced), Side::Shift(Some(shifted)));
        let (winner, loser) = if order == Ordering::Greater { (reduce, shift) } else { (shift, reduce) };
        let spoken = advice.verdict(winner, loser, token).or(advice.verdict(loser, winner, token)).is_some();
        if !spoken && !implied.contains_key(&(ended, begun, order.reverse())) {
            advice.add(Verdict { winner, loser, token, mark: mark.clone(), is_inferred: true });
        }
    }
}

fn order<'a>(lr0: &Lr0, verdicts: &'a [Verdict]) -> Order<'a> {
    let (grammar, mut order) = (lr0.grammar, Order::new());
    let mut add = |reduced, shifted, reduces, mark| {
        let (ended, begun) = (last_part(grammar, reduced), first_part(shifted));
        let (strong, weak, hand) = if reduces { (ended, begun, LEFT) } else { (begun, ended, RIGHT) };
        // Grouping to the left would carry what beats the second part over to the first.
        if !(reduces && reduced == shifted && ended != begun) {
            order.entry(strong).or_default().push((weak, hand, mark));
        }
    };
    let meet = |reduced: RuleId, shifted: RuleId| {
        let alike = grammar.rules[reduced].lhs == grammar.rules[shifted].lhs;
        sign(grammar, shifted).filter(|_| alike && is_reducible(grammar, reduced))
    };
    for verdict in verdicts {
        if let (Side::Reduce(reduced), Side::Shift(Some(shifted)))
        | (Side::Shift(Some(shifted)), Side::Reduce(reduced)) = (verdict.winner, verdict.loser)
            && meet(reduced, shifted) == Some(verdict.token)
        {
            add(reduced, shifted, verdict.winner == Side::Reduce(reduced), Some(&verdict.mark));
        }
    }
    for reduced in lr0.rules.iter().filter(|&rule| grammar.rules[rule].precedence.is_some()) {
        for &shifted in grammar.rules_of(grammar.rules[reduced].lhs) {
            let declared = meet(reduced, shifted)
                .and_then(|token| Action::Reduce(reduced).by_precedence(Action::Shift, token, grammar));
            if let Some(declared) = declared.filter(|declared| declared.is_ne()) {
                add(reduced, shifted, declared.is_gt(), None);
            }
        }
    }
    order
}

/// The ends of the chains from `strong` that hold an example, with the hands in each and its first mark.
fn beaten<'a>(order: &Order<'a>, strong: Part) -> Vec<(Part, Hands, &'a Span)> {
    let (mut chains, mut seen, mut done) = (vec![(strong, 0, None)], FxHashSet::default(), 0);
    while let Some(&(part, hands, first)) = chains.get(done) {
        for &(weak, hand, mark) in order.get(&part).into_iter().flatten() {
            if seen.insert((weak, hands | hand, first.or(mark).is_some())) {
                chains.push((weak, hands | hand, first.or(mark)));
            }
        }
        done += 1;
    }
    chains.into_iter().filter_map(|(weak, hands, mark)| Some((weak, hands, mark?))).collect()
}

/// A nonterminal in the middle of `rule` that only lists operators, so that a reduction cannot tell which it read.
pub(super) fn hidden_operator(grammar: &Grammar, rule: RuleId) -> Option<NonterminalId> {
    grammar.nonterminals_in(rule).filter(|_| opens_right(grammar, rule)).find(|&id| {
        let is_token = |&rule: &RuleId| grammar.nonterminals_in(rule).next().is_none();
        grammar.rules_of(id).len() > 1 && grammar.rules_of(id).iter().all(is_token)
    })
}
