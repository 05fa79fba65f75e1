//! Finds the states that shift much as another does, so that they can leave those tokens to that one's code.
//!
//! In a large grammar, dozens of states wait for an expression, each with a few tokens of its own besides. One
//! of them is made their *base*. Like the first of a family, it gets a block that runs with the real state suspended,
//! and so can only shift.

use std::collections::BTreeMap;

use super::moves::{Move, Moves};
use crate::analysis::lr::StateId;
use crate::base::IdVec;
use crate::grammar::{NonterminalId, TerminalId};

/// With fewer shifts in common, a jump saves too little.
const FEWEST_SHARED: usize = 4;

type Groups = Vec<(Move, Vec<TerminalId>)>;

#[derive(Default)]
pub(super) struct Bases {
    pub deferrals: BTreeMap<StateId, Deferral>,
    /// For each base or first of a family, the gotos on which all the states that use its block agree.
    pub gotos: BTreeMap<StateId, BTreeMap<NonterminalId, StateId>>,
}

/// How one state shares its tokens with its base.
pub(super) struct Deferral {
    pub base: StateId,
    pub own: Groups,
    pub deferred: Vec<TerminalId>,
}

impl Bases {
    pub fn new(moves: &Moves) -> Self {
        let mut bases = Self::default();
        for (state, base) in choose(moves) {
            bases.deferrals.insert(state, defer(moves, state, base));
        }
        let families = moves.family.iter().filter_map(|(state, first)| Some((state, (*first)?)));
        let mut targets = BTreeMap::<_, BTreeMap<_, Option<StateId>>>::new();
        for (state, base) in bases.deferrals.iter().map(|(&state, to)| (state, to.base)).chain(families) {
            for &(phrase, target) in &moves.automaton.states[state].gotos {
                let agreed = targets.entry(base).or_default().entry(phrase).or_insert(Some(target));
                *agreed = agreed.filter(|&other| other == target);
            }
        }
        for (base, gotos) in targets {
            let agreed = gotos.into_iter().filter_map(|(phrase, target)| Some((phrase, target?)));
            bases.gotos.insert(base, agreed.collect());
        }
        bases
    }
}

/// The base of each state that has one. States with few shifts go first, and become bases if they find none.
fn choose(moves: &Moves) -> BTreeMap<StateId, StateId> {
    let states = &moves.automaton.states;
    let targets: IdVec<StateId, Vec<_>> =
        states.ids().map(|id| moves.shifts(id).map(|to| to.1).collect()).collect();
    let mut candidates: Vec<_> = states.ids().filter(|&id| moves.family[id] == Some(id)).collect();
    let is_user = |&id: &StateId| moves.family[id].is_none() && !states[id].gotos.is_empty();
    let mut users: Vec<_> =
        states.ids().filter(is_user).filter(|&id| targets[id].len() >= FEWEST_SHARED).collect();
    users.sort_by_key(|&id| targets[id].len());
    let mut chosen = BTreeMap::new();
    for state in users {
        let shared =
            |&base: &StateId| targets[base].iter().filter(|target| targets[state].contains(target)).count();
        let enough = FEWEST_SHARED.max(targets[state].len() * 2 / 3);
        match candidates.iter().copied().max_by_key(shared).filter(|base| shared(base) >= enough) {
            Some(base) => {
                chosen.insert(state, base);
                if moves.family[base].is_none() {
                    chosen.insert(base, base);
                }
            }
            None => candidates.push(state),
        }
    }
    chosen
}

fn defer(moves: &Moves, state: StateId, base: StateId) -> Deferral {
    let mut of_base = IdVec::<TerminalId, _>::filled(moves.grammar.terminals.len(), Move::Reject);
    for (chosen, tokens) in &moves.of[base] {
        for &token in tokens {
            of_base[token] = chosen.while_suspended();
        }
    }
    let (mut own, mut deferred) = (Groups::new(), Vec::new());
    for (chosen, tokens) in &moves.of[state] {
        let (same, others): (Vec<_>, Vec<_>) =
            tokens.iter().partition(|&&token| match (*chosen, of_base[token]) {
                (Move::Shift(_, ours), Move::Shift(_, theirs)) => moves.do_the_same(ours, theirs),
                (Move::Reject, Move::Tables) => true,
                (ours, theirs) => ours == theirs,
            });
        deferred.extend(same);
        if !others.is_empty() {
            own.push((*chosen, others));
        }
    }
    deferred.sort();
    Deferral { base, own, deferred }
}
