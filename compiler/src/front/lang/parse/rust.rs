//! The pieces of Rust inside a grammar: where each ends, and whether it is well formed.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::ToTokens;
use syn::parse::{Parse, ParseStream, Parser};

use super::cursor::{Cursor, Parsed};
use crate::base::Diagnostic;
use crate::front::lang::spelling::borrow_input;

/// How many commas outside brackets an expression may have, as in `|a, b|` and `f::<A, B>`.
const MOST_COMMAS: usize = 8;

/// How many tokens of one expression count as a level of nesting: `a + b + c` is a tree as deep as it is long.
const TOKENS_PER_LEVEL: usize = 16;

impl Cursor<'_> {
    /// Reads a type, up to `=`, `;` or the word `at` or `or`. An elided lifetime is the input's.
    pub fn rust_type(&mut self) -> Parsed<syn::Type> {
        let (start, mut angles) = (self.at, 0usize);
        while !self.is_done() && !self.sees(";") && !self.group_at(0, Delimiter::Brace) {
            if angles == 0
                && (self.sees("=") || self.sees_word("at") || self.at > start && self.sees_word("or"))
            {
                break;
            } else if !self.eat("->") {
                angles = (angles + usize::from(self.sees("<"))).saturating_sub(usize::from(self.sees(">")));
                self.at += 1;
            }
        }
        let ty = self.parse_since(start, "type", syn::Type::parse)?;
        Ok(syn::parse2(borrow_input(ty.to_token_stream())).unwrap_or(ty))
    }

    /// Reads an expression, up to the `,` or `;` after it. As in a `match`, a block may end it too.
    pub fn rust_expression(&mut self) -> Parsed<TokenStream> {
        let start = self.at;
        let block = self.group_at(0, Delimiter::Brace) && !self.punct_at(1, ".") && !self.punct_at(1, "?");
        let advance =
            |cursor: &mut Self| if block { cursor.at += 1 } else { cursor.skip_to(&[",", ";", "=>"]) };
        advance(self);
        let (first_end, mut parsed) =
            (self.at, self.parse_since(start, "expression", syn::Expr::parse).map(drop));
        for _ in 0..MOST_COMMAS {
            if parsed.is_ok() || block || !self.eat(",") {
                break;
            }
            advance(self);
            parsed = self.parse_since(start, "expression", syn::Expr::parse).map(drop).or(parsed);
        }
        if parsed.is_err() {
            self.at = first_end;
        }
        if self.sees("=>") && !block {
            let error = parsed.err().unwrap_or_else(|| self.expected("`,`"));
            return Err(error.help("an action ends with a comma"));
        }
        parsed.map(|()| self.tokens[start..self.at].iter().cloned().collect())
    }

    pub fn skip_to(&mut self, stops: &[&str]) {
        while !self.is_done() && !stops.iter().any(|stop| self.sees(stop)) {
            self.at += 1;
        }
    }

    /// Parses the tokens from index `start` up to the cursor.
    pub fn parse_since<T>(
        &self,
        start: usize,
        what: &str,
        parse: fn(ParseStream) -> syn::Result<T>,
    ) -> Parsed<T> {
        if start == self.at {
            return Err(self.expected(&format!("a Rust {what}")));
        }
        let stream: TokenStream = self.tokens[start..self.at].iter().cloned().collect();
        self.check_depth(stream.clone(), 0)?;
        parse.parse2(stream).map_err(|error| {
            let place = Some(self.locate(error.span())).filter(|place| !place.range.is_empty());
            Diagnostic::error(format!("this is not a Rust {what}: {error}"))
                .at(place.unwrap_or_else(|| self.since(start)), "")
        })
    }

    /// Bounds the recursion of syn and of the formatter, which brackets alone do not: `!!!x`, `A<A<A<T>>>`.
    fn check_depth(&self, stream: TokenStream, outer: usize) -> Parsed<()> {
        let (mut length, mut prefixes, mut angles) = (0, 0, 0usize);
        let mut previous = ' ';
        for token in stream {
            let punct = if let TokenTree::Punct(punct) = &token { punct.as_char() } else { ' ' };
            length += 1;
            prefixes = if punct == ' ' { 0 } else { prefixes + 1 };
            match (previous, punct) {
                (_, ';') | ('=', '>') => (length, angles) = (0, 0),
                (_, ',') => length = 0,
                (_, '<') => angles += 1,
                (_, '>') => angles = angles.saturating_sub(1),
                _ => {}
            }
            previous = punct;
            let depth = outer + length / TOKENS_PER_LEVEL + angles;
            self.check_nesting(depth + prefixes, token.span())?;
            if let TokenTree::Group(group) = token {
                self.check_depth(group.stream(), depth + 1)?;
            }
        }
        Ok(())
    }
}
