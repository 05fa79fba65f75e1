//! Unbounded lookahead, as the commands show it.

use crate::support::*;

const ARROWS: &str = r#"skip " "; token Name = r"[a-z]+";
pub Expr = "(" Parameter ++ "," ")" "=>" Expr | "(" Expr ++ "," ")" | Name;
Parameter = Name;"#;

#[test]
fn the_message_offers_the_declaration_and_the_flag_does_as_well() {
    let scratch = Scratch::new();
    scratch.write("g.mal", ARROWS).mal(&["check", "g.mal"]).exits(1).says("lookahead unbounded;");
    let flagged = scratch.mal(&["build", "g.mal", "--unbounded", "-o", "-"]).exits(0).stdout;
    scratch.write("g.mal", format!("{ARROWS} lookahead unbounded;"));
    assert_eq!(scratch.mal(&["build", "g.mal", "-o", "-"]).exits(0).stdout, flagged);
    scratch
        .write("g.mal", format!("{ARROWS} lookahead 3;"))
        .mal(&["check", "g.mal"])
        .exits(1)
        .says("`unbounded`");
}

#[test]
fn check_tells_how_often_and_how_far_each_choice_read() {
    let scratch = Scratch::new();
    scratch.write("g.mal", ARROWS).write("corpus", "(a, b) => c\n(a, b, c)\nx\n");
    let ran =
        scratch.mal(&["check", "g.mal", "--unbounded", "--lines", "--corpus", "corpus", "--json"]).exits(0);
    let expected = serde_json::json!([{
        "rivals": ["Expr -> Name •", "Parameter -> Name •"],
        "before": [r#"",""#],
        "count": 2,
        "mean_tokens": 5.0,
        "max_tokens": 6,
    }]);
    assert_eq!((&ran.json()[0]["races"], &ran.json()[0]["exact"]), (&expected, &true.into()));
}

#[test]
fn an_ambiguity_that_nothing_settles_is_still_an_error() {
    let grammar = format!(r#"{ARROWS} pub Sum = Sum "+" Sum | Expr;"#);
    let ran = Scratch::new().write("g.mal", &grammar).mal(&["check", "g.mal", "--unbounded"]).exits(1);
    assert_eq!(ran.says("the grammar is ambiguous").stderr.matches("error").count(), 1);
}

#[test]
fn a_grammar_that_needs_no_race_gives_the_same_parser() {
    let grammar = repository("examples/json/src/json.mal");
    let build = |flags: &[&str]| {
        Scratch::new().mal(&[&["build", &grammar, "-o", "-"], flags].concat()).exits(0).stdout
    };
    assert!(build(&["--unbounded"]) == build(&[]));
}

#[test]
fn a_reject_example_keeps_a_mark_from_giving_way() {
    let grammar = r#"skip " "; pub S = A "x"* | B "x"* "y"?; A = "a"; B = "a"; examples { "⟦A: a⟧ x" }"#;
    let scratch = Scratch::new();
    scratch
        .write("g.mal", grammar)
        .write("in", "a x x x x x y")
        .mal(&["run", "g.mal", "--unbounded", "in"])
        .exits(0);
    scratch.write("g.mal", format!(r#"{grammar} examples {{ reject "a x x x y" }}"#));
    scratch.mal(&["run", "g.mal", "--unbounded", "in"]).exits(1).says("cannot come here");
}

#[test]
fn the_commands_say_that_they_leave_a_predicate_open() {
    let grammar = r#"skip " "; token N = r"[a-z]"; state n: u8;
        pub S = T "*" N | V "*" V | T N; V = N; T = #[if(*n > 0)] N;"#;
    let scratch = Scratch::new();
    scratch.write("g.mal", grammar).write("in", "a * b\nt x\n");
    let ran = scratch
        .mal(&["run", "g.mal", "--lines", "in"])
        .exits(0)
        .says("leaves the choices of predicates open");
    assert_eq!(ran.stdout, "(S (V a) * (V b))\n(S (T t) x)\n");
    assert!(scratch.mal(&["check", "g.mal"]).exits(0).stdout.contains("predicates not asked"));
    scratch.mal(&["build", "g.mal", "--fallback", "-o", "-"]).exits(1).says("cannot ask a predicate");
    scratch
        .write("g.mal", r#"pub S = #[if(true)] "a";"#)
        .mal(&["check", "g.mal"])
        .exits(0)
        .says("never asked");
}

#[test]
fn every_grammar_on_the_page_compiles_with_no_warning() {
    let page = std::fs::read_to_string(repository("docs/unbounded.md")).unwrap();
    let grammars: Vec<_> =
        page.split("```mal\n").skip(1).filter_map(|rest| rest.split("```").next()).collect();
    assert_eq!(grammars.len(), 3);
    for grammar in grammars {
        let ran = Scratch::new().write("g.mal", grammar).mal(&["build", "g.mal", "-o", "-"]).exits(0);
        assert!(!ran.stderr.contains("warning"), "{grammar}\n{}", ran.stderr);
    }
}

#[test]
fn a_named_mark_covers_a_phrase_under_a_restriction() {
    let grammar = r#"skip " "; pub S = #[not("{")] E ";"; E = E "-" E | "{" "}" | "n";
        examples { "⟦E: n - n⟧ - n ;" }"#;
    let scratch = Scratch::new();
    scratch.write("g.mal", grammar).write("in", "n - n - n ;");
    let ran = scratch.mal(&["run", "g.mal", "in"]).exits(0);
    assert_eq!(ran.stdout, "(S (E (E (E n) - (E n)) - (E n)) ;)\n");
}
