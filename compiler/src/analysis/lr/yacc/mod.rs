//! Settles conflicts as yacc does, on one token: by precedence, then for the shift, then for the first rule.
//!
//! The actions that compete are those which the left context allows, as in canonical LR(1) and IELR(1). With `lalr`
//! they are all that the LR(0) state has on the token.

mod count;
mod prune;
#[cfg(feature = "import")]
mod survey;

use std::cmp::{Ordering, Reverse};

pub(crate) use count::check_count;
pub(super) use prune::drop_unreachable;
#[cfg(feature = "import")]
pub(crate) use survey::survey;

use super::plan::Planner;
use super::{Action, Conflict, CoreId, Decision, DecisionId, Lr0, Settled};
use crate::grammar::{Grammar, TerminalId, Yacc};

/// The actions of one LALR(1) state on one token.
pub(super) struct Contest<'g> {
    grammar: &'g Grammar,
    core: CoreId,
    token: TerminalId,
    /// `Shift`, or `Accept`, which to yacc is a shift of the end of input.
    shift: Option<Action>,
    /// In the order of the rules in the file.
    reductions: Vec<Action>,
}

/// What precedence leaves of a contest.
struct Left {
    /// The shift, and then the reductions in order.
    actions: Vec<Action>,
    /// Whether `nonassoc` made the token an error here. That holds whatever else is left.
    forbidden: bool,
}

impl Left {
    fn winner(&self) -> Option<Action> {
        self.actions.first().copied().filter(|_| !self.forbidden)
    }

    fn decision(&self) -> Decision {
        self.winner().map_or(Decision::Reject, Decision::Act)
    }
}

impl<'g> Contest<'g> {
    pub fn new(lr0: &Lr0<'g>, core: CoreId, token: TerminalId) -> Self {
        let grammar = lr0.grammar;
        let (mut shift, mut rules) = (None, Vec::new());
        for action in lr0.actions(core, token) {
            match action {
                Action::Reduce(rule) => rules.push(rule),
                Action::Shift | Action::Accept => shift = Some(action),
            }
        }
        // A mid-rule action comes before the rule that holds it. Reading a keyword as a name is the last resort.
        rules.sort_by_key(|&id| {
            let rule = &grammar.rules[id];
            (rule.yields, rule.span.as_ref().map(|span| (span.range.end, Reverse(span.range.start))))
        });
        Self { grammar, core, token, shift, reductions: rules.into_iter().map(Action::Reduce).collect() }
    }

    /// Whether yacc's ways settle it. Without its defaults, they do only if precedence leaves no choice.
    pub fn is_settled_by(&self, yacc: &Yacc) -> bool {
        let left = self.left();
        yacc.expected.is_some() || left.forbidden || left.actions.len() == 1
    }

    /// The conflict, unless the left context always leaves one action.
    pub fn conflict(&self, lr0: &Lr0, planner: &mut Planner, yacc: &Yacc) -> Option<Conflict> {
        let &Self { core, token, .. } = self;
        if self.shift.is_none()
            && !yacc.lalr
            && !planner.context.allows_two(lr0, core, &self.reductions, &[token])
        {
            return None;
        }
        let winner = self.left().winner();
        let mut actions = Vec::from_iter(winner);
        actions.extend(self.shift.iter().chain(&self.reductions).filter(|&&action| Some(action) != winner));
        let contenders = usize::from(winner.is_some());
        Some(Conflict {
            core,
            token,
            actions,
            contenders,
            settled: Settled::Declaration,
            lookahead: vec![token],
            is_firm: false,
        })
    }

    pub fn plan(&self, lr0: &Lr0, planner: &mut Planner, yacc: &Yacc) -> DecisionId {
        if yacc.lalr {
            return planner.decide(self.left().decision());
        }
        match self.shift {
            Some(shift) => self.plan_against(shift, lr0, planner, &self.reductions, None),
            None => planner.first_possible(lr0, &self.reductions, &[self.token]),
        }
    }

    /// The plan in which each of `reductions` that is possible meets the shift in turn. `earlier` is the first
    /// reduction that was possible and that precedence said nothing of. It wins if a later one defeats the shift.
    fn plan_against(
        &self,
        shift: Action,
        lr0: &Lr0,
        planner: &mut Planner,
        reductions: &[Action],
        earlier: Option<Action>,
    ) -> DecisionId {
        let mut plan = planner.act(shift);
        for (index, &reduction) in reductions.iter().enumerate().rev() {
            let then = match reduction.by_precedence(shift, self.token, self.grammar) {
                Some(Ordering::Greater) => planner.act(earlier.unwrap_or(reduction)),
                Some(Ordering::Equal) => planner.decide(Decision::Reject),
                None if earlier.is_none() => {
                    self.plan_against(shift, lr0, planner, &reductions[index + 1..], Some(reduction))
                }
                Some(Ordering::Less) | None => continue,
            };
            plan = planner.if_possible(lr0, &[reduction, shift], &[self.token], then, plan);
        }
        plan
    }

    /// Each reduction meets the shift in turn, for as long as there is one.
    fn left(&self) -> Left {
        let (mut shift, mut reductions, mut forbidden) = (self.shift, Vec::new(), false);
        for &reduction in &self.reductions {
            match shift.and_then(|shift| reduction.by_precedence(shift, self.token, self.grammar)) {
                Some(Ordering::Less) => {}
                Some(Ordering::Equal) => (shift, forbidden) = (None, true),
                Some(Ordering::Greater) => {
                    shift = None;
                    reductions.push(reduction);
                }
                None => reductions.push(reduction),
            }
        }
        Left { actions: shift.into_iter().chain(reductions).collect(), forbidden }
    }
}
