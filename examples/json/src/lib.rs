//! A JSON parser, generated from `json.mal`.
//!
//! ```
//! use mal_example_json::{Value, json};
//!
//! assert_eq!(json::parse("[1, null]")?, Value::Array(vec![Value::Number(1.0), Value::Null]));
//! # Ok::<(), json::Error>(())
//! ```
#![forbid(unsafe_code)]

use std::borrow::Cow;

mal_runtime::include_parser!(
    /// The generated parser.
    pub json
);

/// A JSON value. Strings with no escapes borrow from the input.
#[derive(Debug, PartialEq)]
pub enum Value<'input> {
    Null,
    Bool(bool),
    Number(f64),
    String(Cow<'input, str>),
    Array(Vec<Value<'input>>),
    Object(Vec<(Cow<'input, str>, Value<'input>)>),
}

/// The parser takes any depth of nesting, and the drop that Rust would write recurses.
impl Drop for Value<'_> {
    fn drop(&mut self) {
        let mut pending = Vec::new();
        self.move_children(&mut pending);
        while let Some(mut value) = pending.pop() {
            value.move_children(&mut pending);
        }
    }
}

impl Value<'_> {
    fn move_children(&mut self, to: &mut Vec<Self>) {
        match self {
            Value::Array(items) => to.append(items),
            Value::Object(members) => to.extend(members.drain(..).map(|(_, value)| value)),
            _ => {}
        }
    }
}

/// The text of a string token, whose escapes the lexer has checked. Half a surrogate pair becomes U+FFFD.
fn unquote(token: &str) -> Cow<'_, str> {
    let mut rest = &token[1..token.len() - 1];
    let mut text = String::new();
    while let Some(escape) = rest.find('\\') {
        text.push_str(&rest[..escape]);
        rest = &rest[escape..];
        let units = std::iter::from_fn(|| {
            let (unit, length) = match rest.strip_prefix('\\')?.as_bytes()[0] {
                b'u' => (u16::from_str_radix(&rest[2..6], 16).ok()?, 6),
                b'b' => (0x08, 2),
                b'f' => (0x0C, 2),
                b'n' => (0x0A, 2),
                b'r' => (0x0D, 2),
                b't' => (0x09, 2),
                itself => (itself.into(), 2),
            };
            rest = &rest[length..];
            Some(unit)
        });
        text.extend(char::decode_utf16(units).map(|letter| letter.unwrap_or(char::REPLACEMENT_CHARACTER)));
    }
    if text.is_empty() { Cow::Borrowed(rest) } else { Cow::Owned(text + rest) }
}
