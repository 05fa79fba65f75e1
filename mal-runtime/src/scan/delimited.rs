//! The tokens that no regular expression describes, as callbacks for logos once it has matched the opener.
//!
//! A token that is never closed takes the rest of the input, so a lexer that goes on after errors stays linear.

use logos::{Lexer, Logos};

/// A closing fence: `before`, as many of `fill` as the opener had, then `after`.
pub struct Fence {
    /// The length of an opener with no fill.
    pub opener: usize,
    pub before: &'static str,
    pub fill: &'static str,
    pub after: &'static str,
}

impl Fence {
    /// How many of `fill` an opener of `length` has.
    pub(crate) fn fills(&self, length: usize) -> usize {
        (length - self.opener) / self.fill.len()
    }
}

/// Extends the match to the `close` that balances it. The error is logos's default one.
#[expect(clippy::result_unit_err)]
pub fn nested<'input, T>(lexer: &mut Lexer<'input, T>, open: &str, close: &str) -> Result<(), ()>
where
    T: Logos<'input, Source: AsRef<[u8]>>,
{
    extend(lexer, |rest| nested_length(rest, open.as_bytes(), close.as_bytes()))
}

/// Extends the match to the first fence as long as its opener.
#[expect(clippy::result_unit_err)]
pub fn fenced<'input, T>(lexer: &mut Lexer<'input, T>, fence: &Fence) -> Result<(), ()>
where
    T: Logos<'input, Source: AsRef<[u8]>>,
{
    let fills = fence.fills(lexer.span().len());
    extend(lexer, |rest| fenced_length(rest, fence, fills))
}

fn extend<'input, T>(lexer: &mut Lexer<'input, T>, length: impl Fn(&[u8]) -> Option<usize>) -> Result<(), ()>
where
    T: Logos<'input, Source: AsRef<[u8]>>,
{
    let rest = &lexer.source().as_ref()[lexer.span().end..];
    let length = length(rest);
    lexer.bump(length.unwrap_or(rest.len()));
    length.map(drop).ok_or(())
}

pub(crate) fn nested_length(rest: &[u8], open: &[u8], close: &[u8]) -> Option<usize> {
    let (mut depth, mut at) = (1_usize, 0);
    while depth > 0 {
        at += memchr::memchr2(*open.first()?, *close.first()?, &rest[at..])?;
        (depth, at) = match &rest[at..] {
            here if here.starts_with(close) => (depth - 1, at + close.len()),
            here if here.starts_with(open) => (depth + 1, at + open.len()),
            _ => (depth, at + 1),
        };
    }
    Some(at)
}

pub(crate) fn fenced_length(rest: &[u8], fence: &Fence, fills: usize) -> Option<usize> {
    let (before, fill, after) = (fence.before.as_bytes(), fence.fill.as_bytes(), fence.after.as_bytes());
    let length = before.len() + fills * fill.len() + after.len();
    // A real search for the whole closer is linear even where the text is full of near misses.
    let find = |closer: &[u8]| Some(memchr::memmem::find(rest, closer)? + length);
    let closer = before.iter().chain(fill.iter().cycle().take(fills * fill.len())).chain(after).copied();
    let mut buffer = [0; 64];
    let Some(short) = buffer.get_mut(..length) else {
        return find(&closer.collect::<alloc::vec::Vec<_>>());
    };
    short.iter_mut().zip(closer).for_each(|(slot, byte)| *slot = byte);
    find(short)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_nested_comment_ends_where_it_balances() {
        assert_eq!(nested_length(b" /* * / */ */ x */", b"/*", b"*/"), Some(13));
        assert_eq!(nested_length(b"/*/ */", b"/*", b"*/"), None);
    }

    #[test]
    fn a_fence_must_be_as_long_as_its_opener() {
        let fence = Fence { opener: 2, before: "]", fill: "=", after: "]" };
        assert_eq!(fenced_length(b"]] ]=]==] ]==]", &fence, 2), Some(9));
        assert_eq!(fenced_length(b"]=]", &fence, 0), None);
        assert_eq!(fenced_length(&[&b" ]"[..], &[b'='; 100], b"] "].concat(), &fence, 100), Some(103));
    }
}
