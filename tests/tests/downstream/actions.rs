//! Typed actions under each way of parsing, the user's own tokens, messages and the depth limit.

use mal_runtime::{ErrorExt, ParseError};
use mal_tests::{Tok, external, script_direct, script_tables, shallow};

#[test]
fn every_engine_runs_each_action_once_and_in_order() {
    let input = "a = 1 + 6 / 2; { b = (2); }";
    type Engine = fn(&mut Vec<String>, &str) -> Vec<String>;
    let engines: [Engine; 4] = [
        |log, input| script_direct::parse(log, input).unwrap(),
        |log, input| script_tables::parse(log, input).unwrap(),
        |log, input| script_tables::parse_with_fallback(log, input).unwrap().value,
        |log, input| script_tables::parse_recovering(log, input).value.unwrap(),
    ];
    for engine in engines {
        let mut log = Vec::new();
        assert_eq!(engine(&mut log, input), ["a=4", r#"["b=2"]"#]);
        assert_eq!(log, ["a", "b"]);
    }
    assert_eq!(script_tables::parse_expr_with_fallback(&mut Vec::new(), "8 / 2 / 2").unwrap().value, 2);
}

#[test]
fn errors_show_line_column_and_what_was_expected() {
    for (input, message) in [
        ("a = 1;\n  b = 2 3;", r#"2:9: unexpected "3"; expected ";", "+" or "/""#),
        ("a = (1\n", r#"1:7: unexpected end of input; expected "+", "/" or ")""#),
        ("a = 1; )", r#"1:8: unexpected ")"; expected Name, "{" or end of input"#),
        ("\u{a0}a = #1;", r##"1:6: no token matches at "#1;""##),
        ("a = 1 / 0; )", "division by zero"),
    ] {
        assert_eq!(
            script_direct::parse(&mut Vec::new(), input).unwrap_err().located(input).to_string(),
            message
        );
        assert_eq!(
            script_tables::parse(&mut Vec::new(), input).unwrap_err().located(input).to_string(),
            message
        );
    }
}

#[test]
fn the_users_own_tokens_are_taken_only_as_needed() {
    let placed = |tokens: Vec<Tok>| (0..).zip(tokens).map(|(at, token)| (at, token, at + 1));
    let (one, two) = (Tok::Number(1), Tok::Number(2));
    assert_eq!(
        external::parse(placed(vec![Tok::Open, one.clone(), Tok::Comma, two.clone(), Tok::Close])),
        Ok(3)
    );

    let wrong = vec![Tok::Open, one, two.clone(), Tok::Close];
    let mut tokens = placed(wrong.clone());
    let expected = vec![r#"",""#.to_owned(), r#"")""#.to_owned()];
    assert_eq!(
        external::parse(&mut tokens),
        Err(ParseError::UnrecognizedToken { token: (2, two, 3), expected })
    );
    assert_eq!(tokens.count(), 1);
    assert_eq!(external::parse_recovering(placed(wrong)).value, Some(1));
}

#[test]
fn the_depth_limit_holds_for_every_way_of_parsing() {
    let nested = |depth| format!("{}1{}", "(".repeat(depth), ")".repeat(depth));
    assert!(shallow::parse(&nested(6)).is_ok());
    assert!(shallow::parse(&format!("[{}1]", "1, ".repeat(1000))).is_ok());

    let deep = nested(100);
    let error = shallow::parse(&deep).unwrap_err();
    assert_eq!(error.located(&*deep).to_string(), r#"1:9: "(" is nested too deeply"#);
    assert_eq!(shallow::parse_with_fallback(&deep).unwrap_err(), error);
    assert_eq!(shallow::parse_recovering(&deep).errors, std::slice::from_ref(&error));
    let mut parser = shallow::push();
    let pushed = shallow::Lexer::new(&deep)
        .try_for_each(|(start, token, end)| parser.push(start, token, &deep[start..end]));
    assert_eq!(pushed, Err(error));
}
