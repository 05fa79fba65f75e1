//! The items of each column, by the symbol that they wait for.

use alloc::vec;
use alloc::vec::Vec;

use super::NONE;

/// An item that waits for a symbol.
#[derive(Clone, Copy)]
pub(super) struct Waiter {
    pub item: u32,
    /// The prefix that the symbol makes of it.
    pub prefix: u32,
    /// The next that waits for the same symbol in the same column, or `NONE`.
    pub next: u32,
}

pub(super) struct Waiting {
    waiters: Vec<Waiter>,
    /// For each column, its symbols in order, each with its first waiter.
    firsts: Vec<(u32, u32)>,
    /// Where each column begins in those two, and where the one that is still open does.
    starts: Vec<(usize, usize)>,
    /// For each symbol, its first waiter in the open column, or `NONE`.
    open: Vec<u32>,
}

impl Waiting {
    /// Has room for `columns` columns of the usual size.
    #[inline]
    pub fn new(symbols: usize, columns: usize) -> Self {
        let mut starts = Vec::with_capacity(columns + 1);
        starts.push((0, 0));
        let (waiters, firsts) = (Vec::with_capacity(128 * columns), Vec::with_capacity(32 * columns));
        Self { waiters, firsts, starts, open: vec![NONE; symbols] }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.waiters.len()
    }

    /// Forgets `column` and all after it, and opens it again.
    #[inline]
    pub fn reopen(&mut self, column: usize) {
        self.starts.truncate(column + 1);
        self.waiters.truncate(self.starts[column].0);
        self.firsts.truncate(self.starts[column].1);
    }

    /// Puts a waiter before the others for `symbol` in the open column.
    #[inline]
    pub fn push(&mut self, symbol: u32, item: u32, prefix: u32) {
        let next = core::mem::replace(&mut self.open[symbol as usize], self.waiters.len() as u32);
        self.waiters.push(Waiter { item, prefix, next });
        if next == NONE {
            self.firsts.push((symbol, NONE));
        }
    }

    /// Closes the open column, and gives its symbols.
    #[inline]
    pub fn close(&mut self) -> impl Iterator<Item = u32> {
        let start = self.starts[self.starts.len() - 1].1;
        self.starts.push((self.waiters.len(), self.firsts.len()));
        let firsts = &mut self.firsts[start..];
        firsts.sort_unstable_by_key(|first| first.0);
        for (symbol, first) in &mut *firsts {
            *first = core::mem::replace(&mut self.open[*symbol as usize], NONE);
        }
        firsts.iter().map(|first| first.0)
    }

    /// The first waiter for `symbol` in a closed column, or `NONE`.
    #[inline]
    pub fn first(&self, column: u32, symbol: u32) -> u32 {
        let firsts = &self.firsts[self.starts[column as usize].1..self.starts[column as usize + 1].1];
        firsts.binary_search_by_key(&symbol, |first| first.0).map_or(NONE, |place| firsts[place].1)
    }

    #[inline]
    pub fn get(&self, waiter: u32) -> Option<Waiter> {
        self.waiters.get(waiter as usize).copied()
    }
}
