//! The JSON example's `json` module on lalrpop and logos. It is compiled only inside the crate that is timed.

use std::borrow::Cow;

use logos::Logos;

lalrpop_util::lalrpop_mod!(grammar, "/json.rs");

#[derive(Logos, Clone, Debug)]
#[logos(skip r"[ \t\n\r]+")]
pub enum Token<'input> {
    #[token("null")]
    Null,
    #[token("true")]
    True,
    #[token("false")]
    False,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?", |lexer| lexer.slice().parse().ok())]
    Number(f64),
    #[regex(r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#, |lexer| crate::unquote(lexer.slice()))]
    String(Cow<'input, str>),
}

pub fn parse(input: &str) -> Result<crate::Value<'_>, lalrpop_util::ParseError<usize, Token<'_>, ()>> {
    let tokens = Token::lexer(input).spanned().map(|(token, span)| Ok((span.start, token?, span.end)));
    grammar::ValueParser::new().parse(tokens)
}
