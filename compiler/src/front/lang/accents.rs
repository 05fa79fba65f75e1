//! Composes the accents of a grammar, so that it means the same however its file was saved.
//!
//! This is less than NFC. A character is never replaced by another, as the ohm sign would be by an omega. No accent
//! joins an escape or leaves a range of accents. Strings in Rust code are put back as they were written.

use std::sync::Arc;

use proc_macro2::{Literal, TokenStream, TokenTree};
use rustc_hash::FxHashMap;
use unicode_normalization::char::is_combining_mark;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::syntax::{Definition, File};
use super::tokens::map_group;
use crate::base::Source;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Accents {
    /// For a file.
    #[default]
    Compose,
    /// For the tokens of a macro, which are Rust's.
    AsWritten,
}

pub(super) struct Composed {
    pub source: Arc<Source>,
    /// The strings that changed, each as it was written, by where it now ends.
    written: FxHashMap<usize, String>,
}

impl Composed {
    pub fn new(source: &Arc<Source>, accents: Accents) -> Self {
        if accents == Accents::AsWritten || source.text.is_ascii() || is_nfc(&source.text) {
            return Self { source: Arc::clone(source), written: FxHashMap::default() };
        }
        let (mut text, mut written, mut rest) = (String::new(), FxHashMap::default(), &source.text[..]);
        while !rest.is_empty() {
            let (length, is_string) = next_piece(rest);
            let (piece, start) = (&rest[..length], text.len());
            compose(piece, is_string && piece.starts_with('r'), &mut text);
            if is_string && text[start..] != *piece {
                written.insert(text.len(), piece.to_owned());
            }
            rest = &rest[length..];
        }
        Self { source: Source::new(&source.name, text), written }
    }

    /// Puts back the strings in the Rust of `file`, which was read from `self.source`.
    pub fn restore(&self, file: &mut File) {
        if self.written.is_empty() {
            return;
        }
        let alternatives = file.rules.iter_mut().flat_map(|rule| &mut rule.alternatives);
        for action in alternatives.filter_map(|alternative| alternative.action.as_mut()) {
            action.code = self.restored(action.code.clone());
        }
        for token in &mut file.tokens {
            token.convert = token.convert.take().map(|convert| self.restored(convert));
            if let Definition::External { pattern, .. } = &mut token.definition {
                *pattern = self.restored(pattern.clone());
            }
        }
    }

    fn restored(&self, code: TokenStream) -> TokenStream {
        let restore = |token: TokenTree| {
            if let TokenTree::Group(group) = &token {
                return map_group(group, |inner| self.restored(inner));
            }
            // A token of another file may end at the same offset.
            let is_same = |text: &&String| text.nfc().eq(token.to_string().nfc());
            let written = self.written.get(&token.span().byte_range().end).filter(is_same);
            let Some(mut literal) = written.and_then(|text| text.parse::<Literal>().ok()) else {
                return token;
            };
            literal.set_span(token.span());
            literal.into()
        };
        code.into_iter().map(restore).collect()
    }
}

/// The length of the string, comment or other text that starts `text`, and whether it is a string.
fn next_piece(text: &str) -> (usize, bool) {
    let after_prefix = text.strip_prefix(['b', 'c']).unwrap_or(text);
    let prefix = text.len() - after_prefix.len();
    if let Some(length) = string_length(after_prefix) {
        return (prefix + length, true);
    }
    let length = if text.starts_with("//") {
        text.find('\n')
    } else if text.starts_with("/*") {
        comment_length(text)
    } else if let Some(quote) = [r#"'"'"#, r#"'\"'"#].iter().find(|quote| text.starts_with(**quote)) {
        Some(quote.len())
    } else {
        // Up to the next ASCII, where anything else may start.
        text.bytes().skip(1).position(|byte| byte.is_ascii()).map(|length| length + 1)
    };
    (length.unwrap_or(text.len()), false)
}

fn string_length(text: &str) -> Option<usize> {
    if let Some(fenced) = text.strip_prefix('r') {
        let fence = &fenced[..fenced.bytes().take(256).take_while(|&byte| byte == b'#').count()];
        let inside = fenced[fence.len()..].strip_prefix('"')?;
        let end = inside.find(&format!("\"{fence}")).map(|end| end + 1 + fence.len());
        return Some(text.len() - inside.len() + end.unwrap_or(inside.len()));
    }
    let mut bytes = text.strip_prefix('"')?.bytes();
    while let Some(byte) = bytes.next() {
        match byte {
            b'"' => break,
            b'\\' => _ = bytes.next(),
            _ => {}
        }
    }
    Some(text.len() - bytes.len())
}

fn comment_length(text: &str) -> Option<usize> {
    let (mut at, mut depth) = (2, 1);
    while depth > 0 {
        match text.as_bytes().get(at..at + 2)? {
            b"/*" => (at, depth) = (at + 2, depth + 1),
            b"*/" => (at, depth) = (at + 2, depth - 1),
            _ => at += 1,
        }
    }
    Some(at)
}

/// Adds `text` to `output`, composed.
fn compose(text: &str, is_pattern: bool, output: &mut String) {
    let (mut start, mut at) = (0, 0);
    while let Some(character) = text[at..].chars().next() {
        let kept = kept_length(&text[at..], is_pattern);
        if kept == 0 {
            at += character.len_utf8();
        } else {
            output.extend(text[start..at].nfc());
            output.push_str(&text[at..at + kept]);
            at += kept;
            start = at;
        }
    }
    output.extend(text[start..].nfc());
}

/// How much at the start of `text` must stay as it is, and take no accent.
fn kept_length(text: &str, is_pattern: bool) -> usize {
    let length_of = |count: usize| text.chars().take(count).map(char::len_utf8).sum();
    let mut characters = text.chars();
    match [characters.next(), characters.next(), characters.next()] {
        [Some('\\'), Some('u' | 'x' | 'U' | 'p' | 'P'), Some('{')] => length_of(3),
        [Some('\\'), Some('U'), _] => length_of(10),
        [Some('\\'), Some('u'), _] => length_of(6),
        [Some('\\'), Some('x'), _] => length_of(4),
        [Some('\\'), Some('p' | 'P'), _] => length_of(3),
        [Some('\\'), ..] => length_of(2),
        [Some(first), Some('-'), Some(last)]
            if is_pattern && is_combining_mark(first) && is_combining_mark(last) =>
        {
            length_of(3)
        }
        [Some(first), ..] if !is_nfc(first.encode_utf8(&mut [0; 4])) => length_of(1),
        _ => 0,
    }
}
