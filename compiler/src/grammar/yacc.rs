//! The `yacc` declaration: one token decides, by precedence and then by yacc's defaults.

use std::fmt;

use crate::base::Span;

#[derive(Clone, Debug)]
pub(crate) struct Yacc {
    /// How many conflicts the defaults may settle. Any other number is an error. With none the defaults are off,
    /// and what precedence leaves is settled as in any other grammar.
    pub expected: Option<ConflictCounts>,
    /// Whether a conflict is settled alike in every left context, even one that rules the winner out.
    pub lalr: bool,
    pub span: Span,
}

/// The conflicts that precedence leaves, counted as yacc does: for each LALR(1) state and token.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct ConflictCounts {
    pub shift_reduce: usize,
    pub reduce_reduce: usize,
}

impl Yacc {
    /// The declaration that says this, without its `;`.
    pub fn declaration(expected: Option<ConflictCounts>, lalr: bool) -> String {
        let ConflictCounts { shift_reduce, reduce_reduce } = expected.unwrap_or_default();
        let mut settings = Vec::new();
        if expected.is_none() {
            settings.push("no_defaults".to_owned());
        }
        if shift_reduce > 0 {
            settings.push(format!("shift_reduce = {shift_reduce}"));
        }
        if reduce_reduce > 0 {
            settings.push(format!("reduce_reduce = {reduce_reduce}"));
        }
        if lalr {
            settings.push("lalr".to_owned());
        }
        if settings.is_empty() { "yacc".to_owned() } else { format!("yacc({})", settings.join(", ")) }
    }
}

impl fmt::Display for ConflictCounts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} shift/reduce and {} reduce/reduce conflicts", self.shift_reduce, self.reduce_reduce)
    }
}
