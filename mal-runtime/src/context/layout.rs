//! Line breaks and indentation.

use alloc::vec::Vec;

use super::fault::Cause;

const TAB_STOP: usize = 8;
const FORM_FEED: u8 = 0x0C;
const SPACES: u64 = u64::from_ne_bytes([b' '; 8]);

/// Where the line after the last of `line_breaks` in `text[start..end]` begins.
#[inline(always)]
pub(super) fn last_line(line_breaks: &[&str], text: &[u8], start: usize, end: usize) -> Option<usize> {
    let ends_line = |at: usize| line_breaks.iter().any(|mark| text[start..at].ends_with(mark.as_bytes()));
    // Most often a break begins the skip, and only spaces follow it.
    if start + 1 + spaces(text, start + 1) == end && ends_line(start + 1) {
        return Some(start + 1);
    }
    (start + 1..=end).rev().find(|&at| ends_line(at))
}

/// How many spaces there are at `from`.
#[inline(always)]
fn spaces(text: &[u8], from: usize) -> usize {
    let mut at = from;
    while let Some(word) = text[at..].first_chunk() {
        let others = u64::from_le_bytes(*word) ^ SPACES;
        if others != 0 {
            return at - from + others.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    at - from + text[at..].iter().take_while(|&&byte| byte == b' ').count()
}

/// A line's indentation, measured twice. Two lines compare alike by both, or else the width of a tab matters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Indentation {
    columns: usize,
    characters: usize,
}

impl Indentation {
    /// Of the line that begins at `line`, and has its first token at `token`.
    #[inline(always)]
    pub fn of(text: &[u8], line: usize, token: usize) -> Self {
        let plain = spaces(text, line).min(token - line);
        let mut found = Self { columns: plain, characters: plain };
        for &byte in &text[line + plain..token] {
            let columns = match byte {
                b' ' => found.columns + 1,
                b'\t' => (found.columns / TAB_STOP + 1) * TAB_STOP,
                FORM_FEED => {
                    found = Self::default();
                    continue;
                }
                _ => break,
            };
            found = Self { columns, characters: found.characters + 1 };
        }
        found
    }
}

/// What a line does to the blocks that are open.
pub(super) enum Change {
    Indent,
    /// By this many, which may be none.
    Dedent(usize),
}

/// The indentation of each open block.
#[derive(Clone, Debug, Default)]
pub(super) struct Blocks(Vec<Indentation>);

impl Blocks {
    /// Goes on to a line. After an error the blocks are as they were.
    #[inline(always)]
    pub fn enter(&mut self, line: Indentation) -> Result<Change, Cause> {
        let mut kept = self.0.len();
        while kept > 0 && self.0[kept - 1].columns > line.columns {
            kept -= 1;
        }
        let (block, closed) = (self.0[..kept].last().copied().unwrap_or_default(), self.0.len() - kept);
        if line == block {
            self.0.truncate(kept);
            Ok(Change::Dedent(closed))
        } else if line.columns > block.columns && closed > 0 {
            Err(Cause::BadDedent)
        } else if line.columns > block.columns && line.characters > block.characters {
            self.0.push(line);
            Ok(Change::Indent)
        } else {
            Err(Cause::MixedTabs)
        }
    }
}
