//! `json-count` and `json-tree`.

use logos::{Lexer, Logos};

use super::input::{self, Layout};
use super::{SIZE, count_tokens, json_bytes, json_serde};
use crate::harness::{Bench, cpu_time};

mal_runtime::include_parser!(json_count);
mal_runtime::include_parser!(json_tree);

#[cfg(feature = "peers")]
mod lalrpop {
    lalrpop_util::lalrpop_mod!(#[allow(clippy::all)] pub json_count_table);
    lalrpop_util::lalrpop_mod!(#[allow(clippy::all)] pub json_count_ascent);
    lalrpop_util::lalrpop_mod!(#[allow(clippy::all)] pub json_tree_table);
    lalrpop_util::lalrpop_mod!(#[allow(clippy::all)] pub json_tree_ascent);
}

/// Strings are left as they were written, since decoding them is the same work for every parser.
#[derive(Clone, Debug, PartialEq)]
pub enum Value<'input> {
    Null,
    Bool(bool),
    Number(f64),
    String(&'input str),
    Array(Vec<Value<'input>>),
    Object(Vec<(&'input str, Value<'input>)>),
}

pub fn number(text: &str) -> Value<'_> {
    Value::Number(text.parse().expect("the lexer checked it"))
}

pub fn run(bench: &Bench) {
    count(bench, "json-count", Layout::Spaced);
    tree(bench);
    count(bench, "json-minified", Layout::Minified);
    count(bench, "json-indented", Layout::Indented);
    scaling(bench);
}

fn count(bench: &Bench, name: &str, layout: Layout) {
    if !bench.wants(name) {
        return;
    }
    let text = &input::json(SIZE, layout)[..];
    let case = bench.case(name, || json_count::parse(text).ok()).bytes(text.len());
    #[cfg(feature = "peers")]
    let case = case
        .peer("lalrpop-table", || {
            lalrpop::json_count_table::ValueParser::new().parse(super::triples(text)).ok()
        })
        .peer("lalrpop-ascent", || {
            lalrpop::json_count_ascent::ValueParser::new().parse(super::triples(text)).ok()
        })
        .peer("winnow", || super::json_combinators::winnow_count(text))
        .peer("pest", || super::json_combinators::pest_count(text));
    let lexed =
        |tokens| json_count::parse(text).ok().filter(|_| tokens == json_count::Lexer::new(text).count());
    case.peer("hand-written", || whole(text, count_value))
        .peer("hand-written-bytes", || json_bytes::count(text))
        .peer("serde_json", || json_serde::count(text))
        .converted_peer("logos-alone", || count_tokens::<Token>(text), lexed)
        .run();
}

fn tree(bench: &Bench) {
    if !bench.wants("json-tree") {
        return;
    }
    let text = &input::json(SIZE, Layout::Spaced)[..];
    let case = bench.case("json-tree", || json_tree::parse(text).ok()).bytes(text.len());
    #[cfg(feature = "peers")]
    let case = case
        .peer("lalrpop-table", || {
            lalrpop::json_tree_table::ValueParser::new().parse(super::triples(text)).ok()
        })
        .peer("lalrpop-ascent", || {
            lalrpop::json_tree_ascent::ValueParser::new().parse(super::triples(text)).ok()
        })
        .peer("winnow", || super::json_combinators::winnow_tree(text))
        .peer("pest", || super::json_combinators::pest_tree(text));
    let checked = |decoded: Option<json_serde::Decoded>| {
        json_tree::parse(text).ok().filter(|ours| decoded.is_some_and(|decoded| decoded.equals(ours)))
    };
    case.peer("hand-written", || whole(text, build_value))
        .peer("hand-written-bytes", || json_bytes::tree(text))
        .converted_peer("serde_json", || json_serde::tree(text), checked)
        .run();
}

/// Time for each token, at two sizes. `tests/memory.rs` does the same for memory.
fn scaling(bench: &Bench) {
    if !bench.wants("json-scaling") {
        return;
    }
    let texts = [SIZE, 10 * SIZE].map(|size| input::json(size, Layout::Spaced));
    let time = |text: &String| cpu_time(|| json_count::parse(text).expect("the input is JSON")).0;
    let rounds: Vec<_> = (0..7).map(|_| texts.each_ref().map(time)).collect();
    for (index, text) in texts.iter().enumerate() {
        let mut times: Vec<_> = rounds.iter().map(|round| round[index]).collect();
        times.sort();
        let each = times[times.len() / 2].as_secs_f64() * 1e9 / json_count::Lexer::new(text).count() as f64;
        bench.figure("json-scaling", format!("{each:.2} ns a token on {} MB", text.len() / 1_000_000));
    }
}

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\n\r]+")]
pub enum Token<'input> {
    #[token("{")]
    LeftBrace,
    #[token("}")]
    RightBrace,
    #[token("[")]
    LeftBracket,
    #[token("]")]
    RightBracket,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[token("null")]
    Null,
    #[token("true")]
    True,
    #[token("false")]
    False,
    #[regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?")]
    Number(&'input str),
    #[regex(r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#)]
    String(&'input str),
}

// Recursive descent by hand. Each function is given the first token of its phrase, so none is ever put back.

type Tokens<'input> = Lexer<'input, Token<'input>>;

#[inline(always)]
fn next<'input>(tokens: &mut Tokens<'input>) -> Option<Token<'input>> {
    tokens.next()?.ok()
}

fn whole<'input, T>(
    text: &'input str,
    value: impl Fn(Token<'input>, &mut Tokens<'input>) -> Option<T>,
) -> Option<T> {
    let mut tokens = Token::lexer(text);
    value(next(&mut tokens)?, &mut tokens).filter(|_| tokens.next().is_none())
}

/// The rest of a list, up to the token for which `closes` holds.
#[inline(always)]
fn list<'input>(
    tokens: &mut Tokens<'input>,
    closes: impl Fn(Token) -> bool,
    mut item: impl FnMut(Token<'input>, &mut Tokens<'input>) -> Option<()>,
) -> Option<()> {
    let mut first = next(tokens)?;
    if closes(first) {
        return Some(());
    }
    loop {
        item(first, tokens)?;
        match next(tokens)? {
            Token::Comma => first = next(tokens)?,
            other => return closes(other).then_some(()),
        }
    }
}

#[inline(always)]
fn name<'input>(first: Token<'input>, tokens: &mut Tokens<'input>) -> Option<&'input str> {
    match (first, next(tokens)?) {
        (Token::String(name), Token::Colon) => Some(name),
        _ => None,
    }
}

fn count_value<'input>(first: Token<'input>, tokens: &mut Tokens<'input>) -> Option<usize> {
    let mut count = 1;
    match first {
        Token::Null | Token::True | Token::False | Token::Number(_) | Token::String(_) => {}
        Token::LeftBracket => list(
            tokens,
            |token| matches!(token, Token::RightBracket),
            |first, tokens| {
                count += count_value(first, tokens)?;
                Some(())
            },
        )?,
        Token::LeftBrace => list(
            tokens,
            |token| matches!(token, Token::RightBrace),
            |first, tokens| {
                name(first, tokens)?;
                count += count_value(next(tokens)?, tokens)?;
                Some(())
            },
        )?,
        _ => return None,
    }
    Some(count)
}

fn build_value<'input>(first: Token<'input>, tokens: &mut Tokens<'input>) -> Option<Value<'input>> {
    Some(match first {
        Token::Null => Value::Null,
        Token::True => Value::Bool(true),
        Token::False => Value::Bool(false),
        Token::Number(text) => number(text),
        Token::String(text) => Value::String(text),
        Token::LeftBracket => {
            let mut items = Vec::new();
            list(
                tokens,
                |token| matches!(token, Token::RightBracket),
                |first, tokens| {
                    items.push(build_value(first, tokens)?);
                    Some(())
                },
            )?;
            Value::Array(items)
        }
        Token::LeftBrace => {
            let mut members = Vec::new();
            list(
                tokens,
                |token| matches!(token, Token::RightBrace),
                |first, tokens| {
                    members.push((name(first, tokens)?, build_value(next(tokens)?, tokens)?));
                    Some(())
                },
            )?;
            Value::Object(members)
        }
        _ => return None,
    })
}
