//! How well a probabilistic grammar covers, predicts and analyses tagged text.

use std::collections::BTreeMap;
use std::f64::consts::LN_2;
use std::sync::Arc;

use rayon::prelude::*;

use super::corpus::{Tags, check_length};
use super::parser::{self, Parser};
use super::pcfg::Headed;
use super::rules::Tag;
use crate::base::{Diagnostic, Diagnostics, Error, Id, Limits, Source, Span};
use crate::chart::{Chart, Failure, Strategy};
use crate::grammar::{Grammar, TerminalId};
use crate::input::tagged::{self, Head, Reader, TaggedSentence};

/// How many sentences are held at once.
const BATCH: usize = 4096;

#[derive(Clone, Debug, Default)]
pub(crate) struct Score {
    pub sentences: usize,
    pub parsed: usize,
    pub words: usize,
    parsed_words: usize,
    likelihood: f64,
    /// The words that have a gold head.
    pub judged: usize,
    /// Of the most probable trees, if the grammar has heads. An unparsed sentence has every head wrong.
    pub grammar: Option<Accuracy>,
    pub next_word: Accuracy,
    pub previous_word: Accuracy,
}

/// Counts of words.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Accuracy {
    pub directed: usize,
    /// The word and its gold head are linked, whichever way.
    pub undirected: usize,
}

impl Score {
    pub fn bits_per_word(&self) -> Option<f64> {
        (self.parsed > 0).then(|| (0.0 - self.likelihood) / self.parsed_words as f64 / LN_2)
    }
}

impl Accuracy {
    fn add(&mut self, gold: &[Head], found: impl Fn(usize) -> Head) {
        for (at, &head) in gold.iter().enumerate().filter(|&(_, &head)| head != Head::Unknown) {
            let reversed = matches!(head, Head::Word(head) if found(head) == Head::Word(at));
            self.directed += usize::from(found(at) == head);
            self.undirected += usize::from(found(at) == head || reversed);
        }
    }
}

pub(crate) struct Scorer<'a> {
    grammar: &'a Grammar,
    limits: &'a Limits,
    chart: Chart,
    /// For a dependency grammar, which needs no forest for a sentence's probability.
    parser: Option<Parser>,
    tags: Tags,
    terminals: Vec<TerminalId>,
    /// Why the grammar gives no heads.
    headless: Option<Diagnostic>,
    unknown: BTreeMap<String, Span>,
    score: Score,
}

impl<'a> Scorer<'a> {
    /// The grammar must have probabilities.
    pub fn new(grammar: &'a Grammar, ignore_case: bool, limits: &'a Limits) -> Self {
        let (mut tags, mut terminals) = (Tags::new(ignore_case), vec![TerminalId::UNKNOWN]);
        for (id, terminal) in grammar.terminals.iter().skip(2) {
            if tags.intern(&terminal.name).index() == terminals.len() {
                terminals.push(id);
            }
        }
        let headed = Headed::new(grammar, &mut tags);
        let parser = headed.map(|Headed { table, .. }| Parser::new(&table.rules, &table.counts, tags.len()));
        let headless = tagged::check_headed(grammar).err();
        let score = Score { grammar: headless.is_none().then(Accuracy::default), ..Score::default() };
        let chart = Chart::new(grammar, &grammar.all_rules(), Strategy::default());
        Self { grammar, limits, chart, parser, tags, terminals, headless, unknown: BTreeMap::new(), score }
    }

    pub fn read(&mut self, source: &Arc<Source>, reader: &mut Reader<'_>) -> Result<(), Error> {
        let mut batch = Vec::new();
        reader.read(source, |sentence| {
            batch.push(sentence);
            if batch.len() == BATCH { self.add(&std::mem::take(&mut batch)) } else { Ok(()) }
        })?;
        self.add(&batch)
    }

    pub fn finish(self, diagnostics: &mut Diagnostics) -> Score {
        if let Some((first, span)) = self.unknown.first_key_value() {
            let list: Vec<_> = self.unknown.keys().take(10).map(String::as_str).collect();
            let more = if self.unknown.len() > list.len() { ", …" } else { "" };
            let warning =
                Diagnostic::warning(format!("the grammar lacks the tags `{}`{more}", list.join("`, `")));
            let help = match self
                .tags
                .all()
                .any(|tag| self.tags.name(tag).to_lowercase() == first.to_lowercase())
            {
                true => "it has this one in another case: `--ignore-case` reads them as one",
                false => {
                    "read the corpus as in training, with the same `--drop-tag`, `--tag-map` and `--tag-column`"
                }
            };
            diagnostics.push(warning.at(span.clone(), "").help(help));
        }
        if let Some(cause) = self.headless.filter(|_| self.score.judged > 0) {
            let warning = Diagnostic::warning(format!("accuracy is not scored, since {}", cause.message));
            diagnostics.push(Diagnostic { labels: cause.labels, notes: cause.notes, ..warning });
        }
        self.score
    }

    fn add(&mut self, sentences: &[TaggedSentence<'_>]) -> Result<(), Error> {
        let parse = |chart: &mut _, sentence| self.parse(sentence, chart);
        let results: Vec<_> =
            sentences.par_iter().with_max_len(8).map_init(Default::default, parse).collect();
        for (TaggedSentence { words, span, .. }, result) in sentences.iter().zip(results) {
            let (likelihood, heads) = result.map_err(|error| error.at(span.clone(), ""))?;
            for word in words.iter().filter(|word| self.tags.get(word.tag).is_none()) {
                self.unknown
                    .entry(word.tag.to_owned())
                    .or_insert_with(|| span.source.span(word.tag_range.clone()));
            }
            let (score, gold) = (&mut self.score, words.iter().map(|word| word.head).collect::<Vec<_>>());
            score.sentences += 1;
            score.words += words.len();
            if likelihood.is_finite() {
                score.parsed += 1;
                score.parsed_words += words.len();
                score.likelihood += likelihood;
            }
            score.judged += gold.iter().filter(|&&head| head != Head::Unknown).count();
            score
                .next_word
                .add(&gold, |at| if at + 1 < gold.len() { Head::Word(at + 1) } else { Head::Root });
            score.previous_word.add(&gold, |at| at.checked_sub(1).map_or(Head::Root, Head::Word));
            if let (Some(accuracy), Some(heads)) = (&mut score.grammar, heads) {
                accuracy.add(&gold, |at| heads[at]);
            }
        }
        Ok(())
    }

    /// The log-probability, and the heads if they can be judged. They are those that `parse` gives, ties included.
    fn parse(
        &self,
        sentence: &TaggedSentence<'_>,
        chart: &mut parser::Chart<f64>,
    ) -> Result<(f64, Option<Vec<Head>>), Diagnostic> {
        const REJECTED: (f64, Option<Vec<Head>>) = (f64::NEG_INFINITY, None);
        let words: Option<Vec<Tag>> = sentence.words.iter().map(|word| self.tags.get(word.tag)).collect();
        let Some(words) = words else { return Ok(REJECTED) };
        let judged = self.headless.is_none() && sentence.words.iter().any(|word| word.head != Head::Unknown);
        if let Some(parser) =
            self.parser.as_ref().filter(|_| !judged && check_length(words.len(), self.limits).is_ok())
        {
            return Ok((parser.likelihood(&words, chart), None));
        }
        let tokens: Vec<_> = words.iter().map(|tag| self.terminals[tag.index()]).collect();
        let forest = match self.chart.parse(self.grammar.start(), &tokens, self.limits) {
            Ok(forest) => forest,
            Err(Failure::Rejected { .. }) => return Ok(REJECTED),
            Err(Failure::Limit(error)) => return Err(error),
        };
        let likelihood = forest.probability(self.grammar).map_or(f64::NEG_INFINITY, |total| total.ln());
        let heads = (judged && likelihood.is_finite())
            .then(|| tagged::heads(self.grammar, &forest.best(self.grammar)));
        Ok((likelihood, heads))
    }
}
