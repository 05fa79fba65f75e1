//! Filling a vector from an iterator, in a way that is cheap to compile.
//!
//! Each use of `collect` or `extend` compiles a specialised copy of several functions, with the iterator's
//! `size_hint` and `fold`. An unoptimised build gains nothing by them, and here needs only `next`.

pub(crate) trait Collect: Iterator + Sized {
    #[inline]
    fn collect_vec(self) -> Vec<Self::Item> {
        #[cfg(not(debug_assertions))]
        return self.collect();
        #[cfg(debug_assertions)]
        {
            let mut values = Vec::new();
            for value in self {
                values.push(value);
            }
            values
        }
    }

    /// All the values, or the first error.
    fn try_collect_vec<T, E>(self) -> Result<Vec<T>, E>
    where
        Self: Iterator<Item = Result<T, E>>,
    {
        let mut values = Vec::new();
        for value in self {
            values.push(value?);
        }
        Ok(values)
    }

    /// All the values, unless one is missing.
    fn collect_if_all<T>(self) -> Option<Vec<T>>
    where
        Self: Iterator<Item = Option<T>>,
    {
        let mut values = Vec::new();
        for value in self {
            values.push(value?);
        }
        Some(values)
    }
}

impl<I: Iterator> Collect for I {}

pub(crate) trait PushAll<T> {
    fn push_all(&mut self, values: impl IntoIterator<Item = T>);
}

impl<T> PushAll<T> for Vec<T> {
    #[inline]
    fn push_all(&mut self, values: impl IntoIterator<Item = T>) {
        #[cfg(not(debug_assertions))]
        self.extend(values);
        #[cfg(debug_assertions)]
        for value in values {
            self.push(value);
        }
    }
}
