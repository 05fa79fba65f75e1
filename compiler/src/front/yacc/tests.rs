//! The text that yacc grammars become, and what wrong ones are told.

use std::fmt::Write;

use super::Translation;
use crate::base::{Diagnostics, Error, Limits, Source};
use crate::front::lang;
use crate::grammar::{ConflictCounts, Grammar};

/// Uses all of bison's language that has a bearing on the result.
const EVERYTHING: &str = r#"/* A licence
 * of two lines. */
%{
  #include <stdio.h>  /* %} */
  const char *closer = "%}";
%}
%require "3.8"
%define api.value.type {struct value}
%define api.pure
%define lr.type lalr
%name-prefix="calc_"
%code requires { struct value { int n; }; }
%union tag { int n; }
%parse-param {int *sum} {int depth}
%destructor { free($$); } <*> <> NAME
%left "+" '-'      // Before its alias is declared.
%token <int> NUM 0x12c "number" PLUS "+" <std::vector<a->b>> NAME _("name"), END 0 "end of file"
%token UNUSED a left type
%precedence NEG error
%right left
%type <int> expr
%nterm <int> line.list
%start line.list
%%
// The first rule is not the start.
expr[sum]
  : expr[l] "+" expr[type] { $sum = $l + $type; /* } */ puts("}"); }
  | '-' expr %prec NEG {
        if ($2 == '}') {
	    $$ = 0;
        }
    }
  | expr '-' expr %prec UNUSED   /* This has no precedence. */
  | "number" | NAME <int>{ $$ = 1; }[one] '=' { mid(); } { last(); }
  | left type | a 'a' "a" "<=" '\n' '\x41' '\''
line.list: %empty | line.list my-line ;
%token LATE;
my-line: expr ';' ; | error LATE
expr: endless | '(' expr ')' = { old(); } ;
endless: '(' endless;
%%
int main() { " }
"#;

fn translate(text: &str, diagnostics: &mut Diagnostics) -> Result<String, Error> {
    Ok(Translation::new(&Source::new("test.y", text), diagnostics)?.text(Some(ConflictCounts::default())))
}

fn read(mal: &str) -> Result<Grammar, Error> {
    Ok(lang::read(&Source::new("test.mal", mal), &Limits::default(), &mut Diagnostics::default())?.grammar)
}

fn grammar(text: &str) -> Grammar {
    read(&translate(text, &mut Diagnostics::default()).unwrap()).unwrap()
}

fn rules(text: &str) -> Vec<String> {
    let grammar = grammar(text);
    grammar.rules.ids().map(|rule| grammar.rule_text(rule)).collect()
}

#[test]
fn every_form_is_translated() {
    let mal = translate(EVERYTHING, &mut Diagnostics::default()).unwrap();
    read(&mal).unwrap();
    insta::assert_snapshot!(mal);
}

#[test]
fn the_first_yaccs_forms_are_read() {
    let old = "%term A, B\n%0 C\n%< A\n%binary B\n%%\ns : s A s = { x; } | s B s %= A | C";
    let new = "%token A B C\n%left A\n%nonassoc B\n%%\ns: s A s { x; } | s B s %prec A | C;";
    let mal = |text| translate(text, &mut Diagnostics::default()).unwrap().replace("= { x", "{ x");
    assert_eq!(mal(old), mal(new));
}

#[test]
fn names_that_mean_something_to_mal_or_rust_are_kept() {
    let text = "%token token self mut right _\n%left right mut\n%%\n\
                pub: inline mut yacc[self] right _ a.b a-b a_b; inline: token; yacc: self; a.b: ; a-b: ; a_b: ;";
    assert_eq!(rules(text)[0], "pub -> inline mut yacc right _ a.b a-b a_b");
}

#[test]
fn only_an_action_that_something_follows_is_a_symbol() {
    assert_eq!(rules("%%\ns: {a} 'x' {b} {c} %prec 'x';")[0], r#"s -> $@1 "x" $@2"#);
    assert_eq!(rules("%%\ns: 'x' {a} %prec 'x' {b};")[0], r#"s -> "x" $@1"#);
}

#[test]
fn without_default_precedence_only_prec_gives_one() {
    let grammar = grammar("%no-default-prec\n%left '+'\n%%\ns: s '+' s | '+' s %prec '+' | 'x';");
    assert_eq!(
        Vec::from_iter(grammar.rules.values().iter().map(|rule| rule.precedence.is_some())),
        [false, true, false]
    );
}

#[test]
fn each_mistake_is_told_with_its_place() {
    let mut output = String::new();
    for text in [
        "",
        "%token A\ns: A;",
        "%tokn A\n%frobnicate { }\n%prec A\n%%\ns: ;",
        "%token\n%expect many\n%define lr.type slr\nA B\n%%\ns: ;",
        "%{ int x;\n%%\ns: ;",
        "%%\ns: { if (x) { y; } ;",
        "%%\ns: /* ;",
        "%%\ns: 'ab';",
        "%%\ns: '\\q';",
        "%%\ns: \"a;\n",
        "%%\ns: 1st;",
        "%%\ns: a[1];",
        "#if X\n%%\ns: ;",
        "%%\ns: 'a' %empty;\nt: %prec 'a' %prec 'b';\nu: 'a' 3;\n'v': ;",
        "%%\ns: 'a' %bogus;",
        "%token A\n%left A\n%right A\n%start t\n%%\ns: exrp %prec expr; expr: ; A: ;",
        "%%\ns: s 'a';",
        "%token A \"a\" B \"a\" END 0\n%%\ns: %?{ ok } A END | t; t: t;",
    ] {
        let mut diagnostics = Diagnostics::default();
        let mut all = translate(text, &mut diagnostics).err().map_or(Vec::new(), |error| error.diagnostics);
        all.extend(diagnostics.take());
        assert!(!all.is_empty(), "nothing is said of {text}");
        for diagnostic in all {
            _ = writeln!(output, "{}\n", diagnostic.render(false));
        }
    }
    insta::assert_snapshot!(output);
}

#[test]
fn a_damaged_grammar_is_refused_with_a_place_or_becomes_one_that_mal_reads() {
    let (mut random, mut translated) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..1000 {
        let mut text = EVERYTHING.to_owned();
        for _ in 0..random.usize(1..3) {
            let (at, from) = (random.usize(..text.len() - 8), random.usize(..EVERYTHING.len() - 8));
            text.replace_range(at..at + random.usize(..8), &EVERYTHING[from..from + random.usize(..8)]);
        }
        match translate(&text, &mut Diagnostics::default()) {
            Ok(mal) => {
                read(&mal).unwrap_or_else(|error| panic!("{text}\n{mal}\n{error}"));
                translated += 1;
            }
            Err(error) => assert!(error.diagnostics.iter().all(|each| !each.labels.is_empty()), "{text}"),
        }
    }
    assert!(translated > 100);
}
