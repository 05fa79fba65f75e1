//! Precedence and marked examples in the chart, working as in an LR(1) parser: where two actions are possible on one
//! stack, the loser is dropped.
//!
//! A reduction is possible only if it leads to a shift of the next token in the end. So a column with a conflict is
//! filled twice: once to gather the claims, and once without those that lost. The chart has no stacks, so two claims
//! count as rivals if they have the same phrase on top and agree on the symbols under it. Where there can be a
//! contest, rules share no prefixes, so an item is of one rule.

use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Ordering;

use super::{Chart, ChartFailure, Item, NONE, Outlook};
use crate::fallback::{ANY_TOKEN, reduction, shift};
use crate::tables::END;

/// Which preferences a column sets aside. `nonassoc` is no preference, and always holds.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Waiver {
    #[default]
    Nothing,
    Marks,
    MarksAndPrecedence,
}

/// What an item does next.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Move {
    Shift,
    Reduce,
    /// Steps over an empty phrase, which is a reduction too.
    Skip,
}

/// A move of one item, with one phrase or token on top of the stack.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Claim {
    /// The origin and symbol of that phrase, and how many empty ones lie over it.
    top: (u32, u32, u32),
    prefix: u32,
    origin: u32,
    does: Move,
}

/// What is known of the conflicts in the last column.
#[derive(Default)]
pub(super) struct Contest {
    is_gathering: bool,
    claims: Vec<Claim>,
    /// Each phrase with an item that it gave.
    uses: Vec<(u32, u32)>,
    /// Sorted, and empty the first time round.
    beaten: Vec<Claim>,
    /// Whether `nonassoc` forbade the next token.
    pub is_forbidden: bool,
}

impl Contest {
    #[inline]
    pub fn note_use(&mut self, phrase: u32, item: u32) {
        if self.is_gathering && phrase != NONE {
            self.uses.push((phrase, item));
        }
    }
}

impl Chart<'_> {
    /// Makes the column after `tokens`, with its conflicts settled. The `next` token has `outlook`; with none, it may
    /// be any.
    #[inline]
    pub(super) fn fill(
        &mut self,
        tokens: &[u32],
        next: Option<u32>,
        outlook: &Outlook,
        waiver: Waiver,
    ) -> Result<(), ChartFailure> {
        let contested = next.filter(|&token| self.may_contest(token, waiver));
        self.contest = Contest { is_gathering: contested.is_some(), ..Contest::default() };
        self.fill_once(tokens, outlook)?;
        let Some(token) = contested else { return Ok(()) };
        let claims = self.possible_claims(token);
        let mut beaten = Vec::new();
        for rivals in claims.chunk_by(|a, b| a.top == b.top) {
            self.settle(rivals, token, waiver, &mut beaten)?;
        }
        if beaten.is_empty() {
            return Ok(());
        }
        beaten.sort_unstable();
        self.contest = Contest { beaten, is_forbidden: self.contest.is_forbidden, ..Contest::default() };
        self.fill_once(tokens, outlook)
    }

    /// Whether anything could settle a conflict before `token`.
    #[inline]
    pub(super) fn may_contest(&self, token: u32, waiver: Waiver) -> bool {
        self.operator(token).is_some() || waiver == Waiver::Nothing && !self.verdicts.is_empty()
    }

    /// Whether `item` may make this move.
    #[inline(always)]
    pub(super) fn may(&mut self, item: &Item, does: Move) -> bool {
        !self.contest.is_gathering && self.contest.beaten.is_empty() || self.claim(*item, does)
    }

    /// Notes a move, and tells whether it is still unbeaten.
    #[inline]
    fn claim(&mut self, item: Item, does: Move) -> bool {
        let from = match self.items.get(item.child as usize) {
            Some(phrase) => phrase.origin,
            None => self.columns.len() as u32 - 2,
        };
        let empty = self.index.ancestors(item.prefix).take_while(|&prefix| prefix != item.solid).count();
        let top = (from, self.index.prefix(item.solid).symbol, empty as u32);
        let claim = Claim { top, prefix: item.prefix, origin: item.origin, does };
        if self.contest.is_gathering {
            self.contest.claims.push(claim);
        }
        self.contest.beaten.binary_search(&claim).is_err()
    }

    /// The claims that lead to a shift of `token`, sorted.
    #[inline]
    fn possible_claims(&mut self, token: u32) -> Vec<Claim> {
        let viable = self.viable_phrases(token);
        let mut possible: Vec<Claim> = Vec::new();
        // A skip is followed by the claims of the item that it gives.
        let mut leads_on = false;
        let mut after = None;
        while let Some(claim) = self.contest.claims.pop() {
            let longer = self.index.prefix(claim.prefix).first_child;
            let is_continued = after == Some((longer, claim.origin, claim.top.2 + 1));
            leads_on = match claim.does {
                Move::Shift => true,
                Move::Reduce => viable.binary_search(&(self.lhs(&claim), claim.origin)).is_ok(),
                Move::Skip => is_continued && leads_on,
            };
            after = Some((claim.prefix, claim.origin, claim.top.2));
            if leads_on {
                possible.push(claim);
            }
        }
        possible.sort_unstable();
        possible
    }

    /// The symbol and origin of each phrase that leads to a shift of `token`, sorted.
    #[inline]
    fn viable_phrases(&self, token: u32) -> Vec<(u32, u32)> {
        let first = self.columns[self.columns.len() - 1];
        let items = &self.items[first..];
        // An unfinished item is in the column only if it can go on with the next token.
        let is_unfinished = |item: &Item| self.index.prefix(item.prefix).rule == NONE;
        let mut leads_on: Vec<_> = items.iter().map(is_unfinished).collect();
        let mut viable = vec![];
        if let Some(root) = self.root.filter(|_| token == END) {
            leads_on[root as usize - first] = true;
            viable.push((self.start, 0));
        }
        let mut known = usize::MAX;
        while core::mem::replace(&mut known, viable.len()) != viable.len() {
            for &(phrase, item) in self.contest.uses.iter().rev() {
                let phrase = phrase as usize - first;
                if leads_on[item as usize - first] && !core::mem::replace(&mut leads_on[phrase], true) {
                    viable.push((items[phrase].lhs, items[phrase].origin));
                }
            }
        }
        viable.sort_unstable();
        viable
    }

    /// Adds the losers among `rivals` to `beaten`.
    #[inline]
    fn settle(
        &mut self,
        rivals: &[Claim],
        token: u32,
        waiver: Waiver,
        beaten: &mut Vec<Claim>,
    ) -> Result<(), ChartFailure> {
        for one in rivals.iter().filter(|claim| claim.does != Move::Shift) {
            let rule = self.rule(one);
            let declared = self.by_precedence(rule, token);
            let is_marked = waiver == Waiver::Nothing
                && self.verdicts.iter().any(|verdict| verdict[..2].contains(&reduction(rule)));
            if declared.is_none() && !is_marked {
                continue;
            }
            self.spend(rivals.len())?;
            for other in rivals {
                if !self.share_a_stack(one, other) {
                    continue;
                }
                let order = match declared.filter(|_| other.does == Move::Shift) {
                    Some(Ordering::Equal) => declared,
                    Some(_) => declared.filter(|_| waiver < Waiver::MarksAndPrecedence),
                    None if is_marked => self.by_marks(rule, other, token),
                    None => None,
                };
                match order {
                    Some(Ordering::Greater) => beaten.push(*other),
                    Some(Ordering::Less) => beaten.push(*one),
                    Some(Ordering::Equal) => {
                        beaten.extend([*one, *other]);
                        self.contest.is_forbidden = true;
                    }
                    None => {}
                }
            }
        }
        Ok(())
    }

    /// Whether the symbols that one has read end with those of the other.
    #[inline]
    fn share_a_stack(&self, one: &Claim, other: &Claim) -> bool {
        let index = self.index;
        let read = |claim: &Claim| index.ancestors(claim.prefix).map(|prefix| index.prefix(prefix).symbol);
        let is_as_long = read(one).count() == read(other).count();
        read(one).zip(read(other)).all(|(a, b)| a == b) && (!is_as_long || one.origin == other.origin)
    }

    /// `Greater` if a reduction by `rule` beats a shift of `token`, and `Equal` if the two may not meet.
    #[inline]
    fn by_precedence(&self, rule: u32, token: u32) -> Option<Ordering> {
        let [next_level, associativity] = self.operator(token)?;
        match self.index.rules.levels[rule as usize] {
            0 => None,
            level if level != next_level => Some(level.cmp(&next_level)),
            _ => [Ordering::Greater, Ordering::Less, Ordering::Equal].get(associativity as usize).copied(),
        }
    }

    /// `Greater` if marked examples take a reduction by `rule` over `other`, and `Less` for the reverse.
    #[inline]
    fn by_marks(&self, rule: u32, other: &Claim, token: u32) -> Option<Ordering> {
        let side = if other.does == Move::Shift { shift } else { reduction };
        let (one, other) = (reduction(rule), side(self.rule(other)));
        let beats = |winner, loser| {
            [token, ANY_TOKEN].iter().any(|&on| self.verdicts.binary_search(&[winner, loser, on]).is_ok())
        };
        Some(beats(one, other).cmp(&beats(other, one))).filter(|order| order.is_ne())
    }

    /// The rule that `claim` goes on with or reduces by. A skip begins with an empty rule.
    #[inline]
    fn rule(&self, claim: &Claim) -> u32 {
        let index = self.index;
        let mut prefix = index.prefix(claim.prefix);
        while prefix.rule == NONE {
            prefix = index.prefix(prefix.first_child);
            if claim.does == Move::Skip {
                return self.first_empty_rule(prefix.symbol);
            }
        }
        prefix.rule
    }

    /// The first reduction in the empty phrase of `symbol`.
    #[inline]
    fn first_empty_rule(&self, mut symbol: u32) -> u32 {
        loop {
            let (_, whole) = self.index.empty(symbol).expect("an empty phrase has only empty parts");
            match self.index.ancestors(whole).last() {
                Some(first) => symbol = self.index.prefix(first).symbol,
                None => return self.index.prefix(whole).rule,
            }
        }
    }

    /// The left side of the rule that `claim` reduces by.
    #[inline]
    fn lhs(&self, claim: &Claim) -> u32 {
        self.index.tables.rule(self.rule(claim)).0
    }

    /// The level and associativity of `token`, if it has them.
    #[inline]
    fn operator(&self, token: u32) -> Option<[u32; 2]> {
        self.index.rules.operators.get(token as usize).copied().filter(|operator| operator[0] != 0)
    }
}
