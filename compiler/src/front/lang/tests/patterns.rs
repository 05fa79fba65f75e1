//! Fragments, anchors and accents leave a pattern meaning what it says.

use fastrand::Rng;
use regex_automata::meta::Regex;
use unicode_normalization::UnicodeNormalization;

use super::{language, rules};
use crate::grammar::{Extent, LexerSpec, RuleAction, Tokens};

fn lexer(text: &str) -> LexerSpec {
    let Tokens::Lexed(spec) = language(text).tokens else { panic!("the grammar has a lexer") };
    spec
}

fn whole(pattern: &str) -> Regex {
    Regex::new(&format!(r"\A(?:{pattern})\z")).unwrap()
}

/// The pattern of the only token.
fn pattern(declarations: &str, written: &str) -> String {
    let spec = lexer(&format!("{declarations} S = r\"{written}\";"));
    let Extent::Pattern(pattern) = &spec.entries[0].extent else { panic!("the token is a pattern") };
    pattern.clone()
}

const ALPHABET: &str = "abF&?() :";

/// A piece of a pattern that matches one character, and those of `ALPHABET` that it does.
fn piece(random: &mut Rng, fragment: &str) -> (String, String) {
    let others = |taken: &str| ALPHABET.chars().filter(|&each| !taken.contains(each)).collect();
    let (pattern, matched) = match random.u8(..8) {
        0 => ("(?&F)", fragment.to_owned()),
        1 => ("[(?&F)b]", format!("{fragment}b")),
        2 => ("[^(?&F)]", others(fragment)),
        3 => ("[[(?&F)]--&]", fragment.replace('&', "")),
        4 => (r"[\(?&F)]", "(?&F)".to_owned()),
        5 => ("(?x: (?&F) # (?&None)\n)", fragment.to_owned()),
        6 => (r"(?:\\{0}(?&F))", fragment.to_owned()),
        _ => ("[?(?&F)(?&F)]", format!("{fragment}?")),
    };
    (pattern.to_owned(), matched)
}

#[test]
fn a_fragment_matches_the_same_wherever_it_stands() {
    let fragments = [
        ("a", "a"),
        ("[a&]", "a&"),
        ("a| ", "a "),
        (r"(\()|:", "(:"),
        ("(?i)f", "F"),
        ("(?ix) A # or not", "a"),
    ];
    for seed in 0..100 {
        let mut random = Rng::with_seed(seed);
        let (fragment, matched) = fragments[random.usize(..fragments.len())];
        let (first, second) = (piece(&mut random, matched), piece(&mut random, matched));
        let written = format!("{}{}", first.0, second.0);
        let regex = whole(&pattern(&format!("fragment F = r\"{fragment}\";"), &written));
        for (a, b) in ALPHABET.chars().flat_map(|a| ALPHABET.chars().map(move |b| (a, b))) {
            let expected = first.1.contains(a) && second.1.contains(b);
            assert_eq!(regex.is_match(&format!("{a}{b}")), expected, "{written} with {fragment} on {a}{b}");
        }
    }
}

#[test]
fn a_class_of_bytes_takes_a_fragment() {
    let pattern = pattern(r#"input &[u8]; fragment High = r"[\x80-\xff]";"#, "[(?&High)a]");
    assert_eq!(pattern, r"[[\x80-\xff]a]");
}

#[test]
fn only_the_alternatives_that_say_so_are_anchored() {
    let spec = lexer("skip r\"\\Aa|b\"i | r\"(?x) \\A c # a comment\"; S = \"s\";");
    let preamble = whole(&spec.preamble.unwrap());
    assert_eq!(["A", "b", "c"].map(|text| preamble.is_match(text)), [true, false, true]);
    assert!(spec.entries.iter().any(|entry| matches!(&entry.extent, Extent::Pattern(it) if it == "(?i)b")));
}

#[test]
fn a_grammar_saved_with_decomposed_accents_is_the_same_grammar() {
    let text = r##"// l'été "
        /* " /* é */ */ fragment Clé = r"[à-ÿ]"; token Mot = r#"é+"(?&Clé)"#; precedence { left "≠"; }
        Été = '"' 'é' "한"+ Mot | Été "≠" Été | r"\\ö[^ü]"; examples { "\"é" }"##;
    let decomposed: String = text.nfd().collect();
    assert_ne!(text, decomposed);
    assert_eq!(rules(text), rules(&decomposed));
    assert_eq!(format!("{:?}", lexer(text)), format!("{:?}", lexer(&decomposed)));
    assert_eq!(language(&decomposed).examples[0].text, "\"é");
}

#[test]
fn composing_changes_no_character_escape_or_range() {
    for written in [
        "[\u{f900}-\u{faff}]",
        "\u{2126}\u{212b}\u{958}",
        "\\w\u{301}",
        "\\x6e\u{301}",
        "[a-e\u{300}-\u{36f}]",
    ] {
        assert_eq!(pattern("", written), written);
    }
    assert_eq!(language("S = \"\u{2126}\" '\u{212a}';").grammar.terminals.values()[3].name, "\u{212a}");
}

#[test]
fn strings_in_actions_stay_as_written() {
    let action = "f (\"e\u{301}\" , [r\"o\u{308}\"])";
    let language = language(&format!("S: u8 = \"e\u{301}\" => {action};"));
    let RuleAction::Code(code) =
        &language.semantics.unwrap().actions[language.grammar.rules.ids().next().unwrap()]
    else {
        panic!("the rule has an action")
    };
    assert_eq!(code.body.to_string(), action);
    assert_eq!(language.grammar.terminals.values()[2].name, "é");
}
