//! Chooses the states that begin a segment.

use super::moves::Moves;
use crate::analysis::lr::StateId;
use crate::base::{BitSet, IdVec};
use crate::grammar::Symbol;

/// Longer segments would make for functions of too many arguments.
const LONGEST_SEGMENT: usize = 10;

/// The entries, the families, the states that the tables often come to, a state on each cycle, and each state whose
/// copies, one for each segment that can end in it, would add more than `growth` branches. States that the corpus
/// visits often may add more.
pub(super) fn choose(moves: &Moves, growth: usize) -> BitSet<StateId> {
    let states = &moves.automaton.states;
    let given = states.ids().filter(|&id| {
        moves.family[id].is_some() || states[id].symbol.is_none() || moves.follows_cold.contains(id)
    });
    let mut roots = BitSet::from_ids(states.len(), given);
    let (mut seen, mut open, mut finished) = (roots.clone(), BitSet::new(states.len()), Vec::new());
    let mut stack: Vec<_> = roots.iter().map(|root| (root, 0)).collect();
    while let Some((state, index)) = stack.pop() {
        let Some(&next) = moves.successors[state].get(index) else {
            open.remove(state);
            finished.push(state);
            continue;
        };
        stack.push((state, index + 1));
        if seen.insert(next) {
            open.insert(next);
            stack.push((next, 0));
        } else if open.contains(next) {
            roots.insert(next);
        }
    }

    let visits: u64 = states.values().iter().map(|state| state.visits).sum();
    // How many segments end in each state, and the longest.
    let mut segments = IdVec::filled(states.len(), (0_usize, 0));
    for &state in finished.iter().rev() {
        let (count, length) = segments[state];
        let branches = moves.of[state].len().saturating_sub(1);
        let allowed = if states[state].visits * 100 > visits { growth * 2 } else { growth };
        let too_many = count.saturating_sub(1) * branches.max(moves.successors[state].len()) > allowed;
        if too_many || (length >= LONGEST_SEGMENT && !moves.successors[state].is_empty()) {
            roots.insert(state);
        }
        let (count, length) = if roots.contains(state) { (1, 1) } else { (count, length + 1) };
        let shares_shifts = moves.family[state].is_some_and(|first| first != state);
        let is_own =
            |next: &&StateId| !shares_shifts || matches!(states[**next].symbol, Some(Symbol::Nonterminal(_)));
        for &next in moves.successors[state].iter().filter(is_own) {
            segments[next] = (segments[next].0 + count, segments[next].1.max(length));
        }
    }
    roots
}
