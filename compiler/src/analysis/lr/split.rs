//! Splits LR(0) states until each knows the answers to its plan's questions about left context.
//!
//! A split state is an LR(0) state with the answers to the questions put to it or passed down to it. States that
//! then behave alike are merged again, so a grammar that is LALR(k) keeps its LR(0) states.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::context::{Answer, Question};
use super::plan::{Plan, Planner};
use super::{CoreId, Decision, DecisionId, Lr0, StateId};
use crate::base::{Diagnostic, Id, IdVec, Interner, Limit, Limits};

pub(super) struct Part {
    pub core: CoreId,
    /// One for each of the core's transitions.
    pub targets: Vec<StateId>,
    pub decision: DecisionId,
}

type Parts = IdVec<StateId, Part>;

/// The questions that reach a state, in order, with what it answers.
type Questions = Vec<(Question, Answer)>;

pub(super) fn split(
    lr0: &Lr0,
    planner: &mut Planner,
    plans: &IdVec<CoreId, DecisionId>,
    limits: &Limits,
) -> Result<(Parts, IdVec<DecisionId, Decision>), Diagnostic> {
    let questions = trace(lr0, planner, plans);
    let mut decisions = Interner::default();
    // A split state is named by the questions that it answers with yes.
    let yes = |core: CoreId, below: &[Question]| -> Vec<Question> {
        let holds = |answer: &Answer| match answer {
            Answer::Yes => true,
            Answer::IfAny(passed) => passed.iter().any(|question| below.binary_search(question).is_ok()),
        };
        questions[core]
            .iter()
            .filter(|(_, answer)| holds(answer))
            .map(|&(question, _)| question)
            .collect::<Vec<_>>()
    };
    let mut states = Interner::<StateId, _>::default();
    for entry in (0..lr0.grammar.starts.len()).map(CoreId::new) {
        states.intern((entry, yes(entry, &[])));
    }
    let mut unasked = IdVec::<CoreId, _>::filled(lr0.cores.len(), None);
    let mut parts = Parts::default();
    while parts.len() < states.len() {
        limits
            .check(Limit::States, states.len())
            .map_err(|error| error.note("left context splits the states"))?;
        let (core, answers) = states[StateId::new(parts.len())].clone();
        let target = |&(_, to): &(_, CoreId)| match questions[to].is_empty() {
            true => *unasked[to].get_or_insert_with(|| states.intern((to, Vec::new()))),
            false => states.intern((to, yes(to, &answers))),
        };
        let targets: Vec<_> = lr0.cores[core].transitions.iter().map(target).collect();
        let decision = resolve(planner, plans[core], &answers, &mut decisions, &mut FxHashMap::default());
        parts.push(Part { core, targets, decision });
    }
    Ok((if parts.len() > lr0.cores.len() { merge(&parts) } else { parts }, decisions.into_values()))
}

/// Follows the plans' questions back through the automaton.
fn trace(lr0: &Lr0, planner: &mut Planner, plans: &IdVec<CoreId, DecisionId>) -> IdVec<CoreId, Questions> {
    let mut pending = Vec::new();
    for (core, &plan) in plans.iter() {
        let (mut inside, mut seen) = (vec![plan], FxHashSet::default());
        while let Some(plan) = inside.pop() {
            match planner.plans[plan] {
                Plan::If { question, then, otherwise } => {
                    pending.push((core, question));
                    inside.extend([then, otherwise].into_iter().filter(|&plan| seen.insert(plan)));
                }
                Plan::Decide(ref decision) => {
                    decision.for_each_successor(|plan| {
                        if seen.insert(plan) {
                            inside.push(plan);
                        }
                    });
                }
            }
        }
    }
    let mut questions = IdVec::filled(lr0.cores.len(), BTreeMap::new());
    while let Some((core, question)) = pending.pop() {
        questions[core].entry(question).or_insert_with(|| {
            let answer = planner.context.answer(lr0, core, question);
            if let Answer::IfAny(passed) = &answer {
                pending
                    .extend(lr0.predecessors(core).iter().flat_map(|&p| passed.iter().map(move |&q| (p, q))));
            }
            answer
        });
    }
    questions.values_mut().iter_mut().map(|asked| Vec::from_iter(std::mem::take(asked))).collect()
}

/// The decision that `plan` comes to, given the questions answered with yes.
fn resolve(
    planner: &Planner,
    plan: DecisionId,
    yes: &[Question],
    decisions: &mut Interner<DecisionId, Decision>,
    known: &mut FxHashMap<DecisionId, DecisionId>,
) -> DecisionId {
    if let Some(&decision) = known.get(&plan) {
        return decision;
    }
    let decision = match planner.plans[plan].clone() {
        Plan::If { question, then, otherwise } => {
            let taken = if yes.binary_search(&question).is_ok() { then } else { otherwise };
            resolve(planner, taken, yes, decisions, known)
        }
        Plan::Decide(mut decision) => {
            for target in decision.targets_mut() {
                *target = resolve(planner, *target, yes, decisions, known);
            }
            decision.simplified().map_or_else(|only| only, |decision| decisions.intern(decision))
        }
    };
    known.insert(plan, decision);
    decision
}

/// Merges states that no input tells apart, by Moore's partition refinement. The entries stay first.
fn merge(parts: &Parts) -> Parts {
    let mut classes = Interner::<StateId, _>::default();
    let mut class_of: IdVec<StateId, _> =
        parts.values().iter().map(|p| classes.intern((p.core, p.decision))).collect();
    let mut count = classes.len();
    loop {
        let mut finer = Interner::<StateId, _>::default();
        let targets = |part: &Part| part.targets.iter().map(|&target| class_of[target]).collect::<Vec<_>>();
        class_of = parts.iter().map(|(id, part)| finer.intern((class_of[id], targets(part)))).collect();
        if finer.len() == count {
            break;
        }
        count = finer.len();
    }
    let mut merged = Parts::default();
    for (id, part) in parts.iter() {
        if class_of[id].index() == merged.len() {
            merged.push(Part {
                targets: part.targets.iter().map(|&target| class_of[target]).collect::<Vec<_>>(),
                ..*part
            });
        }
    }
    merged
}
