//! The front ends that serve only linguists. Each makes a grammar out of something that is not one.

pub mod ccg;
#[cfg(feature = "induce")]
pub mod induce;
#[cfg(feature = "treebank")]
pub(crate) mod treebank;
