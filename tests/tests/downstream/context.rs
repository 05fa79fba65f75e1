//! Tokens that depend on their context: what they should be, and that every engine reads them alike.

use mal_runtime::{LexicalCause, ParseError};
use mal_tests::{SUBJECTS, asking_direct, asking_tables, indented_direct, indented_tables, scanned};
use serde_json::json;

use crate::{json_lines, mal};

/// Each token's text, or its name if it has none.
macro_rules! tokens {
    ($parser:ident, $input:expr) => {{
        let show = |(start, token, end): (usize, $parser::Token, usize)| match &$input[start..end] {
            "" => token.to_string(),
            text => text.to_owned(),
        };
        $parser::Lexer::new($input).map(show).collect::<Vec<_>>().join("|")
    }};
}

#[test]
fn the_parser_chooses_among_tokens() {
    for (input, expected) in [
        ("a / b / c", "a|/|b|/|c|Auto"),
        ("if (a) / b / ; (a) / b / c;", "if|(|a|)|/ b /|;|(|a|)|/|b|/|c|;"),
        ("let a<b<c>>; a>>b;", "let|a|<|b|<|c|>|>|;|a|>>|b|;"),
        ("let a\n/b/", "let|a|Auto|/b/|Auto"),
        ("a\n/b/ c", "a|/|b|/|c|Auto"),
        ("set a = /b/;", "set|a|=|/b/|;"),
        ("(a = /)/, b = (c) /d/ e) => f;", "(|a|=|/)/|,|b|=|(|c|)|/|d|/|e|)|=>|f|;"),
        ("return a++", "return|SameLine|a|SameLine|++|Auto"),
        ("return /*\n*/ a\n++b!", "return|Auto|a|Auto|++|b|SameLine|!|Auto"),
        ("{ a\n() }", "{|a|(|)|Auto|}"),
        ("1..2; 1. ..2;", "1|..|2|;|1.|..|2|;"),
        ("`a ${ `${b}` } c`;", "`|a |${|`|${|b|}|`|}| c|`|;"),
        ("@a.b;", "@|<adjacent>|a|<adjacent>|.|<adjacent>|b|;"),
    ] {
        assert_eq!(tokens!(asking_tables, input), expected);
        assert_eq!(
            asking_direct::parse(input).unwrap().to_string(),
            asking_tables::parse(input).unwrap().to_string()
        );
    }
    for input in ["a b", "@ a", "@a. b", "a\n++", "(a\n;)"] {
        assert!(asking_direct::parse(input).is_err() && asking_tables::parse(input).is_err(), "{input}");
    }
}

#[test]
fn lines_give_tokens() {
    for (input, expected) in [
        (
            "if a:\n  if b:\n\n # c\n   d\ne",
            "if|a|:|Newline|Indent|if|b|:|Newline|Indent|d|Newline|Dedent|Dedent|e|Newline",
        ),
        ("if a:\r\n\t(b\nc) \\\nd\r\n", "if|a|:|Newline|Indent|(|b|c|)|d|Newline|Dedent"),
        ("(!\n!,) !", "(|!|,|!|,|)|!|,|Newline"),
        ("'a{'{b}':{c}d}'", "'|a|{|'|{|b|}|'|:|{|c|}|d|}|'|Newline"),
        ("$a$ $$ $a$ <<<B\nBB\n B\nc", "$a$ $$ $a$|<<<B\nBB\n B|Newline|c|Newline"),
        ("<<A <<B c \nB\nA\nB\nd", "<<A|<<B|c|B\nA|B|Newline|d|Newline"),
        ("\n # a", ""),
    ] {
        assert_eq!(tokens!(indented_tables, input), expected);
        assert!(indented_direct::parse(input).is_ok(), "{input}");
    }
}

#[test]
fn a_lexical_error_has_a_place_and_a_cause() {
    for (input, place, cause, within) in [
        ("a\né", (2, 1), LexicalCause::Stray, None),
        ("if a:\n    b\n  c", (3, 1), LexicalCause::BadDedent, None),
        ("if a:\n\tb\n        c", (3, 1), LexicalCause::MixedTabs, None),
        ("a $b$ c", (1, 3), LexicalCause::Unclosed, None),
        ("a <<B\nc", (1, 5), LexicalCause::Unclosed, None),
        ("a 'b", (1, 3), LexicalCause::Unclosed, None),
        ("(a (b (c)\n", (1, 4), LexicalCause::Unclosed, None),
        ("a 'b\n'", (1, 5), LexicalCause::Stray, Some((1, 3))),
        ("a $b c", (1, 3), LexicalCause::Unfinished, None),
    ] {
        let error = indented_direct::lexical_error(input).unwrap();
        assert_eq!((error.place, error.cause, error.within), (place, cause, within), "{input}");
        assert!(indented_direct::parse(input).is_err());
    }
    assert_eq!(indented_direct::lexical_error("if if"), None);
}

#[test]
fn a_scanner_is_asked_only_where_its_tokens_can_come() {
    assert_eq!(scanned::parse("say 3Ha b 1Hc").unwrap().root().tokens().len(), 3);
    assert_eq!(tokens!(scanned, "say 3Ha b 1Hc"), "say|3Ha b|1Hc");
    assert_eq!(tokens!(scanned, "wait 1Hz"), "wait|1|Hz");
    assert_eq!(scanned::lexical_error("say 9Ha").unwrap().cause, LexicalCause::BadScan);
}

#[test]
fn deep_and_long_inputs_take_linear_time() {
    let count = 20_000;
    let templates = format!("{}a{}", "`${".repeat(count), "}`".repeat(count));
    let race = format!("({}) => a", vec!["a = (b) /c/ /d/"; count / 10].join(","));
    let divisions = "(a) / a\n a;".repeat(count);
    for input in [&templates, &race, &divisions] {
        assert!(asking_direct::parse(input).is_ok() && asking_tables::parse(input).is_ok());
    }
}

#[test]
fn questions_that_reach_down_one_deep_stack_take_linear_time() {
    let pile = format!("pile {}\n", "*".repeat(50_000));
    let rest = "[* **\n(a) / a\nif (a) /a/;(a = /,/,\nb) => a\n++a!\n{ return\n`${a}` }";
    let input = format!("{pile}{rest}{pile}{rest}");
    assert_eq!(
        asking_direct::parse(&input).unwrap().to_string(),
        asking_tables::parse(&input).unwrap().to_string()
    );
    assert!(asking_direct::parse(&format!("{pile}a a")).is_err());
}

const ASKING: &str = "a|b\n|\n| |;|/|/a/|(a)|(a = /,/)|(a, b) => a| => |if (a) |{|}|{a}|`a${a}`|`|return |return\n|++|++a!|\
                      let a<a<a>>\n|>>|1.|..|1|set a = /b/\n|set a = 1\n|@a.b|.|/*\n*/|()|é";
const INDENTED: &str = "a |b\n|\n|\n  a|\n\ta|if a:\n  b|if a:\n    b|(a\n)|(|)|!\n|\\\n|# c\n|'a'|'{a:{b}c}'|'|{|$a$ $a$|$$|\
                        <<A\nA\n|<<<A\n a\nA|[[a]]|\r\n|é";

#[test]
fn every_engine_agrees_on_random_text() {
    agree("asking", ASKING);
    agree("indented", INDENTED);
}

fn agree(grammar: &str, pieces: &str) {
    let subject = SUBJECTS.iter().find(|subject| subject.name == grammar).unwrap();
    let (pieces, mut random): (Vec<_>, _) = (pieces.split('|').collect(), fastrand::Rng::with_seed(0));
    let folder = tempfile::tempdir().unwrap();
    let mut inputs = Vec::new();
    for index in 0..2000 {
        let mut input: String =
            (0..random.usize(1..6)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        // A generated lexer reads the last few bytes of a text in another way than the rest.
        input += &" ".repeat(index % 2 * 20);
        std::fs::write(folder.path().join(format!("{index:04}")), &input).unwrap();
        inputs.push(&*input.leak());
    }
    let command =
        |name| json_lines(&mal(&[name, subject.arguments[0], "--json", folder.path().to_str().unwrap()]));
    let (runs, charts) = (command("run"), command("parse"));
    assert_eq!((runs.len(), charts.len()), (inputs.len(), inputs.len()));
    assert!(runs.iter().filter(|run| run["accepted"] == true).count() > 200);

    for ((input, run), chart) in inputs.into_iter().zip(runs).zip(charts) {
        assert_eq!(run["accepted"], chart["accepted"], "{input:?}");
        let starts = (subject.starts)(input);
        for parse in [subject.direct.unwrap(), subject.tables, subject.pushed] {
            let stop = run["position"].as_u64().and_then(|position| starts.get(position as usize));
            match parse(input) {
                Ok(tree) => assert_eq!(json!(tree.to_string()), run["tree"], "{input:?}"),
                Err(
                    ParseError::InvalidToken { location }
                    | ParseError::UnrecognizedToken { token: (location, ..), .. },
                ) => {
                    assert_eq!(Some(&location), stop, "{input:?}");
                }
                Err(_) => assert_eq!(json!(starts.len()), run["position"], "{input:?}"),
            }
        }
        assert_eq!(json!((subject.recovering)(input).1.is_empty()), run["accepted"], "{input:?}");
    }
}
