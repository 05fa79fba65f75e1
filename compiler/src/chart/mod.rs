//! Chart parsing.

mod forest;

pub(crate) use forest::*;
