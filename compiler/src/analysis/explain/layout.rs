//! Keeps the lines of a message short, however large the grammar or long the input.

use mal_runtime::v1::alternatives;
use unicode_width::UnicodeWidthStr;

/// The columns for a drawing or a note.
pub(super) const WIDTH: usize = 96;

/// The columns for an input in a title.
const QUOTE_WIDTH: usize = 72;

/// How many members of a list are named.
const MOST_LISTED: usize = 8;

/// An input as a title shows it.
pub(super) fn quoted(text: &str) -> String {
    match text {
        "" => "the empty input".to_owned(),
        _ => format!("`{}`", shortened(&text.replace('\n', "\\n"), QUOTE_WIDTH)),
    }
}

/// `text`, without its middle if it has more than `most` characters.
pub(super) fn shortened(text: &str, most: usize) -> String {
    match text.chars().count() > most {
        true => format!("{} … {}", head(text, most / 2 - 2), tail(text, most / 2 - 2)),
        false => text.to_owned(),
    }
}

/// `text` with a dot at the offset `at`, and as much on each side as a line has room for.
pub(super) fn dotted(text: &str, at: usize) -> String {
    let [before, after] = [&text[..at], &text[at..]].map(|part| part.replace('\n', "\\n"));
    let (near_before, near_after) = (tail(&before, WIDTH / 4), head(&after, WIDTH / 2));
    let opening = if near_before.len() < before.len() { "… " } else { "" };
    let closing = if near_after.len() < after.len() { " …" } else { "" };
    let gap = if near_before.is_empty() || near_before.ends_with(' ') { "" } else { " " };
    format!("{opening}{near_before}{gap}• {near_after}{closing}").trim_end().to_owned()
}

/// At most the first `count` characters, in whole words if there are any.
fn head(text: &str, count: usize) -> &str {
    let Some((end, _)) = text.char_indices().nth(count) else { return text };
    text[..end].rsplit_once(' ').map_or(&text[..end], |(words, _)| words)
}

/// At most the last `count` characters, in whole words if there are any.
fn tail(text: &str, count: usize) -> &str {
    let Some((start, _)) = text.char_indices().nth_back(count) else { return text };
    text[start..].split_once(' ').map_or(&text[start..], |(_, words)| words)
}

/// `a, b or c`, with a count in place of the rest of a long list.
pub(super) fn some_of(mut members: Vec<String>) -> String {
    if members.len() > MOST_LISTED + 1 {
        let rest = members.split_off(MOST_LISTED).len();
        members.push(format!("{rest} more"));
    }
    alternatives(&members)
}

/// `pieces` with a blank between each two, or a line break where a line is full.
pub(super) fn filled<'a>(pieces: impl IntoIterator<Item = &'a str>) -> String {
    let (mut text, mut column) = (String::new(), 0);
    for piece in pieces {
        if column > 0 && column + 1 + piece.width() > WIDTH {
            text.push('\n');
            column = 0;
        } else if column > 0 {
            text.push(' ');
            column += 1;
        }
        text.push_str(piece);
        column += piece.width();
    }
    text
}

/// Prose, broken into lines.
pub(super) fn wrapped(text: &str) -> String {
    filled(text.split(' '))
}
