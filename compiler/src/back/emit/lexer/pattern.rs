//! An entry of a lexer as one regular expression.

use std::fmt::Write;

use crate::grammar::Extent;

/// A regular expression for all that competes for the longest match.
pub(super) fn pattern(extent: &Extent, bytes: bool) -> String {
    let escape = |text: &str, ignore_case: bool| {
        let mut pattern = String::new();
        for letter in text.chars() {
            if ignore_case && letter.is_ascii_alphabetic() {
                let _ = write!(pattern, "[{}{}]", letter.to_ascii_lowercase(), letter.to_ascii_uppercase());
            } else {
                regex_syntax::escape_into(letter.encode_utf8(&mut [0; 4]), &mut pattern);
            }
        }
        pattern
    };
    match extent {
        Extent::Pattern(pattern) if bytes => format!("(?-u){pattern}"),
        Extent::Literal { text, ignore_case } => escape(text, *ignore_case),
        Extent::Pattern(pattern) => pattern.clone(),
        Extent::Nested { open, .. } => escape(open, false),
        Extent::Fenced { open, fill, .. } => {
            format!(
                "{}(?:{})*{}",
                escape(&open.0, false),
                escape(&fill.to_string(), false),
                escape(&open.1, false)
            )
        }
    }
}
