//! Finds the chains of unit reductions that one look at the next token can skip.
//!
//! A grammar with a rule for each level of precedence takes a bare name up through all the levels. Which phrase it
//! ends as depends only on the state under it and the token after it.

use super::moves::{Move, Moves, is_sure};
use crate::analysis::lr::StateId;
use crate::base::IdVec;
use crate::grammar::{RuleId, TerminalSet};

/// A shorter chain saves no branch.
const SHORTEST: usize = 2;

#[derive(Clone)]
pub(super) struct Chain {
    /// None moves a value.
    pub rules: Vec<RuleId>,
    /// The state that they lead to.
    pub target: StateId,
    pub tokens: TerminalSet,
}

pub(super) struct Chains<'a> {
    moves: &'a Moves<'a>,
    /// Each state's reductions that move no value, with their tokens.
    links: IdVec<StateId, Vec<(RuleId, TerminalSet)>>,
    all_tokens: TerminalSet,
}

impl<'a> Chains<'a> {
    pub fn new(moves: &'a Moves<'a>) -> Self {
        let terminals = &moves.grammar.terminals;
        let all_tokens = TerminalSet::from_ids(terminals.len(), terminals.ids());
        let mut links = IdVec::filled(moves.of.len(), Vec::new());
        for (state, groups) in moves.of.iter() {
            for (chosen, tokens) in groups {
                if let &Move::Reduce(rule) = chosen
                    && moves.idle.contains(rule)
                {
                    let tokens = match is_sure(moves.automaton, state) {
                        true => all_tokens.clone(),
                        false => TerminalSet::from_ids(terminals.len(), tokens.iter().copied()),
                    };
                    links[state].push((rule, tokens));
                }
            }
        }
        Self { moves, links, all_tokens }
    }

    /// The chain that the most tokens take to its end, when `state` is on top of `under`.
    pub fn commonest(&self, under: StateId, state: StateId) -> Option<Chain> {
        let (mut best, mut most) = (None, 0);
        let mut pending = vec![Chain { rules: Vec::new(), target: state, tokens: self.all_tokens.clone() }];
        // Direct code is never made of rules with a cycle, so this ends.
        while let Some(mut chain) = pending.pop() {
            for (rule, tokens) in &self.links[chain.target] {
                let tokens = tokens.intersection(&chain.tokens);
                let target = self.moves.automaton.states[under].goto(self.moves.grammar.rules[*rule].lhs);
                if let Some(target) = target.filter(|_| !tokens.is_empty()) {
                    chain.tokens.remove_all(&tokens);
                    pending.push(Chain { rules: [&chain.rules[..], &[*rule]].concat(), target, tokens });
                }
            }
            if chain.rules.len() >= SHORTEST && chain.tokens.len() > most {
                most = chain.tokens.len();
                best = Some(chain);
            }
        }
        best
    }
}
