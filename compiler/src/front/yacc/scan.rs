//! Splits a yacc file into tokens, up to its second `%%`. C is read only so far as to find where it ends.

use std::sync::Arc;

use super::syntax::Spelling;
use crate::base::{Diagnostic, Source, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Symbol(Spelling),
    Number(usize),
    /// The word after `%`, with `-` for each `_`.
    Directive(String),
    /// `<type>`.
    Tag,
    /// `[name]`.
    Reference(String),
    /// `{ … }`.
    Code,
    /// `%?{ … }`.
    Predicate,
    /// `%{ … %}`.
    Prologue,
    /// `%%`.
    Separator,
    /// One of `:;|=`.
    Punctuation(char),
    End,
}

#[derive(Clone)]
pub(super) struct Token {
    pub kind: Kind,
    pub span: Span,
    /// The comments between the token before and this one.
    pub comments: Vec<Span>,
}

type Scanned<T> = Result<T, Diagnostic>;

/// The tokens, of which the last is `End`.
pub(super) fn tokens(source: &Arc<Source>) -> Scanned<Vec<Token>> {
    let mut scanner = Scanner { source, at: 0, start: 0 };
    let (mut tokens, mut separators) = (Vec::new(), 0);
    loop {
        let comments = scanner.skip_blanks()?;
        scanner.start = scanner.at;
        let mut kind = scanner.token()?;
        if kind == Kind::Separator {
            separators += 1;
        }
        if separators == 2 {
            kind = Kind::End;
        }
        let is_last = kind == Kind::End;
        tokens.push(Token { kind, span: scanner.span(), comments });
        if is_last {
            return Ok(tokens);
        }
    }
}

/// The directives of the first yacc, which were one character long.
const OLD_DIRECTIVES: [(&str, &str); 5] =
    [("<", "left"), (">", "right"), ("2", "nonassoc"), ("0", "token"), ("=", "prec")];

struct Scanner<'a> {
    source: &'a Arc<Source>,
    at: usize,
    /// Where the token being read began.
    start: usize,
}

fn starts_name(character: char) -> bool {
    character.is_ascii_alphabetic() || character == '_' || character == '.'
}

fn continues_name(character: char) -> bool {
    starts_name(character) || character.is_ascii_digit() || character == '-'
}

impl<'a> Scanner<'a> {
    fn rest(&self) -> &'a str {
        &self.source.text[self.at..]
    }

    fn span(&self) -> Span {
        self.source.span(self.start..self.at)
    }

    fn next(&mut self) -> Option<char> {
        let character = self.rest().chars().next()?;
        self.at += character.len_utf8();
        Some(character)
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text);
        if found {
            self.at += text.len();
        }
        found
    }

    fn eat_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|character| !wanted(character)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.span(), "")
    }

    /// The error for the `opener` at `start`.
    fn never_closed(&self, start: usize, opener: &str) -> Diagnostic {
        Diagnostic::error(format!("this `{opener}` is never closed"))
            .at(self.source.span(start..start + opener.len()), "")
    }

    /// Skips white space, commas, `#line` and comments, and gives the comments.
    fn skip_blanks(&mut self) -> Scanned<Vec<Span>> {
        let mut comments = Vec::new();
        loop {
            self.eat_while(|character| character.is_whitespace() || character == ',');
            let start = self.at;
            if self.comment()? {
                comments.push(self.source.span(start..self.at));
            } else if self.eat("#line ") {
                self.eat_while(|character| character != '\n');
            } else {
                return Ok(comments);
            }
        }
    }

    fn comment(&mut self) -> Scanned<bool> {
        if self.eat("//") {
            self.eat_while(|character| character != '\n');
        } else if self.eat("/*") {
            let length = self.rest().find("*/").ok_or_else(|| self.never_closed(self.at - 2, "/*"))?;
            self.at += length + 2;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    fn token(&mut self) -> Scanned<Kind> {
        if self.eat("_(\"") {
            let text = self.quoted('"')?;
            return if self.eat(")") {
                Ok(Kind::Symbol(Spelling::Text(text)))
            } else {
                Err(self.never_closed(self.start, "_("))
            };
        }
        let Some(first) = self.next() else { return Ok(Kind::End) };
        match first {
            '%' => self.directive(),
            '{' => self.code().map(|()| Kind::Code),
            '<' => self.tag(),
            '[' => self.reference(),
            '\'' => self.character(),
            '"' => Ok(Kind::Symbol(Spelling::Text(self.quoted('"')?))),
            ':' | ';' | '|' | '=' => Ok(Kind::Punctuation(first)),
            '0'..='9' => self.number(),
            _ if starts_name(first) => {
                self.eat_while(continues_name);
                Ok(Kind::Symbol(Spelling::Name(self.span().text().to_owned())))
            }
            '#' | '@' => Err(self
                .error(format!("unexpected character {first:?}"))
                .help("if the file is made for a preprocessor, import what that writes")),
            _ => Err(self.error(format!("unexpected character {first:?}"))),
        }
    }

    fn directive(&mut self) -> Scanned<Kind> {
        if self.eat("%") {
            return Ok(Kind::Separator);
        } else if self.eat("{") {
            while !self.eat("%}") {
                self.piece_of_code("%{")?;
            }
            return Ok(Kind::Prologue);
        } else if self.eat("?") {
            self.eat_while(char::is_whitespace);
            if !self.eat("{") {
                return Err(self.error("expected `{` after `%?`"));
            }
            return self.code().map(|()| Kind::Predicate);
        }
        for (old, word) in OLD_DIRECTIVES {
            if self.eat(old) {
                return Ok(Kind::Directive(word.to_owned()));
            }
        }
        Ok(Kind::Directive(self.eat_while(continues_name).replace('_', "-")))
    }

    /// Reads up to the brace that balances the one just read.
    fn code(&mut self) -> Scanned<()> {
        let opener = if self.source.text[self.start..].starts_with('%') { "%?" } else { "{" };
        let mut depth = 1_usize;
        while depth > 0 {
            if self.eat("{") || self.eat("<%") {
                depth += 1;
            } else if self.eat("}") || self.eat("%>") {
                depth -= 1;
            } else if !self.eat("<<") {
                self.piece_of_code(opener)?;
            }
        }
        Ok(())
    }

    /// Skips a comment, a literal or one character of the C after `opener`.
    fn piece_of_code(&mut self, opener: &str) -> Scanned<()> {
        if self.comment()? {
            return Ok(());
        }
        match self.next() {
            None => return Err(self.never_closed(self.start, opener)),
            Some(quote @ ('"' | '\'')) => self.skip_literal(quote),
            Some(_) => {}
        }
        Ok(())
    }

    /// Skips to the closing `quote`. With none on its line, it was no literal: `1'000`, or a word under `#if 0`.
    fn skip_literal(&mut self, quote: char) {
        let start = self.at;
        loop {
            match self.next() {
                Some('\\') => _ = self.next(),
                Some(character) if character == quote => return,
                Some('\n') | None => break,
                Some(_) => {}
            }
        }
        self.at = start;
    }

    fn tag(&mut self) -> Scanned<Kind> {
        let mut depth = 1_usize;
        while depth > 0 {
            if self.eat("->") {
                continue;
            }
            match self.next() {
                Some('<') => depth += 1,
                Some('>') => depth -= 1,
                Some(_) => {}
                None => return Err(self.never_closed(self.start, "<")),
            }
        }
        Ok(Kind::Tag)
    }

    fn reference(&mut self) -> Scanned<Kind> {
        self.skip_blanks()?;
        let name = self.eat_while(continues_name);
        self.skip_blanks()?;
        if !name.starts_with(starts_name) || !self.eat("]") {
            return Err(self.error("expected one name between `[` and `]`"));
        }
        Ok(Kind::Reference(name.to_owned()))
    }

    fn number(&mut self) -> Scanned<Kind> {
        self.eat_while(continues_name);
        let text = self.span().text().to_ascii_lowercase();
        let number = match text.strip_prefix("0x") {
            Some(digits) => usize::from_str_radix(digits, 16),
            None => text.parse(),
        };
        number.map(Kind::Number).map_err(|_| self.error("this is neither a number nor a name"))
    }

    fn character(&mut self) -> Scanned<Kind> {
        match self.quoted('\'')?.parse() {
            Ok(character) => Ok(Kind::Symbol(Spelling::Character(character))),
            Err(_) => Err(self
                .error("a character token is one character")
                .help("longer text goes in double quotes")),
        }
    }

    /// The text up to the closing `quote`.
    fn quoted(&mut self, quote: char) -> Scanned<String> {
        let (opened, mut text) = (self.at - 1, String::new());
        loop {
            match self.next() {
                Some('\\') => text.push(self.escape()?),
                Some(character) if character == quote => return Ok(text),
                Some('\n') | None => return Err(self.never_closed(opened, &quote.to_string())),
                Some(character) => text.push(character),
            }
        }
    }

    /// The character that the escape after a backslash stands for.
    fn escape(&mut self) -> Scanned<char> {
        let start = self.at - 1;
        let character = match self.next() {
            Some('a') => Some('\x07'),
            Some('b') => Some('\x08'),
            Some('f') => Some('\x0c'),
            Some('n') => Some('\n'),
            Some('r') => Some('\r'),
            Some('t') => Some('\t'),
            Some('v') => Some('\x0b'),
            Some(itself @ ('\\' | '\'' | '"' | '?')) => Some(itself),
            Some('x') => self.digits(16, usize::MAX),
            Some('u') => self.digits(16, 4),
            Some('U') => self.digits(16, 8),
            Some('0'..='7') => {
                self.at -= 1;
                self.digits(8, 3)
            }
            _ => None,
        };
        character
            .ok_or_else(|| Diagnostic::error("C has no such escape").at(self.source.span(start..self.at), ""))
    }

    /// The character whose code is the next digits, `most` at most.
    fn digits(&mut self, radix: u32, most: usize) -> Option<char> {
        let rest = self.rest();
        let length = rest.chars().take(most).take_while(|digit| digit.is_digit(radix)).count();
        self.at += length;
        char::from_u32(u32::from_str_radix(&rest[..length], radix).ok()?)
    }
}
