//! The `yacc` declaration: one token decides, by precedence and then by yacc's defaults.

use crate::base::Span;

#[derive(Clone, Debug)]
pub(crate) struct Yacc {
    /// How many conflicts the defaults may settle. Any other number is an error.
    pub expected: ConflictCounts,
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

impl ConflictCounts {
    /// The `yacc` declaration that expects these.
    pub fn declaration(self, lalr: bool) -> String {
        let mut settings = Vec::new();
        if self.shift_reduce > 0 {
            settings.push(format!("shift_reduce = {}", self.shift_reduce));
        }
        if self.reduce_reduce > 0 {
            settings.push(format!("reduce_reduce = {}", self.reduce_reduce));
        }
        if lalr {
            settings.push("lalr".to_owned());
        }
        if settings.is_empty() { "yacc;".to_owned() } else { format!("yacc({});", settings.join(", ")) }
    }
}
