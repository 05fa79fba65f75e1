//! `expr`: arithmetic with five levels of binary operators, evaluated as it is parsed.
//!
//! In `expr-layered`, our grammar has a rule for each level in place of precedence declarations. In
//! `expr-tables`, our parser uses the table backend. In `expr-tokens`, it reads the same tokens as the peers.

use logos::{Lexer, Logos};

use super::{SIZE, count_tokens, input};
use crate::harness::Bench;

mod mal {
    mal_runtime::include_parser!(pub expr);
    mal_runtime::include_parser!(pub expr_layered);
    mal_runtime::include_parser!(pub expr_tables);
    mal_runtime::include_parser!(pub expr_tokens);
}

#[cfg(feature = "peers")]
mod lalrpop {
    lalrpop_util::lalrpop_mod!(#[allow(clippy::all)] pub expr_table);
    lalrpop_util::lalrpop_mod!(#[allow(clippy::all)] pub expr_ascent);
}

pub fn run(bench: &Bench) {
    compare(bench, "expr", |text| mal::expr::parse(text).ok());
    compare(bench, "expr-layered", |text| mal::expr_layered::parse(text).ok());
    compare(bench, "expr-tables", |text| mal::expr_tables::parse(text).ok());
    compare(bench, "expr-tokens", |text| {
        let tokens = Token::lexer(text).spanned().map(|(token, span)| (span.start, token, span.end));
        mal::expr_tokens::parse(tokens).ok()
    });
}

fn compare(bench: &Bench, name: &str, ours: fn(&str) -> Option<i64>) {
    if !bench.wants(name) {
        return;
    }
    let text = &input::expressions(SIZE)[..];
    let case = bench.case(name, || ours(text)).bytes(text.len());
    #[cfg(feature = "peers")]
    let case = case
        .peer("lalrpop-table", || lalrpop::expr_table::ProgramParser::new().parse(super::triples(text)).ok())
        .peer("lalrpop-ascent", || {
            lalrpop::expr_ascent::ProgramParser::new().parse(super::triples(text)).ok()
        });
    let lexed = |tokens| ours(text).filter(|_| tokens == mal::expr::Lexer::new(text).count());
    case.peer("hand-written", || Pratt::program(text))
        .converted_peer("logos-alone", || count_tokens::<Token>(text), lexed)
        .run();
}

#[inline]
pub fn divide(left: i64, right: i64) -> i64 {
    left.checked_div(right).unwrap_or(0)
}

#[inline]
pub fn fold(before: i64, value: i64) -> i64 {
    before.wrapping_mul(31).wrapping_add(value)
}

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\n\r]+")]
pub enum Token {
    #[token("|")]
    Or,
    #[token("^")]
    Xor,
    #[token("<<")]
    ShiftLeft,
    #[token(">>")]
    ShiftRight,
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token(";")]
    Semicolon,
    #[regex("[0-9]+", |lexer| lexer.slice().parse().ok())]
    Number(i64),
}

/// Precedence climbing by hand.
struct Pratt<'input> {
    lexer: Lexer<'input, Token>,
    next: Option<Result<Token, ()>>,
}

impl<'input> Pratt<'input> {
    fn program(text: &'input str) -> Option<i64> {
        let mut lexer = Token::lexer(text);
        let (mut parser, mut result) = (Self { next: lexer.next(), lexer }, 0);
        loop {
            result = fold(result, parser.expression(0)?);
            let Token::Semicolon = parser.take()? else { return None };
            if parser.next.is_none() {
                return Some(result);
            }
        }
    }

    #[inline(always)]
    fn take(&mut self) -> Option<Token> {
        std::mem::replace(&mut self.next, self.lexer.next())?.ok()
    }

    /// An operand, and all operators that bind more tightly than `floor`.
    fn expression(&mut self, floor: u8) -> Option<i64> {
        let mut left = match self.take()? {
            Token::Number(number) => number,
            Token::Minus => self.expression(u8::MAX)?.wrapping_neg(),
            Token::Open => {
                let inner = self.expression(0)?;
                let Token::Close = self.take()? else { return None };
                inner
            }
            _ => return None,
        };
        loop {
            let operator = self.next?.ok()?;
            let level = match operator {
                Token::Or => 1,
                Token::Xor => 2,
                Token::ShiftLeft | Token::ShiftRight => 3,
                Token::Plus | Token::Minus => 4,
                Token::Star | Token::Slash => 5,
                _ => 0,
            };
            if level <= floor {
                return Some(left);
            }
            self.next = self.lexer.next();
            let right = self.expression(level)?;
            left = match operator {
                Token::Or => left | right,
                Token::Xor => left ^ right,
                Token::ShiftLeft => left.wrapping_shl(right as u32),
                Token::ShiftRight => left.wrapping_shr(right as u32),
                Token::Plus => left.wrapping_add(right),
                Token::Minus => left.wrapping_sub(right),
                Token::Star => left.wrapping_mul(right),
                _ => divide(left, right),
            };
        }
    }
}
