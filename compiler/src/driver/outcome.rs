//! What the passes leave behind.

use crate::analysis::lr::{Automaton, Conflict, CoreId, StateId};
use crate::base::IdVec;
use crate::grammar::Sentence;
use crate::learn::Learned;

/// An automaton, and how it came about.
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the report shows how it came about"))]
pub(crate) struct Outcome {
    pub automaton: Automaton,
    /// What the grammar alone does not settle.
    pub conflicts: Vec<Conflict>,
    /// The LR(0) state behind each state, numbered as `Lr0::new` does for the automaton's rules.
    pub cores: IdVec<StateId, CoreId>,
    /// The inline examples that must parse.
    pub examples: Vec<Sentence>,
    pub learned: Learned,
    #[cfg(feature = "cli")]
    pub races: Vec<super::races::RaceUse>,
    #[cfg(feature = "cli")]
    pub coverage: crate::analysis::explain::Coverage,
    #[cfg(feature = "cli")]
    pub inferences: Vec<crate::analysis::explain::Inference>,
}
