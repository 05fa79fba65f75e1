use super::{cfg, write_cfg};
use crate::base::{Diagnostics, Limits, Source};
use crate::grammar::{Grammar, GrammarBuilder, RuleSet, Symbol, testing};

/// The grammar or the error, and the warnings.
fn read(text: &str) -> (Result<Grammar, String>, String) {
    let mut diagnostics = Diagnostics::default();
    let grammar = cfg(&Source::new("g.cfg", text), &Limits::default(), &mut diagnostics);
    (grammar.map_err(|error| error.to_string()), diagnostics.take().iter().map(|d| d.render(false)).collect())
}

fn rewritten(text: &str) -> String {
    let grammar = read(text).0.unwrap();
    write_cfg(&grammar, &grammar.all_rules())
}

#[test]
fn reads_what_nltk_reads() {
    let text = "# A comment \\\n\n  % start VP/NP\nS -> 'a'\"b\"|\\\n\t VP/NP | \nVP/NP ->x^y<z>-1 '#' \"it's\" '\"'\nx^y<z>-1 ->\nÑ -> ''";
    let rules =
        "S -> \"a\" \"b\"\nS -> VP/NP\nS ->\nVP/NP -> x^y<z>-1 \"#\" \"it's\" '\"'\nx^y<z>-1 ->\nÑ -> \"\"\n";
    assert_eq!(rewritten(text), format!("%start VP/NP\n{rules}"));
}

#[test]
fn reads_a_grammar_as_nltk_prints_it() {
    let rules = "    U -> 'u'\r\n    R -> 'go' U\r\n";
    let printed = format!("Grammar with 2 productions (start state = R)\r\n{rules}");
    assert_eq!(rewritten(&printed), rewritten(&format!("%start R\n{rules}")));
}

#[test]
fn reads_what_has_one_meaning() {
    let clean = rewritten("S -> 'a' [0.25] | S S [0.75]");
    for text in ["S→'a' [0,25] | S S [.75] # why", "S\u{a0}->\t'a'[ 2.5e-1 ]|\\ \r\nS S[0.75]\r\n\\"] {
        assert_eq!(rewritten(text), clean);
    }
}

#[test]
fn names_the_cause_and_the_place() {
    for (text, cause, place) in [
        ("S -> “a”", "curly", "1:6"),
        ("S -> 'a’", "curly", "1:6"),
        ("My grammar\nS -> 'a'", "title", "1:1"),
        ("Grammar: toy\nS -> 'a'", "title", "1:1"),
        ("S -> A\nA->'a'", "space before the arrow", "2:1"),
        ("S ::= 'a'", "write `->`", "1:3"),
        ("S -> 'a'\n | 'b'", "continue", "2:2"),
        ("S -> NP[NUM=?n] VP[NUM=?n]", "feature grammars", "1:8"),
        ("NP[+wh] -> 'who'", "feature grammars", "1:3"),
        ("S -> 'a' [1.5]", "between 0 and 1", "1:10"),
        ("S -> 'a' [NaN]", "between 0 and 1", "1:10"),
        ("S -> 'a' [0.5] 'b' [0.5]", "already", "1:20"),
        ("S -> 'a' [0.5] | 'b' [0.4]", "sum to 0.9", "1:1"),
        ("S -> ('a')", "no groups", "1:6"),
        ("%begin S", "%start", "1:1"),
        ("%start S T", "one nonterminal", "1:10"),
        ("S -> A A -> 'a'", "its own", "1:10"),
    ] {
        let error = read(text).0.unwrap_err();
        assert!(error.contains(cause) && error.contains(&format!("g.cfg:{place}")), "{text}\n{error}");
    }
    assert!(read("# nothing\n").0.unwrap_err().contains("no rules"));
}

#[test]
fn goes_on_after_a_faulty_rule() {
    let error = read("S -> ; \\\n 'a'\n\nT -> 'b\nU -> 'c'").0.unwrap_err();
    assert_eq!(error.matches("error:").count(), 2, "{error}");
}

#[test]
fn warns_of_what_is_likely_a_slip() {
    for (text, cause) in [
        ("S -> Np\nNP -> 'a'", "`NP` differs only in case"),
        ("S -> dog", "between quotes"),
        ("S -> 'new york'", "blank"),
        ("S -> ''", "empty word"),
        ("S -> 'a' | 'a'", "repeated"),
        ("S -> 'a' [1] | 'b'", "gets 0"),
    ] {
        let (grammar, warnings) = read(text);
        assert!(grammar.is_ok() && warnings.contains(cause), "{text}\n{warnings}");
    }
    assert_eq!(rewritten("S -> 'a' [0.5] | 'a' [0.5]"), "%start S\nS -> \"a\" [1]\n");
}

#[test]
fn written_grammars_read_back() {
    for seed in 0..200 {
        let grammar = testing::grammar(&testing::random_rules(seed));
        let text = write_cfg(&grammar, &grammar.all_rules());
        assert_eq!(rewritten(&text), text);
    }
}

#[test]
fn kept_probabilities_sum_to_one() {
    let grammar = read("S -> 'a' [0.125] | 'b' [0.375] | 'c' [0.5]").0.unwrap();
    let kept = RuleSet::from_ids(3, grammar.rules.ids().take(2));
    assert_eq!(write_cfg(&grammar, &kept), "%start S\nS -> \"a\" [0.25]\nS -> \"b\" [0.75]\n");
}

#[test]
fn respelled_names_stay_distinct() {
    let mut builder = GrammarBuilder::new();
    let ids = ["E*", "E+", "E_", "(S\\NP)/NP"].map(|name| builder.nonterminal(name));
    let word = Symbol::Terminal(builder.literal("'\"\n"));
    ids.iter().for_each(|&id| _ = builder.rule(id, vec![word]));
    let grammar = builder.finish(vec![ids[0]]);
    let text = write_cfg(&grammar, &grammar.all_rules());
    assert_eq!(read(&text).0.unwrap().nonterminals.len(), 4, "{text}");
}

#[test]
fn any_text_gives_a_grammar_or_an_error() {
    let pieces =
        ["S", " ", "->", "→", "'", "\"", "|", "\\", "\n", "[", "]", "1", "%", "start", "#", "é", "’", "\r"];
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..3000 {
        let rest: String = (0..random.usize(..10)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        let text = format!("{}{rest}", ["", "S -> "][random.usize(..2)]);
        match read(&text).0 {
            Ok(grammar) => assert!(grammar.rules.len() > 0),
            Err(error) => assert!(error.contains("g.cfg"), "{text:?}\n{error}"),
        }
    }
}
