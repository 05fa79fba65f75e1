//! Where a grammar is too far from LR(k) for the analysis to finish, a likely conflict for each of its phrases.

use crate::analysis::lr::{Action, Conflict, ConflictAnalysis, Settled};
use crate::base::BitSet;

/// The first choice about ending each phrase, in the states that the analysis did not reach. None is sure to be a
/// conflict until an ambiguous input shows it.
pub(super) fn samples(analysis: &ConflictAnalysis) -> Vec<Conflict> {
    let (lr0, grammar) = (&analysis.lr0, analysis.lr0.grammar);
    let (mut samples, mut sampled) = (Vec::new(), BitSet::new(grammar.nonterminals.len()));
    for (core, state) in lr0.cores.iter().filter(|&(core, _)| !analysis.is_finished(core)) {
        for (action, tokens) in &state.candidates {
            let Action::Reduce(rule) = *action else { continue };
            if sampled.contains(grammar.rules[rule].lhs) {
                continue;
            }
            let rival = state
                .candidates
                .iter()
                .filter(|other| other.0 != *action)
                .find_map(|(other, theirs)| Some((*other, tokens.intersection(theirs).iter().next()?)));
            let Some((rival, token)) = rival else { continue };
            sampled.insert(grammar.rules[rule].lhs);
            let (actions, lookahead) = (vec![*action, rival], vec![token]);
            samples.push(Conflict {
                core,
                token,
                actions,
                contenders: 2,
                settled: Settled::Open,
                lookahead,
                is_firm: false,
            });
        }
    }
    samples
}
