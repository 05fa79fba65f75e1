//! A place in one line of a lexicon. It never rests on white space.

use std::sync::Arc;

use crate::base::{Diagnostic, Source, Span};

#[derive(Clone)]
pub(super) struct Cursor<'a> {
    source: &'a Arc<Source>,
    at: usize,
    end: usize,
}

impl<'a> Cursor<'a> {
    pub fn lines(source: &'a Arc<Source>) -> impl Iterator<Item = Self> {
        source.text.split('\n').scan(0, move |start, line| {
            let mut cursor = Self { source, at: *start, end: *start + line.trim_end().len() };
            *start += line.len() + 1;
            cursor.advance(0);
            Some(cursor)
        })
    }

    pub fn drop_comment(&mut self) {
        self.end = self.at + self.rest().split('#').next().unwrap_or_default().trim_end().len();
    }

    pub fn rest(&self) -> &'a str {
        &self.source.text[self.at..self.end]
    }

    pub fn rest_span(&self) -> Span {
        self.source.span(self.at..self.end)
    }

    /// The next character, or the end of the line.
    pub fn here(&self) -> Span {
        self.source.span(self.at..self.at + self.rest().chars().next().map_or(0, char::len_utf8))
    }

    /// From the start of `first` up to this place.
    pub fn since(&self, first: &Span) -> Span {
        let start = first.range.start;
        self.source.span(start..start + self.source.text[start..self.at].trim_end().len())
    }

    fn advance(&mut self, bytes: usize) -> Span {
        let passed = self.source.span(self.at..self.at + bytes);
        self.at = self.end - self.rest()[bytes..].trim_start().len();
        passed
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text);
        if found {
            self.advance(text.len());
        }
        found
    }

    pub fn take_while(&mut self, test: impl Fn(char) -> bool) -> Span {
        self.advance(self.rest().find(|c| !test(c)).unwrap_or(self.rest().len()))
    }

    pub fn eat_arrow(&mut self) -> bool {
        arrow_length(self.rest()).map(|length| self.advance(length)).is_some()
    }

    /// The word or family before `=>` or `::`.
    pub fn headword(&mut self) -> Result<Span, Diagnostic> {
        let rest = self.rest();
        let separates = |text: &str| text.starts_with("::") || arrow_length(text).is_some();
        let first = rest.split(char::is_whitespace).next().unwrap_or_default();
        if separates(rest[first.len()..].trim_start()) {
            return Ok(self.advance(first.len()));
        }
        // An arrow is tried only where a run of its shaft begins, which keeps this linear.
        let find = |text: &str| {
            let starts =
                text.char_indices().map(|(at, _)| at).filter(|&at| !text[..at].ends_with(['-', '=']));
            starts.into_iter().find(|&at| separates(&text[at..]))
        };
        match find(rest) {
            Some(0) => Err(self.expected("a word")),
            Some(at) if at < first.len() => Ok(self.advance(at)),
            Some(at) => Err(Diagnostic::error("a word cannot hold a space")
                .at(self.source.span(self.at..self.at + rest[..at].trim_end().len()), "")
                .help("input is split at spaces, so join the parts with `_`, or give each an entry")),
            None => {
                Err(Diagnostic::error("expected `word => category`, `Family :: category` or `:- primitives`")
                    .at(self.rest_span(), "this line has no `=>`")
                    .help("begin a title or a comment with `#`"))
            }
        }
    }

    /// The error for finding something else here. It names a character that only looks like the right one.
    pub fn expected(&self, wanted: &str) -> Diagnostic {
        let next = self.rest().chars().next();
        let found = match next {
            None => "the end of the line".to_owned(),
            Some(c) if c.is_ascii_graphic() => format!("`{c}`"),
            Some(c) => format!("`{}` (U+{:04X})", c.escape_debug(), u32::from(c)),
        };
        let error = Diagnostic::error(format!("expected {wanted}, found {found}")).at(self.here(), "");
        match next {
            Some('／' | '∕' | '⁄') => error.help("type a plain `/`"),
            Some('＼' | '∖' | '⧵' | '¥' | '₩') => error.help("type a plain `\\`"),
            Some('−' | '–' | '—') => error.help("type a plain `-`"),
            Some('"' | '\'' | '“' | '”' | '‘' | '’') => {
                error.help("categories are written without quotes")
            }
            _ => error,
        }
    }
}

/// `=>`, `->`, longer forms of them, and the arrows that word processors put in their place.
fn arrow_length(text: &str) -> Option<usize> {
    let head = text.trim_start_matches(['-', '=']);
    let shaft = text.len() - head.len();
    match head.chars().next()? {
        '>' if shaft > 0 => Some(shaft + 1),
        arrow @ ('→' | '⇒' | '⟶' | '⟹') if shaft == 0 => Some(arrow.len_utf8()),
        _ => None,
    }
}
