//! The choices that a stack has made in a race, as ropes that stacks share.
//!
//! Between choices a parser is deterministic. So the ranks of the actions taken, in order, name a derivation, and of
//! two derivations the better is the one with the lower rank where they first differ.

use alloc::vec::Vec;

/// A sequence of ranks: a kind in the top two bits, and an operand.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct History(u32);

const KIND: u32 = 3 << 30;
/// Holds no rank. It notes that what comes before it made the edge that is its operand.
const STAMP: u32 = 1 << 30;
/// The operand is an index of `Histories::joins`.
const JOIN: u32 = 2 << 30;

impl History {
    pub const EMPTY: Self = Self(0);

    #[inline]
    pub fn choice(rank: u32) -> Self {
        Self(rank + 1)
    }

    #[inline]
    pub fn stamp(edge: u32) -> Self {
        Self(STAMP | edge)
    }

    fn rank(self) -> Option<u32> {
        self.0.checked_sub(1).filter(|_| self.0 & KIND == 0)
    }

    fn is_join(self) -> bool {
        self.0 & KIND == JOIN
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Histories {
    joins: Vec<[History; 2]>,
    /// The parts still to visit of one history, or of two.
    pending: [Vec<History>; 2],
}

impl Histories {
    pub fn clear(&mut self) {
        self.joins.clear();
    }

    /// Every history joined from now on is at least this.
    pub fn next(&self) -> History {
        History(JOIN | self.joins.len() as u32)
    }

    #[inline]
    pub fn join(&mut self, first: History, second: History) -> History {
        if first == History::EMPTY || second == History::EMPTY {
            return History(first.0 | second.0);
        }
        self.joins.push([first, second]);
        History(JOIN | (self.joins.len() - 1) as u32)
    }

    fn parts(&self, join: History) -> [History; 2] {
        self.joins[(join.0 & !KIND) as usize]
    }

    /// Whether `new` is better than `old`. If one only goes on from the other, it has gone round a cycle, and is worse.
    pub fn is_better(&mut self, new: History, old: History, steps: &mut u64) -> bool {
        if new == old {
            return false;
        }
        for (pending, history) in self.pending.iter_mut().zip([new, old]) {
            pending.clear();
            pending.push(history);
        }
        loop {
            *steps += 1;
            let [new, old] = self.pending.each_mut().map(|pending| {
                while pending.pop_if(|part| !part.is_join() && part.rank().is_none()).is_some() {}
                pending.last().copied()
            });
            if new == old && new.is_some() {
                self.pending.iter_mut().for_each(|pending| _ = pending.pop());
                continue;
            }
            // The later join may hold the earlier, which is then skipped whole.
            let Some(join) = new.max(old).filter(|part| part.is_join()) else { return new < old };
            let ([first, second], side) = (self.parts(join), usize::from(old > new));
            self.pending[side].pop();
            self.pending[side].extend([second, first]);
        }
    }

    /// Whether `history` holds `stamp`, outside the joins before `since`.
    pub fn holds(&mut self, history: History, stamp: History, since: History, steps: &mut u64) -> bool {
        self.pending[0].clear();
        self.pending[0].push(history);
        while let Some(part) = self.pending[0].pop() {
            *steps += 1;
            if part == stamp {
                return true;
            }
            if part >= since {
                let parts = self.parts(part);
                self.pending[0].extend(parts);
            }
        }
        false
    }

    /// Appends the ranks of `history`, last first.
    pub fn spell_backwards(&mut self, history: History, ranks: &mut Vec<u32>) {
        self.pending[0].clear();
        self.pending[0].push(history);
        while let Some(part) = self.pending[0].pop() {
            if part.is_join() {
                let parts = self.parts(part);
                self.pending[0].extend(parts);
            }
            ranks.extend(part.rank());
        }
    }
}
