//! What the passes leave behind.

#[cfg(feature = "cli")]
use crate::analysis::explain::{self, Coverage, Inference};
use crate::analysis::lr::{Automaton, Conflict, ConflictAnalysis, CoreId, StateId};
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
    pub coverage: Coverage,
    #[cfg(feature = "cli")]
    pub inferences: Vec<Inference>,
}

impl Outcome {
    #[cfg_attr(
        not(feature = "cli"),
        expect(unused_variables, reason = "only the commands survey the corpus")
    )]
    pub(super) fn new(
        automaton: Automaton,
        cores: IdVec<StateId, CoreId>,
        analysis: &ConflictAnalysis,
        corpus: &[Sentence],
        examples: Vec<Sentence>,
        learned: Learned,
    ) -> Self {
        Self {
            #[cfg(feature = "cli")]
            races: super::races::survey(analysis.lr0.grammar, &automaton, corpus),
            #[cfg(feature = "cli")]
            coverage: Coverage::Unknown,
            #[cfg(feature = "cli")]
            inferences: explain::inferences(analysis, &automaton.advice),
            automaton,
            conflicts: analysis.conflicts().cloned().collect(),
            cores,
            examples,
            learned,
        }
    }

    /// That of a parser with scored decisions.
    pub(super) fn scored(automaton: Automaton, mut learned: Learned) -> Self {
        learned.summarise(&automaton, learned.summary.learned);
        Self {
            #[cfg(feature = "cli")]
            races: Vec::new(),
            #[cfg(feature = "cli")]
            coverage: Coverage::Unknown,
            #[cfg(feature = "cli")]
            inferences: Vec::new(),
            conflicts: Vec::new(),
            cores: automaton.states.ids().map(|state| CoreId(state.0)).collect(),
            examples: Vec::new(),
            automaton,
            learned,
        }
    }
}
