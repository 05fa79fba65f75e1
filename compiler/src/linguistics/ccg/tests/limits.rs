//! Each limit ends in an error that names it, and nothing else grows without bound.

use super::{count, lexicon, meanings, readings};
use crate::base::{Error, Limit, Limits};
use crate::linguistics::ccg::{Ccg, Options, Rules};

fn error(text: &str, limits: &[(Limit, usize)], sentence: &str) -> String {
    let mut set = Limits::default();
    limits.iter().for_each(|&(limit, value)| set.set(limit, value));
    let run = || -> Result<(), Error> {
        Ccg::with_limits(text, &Options::default(), &set)?.parse(sentence)?.readings().map(drop)
    };
    run().unwrap_err().to_string()
}

#[test]
fn deep_categories_and_terms_are_refused() {
    let doubling: String = (0..40).map(|n| format!("F{} :: F{n}/F{n}\n", n + 1)).collect();
    for lines in [
        format!("w => {}S", "(".repeat(10_000)),
        format!("w => S{}", "/S".repeat(10_000)),
        format!("F0 :: S\n{doubling}"),
        format!("w => S {{{}a}}", "f(".repeat(10_000)),
        format!("w => S {{{}a}}", "-".repeat(10_000)),
        format!("w => S {{\\{}.a}}", "x ".repeat(10_000)),
    ] {
        assert!(error(&format!(":- S\n{lines}"), &[], "w").contains("--limit nesting="));
    }
}

#[test]
fn a_growing_closure_is_refused_by_name_and_the_base_chart_still_parses() {
    let text = ":- S, NP\nit => NP\nrains => S\\NP\nmore => (var/,NP)/,var";
    let message = error(text, &[], "it rains");
    assert!(message.contains("lexicon:4:1") && message.contains("--limit nesting="), "{message}");
    assert!(message.contains("keep growing") && message.contains("/,NP)/,NP"), "{message}");
    assert!(error(text, &[(Limit::Categories, 20)], "it rains").contains("--limit categories="));
    assert_eq!(count(&lexicon(text, "nltk").with_rules(Rules::Base), "more it rains it"), 1);

    let doubling = lexicon(":- S\nw => S\ntwice => (var/var)/var", "nltk").with_rules(Rules::Base);
    assert!(
        doubling.parse(&("twice ".repeat(40) + "w")).err().unwrap().to_string().contains("--limit nesting=")
    );
}

#[test]
fn coordination_does_not_grow_even_of_variables() {
    let text = ":- S, NP\nit => NP\nrains => S\\NP\nand => var\\var/var\ntoo => var\\var\nnot => var/var";
    assert!(readings(&lexicon(text, "nltk"), "it rains too and not rains").len() > 1);
}

#[test]
fn too_many_states_cost_the_normal_form_but_no_reading() {
    let text = r"
        :- S, NP
        it => NP
        so => S
        not => var/var
        rains => S\NP\S
        too => (S[a]\_NP)\(S\NP)
        too => (S\NP)\(S\NP)
    ";
    let mut limits = Limits::default();
    limits.set(Limit::Categories, 300);
    let ccg = Ccg::with_limits(text, &Options::default(), &limits).unwrap();
    assert!(!ccg.is_normal_form().unwrap());
    let sentence = "it not so not rains too";
    let wanted = meanings(&ccg.with_rules(Rules::Base), sentence);
    assert!(wanted.len() > 1);
    assert_eq!(meanings(&ccg, sentence), wanted);
}

#[test]
fn sentences_meet_their_limits() {
    let text = ":- S\nw => S\nor => S\\S/S";
    let sentence = "w or ".repeat(7) + "w";
    assert_eq!(meanings(&lexicon(text, "nltk"), &sentence).len(), 429);
    for (limit, name) in [
        (Limit::Readings, "readings"),
        (Limit::ForestSize, "forest-size"),
        (Limit::SentenceLength, "sentence-length"),
    ] {
        assert!(error(text, &[(limit, 14)], &sentence).contains(&format!("--limit {name}=")));
    }
    let endless = ":- S\nf => S/S {\\P.P(P)}\nw => S {\\P.P(P)}";
    assert!(error(endless, &[(Limit::ReductionSteps, 1000)], "f w").contains("--limit reduction-steps="));
}

#[test]
fn a_long_sentence_needs_no_stack_and_a_linear_chart() {
    let ccg = lexicon(":- S, NP\nI => NP\nsay => S\\NP/S\nlike => S\\NP/NP\nthese => NP", "paper");
    let sentence = |clauses| format!("these {}I like", "I say ".repeat(clauses));
    let (short, long) = (ccg.parse(&sentence(5000)).unwrap(), ccg.parse(&sentence(10_000)).unwrap());
    assert!(long.edges() <= 2 * short.edges());
    let readings = long.readings().unwrap();
    assert_eq!(
        readings[0].meaning().to_string(),
        "say(".repeat(10_000) + "like(these,I)" + &",I)".repeat(10_000)
    );
    assert_eq!(readings[0].analysis().tree().matches("(NP I)").count(), 10_001);
}
