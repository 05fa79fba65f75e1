//! A set in a sorted vector: ordered, comparable, and far cheaper to compile than a B-tree.

use std::ops::Deref;

use super::{Collect, Sort};

/// `insert` takes linear time, so build a large set by `collect` or in ascending order.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct SortedSet<T>(Vec<T>);

impl<T: Ord> SortedSet<T> {
    pub fn new() -> Self {
        Self(Vec::new())
    }

    pub fn contains(&self, value: &T) -> bool {
        self.0.binary_search(value).is_ok()
    }

    pub fn insert(&mut self, value: T) {
        if let Err(index) = self.0.binary_search(&value) {
            self.0.insert(index, value);
        }
    }

    pub fn insert_all(&mut self, values: &[T])
    where
        T: Copy,
    {
        for &value in values {
            self.insert(value);
        }
    }

    fn from_vec(mut values: Vec<T>) -> Self {
        values.arrange();
        values.dedup();
        Self(values)
    }
}

impl<T> Default for SortedSet<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Deref for SortedSet<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T: Ord> FromIterator<T> for SortedSet<T> {
    fn from_iter<Values: IntoIterator<Item = T>>(values: Values) -> Self {
        Self::from_vec(values.into_iter().collect_vec())
    }
}
