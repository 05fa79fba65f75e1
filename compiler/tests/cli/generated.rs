//! The Rust that `build` writes, as text. The crate in `/tests` compiles and runs such code.

use crate::support::*;

const SUM: &str = r#"skip r"\s+";
token Num: i64 = r"[0-9]+" => |text| text.parse();
pub List: Vec<i64> = "[" items:(Sum ++ ",") "]" => items;
precedence { left "+" "-"; left "*"; }
Sum: i64 = {
    l:Sum "+" r:Sum => l + r,
    l:Sum "-" r:Sum => l - r,
    l:Sum "*" r:Sum => {
        let product = l * r;
        product
    },
    Num,
};
"#;

fn build(scratch: &Scratch, grammar: &str, options: &[&str]) -> String {
    scratch.mal(&[&["build", grammar, "-o", "parser.rs"], options].concat()).exits(0);
    scratch.read("parser.rs")
}

/// The tables have tests of their own, and change with every change to how they are packed.
fn without_tables(source: &str) -> &str {
    source[..source.find("static TABLES").unwrap()].rsplit_once("\n\n").unwrap().0
}

#[test]
fn a_grammar_with_actions() {
    insta::assert_snapshot!(without_tables(&build(Scratch::new().write("sum.mal", SUM), "sum.mal", &[])));
}

#[test]
fn a_word_grammar() {
    let scratch = Scratch::new();
    scratch.write("words.cfg", "S -> A 'x' 'y' | B 'x' 'z'\nA -> 'a'\nB -> 'a'\n");
    insta::assert_snapshot!(without_tables(&build(&scratch, "words.cfg", &[])));
}

#[test]
fn every_line_of_the_users_code_names_its_place_in_the_grammar() {
    let source = build(Scratch::new().write("src/sum.mal", SUM), "src/sum.mal", &[]);
    let place = |code: &str| source.lines().find(|line| line.contains(code)).unwrap().rsplit("// ").next();
    assert_eq!(place("text.parse()"), Some("sum.mal:2"));
    assert_eq!(place("l - r"), Some("sum.mal:7"));
    assert_eq!(place("let product"), Some("sum.mal:8"));
}

#[test]
fn output_is_the_same_on_every_run_and_from_any_folder() {
    let scratch = Scratch::new();
    let first = build(scratch.write("sum.mal", SUM), "sum.mal", &["--threads", "1"]);
    assert_eq!(first, build(&scratch, scratch.path("sum.mal").to_str().unwrap(), &[]));
}

#[test]
fn direct_code_is_refused_with_the_reason() {
    let arguments = ["build", "sum.mal", "-o", "parser.rs", "--backend", "direct", "--max-depth", "9"];
    Scratch::new().write("sum.mal", SUM).mal(&arguments).exits(1).says("it has a depth limit");
}
