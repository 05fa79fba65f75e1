//! What only generated code and the compiler use, beyond `v1`. Once released, it is frozen in the same way.

pub mod cause;

pub use crate::direct::{Feed, Goto, Segments, Source, TokenSet, run_cold};
pub use crate::fallback::{
    ANY_TOKEN, MarkedRules, chart_parse_marked, parse_with_marked_fallback, reduction, shift,
};
pub use crate::lexed::{Lexer, until_error};
pub use crate::lexicon::{DeadEnds, Entry, Extent, Patterns, TableCursor, TableScanner, lex_for_logos};
pub use crate::race::direct::Races;
pub use crate::recovery::parse_recovering_with_tokens;
pub use crate::scan::place::Edges;
pub use crate::scored::*;
pub use crate::stream::diagnose_with_answers;
pub use crate::tree::{Mark, Nodes};

/// The lexer for tokens that depend on their context.
pub mod context {
    pub use crate::context::*;
}

/// For the parsers of `.lalrpop` files.
pub mod lalrpop {
    pub use crate::lalrpop::*;
}
