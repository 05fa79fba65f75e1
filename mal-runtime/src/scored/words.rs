//! Words as a model and a lexical grammar know them: by their text, or else by their shape and ending.

use alloc::string::String;

use crate::actions::Lexeme;
use crate::tables::UNKNOWN;

/// How many classes a word is in, from the narrowest to the one that holds all words.
pub const CLASSES: usize = 4;

/// Replaces `text` with the name of a class of `word`: `<unk-Aa-ing>`, `<unk-Aa-ng>`, `<unk-Aa>` or `<unk-any>`.
#[inline]
pub fn write_class(word: &str, class: usize, text: &mut String) {
    text.clear();
    text.push_str("<unk-");
    text.push_str(if class + 1 < CLASSES { shape(word) } else { "any" });
    // An ending tells something only if it is of letters, and leaves a stem.
    if let Some(&letters) = [3, 2].get(class)
        && let Some((start, _)) = word.char_indices().nth_back(letters - 1)
        && start > 0
        && word[start..].chars().all(char::is_alphabetic)
    {
        text.push('-');
        push_folded(&word[start..], text);
    } else if class < 2 {
        text.push('-');
    }
    text.push('>');
}

#[inline]
fn shape(word: &str) -> &'static str {
    let has = |test: fn(char) -> bool| word.chars().any(test);
    match (has(char::is_numeric), has(char::is_alphabetic)) {
        (true, true) => "0a",
        (true, false) => "0",
        (false, false) => "sign",
        _ if word.starts_with(char::is_uppercase) && has(char::is_lowercase) => "Aa",
        _ if word.starts_with(char::is_uppercase) => "A",
        _ if word.contains('-') => "a_a",
        _ => "a",
    }
}

/// Replaces `text` with `word` in lower case.
#[inline]
pub fn write_folded(word: &str, text: &mut String) {
    text.clear();
    push_folded(word, text);
}

#[inline]
fn push_folded(word: &str, text: &mut String) {
    if word.is_ascii() {
        let start = text.len();
        text.push_str(word);
        text[start..].make_ascii_lowercase();
    } else {
        text.extend(word.chars().flat_map(char::to_lowercase));
    }
}

/// The hash of a word or class in `Model::words` (FNV-1a).
#[inline]
pub fn word_key(text: &str) -> u32 {
    text.bytes().fold(0x811c_9dc5, |key, byte| (key ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}

/// What else a token may be, if it is no terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spelling {
    /// `word/TAG`, whose tag is the terminal.
    pub tagged: bool,
    /// An unknown word, whose class is the terminal.
    pub classes: bool,
}

/// Splits `word/TAG` at its last slash, so that `1/2/cd` is the word `1/2`. In `a//` the tag is a slash.
/// Both parts are slices of `token`.
#[inline]
pub fn split_tagged(token: &str) -> Option<(&str, &str)> {
    let (word, tag) = match token.strip_suffix("//") {
        Some(word) => (word, &token[token.len() - 1..]),
        None => token.rsplit_once('/')?,
    };
    (!word.is_empty() && !tag.is_empty()).then_some((word, tag))
}

/// The tokens of `input`, each with its word, which is empty for a bare tag. `find` gives the terminal and the
/// token of one piece of text.
pub fn words<T>(
    input: &str,
    spelling: Spelling,
    find: impl Fn(&str) -> (u32, T) + Clone,
) -> impl Iterator<Item = (Lexeme<T, usize>, &str)> + Clone {
    let mut buffer = String::new();
    input.split_whitespace().map(move |piece| {
        let end = piece.as_ptr().addr() - input.as_ptr().addr() + piece.len();
        let (mut word, mut text) = (if spelling.tagged { "" } else { piece }, piece);
        let mut found = find(piece);
        if spelling.tagged
            && found.0 == UNKNOWN
            && let Some(parts) = split_tagged(piece)
        {
            (word, text) = parts;
            found = find(text);
        }
        for class in 0..CLASSES {
            if spelling.classes && found.0 == UNKNOWN {
                write_class(text, class, &mut buffer);
                found = find(&buffer);
            }
        }
        (Lexeme { terminal: found.0, token: found.1, start: end - text.len(), end }, word)
    })
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::*;

    fn classes(word: &str) -> Vec<String> {
        let mut text = String::new();
        let name = |class| {
            write_class(word, class, &mut text);
            text.clone()
        };
        (0..CLASSES).map(name).collect()
    }

    #[test]
    fn classes_go_from_narrow_to_wide() {
        assert_eq!(classes("Running"), ["<unk-Aa-ing>", "<unk-Aa-ng>", "<unk-Aa>", "<unk-any>"]);
        assert_eq!(classes("ÉTÉ"), ["<unk-A->", "<unk-A-té>", "<unk-A>", "<unk-any>"]);
        assert_eq!(classes("1,5"), ["<unk-0->", "<unk-0->", "<unk-0>", "<unk-any>"]);
    }

    #[test]
    fn a_token_is_a_terminal_before_it_is_split() {
        let find =
            |text: &str| (["N", "A/B"].iter().zip(2..).find(|t| *t.0 == text).map_or(UNKNOWN, |t| t.1), ());
        let read = words(" 1/2/N A/B N x/V", Spelling { tagged: true, classes: false }, find);
        let read: Vec<_> =
            read.map(|(lexeme, word)| (lexeme.terminal, lexeme.start..lexeme.end, word)).collect();
        assert_eq!(read, [(2, 5..6, "1/2"), (3, 7..10, ""), (2, 11..12, ""), (UNKNOWN, 15..16, "x")]);
    }
}
