//! A set of typed ids.

use std::collections::VecDeque;
use std::marker::PhantomData;

use super::{Id, IdVec};

/// A set of ids below a fixed bound. Sets that meet in one operation must have the same bound.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct BitSet<I>(Box<[u64]>, PhantomData<I>);

impl<I: Id> BitSet<I> {
    pub fn new(bound: usize) -> Self {
        Self(vec![0; bound.div_ceil(64)].into(), PhantomData)
    }

    pub fn from_ids(bound: usize, ids: impl IntoIterator<Item = I>) -> Self {
        let mut set = Self::new(bound);
        for id in ids {
            set.insert(id);
        }
        set
    }

    #[inline]
    pub fn contains(&self, id: I) -> bool {
        self.0[id.index() / 64] >> (id.index() % 64) & 1 == 1
    }

    /// Returns whether `id` is new.
    #[inline]
    pub fn insert(&mut self, id: I) -> bool {
        let new = !self.contains(id);
        self.0[id.index() / 64] |= 1 << (id.index() % 64);
        new
    }

    pub fn remove(&mut self, id: I) {
        self.0[id.index() / 64] &= !(1 << (id.index() % 64));
    }

    /// Returns whether the set grew.
    pub fn union_with(&mut self, other: &Self) -> bool {
        let mut added = 0;
        for (word, other) in self.0.iter_mut().zip(&other.0) {
            added |= other & !*word;
            *word |= other;
        }
        added != 0
    }

    pub fn remove_all(&mut self, other: &Self) {
        for (word, other) in self.0.iter_mut().zip(&other.0) {
            *word &= !other;
        }
    }

    pub fn intersection(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(a, b)| a & b).collect(), PhantomData)
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().all(|&word| word == 0)
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The members, in ascending order.
    pub fn iter(&self) -> Members<'_, I> {
        Members { words: &self.0, taken: 0, rest: 0, ids: PhantomData }
    }
}

pub(crate) struct Members<'a, I> {
    words: &'a [u64],
    /// How many words were begun, and what is left of the last.
    taken: usize,
    rest: u64,
    ids: PhantomData<I>,
}

impl<I: Id> Iterator for Members<'_, I> {
    type Item = I;

    #[inline]
    fn next(&mut self) -> Option<I> {
        while self.rest == 0 {
            self.rest = *self.words.get(self.taken)?;
            self.taken += 1;
        }
        let bit = self.rest.trailing_zeros() as usize;
        self.rest &= self.rest - 1;
        Some(I::new((self.taken - 1) * 64 + bit))
    }
}

impl<I: Id, T: Id> IdVec<I, BitSet<T>> {
    /// Adds each set to those that its `edges` lead to, until nothing grows.
    pub fn propagate(&mut self, edges: &IdVec<I, Vec<I>>) {
        let mut queue: VecDeque<_> = self.ids().collect();
        let mut queued = BitSet::from_ids(self.len(), self.ids());
        while let Some(from) = queue.pop_front() {
            queued.remove(from);
            let set = self[from].clone();
            queue.extend(edges[from].iter().filter(|&&to| self[to].union_with(&set) && queued.insert(to)));
        }
    }
}
