//! A grammar with the cached forests of the sentences in view: parsing, construction and retraining.
//!
//! A sentence with no forest is an exception and counts for nothing. Forests may hold rules that have since been
//! removed, but every forest keeps a tree of live rules.

use std::sync::Arc;

use super::constraints::Allowed;
use super::construct::Possible;
use super::corpus::Example;
use super::graph::{Graph, Scratch, expectation};
use super::parser::{Chart, Parser};
use super::rules::{Rule, Table};
use super::valence::Valence;
use super::{Construction, Options, parallel};
use crate::base::{Diagnostic, Limit};

/// How many trees of a sentence are drawn from the valence model to construct its rules.
const SAMPLES: usize = 16;
/// `Construction::Auto` makes all of a sentence's rules if they are no more than this.
const FEW_RULES: usize = 200;
/// Sentences longer than this seldom lack the same rule, so rules are constructed for several at once.
const LONG: usize = 12;
/// EM has converged when a step gains no more nats a word than this.
const CONVERGED: f64 = 3e-6;

/// What stays the same through one step of learning.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub options: &'a Options,
    pub allowed: &'a Allowed,
    pub valence: &'a Valence,
    pub examples: &'a [Example<'a>],
}

impl Setting<'_> {
    pub fn permits(&self, rule: &Rule) -> bool {
        rule.length() <= self.options.max_rule_length && self.allowed.rule_weight(rule) > 0.0
    }
}

/// The work left for a search, in visits to edges. Unlike a clock, it runs out at the same point in every run.
pub(super) struct Budget(pub usize);

impl Budget {
    pub fn spend(&mut self, work: usize) {
        self.0 = self.0.saturating_sub(work);
    }

    pub fn is_spent(&self) -> bool {
        self.0 == 0
    }
}

#[derive(Clone)]
pub(super) struct Trainer<'a> {
    pub setting: Setting<'a>,
    pub table: Table,
    pub forests: Vec<Option<Arc<Graph>>>,
    /// Of the sentences that have forests, as of the last E step.
    pub likelihood: f64,
}

impl<'a> Trainer<'a> {
    pub fn new(setting: Setting<'a>, table: &Table) -> Self {
        let forests = vec![None; setting.examples.len()];
        let mut trainer = Self { setting, table: table.compacted(), forests, likelihood: 0.0 };
        trainer.parse(&(0..setting.examples.len()).collect::<Vec<_>>());
        trainer
    }

    /// What each rule weighs in training, given counts.
    pub fn weights(&self, counts: &[f64]) -> Vec<f64> {
        let mut weights = self.table.normalised(counts);
        for (weight, rule) in weights.iter_mut().zip(&self.table.rules).filter(|(weight, _)| **weight > 0.0) {
            *weight *= self.setting.allowed.rule_weight(rule);
        }
        weights
    }

    pub fn parser(&self) -> Parser {
        Parser::new(&self.table.rules, &self.weights(&self.table.counts), self.setting.allowed.tags)
    }

    pub fn parsed(&self) -> Vec<usize> {
        (0..self.forests.len()).filter(|&index| self.forests[index].is_some()).collect()
    }

    pub fn unparsed(&self) -> Vec<usize> {
        (0..self.forests.len()).filter(|&index| self.forests[index].is_none()).collect()
    }

    /// The words of the sentences that have forests.
    pub fn words(&self) -> f64 {
        let examples = self.parsed().into_iter().map(|index| &self.setting.examples[index]);
        examples.map(|example| example.weight() * example.words.len() as f64).sum()
    }

    pub fn size(&self, sentences: &[usize]) -> usize {
        sentences.iter().filter_map(|&index| self.forests[index].as_ref()).map(|forest| forest.size()).sum()
    }

    /// Gives these sentences new forests.
    pub fn parse(&mut self, sentences: &[usize]) {
        let parser = self.parser();
        let forest = |chart: &mut Chart<f64>, &index: &usize| {
            let words = self.setting.examples[index].words;
            parser.forest(words, least_posterior(words.len()), chart).map(Arc::new)
        };
        let forests = parallel::map_backwards(sentences, forest);
        sentences.iter().zip(forests).for_each(|(&index, forest)| self.forests[index] = forest);
    }

    /// About what `parse` costs, in the units of a `Budget`.
    pub fn parsing_work(&self, sentences: &[usize]) -> usize {
        let cubes: usize =
            sentences.iter().map(|&index| self.setting.examples[index].words.len().pow(3)).sum();
        cubes * self.table.live().count() / 100 + 20 * self.size(sentences)
    }

    /// Goes through sentences that did not parse, and adds rules other than `banned` for each that still does not.
    /// Says whether it added any. No forest changes.
    pub fn construct(&mut self, sentences: &[usize], banned: Option<&Rule>) -> Result<bool, Diagnostic> {
        let Setting { options, examples, .. } = self.setting;
        let (mut parser, mut rest) = (None::<Parser>, sentences);
        while let Some(&first) = rest.first() {
            let at_once = if examples[first].words.len() > LONG && options.construction != Construction::All {
                16
            } else {
                1
            };
            let batch;
            (batch, rest) = rest.split_at(at_once.min(rest.len()));
            let rules_for = |chart: &mut Chart<f64>, &index: &usize| {
                let parses = |parser: &Parser| parser.likelihood(examples[index].words, chart).is_finite();
                if parser.as_ref().is_some_and(parses) {
                    Ok(Vec::new())
                } else {
                    new_rules(self.setting, &examples[index], banned)
                }
            };
            let found = parallel::map_backwards(batch, rules_for);
            let mut rules = found.into_iter().collect::<Result<Vec<_>, _>>()?.concat();
            rules.retain(|(rule, _)| Some(rule) != banned && self.table.count(rule) == 0.0);
            if !rules.is_empty() {
                rules.into_iter().for_each(|(rule, count)| _ = self.table.add(rule, count));
                options.limits.check(Limit::InducedRules, self.table.rules.len()).map_err(too_many)?;
                parser = Some(self.parser());
            }
        }
        Ok(parser.is_some())
    }

    /// The E step over some sentences that have forests.
    pub fn expect(&self, sentences: &[usize], weights: &[f64]) -> (Vec<f64>, f64) {
        expectation(sentences, weights.len(), |&index, scratch, tally| {
            let (Some(forest), times) = (&self.forests[index], self.setting.examples[index].weight()) else {
                return 0.0;
            };
            times * forest.expect(weights, scratch, |rule, count| tally.add(rule, times * count))
        })
    }

    /// Runs EM until a step gains little, or `steps` times. Returns the work done.
    pub fn retrain(&mut self, steps: usize) -> usize {
        let (sentences, enough) = (self.parsed(), CONVERGED * self.words());
        let (mut last, mut work) = (f64::NEG_INFINITY, 0);
        for _ in 0..steps {
            let (counts, likelihood) = self.expect(&sentences, &self.weights(&self.table.counts));
            self.table.counts = counts.iter().zip(&self.table.retained).map(|(new, old)| new + old).collect();
            self.likelihood = likelihood;
            work += self.size(&sentences) + 10 * counts.len();
            if (likelihood - std::mem::replace(&mut last, likelihood)).abs() <= enough {
                break;
            }
        }
        work
    }

    /// Keeps the counts of the sentences before `end`, which are about to leave the window, as far as asked.
    pub fn retain_before(&mut self, end: usize) {
        let share = self.setting.options.retain;
        if share == 0.0 {
            return;
        }
        let weights = self.weights(&self.table.counts);
        let (counts, _) = expectation(&self.parsed(), weights.len(), |&index, scratch, tally| {
            let times =
                self.setting.examples[index].occurrences.partition_point(|&sentence| sentence < end) as f64;
            let forest = self.forests[index].as_ref().filter(|_| times > 0.0);
            forest.map_or(0.0, |forest| {
                forest.expect(&weights, scratch, |rule, count| tally.add(rule, times * count))
            })
        });
        self.table.retained.iter_mut().zip(counts).for_each(|(old, new)| *old = share * (*old + new));
    }

    /// The sentences whose forests have no tree under these weights.
    pub fn broken(&self, weights: &[f64]) -> Vec<usize> {
        let is_broken = |scratch: &mut Scratch, forest: &Option<Arc<Graph>>| {
            forest.as_ref().is_some_and(|forest| !forest.likelihood(weights, scratch).is_finite())
        };
        let broken = parallel::map_backwards(&self.forests, is_broken);
        (0..broken.len()).filter(|&index| broken[index]).collect()
    }

    /// For each rule, the sentences whose forests hold it.
    pub fn users(&self) -> Vec<Vec<usize>> {
        let mut users = vec![Vec::new(); self.table.rules.len()];
        for (index, forest) in self.forests.iter().enumerate() {
            for rule in forest.iter().flat_map(|forest| forest.weights()) {
                if users[rule].last() != Some(&index) {
                    users[rule].push(index);
                }
            }
        }
        users
    }
}

/// Forests leave out edges less likely than this, which keeps their size near linear in the sentence's length.
fn least_posterior(length: usize) -> f64 {
    (1e-7 * (length as f64).powi(3)).min(2e-3)
}

/// Every rule that could parse the sentence, each with a count of one, as in the paper; or the rules of trees
/// drawn from the valence model, which share that count.
fn new_rules(
    setting: Setting<'_>,
    example: &Example<'_>,
    banned: Option<&Rule>,
) -> Result<Vec<(Rule, f64)>, Diagnostic> {
    let Setting { options, allowed, valence, .. } = setting;
    let possible = Possible::new(example.words, allowed, options.max_rule_length);
    let Some(some_tree) = possible.one_tree() else { return Ok(Vec::new()) };
    let most = match options.construction {
        Construction::All => options.limits.get(Limit::InducedRules),
        Construction::Auto => FEW_RULES,
        Construction::Likely => 0,
    };
    if let Some(rules) = possible.all_rules(most) {
        return Ok(rules.into_iter().map(|rule| (rule, 1.0)).collect());
    }
    if options.construction == Construction::All {
        return Err(too_many(options.limits.exceeded(Limit::InducedRules)));
    }
    let seed = options.seed ^ ((example.occurrences[0] as u64) << 20);
    let mut trees = valence.sample(example.words, allowed, options.distance, SAMPLES, seed);
    trees.retain(|tree| tree.iter().all(|rule| setting.permits(rule) && Some(rule) != banned));
    if trees.is_empty() {
        trees.push(some_tree);
    }
    let count = 1.0 / trees.len() as f64;
    Ok(trees.into_iter().flatten().map(|rule| (rule, count)).collect())
}

fn too_many(error: Diagnostic) -> Diagnostic {
    error.help("or construct fewer: add constraints, lower `--max-rule-length`, or use `--construct auto`")
}
