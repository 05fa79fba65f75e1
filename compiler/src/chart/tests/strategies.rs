use std::collections::HashSet;

use super::reference::{Reference, is_tree_of, is_viable};
use super::{STRATEGIES, parse, parse_under, seeds};
use crate::base::{Limit, Limits};
use crate::chart::{Agenda, Chart, Failure, Parser, Strategy, sample};
use crate::grammar::{Grammar, RuleSet, TerminalId, testing};

/// A few sentences of the grammar, the longest that are cheap to find among them, and a few other strings.
fn inputs(grammar: &Grammar, seed: u64) -> Vec<Vec<TerminalId>> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut inputs = random.choose_multiple(testing::language(grammar, &grammar.all_rules(), 5), 4);
    inputs.extend(random.choose_multiple(testing::all_strings(grammar, 3), 2));
    inputs
}

#[test]
fn every_strategy_gives_the_trees_that_brute_force_counts() {
    let (mut ambiguous, mut infinite) = (0, 0);
    for seed in seeds(300) {
        let rules = testing::random_rules(seed);
        let grammar = testing::grammar(&rules);
        let charts =
            STRATEGIES.map(|strategy| (strategy, Chart::new(&grammar, &grammar.all_rules(), strategy)));
        for tokens in inputs(&grammar, seed) {
            let count = Reference::new(&grammar, &tokens).count();
            ambiguous += usize::from(count > Some(1));
            infinite += usize::from(count.is_none());
            let mut first_listing = None;
            for (strategy, chart) in &charts {
                let context = format!("{strategy:?} on {tokens:?} with {rules}");
                let Ok(forest) = chart.parse(grammar.start(), &tokens, &Limits::default()) else {
                    assert_eq!(count, Some(0), "{context}");
                    continue;
                };
                let expected = count.map_or("infinite".to_owned(), |count| count.to_string());
                assert_eq!(forest.count().to_string(), expected, "{context}");
                let trees: Vec<_> = forest.derivations().take(8).collect();
                assert_eq!(
                    HashSet::<_>::from_iter(&trees).len() as u128,
                    count.unwrap_or(8).min(8),
                    "{context}"
                );
                assert!(trees.iter().all(|tree| is_tree_of(&grammar, tree, &tokens)), "{context}");
                assert_eq!(*first_listing.get_or_insert_with(|| trees.clone()), trees, "{context}");
            }
        }
    }
    assert!(ambiguous > 30 && infinite > 30, "{ambiguous} ambiguous, {infinite} infinite");
}

/// Jumps over right recursion nest and merge only in sentences too long for brute force.
#[test]
fn samples_get_the_same_forest_with_and_without_jumps() {
    let mut long = 0;
    for seed in seeds(150) {
        let rules = testing::random_rules(seed);
        let grammar = testing::grammar(&rules);
        let Ok(sentences) = sample(&grammar, 16, seed) else { continue };
        let parsers = [Strategy::Cky, Strategy::LeftCorner, Strategy::Earley]
            .map(|it| Parser::with_strategy(&grammar, it));
        for words in sentences.take(3) {
            assert!(words.len() <= 16);
            long += usize::from(words.len() > 6);
            let [cky, left_corner, earley] = parsers.each_ref().map(|parser| {
                let parses = parser.parse(&words).unwrap();
                (parses.count(), Vec::from_iter(parses.trees().take(3)))
            });
            assert!(left_corner == cky && earley == cky, "{words:?} with {rules}");
        }
    }
    assert!(long > 15, "{long}");
}

#[test]
fn a_rejection_has_the_first_bad_position_and_the_exact_expected_set() {
    for seed in seeds(150) {
        let rules = testing::random_rules(seed);
        let grammar = testing::grammar(&rules);
        let chart = Chart::new(&grammar, &grammar.all_rules(), STRATEGIES[seed as usize % 3]);
        for tokens in fastrand::Rng::with_seed(seed).choose_multiple(testing::all_strings(&grammar, 4), 6) {
            let result = chart.parse(grammar.start(), &tokens, &Limits::default());
            let Err(Failure::Rejected { position, expected }) = result else { continue };
            let bad = (0..tokens.len()).find(|&at| !is_viable(&grammar, &tokens[..=at]));
            assert_eq!(position, bad.unwrap_or(tokens.len()), "{tokens:?} with {rules}");
            let prefix = &tokens[..position];
            let can_follow = |&token: &TerminalId| match token {
                TerminalId::END => Reference::new(&grammar, prefix).count() != Some(0),
                TerminalId::UNKNOWN => false,
                _ => is_viable(&grammar, &[prefix, &[token]].concat()),
            };
            assert_eq!(
                expected,
                Vec::from_iter(grammar.terminals.ids().filter(can_follow)),
                "{tokens:?} with {rules}"
            );
        }
    }
}

#[test]
fn equal_rules_give_distinct_trees_and_rules_left_out_give_none() {
    let grammar = testing::grammar("S -> a S | a S | a | | ");
    let tokens = testing::sentence(&grammar, "a a a").tokens;
    for strategy in STRATEGIES {
        for (kept, count) in [(5, 20), (3, 4)] {
            let chart = Chart::new(&grammar, &RuleSet::from_ids(5, grammar.rules.ids().take(kept)), strategy);
            let forest = chart.parse(grammar.start(), &tokens, &Limits::default()).unwrap();
            assert_eq!(forest.count().to_u64(), Some(count), "{strategy:?}");
        }
    }
}

#[test]
fn any_nonterminal_can_be_the_start() {
    let grammar = testing::grammar("S -> A b; A -> a");
    let (inner, tokens) =
        (grammar.nonterminals.ids().next_back().unwrap(), testing::sentence(&grammar, "a").tokens);
    for strategy in STRATEGIES {
        assert!(
            Chart::new(&grammar, &grammar.all_rules(), strategy)
                .parse(inner, &tokens, &Limits::default())
                .is_ok()
        );
    }
}

#[test]
fn words_that_share_a_lookahead_row_stay_apart() {
    let words: Vec<_> = (0..3000).map(|number| format!("w{number}")).collect();
    let grammar = testing::grammar(&format!(
        "S -> A B; A -> {}; B -> {}",
        words[..1500].join("|"),
        words[1500..].join("|")
    ));
    let chart = Chart::new(&grammar, &grammar.all_rules(), Strategy::default());
    for number in (0..3000).step_by(7) {
        let tokens = [grammar.word(&words[number]), grammar.word(&words[2999 - number])];
        assert_eq!(chart.parse(grammar.start(), &tokens, &Limits::default()).is_ok(), number < 1500);
    }
}

fn with_forest_size(size: usize) -> Limits {
    let mut limits = Limits::default();
    limits.set(Limit::ForestSize, size);
    limits
}

#[test]
fn recursion_takes_a_linear_number_of_edges() {
    let length = 5000;
    for rules in ["S -> a S | a", "S -> S a | a", "S -> a S | ", "S -> L a a; L -> a M | a; M -> L"] {
        let grammar = testing::grammar(rules);
        for strategy in [Strategy::LeftCorner, Strategy::Earley] {
            let forest =
                parse_under(&grammar, strategy, &"a ".repeat(length), &with_forest_size(12 * length));
            assert_eq!(forest.unwrap().count().to_u64(), Some(1), "{strategy:?} with {rules}");
        }
    }
}

#[test]
fn long_rules_take_a_cubic_number_of_edges() {
    let grammar = testing::grammar("S -> S S S S S S | S S | a");
    let expected = parse(&grammar, &"a ".repeat(20)).count();
    for strategy in STRATEGIES {
        let forest = parse_under(&grammar, strategy, &"a ".repeat(20), &with_forest_size(2 * 20 * 20 * 20));
        assert_eq!(forest.unwrap().count(), expected, "{strategy:?}");
    }
}

#[test]
fn limits_stop_every_strategy() {
    let grammar = testing::grammar("S -> S S | a");
    let mut short = Limits::default();
    short.set(Limit::SentenceLength, 10);
    for strategy in STRATEGIES {
        for (limits, name) in [(&with_forest_size(2000), "forest-size"), (&short, "sentence-length")] {
            let failure = parse_under(&grammar, strategy, &"a ".repeat(500), limits).unwrap_err();
            assert!(matches!(failure, Failure::Limit(error) if error.message.contains(name)), "{strategy:?}");
        }
    }
}

fn trace(rules: &str, strategy: Strategy, text: &str) -> String {
    let grammar = testing::grammar(rules);
    let tokens = testing::sentence(&grammar, text).tokens;
    let edges = Chart::new(&grammar, &grammar.all_rules(), strategy).trace(
        grammar.start(),
        &tokens,
        &Limits::default(),
    );
    let lines = edges.unwrap().into_iter().map(|edge| {
        format!("{}-{} {} ({})", edge.start, edge.end, grammar.item_text(edge.rule, edge.dot), edge.cause)
    });
    Vec::from_iter(lines).join("; ").replace('"', "")
}

#[test]
fn traces_follow_each_strategy() {
    let (earley, left_corner) = (Strategy::Earley, Strategy::LeftCorner);
    let (top_down, bottom_up) =
        (Strategy::TopDown(Agenda::BreadthFirst), Strategy::BottomUp(Agenda::DepthFirst));
    for (strategy, expected) in [
        (
            earley,
            "0-0 S -> • N v (start); 0-0 N -> • n (predict); 0-1 N -> n • (scan); 0-1 S -> N • v (complete); 0-2 S -> N v • (scan)",
        ),
        (left_corner, "0-1 N -> n • (left corner); 0-1 S -> N • v (left corner); 0-2 S -> N v • (scan)"),
        (
            top_down,
            "0-0 S -> • N v (top-down init); 0-0 N -> • n (top-down); 0-1 N -> n • (fundamental); 0-1 S -> N • v (fundamental); 0-2 S -> N v • (fundamental)",
        ),
        (
            bottom_up,
            "0-0 N -> • n (bottom-up); 0-1 N -> n • (fundamental); 0-0 S -> • N v (bottom-up); 0-1 S -> N • v (fundamental); 0-2 S -> N v • (fundamental)",
        ),
        (Strategy::Cky, "0-1 N -> n • (unary); 0-2 S -> N v • (binary)"),
        (Strategy::Glr, "0-1 N -> n • (shift); 0-1 S -> N • v (goto); 0-2 S -> N v • (shift)"),
    ] {
        assert_eq!(trace("S -> N v; N -> n", strategy, "n v"), expected);
    }
    let spans = |strategy| {
        Vec::from_iter(trace("S -> S S | a", strategy, "a a a").split("; ").map(|line| line[..3].to_owned()))
    };
    assert_eq!(spans(Strategy::Cky), ["0-1", "1-2", "2-3", "0-2", "1-3", "0-3"]);
    assert_eq!(spans(Strategy::CkyLeftToRight), ["0-1", "1-2", "0-2", "2-3", "1-3", "0-3"]);
    let [wide, deep] =
        [Agenda::BreadthFirst, Agenda::DepthFirst].map(|order| spans(Strategy::BottomUp(order)));
    assert!(wide != deep && wide.len() == deep.len());
}

#[test]
fn earley_and_top_down_make_the_same_edges() {
    for seed in seeds(100) {
        let rules = testing::random_rules(seed);
        let [earley, top_down] = [Strategy::Earley, Strategy::TopDown(Agenda::DepthFirst)].map(|strategy| {
            let trace = trace(&rules, strategy, "a b a");
            HashSet::<String>::from_iter(trace.split("; ").map(|line| line.split('(').take(1).collect()))
        });
        assert_eq!(earley, top_down, "{rules}");
    }
}
