//! Finds every conflict of the LR(0) automaton, and what settles it.

use std::cmp::Ordering;

use super::lr0::Core;
use super::plan::{Planner, Unsettled};
use super::yacc::Contest;
use super::{Action, Advice, Conflict, CoreId, DecisionId, Lr0, Settled, lalr};
use crate::base::{Id, IdVec, Limit, Limits};
use crate::grammar::TerminalId;

/// How long to go on once the grammar is known not to be LR(k). A treebank grammar has millions of conflicts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Effort {
    /// Long enough for a grammar written by hand. Open conflicts are expected, and will be probed.
    Brief,
    /// Every open conflict is to be reported.
    Thorough,
}

impl Effort {
    fn work(self, lr0: &Lr0) -> usize {
        if self == Effort::Thorough && !is_hopeless(lr0) { 30_000_000 } else { 500_000 }
    }
}

/// Whether more cells are contested than in a grammar written by hand. No effort would see the end of them.
fn is_hopeless(lr0: &Lr0) -> bool {
    lr0.cores.ids().map(|core| lr0.contested(core).len()).sum::<usize>() >= 200_000
}

/// Whether LALR lookahead would be costly and settle little, as in a treebank grammar. Its cost follows the number of
/// moves on nonterminals, of which PostgreSQL's grammar has 15,000. The planner does not need it, and is only quicker.
fn is_vast(lr0: &Lr0) -> bool {
    let gotos = |core: &Core| {
        core.transitions.len() - core.transitions.partition_point(|(on, _)| on.terminal().is_some())
    };
    lr0.cores.values().iter().map(gotos).sum::<usize>() >= 150_000 && is_hopeless(lr0)
}

/// What to do in a state on a token that may allow several actions.
pub(super) enum Cell {
    /// The grammar decides.
    Planned(DecisionId),
    Conflict(Conflict),
    /// A conflict that is settled as yacc would, and the plan for that.
    Yacc(Conflict, DecisionId),
}

pub(crate) struct ConflictAnalysis<'g> {
    pub lr0: Lr0<'g>,
    /// Sorted by token. Contested tokens are missing where the analysis gave up.
    pub(super) cells: IdVec<CoreId, Vec<(TerminalId, Cell)>>,
    /// The states before this one have all their cells.
    finished: usize,
    pub(super) planner: Planner,
}

impl<'g> ConflictAnalysis<'g> {
    pub fn new(mut lr0: Lr0<'g>, advice: &Advice, effort: Effort, limits: &Limits) -> Self {
        if lr0.grammar.yacc.is_some() || !is_vast(&lr0) {
            lalr::narrow(&mut lr0);
        }
        let mut planner = Planner::new(limits.get(Limit::Lookahead));
        let mut cells: IdVec<CoreId, _> = lr0.cores.ids().map(|_| Vec::new()).collect();
        let (mut finished, mut open, budget) = (0, false, effort.work(&lr0));
        'cores: for core in lr0.cores.ids() {
            for token in lr0.contested(core).iter() {
                let is_spent = open && planner.work() > budget;
                if is_spent && !lr0.grammar.unbounded {
                    break 'cores;
                }
                let cell = decide(&lr0, &mut planner, advice, (core, token), is_spent);
                open |= matches!(&cell, Cell::Conflict(conflict) if conflict.settled == Settled::Open);
                cells[core].push((token, cell));
            }
            finished += 1;
        }
        Self { lr0, cells, finished, planner }
    }

    /// The conflicts found, by state and token.
    pub fn conflicts(&self) -> impl Iterator<Item = &Conflict> {
        self.cells.values().iter().flatten().filter_map(|(_, cell)| match cell {
            Cell::Conflict(conflict) | Cell::Yacc(conflict, _) => Some(conflict),
            Cell::Planned(_) => None,
        })
    }

    pub fn open(&self) -> impl Iterator<Item = &Conflict> {
        self.conflicts().filter(|conflict| conflict.settled == Settled::Open)
    }

    /// Whether `conflicts` is all of them. If not, some are open.
    pub fn is_complete(&self) -> bool {
        self.finished == self.lr0.cores.len()
    }

    /// Whether all conflicts of `core` are known.
    pub fn is_finished(&self, core: CoreId) -> bool {
        core.index() < self.finished
    }

    pub(super) fn cell(&self, core: CoreId, token: TerminalId) -> Option<&Cell> {
        let cells = &self.cells[core];
        cells.binary_search_by_key(&token, |cell| cell.0).ok().map(|at| &cells[at].1)
    }

    pub fn conflict(&self, core: CoreId, token: TerminalId) -> Option<&Conflict> {
        match self.cell(core, token)? {
            Cell::Conflict(conflict) | Cell::Yacc(conflict, _) => Some(conflict),
            Cell::Planned(_) => None,
        }
    }

    /// The least `lookahead` limit, up to `most`, under which the grammar itself would settle `conflict`.
    pub fn lookahead_needed(&self, conflict: &Conflict, most: usize) -> Option<usize> {
        let settles =
            |&limit: &usize| Planner::new(limit).separate(&self.lr0, conflict.core, conflict.token).is_ok();
        settles(&most).then(|| 1 + Vec::from_iter(1..most).partition_point(|limit| !settles(limit)))
    }

    /// Whether the choice in `core` on `token` is left to the corpus.
    pub fn needs_guess(&self, core: CoreId, token: TerminalId) -> bool {
        match self.cell(core, token) {
            Some(Cell::Conflict(conflict)) => conflict.settled == Settled::Open,
            Some(Cell::Planned(_) | Cell::Yacc(..)) => false,
            None => !self.is_finished(core) && self.lr0.actions(core, token).nth(1).is_some(),
        }
    }
}

/// Once the work `is_spent`, it does not look for bounded lookahead, since a race finds the same action.
fn decide(
    lr0: &Lr0,
    planner: &mut Planner,
    advice: &Advice,
    (core, token): (CoreId, TerminalId),
    is_spent: bool,
) -> Cell {
    if let Some(yacc) = &lr0.grammar.yacc {
        let contest = Contest::new(lr0, core, token);
        if contest.is_settled_by(yacc) {
            let plan = contest.plan(lr0, planner, yacc);
            return contest
                .conflict(lr0, planner, yacc)
                .map_or(Cell::Planned(plan), |conflict| Cell::Yacc(conflict, plan));
        }
    }
    let separated = match is_spent {
        true => Err(Unsettled { actions: lr0.actions(core, token).collect(), lookahead: vec![token] }),
        false => planner.separate(lr0, core, token),
    };
    match separated {
        Ok(plan) => Cell::Planned(plan),
        Err(unsettled) => Cell::Conflict(settle(lr0, planner, advice, core, unsettled)),
    }
}

/// Ranks the actions of a conflict by declarations, then by marked examples.
fn settle(lr0: &Lr0, planner: &mut Planner, advice: &Advice, core: CoreId, unsettled: Unsettled) -> Conflict {
    let Unsettled { mut actions, lookahead } = unsettled;
    let (grammar, token) = (lr0.grammar, lookahead[0]);
    let mut contenders = actions.len();

    // Predicates are asked at run time, so it remains to rank the actions that are left where none holds.
    demote(&mut actions, &mut contenders, |a, b| a.has_predicate(grammar) && !b.has_predicate(grammar));
    if actions[0].has_predicate(grammar) {
        contenders = 1;
    }
    // First a keyword just shifted is not taken for a name, and then the next token is not.
    let yields = |action| matches!(action, Action::Reduce(rule) if grammar.rules[rule].yields);
    demote(&mut actions, &mut contenders, |a, b| yields(a) && !yields(b));
    if lr0.soft_keywords.contains(token) {
        let keyword: Vec<_> =
            actions.iter().copied().filter(|&a| planner.uses_as_keyword(lr0, core, token, a)).collect();
        demote(&mut actions, &mut contenders, |a, b| !keyword.contains(&a) && keyword.contains(&b));
    }
    let declared = |a: Action, b| a.by_precedence(b, token, grammar);
    demote(&mut actions, &mut contenders, |a, b| declared(a, b) == Some(Ordering::Less));
    if contenders == 2 && declared(actions[0], actions[1]) == Some(Ordering::Equal) {
        contenders = 0;
    }
    let mut settled = Settled::Declaration;
    if contenders > 1 {
        demote(&mut actions, &mut contenders, |a, b| {
            advice.compare(lr0, core, token, a, b) == Some(Ordering::Less)
        });
        settled = if contenders > 1 { Settled::Open } else { Settled::Example };
    }
    Conflict { core, token, actions, contenders, settled, lookahead, is_firm: false }
}

/// Moves the contenders that lose to another behind the rest, unless all do.
fn demote(actions: &mut [Action], contenders: &mut usize, loses: impl Fn(Action, Action) -> bool) {
    let all = actions[..*contenders].to_vec();
    let beaten = |&action: &Action| all.iter().any(|&other| other != action && loses(action, other));
    let left = all.iter().filter(|action| !beaten(action)).count();
    if left > 0 {
        actions[..*contenders].sort_by_key(beaten);
        *contenders = left;
    }
}
