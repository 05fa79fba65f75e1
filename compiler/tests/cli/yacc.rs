//! The `import` command on yacc grammars, and what the result does.

mod against_bison;
mod bison;
mod sentences;

use crate::support::*;
use crate::user_crate::UserCrate;

const DANGLING: &str = "%token IF ELSE X\n%%\ns: IF s | IF s ELSE s | X;";

/// A folder with `yacc` as `g.y`, and what it imports to as `g.mal`.
fn imported(yacc: &str) -> (Scratch, Ran) {
    let scratch = Scratch::new();
    let ran = scratch.write("g.y", yacc).mal(&["import", "g.y", "-o", "g.mal"]).exits(0);
    (scratch, ran)
}

/// The tree of each line, or nothing where it is rejected.
fn trees(scratch: &Scratch, lines: &str) -> Vec<String> {
    scratch.mal_with(&["run", "g.mal", "-"], lines).stdout.lines().map(str::to_owned).collect()
}

#[test]
fn the_result_reads_token_names_and_gives_a_node_for_each_rule() {
    let (scratch, _) =
        imported("%token A b.c \"bc\"\n%%\ns: A { mid(); } t-1 '+' '\\n'; t-1: \"bc\" | %empty;");
    let input = "A b.c + '\\n'\nA '+' '\\n'\nA A\n";
    assert_eq!(trees(&scratch, input), [r"(s A (t-1 b.c) + '\n')", r"(s A (t-1) '+' '\n')", ""]);
    assert_eq!(scratch.mal_with(&["run", "g.mal", "--lines", "-"], input).exits(1).stdout.lines().count(), 3);
    let sampled = scratch.mal(&["sample", "g.mal"]).exits(0).stdout;
    scratch.mal_with(&["run", "g.mal", "-"], sampled).exits(0);
}

#[test]
fn precedence_does_not_give_way_to_lookahead() {
    let (scratch, _) = imported("%left 'b'\n%left 'a'\n%%\ns: t 'b' 'c' | 'a' 'b' 'd'; t: 'a';");
    assert_eq!(trees(&scratch, "a b c\na b d\n"), ["(s (t a) b c)", ""]);
}

#[test]
fn the_first_rule_in_the_file_wins_wherever_its_nonterminal_began() {
    let (scratch, _) = imported("%%\ns: t | u; t: 'a'; u: 'b'; t: 'b';");
    assert_eq!(trees(&scratch, "b\n"), ["(s (u b))"]);
}

#[test]
fn a_count_that_changes_is_an_error_that_shows_the_conflicts() {
    let (scratch, ran) = imported(DANGLING);
    ran.says("1 shift/reduce and 0 reduce/reduce");
    assert_eq!(trees(&scratch, "IF IF X ELSE X\n"), ["(s IF (s IF (s X) ELSE (s X)))"]);
    scratch.write("g.mal", scratch.read("g.mal") + "s += { s X }");
    insta::assert_snapshot!(scratch.mal(&["check", "g.mal"]).exits(1).stderr);
}

#[test]
fn the_files_own_count_is_kept() {
    assert_eq!(imported(&format!("%expect 1\n{DANGLING}")).1.stderr, "");
    let (scratch, ran) = imported(&format!("%expect 0\n{DANGLING}"));
    ran.says("g.y:1:1");
    scratch.mal(&["check", "g.mal"]).exits(1).says("yacc(shift_reduce = 1);");
}

#[test]
fn lalr_is_followed_on_request_and_a_difference_is_told() {
    let rules = "%%\ns: 'a' t 'x' | 'a' u 'y' | 'b' t 'y' | 'b' u 'x'; t: 'c'; u: 'c';";
    let (scratch, ran) = imported(rules);
    ran.says("add `lalr`");
    assert_eq!(trees(&scratch, "a c x\na c y\n"), ["(s a (t c) x)", "(s a (u c) y)"]);
    let (scratch, _) = imported(&format!("%define lr.type lalr\n{rules}"));
    assert_eq!(trees(&scratch, "a c x\na c y\n"), ["(s a (t c) x)", ""]);
}

#[test]
fn the_conflicts_of_a_glr_grammar_are_left_to_lookahead() {
    let (scratch, ran) = imported("%glr-parser\n%%\ns: t 'b' 'c' | u 'b' 'd'; t: 'a'; u: 'a';");
    ran.says("GLR");
    assert_eq!(trees(&scratch, "a b c\na b d\n"), ["(s (t a) b c)", "(s (u a) b d)"]);
    imported(&format!("%glr-parser\n{DANGLING}")).0.mal(&["check", "g.mal"]).exits(1).says("ambiguous");
}

#[test]
fn a_corpus_changes_no_choice() {
    let (scratch, _) =
        imported("%left 'b'\n%left 'a'\n%%\ns: t 'b' | 'a' 'b' | u | 'c' 'c'; t: 'a'; u: 'a' | 'c' u | 'c';");
    scratch.write("corpus.txt", "a b\nc c\n").write("input.txt", "a b\nc c\nc a\na\nc c c\n");
    let plain = scratch.mal(&["run", "g.mal", "input.txt"]).exits(0);
    assert_eq!(
        scratch.mal(&["run", "g.mal", "--corpus", "corpus.txt", "input.txt"]).exits(0).stdout,
        plain.stdout
    );
}

#[test]
fn a_failed_import_writes_nothing() {
    let scratch = Scratch::new();
    scratch.write("g.y", "%token A\n\n%frobnicate\n%%\ns: A;").write("g.cfg", "S -> 'a'");
    scratch.mal(&["import", "g.y", "-o", "g.mal"]).exits(1).says("g.y:3:1").says("`%frobnicate`");
    scratch.mal(&["import", "g.cfg", "-o", "g.mal"]).exits(2).says("ends in .y");
    assert!(!scratch.path("g.mal").exists());
    scratch.mal(&["import", "g.y", "-o", "g.y"]).exits(1);
}

#[test]
#[ignore = "compiles a crate"]
fn the_result_compiles_as_it_is_and_with_mid_rule_actions() {
    let yacc = "%token NUM type\n%left '+'\n%%\nself.list: %empty | self.list fn ';' | self.list error ';';\n\
                fn: fn[l] '+' { mid(); } fn[r] %prec '+' | NUM | type;";
    let (scratch, _) = imported(yacc);
    scratch.write(
        "typed.mal",
        r#"yacc; state log: Vec<u8>;
        pub S: usize = "a" (=> log.push(1)) T n:(-> usize => log.len()) "c" (=>) => { log.push(3); n };
        T: () = "b" => log.push(2);"#,
    );
    let user = UserCrate::new("imported");
    for name in ["g", "typed"] {
        user.write(
            &format!("{name}.rs"),
            &scratch.mal(&["build", &format!("{name}.mal"), "-o", "-"]).exits(0).stdout,
        );
    }
    user.write(
        "main.rs",
        r#"#![allow(non_camel_case_types, dead_code)]
        mod g;
        mod typed;
        #[derive(Clone, Debug)]
        pub enum Token { NUM, type_, Char(char) }
        fn main() {
            let parses = |tokens: &[Token]| g::parse(tokens.iter().map(|token| (0, token.clone(), 0))).is_ok();
            let tokens = [Token::NUM, Token::Char('+'), Token::type_, Token::Char(';')];
            let mut log = Vec::new();
            print!("{} {} {:?} {log:?}", parses(&tokens), parses(&tokens[1..]), typed::parse(&mut log, "abc").ok());
        }"#,
    );
    assert_eq!(user.cargo("run").unwrap(), "true false Some(2) [1, 2, 3]");
}
