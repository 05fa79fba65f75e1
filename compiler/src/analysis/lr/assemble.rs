//! Turns an analysis and the corpus's guesses into one plan a state, and those into the automaton.

use rustc_hash::FxHashMap;

use super::analysis::Cell;
use super::plan::{Plan, Planner, commonest};
use super::race;
use super::split::split;
use super::yacc::drop_unreachable;
use super::{
    Action, Advice, Automaton, Conflict, ConflictAnalysis, CoreId, Decision, DecisionId, Feature, Guess,
    Guesses, Habits, Lr0, Settled, State, StateId,
};
use crate::base::{Diagnostic, Id, IdVec, Limit, Limits};
use crate::grammar::{TerminalId, TerminalKind, TerminalSet};

/// The automaton, and the LR(0) state behind each of its states.
pub(crate) fn assemble(
    analysis: &mut ConflictAnalysis,
    guesses: &Guesses,
    limits: &Limits,
) -> Result<(Automaton, IdVec<StateId, CoreId>), Diagnostic> {
    let unseen = Habits::default();
    let habits = |core| guesses.states.get(&core).unwrap_or(&unseen);
    let plans = analysis
        .lr0
        .cores
        .ids()
        .map(|core| plan_state(analysis, core, habits(core), guesses.probe.is_some()))
        .collect();
    let grammar = analysis.lr0.grammar;
    let exact = grammar.predicated.is_empty()
        && analysis.conflicts().all(|conflict| conflict.keeps_every_sentence(grammar));
    let ConflictAnalysis { lr0, planner, .. } = analysis;
    let (parts, decisions) = split(lr0, planner, &plans, limits)?;
    let state = |part: &super::split::Part| {
        let core = &lr0.cores[part.core];
        let moves = || core.transitions.iter().zip(&part.targets);
        let mut candidates = core.candidates.clone();
        for (action, tokens) in &mut candidates {
            if let Action::Reduce(rule) = *action {
                tokens.clone_from(&lr0.follow[lr0.grammar.rules[rule].lhs]);
            }
        }
        candidates.sort_by_key(|&(action, _)| habits(part.core).rank(action));
        State {
            symbol: core.parent.map(|(_, symbol)| symbol),
            kernel: core.kernel.clone(),
            shifts: moves()
                .map_while(|((symbol, _), &to)| Some((symbol.terminal()?, to)))
                .collect::<Vec<_>>(),
            gotos: moves()
                .filter_map(|((symbol, _), &to)| Some((symbol.nonterminal()?, to)))
                .collect::<Vec<_>>(),
            candidates,
            decision: part.decision,
            visits: habits(part.core).counts.iter().map(|&(_, count)| count).sum(),
        }
    };
    let probes = decisions.values().iter().any(|decision| matches!(decision, Decision::Probe { .. }));
    let races = decisions.values().iter().any(|decision| matches!(decision, Decision::Race { .. }));
    let race_limit = u32::try_from(limits.get(Limit::RaceSteps)).unwrap_or(u32::MAX).max(1);
    let mut automaton = Automaton {
        model: None,
        rules: lr0.rules.clone(),
        entries: (0..lr0.grammar.starts.len()).map(StateId::new).collect::<Vec<_>>(),
        states: parts.values().iter().map(state).collect(),
        decisions,
        probe: if probes { guesses.probe.unwrap_or(Guesses::PROBE) } else { 0 },
        race_limit: if races { race_limit } else { 0 },
        exact,
        may_loop: lr0.may_loop(),
        advice: Advice::default(),
    };
    let mut cores = parts.values().iter().map(|part| part.core).collect();
    if lr0.grammar.yacc.is_some() {
        drop_unreachable(&mut automaton, &mut cores);
    }
    Ok((automaton, cores))
}

fn plan_state(analysis: &mut ConflictAnalysis, core: CoreId, habits: &Habits, probes: bool) -> DecisionId {
    let finished = analysis.is_finished(core);
    let ConflictAnalysis { lr0, planner, cells, .. } = analysis;
    let candidates = &lr0.cores[core].candidates;
    match candidates[..] {
        [] => return planner.decide(Decision::Reject),
        [(only, _)] => return planner.act(only),
        _ => {}
    }
    let mut arms = IdVec::filled(lr0.grammar.terminals.len(), None);
    let contested = lr0.contested(core);
    let default = if finished || contested.is_empty() {
        for (action, tokens) in candidates {
            let plan = planner.act(*action);
            for token in tokens.iter() {
                arms[token] = Some(plan);
            }
        }
        None
    } else {
        let mut probed = |guess| {
            plan_guess(planner, guess, &mut |planner, prefer| planner.decide(Decision::Probe { prefer }))
        };
        if let Some(Guess::Branch { arms: guessed, .. }) = &habits.guess {
            for (symbol, guess) in guessed {
                if let Some(token) = symbol.terminal() {
                    arms[token] = Some(probed(guess));
                }
            }
        }
        Some(probed(habits.guess_on(TerminalId::UNKNOWN)))
    };
    for (token, cell) in &cells[core] {
        let plan = match cell {
            Cell::Planned(plan) | Cell::Yacc(_, plan) => *plan,
            Cell::Conflict(conflict) => plan_conflict(lr0, planner, conflict, habits, probes),
        };
        arms[*token] = Some(plan);
    }
    let arms: Vec<_> = arms.iter().filter_map(|(token, &plan)| Some((token, plan?))).collect();
    let default = default.unwrap_or_else(|| default_plan(lr0, planner, &candidates[0], &arms));
    planner.decide(Decision::Peek { offset: 0, arms, default })
}

/// What to do on a token that no action allows. Reducing saves arms, and the error shows before the token is
/// shifted; but a state that can begin recovery must still be on the stack then.
fn default_plan(
    lr0: &Lr0,
    planner: &mut Planner,
    (first, tokens): &(Action, TerminalSet),
    arms: &[(TerminalId, DecisionId)],
) -> DecisionId {
    let recovers = *first == Action::Shift
        && tokens.iter().any(|t| lr0.grammar.terminals[t].kind == TerminalKind::Error);
    let reduces = |arm: &&(_, DecisionId)| {
        matches!(planner.plans[arm.1], Plan::Decide(Decision::Act(Action::Reduce(_))))
    };
    let reductions: Vec<_> = arms.iter().filter(reduces).copied().collect();
    commonest(&reductions).filter(|_| !recovers).unwrap_or_else(|| planner.decide(Decision::Reject))
}

fn plan_conflict(
    lr0: &Lr0,
    planner: &mut Planner,
    conflict: &Conflict,
    habits: &Habits,
    probes: bool,
) -> DecisionId {
    let &Conflict { token, contenders, .. } = conflict;
    if lr0.grammar.unbounded {
        let (mut ranked, usual) = (conflict.actions.clone(), habits.usual(conflict));
        ranked[..contenders].sort_by_key(|&action| (action != usual, habits.rank(action)));
        return race::plan(lr0, planner, conflict, &ranked);
    }
    if conflict.settled != Settled::Open {
        return planner.prefer(lr0, conflict, &conflict.actions);
    }
    // A probe would try the actions that lost to a declaration or an example as readily as the others.
    let probes = probes && contenders == conflict.actions.len();
    let mut known = FxHashMap::default();
    plan_guess(planner, habits.guess_on(token), &mut |planner, prefer| match probes {
        true => planner.decide(Decision::Probe { prefer }),
        false => *known.entry(prefer).or_insert_with(|| {
            let mut ranked = conflict.actions.clone();
            ranked[..contenders].sort_by_key(|&action| habits.rank(action));
            ranked.sort_by_key(|&action| Some(action) != prefer);
            planner.prefer(lr0, conflict, &ranked)
        }),
    })
}

fn plan_guess(
    planner: &mut Planner,
    guess: &Guess,
    leaf: &mut dyn FnMut(&mut Planner, Option<Action>) -> DecisionId,
) -> DecisionId {
    let (on, arms, default) = match guess {
        Guess::Prefer(action) => return leaf(planner, Some(*action)),
        Guess::Commonest => return leaf(planner, None),
        Guess::Branch { on, arms, default } => (*on, arms, plan_guess(planner, default, leaf)),
    };
    let arms: Vec<_> =
        arms.iter().map(|(symbol, guess)| (*symbol, plan_guess(planner, guess, leaf))).collect();
    planner.decide(match on {
        Feature::Behind(depth) => Decision::Stack { depth, arms, default },
        Feature::Ahead(offset) => {
            let arms: Vec<_> =
                arms.into_iter().filter_map(|(symbol, plan)| Some((symbol.terminal()?, plan))).collect();
            Decision::Peek { offset, arms, default }
        }
    })
}
