//! The LR(0) automaton with every choice left open, for a model to make.

use super::lr0::Core;
use super::{Action, Advice, Automaton, Decision, DecisionId, Lr0, State, StateId};
use crate::base::{Id, Interner};

/// Its states are numbered as those of `lr0`.
pub(crate) fn leave_open(lr0: Lr0) -> Automaton {
    let exact = lr0.cores.ids().all(|core| lr0.contested(core).is_empty());
    let mut decisions = Interner::<DecisionId, _>::default();
    let state = |core: &Core| {
        let moves = || core.transitions.iter().map(|&(symbol, to)| (symbol, StateId::new(to.index())));
        let decision = match core.candidates[..] {
            [(only @ Action::Reduce(_), _)] => Decision::Act(only),
            _ => Decision::Probe { prefer: None },
        };
        State {
            symbol: core.parent.map(|(_, symbol)| symbol),
            kernel: core.kernel.clone(),
            shifts: moves().map_while(|(symbol, to)| Some((symbol.terminal()?, to))).collect(),
            gotos: moves().filter_map(|(symbol, to)| Some((symbol.nonterminal()?, to))).collect(),
            candidates: core.candidates.clone(),
            decision: decisions.intern(decision),
            visits: 0,
        }
    };
    let states = lr0.cores.values().iter().map(state).collect();
    Automaton {
        entries: (0..lr0.grammar.starts.len()).map(StateId::new).collect(),
        rules: lr0.rules,
        states,
        decisions: decisions.into_values(),
        probe: 1,
        exact,
        may_loop: true,
        race_limit: 0,
        advice: Advice::default(),
        model: None,
    }
}
