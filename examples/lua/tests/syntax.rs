//! The readings that the manual gives in prose, and the corners of Lua's lexer.

mod luac;

use std::ops::Range;

use mal_example_lua::parse;

/// `text` with brackets around each `phrase` of several tokens.
fn bracketed(text: &str, phrase: &str) -> String {
    let tree = parse(text.as_bytes()).unwrap();
    let phrases = tree.root().descendants().filter(|node| node.name() == phrase && node.tokens().len() > 1);
    let spans: Vec<Range<usize>> = phrases.map(|node| node.span()).collect();
    let mut output = String::new();
    for (at, character) in text.char_indices() {
        output.extend(spans.iter().filter(|span| span.start == at).map(|_| '⟦'));
        output.push(character);
        output.extend(spans.iter().filter(|span| span.end == at + 1).map(|_| '⟧'));
    }
    output
}

#[track_caller]
fn assert_reads(marked: &str, phrase: &str) {
    assert_eq!(bracketed(&marked.replace(['⟦', '⟧'], ""), phrase), marked);
}

#[test]
fn every_pair_of_operators_groups_as_the_manual_says() {
    let levels = ["or", "and", "< > <= >= ~= ==", "|", "~", "&", "<< >>", "..", "+ -", "* / // %", "^"];
    let operators =
        || levels.iter().enumerate().flat_map(|(level, all)| all.split(' ').map(move |op| (level, op)));
    for (level, first) in operators() {
        for (other, second) in operators() {
            match level > other || level == other && !matches!(first, ".." | "^") {
                true => assert_reads(&format!("return ⟦⟦a {first} b⟧ {second} c⟧"), "exp"),
                false => assert_reads(&format!("return ⟦a {first} ⟦b {second} c⟧⟧"), "exp"),
            }
        }
        for unary in ["-", "not", "#", "~"] {
            match first {
                "^" => assert_reads(&format!("return ⟦{unary} ⟦a ^ b⟧⟧"), "exp"),
                _ => assert_reads(&format!("return ⟦⟦{unary} a⟧ {first} b⟧"), "exp"),
            }
            assert_reads(&format!("return ⟦a {first} ⟦{unary} b⟧⟧"), "exp");
        }
    }
}

#[test]
fn a_parenthesis_continues_a_call_wherever_it_can() {
    assert_reads("⟦a = b + c\n(print or io.write)('done')⟧", "stat");
    assert_reads("⟦a = b + c⟧;⟦(print or io.write)('done')⟧", "stat");
    assert_reads("⟦f()\n(g)()⟧", "stat");
    assert_reads("⟦f()\n(g).x = 1⟧", "stat");
    assert_reads("⟦local a = t.f\n(g)()⟧", "stat");
    assert_reads("⟦repeat until f\n(g)()⟧", "stat");
    assert_reads("⟦a = 1⟧\n⟦(g)()⟧", "stat");
    assert_reads("⟦local a⟧\n⟦(g)()⟧", "stat");
    assert!(parse(b"a = f\n(g).x = 1").is_err());
}

#[test]
fn corners_of_the_syntax() {
    for (text, valid) in luac::corners() {
        assert_eq!(parse(text).is_ok(), valid, "{}", text.escape_ascii());
    }
}

#[test]
#[ignore = "needs Debian's lua5.4, lua-penlight and luarocks"]
fn the_generated_parser_agrees_with_luac() {
    luac::compare(|texts| texts.iter().map(|text| parse(text).is_ok()).collect());
}
