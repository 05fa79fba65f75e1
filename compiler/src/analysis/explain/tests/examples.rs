//! What marked examples teach, and their errors.

use insta::assert_snapshot;

use super::{CALCULATOR, analyse, lex, mal, said};
use crate::analysis::lr::{Guesses, assemble};
use crate::back::interpret::Parser;
use crate::base::Limits;
use crate::grammar::Language;

fn taught(grammar: &str, examples: &[&str]) -> Language {
    let lines: String = examples.iter().map(|example| format!("    {example:?},\n")).collect();
    mal(&format!("{grammar}examples {{\n{lines}}}\n"))
}

fn mistake(grammar: &str, examples: &[&str]) -> String {
    said(&taught(grammar, examples), &Limits::default())
}

fn open(language: &Language) -> usize {
    analyse(language, &Limits::default()).unwrap().open().count()
}

/// How the parser reads each input, with parentheses around each phrase of several parts.
fn read<const N: usize>(language: &Language, inputs: [&str; N]) -> [String; N] {
    let (grammar, limits) = (&language.grammar, Limits::default());
    let (automaton, _) =
        assemble(&mut analyse(language, &limits).unwrap(), &Guesses::default(), &limits).unwrap();
    inputs.map(|input| {
        let sentence = lex(language, input);
        let derivation = Parser::new(grammar, &automaton).derive(sentence.start, &sentence.tokens).unwrap();
        let phrase = |_, parts: Vec<_>| {
            if parts.len() > 1 { format!("({})", parts.join(" ")) } else { parts.concat() }
        };
        derivation.fold(grammar, |position| sentence.token_text(position).to_owned(), phrase)
    })
}

const TABLE: [&str; 6] =
    ["⟦1 + 2⟧ - 3", "⟦1 - 2⟧ + 3", "1 + ⟦2 * 3⟧", "⟦1 * 2⟧ * 3", "1 * ⟦2 ^ 3⟧", "1 ^ ⟦2 ^ 3⟧"];

#[test]
fn six_examples_settle_sixteen_pairs_of_operators() {
    let language = taught(CALCULATOR, &TABLE);
    assert_eq!((open(&mal(CALCULATOR)), open(&language)), (16, 0));
    assert_eq!(
        read(&language, ["1 ^ 2 - 3 ^ 4", "1 - 2 - 3 * 4 + 5", "1 ^ 2 * 3 ^ 4 ^ 5"]),
        ["((1 ^ 2) - (3 ^ 4))", "(((1 - 2) - (3 * 4)) + 5)", "((1 ^ 2) * (3 ^ (4 ^ 5)))"]
    );
}

#[test]
fn nothing_is_inferred_that_some_table_would_deny() {
    // `+` and `*` could share a right-associative level, so `1 * 2 + 3` stays open.
    assert_eq!(open(&taught(CALCULATOR, &["1 + ⟦2 * 3⟧"])), 15);
    assert_eq!(open(&taught(CALCULATOR, &["1 + ⟦2 * 3⟧", "1 * ⟦2 ^ 3⟧"])), 13);
    for left_out in 0..TABLE.len() {
        let rest = [&TABLE[..left_out], &TABLE[left_out + 1..]].concat();
        assert!(open(&taught(CALCULATOR, &rest)) > 0, "{}", TABLE[left_out]);
    }
}

#[test]
fn nothing_is_inferred_across_an_operator_with_two_parts() {
    let grammar = "skip \" \";\npub E = E \"?\" E \":\" E | E \"=\" E | E \"+\" E | \"n\";\n";
    let mut examples = vec![
        "⟦n + n⟧ + n",
        "⟦n + n⟧ ? n : n",
        "⟦n ? n : n⟧ ? n : n",
        "n ? n : ⟦n + n⟧",
        "n ? n : ⟦n = n⟧",
        "n = ⟦n = n⟧",
    ];
    // That `=` beats `:` says nothing of `=` and `?`.
    assert_eq!(open(&taught(grammar, &examples)), 3);
    examples.push("n = ⟦n ? n : n⟧");
    assert_eq!(
        read(&taught(grammar, &examples), ["n + n = n ? n : n = n + n"]),
        ["((n + n) = (n ? n : (n = (n + n))))"]
    );
}

#[test]
fn examples_that_fit_no_table_still_hold() {
    let language = taught(CALCULATOR, &["1 + ⟦2 * 3⟧", "1 * ⟦2 ^ 3⟧", "⟦1 + 2⟧ ^ 3"]);
    assert_eq!(read(&language, ["4 + 5 ^ 6", "4 + 5 * 6"]), ["((4 + 5) ^ 6)", "(4 + (5 * 6))"]);
}

#[test]
fn examples_build_on_declarations() {
    let declared = format!("{CALCULATOR}precedence {{ left \"+\" \"-\"; left \"*\"; }}\n");
    let language = taught(&declared, &["1 * ⟦2 ^ 3⟧", "1 ^ ⟦2 ^ 3⟧"]);
    assert_eq!(open(&language), 0);
    assert_eq!(read(&language, ["1 ^ 2 - 3 ^ 4"]), ["((1 ^ 2) - (3 ^ 4))"]);
}

#[test]
fn unmarked_ambiguities_teach_nothing_and_cost_little() {
    let example = format!("{}⟦2 * 3⟧", "1 + ".repeat(40));
    assert_eq!(open(&taught(CALCULATOR, &[&example])), 15);
}

#[test]
fn a_way_that_the_parser_never_takes_contradicts_nothing() {
    // Reading the first as `1 - (2 * 3)` would need `-` to end before `^`, which the last denies.
    let language = taught(CALCULATOR, &["⟦1 - 2 * 3⟧ ^ 4", "⟦1 - 2⟧ * 3", "1 - ⟦2 ^ 3⟧"]);
    assert_eq!(read(&language, ["1 - 2 * 3 ^ 4"]), ["(((1 - 2) * 3) ^ 4)"]);
}

#[test]
fn a_name_chooses_between_phrases_over_the_same_tokens() {
    let grammar = "skip \" \";\npub S = A \"!\" | B \"!\";\nA = \"x\" \"y\";\nB = \"x\" C;\nC = \"y\";\n";
    assert_eq!(open(&taught(grammar, &["⟦x y⟧ !"])), 1);
    assert_eq!(open(&taught(grammar, &["⟦A: x y⟧ !"])), 0);
    assert_eq!(open(&taught(grammar, &["x ⟦y⟧ !"])), 0);
}

#[test]
fn an_example_holds_for_every_variant_of_its_alternatives() {
    let grammar = "skip \" \";\npub S = \"if\" \"not\"? \"c\" S (\"else\" S)? | \"s\";\n";
    let language = taught(grammar, &["if c ⟦if c s else s⟧"]);
    assert_eq!((open(&mal(grammar)), open(&language)), (2, 0));
    assert_eq!(read(&language, ["if c if not c s else s"]), ["(if c (if not c s else s))"]);
}

#[test]
fn examples_that_contradict_each_other() {
    assert_snapshot!(mistake(CALCULATOR, &["1 + ⟦2 * 3⟧", "⟦4 + 5⟧ * 6"]));
}

#[test]
fn an_operator_behind_a_rule() {
    let grammar = "skip \" \";\npub E = E Op E | \"n\";\nOp = \"+\" | \"*\" | \"is\" \"not\";\n";
    let examples = ["n + ⟦n * n⟧", "⟦n * n⟧ * n"];
    assert_snapshot!(mistake(grammar, &examples));
    let inlined = taught(&grammar.replace("\nOp", "\ninline Op"), &examples);
    assert_eq!(read(&inlined, ["n * n * n", "n + n * n"]), ["((n * n) * n)", "(n + (n * n))"]);
}

#[test]
fn examples_that_contradict_declarations() {
    let declared = format!("{CALCULATOR}precedence {{ nonassoc \"-\"; left \"+\"; left \"*\"; }}\n");
    assert_snapshot!(mistake(&declared, &["⟦1 + 2⟧ * 3", "⟦1 - 2⟧ - 3"]));
}

#[test]
fn examples_with_no_parse() {
    assert_snapshot!(mistake(CALCULATOR, &["⟦1 + + 2⟧", "⟦1⟧ +", "⟦1⟧ ? 2"]));
}

#[test]
fn marks_that_no_tree_has() {
    let grammar =
        "skip \" \";\npub S = A B | C D;\nA = \"x\" \"y\";\nB = \"z\";\nC = \"x\";\nD = \"y\" \"z\";\n";
    assert_snapshot!(mistake(grammar, &["x ⟦y⟧ z", "⟦B: x y⟧ z", "⟦C: x⟧ y ⟦B: z⟧", "x ⟦⟧ y z"]));
}
