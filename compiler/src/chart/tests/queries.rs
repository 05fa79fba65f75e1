use std::collections::HashSet;

use super::reference::{Reference, is_tree_of};
use super::{STRATEGIES, parse, seeds};
use crate::base::Limits;
use crate::chart::{Chart, Probability, Tree, brackets};
use crate::grammar::{Grammar, GrammarBuilder, Symbol, testing};

fn weighted(rules: &str, probabilities: &[f64]) -> Grammar {
    let mut grammar = testing::grammar(rules);
    for (rule, &probability) in grammar.rules.values_mut().iter_mut().zip(probabilities) {
        rule.probability = Some(probability);
    }
    grammar
}

fn is_close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-9 * b.abs()
}

fn tree(grammar: &Grammar, text: &str) -> Tree {
    Tree::new(grammar, &parse(grammar, text).best(grammar), &testing::sentence(grammar, text))
}

#[test]
fn probabilities_and_ranks_agree_with_brute_force() {
    let mut cyclic = 0;
    for seed in seeds(200) {
        let (rules, mut random) = (testing::random_rules(seed), fastrand::Rng::with_seed(seed));
        let grammar = weighted(&rules, &[(); 12].map(|()| f64::from(random.u8(1..=3)) / 10.0));
        let chart = Chart::new(&grammar, &grammar.all_rules(), STRATEGIES[seed as usize % STRATEGIES.len()]);
        for tokens in random.choose_multiple(testing::language(&grammar, &grammar.all_rules(), 4), 2) {
            let (reference, context) =
                (Reference::new(&grammar, &tokens), format!("{tokens:?} with {rules}"));
            let forest = chart.parse(grammar.start(), &tokens, &Limits::default()).unwrap();
            let total = forest.probability(&grammar).unwrap().to_f64();
            if let Some(expected) = reference.total(|a, b| a + b) {
                assert!(is_close(total, expected), "{total} is not {expected}: {context}");
                cyclic += usize::from(forest.count().is_infinite());
            }
            let of = |tree: &_| Probability::of_tree(&grammar, tree).unwrap().to_f64();
            let trees: Vec<_> = forest.ranked(&grammar).take(20).collect();
            assert!(is_close(of(&trees[0]), reference.total(f64::max).unwrap()), "{context}");
            assert!(trees.iter().all(|tree| is_tree_of(&grammar, tree, &tokens)), "{context}");
            assert!(trees.is_sorted_by(|a, b| of(a) >= of(b) * (1.0 - 1e-9)), "{context}");
            let listed = HashSet::<_>::from_iter(&trees);
            assert_eq!(listed.len() as u128, reference.count().unwrap_or(20).min(20), "{context}");
            let worst = of(&trees[trees.len() - 1]) * (1.0 + 1e-9);
            assert!(
                forest.derivations().take(50).all(|tree| listed.contains(&tree) || of(&tree) <= worst),
                "{context}"
            );
        }
    }
    assert!(cyclic > 20, "{cyclic}");
}

#[test]
fn slow_cycles_are_summed_exactly() {
    for (rules, probabilities, text, expected) in [
        ("S -> S | a", [0.999_999, 0.000_001], "a", 1.0),
        ("S -> S S | ", [0.5, 0.5], "", 1.0),
        ("S -> S S | ", [0.75, 0.25], "", 1.0 / 3.0),
    ] {
        let grammar = weighted(rules, &probabilities);
        let total = parse(&grammar, text).probability(&grammar).unwrap().to_f64();
        assert!(is_close(total, expected), "{rules}: {total}");
    }
    let improper = weighted("S -> S | a", &[1.0, 0.005]);
    assert_eq!(parse(&improper, "a").probability(&improper).unwrap().to_f64(), f64::INFINITY);
    assert_eq!(tree(&improper, "a").to_string(), "(S a)");
}

#[test]
fn a_rule_of_probability_zero_still_parses() {
    let grammar = weighted("S -> S | a", &[1.0, 0.0]);
    assert_eq!(parse(&grammar, "a").probability(&grammar), Some(Probability::ZERO));
    assert_eq!(tree(&grammar, "a").probability().unwrap().to_string(), "0");
}

#[test]
fn long_input_neither_underflows_nor_overflows_the_stack() {
    let (grammar, text) = (weighted("S -> a S | a | a", &[0.1, 0.8, 0.1]), "a ".repeat(30_000));
    let (forest, tree) = (parse(&grammar, &text), tree(&grammar, &text));
    assert_eq!(format!("{:.3}", tree.probability().unwrap()), "8.000e-30000");
    assert!(is_close(forest.probability(&grammar).unwrap().ln(), 29_999.0 * 0.1f64.ln() + 0.9f64.ln()));
    assert_eq!(forest.ranked(&grammar).count(), 2);
    assert_eq!(tree.to_string().len(), 6 * 30_000 - 1);
    assert!(tree.to_json().ends_with("]}]}") && tree.draw(80).len() < 200 * 60_000);
}

#[test]
fn counts_are_exact_beyond_any_machine_integer() {
    let count = parse(&testing::grammar("S -> S S | a"), &"a ".repeat(41)).count();
    assert_eq!((count.to_string().as_str(), count.to_u64()), ("2622127042276492108820", None));
}

#[test]
fn listing_is_lazy_and_complete() {
    let grammar = testing::grammar("S -> S S | a");
    assert_eq!(parse(&grammar, &"a ".repeat(40)).derivations().take(3).count(), 3);
    assert_eq!(HashSet::<_>::from_iter(parse(&grammar, &"a ".repeat(8)).derivations()).len(), 429);
}

#[test]
fn trees_show_as_brackets_json_and_drawings() {
    let tree = tree(&testing::grammar("S -> NP VP E; NP -> 猫; VP -> saw NP; E ->"), "猫 saw 猫");
    assert_eq!(tree.to_string(), "(S (NP 猫) (VP saw (NP 猫)) (E))");
    let children: Vec<_> = tree.root().children().map(|child| (child.label(), child.span())).collect();
    assert_eq!(children, [("NP", 0..1), ("VP", 1..3), ("E", 3..3)]);
    let json: serde_json::Value = serde_json::from_str(&tree.to_json()).unwrap();
    assert_eq!(json["children"][1]["children"][0], "saw");
    assert_eq!(json["children"][2], serde_json::json!({"label": "E", "start": 3, "end": 3, "children": []}));
    let drawing = [
        "      S",
        "┌─────┴┬─────┐",
        "│      VP    │",
        "│    ┌─┴─┐   │",
        "NP   │   NP  E",
        "│    │   │   │",
        "猫  saw  猫  ε\n",
    ];
    assert_eq!(tree.draw(80), drawing.join("\n"));
    assert_eq!(tree.draw(10), "S\n├ NP\n│ └ \"猫\"\n├ VP\n│ ├ \"saw\"\n│ └ NP\n│   └ \"猫\"\n└ E\n");
}

#[test]
fn awkward_words_stay_one_leaf() {
    let tree = tree(&testing::grammar("S -> ( f(x) \" \\"), "( f(x) \" \\");
    assert_eq!(tree.to_string(), "(S -LRB- f-LRB-x-RRB- \" \\ )");
    let json: serde_json::Value = serde_json::from_str(&tree.to_json()).unwrap();
    assert_eq!(json["children"], serde_json::json!(["(", "f(x)", "\"", "\\"]));
}

#[test]
fn hidden_phrases_give_way_to_their_children() {
    let mut builder = GrammarBuilder::new();
    let (list, word) = (builder.nonterminal("a*"), Symbol::Terminal(builder.literal("a")));
    builder.nonterminals[list].hidden = true;
    builder.rule(list, vec![Symbol::Nonterminal(list), word]);
    builder.rule(list, Vec::new());
    let grammar = builder.finish(vec![list]);
    let derivation = parse(&grammar, "a a").best(&grammar);
    assert_eq!(brackets(&grammar, &derivation, &testing::sentence(&grammar, "a a")), "(a* a a)");
}
