//! Generics, parameters, several files, conditions and lexers that fail, in `.mal` grammars.

use mal_runtime::ParseError;
use mal_runtime::logos::Logos;

use crate::{Word, generic, generic_tables, lexed, owning, words};

#[test]
fn a_tree_outlives_the_text_and_what_was_lent() {
    let (names, mut log, mut places) = (["x".to_owned(), "y".to_owned()], Vec::new(), Vec::new());
    let items = {
        let text = String::from("#2: 5, -(#1: 7)");
        generic::parse::<i32, _>(&names, &mut log, 1, &mut |at| places.push(at), &text).unwrap()
    };
    assert_eq!((log, places), (vec!["y".to_owned(), "x".to_owned()], vec![0, 9]));
    assert_eq!(items, [("y", 5), ("x", -7)]);
}

#[test]
fn the_parser_lends_what_it_owns() {
    let labels = owning::parse("_".to_owned(), 7.., "ab").unwrap();
    assert_eq!(labels, [("_a".to_owned(), Some(7)), ("_b".to_owned(), Some(8))]);
}

#[test]
fn conditions_drop_alternatives() {
    let names = ["x".to_owned()];
    let parse = |text| generic_tables::parse::<f64, _>(&names, &mut String::new(), 0, &mut |_| (), text).ok();
    assert_eq!(parse("(#0: 1)"), Some(vec![("x", 1.0)]));
    assert_eq!([parse("((#0: 1))"), parse("-#0: 1")], [None, None]);
}

#[test]
fn the_users_tokens_have_fields_and_keywords() {
    assert_eq!(lexed::parse(words("a 1/2 ; of 3/4 ; of of ;")).unwrap(), ["a 1:2", "of 3:4", "twice"]);
}

#[test]
fn a_lexers_error_is_the_users() {
    let error = ParseError::User { error: '?' };
    assert_eq!(lexed::parse(words("a 1/2 ; ?")), Err(error.clone()));
    assert_eq!(lexed::parse_recovering(words("a ?")).errors, std::slice::from_ref(&error));
    assert_eq!(lexed::parse(Word::lexer("of ?")), Err(error));
    assert_eq!(lexed::parse(Word::lexer("of of;")).unwrap(), ["twice"]);
    assert_eq!(lexed::parse(Word::lexer("of of;").spanned()).unwrap(), ["twice"]);
}

#[test]
fn recovery_hands_over_its_tokens() {
    let recovered = lexed::parse_recovering(words("1/2 1/2 1/2 1/2 1/2 1/2 1/2 1/2 ; a 1/2 ;"));
    assert_eq!(recovered.value.unwrap(), ["dropped 8", "a 1:2"]);
}
