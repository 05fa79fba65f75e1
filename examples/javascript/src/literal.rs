//! The values of literals, whose form the lexer has checked.

use bumpalo::Bump;

use crate::ast::Regex;

#[inline]
pub fn number(text: &str) -> f64 {
    match *text.as_bytes() {
        [digit] => f64::from(digit - b'0'),
        [b'0', b'x' | b'X', ..] => in_radix(&text[2..], 16),
        [b'0', b'o' | b'O', ..] => in_radix(&text[2..], 8),
        [b'0', b'b' | b'B', ..] => in_radix(&text[2..], 2),
        [b'0', ..] if text.bytes().all(|byte| matches!(byte, b'0'..=b'7')) => in_radix(text, 8),
        _ => text.parse().or_else(|_| text.replace('_', "").parse()).expect("a decimal number"),
    }
}

/// `radix` is a power of two. The value is rounded once, so digits that do not fit only say whether any was set.
fn in_radix(digits: &str, radix: u32) -> f64 {
    let (mut high, mut scale) = (0_u128, 1.0);
    for digit in digits.chars().filter_map(|digit| digit.to_digit(radix)) {
        if high >> 120 == 0 {
            high = high * u128::from(radix) + u128::from(digit);
        } else {
            high |= u128::from(digit != 0);
            scale *= f64::from(radix);
        }
    }
    high as f64 * scale
}

pub fn regex(text: &str) -> Regex<'_> {
    let (pattern, flags) = text[1..].rsplit_once('/').expect("a closing slash");
    Regex { pattern, flags }
}

#[inline]
pub fn string<'a>(arena: &'a Bump, text: &'a str) -> &'a str {
    let inner = &text[1..text.len() - 1];
    if inner.as_bytes().contains(&b'\\') { unescaped(arena, inner) } else { inner }
}

fn unescaped<'a>(arena: &'a Bump, mut rest: &str) -> &'a str {
    let mut value = bumpalo::collections::String::with_capacity_in(rest.len(), arena);
    while let Some((plain, escaped)) = rest.split_once('\\') {
        value.push_str(plain);
        let (mut code, after) = escape(escaped);
        rest = after;
        if let Some(high @ 0xD800..0xDC00) = code
            && let Some((Some(low @ 0xDC00..0xE000), after)) = rest.strip_prefix('\\').map(escape)
        {
            (code, rest) = (Some(0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00)), after);
        }
        value.extend(code.map(|code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)));
    }
    value.push_str(rest);
    value.into_bump_str()
}

/// The code of the escape that `text` begins with, after its backslash, and the text after that. A line break has none.
fn escape(text: &str) -> (Option<u32>, &str) {
    let first = text.chars().next().expect("a string does not end in a backslash");
    let rest = &text[first.len_utf8()..];
    let (digits, radix, rest) = match first {
        '\r' => return (None, rest.strip_prefix('\n').unwrap_or(rest)),
        '\n' | '\u{2028}' | '\u{2029}' => return (None, rest),
        'x' => (&rest[..2], 16, &rest[2..]),
        'u' => match rest.strip_prefix('{').and_then(|braced| braced.split_once('}')) {
            Some((digits, rest)) => (digits, 16, rest),
            None => (&rest[..4], 16, &rest[4..]),
        },
        '0'..='7' => {
            let most = if first <= '3' { 3 } else { 2 };
            let count = text.bytes().take(most).take_while(|byte| matches!(byte, b'0'..=b'7')).count();
            (&text[..count], 8, &text[count..])
        }
        _ => {
            let control = "btnvfr".find(first).map(|index| 8 + index as u32);
            return (control.or(Some(first.into())), rest);
        }
    };
    (u32::from_str_radix(digits, radix).ok(), rest)
}
