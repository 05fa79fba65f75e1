//! Retraining any context-free grammar: plain EM on the chart parser's forests. No rule is added.

use std::f64::consts::LN_2;

use rayon::prelude::*;

use super::corpus::{Corpus, Example};
use super::exceptions::{Exception, ExceptionKind};
use super::graph::{Edge, Graph, LEAF, ROOT, UNWEIGHTED, expectation};
use super::pcfg::rounded;
use super::{Induced, Progress};
use crate::base::{Diagnostic, Diagnostics, Id, Limits};
use crate::chart::{Chart, Failure, Forest, NodeId, Strategy};
use crate::grammar::{Grammar, GrammarBuilder, RuleId, TerminalId};

const STEPS_BETWEEN_REPORTS: usize = 10;
const MOST_STEPS: usize = 200;
/// In nats a word.
const ENOUGH: f64 = 1e-7;

pub(super) struct Retrainer<'a> {
    pub grammar: &'a Grammar,
    pub corpus: &'a Corpus,
    parsed: Vec<(Example<'a>, Graph)>,
    exceptions: Vec<Exception>,
    /// With `steps`, all that passes from one step to the next.
    pub probabilities: Vec<f64>,
    pub steps: usize,
}

impl<'a> Retrainer<'a> {
    /// A grammar without probabilities starts with even ones.
    pub fn new(
        grammar: &'a Grammar,
        corpus: &'a Corpus,
        limits: &Limits,
        diagnostics: &mut Diagnostics,
    ) -> Result<Self, Diagnostic> {
        corpus.check(diagnostics)?;
        let even = |lhs| 1.0 / grammar.rules_of(lhs).len() as f64;
        let probabilities: Vec<_> =
            grammar.rules.values().iter().map(|rule| rule.probability.unwrap_or(even(rule.lhs))).collect();
        let mut terminals = vec![TerminalId::UNKNOWN; corpus.tags.len()];
        for (id, terminal) in grammar.terminals.iter().skip(2) {
            corpus.tags.get(&terminal.name).into_iter().for_each(|tag| terminals[tag.index()] = id);
        }
        let chart = Chart::new(grammar, &grammar.all_rules(), Strategy::default());
        let parse = |example: &Example<'_>| {
            let tokens: Vec<_> = example.words.iter().map(|tag| terminals[tag.index()]).collect();
            Ok(match chart.parse(grammar.start(), &tokens, limits) {
                Ok(forest) => Some(graph(&forest))
                    .filter(|graph| graph.likelihood(&probabilities, &mut Default::default()).is_finite())
                    .ok_or_else(|| "its probability under the grammar is 0".to_owned()),
                Err(Failure::Rejected { position, .. }) => Err(match example.words.get(position) {
                    Some(&tag) => {
                        format!("the grammar rejects `{}` (word {})", corpus.tags.name(tag), position + 1)
                    }
                    None => "the grammar expects more words".to_owned(),
                }),
                Err(Failure::Limit(error)) => {
                    return Err(
                        error.note(format!("the sentence is at {}", corpus.place(example.occurrences[0])))
                    );
                }
            })
        };
        let examples = corpus.examples(0..corpus.len());
        let results: Vec<_> = examples.par_iter().with_max_len(8).map(parse).collect();
        let (mut parsed, mut exceptions) = (Vec::new(), Vec::new());
        for (example, result) in examples.into_iter().zip(results) {
            match result? {
                Ok(graph) => parsed.push((example, graph)),
                Err(reason) => exceptions.extend(example.occurrences.iter().map(|&sentence| {
                    Exception::new(corpus, sentence, ExceptionKind::Impossible, reason.clone())
                })),
            }
        }
        exceptions.sort_by_key(|exception| exception.sentence);
        if parsed.is_empty() {
            let error = Diagnostic::error("the grammar parses no sentence of the corpus");
            return Err(exceptions
                .iter()
                .take(3)
                .fold(error, |error, exception| error.note(exception.to_string())));
        }
        Ok(Self { grammar, corpus, parsed, exceptions, probabilities, steps: 0 })
    }

    /// One EM step. Returns the log-likelihood before it. A nonterminal that no tree uses stays as it is.
    pub fn improve(&mut self) -> f64 {
        let (counts, likelihood) =
            expectation(&self.parsed, self.probabilities.len(), |(example, graph), scratch, tally| {
                let times = example.weight();
                times
                    * graph.expect(&self.probabilities, scratch, |rule, count| tally.add(rule, times * count))
            });
        for rules in self.grammar.nonterminals.ids().map(|id| self.grammar.rules_of(id)) {
            let total: f64 = rules.iter().map(|rule| counts[rule.index()]).sum();
            if total > 0.0 {
                rules.iter().for_each(|rule| self.probabilities[rule.index()] = counts[rule.index()] / total);
            }
        }
        likelihood
    }

    pub fn step(&mut self) -> Option<Progress> {
        if self.steps >= MOST_STEPS {
            return None;
        }
        let words: f64 =
            self.parsed.iter().map(|(example, _)| example.weight() * example.words.len() as f64).sum();
        let likelihoods: Vec<_> = (0..STEPS_BETWEEN_REPORTS).map(|_| self.improve() / words).collect();
        let [.., before, last] = likelihoods[..] else { unreachable!("there are several steps") };
        self.steps = if last - before < ENOUGH { MOST_STEPS } else { self.steps + STEPS_BETWEEN_REPORTS };
        Some(Progress {
            length: self.parsed.last().map_or(0, |(example, _)| example.words.len()),
            sentences: self.corpus.len(),
            rules: self.probabilities.iter().filter(|&&probability| probability > 0.0).count(),
            bits_per_word: Some((last / LN_2).abs()),
        })
    }

    /// The grammar with its new probabilities, and without the rules that have none.
    pub fn finish(self) -> Induced {
        let mut builder = GrammarBuilder::new();
        self.grammar
            .terminals
            .values()
            .iter()
            .skip(2)
            .for_each(|terminal| _ = builder.literal(&terminal.name));
        builder.nonterminals = self.grammar.nonterminals.clone();
        for (rule, &probability) in self.grammar.rules.values().iter().zip(&self.probabilities) {
            if probability > 0.0 {
                let id = builder.rule(rule.lhs, rule.rhs.clone());
                builder.rules[id].probability = Some(rounded(probability));
            }
        }
        let grammar = builder.finish(self.grammar.starts.clone());
        Induced { grammar, exceptions: self.exceptions, warnings: Vec::new() }
    }
}

/// A forest whose weights are the grammar's rules.
pub(super) fn graph(forest: &Forest) -> Graph {
    let node =
        |id: Option<NodeId>| id.filter(|&id| !forest.families(id).is_empty()).map_or(LEAF, |id| id.0 + 2);
    let mut graph = Graph::default();
    graph.push(Edge { weight: UNWEIGHTED, left: node(Some(forest.root)), right: LEAF });
    graph.close(ROOT);
    let components = forest.components();
    for component in components.iter().collect::<Vec<_>>().into_iter().rev() {
        graph.cyclic |= forest.is_cycle(component);
        for &id in component.iter().filter(|&&id| node(Some(id)) != LEAF) {
            for family in forest.families(id) {
                let weight = family.rule.map_or(UNWEIGHTED, |RuleId(rule)| rule);
                graph.push(Edge { weight, left: node(family.left), right: node(family.right) });
            }
            graph.close(node(Some(id)));
        }
    }
    graph.shrink();
    graph
}
