//! Every public item of `mal-compile` and `mal-runtime`, hidden or not. The check is that this compiles.
//!
//! Each function is called from one with its released signature. Each type is returned as the traits that it
//! implemented. A struct or enum that was exhaustive is built or matched in full, so it cannot grow either.
#![allow(dead_code)]
// The signatures are the release's.
#![allow(clippy::implied_bounds_in_impls, clippy::needless_lifetimes, clippy::too_many_arguments)]

mod ccg;
mod chart;
mod compile;
mod induce;
mod lambda;
mod runtime;
mod scan;
mod v1;

use std::panic::{RefUnwindSafe, UnwindSafe};

/// The traits that a type loses without a word when a private field changes.
trait Auto: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}

impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + ?Sized> Auto for T {}
