//! A place in a run of Rust tokens, and the tokens that the language is built from.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use proc_macro2::{Delimiter, Ident, Spacing, TokenStream, TokenTree};

use crate::base::{Diagnostic, Limit, Limits, Source, Span};
use crate::front::lang::syntax::{Name, RuleDeclaration};

pub(super) type Parsed<T> = Result<T, Diagnostic>;

/// The tokens of a file, or of one pair of brackets.
pub(super) struct Cursor<'a> {
    pub source: &'a Arc<Source>,
    pub limits: &'a Limits,
    /// The Cargo features that are on.
    pub features: &'a [String],
    pub tokens: Vec<TokenTree>,
    pub at: usize,
    /// The rules of the mid-rule actions and tags read so far, in the whole grammar.
    pub mid_rules: Rc<RefCell<Vec<RuleDeclaration>>>,
    /// The closing bracket, or the end of the file.
    end: Range<usize>,
}

/// A string or character literal.
pub(super) struct Text {
    pub value: String,
    /// Written as `r"…"`, so a pattern.
    pub raw: bool,
    /// Written with the suffix `i`.
    pub ignore_case: bool,
    pub span: Span,
}

impl<'a> Cursor<'a> {
    pub fn new(source: &'a Arc<Source>, limits: &'a Limits) -> Parsed<Self> {
        let stream: TokenStream =
            source.text.parse().map_err(|error: proc_macro2::LexError| not_tokens(source, error.span()))?;
        let end = source.text.trim_end().len();
        let cursor = Self {
            source,
            limits,
            features: &[],
            tokens: stream.clone().into_iter().collect::<Vec<_>>(),
            at: 0,
            mid_rules: Rc::default(),
            end: end..end,
        };
        let mut open = vec![stream.into_iter()];
        while let Some(tokens) = open.last_mut() {
            match tokens.next() {
                Some(TokenTree::Group(group)) => {
                    cursor.check_nesting(open.len(), group.span_open())?;
                    open.push(group.stream().into_iter());
                }
                Some(_) => {}
                None => _ = open.pop(),
            }
        }
        Ok(cursor)
    }

    pub fn check_nesting(&self, depth: usize, place: proc_macro2::Span) -> Parsed<()> {
        self.limits.check(Limit::Nesting, depth).map_err(|error| error.at(self.locate(place), ""))
    }

    pub fn locate(&self, span: proc_macro2::Span) -> Span {
        self.source.span(span.byte_range())
    }

    pub fn is_done(&self) -> bool {
        self.at >= self.tokens.len()
    }

    pub fn peek(&self, ahead: usize) -> Option<&TokenTree> {
        self.tokens.get(self.at + ahead)
    }

    /// The place of the next token.
    pub fn here(&self) -> Span {
        match self.peek(0) {
            Some(TokenTree::Group(group)) => self.locate(group.span_open()),
            Some(token) => self.locate(token.span()),
            None => self.source.span(self.end.clone()),
        }
    }

    /// The place of the tokens from index `start` up to the cursor.
    pub fn since(&self, start: usize) -> Span {
        match &self.tokens[start..self.at] {
            [] => self.here(),
            tokens => {
                let (first, last) = (tokens[0].span(), tokens[tokens.len() - 1].span());
                self.source.span(first.byte_range().start..last.byte_range().end)
            }
        }
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        let here = self.here();
        let found = match here.text() {
            "" => "the end of the grammar".to_owned(),
            text => format!("`{}`", text.lines().next().unwrap_or(text)),
        };
        Diagnostic::error(format!("expected {what}, found {found}")).at(here, "")
    }

    /// Whether the punctuation `text`, with no space inside it, starts `ahead` tokens on.
    pub fn punct_at(&self, ahead: usize, text: &str) -> bool {
        text.chars().enumerate().all(|(index, wanted)| {
            matches!(self.peek(ahead + index), Some(TokenTree::Punct(punct))
                if punct.as_char() == wanted && (index + 1 == text.len() || punct.spacing() == Spacing::Joint))
        })
    }

    pub fn sees(&self, text: &str) -> bool {
        self.punct_at(0, text)
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.sees(text);
        self.at += if found { text.len() } else { 0 };
        found
    }

    pub fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    pub fn sees_word(&self, word: &str) -> bool {
        matches!(self.peek(0), Some(TokenTree::Ident(ident)) if ident == word)
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        let found = self.sees_word(word);
        self.at += usize::from(found);
        found
    }

    pub fn ident(&mut self, what: &str) -> Parsed<Ident> {
        let Some(TokenTree::Ident(ident)) = self.peek(0).cloned() else { return Err(self.expected(what)) };
        self.at += 1;
        Ok(ident)
    }

    pub fn name(&mut self, what: &str) -> Parsed<Name> {
        let ident = self.ident(what)?;
        Ok(Name {
            text: ident.to_string().trim_start_matches("r#").to_owned(),
            span: self.locate(ident.span()),
        })
    }

    pub fn group_at(&self, ahead: usize, delimiter: Delimiter) -> bool {
        matches!(self.peek(ahead), Some(TokenTree::Group(group)) if group.delimiter() == delimiter)
    }

    /// Steps over the brackets that come next, and gives their inside.
    pub fn group(&mut self, delimiter: Delimiter) -> Parsed<Self> {
        match self.peek(0) {
            Some(TokenTree::Group(group)) if group.delimiter() == delimiter => {
                let (tokens, end) =
                    (group.stream().into_iter().collect::<Vec<_>>(), group.span_close().byte_range());
                self.at += 1;
                let mid_rules = Rc::clone(&self.mid_rules);
                Ok(Self { tokens, at: 0, mid_rules, end, ..*self })
            }
            _ => Err(self.expected(match delimiter {
                Delimiter::Brace => "`{`",
                Delimiter::Bracket => "`[`",
                _ => "`(`",
            })),
        }
    }

    pub fn finish(&self) -> Parsed<()> {
        let closer = &self.source.text[self.end.clone()];
        if self.is_done() { Ok(()) } else { Err(self.expected(&format!("`{closer}`"))) }
    }

    pub fn sees_literal(&self) -> bool {
        matches!(self.peek(0), Some(TokenTree::Literal(_)))
    }

    pub fn text(&mut self, what: &str) -> Parsed<Text> {
        let Some(TokenTree::Literal(literal)) = self.peek(0) else { return Err(self.expected(what)) };
        let (span, literal) = (self.here(), syn::Lit::new(literal.clone()));
        let value = match &literal {
            syn::Lit::Str(text) => text.value(),
            syn::Lit::Char(character) => character.value().to_string(),
            syn::Lit::ByteStr(_) | syn::Lit::Byte(_) => {
                return Err(self
                    .expected(what)
                    .help("drop the `b`: `input &[u8];` makes every token match bytes"));
            }
            _ => return Err(self.expected(what).help("text to match goes in double quotes")),
        };
        if !matches!(literal.suffix(), "" | "i") {
            return Err(Diagnostic::error(format!("unknown suffix `{}`", literal.suffix()))
                .at(span, "")
                .help("the only suffix is `i`, to ignore case; put a space between symbols"));
        }
        self.at += 1;
        Ok(Text { value, raw: span.text().starts_with('r'), ignore_case: literal.suffix() == "i", span })
    }
}

/// Names the likely reason why the text is not Rust tokens.
fn not_tokens(source: &Arc<Source>, place: proc_macro2::Span) -> Diagnostic {
    let start = source.text.floor_char_boundary(place.byte_range().start);
    let rest = &source.text[start..];
    let first = rest.chars().next().unwrap_or(' ');
    let error = |message: &str| {
        Diagnostic::error(message).at(source.span(start..source.text.ceil_char_boundary(start + 1)), "")
    };
    match first {
        '(' | '[' | '{' => error(&format!("this `{first}` is never closed")),
        ')' | ']' | '}' => error(&format!("this `{first}` does not match the bracket before it")),
        '"' => error("this string is never closed, or has an escape that Rust does not know")
            .help(r#"a pattern is a raw string, as in `r"\d+"`"#),
        'r' => error("this raw string is never closed"),
        '/' => error("this comment is never closed"),
        '\'' | '`' | '“' | '”' | '‘' | '’' | '„' | '«' => {
            error(&format!("`{first}` does not start a string")).help("write text in straight double quotes")
        }
        '→' | '⇒' | '⟶' => error(&format!("unexpected `{first}`"))
            .help("write `=` after a rule's name, and `=>` before an action"),
        '⟦' | '⟧' | '\\' => error(&format!("unexpected `{first}` outside a string"))
            .help(r#"patterns are written `r"…"`, and examples `examples { "…" }`"#),
        _ => error(&format!("unexpected character {first:?}")),
    }
}
