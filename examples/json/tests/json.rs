use std::borrow::Cow;
use std::fs;
use std::path::Path;

use mal_example_json::Value;
use mal_example_json::json::{self, Token};
use mal_runtime::ParseError;

#[test]
fn builds_values() {
    let items = vec![Value::Number(-150.0), Value::Bool(true), Value::Null, Value::Object(vec![])];
    let expected = Value::Object(vec![("a".into(), Value::Array(items))]);
    assert_eq!(json::parse(" {\"a\" :\n[-1.5e2, true,null, {}]} "), Ok(expected));
}

#[test]
fn decodes_escapes_and_borrows_the_rest() {
    assert_eq!(json::parse(r#""a\n\\\ud83d\ude00\ud83dé""#), Ok(Value::String("a\n\\😀\u{FFFD}é".into())));
    assert!(matches!(json::parse(r#""é""#), Ok(Value::String(Cow::Borrowed("é")))));
}

#[test]
fn errors_give_the_place_and_what_could_stand_there() {
    let Err(ParseError::UnrecognizedToken { token, mut expected }) = json::parse("[1 }") else { panic!() };
    expected.sort();
    assert_eq!((token, expected), ((3, Token::RightBrace, 4), vec![r#"",""#.into(), r#""]""#.into()]));
    assert_eq!(json::parse("[1, tru]"), Err(ParseError::InvalidToken { location: 4 }));
}

#[test]
fn survives_a_million_levels_of_nesting() {
    let (open, close) = ("[".repeat(1_000_000), "]".repeat(1_000_000));
    let text = format!("{open}{close}");
    let value = json::parse(&text).unwrap();
    let levels = std::iter::successors(Some(&value), |value| match value {
        Value::Array(items) => items.first(),
        _ => None,
    });
    assert_eq!(levels.count(), 1_000_000);
    assert!(matches!(json::parse(&open), Err(ParseError::UnrecognizedEof { location: 1_000_000, .. })));
}

#[test]
fn survives_a_long_string_of_escapes() {
    let text = format!("\"{}\"", "\\t".repeat(200_000));
    assert_eq!(json::parse(&text), Ok(Value::String("\t".repeat(200_000).into())));
    assert_eq!(json::parse(&text[..text.len() - 1]), Err(ParseError::InvalidToken { location: 0 }));
}

#[test]
#[ignore = "needs MAL_DATA"]
fn agrees_with_json_test_suite() {
    let data = std::env::var("MAL_DATA").expect("MAL_DATA names the folder of real data");
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(data).join("json");
    let mut checked = 0;
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let valid = match path.file_name().unwrap().as_encoded_bytes() {
            [b'y', b'_', ..] => true,
            [b'n', b'_', ..] => false,
            _ => continue,
        };
        let accepted =
            String::from_utf8(fs::read(&path).unwrap()).is_ok_and(|text| json::parse(&text).is_ok());
        assert_eq!(accepted, valid, "{}", path.display());
        checked += 1;
    }
    assert_eq!(checked, 283);
}
