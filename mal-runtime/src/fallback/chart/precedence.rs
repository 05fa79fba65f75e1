//! Precedence in the chart, working as in an LR(1) parser: where a reduction and a shift of the next token are
//! both possible, the loser is dropped.
//!
//! A reduction is possible only if it leads to a shift of that token in the end. So a column before an operator is
//! filled twice: once to see which reductions do, and once to settle their conflicts.

use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Ordering;

use super::{Chart, ChartFailure, Index, Item, NONE, Next, RULE_END};

/// What is known of the conflicts in the last column.
#[derive(Default)]
pub(super) struct Contest {
    /// The level and associativity of the next token, if it has them.
    operator: Option<[u32; 2]>,
    /// Whether a rule with a precedence was finished.
    is_needed: bool,
    /// Each phrase with an item that it gave.
    uses: Vec<(u32, u32)>,
    /// The symbol and origin of each phrase that leads to a shift. Sorted, and empty the first time round.
    viable: Vec<(u32, u32)>,
    /// The shifts that lost, each as its origin, the number of symbols before its dot, and the last of those.
    pub beaten: Vec<(u32, usize, u32)>,
}

impl Contest {
    #[inline]
    pub fn note_use(&mut self, phrase: u32, item: u32) {
        if self.operator.is_some() && phrase != NONE {
            self.uses.push((phrase, item));
        }
    }
}

impl Chart<'_> {
    /// Makes the column after `tokens`, with its conflicts settled.
    #[inline]
    pub(super) fn fill(&mut self, tokens: &[u32], next: Next<'_>) -> Result<(), ChartFailure> {
        let operator = next.0.and_then(|terminal| self.index.rules.operators.get(terminal as usize));
        self.contest = Contest { operator: operator.copied().filter(|o| o[0] != 0), ..Contest::default() };
        self.fill_once(tokens, next)?;
        if self.contest.is_needed {
            self.contest.viable = self.viable_phrases();
            self.fill_once(tokens, next)?;
        }
        Ok(())
    }

    #[inline]
    fn viable_phrases(&self) -> Vec<(u32, u32)> {
        let first = self.columns[self.columns.len() - 1].items;
        let items = &self.items[first..];
        let after_dot = |item: &Item| self.index.dotted[item.dot as usize];
        // An unfinished item is in the column only if it can go on with the next token.
        let mut leads_on: Vec<_> = items.iter().map(|item| after_dot(item) & RULE_END == 0).collect();
        let (mut viable, mut known) = (vec![], usize::MAX);
        while core::mem::replace(&mut known, viable.len()) != viable.len() {
            for &(phrase, item) in self.contest.uses.iter().rev() {
                let phrase = phrase as usize - first;
                if leads_on[item as usize - first] && !core::mem::replace(&mut leads_on[phrase], true) {
                    let lhs = self.index.tables.rule(after_dot(&items[phrase]) & !RULE_END).0;
                    viable.push((lhs, items[phrase].origin));
                }
            }
        }
        viable.sort_unstable();
        viable
    }

    /// Settles the conflicts between the finished `item` and the next token, and tells whether `item` is left.
    #[inline]
    pub(super) fn may_reduce(&mut self, item: &Item, lhs: u32, (_, outlook): Next<'_>) -> bool {
        let Index { tables, rules, dotted, corners, .. } = self.index;
        let Some([next_level, associativity]) = self.contest.operator else { return true };
        let rule = dotted[item.dot as usize] & !RULE_END;
        let level = rules.levels[rule as usize];
        self.contest.is_needed |= level != 0;
        if level == 0 || self.contest.viable.binary_search(&(lhs, item.origin)).is_err() {
            return true;
        }
        let (reduces, shifts) = match level.cmp(&next_level) {
            Ordering::Equal if associativity == 3 => (true, true),
            Ordering::Equal => (associativity == 0, associativity == 1),
            order => (order.is_gt(), order.is_lt()),
        };
        // A rival has read all of the rule's symbols, as `if c s • else` has, or only its last, as `e • + e` has.
        let rhs = &dotted[item.dot as usize - tables.rule(rule).1..item.dot as usize];
        let last_origin =
            self.items.get(item.child as usize).map_or(self.columns.len() as u32 - 2, |c| c.origin);
        let last = (item.at + 1 == item.dot).then(|| (last_origin, &rhs[rhs.len() - 1..]));
        let mut has_rival = false;
        for (origin, read) in last.into_iter().chain([(item.origin, rhs)]) {
            if !shifts {
                self.contest.beaten.push((origin, read.len(), read[read.len() - 1]));
            }
            has_rival |= !reduces
                && corners.get(read[0]).iter().any(|corner| {
                    let rest = dotted[corner.dot as usize..].strip_prefix(read);
                    rest.is_some_and(|rest| rest[0] & RULE_END == 0 && outlook.begins.contains(rest[0]))
                        && self.is_predicted(origin, corner.lhs)
                });
        }
        !has_rival
    }

    #[inline]
    pub(super) fn is_beaten(&self, item: &Item) -> bool {
        !self.contest.beaten.is_empty() && {
            let read = &self.index.dotted[..item.dot as usize];
            let len = read.iter().rev().take_while(|&&symbol| symbol & RULE_END == 0).count();
            self.contest.beaten.binary_search(&(item.origin, len, read[read.len() - 1])).is_ok()
        }
    }
}
