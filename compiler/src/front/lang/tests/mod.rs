//! What the language lowers to. The Rust that it attaches is compiled and run by the tests of `mal-derive`.

mod conditions;
mod diagnostics;
mod less;
mod patterns;
mod random;
mod writing_out;
mod yacc;

use std::sync::Arc;

use quote::ToTokens;

use crate::base::{Diagnostics, Error, Limits, Source};
use crate::grammar::{Grammar, Language, RuleAction, TokenValue};

/// Reads a grammar as the driver does.
pub(crate) fn read(
    source: &Arc<Source>,
    limits: &Limits,
    diagnostics: &mut Diagnostics,
) -> Result<Language, Error> {
    super::read_with(source, super::Surroundings::default(), crate::driver::find_clashes, limits, diagnostics)
}

fn language(text: &str) -> Language {
    read(&Source::new("test.mal", text), &Limits::default(), &mut Diagnostics::default()).unwrap()
}

fn rules(text: &str) -> Vec<String> {
    let grammar = language(text).grammar;
    grammar.rules.ids().map(|rule| grammar.rule_text(rule)).collect()
}

fn level(grammar: &Grammar, rule: &str) -> Option<u32> {
    let id = grammar.rules.ids().find(|&id| grammar.rule_text(id) == rule).expect("the rule exists");
    grammar.rules[id].precedence.map(|precedence| precedence.level)
}

#[test]
fn typed_rules_keep_their_actions_and_precedence() {
    let Language { grammar, semantics, .. } = language(
        r#"skip r"\s+";
        token Num: i64 = r"[0-9]+" => |text| text.parse();
        precedence { left "+" "-"; left "*" "/"; }
        pub Expr: i64 = { l:Expr "+" r:Expr => l + r, l:Expr "*" r:Expr => l * r, "(" e:Expr ")" => e, Num };"#,
    );
    assert_eq!(level(&grammar, r#"Expr -> Expr "+" Expr"#), Some(1));
    assert_eq!(level(&grammar, r#"Expr -> Expr "*" Expr"#), Some(2));
    let actions = semantics.unwrap().actions;
    let [RuleAction::Code(sum), _, RuleAction::Forward(1), RuleAction::Forward(0)] = actions.values() else {
        panic!("values that pass through unchanged need no code");
    };
    assert_eq!(sum.body.to_string(), "l + r");
    assert_eq!(grammar.rules.values()[1].span.as_ref().unwrap().text(), r#"l:Expr "*" r:Expr"#);
}

#[test]
fn a_grammar_with_no_types_has_no_semantics() {
    assert!(language(r#"token N: u8 = r"[0-9]"; S = x:N "a";"#).semantics.is_none());
}

#[test]
fn alternatives_may_be_written_in_several_ways() {
    let expected = rules(r#"pub S = { "a" S, "b" };"#);
    for text in
        [r#"S = "a" S | "b""#, r#"S = { | 'a' S | 'b' }"#, r#"S = { "a" S; "b"; };;"#, r#"S = "a" S, "b";"#]
    {
        assert_eq!(rules(text), expected, "{text}");
    }
}

#[test]
fn no_word_is_reserved() {
    assert_eq!(rules(r#"token = skip type; skip: () = "a"; type = inline; inline = "b";"#).len(), 4);
}

#[test]
fn an_action_ends_at_its_own_comma() {
    let text = r#"S: u8 = { "a" => f::<A, B>(), "b" => |x, y| x, "c" => { 1 } "d" => { 1 }.min(2), "e" => a < b, "f" => c > d }"#;
    assert_eq!(rules(text).len(), 6);
}

#[test]
fn an_elided_lifetime_is_that_of_the_input() {
    for (written, expected) in [
        ("(&str, Vec<&'static &[u8]>)", "(&'inputstr,Vec<&'static&'input[u8]>)"),
        ("(fn(&u8) -> A<&u8, B>, &u8)", "(fn(&u8)->A<&u8,B>,&'inputu8)"),
        ("Map<Box<dyn Fn(&'_ u8) + '_>, Cow<str>>", "Map<Box<dynFn(&'_u8)+'input>,Cow<'input,str>>"),
    ] {
        let types = language(&format!(r#"S: {written} = "a" => f();"#)).semantics.unwrap().types;
        assert_eq!(types.values()[0].to_token_stream().to_string().replace(' ', ""), expected);
    }
}

#[test]
fn a_derived_type_is_boxed_only_where_a_written_type_holds_it_in_place() {
    for (written, is_boxed) in [
        ("ast::Expr", true),
        ("(Vec<u8>, Option<Expr>)", true),
        ("Spanned<self::ast::Expr>", true),
        ("HashMap<(u8, u8), ast::Expr>", false),
        ("Option<Arc<ast::Expr>>", false),
        ("crate::ast::Expr", false),
    ] {
        let text =
            format!(r#"derive(); use ast::Expr; Expr = "n" | "-" Inner; Inner: {written} = e:Expr => f(e);"#);
        let items = language(&text).semantics.unwrap().items.to_string();
        assert_eq!(items.contains("Box"), is_boxed, "{written}");
    }
}

#[test]
fn a_token_is_hidden_only_by_a_pattern_that_matches_all_that_it_does() {
    for (first, second, is_hidden) in [
        ("T::A(_)", r#"T::A("a")"#, true),
        (r#"T::A("a")"#, "T::A(_)", false),
        ("T::A(..)", "lexer::T::A(1, B)", true),
        ("T::A(.., 1)", "T::A(1, ..)", false),
        ("T::A { .. }", "T::A { kind: B, .. }", true),
        ("T::A { kind: B, .. }", "T::A { text: _, .. }", false),
        ("T::B | T::A('a'..='z')", "T::A('b' | 'c'..'e')", true),
        ("T::A(0..9)", "T::A(9)", false),
        ("A", "B", false),
    ] {
        let text = format!("input T; token X = {first}; token Y = {second}; S = X Y;");
        let mut warnings = Diagnostics::default();
        read(&Source::new("test.mal", &text), &Limits::default(), &mut warnings).unwrap();
        assert_eq!(warnings.take().len(), usize::from(is_hidden), "{text}");
    }
}

#[test]
fn the_pattern_of_an_external_token_binds_value() {
    for (written, expected) in [
        ("tok::T::a(mut n, _, true)", "tok::T::a(value,_,true)"),
        ("T::A { kind: Kind::b, text, .. }", "T::A{kind:Kind::b,text:value,..}"),
        ("A { x: n @ 1..=9 } | B(n, None)", "A{x:value@1..=9}|B(value,None)"),
    ] {
        let terminals =
            language(&format!("input T; token A: u8 = {written}; S = A;")).semantics.unwrap().terminals;
        let TokenValue::External { pattern, .. } = &terminals.values()[2] else {
            panic!("the token is external")
        };
        assert_eq!(pattern.to_string().replace(' ', ""), expected);
    }
}

#[test]
fn options_and_lists_need_no_empty_rule() {
    let expected = [
        r#"S -> "a" "b"+ "c""#,
        r#"S -> "a" "c""#,
        r#"S -> "b"+ "c""#,
        r#"S -> "c""#,
        r#""b"+ -> "b""#,
        r#""b"+ -> "b"+ "b""#,
    ];
    assert_eq!(rules(r#"S = "a"? "b"* "c";"#), expected);
}

#[test]
fn many_options_do_not_multiply_without_bound() {
    let options: String = (0..40).map(|index| format!("\"o{index}\"? ")).collect();
    assert_eq!(rules(&format!("S = {options};")).len(), 32 + 35 * 2);
}

#[test]
fn a_large_unordered_group_takes_fewer_rules_than_it_has_orders() {
    let members: Vec<_> = (0..8).map(|index| format!("\"m{index}\"")).collect();
    assert!(rules(&format!("S = ({});", members.join(" & "))).len() < 3000);
}

#[test]
fn each_operator_of_a_class_gets_its_own_rule() {
    let rules =
        r##"E = E Op E | #[prec(Sign)] Sign E | "x"; Op = Sum | "*"; Sum = "+" | "-"; Sign = "-" | "#";"##;
    let plain = language(&rules.replace("#[prec(Sign)]", "")).grammar;
    assert_eq!(level(&plain, r#"E -> E "-" E"#), None);
    let declared = language(&format!(
        r#"{} precedence {{ left Sum; left "*"; right Unary; }}"#,
        rules.replace("prec(Sign", "prec(Unary")
    ))
    .grammar;
    assert_eq!(level(&declared, r#"E -> E "-" E"#), Some(1));
    assert_eq!(level(&declared, r#"E -> E "*" E"#), Some(2));
    assert_eq!(level(&declared, "E -> Sign E"), Some(3));
    assert!(declared.nonterminals.values().iter().all(|rule| rule.name != "Op"));
}

#[test]
fn a_class_of_words_stays_a_phrase() {
    assert_eq!(rules(r#"NP = Adj NP | "n"; Adj = "big" | "red";"#)[0], "NP -> Adj NP");
}

#[test]
fn a_rule_has_the_precedence_of_its_last_token_that_has_one() {
    let grammar = language(r#"precedence { left "?"; left ":"; } E = E "?" E ":" E "." | "x";"#).grammar;
    assert_eq!(level(&grammar, r#"E -> E "?" E ":" E ".""#), Some(2));
}

#[test]
fn a_keyword_that_is_a_name_yields() {
    let grammar = language(r#"token Name = r"[a-z]+" | keywords("from"); S = "from" Name;"#).grammar;
    let yielding: Vec<_> =
        grammar.rules.iter().filter(|(_, rule)| rule.yields).map(|(id, _)| grammar.rule_text(id)).collect();
    assert_eq!(yielding, [r#"(Name or keyword) -> "from""#]);
}

#[test]
fn instances_are_shared_and_named_as_written() {
    let rules = rules(r#"S = Pair<"a", "b"> Pair<"a", "b">; Pair<A, B> = A B;"#);
    assert_eq!(rules, [r#"S -> Pair<"a", "b"> Pair<"a", "b">"#, r#"Pair<"a", "b"> -> "a" "b""#]);
}

#[test]
fn examples_know_their_entry_point_and_place() {
    let language = language(r#"pub A = "a"; pub B = "b"; examples { "⟦a⟧" } examples B { reject "\n" }"#);
    let [first, second] = &language.examples[..] else { panic!("there are two examples") };
    assert_eq!((first.span.text(), first.start, first.rejected), ("⟦a⟧", language.grammar.starts[0], false));
    assert_eq!(
        (second.text.as_str(), second.start, second.rejected),
        ("\n", language.grammar.starts[1], true)
    );
}
