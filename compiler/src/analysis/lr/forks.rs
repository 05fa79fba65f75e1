//! Follows the plans' questions back through the automaton, to the states that must tell their stacks apart.
//!
//! A fork is a plan's `If` as one state sees it. These are the annotations of IELR (Denny and Malloy 2010), for any k.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::context::{Answer, Question};
use super::plan::{Plan, Planner};
use super::{CoreId, DecisionId, Lr0};
use crate::base::IdVec;

/// A plan goes one way if an action is possible, and the other way if only a rival is.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Fork {
    action: Answer,
    rivals: Answer,
}

/// What is asked of one LR(0) state.
#[derive(Clone, Default)]
pub(super) struct Asked {
    questions: BTreeMap<Question, Answer>,
    /// Those that different stacks may take different ways, in terms of `questions`.
    forks: Vec<Fork>,
}

impl Asked {
    pub fn is_empty(&self) -> bool {
        self.questions.is_empty()
    }

    /// The questions that the state answers with yes, if the state under it does so for `below`.
    pub fn yes(&self, below: &[Question]) -> Vec<Question> {
        self.questions
            .iter()
            .filter(|(_, answer)| answer.holds(below))
            .map(|(&question, _)| question)
            .collect()
    }

    /// For each fork, whether its action is possible, or `None` if no side is.
    pub fn ways(&self, yes: &[Question]) -> Vec<Option<bool>> {
        let way = |fork: &Fork| match fork.action.holds(yes) {
            true => Some(true),
            false => fork.rivals.holds(yes).then_some(false),
        };
        self.forks.iter().map(way).collect()
    }
}

pub(super) fn trace(
    lr0: &Lr0,
    planner: &mut Planner,
    plans: &IdVec<CoreId, DecisionId>,
) -> IdVec<CoreId, Asked> {
    let mut asked = IdVec::filled(lr0.cores.len(), Asked::default());
    let mut forks = Vec::new();
    for (core, &plan) in plans.iter() {
        forks_in(planner, plan, |fork| forks.push((core, fork)));
    }

    let mut questions = Vec::new();
    for (core, fork) in &forks {
        questions.extend(fork.action.questions().iter().chain(fork.rivals.questions()).map(|&q| (*core, q)));
    }
    while let Some((core, question)) = questions.pop() {
        asked[core].questions.entry(question).or_insert_with(|| {
            let answer = planner.context.answer(lr0, core, question);
            for &passed in answer.questions() {
                questions.extend(lr0.predecessors(core).iter().map(|&below| (below, passed)));
            }
            answer
        });
    }

    let mut seen = IdVec::filled(lr0.cores.len(), BTreeSet::new());
    while let Some((core, fork)) = forks.pop() {
        if !seen[core].insert(fork.clone()) {
            continue;
        }
        let action = planner.context.pass_down(lr0, core, &fork.action);
        let rivals = planner.context.pass_down(lr0, core, &fork.rivals);
        // Otherwise every stack that goes any way goes the same way.
        if !action.questions().is_empty() && !rivals.is_no() {
            let passed = Fork { action, rivals };
            forks.extend(lr0.predecessors(core).iter().map(|&below| (below, passed.clone())));
            asked[core].forks.push(fork);
        }
    }
    asked
}

fn forks_in(planner: &Planner, plan: DecisionId, mut found: impl FnMut(Fork)) {
    let (mut pending, mut seen) = (vec![plan], FxHashSet::default());
    while let Some(plan) = pending.pop() {
        let mut visit = |plan| {
            if planner.asks(plan) && seen.insert(plan) {
                pending.push(plan);
            }
        };
        match &planner.plans[plan] {
            Plan::If { question, rivals, then, otherwise } => {
                found(Fork { action: Answer::IfAny(vec![*question]), rivals: rivals.clone() });
                visit(*then);
                visit(*otherwise);
            }
            Plan::Decide(decision) => decision.for_each_successor(visit),
        }
    }
}
