//! Makes the chosen parses agree wherever no parser could tell two of them apart.
//!
//! Two sentences can come to the same stack with the same input remaining. Whatever finishes one then finishes
//! the other, so the later takes the earlier's remaining steps.

use rustc_hash::FxHashMap;

use crate::base::{Interner, define_id};
use crate::grammar::{Derivation, Grammar, Sentence, Step, Symbol};

define_id!(ListId);

pub(super) fn unify(grammar: &Grammar, parses: &mut [(&Sentence, Derivation)]) {
    // Stacks and remaining inputs are both lists of symbols; sharing their cells makes equality one comparison.
    let mut lists = Interner::<ListId, (Option<ListId>, Symbol)>::default();
    let mut first_seen: FxHashMap<_, (usize, usize)> = FxHashMap::default();
    for index in 0..parses.len() {
        let (sentence, derivation) = &parses[index];
        let mut rests = vec![None];
        for &token in sentence.tokens.iter().rev() {
            rests.push(Some(lists.intern((rests[rests.len() - 1], Symbol::Terminal(token)))));
        }
        let mut stack = vec![lists.intern((None, Symbol::Nonterminal(sentence.start)))];
        let mut meeting = None;
        for at in 0..=derivation.0.len() {
            let seen =
                *first_seen.entry((stack[stack.len() - 1], rests[rests.len() - 1])).or_insert((index, at));
            if seen.0 != index {
                meeting = Some((at, seen));
                break;
            }
            let symbol = match derivation.0.get(at) {
                Some(Step::Shift) => lists[rests.pop().flatten().expect("a token to shift")].1,
                Some(&Step::Reduce(rule)) => {
                    stack.truncate(stack.len() - grammar.rules[rule].rhs.len());
                    Symbol::Nonterminal(grammar.rules[rule].lhs)
                }
                None => break,
            };
            stack.push(lists.intern((stack.last().copied(), symbol)));
        }
        if let Some((at, (earlier, from))) = meeting {
            let ending = parses[earlier].1.0[from..].to_vec();
            parses[index].1.0.splice(at.., ending);
        }
    }
}
