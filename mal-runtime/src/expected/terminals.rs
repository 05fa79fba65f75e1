//! Sets of the values that a token may have. Most are handed on unchanged, so copies share their bits.

use alloc::rc::Rc;

use crate::tables::{END, Tables, UNKNOWN};

#[derive(Clone)]
pub(crate) struct Terminals(Rc<[u64]>);

impl Terminals {
    pub fn none(tables: &Tables<'_>) -> Self {
        Self(core::iter::repeat_n(0, tables.terminals.len().div_ceil(64)).collect())
    }

    pub fn one(tables: &Tables<'_>, terminal: u32) -> Self {
        let mut set = Self::none(tables);
        set.insert(terminal);
        set
    }

    /// Those that input can hold, and `END`.
    pub fn of_input(tables: &Tables<'_>) -> Self {
        let word = |terminals: &[u32]| u64::MAX >> (64 - terminals.len());
        let mut set = Self(tables.terminals.chunks(64).map(word).collect());
        set.remove(UNKNOWN);
        set.remove(tables.error_terminal);
        set.insert(END);
        set
    }

    /// Those in one of the tables' sets.
    pub fn of_set(tables: &Tables<'_>, set: u32) -> Self {
        let members = &tables.members[set as usize / 32..];
        let add = |word: u64, &start: &u32| word << 1 | u64::from(members[start as usize] >> (set % 32) & 1);
        Self(tables.terminals.chunks(64).map(|starts| starts.iter().rev().fold(0, add)).collect())
    }

    pub fn contains(&self, terminal: u32) -> bool {
        self.0[terminal as usize / 64] >> (terminal % 64) & 1 == 1
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().all(|&word| word == 0)
    }

    pub fn iter(&self) -> impl Iterator<Item = u32> {
        (0..).step_by(64).zip(self.0.iter()).flat_map(|(base, &word)| {
            let rests = core::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            rests.take_while(|&rest| rest != 0).map(move |rest| base + rest.trailing_zeros())
        })
    }

    pub fn insert(&mut self, terminal: u32) {
        Rc::make_mut(&mut self.0)[terminal as usize / 64] |= 1 << (terminal % 64);
    }

    pub fn remove(&mut self, terminal: u32) {
        Rc::make_mut(&mut self.0)[terminal as usize / 64] &= !(1 << (terminal % 64));
    }

    pub fn add(&mut self, other: &Self) {
        for (word, more) in Rc::make_mut(&mut self.0).iter_mut().zip(other.0.iter()) {
            *word |= more;
        }
    }

    /// Those that are also in `other`, if there are any.
    pub fn within(&self, other: &Self) -> Option<Self> {
        self.masked(other, 0)
    }

    /// Those that are not in `other`, if there are any.
    pub fn without(&self, other: &Self) -> Option<Self> {
        self.masked(other, u64::MAX)
    }

    fn masked(&self, other: &Self, flip: u64) -> Option<Self> {
        let pairs = || self.0.iter().zip(other.0.iter()).map(|(&word, &mask)| (word, mask ^ flip));
        let (mut kept, mut lost) = (0, 0);
        for (word, mask) in pairs() {
            kept |= word & mask;
            lost |= word & !mask;
        }
        match (kept, lost) {
            (0, _) => None,
            (_, 0) => Some(self.clone()),
            _ => Some(Self(pairs().map(|(word, mask)| word & mask).collect())),
        }
    }
}
