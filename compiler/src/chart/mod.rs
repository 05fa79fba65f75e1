//! Chart parsing.

mod agenda;
mod binary;
mod cky;
mod components;
mod draw;
mod forest;
mod glr;
mod packer;
mod predictive;
mod query;
mod strategy;
#[cfg(test)]
mod tests;
mod trace;
mod tree;

pub(crate) use forest::*;
pub use query::{Count, Probability};
use strategy::Job;
pub use strategy::{Agenda, Strategy};
pub(crate) use strategy::{Chart, Failure};
pub(crate) use trace::{Cause, Edge};
pub(crate) use tree::brackets;
pub use tree::{Subtree, Tree};
