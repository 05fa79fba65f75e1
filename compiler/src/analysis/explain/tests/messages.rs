//! Each conflict message, and that its fixes work when pasted.

use insta::assert_snapshot;

use super::{CALCULATOR, analyse, mal, said};
use crate::analysis::explain::conflicts;
use crate::analysis::lr::Guesses;
use crate::base::{Diagnostics, Limit, Limits, Severity, Source};
use crate::grammar::{Language, testing};

const DANGLING_ELSE: &str = r#"skip r"\s+";
token Name = r"[a-z]+";
pub Program = "begin" Statement "end";
Statement = {
    "if" Name "then" Statement ("else" Statement)?,
    Name,
};
"#;

const TWO_NAMES: &str = r#"skip r"\s+";
token Name = r"[a-z]+";
token Tag = r"@[0-9]{2}";
pub Unused = "u";
pub Item = Tag (Call | Declaration) ";";
Call = Name "(" Name ")";
Declaration = Name "(" Name ")";
"#;

const NO_BLANKS: &str = r##"token Text = r#""[a-z]*""#;
pub Row = Cell+;
Cell = Text+;
"##;

const PREFIX: &str = r#"skip r"\s+";
token Num = r"[0-9]+";
pub Expr = "!" Expr | Expr "&" Expr | Expr "?" | Num;
"#;

const FAR: &str = r#"skip r"\s+";
pub S = A Pad Pad "a" | B Pad Pad "b";
A = "x";
B = "x";
Pad = "." "." "." "." ".";
"#;

const UNBOUNDED: &str = r#"skip r"\s+";
token Name = r"[a-z]+";
pub S = Type "*"* Name ";" | Value "*"* "=" Name;
Type = Name;
Value = Name;
"#;

const LACKING: [&str; 2] =
    ["pub S = \"x\" | A;\nA = \"x\";\n", "pub S = \"x\" \"y\" | \"x\" A \"y\";\nA = \"a\"?;\n"];

fn message(text: &str) -> String {
    said(&mal(text), &Limits::default())
}

fn cfg(text: &str) -> Language {
    let grammar = crate::front::nltk::cfg(
        &Source::new("test.cfg", text),
        &Limits::default(),
        &mut Diagnostics::default(),
    );
    Language::of_words(grammar.unwrap())
}

#[test]
fn operators() {
    assert_snapshot!(message(CALCULATOR));
}

#[test]
fn operators_beside_declared_ones() {
    assert_snapshot!(message(&format!("{CALCULATOR}precedence {{ left \"+\" \"-\"; left \"*\"; }}\n")));
}

#[test]
fn hidden_operators() {
    assert_snapshot!(message("skip \" \";\npub E = E Op E | \"n\";\nOp = \"+\" | \"*\" | \"is\" \"not\";\n"));
}

#[test]
fn operators_with_no_token_of_their_own() {
    let grammar = "skip \" \";\npub E = Not E | E \"&\" E | \"n\";\nNot = \"!\" | \"~\";\n";
    assert_snapshot!(message(grammar));
    let fixed = grammar.replace("Not E", "#[prec(Tight)] Not E") + "precedence { left \"&\"; left Tight; }";
    assert_eq!(message(&fixed), "");
}

#[test]
fn dangling_else() {
    assert_snapshot!(message(DANGLING_ELSE));
}

#[test]
fn two_names_for_one_phrase() {
    assert_snapshot!(message(TWO_NAMES));
}

#[test]
fn a_reading_that_only_lacks_a_phrase() {
    assert_snapshot!(message(LACKING[0]));
    for grammar in LACKING {
        let lacking = fixes(grammar).into_iter().find(|fix| fix.contains("⟦!")).unwrap();
        assert_eq!(message(&format!("{grammar}{lacking}")), "");
    }
}

#[test]
fn bounded_lookahead() {
    assert_snapshot!(message(FAR));
    let mut limits = Limits::default();
    for (tokens, open) in [(10, 1), (11, 0)] {
        limits.set(Limit::Lookahead, tokens);
        assert_eq!(analyse(&mal(FAR), &limits).unwrap().open().count(), open);
    }
}

#[test]
fn unbounded_lookahead() {
    assert_snapshot!(message(UNBOUNDED));
    assert_eq!(
        message(&UNBOUNDED.replace("\nType", "\ninline Type").replace("\nValue", "\ninline Value")),
        ""
    );
}

#[test]
fn unbounded_lookahead_among_many_operators() {
    let grammar = r#"skip " ";
        token Id = r"[a-z]+";
        pub E = E Op E | "(" E ")" | "[" E ** "," "]" | "(" Pattern ** "," ")" "=>" Id | Id;
        Op = "+" | "-" | "*" | "/" | "<" | ">" | "==" | "&&" | "||" | "=";
        Pattern = Id | "[" Pattern ** "," "]";
        precedence { left Op; }"#;
    let message = message(grammar);
    assert!(
        message.contains("input 1: ( [ a • , b , c") && !message.contains("leaves a choice"),
        "{message}"
    );
}

#[test]
fn a_word_grammar() {
    let text = "S -> 'we' VP\nVP -> 'saw' NP | VP PP\nNP -> 'stars' | NP PP\nPP -> 'with' NP\n";
    assert_snapshot!(said(&cfg(text), &Limits::default()));
}

#[test]
fn a_guess() {
    let (language, limits) = (mal(DANGLING_ELSE), Limits::default());
    let analysis = analyse(&language, &limits).unwrap();
    let messages =
        conflicts(&language, &analysis, Severity::Warning, Some(&Guesses::default()), None, &limits);
    assert_snapshot!(messages[0].render(false));
}

#[test]
fn a_search_that_runs_out() {
    // The shortest sentence has 2^40 tokens.
    let doublings: String = (0..40).map(|level| format!("D{level} -> D{0} D{0}\n", level + 1)).collect();
    let text = format!("S -> A | B\nA -> D0\nB -> D0\n{doublings}D40 -> 'x'\n");
    assert_snapshot!(said(&cfg(&text), &Limits::default()));
}

#[test]
fn every_cause_is_reported_once() {
    let rules: String = (0..60).map(|n| format!("S -> A{n} | B{n}; A{n} -> t{n}; B{n} -> t{n};")).collect();
    let said = said(&Language::of_words(testing::grammar(&rules)), &Limits::default());
    assert_eq!((said.matches("is ambiguous").count(), said.matches("error: ").count()), (60, 60));

    let lists = r#"pub S = A | B; A = "a" | "b" | "c"; B = "a" | "b" | "c";"#;
    let bystander = r#"pub S = A | B | "(" (A | B | C); A = "x" "y"; B = "x" "y"; C = "x" "y";"#;
    let operators = r#"pub E = Sum | Not | "n"; Sum = E "+" E | E "-" E; Not = "!" E;"#;
    for grammar in [lists, bystander, operators] {
        assert_eq!(message(grammar).matches("error: ").count(), 1, "{}", message(grammar));
    }
}

#[test]
fn chains_of_unit_rules_are_folded() {
    let layers: String = (0..30).map(|n| format!("L{n} = L{0} | L{n} \"o{n}\" L{0};\n", n + 1)).collect();
    let text =
        format!("skip \" \";\npub E = L0 | \"if\" E E | \"if\" E E \"else\" E;\n{layers}L30 = \"n\";\n");
    assert_snapshot!(message(&text));
}

#[test]
fn no_line_is_long() {
    let operators: Vec<_> = (0..40).map(|n| format!("E \"operator{n}\" E")).collect();
    let words = "\"word\" ".repeat(80);
    let many = format!("skip \" \";\npub E = {} | \"n\";\n", operators.join(" | "));
    let long = format!("skip \" \";\npub S = A | B;\nA = {words};\nB = {words};\n");
    for grammar in [&many, &long] {
        let message = message(grammar);
        assert!(
            message.lines().all(|line| line.chars().count() <= 160) && message.lines().count() < 60,
            "{message}"
        );
    }
    let limits = Limits::default();
    for grammar in [many, long] {
        let language = mal(&grammar);
        let said =
            conflicts(&language, &analyse(&language, &limits).unwrap(), Severity::Error, None, None, &limits);
        assert_eq!(message(&format!("{grammar}{}", said[0].fixes().last().unwrap().replacement())), "");
    }
}

#[test]
fn empty_phrases_that_pile_up_are_not_followed_for_ever() {
    let message = message(r#"pub D = B ++ "," D ** "," "i"*; B = "b"*;"#);
    assert!(message.contains("is ambiguous"), "{message}");
}

/// What the first message offers to paste.
fn fixes(text: &str) -> Vec<String> {
    let message = message(text);
    let lines = message.split("\n\n").next().unwrap().lines();
    let fix = |line: &str| {
        Some(
            line[line.find("add: examples ").map(|at| at + 3).or(line.find(": precedence {"))? + 2..]
                .to_owned(),
        )
    };
    lines.filter(|line| line.contains("help:")).filter_map(fix).collect()
}

#[test]
fn every_fix_settles_its_conflict_when_pasted() {
    let open = |text: &str| analyse(&mal(text), &Limits::default()).unwrap().open().count();
    for (grammar, count) in [(CALCULATOR, 3), (DANGLING_ELSE, 3), (TWO_NAMES, 2), (NO_BLANKS, 2), (PREFIX, 3)]
    {
        let fixes = fixes(grammar);
        assert_eq!(fixes.len(), count, "{}", message(grammar));
        for fix in fixes {
            let (before, after) = (open(grammar), open(&format!("{grammar}{fix}")));
            assert!(after < before && (after == 0 || fix.starts_with("examples")), "{fix}");
        }
    }
}

#[test]
fn pasting_the_same_reading_again_and_again_settles_everything() {
    for reading in 0..2 {
        let mut grammar = CALCULATOR.to_owned();
        for _ in 0..16 {
            grammar.extend(fixes(&grammar).get(reading).cloned());
        }
        assert_eq!(message(&grammar), "");
    }
}
