//! Splits LR(0) states where left context changes a decision, and nowhere else.
//!
//! A split state is an LR(0) state with the questions that some stack under it answers with yes. As in IELR (Denny and
//! Malloy 2010), two stacks share a state unless some fork would send them different ways. A stack that allows
//! neither side of a fork can go either way, so where LALR lookahead decides, no state is split.

use std::collections::VecDeque;

use super::context::Question;
use super::forks::{Asked, trace};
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

pub(super) fn split(
    lr0: &Lr0,
    planner: &mut Planner,
    plans: &IdVec<CoreId, DecisionId>,
    limits: &Limits,
) -> Result<(Parts, IdVec<DecisionId, Decision>), Diagnostic> {
    let asked = trace(lr0, planner, plans);
    let drafts = Splitter::new(lr0, &asked).run(limits)?;
    let known = IdVec::filled(planner.plans.len(), None);
    let mut resolver = Resolver { planner, decisions: Interner::default(), known };
    let mut parts = Parts::default();
    for Draft { core, yes, targets, .. } in reachable(drafts, lr0.grammar.starts.len()) {
        let decision = resolver.resolve(plans[core], StateId::new(parts.len()), &yes);
        parts.push(Part { core, targets, decision });
    }
    let parts = if parts.len() > lr0.cores.len() { merge(&parts) } else { parts };
    Ok((parts, resolver.decisions.into_values()))
}

struct Draft {
    core: CoreId,
    /// Sorted. It grows as more stacks share the state.
    yes: Vec<Question>,
    /// Where `yes` leads at each of the core's forks, or `None` where it allows neither side.
    ways: Vec<Option<bool>>,
    targets: Vec<StateId>,
    is_queued: bool,
}

struct Splitter<'a> {
    lr0: &'a Lr0<'a>,
    asked: &'a IdVec<CoreId, Asked>,
    drafts: IdVec<StateId, Draft>,
    drafts_of: IdVec<CoreId, Vec<StateId>>,
    /// The states whose targets are missing or out of date.
    queue: VecDeque<StateId>,
}

impl<'a> Splitter<'a> {
    fn new(lr0: &'a Lr0, asked: &'a IdVec<CoreId, Asked>) -> Self {
        let drafts_of = IdVec::filled(lr0.cores.len(), Vec::new());
        Self { lr0, asked, drafts: IdVec::default(), drafts_of, queue: VecDeque::new() }
    }

    fn run(mut self, limits: &Limits) -> Result<IdVec<StateId, Draft>, Diagnostic> {
        for entry in 0..self.lr0.grammar.starts.len() {
            self.place(CoreId::new(entry), &[]);
        }
        while let Some(id) = self.queue.pop_front() {
            limits
                .check(Limit::States, self.drafts.len())
                .map_err(|error| error.note("left context splits the states"))?;
            let draft = &mut self.drafts[id];
            draft.is_queued = false;
            let (transitions, below) = (&self.lr0.cores[draft.core].transitions, draft.yes.clone());
            let mut targets = Vec::with_capacity(transitions.len());
            for &(_, target) in transitions {
                targets.push(self.place(target, &below));
            }
            self.drafts[id].targets = targets;
        }
        Ok(self.drafts)
    }

    /// The state for `core`, on top of one that answers `below` with yes.
    fn place(&mut self, core: CoreId, below: &[Question]) -> StateId {
        let asked = &self.asked[core];
        if let (true, Some(&only)) = (asked.is_empty(), self.drafts_of[core].first()) {
            return only;
        }
        let yes = asked.yes(below);
        let ways = asked.ways(&yes);
        let agrees = |draft: &Draft| {
            draft.ways.iter().zip(&ways).all(|(old, new)| old.is_none() || new.is_none() || old == new)
        };
        let Some(&id) = self.drafts_of[core].iter().find(|&&id| agrees(&self.drafts[id])) else {
            let id = self.drafts.push(Draft { core, yes, ways, targets: Vec::new(), is_queued: true });
            self.drafts_of[core].push(id);
            self.queue.push_back(id);
            return id;
        };
        let draft = &mut self.drafts[id];
        if yes.iter().any(|question| draft.yes.binary_search(question).is_err()) {
            draft.yes.extend(yes);
            draft.yes.sort();
            draft.yes.dedup();
            draft.ways = asked.ways(&draft.yes);
            if !std::mem::replace(&mut draft.is_queued, true) {
                self.queue.push_back(id);
            }
        }
        id
    }
}

/// The states that still have a way in, numbered breadth first.
fn reachable(mut drafts: IdVec<StateId, Draft>, entries: usize) -> Vec<Draft> {
    let mut order: Vec<_> = (0..entries).map(StateId::new).collect();
    let mut numbers: IdVec<StateId, _> =
        drafts.ids().map(|id| (id.index() < entries).then_some(id)).collect();
    let mut kept = Vec::new();
    while let Some(&id) = order.get(kept.len()) {
        let draft = &mut drafts[id];
        let mut targets = std::mem::take(&mut draft.targets);
        for target in &mut targets {
            *target = *numbers[*target].get_or_insert_with(|| {
                order.push(*target);
                StateId::new(order.len() - 1)
            });
        }
        kept.push(Draft { yes: std::mem::take(&mut draft.yes), ways: Vec::new(), targets, ..*draft });
    }
    kept
}

/// Turns plans into decisions.
struct Resolver<'a> {
    planner: &'a Planner,
    decisions: Interner<DecisionId, Decision>,
    /// What each plan came to, and for which state. That of a plan that asks nothing holds for all.
    known: IdVec<DecisionId, Option<(DecisionId, StateId)>>,
}

impl Resolver<'_> {
    /// The decision that `plan` comes to in `state`, which answers the questions `yes` so.
    fn resolve(&mut self, plan: DecisionId, state: StateId, yes: &[Question]) -> DecisionId {
        if let Some((decision, resolved_for)) = self.known[plan]
            && (resolved_for == state || !self.planner.asks(plan))
        {
            return decision;
        }
        let decision = match &self.planner.plans[plan] {
            &Plan::If { question, then, otherwise, .. } => {
                let taken = if yes.binary_search(&question).is_ok() { then } else { otherwise };
                self.resolve(taken, state, yes)
            }
            Plan::Decide(decision) => {
                let mut decision = decision.clone();
                for target in decision.targets_mut() {
                    *target = self.resolve(*target, state, yes);
                }
                decision.simplified().map_or_else(|only| only, |decision| self.decisions.intern(decision))
            }
        };
        self.known[plan] = Some((decision, state));
        decision
    }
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
