//! The parsers that the release generated, on today's runtime.

use std::fmt::Display;

use mal_runtime::{ErrorExt, Event, ParseError};

// With `include!`, rustfmt does not see the files.
macro_rules! generated {
    ($($name:ident)*) => {
        $(mod $name { include!(concat!("generated/", stringify!($name), ".rs")); })*
    };
}

generated!(attach behind bytes cycle derived external four garden meanings rules);
generated!(script_direct script_tables tokens);

/// The tokens of `external`.
#[derive(Clone, Debug, PartialEq)]
pub enum Tok<'input> {
    Word(&'input str),
    Open,
    Close,
    Undeclared,
}

/// The variant, place and expected tokens of an error.
fn describe<L: Display, T, E: Display>(error: &ParseError<L, T, E>) -> String {
    match error {
        ParseError::UnrecognizedToken { token: (start, _, end), expected } => {
            format!("{start}..{end} wants {}", expected.join(" "))
        }
        ParseError::UnrecognizedEof { location, expected } => {
            format!("end at {location} wants {}", expected.join(" "))
        }
        ParseError::InvalidToken { location } => format!("invalid at {location}"),
        ParseError::ExtraToken { token: (start, _, end) } => format!("{start}..{end} is too deep"),
        ParseError::User { error } => format!("failed: {error}"),
    }
}

fn shown<L: Display, T, E: Display>(result: Result<impl Display, ParseError<L, T, E>>) -> String {
    result.map_or_else(|error| describe(&error), |value| value.to_string())
}

#[test]
fn both_backends_compute_values_and_errors() {
    for (input, wanted) in [
        ("10 - 4 - 3", "3"),
        ("2 ^ 3 ^ 2 / (1 + 1)", "256"),
        ("1 < 2 < 3", r#"6..7 wants <end> "+" "-" "/" "^""#),
        ("(1 2", r#"3..4 wants "<" "+" "-" "/" "^" ")""#),
        ("1 + ", r#"end at 3 wants Num "(""#),
        ("1 + ?", "invalid at 4"),
        ("1 / 0", "failed: division by zero"),
        ("99999999999999999999", "failed: number too large to fit in target type"),
    ] {
        assert_eq!(shown(script_direct::parse_expr(&mut Vec::new(), input)), wanted);
        assert_eq!(shown(script_tables::parse_expr(&mut Vec::new(), input)), wanted);
        let parsed = script_tables::parse_expr_with_fallback(&mut Vec::new(), input);
        assert_eq!(shown(parsed.map(|parsed| parsed.value)), wanted);
    }
}

#[test]
fn both_backends_give_actions_spans_and_state() {
    let input = "a = (1) + 2 ; {  } { b=3; }";
    let (mut direct, mut tables) = (Vec::new(), Vec::new());
    let values = ["a=3", "[]", r#"["b=3"]"#];
    assert_eq!(script_direct::parse(&mut direct, input).unwrap(), values);
    assert_eq!(script_tables::parse(&mut tables, input).unwrap(), values);
    assert_eq!(direct, [4..7, 4..11, 15..15, 23..24, 21..25]);
    assert_eq!(tables, direct);
}

#[test]
fn an_error_is_located() {
    let input = "a = 1;\nb 2;";
    let located = script_direct::parse(&mut Vec::new(), input).unwrap_err().located(input);
    assert_eq!(located.place, Some((2, 3)));
    assert_eq!(located.to_string(), r#"2:3: unexpected "2"; expected "=""#);
}

#[test]
fn only_a_parser_with_a_depth_limit_refuses_deep_input() {
    let nested = |depth| format!("{}1{}", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(script_tables::parse_expr(&mut Vec::new(), &nested(9)), Ok(1));
    assert_eq!(shown(script_tables::parse_expr(&mut Vec::new(), &nested(20))), "12..13 is too deep");
    assert_eq!(script_direct::parse_expr(&mut Vec::new(), &nested(20_000)), Ok(1));
}

#[test]
fn recovery_uses_an_error_rule() {
    let recovered = script_direct::parse_recovering(&mut Vec::new(), "a = 1; b = = 2; c = 3;");
    assert_eq!(recovered.value.unwrap(), ["a=1", "skipped 7..14", "c=3"]);
    assert_eq!(Vec::from_iter(recovered.errors.iter().map(describe)), [r#"11..12 wants Num "(""#]);
}

#[test]
fn recovery_inserts_and_deletes() {
    for (input, tree, error) in [
        ("a b c d", r#"(Rules (Rule a <missing:":"> (Item b) (Item c) (Item d)))"#, r#"2..3 wants ":""#),
        ("a: ? b", "(Rules (Rule a : (Item b)))", "invalid at 3"),
    ] {
        let recovered = rules::parse_recovering(input);
        assert_eq!(recovered.value.unwrap().to_string(), tree);
        assert_eq!(Vec::from_iter(recovered.errors.iter().map(describe)), [error]);
    }
}

#[test]
fn a_push_parser_outlives_a_wrong_token() {
    use script_direct::Token;
    let mut seen = Vec::new();
    let mut parser = script_direct::push_expr(&mut seen);
    for (start, token, end) in script_direct::Lexer::new("(7 -") {
        parser.push(start, token, &"(7 -"[start..end]).unwrap();
    }
    assert_eq!(parser.expected(), [Token::Num, Token::LeftParen]);
    assert_eq!(describe(&parser.push(4, Token::Plus, "+").unwrap_err()), r#"4..5 wants Num "(""#);
    parser.push(4, Token::Num, "2").unwrap();
    assert!(!parser.is_complete());
    parser.push(5, Token::RightParen, ")").unwrap();
    assert!(parser.is_complete());
    assert_eq!(parser.finish(), Ok(5));
    assert_eq!((seen.len(), &seen[0]), (1, &(0..6)));
}

#[test]
fn decisions_read_several_tokens_ahead() {
    let (input, tree) = ("a: b c d:", "(Rules (Rule a : (Item b) (Item c)) (Rule d :))");
    assert_eq!(shown(rules::parse(input)), tree);
    let mut parser = rules::push();
    for (start, token, end) in rules::Lexer::new(input) {
        parser.push(start, token, &input[start..end]).unwrap();
    }
    assert_eq!(shown(parser.finish()), tree);
    assert_eq!(shown(rules::parse("a: b: :")), r#"6..7 wants <end> Name "(""#);

    assert_eq!(shown(four::parse("q x m m m p")), "(S q (Y x) (M m m m) p)");
    assert_eq!(shown(four::parse("q x m m m q")), "(S q (X x) (M m m m) q)");
    assert_eq!(shown(four::parse("p x m m m m")), r#"10..11 wants "p" "q""#);
}

#[test]
fn a_generic_tree_is_walked() {
    let tree = rules::parse("a: (b) ").unwrap();
    let rule = tree.root().children().next().unwrap();
    assert_eq!((rule.name(), rule.text(), rule.span()), ("Rule", None, 0..6));
    assert_eq!(Vec::from_iter(rule.tokens()), ["a", ":", "(", "b", ")"]);
    let item = rule.descendants().find(|node| node.name() == "Item").unwrap();
    let events = item.walk().map(|event| match event {
        Event::Enter(node) => format!("<{}>", node.name()),
        Event::Token(node) => node.text().unwrap().to_owned(),
        Event::Leave(node) => format!("</{}>", node.name()),
    });
    assert_eq!(String::from_iter(events), "<Item>(<Item>b</Item>)</Item>");
}

#[test]
fn the_lexer_reads_every_kind_of_token() {
    use tokens::Token::*;
    let wanted = [
        (Select, "SeLeCt"),
        (If, "if"),
        (Name, "iffy"),
        (Otherwise, "otherwise"),
        (Name, "a_name_of_many_words_é1"),
        (Greek, "λόγος"),
        (Num, "1_000.25"),
        (Hex, "0XfF"),
        (BadNum, "3rd"),
        (Text, r#""more than sixteen bytes, then \" and é""#),
        (Text, "[==[ ]] ]=] ]==]"),
        (Text, "«a «b» c»"),
        (DotDotDot, "..."),
        (U2192, "→"),
        (Unknown, "?"),
    ];
    for gap in [" ", "\u{a0}", " // to the end of this line\n", " /* a /* b */ c */", " --[=[ ]] ]=]"] {
        let input = format!("#!first line\n{}", wanted.map(|(_, text)| text).join(gap));
        let found = tokens::Lexer::new(&input).map(|(start, token, end)| (token, &input[start..end]));
        assert_eq!(Vec::from_iter(found), wanted, "{gap:?}");
    }
    assert_eq!([Name, If, EndOfInput].map(|token| token.to_string()), ["Name", "if", "<end>"]);
}

#[test]
fn the_parser_reads_every_kind_of_token() {
    for (input, wanted) in [
        (
            "SELECT from 1.. [[a]]; from from",
            "(Query SELECT (Item from) (Item 1) (Item .) (Item .) (Item [[a]]) ; from from)",
        ),
        ("select /* open", "invalid at 7"),
        ("select [=[ open ]]", "invalid at 7"),
        ("select #!late", "invalid at 7"),
        ("select; from 3rd", r#"13..16 wants Name "from""#),
    ] {
        assert_eq!(shown(tokens::parse(input)), wanted);
    }
}

#[test]
fn bytes_need_not_be_text() {
    let record = bytes::parse(b"a='\xFF\x00' (\xFE(x)), b=\x80\x81, c=nil,").unwrap();
    assert_eq!(record, [(&b"a"[..], vec![0xFF, 0]), (b"b", vec![0x80, 0x81]), (b"c", vec![])]);
    assert_eq!(bytes::parse(b"a=\xFF"), Err(ParseError::User { error: 0xFF }));
    assert_eq!(describe(&bytes::parse(b"a=b").unwrap_err()), r#"2..3 wants Raw High "nil""#);
}

#[test]
fn derived_types_are_built() {
    use derived::ast::{Binding, Expr};
    let minus = |left, right| Expr::Minus(Box::new(left), Box::new(right));
    let value = minus(minus(Expr::Num(3), Expr::Num(2)), Expr::Bracket(vec![Expr::Num(1)]));
    assert_eq!(
        derived::parse("let a pub = 3 - 2 - [1]"),
        Ok(Binding { public: Some("pub"), name: "a", value })
    );
    assert_eq!(describe(&derived::parse("let pub pub").unwrap_err()), "8..11 wants Name");
}

#[test]
fn the_users_own_tokens_go_through_every_entry_point() {
    use Tok::*;
    let placed = |tokens: &[Tok<'static>]| {
        Vec::from_iter((0..).zip(tokens).map(|(at, token)| (at, token.clone(), at + 1)))
    };
    let (good, words) = (placed(&[Open, Word("a"), Word("b"), Close]), vec![("a", 1..2), ("b", 2..3)]);
    assert_eq!(external::parse(good.clone()).unwrap(), words);
    assert_eq!(external::parse_with_fallback(good.clone()).unwrap().value, words);

    let mut parser = external::push();
    assert_eq!(parser.expected(), ["Word", r#""(""#]);
    for (start, token, end) in good {
        parser.push(start, token, end).unwrap();
    }
    assert_eq!(parser.finish().unwrap(), words);

    assert_eq!(describe(&external::parse(placed(&[Open])).unwrap_err()), r#"end at 1 wants Word "(" ")""#);
    let recovered = external::parse_recovering(placed(&[Open, Undeclared, Word("a"), Close]));
    assert_eq!(recovered.value.unwrap(), [("a", 2..3)]);
    assert_eq!(Vec::from_iter(recovered.errors.iter().map(describe)), ["invalid at 1"]);
}

#[test]
fn a_probe_finds_the_verb() {
    for (input, wanted) in [
        ("horses raced past barns", "(S (NP horses) (VP (Verb raced) (Places (Place past barns))))"),
        (
            "horses raced past barns fell",
            "(S (NP horses (Reduced (Participle raced) (Places (Place past barns)))) (VP fell))",
        ),
        ("\tÉLANS\u{a0}Fell\n", "(S (NP ÉLANS) (VP Fell))"),
        ("horses raced past fell", r#"18..22 wants "barns""#),
        ("horses flew", "invalid at 7"),
    ] {
        assert_eq!(shown(garden::parse(input)), wanted);
    }
}

#[test]
fn the_fallback_takes_garden_paths_and_dropped_rules() {
    let long = format!("horses raced {}fell", "past barns ".repeat(5));
    for (input, subject) in [(long.as_str(), 0..67), ("boats fell", 0..5)] {
        assert!(garden::parse(input).is_err());
        let parsed = garden::parse_with_fallback(input).unwrap();
        assert!(parsed.fallback);
        assert_eq!(parsed.value.root().children().next().unwrap().span(), subject);
    }
    assert!(!garden::parse_with_fallback("horses fell").unwrap().fallback);
    assert_eq!(
        describe(&garden::parse_with_fallback("boats").unwrap_err()),
        r#"end at 5 wants "fell" "raced""#
    );
}

#[test]
fn the_fallback_takes_the_most_probable_tree() {
    let tree = attach::parse_with_fallback("i saw stars with glasses").unwrap().value;
    assert_eq!(tree.to_string(), "(S i (VP saw (NP (NP stars) (PP with (NP glasses)))))");
}

#[test]
fn a_decision_reads_the_stack() {
    let run = "a ".repeat(9);
    for (first, last, phrase) in [("p", "y", "(X x)"), ("q", "z", "(Y x)")] {
        let tree = format!("(S {first} (U m (T {phrase} {run}{last})))");
        assert_eq!(shown(behind::parse(&format!("{first} m x {run}{last}"))), tree);
    }
    assert_eq!(shown(behind::parse(&format!("p m x {run}z"))), r#"24..25 wants "y""#);
}

#[test]
fn rules_with_a_cycle_end() {
    assert_eq!(shown(cycle::parse("go a end")), "(S go (B (A a)) end)");
    assert_eq!(shown(cycle::parse("b end")), "(S (A (B b)) end)");
    assert_eq!(shown(cycle::parse("a a")), r#"2..3 wants "end""#);
}

#[test]
fn a_lexicon_gives_meanings() {
    for (input, meaning) in [
        ("Bo never sees Ann", "-see(bo,ann)"),
        ("the cat sleeps", "sleep(iota x.cat(x))"),
        ("every cat sleeps", "all x.(cat(x) -> sleep(x))"),
        ("some cat is Bo", "exists x.(cat(x) & (x = bo))"),
        ("either Ann sleeps Bo sleeps", "(sleep(ann) | sleep(bo))"),
        ("just Ann sleeps Bo sleeps", "(sleep(ann) <-> sleep(bo))"),
    ] {
        let found = meanings::parse(input).unwrap().meaning().unwrap();
        assert_eq!(found.to_string(), format!("whether({meaning})"));
    }
    let derivation = meanings::parse("Ann sleeps").unwrap();
    assert_eq!(derivation.to_string(), r"(Q (S (NP Ann) (S\NP sleeps)))");
    assert_eq!((derivation.label(), derivation.rule()), ("Q", Some("polar")));
    assert_eq!(derivation.children()[0].children()[0].word(), Some("Ann"));
    assert!(derivation.meaning_within(1).is_err());
    assert_eq!(shown(meanings::parse("every Ann")), r#"6..9 wants "cat""#);
}
