//! Runs a parser that was made from a `.lalrpop` file, so that its user can see no difference.
//!
//! The table machine reduces without looking where it can, and reads no token before it must. Here, as in lalrpop,
//! the next token is always read, and no reduction is made on a token that LALR(1) rules out. Errors, the spans of
//! empty phrases and recovery all depend on that.

mod parser;
mod recovery;
mod tables;

use alloc::vec::Vec;

pub use lalrpop_util::ErrorRecovery;
pub use parser::{Frame, Stacks, parse};
pub use tables::{Entry, Numbers, Tables};

/// What a lexer may yield, where tokens have locations.
pub trait Located<L, T, E> {
    fn located(self) -> Result<(L, T, L), E>;
}

impl<L, T, E> Located<L, T, E> for (L, T, L) {
    #[inline(always)]
    fn located(self) -> Result<(L, T, L), E> {
        Ok(self)
    }
}

impl<L, T, E> Located<L, T, E> for Result<(L, T, L), E> {
    #[inline(always)]
    fn located(self) -> Self {
        self
    }
}

/// What a lexer may yield, where they have none. `L` is always `()`.
pub trait Unlocated<L, T, E> {
    fn located(self) -> Result<(L, T, L), E>;
}

impl<T, E> Unlocated<(), T, E> for T {
    #[inline(always)]
    fn located(self) -> Result<((), T, ()), E> {
        Ok(((), self, ()))
    }
}

impl<T, E> Unlocated<(), T, E> for Result<T, E> {
    #[inline(always)]
    fn located(self) -> Result<((), T, ()), E> {
        self.map(|token| ((), token, ()))
    }
}

/// The start of the list for `A+`.
#[inline]
pub fn one_item<T>(item: T) -> Vec<T> {
    alloc::vec![item]
}

#[inline]
pub fn one_more<T>(mut list: Vec<T>, item: T) -> Vec<T> {
    list.push(item);
    list
}
