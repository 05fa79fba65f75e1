//! Runs a parser that was made from a `.lalrpop` file, so that its user can see no difference.
//!
//! The table machine reduces without looking where it can, and reads no token before it must. Here, as in lalrpop,
//! the next token is always read, and no reduction is made on a token that LALR(1) rules out. Errors, the spans of
//! empty phrases and recovery all depend on that.
//!
//! Errors are made by the generated code, since their type is that of whichever `lalrpop-util` the crate uses.

mod parser;
mod recovery;
mod tables;

use alloc::vec::Vec;

pub use parser::{Frame, Stacks, Triple, parse};
pub use tables::{Entry, Numbers, Tables};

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
