//! Regrouping: moving a dependent between a phrase and the phrase above it, in all rules at once.
//!
//! Such a change takes several new rules together, so neither EM nor the removal of one rule can find it.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::constraints::Allowed;
use super::parallel;
use super::rules::{Rule, Side, Table, Tag};
use super::trainer::{Budget, Trainer};
use crate::base::Id;

/// The share of its count that a replaced rule keeps, so that every sentence still parses.
const REMNANT: f64 = 0.01;
/// A trial of more work than this keeps all threads busy by itself, and is too dear to begin on a guess.
const SMALL_TRIAL: usize = 3_000_000;

/// A change to what the phrases of `inner` hold on one side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Move {
    inner: Tag,
    side: Side,
    kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    /// They give all their dependents to whatever is above.
    RaiseAll,
    /// They give this outermost dependent to whatever is above.
    Raise(Tag),
    /// Under every head, they take their neighbour, whichever it is.
    LowerAnywhere,
    /// Under `head`, they take this neighbour.
    Lower { head: Tag, neighbour: Tag },
    /// Under `head`, they take all their neighbours but the farthest `spared`.
    LowerAll { head: Tag, spared: usize },
}

impl Trainer<'_> {
    /// Tries each move, and keeps those that give a better grammar. Says whether there was one.
    pub fn regroup(&mut self, budget: &mut Budget) -> bool {
        let (moves, mut next, mut improved) = (self.moves(), 0, false);
        while next < moves.len() && !budget.is_spent() {
            // Most moves fail, so several are tried at once, each as if it came first. What one spends or
            // finds counts only if that made no difference to it.
            let (allowance, all_spent) = (budget.0, AtomicUsize::new(0));
            let attempt = |(): &mut (), index: usize| {
                let mut left = Budget(allowance);
                let better = self.attempt(moves[next + index], &mut left);
                (better, allowance - left.0)
            };
            let is_last = |(better, spent): &(Option<Self>, usize)| {
                better.is_some() || all_spent.fetch_add(*spent, Relaxed) + spent >= allowance
            };
            let at_once =
                if self.parsing_work(&self.parsed()) < SMALL_TRIAL { moves.len() - next } else { 1 };
            for (better, spent) in parallel::map_until(at_once, attempt, is_last).0 {
                if spent >= budget.0 && budget.0 < allowance {
                    break;
                }
                budget.spend(spent);
                next += 1;
                if let Some(better) = better {
                    (*self, improved) = (better, true);
                    break;
                }
            }
        }
        improved
    }

    /// The grammar after a move, if it is better.
    fn attempt(&self, change: Move, budget: &mut Budget) -> Option<Self> {
        let mut trial = Self { table: self.after(change)?, forests: self.forests.clone(), ..*self };
        let other = match change.kind {
            Kind::Raise(tag) | Kind::Lower { neighbour: tag, .. } | Kind::LowerAll { head: tag, .. } => tag,
            Kind::RaiseAll | Kind::LowerAnywhere => change.inner,
        };
        let concerned = |&index: &usize| {
            let words = self.setting.examples[index].words;
            words.contains(&change.inner) && words.contains(&other)
        };
        let concerned: Vec<_> = self.parsed().into_iter().filter(concerned).collect();
        trial.parse(&concerned);
        budget.spend(trial.parsing_work(&concerned));
        trial.beats(self, budget).then_some(trial)
    }

    /// The moves that the constraints allow. The widest come first, and then those of the commonest rules.
    fn moves(&self) -> Vec<Move> {
        let mut rules: Vec<_> =
            self.table.live().filter(|&rule| self.table.rules[rule].head != Tag::ROOT).collect();
        rules.sort_by(|&a, &b| self.table.counts[b].total_cmp(&self.table.counts[a]));
        let mut moves = Vec::new();
        for (rule, side) in
            rules.iter().flat_map(|&rule| Side::BOTH.map(|side| (&self.table.rules[rule], side)))
        {
            let head = rule.head;
            let raise = |tag| Move { inner: head, side, kind: Kind::Raise(tag) };
            moves.extend(outwards(rule.side(side), side).pop().map(raise));
            for dependents in Side::BOTH.map(|part| outwards(rule.side(part), side)) {
                for (at, &inner) in dependents.iter().enumerate() {
                    let neighbours = &dependents[at + 1..];
                    let allowed =
                        neighbours.iter().take_while(|&&tag| self.setting.allowed.allows(inner, side, tag));
                    moves.extend(allowed.enumerate().map(|(nearer, &neighbour)| {
                        let all = Kind::LowerAll { head, spared: neighbours.len() - nearer - 1 };
                        Move {
                            inner,
                            side,
                            kind: if nearer == 0 { Kind::Lower { head, neighbour } } else { all },
                        }
                    }));
                }
            }
        }
        let widened = |&change: &Move| match change.kind {
            Kind::Raise(_) => Some(Move { kind: Kind::RaiseAll, ..change }),
            Kind::Lower { .. } => Some(Move { kind: Kind::LowerAnywhere, ..change }),
            _ => None,
        };
        moves.splice(..0, moves.iter().filter_map(widened).collect::<Vec<_>>());
        let mut seen = BTreeSet::new();
        moves.retain(|&change| seen.insert(change));
        moves
    }

    /// The counts after a move, if it makes any rule that is allowed.
    fn after(&self, change: Move) -> Option<Table> {
        let (old, mut table) = (&self.table, self.table.clone());
        let mut freed = BTreeMap::new();
        for index in old.live() {
            if let Some((shorter, tags)) = change.take(&old.rules[index], self.setting.allowed) {
                table.counts[index] -= old.counts[index] * (1.0 - REMNANT);
                table.add(shorter, old.counts[index]);
                *freed.entry(tags).or_insert(0.0) += old.counts[index];
            }
        }
        let phrases = old.totals(&old.counts, self.setting.allowed.tags)[change.inner.index()];
        let phrases = phrases.max(freed.values().sum::<f64>() / (1.0 - REMNANT));
        let (between, mut changed) = (table.clone(), false);
        for (index, (tags, count)) in
            between.live().flat_map(|index| freed.iter().map(move |run| (index, run)))
        {
            let mut longer = change.give(&between.rules[index], tags);
            longer.retain(|rule| self.setting.permits(rule));
            let each = between.counts[index] * count / phrases / longer.len() as f64;
            for rule in longer {
                table.counts[index] -= each;
                table.add(rule, each);
                changed = true;
            }
        }
        changed.then_some(table)
    }
}

impl Move {
    /// The rule without the dependents that move, and those, in the order of the text.
    fn take(self, rule: &Rule, allowed: &Allowed) -> Option<(Rule, Vec<Tag>)> {
        Side::BOTH.into_iter().find_map(|part| {
            let mut dependents = outwards(rule.side(part), self.side);
            let end = dependents.len();
            let moving = match self.kind {
                Kind::Raise(tag)
                    if (rule.head, part, dependents.last()) == (self.inner, self.side, Some(&tag)) =>
                {
                    end - 1..end
                }
                Kind::RaiseAll if (rule.head, part) == (self.inner, self.side) && end > 0 => 0..end,
                Kind::LowerAnywhere => {
                    let takes = |pair: &[Tag]| {
                        pair[0] == self.inner && allowed.allows(self.inner, self.side, pair[1])
                    };
                    let at = dependents.windows(2).position(takes)?;
                    at + 1..at + 2
                }
                Kind::Lower { head, neighbour } if rule.head == head => {
                    let at = dependents.windows(2).position(|pair| pair == [self.inner, neighbour])?;
                    at + 1..at + 2
                }
                Kind::LowerAll { head, spared } if rule.head == head => {
                    let at = dependents.iter().position(|&tag| tag == self.inner)?;
                    Some(at + 1..end.checked_sub(spared)?).filter(|moving| !moving.is_empty())?
                }
                _ => return None,
            };
            let moved: Vec<_> = dependents.drain(moving).collect();
            let mut shorter = rule.clone();
            *shorter.side_mut(part) = outwards(&dependents, self.side);
            Some((shorter, outwards(&moved, self.side)))
        })
    }

    /// Each way for the rule to receive dependents that move.
    fn give(self, rule: &Rule, tags: &[Tag]) -> Vec<Rule> {
        let with = |part, at| {
            let mut longer = rule.clone();
            longer.side_mut(part).splice(at..at, tags.iter().copied());
            longer
        };
        let after = usize::from(self.side == Side::Right);
        match self.kind {
            Kind::RaiseAll | Kind::Raise(_) if rule.head != Tag::ROOT => {
                let places = Side::BOTH
                    .into_iter()
                    .flat_map(|part| (0..rule.side(part).len()).map(move |at| (part, at)));
                places
                    .filter(|&(part, at)| rule.side(part)[at] == self.inner)
                    .map(|(part, at)| with(part, at + after))
                    .collect()
            }
            Kind::LowerAnywhere | Kind::Lower { .. } | Kind::LowerAll { .. } if rule.head == self.inner => {
                vec![with(self.side, after * rule.right.len())]
            }
            _ => Vec::new(),
        }
    }
}

/// Tags in the order in which one meets them going towards `side`. It is its own inverse.
fn outwards(tags: &[Tag], side: Side) -> Vec<Tag> {
    if side == Side::Left { tags.iter().rev().copied().collect() } else { tags.to_vec() }
}
