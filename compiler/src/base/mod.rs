//! What every stage shares: typed ids, sources, diagnostics and limits. Knows nothing of grammars.

mod bitset;
mod components;
mod diagnostic;
mod id;
mod limits;
mod source;
mod suggest;

pub(crate) use bitset::BitSet;
pub(crate) use components::{Components, components};
pub use diagnostic::{Diagnostic, Diagnostics, Error, Fix, Severity};
pub(crate) use id::{Id, IdVec, Interner, define_id};
pub use limits::{Limit, Limits};
pub(crate) use source::Source;
pub use source::Span;
pub(crate) use suggest::{closest, slips};

/// A hash map that keeps its order of insertion. A plain one's order differs between machines.
pub(crate) type FxIndexMap<K, V> = indexmap::IndexMap<K, V, rustc_hash::FxBuildHasher>;
