//! Finds the rules that make one phrase: one rule, or the likeliest chain of rules through hidden nonterminals.

use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol};

/// The rules of one phrase from the inside out, each with how many of the children are built before it.
pub(super) type Chain = Vec<(RuleId, usize)>;

/// A nonterminal that must cover `start..end` of the children, and the rule that asked for it.
#[derive(Clone, Copy)]
struct Goal {
    /// `None` once every child is matched.
    symbol: Option<NonterminalId>,
    start: usize,
    end: usize,
    from: Option<(usize, RuleId)>,
}

/// Dijkstra's algorithm, from the whole phrase inwards.
pub(super) fn likeliest_chain(
    grammar: &Grammar,
    label: NonterminalId,
    children: &[Symbol],
    limit: usize,
) -> Option<Chain> {
    let mut goals = vec![Goal { symbol: Some(label), start: 0, end: children.len(), from: None }];
    // The bits of positive numbers are in their order.
    let (mut queue, mut done) = (BinaryHeap::from([(1f64.to_bits(), 0)]), FxHashSet::default());
    while let Some((probability, index)) = queue.pop().filter(|_| goals.len() <= limit) {
        let Goal { symbol, start, end, .. } = goals[index];
        let Some(symbol) = symbol else {
            let links = std::iter::successors(goals[index].from, |&(outer, _)| goals[outer].from);
            return Some(links.map(|(outer, rule)| (rule, goals[outer].end)).collect());
        };
        if !done.insert((symbol, start, end)) {
            continue;
        }
        for &rule in grammar.rules_of(symbol) {
            if let Some((symbol, before, after)) = fit(grammar, rule, &children[start..end]) {
                let product = f64::from_bits(probability) * grammar.rules[rule].probability.unwrap_or(0.5);
                queue.push((product.to_bits(), goals.len()));
                goals.push(Goal {
                    symbol,
                    start: start + before,
                    end: end - after,
                    from: Some((index, rule)),
                });
            }
        }
    }
    None
}

/// If `rule` can cover `children`: its hidden nonterminal, and how many children it leaves on each side of that.
fn fit(
    grammar: &Grammar,
    rule: RuleId,
    children: &[Symbol],
) -> Option<(Option<NonterminalId>, usize, usize)> {
    let rhs = &grammar.rules[rule].rhs;
    let Some(place) = rhs.iter().position(|&symbol| grammar.is_hidden(symbol)) else {
        return (rhs == children).then_some((None, 0, 0));
    };
    let (before, after) = (&rhs[..place], &rhs[place + 1..]);
    let fits = rhs.len() <= children.len() && children.starts_with(before) && children.ends_with(after);
    fits.then(|| (rhs[place].nonterminal(), before.len(), after.len()))
}
