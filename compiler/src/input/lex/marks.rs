//! The brackets of a marked example: `1 + ⟦2 * 3⟧`, `⟦Term: 2 * 3⟧` and `⟦!Term: 2⟧`.
//!
//! They count only between tokens, so a string or comment may hold one, and not at all in a grammar that has them
//! as tokens of its own.

use std::ops::Range;

use crate::base::{Diagnostic, Span, closest};
use crate::grammar::{Grammar, Mark, NonterminalId, TerminalId};

const OPEN: &str = "⟦";
const CLOSE: &str = "⟧";

pub(super) struct Marks<'a> {
    grammar: &'a Grammar,
    span: &'a Span,
    text: &'a [u8],
    enabled: bool,
    open: Vec<Mark>,
    closed: Vec<Mark>,
}

impl<'a> Marks<'a> {
    pub fn new(grammar: &'a Grammar, span: &'a Span, text: &'a [u8]) -> Self {
        let enabled = [OPEN, CLOSE].iter().all(|bracket| grammar.word(bracket) == TerminalId::UNKNOWN);
        Self { grammar, span, text, enabled, open: Vec::new(), closed: Vec::new() }
    }

    /// Reads the bracket at offset `at`, which `position` tokens precede, and gives the offset after it.
    #[inline]
    pub fn read(&mut self, at: usize, position: usize) -> Result<Option<usize>, Diagnostic> {
        let rest = &self.text[at..];
        if rest[0] != OPEN.as_bytes()[0] || !self.enabled {
            Ok(None)
        } else if rest.starts_with(OPEN.as_bytes()) {
            let from = at + OPEN.len();
            let absent =
                if self.text[from..].starts_with(b"!") { self.phrase_name(from + 1)? } else { (None, from) };
            let is_absent = absent.0.is_some();
            let (phrase, end) = if is_absent { absent } else { self.phrase_name(from)? };
            self.open.push(Mark { tokens: position..position, phrase, is_absent, span: self.place(at..end) });
            Ok(Some(end))
        } else if rest.starts_with(CLOSE.as_bytes()) {
            let bracket = self.place(at..at + CLOSE.len());
            let Some(mut mark) = self.open.pop() else {
                return Err(Diagnostic::error("this `⟧` closes no mark").at(bracket, ""));
            };
            (mark.tokens.end, mark.span.range.end) = (position, bracket.range.end);
            self.closed.push(mark);
            Ok(Some(at + CLOSE.len()))
        } else {
            Ok(None)
        }
    }

    /// The offset of the first `⟧` in `range`, if a mark is open.
    pub fn closer_within(&self, range: Range<usize>) -> Option<usize> {
        self.open.last()?;
        Some(range.start + memchr::memmem::find(&self.text[range], CLOSE.as_bytes())?)
    }

    pub fn finish(mut self) -> Result<Vec<Mark>, Diagnostic> {
        match self.open.pop() {
            Some(mark) => Err(Diagnostic::error("this mark is never closed").at(mark.span, "it needs a `⟧`")),
            None => Ok(self.closed),
        }
    }

    /// Reads `Term:` at `from`. If `Term` is no rule, that is the example's own text, as in `⟦key: 1⟧`.
    fn phrase_name(&self, from: usize) -> Result<(Option<NonterminalId>, usize), Diagnostic> {
        let start = self.text.len() - self.text[from..].trim_ascii_start().len();
        let ahead = &self.text[start..self.text.len().min(start + 256)];
        let names = || self.grammar.nonterminals.iter().map(|(id, rule)| (id, rule.name.as_str()));
        let labels = |name: &str| {
            let rest = ahead.strip_prefix(name.as_bytes());
            rest.is_some_and(|rest| rest.starts_with(b":") && !rest.starts_with(b"::"))
        };
        if let Some((id, name)) = names().find(|(_, name)| labels(name)) {
            return Ok((Some(id), start + name.len() + 1));
        }
        let length = ahead.iter().take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'_').count();
        let word = String::from_utf8_lossy(&ahead[..length]);
        let colon_is_text = || self.grammar.terminals.values().iter().any(|token| token.name.contains(':'));
        let could_be_a_slip = labels(&word) && !colon_is_text();
        match could_be_a_slip.then(|| closest(&word, names().map(|(_, name)| name))).flatten() {
            Some(meant) => Err(Diagnostic::error(format!("this mark names `{word}`, which is no rule"))
                .at(self.place(start..start + length), "")
                .did_you_mean(self.place(start..start + length), meant)),
            None => Ok((None, from)),
        }
    }

    fn place(&self, range: Range<usize>) -> Span {
        let base = self.span.range.start;
        self.span.source.span(base + range.start..base + range.end)
    }
}
