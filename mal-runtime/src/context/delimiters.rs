//! Finds the closer that an opener has chosen, in time linear in the text that it passes.

use super::lexis::Reach;
use crate::scan::nested_length;
use crate::tables::END;

/// The end of the token whose pattern has matched `start..opened`, unless it is never closed.
pub(super) fn end_of(reach: &Reach<'_>, text: &[u8], start: usize, opened: usize) -> Option<usize> {
    let rest = &text[opened..];
    let length = match *reach {
        Reach::Match => 0,
        Reach::Nested(open, close) => nested_length(rest, open.as_bytes(), close.as_bytes())?,
        Reach::Fenced { opener, fill, close } => {
            let fills = fill.encode_utf8(&mut [0; 4]).repeat((opened - start - opener) / fill.len_utf8());
            through(rest, &[close[0], &fills, close[1]].map(str::as_bytes).concat())?
        }
        Reach::Tagged { margins, close } => {
            let tag = &text[start + margins[0]..opened - margins[1]];
            through(rest, &[close[0].as_bytes(), tag, close[1].as_bytes()].concat())?
        }
        Reach::Heredoc { margins, body: END } => {
            let first = line_end(rest, 0) + 1;
            closing_line(rest, first, &text[start + margins[0]..opened - margins[1]])?
        }
        Reach::Heredoc { .. } => 0,
    };
    Some(opened + length)
}

/// The first `\n` at or after `from`, or the end of the text.
pub(super) fn line_end(text: &[u8], from: usize) -> usize {
    memchr::memchr(b'\n', &text[from..]).map_or(text.len(), |length| from + length)
}

/// The end of `tag` in the first line from `line` on that holds nothing else but indentation.
pub(super) fn closing_line(text: &[u8], mut line: usize, tag: &[u8]) -> Option<usize> {
    while line <= text.len() {
        let end = line_end(text, line);
        let content = text[line..end].strip_suffix(b"\r").unwrap_or(&text[line..end]);
        if content.strip_suffix(tag).is_some_and(|rest| rest.iter().all(|byte| matches!(byte, b' ' | b'\t')))
        {
            return Some(line + content.len());
        }
        line = end + 1;
    }
    None
}

/// The end of the first `closer` in `text`.
fn through(text: &[u8], closer: &[u8]) -> Option<usize> {
    Some(memchr::memmem::find(text, closer)? + closer.len())
}
