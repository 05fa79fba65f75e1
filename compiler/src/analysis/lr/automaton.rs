//! The finished deterministic parser, as data. `interpret` runs it and `emit` writes it as Rust.
//!
//! A parser holds a stack of states. It follows the top state's decision down to an action, and takes it.
//! Whatever the decisions say, a shift needs a transition on the next token and `Accept` needs `END`, so
//! nothing outside the rules is ever accepted. A state may reduce without reading a token, so an error can
//! come to light some reductions late, but a token that no rule allows there is never shifted.

use std::sync::Arc;

use super::model::Model;
use super::{Action, Advice};
use crate::base::{IdVec, define_id};
use crate::grammar::{Item, NonterminalId, RuleSet, Symbol, TerminalId, TerminalSet};

define_id!(pub(crate) StateId);
define_id!(pub(crate) DecisionId);

#[derive(Clone, Debug)]
pub(crate) struct Automaton {
    /// The rules kept, of the constraining grammar.
    pub rules: RuleSet,
    /// The first state for each of `Grammar::starts`.
    pub entries: Vec<StateId>,
    pub states: IdVec<StateId, State>,
    /// Shared between states. Each refers only to earlier ones.
    pub decisions: IdVec<DecisionId, Decision>,
    /// How many tokens the trial of a `Decision::Probe` must shift; 0 if there is none.
    pub probe: u32,
    /// The `race-steps` limit, which the parser itself enforces; 0 if there is no `Decision::Race`.
    pub race_limit: u32,
    /// Whether no decision loses a sentence: the grammar alone makes it, or a race does.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the binary tells"))]
    pub exact: bool,
    /// Whether reductions could follow each other for ever, through a cycle of unit or empty rules. An engine
    /// must then count them, and reject the input in place of looping.
    pub may_loop: bool,
    /// What marked examples say, which the fallback obeys too.
    pub advice: Advice,
    /// If present, the parser runs no trials: it scores the candidates of each `Decision::Probe`, takes the best, and
    /// from a dead end resumes where it gave up least.
    pub model: Option<Guide>,
}

/// What scores the candidates of a probe.
#[derive(Clone, Debug)]
pub(crate) enum Guide {
    Network(Arc<Model>),
    /// The preferred action is the best, and the others rank by how often the corpus took them.
    Counts {
        /// For each candidate of each state.
        counts: IdVec<StateId, Vec<u64>>,
        /// How many tokens the parser may go back.
        window: u32,
    },
}

impl Guide {
    pub fn network(&self) -> Option<&Model> {
        match self {
            Self::Network(model) => Some(model),
            Self::Counts { .. } => None,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct State {
    /// The symbol that leads here. `None` for an entry.
    pub symbol: Option<Symbol>,
    /// The LR(0) kernel. States that left context split apart have the same one.
    pub kernel: Vec<Item>,
    /// Sorted by terminal.
    pub shifts: Vec<(TerminalId, StateId)>,
    /// Sorted by nonterminal.
    pub gotos: Vec<(NonterminalId, StateId)>,
    /// Every action that the grammar allows here, with the next tokens that may allow it (SLR(1)), commonest first.
    pub candidates: Vec<(Action, TerminalSet)>,
    pub decision: DecisionId,
    /// How often the corpus came here: a profile for laying out code.
    pub visits: u64,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Decision {
    Act(Action),
    /// The input is wrong.
    Reject,
    /// Branches on the token `offset` places after the next one; past the input, that is `END`. Arms are
    /// sorted. A path reads offsets in order, so it reads `offset` only after all smaller ones.
    Peek {
        offset: u32,
        arms: Vec<(TerminalId, DecisionId)>,
        default: DecisionId,
    },
    /// Branches on the symbol `depth` places under the top of the stack; at or below the entry state, takes
    /// `default`. Arms are sorted. Only a corpus gives rise to this.
    Stack {
        depth: u32,
        arms: Vec<(Symbol, DecisionId)>,
        default: DecisionId,
    },
    /// Takes the first action that is still possible, trying `prefer` and then the state's other `candidates`
    /// in their order, all only if the next token allows them. An action is possible if, on the actual stack,
    /// the parser goes on from it to shift `Automaton::probe` tokens or accept, where each probe on the way may
    /// take any of its actions. The last one left is taken untried, and so is one whose trial outlasts a fixed
    /// number of steps, which keeps time linear. With none allowed, the input is wrong. Only a corpus gives rise
    /// to this.
    Probe {
        prefer: Option<Action>,
    },
    /// Takes the first of two or more actions from which the parser goes on to accept, where each race on the way may
    /// take any of its own. It reads as far as it must. An automaton with races has no `Stack` and no `Probe`.
    Race {
        actions: Vec<Action>,
    },
}

impl Decision {
    pub fn for_each_successor(&self, visit: impl FnMut(DecisionId)) {
        match self {
            Self::Peek { arms, default, .. } => {
                arms.iter().map(|arm| arm.1).chain([*default]).for_each(visit)
            }
            Self::Stack { arms, default, .. } => {
                arms.iter().map(|arm| arm.1).chain([*default]).for_each(visit)
            }
            Self::Act(_) | Self::Reject | Self::Probe { .. } | Self::Race { .. } => {}
        }
    }
}

impl Automaton {
    /// The most tokens that any decision reads, races aside. A probe reads all that the decisions in its trials do.
    pub fn max_lookahead(&self) -> usize {
        let beyond = match &self.model {
            Some(Guide::Network(model)) => return model.window + model.ahead,
            Some(Guide::Counts { window, .. }) => *window,
            None => self.probe.saturating_sub(1),
        };
        let tokens = |decision: &Decision| match *decision {
            Decision::Peek { offset, .. } => offset + 1,
            Decision::Probe { .. } | Decision::Race { .. } => 1,
            _ => 0,
        };
        (self.decisions.values().iter().map(tokens).max().unwrap_or(0) + beyond) as usize
    }
}

impl State {
    pub fn shift(&self, terminal: TerminalId) -> Option<StateId> {
        self.shifts.binary_search_by_key(&terminal, |&(on, _)| on).ok().map(|at| self.shifts[at].1)
    }

    pub fn goto(&self, nonterminal: NonterminalId) -> Option<StateId> {
        self.gotos.binary_search_by_key(&nonterminal, |&(on, _)| on).ok().map(|at| self.gotos[at].1)
    }
}
