//! JSON with winnow, which dispatches on the first character and never backtracks far, and with pest.

use pest::Parser as _;
use pest::iterators::Pair;
use winnow::combinator::{alt, delimited, dispatch, fail, opt, peek, repeat, separated, separated_pair};
use winnow::error::EmptyError;
use winnow::stream::Accumulate;
use winnow::token::{any, one_of, take_while};
use winnow::{Parser, ascii};

use super::json::{Value, number};

type Parsed<T> = Result<T, EmptyError>;

pub fn winnow_count(text: &str) -> Option<usize> {
    padded(count).parse(text).ok()
}

pub fn winnow_tree(text: &str) -> Option<Value<'_>> {
    padded(value).parse(text).ok()
}

struct Sum(usize);

impl Accumulate<usize> for Sum {
    fn initial(_: Option<usize>) -> Self {
        Self(1)
    }

    fn accumulate(&mut self, count: usize) {
        self.0 += count;
    }
}

fn count(input: &mut &str) -> Parsed<usize> {
    dispatch!(peek(any);
        '"' => string.value(1),
        '-' | '0'..='9' => numeral.value(1),
        'n' => "null".value(1),
        't' => "true".value(1),
        'f' => "false".value(1),
        '[' => list('[', count, ']').map(|Sum(sum)| sum),
        '{' => list('{', member(count).map(|(_, count)| count), '}').map(|Sum(sum)| sum),
        _ => fail,
    )
    .parse_next(input)
}

fn value<'i>(input: &mut &'i str) -> Parsed<Value<'i>> {
    dispatch!(peek(any);
        '"' => string.map(Value::String),
        '-' | '0'..='9' => numeral.map(number),
        'n' => "null".map(|_| Value::Null),
        't' => "true".map(|_| Value::Bool(true)),
        'f' => "false".map(|_| Value::Bool(false)),
        '[' => list('[', value, ']').map(Value::Array),
        '{' => list('{', member(value), '}').map(Value::Object),
        _ => fail,
    )
    .parse_next(input)
}

fn list<'i, T, All: Accumulate<T>>(
    open: char,
    item: impl Parser<&'i str, T, EmptyError>,
    close: char,
) -> impl Parser<&'i str, All, EmptyError> {
    delimited(open, separated(0.., padded(item), ','), (blanks, close))
}

fn member<'i, T>(
    value: impl Parser<&'i str, T, EmptyError>,
) -> impl Parser<&'i str, (&'i str, T), EmptyError> {
    separated_pair(string, padded(':'), value)
}

fn padded<'i, T>(inner: impl Parser<&'i str, T, EmptyError>) -> impl Parser<&'i str, T, EmptyError> {
    delimited(blanks, inner, blanks)
}

fn blanks<'i>(input: &mut &'i str) -> Parsed<&'i str> {
    ascii::multispace0(input)
}

fn string<'i>(input: &mut &'i str) -> Parsed<&'i str> {
    let plain = || take_while(0.., |letter| letter >= ' ' && letter != '"' && letter != '\\');
    let unit = ('u', take_while(4, |digit: char| digit.is_ascii_hexdigit()));
    let escape = ('\\', alt((one_of(['"', '\\', '/', 'b', 'f', 'n', 'r', 't']).void(), unit.void())));
    ('"', plain(), repeat::<_, _, (), _, _>(0.., (escape, plain())), '"').take().parse_next(input)
}

fn numeral<'i>(input: &mut &'i str) -> Parsed<&'i str> {
    let exponent = (one_of(['e', 'E']), opt(one_of(['+', '-'])), ascii::digit1);
    (opt('-'), alt(("0", ascii::digit1)), opt(('.', ascii::digit1)), opt(exponent)).take().parse_next(input)
}

#[derive(pest_derive::Parser)]
#[grammar = "../grammars/json.pest"]
struct Pest;

pub fn pest_count(text: &str) -> Option<usize> {
    fn count(pair: Pair<Rule>) -> usize {
        1 + match pair.as_rule() {
            Rule::array => pair.into_inner().map(count).sum(),
            Rule::object => pair.into_inner().skip(1).step_by(2).map(count).sum(),
            _ => 0,
        }
    }
    Pest::parse(Rule::document, text).ok()?.next().map(count)
}

pub fn pest_tree(text: &str) -> Option<Value<'_>> {
    fn build(pair: Pair<Rule>) -> Value {
        match pair.as_rule() {
            Rule::array => Value::Array(pair.into_inner().map(build).collect()),
            Rule::object => {
                let mut parts = pair.into_inner();
                Value::Object(
                    std::iter::from_fn(|| Some((parts.next()?.as_str(), build(parts.next()?)))).collect(),
                )
            }
            Rule::string => Value::String(pair.as_str()),
            Rule::number => number(pair.as_str()),
            Rule::boolean => Value::Bool(pair.as_str() == "true"),
            _ => Value::Null,
        }
    }
    Pest::parse(Rule::document, text).ok()?.next().map(build)
}
