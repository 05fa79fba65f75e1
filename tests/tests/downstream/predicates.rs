//! Predicates on the user's state, in every driver that runs actions.

use mal_runtime::{ErrorExt, ParseError};
use mal_tests::{fed_typedefs, typedefs};

fn pushed(input: &'static str) -> Result<Vec<String>, typedefs::Error> {
    let mut types = Vec::new();
    let mut parser = typedefs::push(&mut types);
    for (start, token, end) in typedefs::Lexer::new(input) {
        parser.push(start, token, &input[start..end])?;
    }
    parser.finish()
}

/// What all drivers agree on.
fn parse(input: &'static str) -> Result<Vec<String>, String> {
    let parsed = typedefs::parse(&mut Vec::new(), input);
    assert_eq!(pushed(input), parsed, "{input}");
    let recovered = typedefs::parse_recovering(&mut Vec::new(), input);
    assert_eq!(recovered.errors.first(), parsed.as_ref().err(), "{input}");
    assert!(parsed.is_err() || recovered.value.as_ref() == parsed.as_ref().ok(), "{input}");
    parsed.map_err(|error| error.located(input).to_string())
}

#[test]
fn a_predicate_sees_every_action_before_it() {
    assert_eq!(
        parse("t * x; (t) * x; typedef t; t * x; (t) * x * (u) * y;").unwrap(),
        ["(t times x)", "(t times x)", "typedef", "x: pointer to t", "((((at x) as t) times u) times y)"]
    );
}

#[test]
fn it_does_so_across_batches_of_tokens() {
    let input = ("a * b; ".repeat(300) + "typedef a; a * b; a * * b;").leak();
    assert_eq!(parse(input).unwrap_err(), "1:2123: unexpected \"*\"; expected Name");
    assert_eq!(parse(&input[..2118]).unwrap().last().unwrap(), "b: pointer to a");
}

#[test]
fn an_error_is_in_the_reading_that_the_predicate_chose() {
    assert_eq!(parse("(t) x;").unwrap_err(), r#"1:5: unexpected "x"; expected ";" or "*""#);
    assert_eq!(parse("typedef t; (t);").unwrap_err(), r#"1:15: unexpected ";"; expected Name, "*" or "(""#);
}

#[test]
fn a_repaired_input_is_parsed_with_the_predicates() {
    let recovered = typedefs::parse_recovering(&mut Vec::new(), "typedef t t * x;");
    assert_eq!(
        (recovered.errors.len(), recovered.value.unwrap().last().unwrap().as_str()),
        (1, "x: pointer to t")
    );
}

#[test]
fn on_the_users_tokens_an_error_comes_after_all_the_answers() {
    let parse =
        |text: &str| fed_typedefs::parse(0, text.char_indices().map(|(at, token)| (at, token, at + 1)));
    let text = "a*b*c;".repeat(1000) + "ta*b;b*a*a;";
    assert_eq!(parse(&text), Ok(1));
    let Err(ParseError::UnrecognizedToken { token, expected }) = parse(&(text + "a*b*c;")) else {
        panic!("`a` is a type");
    };
    assert_eq!((token, expected), ((6014, '*', 6015), vec![r#"";""#.to_owned()]));
}
