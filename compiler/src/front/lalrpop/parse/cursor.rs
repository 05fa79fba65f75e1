//! A place in the text of a `.lalrpop` file, and the tokens that its language is built from.
//!
//! The cursor always stands at a token: each step also takes the blanks and comments that follow.

use std::sync::Arc;

use crate::base::{Diagnostic, Limit, Limits, Source, Span};

pub(super) type Parsed<T> = Result<T, Diagnostic>;

pub(super) struct Cursor<'a> {
    pub source: &'a Arc<Source>,
    limits: &'a Limits,
    pub at: usize,
    /// Where the last token ended.
    pub end: usize,
    pub comments: Vec<Span>,
}

impl<'a> Cursor<'a> {
    pub fn new(source: &'a Arc<Source>, limits: &'a Limits) -> Self {
        let mut cursor = Self { source, limits, at: 0, end: 0, comments: Vec::new() };
        cursor.advance(0);
        cursor
    }

    pub fn rest(&self) -> &'a str {
        &self.source.text[self.at..]
    }

    /// Steps over a token of this length.
    pub fn advance(&mut self, length: usize) {
        self.at += length;
        self.end = self.at;
        loop {
            self.at = self.source.text.len() - self.rest().trim_start().len();
            let Some(length) = comment_length(self.rest()) else { return };
            // After going back, a comment is met again.
            if self.comments.last().is_none_or(|last| last.range.start < self.at) {
                self.comments.push(self.source.span(self.at..self.at + length));
            }
            self.at += length;
        }
    }

    pub fn since(&self, start: usize) -> Span {
        self.source.span(start..self.end.max(start))
    }

    pub fn here(&self) -> Span {
        let first = self.rest().chars().next().map_or(0, char::len_utf8);
        self.source.span(self.at..self.at + word_length(self.rest()).max(first))
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        let here = self.here();
        if self.sees("/*") {
            return Diagnostic::error("this comment is never closed").at(here, "");
        }
        let found = match here.text() {
            "" => "the end of the grammar".to_owned(),
            text => format!("`{text}`"),
        };
        Diagnostic::error(format!("expected {what}, found {found}")).at(here, "")
    }

    pub fn check_nesting(&self, depth: usize) -> Parsed<()> {
        self.limits.check(Limit::Nesting, depth).map_err(|error| error.at(self.here(), ""))
    }

    pub fn sees(&self, text: &str) -> bool {
        self.rest().starts_with(text)
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.sees(text);
        if found {
            self.advance(text.len());
        }
        found
    }

    pub fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    /// The next word, which is empty if something else comes.
    pub fn word(&self) -> &'a str {
        if self.sees_regex() { "" } else { &self.rest()[..word_length(self.rest())] }
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        self.word() == word && self.eat(word)
    }

    pub fn name(&mut self, what: &str) -> Parsed<String> {
        let word = self.word();
        if word.is_empty() {
            return Err(self.expected(what));
        }
        self.advance(word.len());
        Ok(word.to_owned())
    }

    /// A name, or any text between backquotes.
    pub fn rule_name(&mut self, what: &str) -> Parsed<String> {
        let Some((name, _)) = self.rest().strip_prefix('`').and_then(|rest| rest.split_once('`')) else {
            return self.name(what);
        };
        self.advance(name.len() + 2);
        Ok(name.to_owned())
    }

    /// Reads what `item` does, with commas between, up to and with `closer`.
    pub fn list<T>(&mut self, closer: &str, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(closer) {
            items.push(item(self)?);
            if !self.eat(",") && !self.sees(closer) {
                return Err(self.expected(&format!("`,` or `{closer}`")));
            }
        }
        Ok(items)
    }

    pub fn sees_regex(&self) -> bool {
        raw_hashes(self.rest()).is_some()
    }

    pub fn regex(&mut self) -> Parsed<String> {
        let (rest, hashes) = (self.rest(), raw_hashes(self.rest()).unwrap_or_default());
        let length = literal_length(rest).ok_or_else(|| self.unclosed())?;
        self.advance(length);
        Ok(rest[hashes + 2..length - hashes - 1].to_owned())
    }

    pub fn string(&mut self) -> Parsed<String> {
        if !self.sees("\"") {
            return Err(self.expected("a string"));
        }
        let (start, length) = (self.at, literal_length(self.rest()).ok_or_else(|| self.unclosed())?);
        self.advance(length);
        let span = self.since(start);
        match syn::parse_str::<syn::LitStr>(span.text()) {
            Ok(literal) => Ok(literal.value()),
            Err(_) => Err(Diagnostic::error("this string has an escape that Rust does not know")
                .at(span, "")
                .help(r#"a pattern is a raw string, as in `r"\d+"`"#)),
        }
    }

    fn unclosed(&self) -> Diagnostic {
        Diagnostic::error("this string is never closed").at(self.here(), "")
    }

    /// Reads Rust up to a `,`, a `;` or a bracket that it did not open.
    pub fn code(&mut self) -> Parsed<Span> {
        let (start, mut end, mut open) = (self.at, self.at, Vec::new());
        while let Some(next) = self.rest().chars().next() {
            match next {
                ',' | ';' | ')' | ']' | '}' if open.is_empty() => break,
                '(' | '[' | '{' => open.push(self.at),
                ')' | ']' | '}' => _ = open.pop(),
                _ => {}
            }
            self.check_nesting(open.len())?;
            if let Some(length) = comment_length(self.rest()) {
                self.at += length;
                continue;
            }
            self.at += token_length(self.rest()).ok_or_else(|| self.unclosed())?;
            if !next.is_whitespace() {
                end = self.at;
            }
        }
        if let Some(&at) = open.last() {
            return Err(
                Diagnostic::error("this bracket is never closed").at(self.source.span(at..at + 1), "")
            );
        }
        self.at = end;
        self.advance(0);
        Ok(self.source.span(start..end))
    }
}

fn word_length(text: &str) -> usize {
    let prefix = if text.starts_with("r#") && raw_hashes(text).is_none() { 2 } else { 0 };
    let is_end = |letter: char| !letter.is_alphanumeric() && letter != '_';
    prefix + text[prefix..].find(is_end).unwrap_or(text.len() - prefix)
}

/// The number of `#` in the opener of the raw string that `text` starts with.
fn raw_hashes(text: &str) -> Option<usize> {
    let rest = text.strip_prefix('r')?.trim_start_matches('#');
    rest.starts_with('"').then(|| text.len() - rest.len() - 1)
}

/// The length of the string that `text` starts with, if it is closed.
fn literal_length(text: &str) -> Option<usize> {
    if let Some(hashes) = raw_hashes(text) {
        let closer = format!("\"{}", "#".repeat(hashes));
        return Some(hashes + 2 + text[hashes + 2..].find(&closer)? + closer.len());
    }
    let mut bytes = text.bytes().enumerate().skip(1);
    loop {
        match bytes.next()? {
            (at, b'"') => return Some(at + 1),
            (_, b'\\') => _ = bytes.next(),
            _ => {}
        }
    }
}

/// The length of the Rust word, literal or other character that `text` starts with. `None` for an open string.
pub(crate) fn token_length(text: &str) -> Option<usize> {
    if text.starts_with('"') || raw_hashes(text).is_some() {
        return literal_length(text);
    }
    if text.starts_with(['b', 'c']) && raw_hashes(&text[1..]).is_some() {
        return Some(1 + literal_length(&text[1..])?);
    }
    let mut letters = text.chars();
    Some(match (letters.next()?, letters.next(), letters.next()) {
        ('\'', Some('\\'), Some(escaped)) => {
            let inside = 2 + escaped.len_utf8();
            inside + text[inside..].find('\'')? + 1
        }
        ('\'', Some(letter), Some('\'')) => letter.len_utf8() + 2,
        ('\'', ..) => 1 + word_length(&text[1..]),
        (first, ..) => word_length(text).max(first.len_utf8()),
    })
}

/// The length of the comment that `text` starts with, if it is closed.
fn comment_length(text: &str) -> Option<usize> {
    if text.starts_with("//") {
        return Some(text.find('\n').unwrap_or(text.len()));
    }
    if !text.starts_with("/*") {
        return None;
    }
    let (mut at, mut depth) = (2, 1);
    while depth > 0 {
        match text.as_bytes().get(at..at + 2)? {
            b"/*" => (at, depth) = (at + 2, depth + 1),
            b"*/" => (at, depth) = (at + 2, depth - 1),
            _ => at += 1,
        }
    }
    Some(at)
}
