//! What a corpus taught about the conflicts that nothing else settles.

use super::{Action, Automaton, Conflict, CoreId, Guide, StateId};
use crate::base::{FxIndexMap, IdVec};
use crate::grammar::{Symbol, TerminalId};

#[derive(Clone, Debug, Default)]
pub(crate) struct Guesses {
    /// How many tokens a `Probe` tries. With none, open conflicts are planned ahead of time instead.
    pub probe: Option<u32>,
    /// If probes are searched in place of tried, how many tokens the search may go back.
    pub window: Option<u32>,
    /// For each state that the corpus reached.
    pub states: FxIndexMap<CoreId, Habits>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Habits {
    /// How often each action was taken, commonest first.
    pub counts: Vec<(Action, u64)>,
    /// If there is one, it branches on the next token first.
    pub guess: Option<Guess>,
}

/// What a decision can look at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Feature {
    /// The token so many places after the next.
    Ahead(u32),
    /// The symbol so many places under the top of the stack.
    Behind(u32),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Guess {
    /// This action if it is still possible, and otherwise the commonest that is.
    Prefer(Action),
    /// The commonest action still possible.
    Commonest,
    /// Arms are sorted.
    Branch { on: Feature, arms: Vec<(Symbol, Guess)>, default: Box<Guess> },
}

impl Guesses {
    /// How many tokens a probe tries. On sentences held out from ATIS's training set, 4 parse 75%, 6 parse 81% and
    /// 8 parse 85%; each further token costs time, and makes the parser less incremental.
    pub const PROBE: u32 = 6;
    /// The most that a `.learned` file may ask for.
    pub const LONGEST_PROBE: u32 = 15;

    /// What guides the search of `automaton`, if it has one. `cores` has the LR(0) state behind each of its states.
    pub fn guide(&self, automaton: &Automaton, cores: &IdVec<StateId, CoreId>) -> Option<Guide> {
        let window = self.window.filter(|_| automaton.probe > 0)?;
        let mut counts = IdVec::default();
        for (id, state) in automaton.states.iter() {
            let taken = self.states.get(&cores[id]).map_or(&[][..], |habits| &habits.counts);
            let count = |action| taken.iter().find(|other| other.0 == action).map_or(0, |other| other.1);
            counts.push(state.candidates.iter().map(|candidate| count(candidate.0)).collect());
        }
        Some(Guide::Counts { counts, window })
    }

    /// What the parser takes in an open conflict when nothing further tells it otherwise.
    pub fn usual(&self, conflict: &Conflict) -> Action {
        self.states.get(&conflict.core).map_or(conflict.actions[0], |habits| habits.usual(conflict))
    }
}

impl Habits {
    pub(super) fn usual(&self, conflict: &Conflict) -> Action {
        let contenders = conflict.actions[..conflict.contenders].iter().copied();
        let mut guess = self.guess_on(conflict.token);
        loop {
            match guess {
                Guess::Prefer(action) => return *action,
                Guess::Commonest => {
                    return contenders.min_by_key(|&a| self.rank(a)).unwrap_or(conflict.actions[0]);
                }
                Guess::Branch { default, .. } => guess = default,
            }
        }
    }

    /// Lower for commoner actions.
    pub(super) fn rank(&self, action: Action) -> usize {
        self.counts.iter().position(|&(other, _)| other == action).unwrap_or(usize::MAX)
    }

    /// Replaces the guess for one next token.
    pub fn set_guess(&mut self, token: TerminalId, guess: Guess) {
        let empty =
            Guess::Branch { on: Feature::Ahead(0), arms: Vec::new(), default: Box::new(Guess::Commonest) };
        if !matches!(self.guess, Some(Guess::Branch { .. })) {
            self.guess = Some(empty);
        }
        let Some(Guess::Branch { arms, .. }) = &mut self.guess else { return };
        match arms.binary_search_by_key(&Symbol::Terminal(token), |arm| arm.0) {
            Ok(at) => arms[at].1 = guess,
            Err(at) => arms.insert(at, (Symbol::Terminal(token), guess)),
        }
    }

    pub fn guess_on(&self, token: TerminalId) -> &Guess {
        let Some(Guess::Branch { arms, default, .. }) = &self.guess else { return &Guess::Commonest };
        arms.binary_search_by_key(&Symbol::Terminal(token), |arm| arm.0).map_or(default, |at| &arms[at].1)
    }
}
