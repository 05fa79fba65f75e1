//! `.lalrpop` files, behind lalrpop's interface.

use lalrpop_util::ParseError;

use crate::calculator::{ConstantParser, ExprParser, LateParser, PairParser, SpansParser, Token};
use crate::letters::{__ToTriple, EchoParser};
use crate::words::LinesParser;
use crate::{Word, words};

#[test]
fn precedence_macros_and_the_match_block() {
    let parse = |text| ExprParser::new().parse(1, text);
    assert_eq!(parse("600 - 2 ^ 3 ^ 2 - four # a comment"), Ok(84));
    assert_eq!(parse("MAX(1, (7), 3,)"), Ok(7));
    assert_eq!(ConstantParser::default().parse(10, "(2)"), Ok(20));
    assert!(ConstantParser::new().parse(1, "four").is_err());
    assert_eq!(SpansParser::new().parse(1, " ab  c"), Ok(vec![(1, "ab", 3), (5, "c", 6)]));
    assert_eq!(PairParser::new().parse(1, "[a]"), Ok(("[", "a", "]")));
}

#[test]
fn errors() {
    let parse = |text| ExprParser::new().parse(1, text).unwrap_err();
    assert_eq!(parse("99999999999999999999"), ParseError::User { error: "too large" });
    assert_eq!(parse("7 % 2"), ParseError::InvalidToken { location: 2 });
    let expected = [r##"r#"[0-9]+"#"##, "NAME", r#""(""#, r#""max""#].map(str::to_owned).to_vec();
    assert_eq!(parse("1 - "), ParseError::UnrecognizedEof { location: 3, expected });
    assert!(matches!(parse("1 ]"), ParseError::UnrecognizedToken { token: (2, Token(_, "]"), 3), .. }));
}

#[test]
fn a_choice_may_take_two_tokens() {
    let parse = |text| LateParser::new().parse(1, text);
    assert_eq!([parse("a, ["), parse("a, ]")], [Ok('1'), Ok('2')]);
    assert!(matches!(parse("a, b"), Err(ParseError::UnrecognizedToken { token: (3, _, 4), .. })));
}

#[test]
fn recovery_hands_over_what_it_dropped() {
    let mut errors = Vec::new();
    let lines = LinesParser::new().parse(&mut errors, &|n| n * 10, words("a 6/2 ; b c d ; e 8/4 ;"));
    assert_eq!(lines, Ok(vec![(0, 30, 2), (3, 0, 6), (7, 20, 9)]));
    assert_eq!(errors.len(), 1);
    assert_eq!(errors[0].dropped_tokens, [(4, Word::Name("c"), 5), (5, Word::Name("d"), 6)]);
    assert_eq!(
        LinesParser::new().parse(&mut errors, &|n| n, words("a ?")),
        Err(ParseError::User { error: '?' })
    );
}

#[test]
fn a_wrapper_can_name_the_bound_on_tokens() {
    fn echo(
        tokens: impl IntoIterator<Item: __ToTriple>,
    ) -> Result<String, ParseError<(), char, &'static str>> {
        EchoParser::new().parse(tokens)
    }
    assert_eq!(echo("<x,".chars()).unwrap(), "xx");
    assert_eq!(echo([Ok('<'), Err("lost")]), Err(ParseError::User { error: "lost" }));
}
