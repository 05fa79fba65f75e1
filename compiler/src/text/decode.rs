//! Bytes to text. What a file marks is trusted, a guess is announced, and no byte is dropped or replaced.

use std::borrow::Cow;

use super::Encoding;
use super::ascii::beyond_ascii;
use crate::base::{Diagnostic, Diagnostics, Source, Span};

pub(crate) const NAME_THE_ENCODING: &str =
    "save the file as UTF-8, or name its encoding with `--encoding` (`.encoding(…)` in build.rs)";

pub(super) fn decode(
    name: &str,
    bytes: Vec<u8>,
    given: Option<Encoding>,
    diagnostics: &mut Diagnostics,
) -> Result<String, Diagnostic> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(Diagnostic::error(format!("`{name}` is saved as UTF-32")).help("save it as UTF-8"));
    }
    let unmarked = || Some((given.or_else(|| unmarked_utf16(&bytes))?, &bytes[..]));
    let text = match Encoding::marked(&bytes).or_else(unmarked) {
        Some((encoding, bytes)) => strictly(name, bytes, encoding)?,
        None if bytes.contains(&0) => return Err(not_text(name)),
        None => match String::from_utf8(bytes) {
            Ok(text) => text,
            Err(error) => legacy(name, error.as_bytes(), diagnostics)?,
        },
    };
    if text.contains('\0') { Err(not_text(name)) } else { Ok(text) }
}

/// Text in UTF-16 shows itself by its spaces and line ends, whose zero bytes all fall on one side.
fn unmarked_utf16(bytes: &[u8]) -> Option<Encoding> {
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros = |side| sample.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count();
    let dominates = |many: usize, few: usize| many > 8 * few && many * 32 > sample.len();
    match (zeros(0), zeros(1)) {
        (even, odd) if dominates(odd, even) => Some(Encoding::Utf16Le),
        (even, odd) if dominates(even, odd) => Some(Encoding::Utf16Be),
        _ => None,
    }
}

/// Reads what is not UTF-8 as Windows-1252.
fn legacy(name: &str, bytes: &[u8], diagnostics: &mut Diagnostics) -> Result<String, Diagnostic> {
    // Legacy text hardly ever holds UTF-8 sequences by chance: this is UTF-8 with damage.
    if beyond_ascii(bytes).any(|run| bytes[run].utf8_chunks().any(|chunk| !chunk.valid().is_empty())) {
        return strictly(name, bytes, Encoding::Utf8);
    }
    let text = strictly(name, bytes, Encoding::Windows1252)?;
    if let Some(at) = first_in_doubt(&text) {
        diagnostics.push(
            Diagnostic::warning(format!("`{name}` is not UTF-8, and was read as Windows-1252 (Latin-1)"))
                .at(place(name, &text, at), "check that this is the right character")
                .help(NAME_THE_ENCODING),
        );
    }
    Ok(text)
}

/// The first character beyond ASCII that is not on a comment line, where a wrong guess would change nothing.
fn first_in_doubt(text: &str) -> Option<usize> {
    let mut comment_end = 0;
    beyond_ascii(text.as_bytes()).map(|run| run.start).find(|&at| {
        let line = || text[..at].rsplit(['\n', '\r']).next().unwrap_or_default();
        if at >= comment_end && line().trim_start().starts_with('#') {
            comment_end = text[at..].find(['\n', '\r']).map_or(text.len(), |end| at + end);
        }
        at >= comment_end
    })
}

/// The text of the file called `name`, with no other change. A byte-order mark overrides `encoding`.
pub(crate) fn transcode(name: &str, bytes: &[u8], encoding: Encoding) -> Result<String, Diagnostic> {
    let (encoding, bytes) = Encoding::marked(bytes).unwrap_or((encoding, bytes));
    strictly(name, bytes, encoding)
}

fn strictly(name: &str, bytes: &[u8], encoding: Encoding) -> Result<String, Diagnostic> {
    match encoding.lossy(bytes) {
        (text, None) => Ok(text),
        (text, Some(at)) => Err(Diagnostic::error(format!("`{name}` is not valid {}", encoding.name()))
            .at(place(name, &text, at), "these bytes are no character")
            .help(NAME_THE_ENCODING)),
    }
}

fn not_text(name: &str) -> Diagnostic {
    Diagnostic::error(format!("`{name}` is not a text file: it holds zero bytes")).help(NAME_THE_ENCODING)
}

/// The character at `at` in text whose line ends are not yet unified.
fn place(name: &str, text: &str, at: usize) -> Span {
    let start = unify_line_ends(&text[..at]).len();
    let length = text[at..].chars().next().map_or(0, char::len_utf8);
    Source::new(name, unify_line_ends(text)).span(start..start + length)
}

pub(super) fn unify_line_ends(text: &str) -> Cow<'_, str> {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text.into() }
}
