//! Pseudo-negative examples: sentences that the grammar expects far more often than the corpus has them.
//!
//! Their rules are suspect. The grammar is retrained without each in turn, and the best result is kept.

use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use rustc_hash::FxHashMap;

use super::graph::Scratch;
use super::parser::{Chart, Parser};
use super::rules::{Table, Tag};
use super::trainer::{Budget, Trainer};
use crate::base::{Diagnostic, Id};

/// A sentence is implausible if so few sightings are less likely than this.
const PLAUSIBLE: f64 = 0.1;
/// A sentence's probability is a sum over trees, so trees are generated down to this share of the cut-off.
const TREE_SHARE: f64 = 0.125;
const MOST_EXPANSIONS: usize = 200_000;

/// Chebyshev's bound on the chance of seeing a sentence of this probability so seldom in a sample.
pub(super) fn chebyshev(probability: f64, seen: f64, sample: f64) -> f64 {
    let expected = probability * sample;
    if seen >= expected { 1.0 } else { expected * (1.0 - probability) / (expected - seen).powi(2) }
}

impl<'a> Trainer<'a> {
    /// Moves to the best grammar that lacks one suspect rule, if it is better. Says whether it moved.
    pub fn learn_from_negatives(&mut self, budget: &mut Budget) -> Result<bool, Diagnostic> {
        let users = self.users();
        let mut best: Option<Self> = None;
        for rule in self.suspects() {
            if budget.is_spent() {
                break;
            }
            if let Some(mut trial) = self.without(rule, &users[rule], budget)?
                && trial.beats(best.as_ref().unwrap_or(self), budget)
            {
                best = Some(trial);
            }
        }
        Ok(best.map(|best| *self = best).is_some())
    }

    /// The grammar patched to do without `rule`, unless some sentence cannot.
    fn without(&self, rule: usize, users: &[usize], budget: &mut Budget) -> Result<Option<Self>, Diagnostic> {
        let mut trial = self.clone();
        trial.table.remove(rule);
        let broken = trial.broken(&trial.weights(&trial.table.counts));
        // If the shortest sentence cannot be patched, the others need not be tried.
        for part in [&broken[..broken.len().min(1)], &broken] {
            trial.parse(part);
            let unparsed: Vec<_> =
                part.iter().copied().filter(|&index| trial.forests[index].is_none()).collect();
            if !unparsed.is_empty() && !trial.construct(&unparsed, Some(&self.table.rules[rule]))? {
                return Ok(None);
            }
        }
        trial.parse(users);
        budget.spend(trial.parsing_work(users) + 2 * trial.parsing_work(&broken));
        Ok(users.iter().all(|&index| trial.forests[index].is_some()).then_some(trial))
    }

    /// The rules of implausible sentences, first those whose uses are most in excess.
    pub fn suspects(&self) -> Vec<usize> {
        let examples = self.parsed().into_iter().map(|index| &self.setting.examples[index]);
        let seen: FxHashMap<_, _> = examples.map(|example| (example.words, example.weight())).collect();
        let sample: f64 = seen.values().sum();
        let longest = seen.keys().map(|words| words.len()).max().unwrap_or(0);
        let (probabilities, tags) = (self.table.probabilities(), self.setting.allowed.tags);
        // Longer sentences had no chance to be seen.
        let in_view = mass_up_to(&self.table, &probabilities, tags, longest);
        // Below this, even a sentence that was never seen is plausible.
        let cut_off = in_view / (PLAUSIBLE * sample + 1.0);
        let (parser, mut chart) = (Parser::new(&self.table.rules, &probabilities, tags), Chart::default());
        let mut excess = BTreeMap::new();
        for words in generate(&self.table, &probabilities, tags, TREE_SHARE * cut_off, longest) {
            let probability = parser.likelihood(&words, &mut chart).exp() / in_view;
            let seen = seen.get(&words[..]).copied().unwrap_or(0.0);
            if chebyshev(probability, seen, sample) < PLAUSIBLE
                && let Some(forest) = parser.forest(&words, 0.01, &mut chart)
            {
                forest.expect(&probabilities, &mut Scratch::default(), |rule, uses| {
                    *excess.entry(rule).or_insert(0.0) +=
                        uses * (probability * sample - seen) / self.table.counts[rule];
                });
            }
        }
        let mut suspects: Vec<_> = excess.into_iter().collect();
        suspects.sort_by(|a, b| b.1.total_cmp(&a.1));
        suspects.into_iter().map(|(rule, _)| rule).collect()
    }
}

/// The sentences of at most `longest` words that have a tree of probability `least`, the likeliest tree first.
pub(super) fn generate(
    table: &Table,
    probabilities: &[f64],
    tags: usize,
    least: f64,
    longest: usize,
) -> Vec<Vec<Tag>> {
    let mut rules_of = vec![Vec::new(); tags];
    table.live().for_each(|rule| rules_of[table.rules[rule].head.index()].push(rule));
    let (mut sentences, mut known) = (Vec::new(), BTreeSet::new());
    // Sentential forms, with whether each symbol is a word yet. Positive floats are ordered as their bits are.
    let mut forms = BinaryHeap::from([(1f64.to_bits(), vec![(Tag::ROOT, false)])]);
    for _ in 0..MOST_EXPANSIONS {
        let Some((bits, form)) = forms.pop() else { break };
        let Some(at) = form.iter().position(|&(_, word)| !word) else {
            let words: Vec<_> = form.into_iter().map(|(tag, _)| tag).collect();
            if known.insert(words.clone()) {
                sentences.push(words);
            }
            continue;
        };
        for &index in &rules_of[form[at].0.index()] {
            let (rule, probability) = (&table.rules[index], f64::from_bits(bits) * probabilities[index]);
            if probability >= least && form.len() - 1 + rule.length() <= longest {
                let mut next = form[..at].to_vec();
                next.extend(rule.left.iter().map(|&tag| (tag, false)));
                if rule.head != Tag::ROOT {
                    next.push((rule.head, true));
                }
                next.extend(rule.right.iter().map(|&tag| (tag, false)));
                next.extend(&form[at + 1..]);
                forms.push((probability.to_bits(), next));
            }
        }
    }
    sentences
}

/// The probability that a sentence has at most `longest` words.
pub(super) fn mass_up_to(table: &Table, probabilities: &[f64], tags: usize, longest: usize) -> f64 {
    // By tag and length; and for each rule, the same for its word with its first so many dependents.
    let mut phrases = vec![vec![0.0; longest + 1]; tags];
    let headed = || table.live().map(|index| (&table.rules[index], probabilities[index]));
    let headed = || headed().filter(|(rule, _)| rule.head != Tag::ROOT);
    let mut parts: Vec<_> = headed().map(|(rule, _)| vec![vec![0.0; longest + 1]; rule.length()]).collect();
    for length in 1..=longest {
        for ((rule, probability), parts) in headed().zip(&mut parts) {
            parts[0][1] = probability;
            for (done, (_, tag)) in rule.dependents().enumerate() {
                parts[done + 1][length] =
                    (1..length).map(|cut| parts[done][cut] * phrases[tag.index()][length - cut]).sum();
            }
            phrases[rule.head.index()][length] += parts[rule.length() - 1][length];
        }
    }
    let roots = table.live().filter(|&index| table.rules[index].head == Tag::ROOT);
    roots
        .map(|index| probabilities[index] * phrases[table.rules[index].right[0].index()].iter().sum::<f64>())
        .sum()
}
