//! What only generated code and the compiler use.
//!
//! Users commit generated files, so nothing here may change once it is released: not a signature, and not the
//! meaning of a table. A change goes in a new module, `v2`, and this one stays.

pub use crate::actions::{Actions, ErrorOf, Lexeme, LexemeOf};
pub use crate::expected::Rejection;
pub use crate::fallback::{ChartFailure, Rules, chart_parse, parse_with_fallback};
pub use crate::located::alternatives;
pub use crate::machine::{Halt, Machine, Step};
pub use crate::push::Push;
pub use crate::recovery::parse_recovering;
pub use crate::scan;
pub use crate::stream::{diagnose, parse, parse_lazily};
pub use crate::tables::{END, Tables, UNKNOWN, chunks, code};
pub use crate::tree::{TreeBuilder, parse_tree};
