//! The parses near the best one, held against the ranked list of all.

use super::{Chart, Strategy, seeds};
use crate::base::Limits;
use crate::chart::LikelyChart;
use crate::grammar::{Derivation, Grammar, Sentence, Step, testing};

fn random_pcfg(seed: u64) -> Grammar {
    let (mut grammar, mut random) =
        (testing::grammar(&testing::random_rules(seed)), fastrand::Rng::with_seed(seed));
    for rule in grammar.rules.values_mut() {
        rule.probability = Some(0.05 + 0.4 * random.f64());
    }
    grammar
}

fn nats(grammar: &Grammar, parse: &Derivation) -> f64 {
    let cost = |step: &Step| match *step {
        Step::Reduce(rule) => -grammar.rules[rule].probability.unwrap().ln(),
        Step::Shift => 0.0,
    };
    parse.0.iter().map(cost).sum()
}

#[test]
fn both_charts_keep_every_parse_within_the_margin() {
    const MARGIN: f64 = 0.7;
    let (limits, mut cut) = (Limits::default(), 0);
    for grammar in seeds(150).map(random_pcfg) {
        let rules = grammar.all_rules();
        let (chart, likely) =
            (Chart::new(&grammar, &rules, Strategy::default()), LikelyChart::new(&grammar, &rules));
        for tokens in testing::all_strings(&grammar, 3) {
            let sentence = Sentence { tokens, ..testing::sentence(&grammar, "") };
            let Ok(whole) = chart.parse(sentence.start, &sentence.tokens, &limits) else {
                assert!(likely.near(&sentence, MARGIN, &limits).is_err());
                continue;
            };
            let list = |forest: &super::Forest| forest.ranked(&grammar).take(30).collect::<Vec<_>>();
            let (all, near) = (list(&whole), list(&likely.near(&sentence, MARGIN, &limits).ok().unwrap()));
            assert_eq!(near, list(&whole.near(&grammar, MARGIN, &limits).unwrap()));
            let excess = |parse| nats(&grammar, parse) - nats(&grammar, &all[0]);
            assert!(
                all.iter()
                    .take(8)
                    .filter(|parse| excess(parse) < MARGIN - 0.01)
                    .all(|parse| near.contains(parse))
            );
            assert!(near.get(1).is_none_or(|second| excess(second) < MARGIN + 0.01));
            cut += usize::from(near.len() < all.len());
        }
    }
    assert!(cut > 50, "only {cut} forests were cut");
}
