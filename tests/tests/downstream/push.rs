//! The push parser.

use mal_runtime::ParseError;
use mal_tests::script_tables::{self, Token};
use mal_tests::{Tok, external, four_tables};

#[test]
fn tells_incomplete_from_wrong_and_goes_on_after_a_wrong_token() {
    let mut log = Vec::new();
    let mut parser = script_tables::push_expr(&mut log);
    parser.push(0, Token::Num, "1").unwrap();
    assert!(parser.is_complete());
    assert_eq!(parser.expected(), [Token::EndOfInput, Token::Plus, Token::Slash]);
    parser.push(1, Token::Plus, "+").unwrap();
    assert!(!parser.is_complete());
    for wrong in [Token::Plus, Token::EndOfInput, Token::Recovered] {
        assert!(matches!(parser.push(2, wrong, "+"), Err(ParseError::UnrecognizedToken { .. })));
    }
    assert_eq!(parser.push(2, Token::Unknown, "?"), Err(ParseError::InvalidToken { location: 2 }));
    parser.push(2, Token::Num, "2").unwrap();
    assert_eq!(parser.finish(), Ok(3));
}

#[test]
fn acts_as_soon_as_the_decision_is_made() {
    let (input, mut log) = ("a = 1;", Vec::new());
    let mut parser = script_tables::push(&mut log);
    for (start, token, end) in script_tables::Lexer::new(input) {
        parser.push(start, token, &input[start..end]).unwrap();
    }
    drop(parser);
    assert_eq!(log, ["a"]);
}

#[test]
fn refuses_a_wrong_token_while_a_decision_is_still_open() {
    use four_tables::Token::{M, P, Q, X};
    let mut parser = four_tables::push();
    for token in [P, X, M] {
        parser.push(0, token, "-").unwrap();
    }
    assert!(parser.push(0, Q, "-").is_err());
    assert_eq!(parser.expected(), [M]);
    for token in [M, M, Q] {
        parser.push(0, token, "-").unwrap();
    }
    assert_eq!(parser.finish().unwrap().to_string(), "(S - (Y -) (M - - -) -)");
}

#[test]
fn accepts_nothing_after_an_action_has_failed() {
    let mut log = Vec::new();
    let mut parser = script_tables::push_expr(&mut log);
    assert!(matches!(parser.push(0, Token::Num, "99999999999999999999"), Err(ParseError::User { .. })));
    assert!(
        parser.push(20, Token::Plus, "+").is_err() && parser.expected().is_empty() && !parser.is_complete()
    );
    assert!(parser.finish().is_err());
}

#[test]
fn takes_the_users_own_tokens() {
    let mut parser = external::push();
    parser.push(0, Tok::Open, 1).unwrap();
    parser.push(1, Tok::Number(5), 2).unwrap();
    assert_eq!(parser.expected(), [r#"",""#, r#"")""#]);
    assert!(matches!(parser.finish(), Err(ParseError::UnrecognizedEof { location: 2, .. })));
}
