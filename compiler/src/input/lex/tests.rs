use mal_runtime::v2::DeadEnds;

use super::{Lexer, Table};
use crate::base::{Diagnostics, Error, Limits, Source};
use crate::grammar::{Extent, Grammar, Sentence, Tokens};

fn lexer(text: &str) -> (Grammar, Lexer) {
    let language = crate::front::lang::read(
        &Source::new("test.mal", text),
        &Limits::default(),
        &mut Diagnostics::default(),
    )
    .unwrap();
    let Tokens::Lexed(spec) = &language.tokens else { panic!("the grammar has a lexer") };
    (language.grammar, Lexer::new(spec).unwrap())
}

fn example(grammar: &str, text: &str) -> Result<(Grammar, Sentence), Error> {
    let (grammar, lexer) = lexer(grammar);
    let sentence =
        lexer.sentence(&grammar, Source::new("input", text).span(0..text.len()), grammar.start())?;
    Ok((grammar, sentence))
}

/// Each token as `name=text`.
fn tokens(grammar: &str, text: &str) -> String {
    let (grammar, sentence) = example(grammar, text).unwrap();
    let tokens = sentence.tokens.iter().enumerate();
    let shown =
        tokens.map(|(at, &token)| format!("{}={}", grammar.terminals[token].name, sentence.token_text(at)));
    shown.collect::<Vec<_>>().join(" ")
}

const WORDS: &str = r#"skip " "; token Word = r"[^ \x22]+"; token Text = r"\x22[^\x22]*\x22"; S = Item*; Item = Word | Text;"#;

#[test]
fn the_longest_match_wins_and_then_the_literal() {
    let grammar = r#"skip " "; token Name = r"[a-z]+"; S = Name "if" "=" "==" "for"i;"#;
    assert_eq!(tokens(grammar, "if iffy === FoR"), "if=if Name=iffy ===== === for=FoR");
}

#[test]
fn a_bounded_pattern_beats_one_that_includes_it_and_priority_beats_both() {
    let grammar = r#"skip " "; token Name = r"[a-z]+"; token Bool = r"yes|no"; #[priority(1)] token Ns = r"no+"; S = Name Bool Ns;"#;
    assert_eq!(tokens(grammar, "yes no not"), "Bool=yes Ns=no Name=not");
}

#[test]
fn lexing_goes_on_after_text_that_is_no_token() {
    assert_eq!(tokens(r#"S = "a" "bcd";"#, "aébca"), "a=a <unknown>=é <unknown>=bc a=a");
}

#[test]
fn comments_nest_and_fences_match() {
    let grammar = r#"skip nested("/*", "*/"); token Long = fenced("[=[", '=', "]=]"); S = Long "a" "[";"#;
    assert_eq!(tokens(grammar, "/*/*/a*/*/a[=[]]]==]]=][[]]["), "a=a Long=[=[]]]==]]=] Long=[[]] [=[");
    assert_eq!(tokens(grammar, "a/*/**/a"), "a=a <unknown>=/*/**/a");
    assert_eq!(tokens(grammar, "[=[]]"), "<unknown>=[=[]]");
}

#[test]
fn a_preamble_is_skipped_only_at_the_start() {
    assert_eq!(tokens(r##"skip r"\A#.*\n"; S = "#";"##, "#!x\n#"), "#=#");
}

#[test]
fn byte_patterns_see_the_bytes_behind_a_stand_in() {
    let (grammar, lexer) = lexer(r#"input &[u8]; token High = r"[\x80-\xFF]+"; S = High "a";"#);
    let sentence =
        lexer.input(&grammar, Source::new("input", "??a").span(0..3), b"\xFF\x80a", grammar.start());
    assert_eq!((sentence.tokens[1], sentence.ranges), (grammar.word("a"), vec![0..2, 2..3]));
}

#[test]
fn marks_lie_between_tokens() {
    let (grammar, sentence) = example(WORDS, r#"a ⟦b ⟦Item: "⟦c⟧"⟧ key: d⟧"#).unwrap();
    let name = |phrase: Option<_>| phrase.map(|id| grammar.nonterminals[id].name.as_str());
    let marks: Vec<_> = sentence.marks.iter().map(|mark| (mark.tokens.clone(), name(mark.phrase))).collect();
    assert_eq!(marks, [(2..3, Some("Item")), (1..5, None)]);
    assert_eq!((sentence.token_text(2), sentence.token_text(4)), (r#""⟦c⟧""#, "d"));
}

#[test]
fn a_grammar_may_have_the_brackets_as_tokens() {
    assert_eq!(tokens(r#"S = "⟦" "⟧";"#, "⟦⟧"), "⟦=⟦ ⟧=⟧");
}

#[test]
fn faulty_marks() {
    let errors = ["a ⟦b", "a ⟧", "⟦Itme: a⟧"].map(|text| example(WORDS, text).unwrap_err().to_string());
    insta::assert_snapshot!(errors.join("\n\n"));
}

const COMMENT: &str = r"/\*([^*]|\*+[^*/])*\*+/";

fn table_of(patterns: &[&str], bytes: bool) -> Table {
    let extents: Vec<_> = patterns.iter().map(|&pattern| Extent::Pattern(pattern.to_owned())).collect();
    super::table(extents.iter(), bytes).unwrap()
}

/// Each match and its end, or where the patterns got stuck.
fn matches(table: &Table, text: &str, remember: bool) -> Vec<(Option<usize>, usize)> {
    let (mut found, mut at, mut dead_ends) = (Vec::new(), 0, DeadEnds::default());
    while at < text.len() {
        if !remember {
            dead_ends = DeadEnds::default();
        }
        let longest = table.patterns().longest(text.as_bytes(), at, &mut dead_ends);
        at = longest.map_or(text.ceil_char_boundary(at + 1), |(_, end)| end);
        found.push((longest.ok().map(|(pattern, _)| pattern), at));
    }
    found
}

#[test]
fn neither_dead_ends_nor_the_alphabet_change_a_match() {
    let pool = [
        "a",
        "é",
        "[aé]*b",
        "(aa)*語",
        "é[^b]*bb",
        "(?:aé|éa)+ ",
        r"\p{Greek}{1,3}",
        "[^a]",
        "(?i)Éλ",
        "[a-ê]{2}",
    ];
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..60 {
        let patterns: Vec<_> = (0..random.usize(2..6)).map(|_| random.choice(pool).unwrap()).collect();
        let as_bytes: Vec<_> = patterns.iter().map(|pattern| format!("(?u:{pattern})")).collect();
        let reference = table_of(&as_bytes.iter().map(String::as_str).collect::<Vec<_>>(), true);
        let table = table_of(&patterns, false);
        for _ in 0..10 {
            let piece = |_| {
                random
                    .choice(["a", "é", "aé", "b", "語", " ", "λ", "😀"])
                    .unwrap()
                    .repeat(1 << random.u32(..7))
            };
            let text: String = (0..8).map(piece).collect();
            assert_eq!(
                matches(&table, &text, true),
                matches(&reference, &text, false),
                "{patterns:?} on {text:?}"
            );
        }
    }
}

#[test]
fn a_pattern_that_reads_far_and_fails_reads_the_text_once() {
    // Reading it again for each opener would take hours.
    let text = "a /* ".repeat(100_000);
    let found = matches(&table_of(&["[a /*]", COMMENT], false), &text, true);
    assert_eq!(found.len(), text.len());
}

#[test]
fn only_lexers_that_could_read_again_need_dead_ends() {
    let may_reread = |patterns: &[&str]| table_of(patterns, false).may_reread();
    assert!(may_reread(&["/", r"\*", COMMENT]));
    assert!(may_reread(&["a", "a*b"]));
    assert!(may_reread(&["[a-z]", "<", "<[a-z<]*>"]));
    assert!(!may_reread(&["[a-z]+", COMMENT]));
    assert!(!may_reread(&[r"[0-9]+(\.[0-9]+)?", r"\.", "'([^']|'')*'"]));
    assert!(!may_reread(&[r"\[", "=", r"\[=*\["]));
}

#[test]
fn a_counted_unicode_class_takes_few_states() {
    let table = table_of(&[r"\w{1,16}"], false);
    assert!(table.patterns().matches.len() < 40);
    assert!(table.states_over_bytes() > 4000);
}
