//! The corners of the syntax that need context, and nesting too deep for a call stack.

use mal_example_javascript::ast::{ExpressionKind, StatementKind};
use mal_example_javascript::{Bump, lexical_error, parse, parse_script};

/// Asserts where the top-level statements end, which `¦` marks.
#[track_caller]
fn assert_statements(marked: &str) {
    let (text, arena) = (marked.replace('¦', ""), Bump::new());
    let program = parse(&arena, &text).unwrap();
    let found: Vec<_> = program.body.iter().map(|statement| &text[statement.span.range()]).collect();
    assert_eq!(found, marked.split('¦').map(str::trim).collect::<Vec<_>>());
}

#[test]
fn a_semicolon_is_inserted_only_where_the_parser_is_stuck() {
    assert_statements("a = b\n(c)\n[d]\n`e`\n/ f / g¦\nh");
    assert_statements("a¦\n++\nb¦\nc++¦\nd");
    assert_statements("if (a)\nb\nelse\nc¦\n{ d }¦ e");
    assert_statements("a = () => {}¦\n(b)");
    assert_statements("a = function () {}\n(b)¦\nfunction c() {}¦\n(d)");
    assert_statements("do a; while (b)¦ c");
    assert_statements("async¦\nfunction a() {}¦ let\nb");
    assert_statements("return¦\na");
    assert_statements("a = [\n  --> b\n]¦\nc --> d");
    assert_statements("return /* */ a¦\u{2028}b");
}

#[test]
fn a_slash_divides_wherever_it_can() {
    assert_statements("a / b / c¦\nif (a) /b/.test(c)¦\n{}¦ /d/g");
    assert_statements("({}) / a /b;¦ a.return / b / c;¦ a++ / b / c");
    assert_statements("function* a() { yield /'/ }¦ yield / 2 / 3;¦ a = /=/");
}

#[test]
fn wrong_programs_are_rejected() {
    let wrong = [
        "a b",
        "throw\na",
        "a\n=> b",
        "for (a\nb\n) c",
        "if (a)\nelse b",
        "({a = 1})",
        "[a + 1] = b",
        "([a.b]) => c",
        "a ?? b || c",
        "-a ** b",
        "a?.b = c",
        "a?.`b`",
        "{a: 1, b: 2}",
        "function () {}",
        "while (a) class B {}",
        "function* a(yield) {}",
        "'use strict'; 01",
        "`\\01`",
        "3in a",
        "export { if }",
        "for (let of a);",
    ];
    for text in wrong {
        assert!(parse(&Bump::new(), text).is_err(), "{text}");
    }
    assert!(parse(&Bump::new(), "import 'a'").is_ok() && parse_script(&Bump::new(), "import 'a'").is_err());
    assert!(parse(&Bump::new(), "function a() { 'use strict'; } 01; a`\\01`").is_ok());
}

#[test]
fn an_unclosed_template_is_shown_where_it_began() {
    let error = lexical_error("a;\nb = `c ${d} e").unwrap();
    assert!(error.to_string().starts_with("2:5: "), "{error}");
}

#[test]
fn literals_have_their_values() {
    let arena = Bump::new();
    let value = |text| match parse(&arena, text).unwrap().body[0].kind {
        StatementKind::Expression(expression) => expression.kind,
        _ => unreachable!(),
    };
    for (text, expected) in [("1_0.5e1", 105.0), ("0x1F", 31.0), ("017", 15.0), ("019", 19.0), (".5", 0.5)] {
        assert!(matches!(value(text), ExpressionKind::Number(number) if number == expected), "{text}");
    }
    let string = value("'\\t\\x41\\101\\u{41}\\\r\n\\uD83D\\uDE00\\uD83D\\''");
    assert!(matches!(string, ExpressionKind::String("\tAAA😀\u{FFFD}'")));
}

#[test]
fn no_nesting_overflows_the_stack() {
    for (open, close, end) in
        [("[", "]", " = b"), ("`${", "}`", ""), ("{", "}", ""), ("b => ", "", ""), ("(", ")", "")]
    {
        let text = format!("{}a{}{end}", open.repeat(20_000), close.repeat(20_000));
        assert!(parse(&Bump::new(), &text).is_ok(), "{open}");
    }
}
