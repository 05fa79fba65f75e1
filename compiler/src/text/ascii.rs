//! Passing quickly over plain ASCII.

use std::ops::Range;

/// The runs of bytes that are not ASCII. Most files have few, and nothing else needs a close look.
pub(super) fn beyond_ascii(bytes: &[u8]) -> impl Iterator<Item = Range<usize>> {
    pub const CHUNK: usize = 64;
    let mut at = 0;
    std::iter::from_fn(move || {
        while bytes.get(at..at + CHUNK).is_some_and(<[u8]>::is_ascii) {
            at += CHUNK;
        }
        let start = at + bytes[at..].iter().position(|byte| !byte.is_ascii())?;
        at = start + bytes[start..].iter().take_while(|byte| !byte.is_ascii()).count();
        Some(start..at)
    })
}
