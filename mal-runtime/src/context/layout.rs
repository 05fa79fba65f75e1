//! Line breaks and indentation.

use alloc::vec::Vec;

use super::fault::Cause;

const TAB_STOP: usize = 8;
const FORM_FEED: u8 = 0x0C;
const SPACES: u128 = u128::from_ne_bytes([b' '; 16]);

/// Where the line after the last of `line_breaks` in `text[start..end]` begins.
#[inline(always)]
pub(super) fn last_line(line_breaks: &[&str], text: &[u8], start: usize, end: usize) -> Option<usize> {
    let mut skipped = &text[start..end];
    while let [before @ .., last] = skipped {
        for mark in line_breaks {
            if mark.as_bytes().last() == Some(last) && (mark.len() == 1 || skipped.ends_with(mark.as_bytes()))
            {
                return Some(start + skipped.len());
            }
        }
        skipped = before;
    }
    None
}

/// How many spaces begin at `from`.
#[inline(always)]
pub(super) fn spaces(text: &[u8], from: usize) -> usize {
    let mut rest = &text[from..];
    while let Some((chunk, after)) = rest.split_first_chunk() {
        let others = u128::from_le_bytes(*chunk) ^ SPACES;
        if others != 0 {
            return text.len() - from - rest.len() + others.trailing_zeros() as usize / 8;
        }
        rest = after;
    }
    text.len() - from - rest.len() + rest.iter().take_while(|&&byte| byte == b' ').count()
}

/// A line's indentation, measured twice. Two lines compare alike by both, or else the width of a tab matters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Indentation {
    columns: usize,
    characters: usize,
}

impl Indentation {
    #[inline(always)]
    pub fn of_spaces(count: usize) -> Self {
        Self { columns: count, characters: count }
    }

    /// Of the line that begins at `line`, and has its first token at `token`.
    #[inline(never)]
    pub fn of(text: &[u8], line: usize, token: usize) -> Self {
        let mut found = Self::default();
        for &byte in &text[line..token] {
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
    /// By this many.
    Dedent(usize),
}

/// The indentation of each open block.
#[derive(Clone, Debug, Default)]
pub(super) struct Blocks {
    innermost: Indentation,
    outer: Vec<Indentation>,
}

impl Blocks {
    /// Whether `line` stays in the innermost block.
    #[inline(always)]
    pub fn holds(&self, line: Indentation) -> bool {
        line == self.innermost
    }

    /// Goes on to a line that does not. After an error the blocks are as they were.
    #[inline(always)]
    pub fn enter(&mut self, line: Indentation) -> Result<Change, Cause> {
        let innermost = self.innermost;
        if line.columns > innermost.columns && line.characters > innermost.characters {
            self.outer.push(innermost);
            self.innermost = line;
            return Ok(Change::Indent);
        }
        if line.columns >= innermost.columns {
            return Err(Cause::MixedTabs);
        }
        let kept = self.outer.iter().rposition(|block| block.columns <= line.columns).unwrap_or(0);
        if self.outer[kept] != line {
            return Err(if self.outer[kept].columns < line.columns {
                Cause::BadDedent
            } else {
                Cause::MixedTabs
            });
        }
        let closed = self.outer.len() - kept;
        self.outer.truncate(kept);
        self.innermost = line;
        Ok(Change::Dedent(closed))
    }
}
