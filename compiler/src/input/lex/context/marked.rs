//! Marks in text whose tokens depend on their context. The text is lexed without them, so they change no indentation.

use std::ops::Range;

use mal_runtime::v2::context::Piece;

use crate::base::Diagnostic;
use crate::input::lex::marks::Marks;

pub(crate) struct Unmarked {
    pub text: Vec<u8>,
    /// Each bracket: its offset in `text`, and its place in the marked text.
    cuts: Vec<(usize, Range<usize>)>,
}

impl Unmarked {
    /// `marks` is spent on finding the brackets. One that is wrong stays in the text, since a string may hold it.
    pub fn new(raw: &[u8], mut marks: Marks) -> Self {
        let (mut text, mut cuts, mut at) = (Vec::with_capacity(raw.len()), Vec::new(), 0);
        while at < raw.len() {
            let Ok(Some(mut end)) = marks.read(at, 0) else {
                text.push(raw[at]);
                at += 1;
                continue;
            };
            end += usize::from(raw[end - 1] == b':' && raw.get(end) == Some(&b' '));
            cuts.push((text.len(), at..end));
            at = end;
        }
        Self { text, cuts }
    }

    /// The place in the marked text of `start..end`.
    pub fn place(&self, start: usize, end: usize) -> Range<usize> {
        let moved = |offset: usize, cuts: usize| match self.cuts[..cuts].last() {
            Some((cut, bracket)) => bracket.end + offset - cut,
            None => offset,
        };
        let end = moved(end, self.cuts.partition_point(|(cut, _)| *cut < end));
        moved(start, self.cuts.partition_point(|(cut, _)| *cut <= start)).min(end)..end
    }

    /// Shows `marks` the brackets that lie between `pieces`.
    ///
    /// The empty tokens beside a bracket are outside the mark, unless it closes after the line break that gave them.
    pub fn mark(&self, raw: &[u8], pieces: &[Piece], marks: &mut Marks) -> Result<(), Diagnostic> {
        let mut next = 0;
        for (cut, bracket) in &self.cuts {
            while pieces.get(next).is_some_and(|piece| piece.end <= *cut || piece.start == piece.end) {
                next += 1;
            }
            if pieces.get(next).is_some_and(|piece| piece.start < *cut) {
                continue;
            }
            let last = pieces[..next].iter().rposition(|piece| piece.start < piece.end);
            let position = match last {
                Some(last) if raw[bracket.clone()] == *"⟧".as_bytes() => {
                    if self.text[pieces[last].end..*cut].contains(&b'\n') { next } else { last + 1 }
                }
                _ => next,
            };
            marks.read(bracket.start, position)?;
        }
        Ok(())
    }
}
