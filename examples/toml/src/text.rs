//! The values of tokens, whose form the lexer has checked.

use std::borrow::Cow;
use std::num::{ParseFloatError, ParseIntError};

pub fn integer(text: &str) -> Result<i64, ParseIntError> {
    let digits = text.replace('_', "");
    match digits.get(..2) {
        Some("0x") => i64::from_str_radix(&digits[2..], 16),
        Some("0o") => i64::from_str_radix(&digits[2..], 8),
        Some("0b") => i64::from_str_radix(&digits[2..], 2),
        _ => digits.parse(),
    }
}

pub fn float(text: &str) -> Result<f64, ParseFloatError> {
    text.replace('_', "").parse()
}

pub fn literal(text: &str) -> Cow<'_, str> {
    inside(text).into()
}

pub fn basic(text: &str) -> Result<Cow<'_, str>, String> {
    let (mut rest, mut value) = (inside(text), String::new());
    if !rest.contains('\\') {
        return Ok(rest.into());
    }
    while let Some((plain, escape)) = rest.split_once('\\') {
        let (character, after) = unescape(escape)?;
        value.push_str(plain);
        value.extend(character);
        rest = after;
    }
    Ok((value + rest).into())
}

/// Leaves out the quotes, and a line break just after three of them.
fn inside(text: &str) -> &str {
    if !text.starts_with("'''") && !text.starts_with(r#"""""#) {
        return &text[1..text.len() - 1];
    }
    let inside = &text[3..text.len() - 3];
    inside.strip_prefix('\n').or(inside.strip_prefix("\r\n")).unwrap_or(inside)
}

/// The character for what follows a backslash, and the text after it. At the end of a line there is none.
fn unescape(text: &str) -> Result<(Option<char>, &str), String> {
    let character = match text.as_bytes()[0] {
        b'b' => '\u{8}',
        b't' => '\t',
        b'n' => '\n',
        b'f' => '\u{c}',
        b'r' => '\r',
        b'"' => '"',
        b'\\' => '\\',
        letter @ (b'u' | b'U') => {
            let (digits, rest) = text[1..].split_at(if letter == b'u' { 4 } else { 8 });
            let character = u32::from_str_radix(digits, 16).ok().and_then(char::from_u32);
            return Ok((Some(character.ok_or_else(|| format!("U+{digits} is no character"))?), rest));
        }
        _ => return Ok((None, text.trim_ascii_start())),
    };
    Ok((Some(character), &text[1..]))
}
