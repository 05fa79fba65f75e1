//! Smoothing: the learned rules, mixed with those of the valence model so that unseen sentences parse.
//!
//! Each head's share for the valence model is fitted by EM, with every learned count lowered by one as if the
//! sentence at hand had been held out.

use super::rules::{Rule, Side, Table, Tag};
use super::trainer::{Setting, Trainer};
use crate::base::Id;

/// No rule is listed that the valence model finds less likely than this.
const LEAST_PROBABILITY: f64 = 2e-5;
/// Smoothing adds a rule if a corpus of this size would use it this often.
const LEAST_COUNT: f64 = 0.03;
/// The least probability of a rule that is added during training.
const LIKELY: f64 = 2e-3;
/// Each head gets a rule for each of its likeliest dependents alone, however rare that is.
const LONE_DEPENDENTS: usize = 40;
const STEPS: usize = 20;

/// Adds the valence model's likely rules, with a tenth of the weight of those that are there.
pub(super) fn add_likely(table: &mut Table, setting: Setting<'_>) {
    let Setting { options, allowed, valence, .. } = setting;
    let totals = table.totals(&table.counts, allowed.tags);
    for head in heads(setting) {
        for (rule, probability) in valence.likely_rules(head, LIKELY, options.max_rule_length) {
            table.add(rule, 0.1 * probability * (totals[head.index()] + 1.0));
        }
    }
}

/// The root and the tags in view.
fn heads(setting: Setting<'_>) -> Vec<Tag> {
    let mut seen = vec![false; setting.allowed.tags];
    let words = setting.examples.iter().flat_map(|example| example.words);
    words.chain([&Tag::ROOT]).for_each(|tag| seen[tag.index()] = true);
    (0..seen.len()).filter(|&tag| seen[tag]).map(Tag::new).collect()
}

pub(super) fn smooth(learned: &Table, setting: Setting<'_>) -> Table {
    let (tags, length) = (setting.allowed.tags, setting.options.max_rule_length);
    let totals: Vec<_> = learned.totals(&learned.counts, tags).iter().map(|total| total + 1.0).collect();
    let mut likely = Table::default();
    for head in (0..tags).map(Tag::new) {
        let probability = (LEAST_COUNT / totals[head.index()]).max(LEAST_PROBABILITY);
        setting
            .valence
            .likely_rules(head, probability, length)
            .into_iter()
            .for_each(|(rule, p)| _ = likely.add(rule, p));
    }
    let mut both = learned.clone();
    for (rule, probability) in likely.rules.iter().zip(&likely.counts) {
        both.add(rule.clone(), 0.3 * totals[rule.head.index()] * probability);
    }
    let trainer = Trainer::new(setting, &both);
    let table = &trainer.table;
    let of = |source: &Table, less: f64| {
        table.normalised(
            &table.rules.iter().map(|rule| (source.count(rule) - less).max(0.0)).collect::<Vec<_>>(),
        )
    };
    let (own, base) = (of(learned, 0.0), of(&likely, 0.0));
    let shares = fit_shares(&trainer, &of(learned, 1.0), &base);

    let mut smoothed = Table::default();
    for (at, probability) in mix(table, &own, &base, &shares).into_iter().enumerate() {
        let count = probability * totals[table.rules[at].head.index()];
        if own[at] > 0.0 || count >= LEAST_COUNT {
            smoothed.add(table.rules[at].clone(), count);
        }
    }
    for rule in (0..tags).flat_map(|head| shortest_rules(Tag::new(head), setting)) {
        let missing = (LEAST_COUNT - smoothed.count(&rule)).max(0.0) * setting.allowed.rule_weight(&rule);
        smoothed.add(rule, missing);
    }
    smoothed
}

fn mix(table: &Table, own: &[f64], base: &[f64], shares: &[f64]) -> Vec<f64> {
    let shares = table.rules.iter().map(|rule| shares[rule.head.index()]);
    shares.enumerate().map(|(at, share)| (1.0 - share) * own[at] + share * base[at]).collect()
}

/// For each head, the share of `base` in the mixture that explains the sentences best.
fn fit_shares(trainer: &Trainer<'_>, own: &[f64], base: &[f64]) -> Vec<f64> {
    let (table, tags, sentences) = (&trainer.table, trainer.setting.allowed.tags, trainer.parsed());
    let mut shares = vec![0.3; tags];
    for _ in 0..STEPS {
        let mixed = mix(table, own, base, &shares);
        let (counts, _) = trainer.expect(&sentences, &trainer.weights(&mixed));
        let from_base = |(at, rule): (usize, &Rule)| {
            counts[at] * shares[rule.head.index()] * base[at] / mixed[at].max(f64::MIN_POSITIVE)
        };
        let from_base =
            table.totals(&table.rules.iter().enumerate().map(from_base).collect::<Vec<_>>(), tags);
        shares = from_base
            .iter()
            .zip(table.totals(&counts, tags))
            .map(|(part, all)| (part + 0.1) / (all + 0.2))
            .collect();
    }
    shares
}

/// The head alone, and with one dependent.
fn shortest_rules(head: Tag, setting: Setting<'_>) -> Vec<Rule> {
    let choices = Side::BOTH
        .into_iter()
        .flat_map(|side| (1..setting.allowed.tags).map(move |tag| (side, Tag::new(tag))));
    let mut choices: Vec<_> = choices.filter(|&(side, _)| head != Tag::ROOT || side == Side::Right).collect();
    let probability = |&(side, tag): &(Side, Tag)| setting.valence.first(head, side, tag);
    choices.sort_by(|a, b| probability(b).total_cmp(&probability(a)));
    let rule = |&(side, tag): &(Side, Tag)| {
        let mut rule = Rule::leaf(head);
        rule.side_mut(side).push(tag);
        rule
    };
    let rules =
        choices.iter().take(LONE_DEPENDENTS).map(rule).chain((head != Tag::ROOT).then(|| Rule::leaf(head)));
    rules.filter(|rule| setting.permits(rule)).collect()
}
