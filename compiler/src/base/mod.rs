//! What every stage shares: typed ids, sources, diagnostics and limits. Knows nothing of grammars.

mod bitset;
mod collect;
mod components;
mod diagnostic;
mod id;
mod limits;
mod map;
mod sort;
mod sorted;
mod source;
mod suggest;

pub(crate) use bitset::BitSet;
pub(crate) use collect::{Collect, PushAll};
pub(crate) use components::{Components, components};
pub use diagnostic::Error;
pub(crate) use diagnostic::{Diagnostic, Diagnostics, Severity};
pub(crate) use id::{Id, IdVec, Interner, define_id};
pub use limits::{Limit, Limits};
pub(crate) use map::{Map, Set};
pub(crate) use sort::Sort;
pub(crate) use sorted::SortedSet;
pub(crate) use source::{Source, Span};
pub(crate) use suggest::{closest, slips};
