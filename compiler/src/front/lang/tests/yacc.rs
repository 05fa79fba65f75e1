//! What the additions for yacc's grammars lower to.

use super::{language, level, rules};
use crate::base::{Diagnostics, Limits, Source};
use crate::grammar::{Associativity, ConflictCounts};

fn error(text: &str) -> String {
    let source = Source::new("test.mal", text);
    let read = crate::front::lang::read(&source, &Limits::default(), &mut Diagnostics::default());
    read.err().expect("the grammar is wrong").diagnostics[0].message.clone()
}

#[test]
fn the_declaration_holds_its_counts() {
    let yacc =
        language(r#"yacc(reduce_reduce = 1, shift_reduce = 20, lalr); S = "a";"#).grammar.yacc.unwrap();
    assert_eq!(
        (yacc.expected.unwrap(), yacc.lalr),
        (ConflictCounts { shift_reduce: 20, reduce_reduce: 1 }, true)
    );
    assert!(language(r#"yacc = "a";"#).grammar.yacc.is_none());
    assert_eq!(error(r#"yacc(shift_reduce = x); S = "a";"#), "expected a number of conflicts, found `x`");
    assert_eq!(error(r#"yacc; yacc; S = "a";"#), "`yacc` is declared twice");
}

#[test]
fn only_the_last_token_gives_a_precedence() {
    let text = r#"precedence { left "?"; right !; } E = E "?" E ":" E | "-" ! E | #[prec()] "?" E | "x";"#;
    let (plain, yacc) = (language(text).grammar, language(&format!("yacc; {text}")).grammar);
    assert_eq!(level(&plain, r#"E -> E "?" E ":" E"#), Some(1));
    assert_eq!(level(&yacc, r#"E -> E "?" E ":" E"#), None);
    assert_eq!(level(&yacc, r#"E -> "-" ! E"#), Some(2));
    assert_eq!(level(&plain, r#"E -> "?" E"#), None);
}

#[test]
fn rules_stay_as_they_are_written() {
    let text = r#"yacc; precedence { left "+"; } E = E Op E | "x" | "x"; Op = "+";"#;
    assert_eq!(rules(text), ["E -> E Op E", r#"E -> "x""#, r#"E -> "x""#, r#"Op -> "+""#]);
}

#[test]
fn a_level_may_have_no_associativity_and_a_token_may_be_called_level() {
    let grammar = language(r#"token level = "l"; precedence { level "a" level; } S = "a" level;"#).grammar;
    let declared = grammar.terminals.values().iter().filter_map(|terminal| terminal.precedence);
    assert_eq!(Vec::from_iter(declared.map(|each| each.associativity)), [Associativity::Undeclared; 2]);
}

#[test]
fn each_mid_rule_action_is_a_hidden_empty_rule() {
    let text = r#"S = "a" (=>) "b" | "a" (=>) "c";"#;
    assert_eq!(rules(text), [r#"S -> "a" $@1 "b""#, r#"S -> "a" $@2 "c""#, "$@1 ->", "$@2 ->"]);
    let language = language(text);
    assert!(language.semantics.is_none());
    assert!(language.grammar.nonterminals.values()[1..].iter().all(|each| each.hidden));
}

#[test]
fn a_rule_may_be_continued() {
    assert_eq!(rules(r#"S = T; T = "a"; S += { "b" }"#), ["S -> T", r#"S -> "b""#, r#"T -> "a""#]);
    assert_eq!(error(r#"S += "a";"#), "there is no rule `S` above to add to");
}

#[test]
fn rules_and_tokens_may_be_shown_by_other_names() {
    let text = r#"#[name("a.b")] token a_b = "a"; #[name("s-1")] pub s = a_b; examples s { "a" }"#;
    assert_eq!(rules(text), ["s-1 -> a.b"]);
    assert_eq!(error(r#"#[name("T")] S = T; T = "a";"#), "`T` is defined twice");
    assert_eq!(error(r#"#[name("x")] skip " "; S = "a";"#), "the attribute `name` has no meaning here");
}
