//! A place among the tokens of a yacc file.

use super::scan::{Kind, Token};
use super::syntax::{File, Mention, Spelling};
use crate::base::{Diagnostic, Span};

pub(super) type Parsed<T> = Result<T, Diagnostic>;

pub(super) struct Reader {
    tokens: Vec<Token>,
    at: usize,
    /// The comments passed that nothing has taken yet.
    pub comments: Vec<Span>,
    pub file: File,
    pub warnings: Vec<Diagnostic>,
}

impl Reader {
    pub fn new(mut tokens: Vec<Token>) -> Self {
        let file = File { heading: std::mem::take(&mut tokens[0].comments), ..File::default() };
        Self { tokens, at: 0, comments: Vec::new(), file, warnings: Vec::new() }
    }

    /// The kind of the token `ahead` places after the next.
    pub fn peek(&self, ahead: usize) -> &Kind {
        self.tokens.get(self.at + ahead).map_or(&Kind::End, |token| &token.kind)
    }

    pub fn here(&self) -> Span {
        self.tokens[self.at].span.clone()
    }

    /// From `start` to the end of the last token read.
    pub fn since(&self, start: &Span) -> Span {
        start.source.span(start.range.start..self.tokens[self.at - 1].span.range.end)
    }

    /// Steps over the next token, unless it is the end, and gives its place.
    pub fn advance(&mut self) -> Span {
        let span = self.here();
        self.comments.append(&mut self.tokens[self.at].comments);
        self.at = (self.at + 1).min(self.tokens.len() - 1);
        span
    }

    pub fn eat(&mut self, kind: &Kind) -> Option<Span> {
        (self.peek(0) == kind).then(|| self.advance())
    }

    pub fn expect(&mut self, kind: &Kind, what: &str) -> Parsed<Span> {
        self.eat(kind).ok_or_else(|| self.expected(what))
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        let here = self.here();
        let found = match here.text().lines().next() {
            Some(text) => format!("`{text}`"),
            None => "the end of the file".to_owned(),
        };
        Diagnostic::error(format!("expected {what}, found {found}")).at(here, "")
    }

    /// Whether `name:` or `name[reference]:` comes next. That is what ends a rule which lacks its `;`.
    pub fn sees_rule(&self) -> bool {
        let colon = if matches!(self.peek(1), Kind::Reference(_)) { 2 } else { 1 };
        matches!(self.peek(0), Kind::Symbol(Spelling::Name(_))) && *self.peek(colon) == Kind::Punctuation(':')
    }

    /// Reads a symbol, unless it begins a rule.
    pub fn symbol(&mut self) -> Option<Mention> {
        if self.sees_rule() { None } else { self.any_symbol() }
    }

    pub fn any_symbol(&mut self) -> Option<Mention> {
        let Kind::Symbol(spelling) = self.peek(0).clone() else { return None };
        Some(Mention { spelling, span: self.advance() })
    }

    pub fn number(&mut self) -> Option<usize> {
        let &Kind::Number(number) = self.peek(0) else { return None };
        self.advance();
        Some(number)
    }

    /// The comments passed, and those before the next token that start on the line of the last.
    pub fn comments_to_end_of_line(&mut self) -> Vec<Span> {
        let last = &self.tokens[self.at - 1].span;
        let line = last.source.line_column(last.range.end).0;
        let next = &mut self.tokens[self.at].comments;
        let on_line = next.iter().take_while(|comment| comment.line() == line).count();
        self.comments.extend(next.drain(..on_line));
        std::mem::take(&mut self.comments)
    }
}
