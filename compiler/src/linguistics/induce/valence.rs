//! The valence model, which guides construction and smooths the result.
//!
//! A head takes its dependents one by one, outwards on each side; each choice, or stopping, depends on the head,
//! the side and whether it is the first. This is the model of Klein and Manning (2004) as extended by Headden,
//! Johnson and McClosky (2009). It gives every headed rule a probability from few parameters.

use std::collections::BTreeMap;

use super::Options;
use super::constraints::Allowed;
use super::corpus::Example;
use super::graph::{Edge, Graph, LEAF, ROOT, UNWEIGHTED, expectation};
use super::rules::{Rule, Side, Tag};
use crate::base::Id;

/// In the place of a dependent: no more on this side.
const STOP: Tag = Tag::ROOT;
const STEPS: usize = 60;
/// In nats a word.
const CONVERGED: f64 = 2e-4;

#[derive(Clone, Debug)]
pub(super) struct Valence {
    tags: usize,
    /// By head, side, whether it has a dependent there already, and dependent.
    probabilities: Vec<f64>,
}

impl Valence {
    /// The likeliest model from an even start and from each restart.
    pub fn learn(examples: &[Example<'_>], allowed: &Allowed, options: &Options) -> Self {
        let mut random = fastrand::Rng::with_seed(options.seed);
        let attempt = |restart: usize| {
            let mut model = Self::new(allowed, (restart > 0).then_some(&mut random));
            // The first step takes near dependents to be likelier, whatever the options say.
            model.train(examples, allowed, 1.0, 1);
            (model.train(examples, allowed, options.distance, STEPS), model)
        };
        (0..=options.restarts)
            .map(attempt)
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .expect("there is a first start")
            .1
    }

    /// Stops half of the time, and is even among the allowed dependents; with `random`, it is far from even.
    fn new(allowed: &Allowed, mut random: Option<&mut fastrand::Rng>) -> Self {
        let mut model =
            Self { tags: allowed.tags, probabilities: vec![0.0; 4 * allowed.tags * allowed.tags] };
        let mut counts = model.prior(allowed);
        if let Some(random) = &mut random {
            counts.iter_mut().for_each(|count| *count *= (3.0 * random.f64()).exp());
        }
        model.estimate(&counts);
        model
    }

    /// One sighting in each context, spread over all that is allowed.
    fn prior(&self, allowed: &Allowed) -> Vec<f64> {
        let mut prior = Vec::with_capacity(self.probabilities.len());
        for (context, weights) in allowed.weights.chunks(self.tags).enumerate() {
            let total: f64 = weights.iter().sum();
            // Where both sides explain the data equally well, dependents go on the right.
            let stop = if context < 2 { 0.0 } else { [1.05, 1.0][context % 2] };
            for _ in 0..2 {
                prior.push(stop / 2.0);
                prior.extend(weights[1..].iter().map(|weight| weight / total.max(1.0) / 2.0));
            }
        }
        prior
    }

    fn estimate(&mut self, counts: &[f64]) {
        for (probabilities, counts) in self.probabilities.chunks_mut(self.tags).zip(counts.chunks(self.tags))
        {
            let total = counts.iter().sum::<f64>().max(f64::MIN_POSITIVE);
            probabilities
                .iter_mut()
                .zip(counts)
                .for_each(|(probability, count)| *probability = count / total);
        }
    }

    fn index(&self, head: Tag, side: Side, later: bool, dependent: Tag) -> usize {
        ((2 * head.index() + side as usize) * 2 + usize::from(later)) * self.tags + dependent.index()
    }

    /// The probability of a head's first dependent on one side.
    pub fn first(&self, head: Tag, side: Side, dependent: Tag) -> f64 {
        self.probabilities[self.index(head, side, false, dependent)]
    }

    /// Runs EM until a step gains little, or `steps` times, and returns the log-likelihood.
    fn train(&mut self, examples: &[Example<'_>], allowed: &Allowed, distance: f64, steps: usize) -> f64 {
        let mut graphs = BTreeMap::new();
        for example in examples {
            graphs.entry(example.words.len()).or_insert_with(|| all_trees(example.words.len()));
        }
        let words: f64 = examples.iter().map(|example| example.weight() * example.words.len() as f64).sum();
        let prior = self.prior(allowed);
        let mut likelihood = f64::NEG_INFINITY;
        for _ in 0..steps {
            let (mut counts, new) = expectation(examples, prior.len(), |example, scratch, tally| {
                let (indices, weights) = self.choices(example.words, allowed, distance);
                let mut uses = vec![0.0; weights.len()];
                let graph = &graphs[&example.words.len()];
                let likelihood = graph.expect(&weights, scratch, |choice, count| uses[choice] += count);
                indices
                    .into_iter()
                    .zip(uses)
                    .for_each(|(index, uses)| tally.add(index, uses * example.weight()));
                if likelihood.is_finite() { likelihood * example.weight() } else { 0.0 }
            });
            counts.iter_mut().zip(&prior).for_each(|(count, prior)| *count += prior);
            self.estimate(&counts);
            if new - std::mem::replace(&mut likelihood, new) <= CONVERGED * words {
                break;
            }
        }
        likelihood
    }

    /// For each choice in a sentence, numbered as by `choice`: its parameter, and its weight.
    fn choices(&self, words: &[Tag], allowed: &Allowed, distance: f64) -> (Vec<usize>, Vec<f64>) {
        let length = words.len();
        let size = choice(length, length, 0, false);
        let (mut indices, mut weights) = (vec![0; size], vec![0.0; size]);
        let decay: Vec<_> = (0..length).map(|gap| (gap.max(1) as f64).powf(-distance)).collect();
        for (at, &head) in words.iter().enumerate() {
            let mut set = |other, later, index: usize, bias: f64| {
                let choice = choice(length, at, other, later);
                (indices[choice], weights[choice]) = (index, self.probabilities[index] * bias);
            };
            for later in [false, true] {
                for (other, &tag) in words.iter().enumerate() {
                    let side = if other < at { Side::Left } else { Side::Right };
                    let bias = allowed.weight(head, side, tag) * decay[at.abs_diff(other)];
                    set(other, later, self.index(head, side, later, tag), bias);
                }
                for side in Side::BOTH {
                    set(length + side as usize, later, self.index(head, side, later, STOP), 1.0);
                }
            }
            set(
                at,
                false,
                self.index(Tag::ROOT, Side::Right, false, head),
                allowed.weight(Tag::ROOT, Side::Right, head),
            );
        }
        (indices, weights)
    }

    /// Trees of a sentence, drawn by their probability, each as its rules.
    pub fn sample(
        &self,
        words: &[Tag],
        allowed: &Allowed,
        distance: f64,
        count: usize,
        seed: u64,
    ) -> Vec<Vec<Rule>> {
        let (length, (_, weights)) = (words.len(), self.choices(words, allowed, distance));
        let rules = |mut choices: Vec<usize>| {
            let mut rules: Vec<_> = words.iter().map(|&tag| Rule::leaf(tag)).collect();
            choices.sort_unstable();
            for (head, other) in
                choices.iter().map(|choice| (choice / 2 / (length + 2), choice / 2 % (length + 2)))
            {
                match words.get(other) {
                    Some(&tag) if other < head => rules[head].left.push(tag),
                    Some(&tag) if other > head => rules[head].right.push(tag),
                    Some(&tag) => rules.push(Rule::root(tag)),
                    None => {}
                }
            }
            rules
        };
        all_trees(length)
            .sample(&weights, count, &mut fastrand::Rng::with_seed(seed))
            .into_iter()
            .map(rules)
            .collect()
    }

    /// The rules of `head` that have at least this probability and at most this length.
    pub fn likely_rules(&self, head: Tag, least: f64, length: usize) -> Vec<(Rule, f64)> {
        if head == Tag::ROOT {
            let rule = |tag| (Rule::root(tag), self.first(head, Side::Right, tag));
            return (1..self.tags).map(Tag::new).map(rule).filter(|&(_, p)| p >= least).collect();
        }
        let rights = self.likely_sides(head, Side::Right, least, length - 1);
        let mut rules = Vec::new();
        for (mut left, probability) in self.likely_sides(head, Side::Left, least, length - 1) {
            left.reverse();
            let likely = rights.iter().take_while(|(_, other)| probability * other >= least);
            for (right, other) in likely.filter(|(right, _)| left.len() + right.len() < length) {
                rules.push((Rule { head, left: left.clone(), right: right.clone() }, probability * other));
            }
        }
        rules
    }

    /// Sequences of dependents from the head outwards, the likeliest first.
    fn likely_sides(&self, head: Tag, side: Side, least: f64, length: usize) -> Vec<(Vec<Tag>, f64)> {
        let (mut sides, mut open) = (Vec::new(), vec![(Vec::new(), 1.0)]);
        while let Some((sequence, so_far)) = open.pop() {
            for tag in (0..self.tags).map(Tag::new) {
                let probability =
                    so_far * self.probabilities[self.index(head, side, !sequence.is_empty(), tag)];
                if probability >= least && tag == STOP {
                    sides.push((sequence.clone(), probability));
                } else if probability >= least && sequence.len() < length {
                    open.push(([&sequence[..], &[tag]].concat(), probability));
                }
            }
        }
        sides.sort_by(|a, b| b.1.total_cmp(&a.1));
        sides
    }
}

/// The word `head` takes the word `other`; or is the root, if they are equal; or stops, if `other` is `length`
/// plus a side.
fn choice(length: usize, head: usize, other: usize, later: bool) -> usize {
    (head * (length + 2) + other) * 2 + usize::from(later)
}

/// Every projective tree over `length` words, in cubic size, with heads split as by Eisner and Satta (1999).
fn all_trees(length: usize) -> Graph {
    #[derive(Clone, Copy)]
    enum Kind {
        /// A head with all its dependents on one side, which reach to the other end.
        Closed,
        /// The same, before it stops.
        Open,
        /// A head, and its dependent at the other end with that word's near side.
        Arc,
    }
    let node = |kind: Kind, side: Side, head: usize, end: usize| match kind {
        Kind::Open if head == end => LEAF,
        _ => (2 + ((kind as usize * 2 + side as usize) * length + head) * length + end) as u32,
    };
    let weight = |head, other, later| choice(length, head, other, later) as u32;
    let mut graph = Graph::default();
    for head in 0..length {
        let (left, right) =
            (node(Kind::Closed, Side::Left, head, 0), node(Kind::Closed, Side::Right, head, length - 1));
        graph.push(Edge { weight: weight(head, head, false), left, right });
    }
    graph.close(ROOT);
    for (width, start) in
        (0..length).rev().flat_map(|width| (0..length - width).map(move |start| (width, start)))
    {
        for (side, facing) in [(Side::Left, Side::Right), (Side::Right, Side::Left)] {
            let out = |steps: usize| if side == Side::Right { start + steps } else { start + width - steps };
            let (head, end) = (out(0), out(width));
            let stop = weight(head, length + side as usize, width > 0);
            graph.push(Edge { weight: stop, left: node(Kind::Open, side, head, end), right: LEAF });
            graph.close(node(Kind::Closed, side, head, end));
            if width == 0 {
                continue;
            }
            for last in (1..=width).map(out) {
                let (left, right) = (node(Kind::Arc, side, head, last), node(Kind::Closed, side, last, end));
                graph.push(Edge { weight: UNWEIGHTED, left, right });
            }
            graph.close(node(Kind::Open, side, head, end));
            for near in 0..width {
                let (left, right) =
                    (node(Kind::Open, side, head, out(near)), node(Kind::Closed, facing, end, out(near + 1)));
                graph.push(Edge { weight: weight(head, end, near > 0), left, right });
            }
            graph.close(node(Kind::Arc, side, head, end));
        }
    }
    graph
}
