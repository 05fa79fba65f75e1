//! Makes the rules that a corpus never uses defer to those that it does.
//!
//! Without the unused rules that cause conflicts there is a narrower parser. Wherever the whole grammar leaves a choice
//! open, the wide parser prefers what the narrow one does. So keeping a rule adds sentences, and changes no tree.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::lr::{
    self, Automaton, Conflict, ConflictAnalysis, CoreId, Decision, DecisionId, Feature, Guess, Guesses, Lr0,
};
use crate::base::{Diagnostic, Id, IdVec, Limits};
use crate::grammar::{Symbol, TerminalId};

/// Adds to `guesses`, which are about `wide`, the choices of the parser that `narrow` and `known` make.
pub(super) fn defer(
    wide: &ConflictAnalysis,
    guesses: &mut Guesses,
    narrow: &mut ConflictAnalysis,
    known: &Guesses,
    limits: &Limits,
) -> Result<(), Diagnostic> {
    let twins = twins(&wide.lr0, &narrow.lr0);
    for (core, twins) in twins.iter() {
        if let Some(habits) = twins.iter().find_map(|twin| known.states.get(twin)) {
            guesses.states.entry(core).or_insert_with(|| habits.clone());
        }
    }
    // A probe tries every action, so its habits are all that it needs.
    if known.probe.is_some() {
        return Ok(());
    }
    let narrow = Narrow::new(narrow, known, limits)?;
    for conflict in wide.open() {
        let mut choices = Vec::new();
        for &twin in &twins[conflict.core] {
            narrow.add_choices(twin, conflict, &mut choices);
        }
        // Where one state stands for several that disagree, the corpus's own word is the best there is.
        if !choices.is_empty() && choices.iter().all(|choice| *choice == choices[0]) {
            guesses
                .states
                .entry(conflict.core)
                .or_default()
                .set_guess(conflict.token, choices.swap_remove(0));
        }
    }
    Ok(())
}

/// For each state of `wide`, the states of `narrow` that the same symbols lead to.
fn twins(wide: &Lr0, narrow: &Lr0) -> IdVec<CoreId, Vec<CoreId>> {
    let mut twins = IdVec::filled(wide.cores.len(), Vec::new());
    let mut pending: Vec<_> = (0..wide.grammar.starts.len()).map(CoreId::new).map(|id| (id, id)).collect();
    let mut seen = FxHashSet::default();
    while let Some((core, twin)) = pending.pop() {
        twins[core].push(twin);
        for &(symbol, next_twin) in &narrow.cores[twin].transitions {
            let next = wide.goto(core, symbol).expect("more rules allow more moves");
            if seen.insert((next, next_twin)) {
                pending.push((next, next_twin));
            }
        }
    }
    twins
}

/// The finished narrow parser.
struct Narrow<'a> {
    lr0: &'a Lr0<'a>,
    guesses: &'a Guesses,
    conflicts: FxHashMap<(CoreId, TerminalId), &'a Conflict>,
    automaton: Automaton,
    /// One for each state that left context splits it into.
    decisions: IdVec<CoreId, Vec<DecisionId>>,
}

impl<'a> Narrow<'a> {
    fn new(
        analysis: &'a mut ConflictAnalysis,
        guesses: &'a Guesses,
        limits: &Limits,
    ) -> Result<Self, Diagnostic> {
        let (automaton, cores) = lr::assemble(analysis, guesses, limits)?;
        let mut decisions = IdVec::filled(analysis.lr0.cores.len(), Vec::new());
        for (state, &core) in cores.iter() {
            decisions[core].push(automaton.states[state].decision);
        }
        let conflicts = analysis.conflicts().map(|conflict| ((conflict.core, conflict.token), conflict));
        Ok(Self { lr0: &analysis.lr0, guesses, conflicts: conflicts.collect(), automaton, decisions })
    }

    /// Adds what the parser does in `core` on the token of `wide`, if it can go on at all.
    fn add_choices(&self, core: CoreId, wide: &Conflict, choices: &mut Vec<Guess>) {
        if let Some(conflict) = self.conflicts.get(&(core, wide.token)) {
            let guess = self.guesses.states.get(&core).map(|habits| habits.guess_on(wide.token));
            choices.push(match guess {
                Some(guess) if conflict.contenders > 1 && *guess != Guess::Commonest => guess.clone(),
                _ => preference(wide, self.guesses.usual(conflict)),
            });
        } else if self.lr0.actions(core, wide.token).next().is_some() {
            choices.extend(self.decisions[core].iter().map(|&decision| self.as_guess(decision, wide)));
        }
    }

    fn as_guess(&self, decision: DecisionId, wide: &Conflict) -> Guess {
        match &self.automaton.decisions[decision] {
            Decision::Act(action) => preference(wide, *action),
            Decision::Peek { offset: 0, arms, default } => {
                let arm = arms.iter().find(|arm| arm.0 == wide.token);
                self.as_guess(arm.map_or(*default, |arm| arm.1), wide)
            }
            Decision::Peek { offset, arms, default } => {
                let arm = |&(token, next)| (Symbol::Terminal(token), self.as_guess(next, wide));
                let default = Box::new(self.as_guess(*default, wide));
                Guess::Branch { on: Feature::Ahead(*offset), arms: arms.iter().map(arm).collect(), default }
            }
            // The grammar decides by tokens alone.
            _ => Guess::Commonest,
        }
    }
}

/// An action that lost to a declaration or an example stays lost.
fn preference(conflict: &Conflict, action: lr::Action) -> Guess {
    let is_open = conflict.actions[..conflict.contenders].contains(&action);
    if is_open { Guess::Prefer(action) } else { Guess::Commonest }
}
