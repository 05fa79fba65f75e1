//! Finds the chains of unit reductions that one look at the next token can skip.
//!
//! A grammar with a rule for each level of precedence takes a bare name up through all the levels. Which phrase it
//! ends as depends only on the state under it and the token after it.

use super::moves::{Move, Moves};
use crate::analysis::lr::StateId;
use crate::base::FxIndexMap;
use crate::grammar::{RuleId, TerminalId};

/// A shorter chain saves no branch.
const SHORTEST: usize = 2;

pub(super) struct Chain {
    /// None moves a value.
    pub rules: Vec<RuleId>,
    /// The state that they lead to.
    pub target: StateId,
    pub tokens: Vec<TerminalId>,
    /// The tokens on which something else happens.
    pub others: Vec<TerminalId>,
}

/// The chain that the most tokens take, when `state` is on top of `under`.
pub(super) fn commonest(moves: &Moves, under: StateId, state: StateId) -> Option<Chain> {
    let mut chains = FxIndexMap::<_, Vec<_>>::default();
    let is_idle = |chosen| matches!(chosen, Move::Reduce(rule) if moves.idle.contains(rule));
    if !moves.of[state].iter().any(|group| is_idle(group.0)) {
        return None;
    }
    for token in moves.grammar.terminals.ids() {
        chains.entry(follow(moves, under, state, token)).or_default().push(token);
    }
    let long = chains.into_iter().filter(|((rules, _), _)| rules.len() >= SHORTEST);
    let ((rules, target), tokens) = long.max_by_key(|(_, tokens)| tokens.len())?;
    let others = moves.grammar.terminals.ids().filter(|token| tokens.binary_search(token).is_err()).collect();
    Some(Chain { rules, target, tokens, others })
}

/// Direct code is never made of rules with a cycle, so this ends.
fn follow(moves: &Moves, under: StateId, mut state: StateId, token: TerminalId) -> (Vec<RuleId>, StateId) {
    let (states, mut rules) = (&moves.automaton.states, Vec::new());
    while let Move::Reduce(rule) = moves.resolve(state, states[state].decision, token)
        && moves.idle.contains(rule)
        && let Some(next) = states[under].goto(moves.grammar.rules[rule].lhs)
    {
        rules.push(rule);
        state = next;
    }
    (rules, state)
}
