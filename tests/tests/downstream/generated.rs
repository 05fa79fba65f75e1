//! Values, spans and names in generated code, under both backends.

use mal_runtime::ParseError;
use mal_tests::shadows::{self, shadows_direct, shadows_tables};
use mal_tests::{spans_direct, spans_tables, words};

#[test]
fn spans_cover_their_tokens_and_no_blanks() {
    let mut seen = Vec::new();
    let value = spans_direct::parse(&mut seen, " 1 -  ( a^#2^3 ) * (!! 4)  ");
    assert_eq!(value.unwrap(), "(1-((a^(xx^3))*4))");
    assert_eq!(seen, [10..14, 8..14, 7..7, 6..16, 20..22, 19..25, 6..25, 1..25]);
    assert_eq!(spans_direct::parse_marks(&mut seen, "! !").unwrap(), ["!", "!"]);
}

#[test]
fn conversions_and_actions_can_fail() {
    let message = |input| spans_direct::parse(&mut Vec::new(), input).unwrap_err().to_string();
    assert_eq!(message("1 + 256"), "number too large to fit in target type");
    assert_eq!(message("1 / 0 + 1"), "division by zero");
}

#[test]
fn both_backends_give_the_same_values_effects_and_errors() {
    let mut random = fastrand::Rng::with_seed(1);
    let (before, after) = (["(", "( !", "", "", "", ""], [")", " )", "", "", "", ""]);
    let (operands, operators) = (["0", "7", "ab", "#1", "1", "2", "300", "?"], ["+", " - ", "*", "/", "^ "]);
    let mut accepted = 0;
    for _ in 0..5000 {
        let parts = [&before[..], &operands, &after, &operators].into_iter().cycle();
        let input: String =
            parts.take(4 * random.usize(1..6) - 1).map(|from| from[random.usize(..from.len())]).collect();
        let (mut direct_seen, mut tables_seen) = (Vec::new(), Vec::new());
        let direct = spans_direct::parse(&mut direct_seen, &input).map_err(|e| e.map_token(|t| t as u32));
        let tables = spans_tables::parse(&mut tables_seen, &input).map_err(|e| e.map_token(|t| t as u32));
        assert_eq!((&direct, direct_seen), (&tables, tables_seen), "{input}");
        accepted += usize::from(direct.is_ok());
    }
    assert!(accepted > 500, "{accepted}");
}

#[test]
fn long_chains_of_operators_do_not_recurse() {
    let input = format!("{}1{}", "(".repeat(200_000), ")".repeat(200_000));
    assert_eq!(spans_direct::parse(&mut Vec::new(), &input).unwrap(), "1");
}

#[test]
fn the_users_names_do_not_meet_ours() {
    let input = "??? 7 type Type Self self _ */ /* \" \\ é e ``` \u{202e} Error";
    assert_eq!(shadows_direct::parse_größe(input), Ok(shadows::Values(33)));
    assert_eq!(shadows_tables::parse_größe(input), Ok(shadows::Values(33)));
    assert_eq!(shadows_direct::parse_parser("{ e }"), Ok(shadows::Result));
    assert_eq!(shadows_direct::parse_parser("{}"), Err(ParseError::User { error: shadows::Error }));
}

#[test]
fn every_word_is_a_token_of_its_own() {
    let input = "type Type Self _ */ \" \\ Unknown 1 más mas 日本 Éa Error a.m. am internationalization";
    let shown: Vec<_> = words::Lexer::new(input).map(|(_, token, _)| token.to_string()).collect();
    assert_eq!(shown.join(" "), input);
    assert_eq!(words::parse("\tmas\u{a0}").unwrap().to_string(), "(Self (type (a_b mas)))");
}

#[test]
fn a_word_in_another_case_is_found_only_if_the_grammar_lacks_it() {
    let tokens = words::Lexer::new("Type TYPE éA INTERNATIONALISATION typo");
    let shown: Vec<_> = tokens.map(|(_, token, _)| token.to_string()).collect();
    assert_eq!(shown, ["Type", "type", "Éa", "internationalisation", "<unknown>"]);
}
