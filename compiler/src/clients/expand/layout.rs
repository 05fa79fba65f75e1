//! The macro's tokens as text, each at its own line and column, and the way back from that text to the tokens.

use std::ops::Range;
use std::sync::Arc;

use proc_macro2::{
    Delimiter, Group, Ident, LineColumn, Literal, Punct, Spacing, Span, TokenStream, TokenTree,
};

use super::grouping::needs_parentheses;
use crate::base::Source;

pub(super) struct Layout {
    pub source: Arc<Source>,
    /// In ascending order. A group is here twice, for each of its brackets.
    tokens: Vec<(Range<usize>, TokenTree)>,
}

impl Layout {
    pub fn new(input: TokenStream) -> Self {
        let mut page = Page {
            text: String::new(),
            at: LineColumn { line: 1, column: 0 },
            joint: false,
            tokens: Vec::new(),
        };
        // Nesting is bounded only later, when the text is read.
        let mut open: Vec<(_, Option<(Group, &str)>)> = vec![(input.into_iter().peekable(), None)];
        while let Some((tokens, _)) = open.last_mut() {
            match tokens.next() {
                Some(TokenTree::Group(group)) => {
                    let (opener, closer) = brackets(&group, tokens.peek());
                    page.write(opener, group.span_open(), group.clone().into());
                    open.push((group.stream().into_iter().peekable(), Some((group, closer))));
                }
                Some(token) => page.write(
                    if is_own_crate(&token) { "crate".to_owned() } else { token.to_string() }.as_str(),
                    token.span(),
                    token,
                ),
                None => {
                    if let Some((_, Some((group, closer)))) = open.pop() {
                        page.write(closer, group.span_close(), group.into());
                    }
                }
            }
        }
        Self { source: Source::new(Span::call_site().file(), page.text), tokens: page.tokens }
    }

    fn token_at(&self, offset: usize) -> Option<&(Range<usize>, TokenTree)> {
        let after = self.tokens.partition_point(|(range, _)| range.start <= offset);
        self.tokens.get(after.saturating_sub(1))
    }

    /// The spans of the first and last tokens in `range`.
    pub fn spans(&self, range: &Range<usize>) -> Option<(Span, Span)> {
        let span = |offset| {
            self.token_at(offset).map(|(range, token)| match token {
                TokenTree::Group(group) if "([{".contains(&self.source.text[range.clone()]) => {
                    group.span_open()
                }
                TokenTree::Group(group) => group.span_close(),
                _ => token.span(),
            })
        };
        span(range.start).zip(span(range.end.saturating_sub(1).max(range.start)))
    }

    /// Makes the compiler's tokens of proc-macro2's own. Those read from another text are placed at `elsewhere`.
    pub fn restore(&self, stream: TokenStream, elsewhere: Span) -> TokenStream {
        let restored = stream.into_iter().map(|token| {
            let range = token.span().byte_range();
            let original = (!range.is_empty()
                && token.span().source_text().as_deref() == self.source.text.get(range.clone()))
            .then(|| self.token_at(range.start).map(|(_, original)| original))
            .flatten();
            let mut copy: TokenTree = match (&token, original) {
                (TokenTree::Ident(name), Some(original)) if name == "crate" && is_own_crate(original) => {
                    original.clone()
                }
                (TokenTree::Group(group), _) => {
                    Group::new(group.delimiter(), self.restore(group.stream(), elsewhere)).into()
                }
                (TokenTree::Punct(punct), _) => Punct::new(punct.as_char(), punct.spacing()).into(),
                (TokenTree::Ident(name), _) => match name.to_string().strip_prefix("r#") {
                    Some(raw) => Ident::new_raw(raw, elsewhere).into(),
                    None => Ident::new(&name.to_string(), elsewhere).into(),
                },
                (TokenTree::Literal(literal), _) => {
                    literal.to_string().parse::<Literal>().expect("a literal prints as a literal").into()
                }
            };
            copy.set_span(match original {
                Some(original) => original.span(),
                None if range.is_empty() => Span::call_site(),
                None => Span::call_site().located_at(elsewhere),
            });
            copy
        });
        restored.collect()
    }
}

/// Whether `token` is the `$crate` of a `macro_rules!` macro, which no text can spell.
fn is_own_crate(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Ident(name) if name == "$crate")
}

fn brackets(group: &Group, next: Option<&TokenTree>) -> (&'static str, &'static str) {
    match group.delimiter() {
        Delimiter::Parenthesis => ("(", ")"),
        Delimiter::Brace => ("{", "}"),
        Delimiter::Bracket => ("[", "]"),
        Delimiter::None if needs_parentheses(group, next) => ("(", ")"),
        Delimiter::None => ("", ""),
    }
}

struct Page {
    text: String,
    at: LineColumn,
    /// Whether the last token must touch the next.
    joint: bool,
    tokens: Vec<(Range<usize>, TokenTree)>,
}

impl Page {
    fn write(&mut self, text: &str, span: Span, token: TokenTree) {
        if text.is_empty() {
            return;
        }
        // Tokens from doc comments and other macros may be out of order, or all in one place.
        let place = span.start();
        match (place.line.saturating_sub(self.at.line), place.column.saturating_sub(self.at.column)) {
            _ if self.joint => {}
            (0, 0)
                if place == self.at
                    && !matches!(
                        (self.tokens.last(), &token),
                        (Some((_, TokenTree::Ident(_))), TokenTree::Ident(_))
                    ) => {}
            (0, columns) => self.push(&" ".repeat(columns.max(1))),
            (lines, _) => self.push(&("\n".repeat(lines) + &" ".repeat(place.column))),
        }
        self.joint = matches!(&token, TokenTree::Punct(punct) if punct.spacing() == Spacing::Joint);
        self.tokens.push((self.text.len()..self.text.len() + text.len(), token));
        self.push(text);
    }

    fn push(&mut self, text: &str) {
        self.text.push_str(text);
        for character in text.chars() {
            self.at = match character {
                '\n' => LineColumn { line: self.at.line + 1, column: 0 },
                _ => LineColumn { column: self.at.column + 1, ..self.at },
            };
        }
    }
}
