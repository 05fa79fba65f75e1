//! What `import` writes gives the values of the `.lalrpop` file.

use crate::{calculator, imported_calculator, imported_letters, imported_nested_words, words};

#[test]
fn every_short_input_has_the_same_value() {
    const TOKENS: [&str; 8] = ["2", "abc", "-", "^", "(", ")", "Max", ","];
    let mut accepted = 0;
    for length in 1..=5 {
        for number in 0..TOKENS.len().pow(length) {
            let token = |place| TOKENS[number / TOKENS.len().pow(place) % TOKENS.len()];
            let text = (0..length).map(token).collect::<Vec<_>>().join(" ");
            let value = calculator::ExprParser::new().parse(1, &text).ok();
            assert_eq!(imported_calculator::parse_expr(1, &text).ok(), value, "{text}");
            let constant = calculator::ConstantParser::new().parse(1, &text).ok();
            assert_eq!(imported_calculator::parse_constant(1, &text).ok(), constant, "{text}");
            accepted += usize::from(value.is_some());
        }
    }
    assert!(accepted > 50);
}

#[test]
fn locations_tuples_and_errors_carry_over() {
    assert_eq!(imported_calculator::parse_spans(1, " ab  c"), Ok(vec![(1, "ab", 3), (5, "c", 6)]));
    for (text, place) in [("a - (", 2), ("a   (", 4)] {
        assert_eq!(calculator::PlaceParser::new().parse(1, text), Ok(place));
        assert_eq!(imported_calculator::parse_place(1, text), Ok(place));
    }
    assert_eq!(imported_calculator::parse_pair(1, "[a]"), Ok(("[", "a", "]")));
    assert_eq!(imported_calculator::parse(1, "99999999999999999999"), Err("too large".into()));
    assert_eq!(imported_letters::parse("<x,".chars().map(|letter| ((), letter, ()))).unwrap(), "xx");
    let lines = imported_nested_words::parse(&mut Vec::new(), &|n| n * 10, words("a 6/2 ; e 8/4 ;"));
    assert_eq!(lines, Ok(vec![(0, 30, 2), (3, 20, 5)]));
}
