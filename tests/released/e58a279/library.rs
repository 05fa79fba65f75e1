//! What the library's calls return. `api` holds their signatures.

use mal_compile::ccg::{self, Ccg};
use mal_compile::chart::{self, Agenda, Parser, Strategy};
use mal_compile::grammar::Grammar;
use mal_compile::induce::{self, Corpus, ExceptionKind};
use mal_compile::{Build, Limit, Limits};

fn attach() -> Grammar {
    Grammar::load(concat!(env!("CARGO_MANIFEST_DIR"), "/e58a279/generated/attach.pcfg")).unwrap()
}

#[test]
fn every_strategy_counts_and_ranks_trees() {
    use Strategy::*;
    let grammar = attach();
    let by_agenda = [TopDown(Agenda::BreadthFirst), BottomUp(Agenda::DepthFirst)];
    for strategy in [LeftCorner, Earley, Cky, CkyLeftToRight, Glr].into_iter().chain(by_agenda) {
        let parser = Parser::with_strategy(&grammar, strategy);
        let parses = parser.parse("i saw stars with glasses".split(' ')).unwrap();
        assert_eq!((parses.count().to_u64(), parses.trees().count()), (Some(2), 2));
        assert!((parses.probability().unwrap().to_f64() - 0.0405).abs() < 1e-9);
        let best = parses.best();
        assert_eq!(best.to_string(), "(S i (VP saw (NP (NP stars) (PP with (NP glasses)))))");
        let children = best.root().children().map(|child| (child.label(), child.is_word(), child.span()));
        assert_eq!(Vec::from_iter(children), [("i", true, 0..1), ("VP", false, 1..5)]);
    }
}

#[test]
fn the_chart_parser_says_why_it_failed() {
    let grammar = attach();
    let Err(chart::ParseError::Rejected(rejection)) = Parser::new(&grammar).parse(["i", "saw", "owls"])
    else {
        panic!("an unknown word was not rejected");
    };
    assert_eq!((rejection.position(), rejection.unknown()), (2, &["owls".to_owned()][..]));
    assert_eq!(Vec::from_iter(rejection.expected()), ["stars", "glasses"]);
    let limited = Parser::new(&grammar).limit(Limit::SentenceLength, 2);
    assert!(matches!(limited.parse_all(&["i saw stars"])[..], [Err(chart::ParseError::Limit(_))]));
}

#[test]
fn a_grammar_is_read_written_and_sampled() {
    let grammar = Grammar::from_cfg("S -> 'a' 'b' | Missing").unwrap();
    assert_eq!(Vec::from_iter(grammar.undefined_nonterminals()), ["Missing"]);
    let again = Grammar::from_cfg(&grammar.to_cfg()).unwrap();
    assert_eq!(chart::sample(&again, 5, 0).unwrap().next().unwrap(), ["a", "b"]);
    assert!(Grammar::from_cfg("S 'a'").is_err());
}

#[test]
fn a_lexicon_gives_readings() {
    let lexicon = Ccg::new(include_str!("generated/meanings.ccg"), &ccg::Options::default()).unwrap();
    for rules in ["predictive", "base"] {
        let lexicon = lexicon.with_rules(rules.parse().unwrap());
        let parse = lexicon.parse("Ann never sees Bo").unwrap();
        let readings = parse.readings().unwrap();
        let meanings = readings.iter().map(|reading| reading.meaning().to_string());
        assert_eq!(Vec::from_iter(meanings), ["whether(-see(ann,bo))"]);
        assert!(!lexicon.parse("sleeps Ann").unwrap().accepted());
    }
}

#[test]
fn induction_obeys_constraints() {
    let mut corpus: Corpus = [["noun", "verb"]; 3].into_iter().collect();
    corpus.push(["noun", "noun"]);
    let constraints = "ROOT: verb\nverb: noun".parse().unwrap();
    let induced = induce::induce(&corpus, Some(&constraints), &induce::Options::default()).unwrap();
    let exceptions = induced.exceptions().iter().map(|exception| (exception.sentence, exception.kind));
    assert_eq!(Vec::from_iter(exceptions), [(3, ExceptionKind::Impossible)]);
    assert!(Parser::new(induced.grammar()).parse(["noun", "verb"]).is_ok());
    assert!(Grammar::from_cfg(&induced.to_pcfg()).is_ok());
}

#[test]
fn limits_are_read_and_set() {
    let mut limits = Limits::default();
    limits.set(Limit::Lookahead, 3);
    assert_eq!(limits.get(Limit::Lookahead), 3);
}

#[test]
fn a_build_names_the_file_that_it_lacks() {
    let output = concat!(env!("CARGO_TARGET_TMPDIR"), "/absent.rs");
    let error = Build::new("absent.mal").output(output).compile().unwrap_err();
    assert!(error.to_string().contains("absent.mal"), "{error}");
}
