//! Lists of numbers as an index holds them, and the closures of a relation.

use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;

use crate::fallback::index::{Groups, NONE, Relation};

/// With fewer successors than this, a number is followed about as quickly as its closure is read.
const FEWEST_SUCCESSORS: usize = 4;
/// The most words in the closures of one relation, and the most pairs that are followed to find them.
const MOST_WORDS: usize = 1 << 16;
const MOST_WORK: usize = 1 << 25;

/// The owned form of `Groups`.
#[derive(Default)]
pub(super) struct Lists<T> {
    pub starts: Vec<u32>,
    pub values: Vec<T>,
}

impl<T: Copy + Default> Lists<T> {
    /// For each number below `bound`, the values that it is paired with, in order.
    pub fn new(bound: usize, pairs: &[(u32, T)]) -> Self {
        let mut starts = vec![0; bound + 1];
        pairs.iter().for_each(|pair| starts[pair.0 as usize] += 1);
        (1..=bound).for_each(|number| starts[number] += starts[number - 1]);
        let mut values = vec![T::default(); pairs.len()];
        for &(number, value) in pairs.iter().rev() {
            starts[number as usize] -= 1;
            values[starts[number as usize] as usize] = value;
        }
        Self { starts, values }
    }

    pub fn view(&self) -> Groups<'_, T> {
        Groups { starts: &self.starts, values: &self.values }
    }
}

impl Lists<u32> {
    /// The same, with each value once in a list. Values too are below `bound`.
    #[inline]
    pub fn distinct(bound: usize, pairs: &[(u32, u32)]) -> Self {
        let (all, mut last_in) = (Self::new(bound, pairs), vec![NONE; bound]);
        let mut kept = Self { starts: vec![0], values: Vec::new() };
        for number in 0..bound as u32 {
            for &value in all.view().get(number) {
                if core::mem::replace(&mut last_in[value as usize], number) != number {
                    kept.values.push(value);
                }
            }
            kept.starts.push(kept.values.len() as u32);
        }
        kept
    }

    /// `Relation::closures`, if these are the successors. The numbers that have the most of those come first.
    #[inline]
    pub fn closures(&self) -> Self {
        let relation = Relation { successors: self.view(), closures: Groups { starts: &[], values: &[] } };
        let (bound, degree) = (self.starts.len() - 1, |number| relation.successors.get(number).len());
        let mut numbers: Vec<_> = (0..bound as u32).filter(|&n| degree(n) >= FEWEST_SUCCESSORS).collect();
        numbers.sort_unstable_by_key(|&number| (Reverse(degree(number)), number));
        numbers.truncate(MOST_WORK / self.values.len().max(1));
        numbers.truncate(MOST_WORDS / relation.words().max(1));
        let mut words = Vec::new();
        for &number in &numbers {
            let mut set = vec![0; relation.words()];
            relation.reach(&mut set, &mut vec![number]);
            words.extend(set.into_iter().skip_while(|&word| word == 0).map(|word| (number, word)));
        }
        Self::new(numbers.iter().max().map_or(0, |&last| last as usize + 1), &words)
    }
}
