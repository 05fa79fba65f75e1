//! Plans: decisions that may still ask about left context. `split` answers those questions.

use rustc_hash::FxHashMap;

use super::context::{Answer, Context, Question};
use super::lookahead::{FutureId, Lookahead};
use super::{Action, Conflict, CoreId, Decision, DecisionId, Lr0};
use crate::base::{Id, IdVec, Interner};
use crate::grammar::{TerminalId, TerminalSet};

/// The ids inside a plan name other plans.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Plan {
    Decide(Decision),
    /// Where the left context allows neither `question` nor `rivals`, the input is wrong and either way will do.
    If {
        question: Question,
        rivals: Answer,
        then: DecisionId,
        otherwise: DecisionId,
    },
}

/// How far an open conflict looks for tokens that rule out the preferred action. Unlike a conflict that the
/// grammar settles, it gives no sign of when to stop, and each level multiplies the work.
const OPEN_LOOKAHEAD: usize = 3;

/// For how many of those tokens it also asks whether the left context rules the action out.
const OPEN_CONTEXT: usize = OPEN_LOOKAHEAD - 1;

/// The work after which one conflict counts as needing too much lookahead.
const MOST_WORK: usize = 2_000_000;

/// Actions that are still possible, each with where it has led.
type Rivals = Vec<(Action, FutureId)>;

/// Why the grammar does not settle a conflict.
pub(super) struct Unsettled {
    /// The actions that one token does not rule out.
    pub actions: Vec<Action>,
    /// Lookahead on which two of them are possible.
    pub lookahead: Vec<TerminalId>,
}

#[derive(Default)]
pub(super) struct Planner {
    pub plans: Interner<DecisionId, Plan>,
    /// Whether each plan holds an `If`.
    asks: IdVec<DecisionId, bool>,
    pub context: Context,
    lookahead: Lookahead,
    most_tokens: usize,
}

impl Planner {
    pub fn new(most_tokens: usize) -> Self {
        Self { most_tokens, ..Self::default() }
    }

    pub fn work(&self) -> usize {
        self.lookahead.work() + self.context.work()
    }

    pub fn decide(&mut self, decision: Decision) -> DecisionId {
        let decision = match decision.simplified() {
            Ok(decision) => decision,
            Err(only) => return only,
        };
        let mut asks = false;
        decision.for_each_successor(|plan| asks |= self.asks[plan]);
        self.add(Plan::Decide(decision), asks)
    }

    fn add(&mut self, plan: Plan, asks: bool) -> DecisionId {
        let id = self.plans.intern(plan);
        if id.index() == self.asks.len() {
            self.asks.push(asks);
        }
        id
    }

    /// Whether `plan` depends on left context.
    pub fn asks(&self, plan: DecisionId) -> bool {
        self.asks[plan]
    }

    pub fn act(&mut self, action: Action) -> DecisionId {
        self.decide(Decision::Act(action))
    }

    /// The plan by which the grammar alone chooses in `core` on `token`, reading as little as it can.
    pub fn separate(&mut self, lr0: &Lr0, core: CoreId, token: TerminalId) -> Result<DecisionId, Unsettled> {
        let rivals = self.rivals(lr0, core, token, lr0.actions(core, token));
        let mut lookahead = vec![token];
        let deadline = self.work() + MOST_WORK;
        self.separate_on(lr0, core, &rivals, &mut lookahead, deadline).ok_or_else(|| Unsettled {
            actions: rivals.iter().map(|rival| rival.0).collect::<Vec<_>>(),
            lookahead,
        })
    }

    /// On failure, `input` is left at the lookahead that failed.
    fn separate_on(
        &mut self,
        lr0: &Lr0,
        core: CoreId,
        rivals: &Rivals,
        input: &mut Vec<TerminalId>,
        deadline: usize,
    ) -> Option<DecisionId> {
        let actions: Vec<_> = rivals.iter().map(|rival| rival.0).collect();
        let Some((&last, others)) = actions.split_last() else { return Some(self.decide(Decision::Reject)) };
        if others.is_empty() || !self.context.allows_two(lr0, core, &actions, input) {
            return Some(self.first_possible(lr0, &actions, input));
        }
        if input.len() >= self.most_tokens || input.last() == Some(&TerminalId::END) || self.work() > deadline
        {
            return None;
        }
        // One ambiguous input ends the search, so the tokens that are soonest followed by `END` go first.
        let mut tokens: Vec<_> = self.next(lr0, rivals).iter().collect();
        if tokens.first() != Some(&TerminalId::END) {
            let ends = |&token: &_| {
                if !lr0.last_tokens().contains(token) {
                    return false;
                }
                let rivals = self.step(lr0, rivals, token);
                rivals.len() > 1 && self.next(lr0, &rivals).contains(TerminalId::END)
            };
            let soonest = tokens.iter().position(ends).unwrap_or(0);
            tokens.rotate_left(soonest);
        }
        let mut arms = Vec::new();
        for token in tokens {
            let rivals = self.step(lr0, rivals, token);
            if !rivals.is_empty() {
                input.push(token);
                arms.push((token, self.separate_on(lr0, core, &rivals, input, deadline)?));
                input.pop();
            }
        }
        arms.sort();
        // On wrong input any action will do, since it fails before the wrong token is shifted.
        let default = commonest(&arms).unwrap_or_else(|| self.act(last));
        Some(self.decide(Decision::Peek { offset: input.len() as u32, arms, default }))
    }

    /// The plan that takes the first of `ranked` that the left context and a few tokens leave possible. If `conflict`
    /// has no contender, it rejects the input where two are.
    pub fn prefer(&mut self, lr0: &Lr0, conflict: &Conflict, ranked: &[Action]) -> DecisionId {
        let &Conflict { core, token, contenders, .. } = conflict;
        let rivals = self.rivals(lr0, core, token, ranked.iter().copied());
        self.prefer_in_context(lr0, core, rivals, &[token], 0, contenders == 0)
    }

    /// The left context is known to allow the first `allowed` rivals on `input`.
    fn prefer_in_context(
        &mut self,
        lr0: &Lr0,
        core: CoreId,
        mut rivals: Rivals,
        input: &[TerminalId],
        allowed: usize,
        exclusive: bool,
    ) -> DecisionId {
        if rivals.len() < 2 || allowed > usize::from(exclusive) || input.len() > OPEN_CONTEXT {
            return self.prefer_ahead(lr0, core, &rivals, input, exclusive);
        }
        let then = self.prefer_in_context(lr0, core, rivals.clone(), input, allowed + 1, exclusive);
        let (action, _) = rivals.remove(allowed);
        let actions: Vec<_> = [action].into_iter().chain(rivals.iter().map(|rival| rival.0)).collect();
        if !self.context.allows_only_others(lr0, core, &actions, input) {
            return then;
        }
        let otherwise = self.prefer_in_context(lr0, core, rivals, input, allowed, exclusive);
        self.if_possible(lr0, &actions, input, then, otherwise)
    }

    fn prefer_ahead(
        &mut self,
        lr0: &Lr0,
        core: CoreId,
        rivals: &Rivals,
        input: &[TerminalId],
        exclusive: bool,
    ) -> DecisionId {
        let default = match rivals[..] {
            [(only, _)] => return self.act(only),
            [(first, _), ..] if !exclusive => self.act(first),
            _ => return self.decide(Decision::Reject),
        };
        let depth = OPEN_LOOKAHEAD.min(self.most_tokens);
        if input.len() >= depth || input.last() == Some(&TerminalId::END) {
            return default;
        }
        let preferred = self.lookahead.next(lr0, rivals[0].1);
        let mut tokens = self.next(lr0, &rivals[1..]);
        if let [token] = *input {
            for harmless in self.harmless(lr0, core, rivals, token).iter() {
                tokens.remove(harmless);
            }
        }
        let mut arms = Vec::new();
        for token in tokens.iter() {
            if input.len() < OPEN_CONTEXT || !preferred.contains(token) {
                let rivals = self.step(lr0, rivals, token);
                if !rivals.is_empty() {
                    arms.push((
                        token,
                        self.prefer_in_context(lr0, core, rivals, &[input, &[token]].concat(), 0, false),
                    ));
                }
            }
        }
        self.decide(Decision::Peek { offset: input.len() as u32, arms, default })
    }

    /// Second tokens after which neither left context nor a third token can rule out the first of `rivals`. Between
    /// operators that is nearly all, and following each would take most of the time.
    fn harmless(&mut self, lr0: &Lr0, core: CoreId, rivals: &Rivals, token: TerminalId) -> TerminalSet {
        let (action, future) = rivals[0];
        let mut harmless = self.context.sure_after(lr0, core, action, token);
        for &(_, rival) in &rivals[1..] {
            for token in self.lookahead.may_outrun(lr0, rival, future).iter() {
                harmless.remove(token);
            }
        }
        harmless
    }

    /// The plan that takes the first of `actions` that the left context allows on `input`. There is at least one.
    pub fn first_possible(&mut self, lr0: &Lr0, actions: &[Action], input: &[TerminalId]) -> DecisionId {
        let last = self.act(actions[actions.len() - 1]);
        (0..actions.len() - 1).rev().fold(last, |otherwise, index| {
            let then = self.act(actions[index]);
            self.if_possible(lr0, &actions[index..], input, then, otherwise)
        })
    }

    /// The plan that asks whether the first of `actions` is possible on `input`, where one of them is.
    pub fn if_possible(
        &mut self,
        lr0: &Lr0,
        actions: &[Action],
        input: &[TerminalId],
        then: DecisionId,
        otherwise: DecisionId,
    ) -> DecisionId {
        match self.context.question(lr0, actions[0], input) {
            Some(question) if then != otherwise => {
                let rivals = self.context.any_of(lr0, &actions[1..], input);
                self.add(Plan::If { question, rivals, then, otherwise }, true)
            }
            _ => then,
        }
    }

    fn rivals(
        &mut self,
        lr0: &Lr0,
        core: CoreId,
        token: TerminalId,
        actions: impl Iterator<Item = Action>,
    ) -> Rivals {
        actions.filter_map(|action| Some((action, self.lookahead.begin(lr0, core, action, token)?))).collect()
    }

    fn step(&mut self, lr0: &Lr0, rivals: &Rivals, token: TerminalId) -> Rivals {
        let step = |&(action, future)| {
            let next = self.lookahead.next(lr0, future).contains(token);
            Some((action, next.then(|| self.lookahead.step(lr0, future, token))??))
        };
        rivals.iter().filter_map(step).collect()
    }

    fn next(&mut self, lr0: &Lr0, rivals: &[(Action, FutureId)]) -> TerminalSet {
        let mut next = TerminalSet::new(lr0.grammar.terminals.len());
        rivals.iter().for_each(|&(_, future)| _ = next.union_with(&self.lookahead.next(lr0, future)));
        next
    }

    /// `plan`, with another in place of each action. `known` holds the parts that are done.
    pub fn replace_actions(
        &mut self,
        plan: DecisionId,
        replace: &mut dyn FnMut(&mut Self, Action) -> DecisionId,
        known: &mut FxHashMap<DecisionId, DecisionId>,
    ) -> DecisionId {
        if let Some(&done) = known.get(&plan) {
            return done;
        }
        let done = match self.plans[plan].clone() {
            Plan::Decide(Decision::Act(action)) => replace(self, action),
            Plan::Decide(mut decision) => {
                for target in decision.targets_mut() {
                    *target = self.replace_actions(*target, replace, known);
                }
                self.decide(decision)
            }
            Plan::If { question, rivals, then, otherwise } => {
                let [then, otherwise] =
                    [then, otherwise].map(|way| self.replace_actions(way, replace, known));
                self.add(Plan::If { question, rivals, then, otherwise }, true)
            }
        };
        known.insert(plan, done);
        done
    }

    /// The states that can be on top after `action` and `token`, or none if there are too many stacks to follow.
    pub fn tops_after(&mut self, lr0: &Lr0, core: CoreId, token: TerminalId, action: Action) -> Vec<CoreId> {
        let future = self.lookahead.begin(lr0, core, action, token);
        future.map_or_else(Vec::new, |future| self.lookahead.tops(future).collect())
    }

    /// Whether `token`, after `action`, can be shifted by a rule that does not yield.
    pub fn uses_as_keyword(&mut self, lr0: &Lr0, core: CoreId, token: TerminalId, action: Action) -> bool {
        self.tops_after(lr0, core, token, action).iter().any(|&top| !lr0.only_yields(top))
    }
}

/// The target of the most arms.
pub(super) fn commonest<K>(arms: &[(K, DecisionId)]) -> Option<DecisionId> {
    let mut targets: Vec<_> = arms.iter().map(|arm| arm.1).collect();
    targets.sort();
    targets.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).map(|run| run[0])
}

impl Decision {
    /// Without arms that repeat the default, or the default alone if no arm is left.
    pub(super) fn simplified(mut self) -> Result<Self, DecisionId> {
        fn prune<K>(arms: &mut Vec<(K, DecisionId)>, default: DecisionId) -> Result<(), DecisionId> {
            arms.retain(|arm| arm.1 != default);
            if arms.is_empty() { Err(default) } else { Ok(()) }
        }
        match &mut self {
            Decision::Peek { arms, default, .. } => prune(arms, *default)?,
            Decision::Stack { arms, default, .. } => prune(arms, *default)?,
            _ => {}
        }
        Ok(self)
    }

    /// The decisions that this one leads to.
    pub(super) fn targets_mut(&mut self) -> Vec<&mut DecisionId> {
        match self {
            Decision::Peek { arms, default, .. } => {
                arms.iter_mut().map(|arm| &mut arm.1).chain([default]).collect::<Vec<_>>()
            }
            Decision::Stack { arms, default, .. } => {
                arms.iter_mut().map(|arm| &mut arm.1).chain([default]).collect::<Vec<_>>()
            }
            _ => Vec::new(),
        }
    }
}
