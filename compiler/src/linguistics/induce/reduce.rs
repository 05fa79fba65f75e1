//! Making the grammar smaller while every sentence still parses.
//!
//! The paper leaves open how much likelihood a smaller grammar is worth. Here a rule must save more nats on the
//! corpus than it takes to write down.

use super::exceptions::SetAside;
use super::graph::Scratch;
use super::rules::Rule;
use super::trainer::{Budget, Trainer};
use crate::base::Id;

/// A rule expected less often than this in the whole window is as good as unused.
const UNUSED: f64 = 0.3;
/// A trial is given up when it is behind by this many times what it last gained.
const PATIENCE: f64 = 4.0;
/// The most rounds of three EM steps that a changed grammar gets before it is reduced.
const ROUNDS: usize = 8;
/// The most EM steps to make up for a removed rule.
const STEPS_WITHOUT: usize = 12;
/// A trial is not charged for rules less probable than this until reduction has had its turn.
const MINOR: f64 = 0.02;
/// The nats by which a trial must win, so that more EM steps alone are no win.
const MARGIN: f64 = 0.5;

impl Trainer<'_> {
    /// In nats: each rule's symbols, chosen among those allowed, and its probability, to the precision that the
    /// data give it.
    fn grammar_cost(&self, counts: &[f64]) -> f64 {
        let allowed = self.setting.allowed;
        let precision: Vec<_> =
            self.table.totals(counts, allowed.tags).iter().map(|n| n.ln_1p() / 2.0).collect();
        let cost = |(rule, count): (&Rule, &f64)| {
            let symbols = (rule.length() + 1) as f64 * allowed.choice[rule.head.index()];
            count.min(1.0) * (symbols + precision[rule.head.index()])
        };
        self.table.rules.iter().zip(counts).map(cost).sum::<f64>()
    }

    /// Retrains and reduces a changed grammar for as long as it may beat `rival`. Says whether it does.
    pub fn beats(&mut self, rival: &Self, budget: &mut Budget) -> bool {
        let (length, mut last) = (rival.description_length(), f64::INFINITY);
        for _ in 0..ROUNDS {
            budget.spend(self.retrain(3));
            let probabilities = self.table.probabilities();
            let main = |(&count, p): (&f64, f64)| if p < MINOR { 0.0 } else { count };
            let main: Vec<_> = self.table.counts.iter().zip(probabilities).map(main).collect();
            let now =
                self.description_length() - self.grammar_cost(&self.table.counts) + self.grammar_cost(&main);
            if now - length > PATIENCE * (std::mem::replace(&mut last, now) - now) {
                return false;
            }
        }
        self.prune();
        if self.setting.options.reduce {
            // The rival has shown that its rules are worth their cost at its counts.
            let doubtful = |&rule: &usize| {
                let before = rival.table.count(&self.table.rules[rule]);
                before == 0.0 || self.table.counts[rule] < before / 2.0
            };
            self.reduce(self.table.live().filter(doubtful).collect(), budget);
        }
        budget.spend(self.retrain(20));
        self.description_length() < length - MARGIN
    }

    /// The nats that the grammar and the corpus take together. Less is better.
    pub fn description_length(&self) -> f64 {
        let retained = weighted_logs(&self.table.retained, &self.weights(&self.table.counts));
        self.grammar_cost(&self.table.counts) - self.likelihood - retained
    }

    /// Removes the rules that are under the threshold or unused, but for those that some sentence needs.
    pub fn prune(&mut self) {
        let before = self.weights(&self.table.counts);
        let mut weights = before.clone();
        for (index, probability) in self.table.probabilities().into_iter().enumerate() {
            if probability < self.setting.options.threshold || self.table.counts[index] < UNUSED {
                weights[index] = 0.0;
            }
        }
        let (mut scratch, mut random) =
            (Scratch::default(), fastrand::Rng::with_seed(self.setting.options.seed));
        for forest in self.broken(&weights).into_iter().filter_map(|index| self.forests[index].as_ref()) {
            if forest.likelihood(&weights, &mut scratch).is_finite() {
                continue;
            }
            // Draws a tree that all but surely uses the fewest of the rules that are to go.
            let reluctant = |(&now, before): (&f64, &f64)| if now > 0.0 { now } else { before * 1e-9 };
            let reluctant: Vec<_> = weights.iter().zip(&before).map(reluctant).collect();
            forest
                .sample(&reluctant, 1, &mut random)
                .concat()
                .into_iter()
                .for_each(|rule| weights[rule] = before[rule]);
        }
        (0..weights.len()).filter(|&index| weights[index] == 0.0).for_each(|index| self.table.remove(index));
    }

    /// Tries the grammar without each of these rules, the least used first, while the budget lasts.
    pub fn reduce(&mut self, mut order: Vec<usize>, budget: &mut Budget) {
        let users = self.users();
        order.retain(|&rule| self.table.retained[rule] < 1.0);
        // Of two rules that do the same work, the one with more on the left goes.
        order.sort_by_key(|&rule| {
            (self.table.counts[rule].round() as u64, usize::MAX - self.table.rules[rule].left.len())
        });
        for rule in order {
            if budget.is_spent() {
                break;
            }
            if self.table.counts[rule] > 0.0
                && let Some(counts) = self.counts_without(rule, &users[rule], budget)
            {
                self.table.counts = counts;
                self.table.remove(rule);
            }
        }
    }

    /// The counts after retraining without `rule`, if that is the better grammar.
    ///
    /// Only the rule's users are visited. The other sentences keep their counts, which bounds their likelihood
    /// from below, so the loss is never underestimated.
    fn counts_without(&self, rule: usize, users: &[usize], budget: &mut Budget) -> Option<Vec<f64>> {
        let size = self.size(users) + 10 * self.table.rules.len();
        let mut expect = |weights: &[f64]| {
            budget.spend(size);
            self.expect(users, weights)
        };
        let weights = self.weights(&self.table.counts);
        let (own, likelihood) = expect(&weights);
        let mut others: Vec<_> =
            self.table.counts.iter().zip(own).map(|(all, own)| (all - own).max(0.0)).collect();
        others[rule] = 0.0;
        let to_beat = likelihood + weighted_logs(&others, &weights) - self.grammar_cost(&self.table.counts);
        let mut counts = self.table.counts.clone();
        counts[rule] = 0.0;
        let under_threshold = self.table.probabilities()[rule] < self.setting.options.threshold;
        let mut last = f64::NEG_INFINITY;
        for _ in 0..STEPS_WITHOUT {
            let weights = self.weights(&counts);
            let (own, likelihood) = expect(&weights);
            if !likelihood.is_finite() {
                return None;
            }
            counts = others.iter().zip(own).map(|(others, own)| others + own).collect();
            let score = likelihood + weighted_logs(&others, &weights) - self.grammar_cost(&counts);
            if score >= to_beat || under_threshold {
                return Some(counts);
            }
            if to_beat - score > PATIENCE * (score - std::mem::replace(&mut last, score)) {
                break;
            }
        }
        None
    }

    /// Drops the rules that are still under the threshold. Returns the examples that thereby lose their forests.
    pub fn drop_rare(&mut self) -> Vec<SetAside> {
        let (probabilities, before) = (self.table.probabilities(), self.weights(&self.table.counts));
        let rare = |rule: &usize| probabilities[*rule] < self.setting.options.threshold;
        (0..probabilities.len()).filter(rare).for_each(|rule| self.table.remove(rule));
        let broken = self.broken(&self.weights(&self.table.counts));
        let mut random = fastrand::Rng::with_seed(self.setting.options.seed);
        let needed = |&index: &usize| {
            let rule = self.forests[index]
                .as_ref()?
                .sample(&before, 1, &mut random)
                .concat()
                .into_iter()
                .find(rare)?;
            Some((index, Some((self.table.rules[rule].clone(), probabilities[rule]))))
        };
        let mut lost: Vec<_> = broken.iter().filter_map(needed).collect();
        // A forest lacks its unlikely trees, so only the parser can say that none is left.
        self.parse(&broken);
        lost.retain(|&(index, ..)| self.forests[index].is_none());
        lost
    }
}

fn weighted_logs(counts: &[f64], weights: &[f64]) -> f64 {
    counts
        .iter()
        .zip(weights)
        .filter(|&(&count, &weight)| count > 0.0 && weight > 0.0)
        .map(|(c, w)| c * w.ln())
        .sum()
}
