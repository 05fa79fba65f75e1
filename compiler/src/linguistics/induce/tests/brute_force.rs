use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::super::constraints::Allowed;
use super::super::construct::Possible;
use super::super::corpus::Example;
use super::super::graph::Scratch;
use super::super::negatives::{chebyshev, generate, mass_up_to};
use super::super::parser::{Chart, Parser};
use super::super::rules::{Rule, Table, Tag};
use super::super::trainer::{Setting, Trainer};
use super::super::valence::Valence;
use super::Options;
use crate::base::Id;

/// With the root.
const TAGS: usize = 4;

/// Every projective tree, as its rules.
fn trees(words: &[Tag]) -> Vec<Vec<Rule>> {
    fn phrases(words: &[Tag]) -> Vec<(Tag, Vec<Rule>)> {
        let mut all = Vec::new();
        for (at, &head) in words.iter().enumerate() {
            for (left, below_left) in sequences(&words[..at]) {
                for (right, below_right) in sequences(&words[at + 1..]) {
                    let rule = Rule { head, left: left.clone(), right };
                    all.push((head, [vec![rule], below_left.clone(), below_right].concat()));
                }
            }
        }
        all
    }
    fn sequences(words: &[Tag]) -> Vec<(Vec<Tag>, Vec<Rule>)> {
        let mut all = if words.is_empty() { vec![Default::default()] } else { Vec::new() };
        for cut in 1..=words.len() {
            for (tag, below) in phrases(&words[..cut]) {
                let rests = sequences(&words[cut..]).into_iter();
                all.extend(
                    rests.map(|(tags, rules)| ([vec![tag], tags].concat(), [below.clone(), rules].concat())),
                );
            }
        }
        all
    }
    phrases(words).into_iter().map(|(tag, rules)| [vec![Rule::root(tag)], rules].concat()).collect()
}

fn random_words(random: &mut Rng) -> Vec<Tag> {
    (0..random.usize(1..=5)).map(|_| Tag::new(random.usize(1..TAGS))).collect()
}

/// Most of the rules that could parse the sentences, with random counts.
fn random_table(sentences: &[Vec<Tag>], random: &mut Rng) -> Table {
    let mut table = Table::default();
    for rule in sentences.iter().flat_map(|words| trees(words)).flatten().collect::<BTreeSet<_>>() {
        table.add(rule, if random.f64() < 0.25 { 0.0 } else { 0.1 + random.f64() });
    }
    table
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!(
        found == expected || (found - expected).abs() < 1e-9 * (1.0 + expected.abs()),
        "{found} != {expected}"
    );
}

#[test]
fn inside_and_outside_values_are_sums_over_all_trees() {
    let (mut chart, mut rejected) = (Chart::default(), 0);
    for seed in 0..60 {
        let random = &mut Rng::with_seed(seed);
        let words = random_words(random);
        let table = random_table(std::slice::from_ref(&words), random);
        let (mut total, mut uses) = (0.0, BTreeMap::new());
        for tree in trees(&words) {
            let weight: f64 = tree.iter().map(|rule| table.count(rule)).product();
            total += weight;
            tree.into_iter().for_each(|rule| *uses.entry(rule).or_insert(0.0) += weight);
        }
        // Every tree has as many rules, so the smaller scale changes no posterior, and makes `f64` underflow.
        for scale in [1.0, 1e-200_f64] {
            let weights: Vec<_> = table.counts.iter().map(|count| count * scale).collect();
            let expected = total.ln() + (words.len() + 1) as f64 * scale.ln();
            let parser = Parser::new(&table.rules, &weights, TAGS);
            assert_close(parser.likelihood(&words, &mut chart), expected);
            let Some(forest) = parser.forest(&words, 0.0, &mut chart) else {
                assert_eq!(total, 0.0);
                rejected += 1;
                continue;
            };
            let mut counts = vec![0.0; weights.len()];
            assert_close(
                forest.expect(&weights, &mut Scratch::default(), |rule, n| counts[rule] += n),
                expected,
            );
            table.rules.iter().zip(counts).for_each(|(rule, count)| assert_close(count, uses[rule] / total));
            let pruned = parser.forest(&words, 0.9, &mut chart).unwrap();
            let kept = pruned.likelihood(&weights, &mut Scratch::default());
            assert!(kept.is_finite() && kept <= expected + 1e-9 && pruned.size() <= forest.size());
        }
    }
    assert!((2..80).contains(&rejected));
}

#[test]
fn construction_makes_just_the_rules_of_the_allowed_trees() {
    let mut impossible = 0;
    for seed in 0..300 {
        let random = &mut Rng::with_seed(seed);
        let (words, length, mut allowed) =
            (random_words(random), random.usize(1..=5), Allowed::everything(TAGS));
        allowed.weights.iter_mut().for_each(|weight| *weight *= f64::from(random.f64() < 0.6));
        let mut trees = trees(&words);
        trees.retain(|tree| {
            tree.iter().all(|rule| rule.length() <= length && allowed.rule_weight(rule) > 0.0)
        });
        trees.iter_mut().for_each(|tree| tree.sort());
        let possible = Possible::new(&words, &allowed, length);
        assert_eq!(
            possible.all_rules(usize::MAX).unwrap(),
            trees.concat().into_iter().collect(),
            "seed {seed}"
        );
        match possible.one_tree() {
            Some(mut tree) => {
                tree.sort();
                assert!(trees.contains(&tree), "seed {seed}");
            }
            None => impossible += 1,
        }
        assert_eq!(possible.has_tree(), !trees.is_empty());
        assert_eq!(possible.has_tree(), possible.one_tree().is_some());
    }
    assert!((30..270).contains(&impossible));
}

fn examples(sentences: &[Vec<Tag>]) -> Vec<Example<'_>> {
    sentences
        .iter()
        .enumerate()
        .map(|(at, words)| Example { words, occurrences: vec![at; at % 3 + 1] })
        .collect()
}

#[test]
fn a_plain_em_step_never_lowers_the_likelihood() {
    let (options, allowed) = (Options::default(), Allowed::everything(TAGS));
    let valence = Valence::learn(&[], &allowed, &options);
    for seed in 0..8 {
        let random = &mut Rng::with_seed(seed);
        let sentences: Vec<_> = (0..12).map(|_| random_words(random)).collect();
        let examples = examples(&sentences);
        let setting =
            Setting { options: &options, allowed: &allowed, valence: &valence, examples: &examples };
        let mut trainer = Trainer::new(setting, &random_table(&sentences, random));
        let mut likelihoods = Vec::new();
        for _ in 0..25 {
            trainer.retrain(1);
            likelihoods.push(trainer.likelihood);
        }
        assert!(likelihoods.windows(2).all(|pair| pair[1] >= pair[0] - 1e-7), "{likelihoods:?}");
        assert!(likelihoods[24] > likelihoods[0] + 1.0);
    }
}

#[test]
fn the_valence_model_draws_trees_by_the_probabilities_of_their_rules() {
    let (random, allowed) = (&mut Rng::with_seed(1), Allowed::everything(TAGS));
    let sentences: Vec<_> = (0..20).map(|_| random_words(random)).collect();
    let valence = Valence::learn(&examples(&sentences), &allowed, &Options::default());
    let rules: BTreeMap<_, _> =
        (0..TAGS).flat_map(|head| valence.likely_rules(Tag::new(head), 1e-30, 4)).collect();
    let words = [1, 2, 3, 1].map(Tag::new);
    let (mut total, mut excess) = (0.0, BTreeMap::new());
    for tree in trees(&words) {
        let weight: f64 = tree.iter().map(|rule| rules[rule]).product();
        total += weight;
        tree.into_iter().for_each(|rule| *excess.entry(rule).or_insert(0.0) += weight);
    }
    for rule in valence.sample(&words, &allowed, 0.0, 5000, 0).concat() {
        *excess.get_mut(&rule).unwrap() -= total / 5000.0;
    }
    assert!(excess.values().all(|excess| (excess / total).abs() < 0.03), "{excess:?}");
}

#[test]
fn generation_goes_by_falling_probability_and_agrees_with_the_parser() {
    let (a, b, mut table) = (Tag::new(1), Tag::new(2), Table::default());
    table.add(Rule::root(a), 1.0);
    table.add(Rule::leaf(a), 0.3);
    table.add(Rule { head: a, left: vec![b], right: vec![b] }, 0.7);
    table.add(Rule::leaf(b), 0.9);
    table.add(Rule { head: b, left: vec![a], right: Vec::new() }, 0.1);
    let sentences = generate(&table, &table.counts, 3, 0.0, 4);
    assert_eq!(sentences[..2], [vec![b, a, b], vec![a]]);
    assert_eq!(sentences.len(), 4);
    assert_eq!(generate(&table, &table.counts, 3, 0.5, 4).len(), 1);

    let (parser, mut chart) = (Parser::new(&table.rules, &table.counts, 3), Chart::default());
    let sentences = generate(&table, &table.counts, 3, 0.0, 7);
    let mass = sentences.iter().map(|words| parser.likelihood(words, &mut chart).exp()).sum();
    assert_close(mass_up_to(&table, &table.counts, 3, 7), mass);
}

#[test]
fn chebyshevs_bound_on_the_papers_example() {
    assert_close(chebyshev(0.2, 5.0, 100.0), 16.0 / 225.0);
    assert_eq!(chebyshev(0.2, 60.0, 100.0), 1.0, "too many sightings are no negative example");
}

#[cfg(feature = "cli")]
#[test]
fn expected_counts_in_any_forest_are_derivatives_of_its_probability() {
    use crate::chart::{Chart, Strategy};
    use crate::grammar::testing;

    let (mut checked, mut cyclic) = (0, 0);
    for seed in 0..60 {
        let mut grammar = testing::grammar(&testing::random_rules(seed));
        // They sum to less than 1, so that sums over cycles converge quickly.
        let share = |id| 0.7 / grammar.rules_of(grammar.rules[id].lhs).len() as f64;
        let weights: Vec<_> = grammar.rules.ids().map(share).collect();
        grammar.rules.values_mut().iter_mut().zip(&weights).for_each(|(rule, &p)| rule.probability = Some(p));
        let chart = Chart::new(&grammar, &grammar.all_rules(), Strategy::default());
        for tokens in testing::language(&grammar, &grammar.all_rules(), 3).into_iter().take(3) {
            let forest = chart.parse(grammar.start(), &tokens, &Default::default()).ok().unwrap();
            let (graph, scratch) = (super::super::retrain::graph(&forest), &mut Scratch::default());
            let mut counts = vec![0.0; weights.len()];
            let likelihood = graph.expect(&weights, scratch, |rule, count| counts[rule] += count);
            assert!((likelihood - forest.probability(&grammar).unwrap().ln()).abs() < 1e-7);
            for (rule, count) in counts.into_iter().enumerate() {
                let mut nudged = weights.clone();
                nudged[rule] *= 1e-6_f64.exp();
                assert!(((graph.likelihood(&nudged, scratch) - likelihood) / 1e-6 - count).abs() < 1e-3);
            }
            (checked, cyclic) = (checked + 1, cyclic + usize::from(graph.cyclic));
        }
    }
    assert!(checked > 30 && cyclic > 0, "{checked} {cyclic}");
}
