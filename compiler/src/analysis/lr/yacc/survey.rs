//! What an importer must know of a grammar before it can write the `yacc` declaration.

use super::Contest;
use super::count::{count, defaulted};
use super::prune::decision_on;
use crate::analysis::lr::{Advice, ConflictAnalysis, Effort, Guesses, Lr0, assemble};
use crate::base::{Diagnostic, Limits};
use crate::grammar::{ConflictCounts, Grammar};

pub(crate) struct Survey {
    pub conflicts: ConflictCounts,
    /// For how many states and tokens LALR(1) tables would take another action.
    pub departures: usize,
}

/// Surveys a grammar that has yacc's defaults, whatever counts it expects.
pub(crate) fn survey(grammar: &Grammar, limits: &Limits) -> Result<Survey, Diagnostic> {
    let lr0 = Lr0::new(grammar, &grammar.useful(&grammar.all_rules()), limits)?;
    let mut analysis = ConflictAnalysis::new(lr0, &Advice::default(), Effort::Thorough, limits);
    let (automaton, cores) = assemble(&mut analysis, &Guesses::default(), limits)?;
    let (lr0, mut departures) = (&analysis.lr0, 0);
    for (id, &core) in cores.iter() {
        for token in lr0.contested(core).iter() {
            let lalr = Contest::new(lr0, core, token).left().decision();
            departures += usize::from(*decision_on(&automaton, automaton.states[id].decision, token) != lalr);
        }
    }
    Ok(Survey { conflicts: count(&defaulted(lr0)), departures })
}
