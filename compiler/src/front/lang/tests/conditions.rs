//! Lookahead restrictions, against brute force, and the faults in conditions.

use std::collections::BTreeSet;

use super::super::restrict::{self, Ban, Restriction};
use super::*;
use crate::base::IdVec;
use crate::grammar::testing::{self, random_rules};
use crate::grammar::{RuleId, Symbol, TerminalId};

const LENGTH: usize = 5;

/// The short sentences in which no rule's text starts with a run that is banned for it.
fn obedient(grammar: &Grammar, bans: &[(RuleId, Ban)]) -> BTreeSet<Vec<TerminalId>> {
    let mut texts = IdVec::filled(grammar.nonterminals.len(), BTreeSet::new());
    let mut grew = true;
    while std::mem::take(&mut grew) {
        for (id, rule) in grammar.rules.iter() {
            let mut prefixes = BTreeSet::from([Vec::new()]);
            for &symbol in &rule.rhs {
                let parts = match symbol {
                    Symbol::Terminal(token) => &BTreeSet::from([vec![token]]),
                    Symbol::Nonterminal(phrase) => &texts[phrase],
                };
                let joined = prefixes
                    .iter()
                    .flat_map(|prefix| parts.iter().map(move |part| [&prefix[..], part].concat()));
                prefixes = joined.filter(|text| text.len() <= LENGTH).collect();
            }
            let banned: Vec<_> = bans.iter().filter(|ban| ban.0 == id).flat_map(|ban| &ban.1).collect();
            for text in prefixes.into_iter().filter(|text| !banned.iter().any(|run| text.starts_with(run))) {
                grew |= texts[rule.lhs].insert(text);
            }
        }
    }
    std::mem::take(&mut texts[grammar.start()])
}

#[test]
fn a_restricted_grammar_has_just_the_sentences_that_obey() {
    let (mut random, mut narrowed) = (fastrand::Rng::with_seed(1), 0);
    for rules in (0..1000).map(random_rules) {
        let grammar = testing::grammar(&rules);
        let tokens: Vec<_> = grammar.terminals.ids().skip(2).collect();
        if tokens.is_empty() {
            continue;
        }
        let mut bans = Vec::new();
        for _ in 0..random.usize(1..=2) {
            let run = (0..random.usize(1..=3)).map(|_| tokens[random.usize(..tokens.len())]).collect();
            bans.push((RuleId(random.u32(..grammar.rules.len() as u32)), Ban::from([run])));
        }
        let span = Source::new("test", "").span(0..0);
        let restriction = |(rule, ban): &(RuleId, Ban)| Restriction {
            rules: [*rule].into(),
            ban: ban.clone(),
            span: span.clone(),
        };
        let (mut restricted, restrictions) = (grammar.clone(), Vec::from_iter(bans.iter().map(restriction)));
        let Ok(origins) = restrict::apply(&mut restricted, &restrictions, &Limits::default()) else {
            continue;
        };
        let expected = obedient(&grammar, &bans);
        assert_eq!(
            testing::language(&restricted, &restricted.all_rules(), LENGTH),
            expected,
            "{rules}: {bans:?}"
        );
        for (id, rule) in restricted.rules.iter() {
            assert_eq!(restricted.original(rule.lhs), grammar.rules[origins[id]].lhs);
        }
        narrowed += usize::from(expected != obedient(&grammar, &[]));
    }
    assert!(narrowed > 30, "{narrowed}");
}

#[test]
fn only_the_rules_that_could_offend_are_copied() {
    let rules = rules(r#"pub S = #[not("{")] E ";"; E = E "+" N | "{" E "}" | N; N = "n";"#);
    assert_eq!(rules[5..], [r#"E -> E "+" N"#, "E -> N"]);
}

#[test]
fn a_condition_that_cannot_hold_is_an_error() {
    for (text, message) in [
        (r#"pub S = #[not("a")] "a" "b" | "b";"#, "leaves its alternative nothing to match"),
        (r#"pub S = #[not(T)] T; T = "a";"#, "`T` is no token"),
        (r#"pub S = T "b"; inline T = #[not("a")] U; U = "a" | "b";"#, "a phrase of its own"),
        (r#"pub S = #[if(true)] "a" "b"?;"#, "only tokens and rules"),
        (r#"pub S = #[if(true)] #[if(false)] "a";"#, "has one predicate"),
        (r#"pub S = #[not()] "a";"#, "expected a token"),
    ] {
        let error = read(&Source::new("test.mal", text), &Limits::default(), &mut Diagnostics::default())
            .err()
            .unwrap();
        assert!(error.to_string().contains(message), "{text}: {error}");
    }
}
