//! Stable sorting that is cheap to compile.
//!
//! The standard library's sort is a large function, compiled anew for each element type and comparison, and
//! every user's build compiles this crate unoptimised. There, all sorts share one copy that orders indices.
//! An optimised build calls the standard sort directly. The results are the same.

use std::cmp::Ordering;

pub(crate) trait Sort<T> {
    fn arrange_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    fn arrange_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        self.arrange_by(|a, b| key(a).cmp(&key(b)));
    }

    fn arrange(&mut self)
    where
        T: Ord,
    {
        self.arrange_by(T::cmp);
    }
}

impl<T> Sort<T> for [T] {
    #[cfg(not(debug_assertions))]
    fn arrange_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering) {
        self.sort_by(compare);
    }

    #[cfg(debug_assertions)]
    fn arrange_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        for (place, from) in swaps(self.len(), &mut |a, b| compare(&self[a], &self[b])) {
            self.swap(place, from);
        }
    }
}

/// The swaps that sort `length` items, which `compare` knows by their first positions.
#[cfg(debug_assertions)]
fn swaps(length: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<(usize, usize)> {
    let mut swaps = Vec::new();
    if length < 2 {
        return swaps;
    }
    let mut source = Vec::from_iter(0..length);
    source.sort_by(|&a, &b| compare(a, b));
    // Follows each cycle of the permutation once.
    for first in 0..length {
        let mut place = first;
        while source[place] != first {
            let from = std::mem::replace(&mut source[place], place);
            swaps.push((place, from));
            place = from;
        }
        source[place] = place;
    }
    swaps
}

#[test]
fn it_agrees_with_the_standard_stable_sort() {
    let mut random = fastrand::Rng::with_seed(1);
    for length in 0..100 {
        let mut ours: Vec<_> = (0..length).map(|position| (random.u8(..10), position)).collect();
        let mut standard = ours.clone();
        ours.arrange_by_key(|&(key, _)| key);
        standard.sort_by_key(|&(key, _)| key);
        assert_eq!(ours, standard);
    }
}
