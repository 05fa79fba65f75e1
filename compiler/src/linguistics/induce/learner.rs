//! The learning loop. The first window is taken by growing length; then the window slides.
//!
//! Nothing but the `State` passes from one step to the next, so a run that resumes from one ends as it would
//! have without the break.

use std::f64::consts::LN_2;
use std::ops::Range;

use rayon::prelude::*;

use super::constraints::{Allowed, Constraints};
use super::construct::Possible;
use super::corpus::{Corpus, Example, Tags};
use super::exceptions::{Exception, ExceptionKind, SetAside, why_impossible};
use super::parser::{Chart, Parser};
use super::pcfg::{Headed, Names};
use super::rules::{Table, Tag};
use super::smooth::{add_likely, smooth};
use super::trainer::{Budget, Setting, Trainer};
use super::valence::Valence;
use super::{Construction, Induced, Options, Progress, Smoothing, parallel};
use crate::base::{Diagnostic, Diagnostics, Id};

/// The lengths at which the grammar is retrained before it sees the whole first window.
const LENGTHS: [usize; 9] = [1, 2, 3, 4, 5, 6, 8, 12, 18];
/// The most EM steps in one retraining, and while the window slides.
const STEPS: usize = 40;
const SLIDING_STEPS: usize = 8;
/// Smoothing is due if this share of the sentences needs a rule of its own.
const NOVEL: f64 = 0.01;
/// The most that one search may spend: a few seconds. A small corpus gets less.
const SEARCH_WORK: usize = 300_000_000;
/// A grammar of at most this many rules gets more, since that lets it try all its moves.
const SMALL: usize = 100;

#[derive(Clone, Debug, Default)]
pub(super) struct State {
    /// The window's first sentence.
    pub start: usize,
    /// The window's sentences of up to this length have been learned.
    pub length: usize,
    pub table: Table,
    /// Among the sentences behind the window, and after the last step among all.
    pub set_aside: Vec<SetAside>,
}

pub(super) struct Learner<'a> {
    pub corpus: &'a Corpus,
    pub options: &'a Options,
    /// Those of the corpus, and then those that only the starting grammar has.
    pub tags: Tags,
    pub allowed: Allowed,
    pub state: State,
    names: Names,
    /// Whether there was a starting grammar.
    carries_on: bool,
    /// The valence model of the window with this start.
    valence: Option<(usize, Valence)>,
}

impl<'a> Learner<'a> {
    pub fn new(
        corpus: &'a Corpus,
        constraints: Option<&Constraints>,
        from: Option<(Headed, Tags)>,
        options: &'a Options,
        diagnostics: &mut Diagnostics,
    ) -> Result<Self, Diagnostic> {
        options.check()?;
        corpus.check(diagnostics)?;
        corpus.check_size(&options.limits)?;
        let (from, tags) =
            from.map_or_else(|| (None, corpus.tags.clone()), |(from, tags)| (Some(from), tags));
        let allowed = match constraints {
            Some(constraints) => constraints.resolve(&tags, diagnostics),
            None => Allowed::everything(tags.len()),
        };
        let names = Names::new(&tags, from.as_ref().map_or(&[], |from| &from.names))?;
        let (state, carries_on) = (State::default(), from.is_some());
        let mut learner = Self { corpus, options, tags, allowed, state, names, carries_on, valence: None };
        learner.check_possible()?;
        if let Some(from) = from {
            learner.start_from(&from.table, diagnostics);
        }
        Ok(learner)
    }

    fn check_possible(&self) -> Result<(), Diagnostic> {
        let (corpus, length) = (self.corpus, self.options.max_rule_length);
        if (0..corpus.len())
            .any(|index| Possible::new(corpus.sentence(index), &self.allowed, length).has_tree())
        {
            return Ok(());
        }
        let error = Diagnostic::error("no sentence of the corpus can meet the constraints");
        Err((0..corpus.len().min(3))
            .fold(error, |error, index| error.note(self.exception(&(index, None)).to_string())))
    }

    /// Gives a starting grammar the weight of one window.
    fn start_from(&mut self, from: &Table, diagnostics: &mut Diagnostics) {
        let mut uses = vec![1.0; self.tags.len()];
        for index in self.window() {
            self.corpus.sentence(index).iter().chain([&Tag::ROOT]).for_each(|tag| uses[tag.index()] += 1.0);
        }
        let (table, mut forbidden) = (&mut self.state.table, Vec::new());
        for (rule, probability) in from.rules.iter().zip(from.probabilities()) {
            if self.allowed.rule_weight(rule) == 0.0 {
                forbidden.push(rule);
                continue;
            }
            let index = table.add(rule.clone(), probability * uses[rule.head.index()]);
            table.retained[index] = table.counts[index] * self.options.retain;
        }
        if let Some(rule) = forbidden.first() {
            let message =
                format!("the constraints forbid {} of the starting grammar's rules", forbidden.len());
            let note = format!("they are dropped; the first is `{}`", self.names.rule_text(rule, &self.tags));
            diagnostics.push(Diagnostic::warning(message).note(note));
        }
    }

    fn window(&self) -> Range<usize> {
        self.window_from(self.state.start)
    }

    fn window_from(&self, start: usize) -> Range<usize> {
        let all = self.corpus.len();
        start..self.options.window.map_or(all, |size| start.saturating_add(size).min(all))
    }

    /// The window's distinct sentences, shortest first, and its valence model.
    fn view(&mut self) -> (Vec<Example<'a>>, Valence) {
        let examples = self.corpus.examples(self.window());
        let known = self.valence.take().filter(|(start, _)| *start == self.state.start);
        let valence =
            known.map_or_else(|| Valence::learn(short(&examples), &self.allowed, self.options), |v| v.1);
        self.valence = Some((self.state.start, valence.clone()));
        (examples, valence)
    }

    /// Learns from the next sentences. None when there are no more.
    pub fn step(&mut self) -> Result<Option<Progress>, Diagnostic> {
        parallel::with_helpers(|| self.advance())
    }

    fn advance(&mut self) -> Result<Option<Progress>, Diagnostic> {
        let (window, options) = (self.window(), self.options);
        let lengths = || window.clone().map(|index| self.corpus.sentence(index).len());
        let Some(next) = lengths().filter(|&length| length > self.state.length).min() else {
            return Ok(None);
        };
        let (longest, is_last) = (lengths().max().unwrap_or(0), window.end == self.corpus.len());
        let grows = window.start == 0 && !self.carries_on;
        let length =
            LENGTHS.into_iter().find(|&length| grows && length >= next).unwrap_or(longest).min(longest);
        let end = if is_last { window.end } else { window.start + window.len().div_ceil(2) };

        let (examples, valence) = self.view();
        let examples = &examples[..examples.partition_point(|example| example.words.len() <= length)];
        let setting = Setting { options, allowed: &self.allowed, valence: &valence, examples };
        let mut table = self.state.table.clone();
        // An ambiguous grammar parses new constructions somehow, so as the window slides they need a way in.
        if options.construction == Construction::Likely
            || (options.construction == Construction::Auto && !grows)
        {
            add_likely(&mut table, setting);
        }
        let mut trainer = Trainer::new(setting, &table);
        let unparsed = trainer.unparsed();
        // Construction goes mostly one sentence at a time, so another thread is free to prepare the next window.
        let next_valence =
            || Valence::learn(short(&self.corpus.examples(self.window_from(end))), &self.allowed, options);
        let slides = length == longest && !is_last;
        let (constructed, next_valence) =
            rayon::join(|| trainer.construct(&unparsed, None), || slides.then(next_valence));
        let constructed = constructed?;
        if window.start == 0 || is_last {
            if constructed {
                trainer = Trainer::new(setting, &trainer.table);
            }
            trainer = train_thoroughly(trainer)?;
        } else {
            trainer.parse(&unparsed);
            train_quickly(&mut trainer);
        }
        let rare = if length == longest { trainer.drop_rare() } else { Vec::new() };
        if !rare.is_empty() {
            trainer.retrain(2);
        }

        let (_, likelihood) = trainer.expect(&trainer.parsed(), &trainer.table.probabilities());
        let bits_per_word = Some((likelihood / trainer.words() / LN_2).abs()).filter(|bits| bits.is_finite());
        let sentences =
            window.start + examples.iter().map(|example| example.occurrences.len()).sum::<usize>();
        self.state.length = length;
        if length == longest {
            self.state.set_aside.extend(set_aside_before(end, &trainer, &rare));
            if !is_last {
                trainer.retain_before(end);
                (self.state.start, self.state.length) = (end, 0);
                self.valence = next_valence.map(|valence| (end, valence));
            }
        }
        // A window of nothing but exceptions teaches nothing.
        if bits_per_word.is_some() {
            self.state.table = trainer.table.compacted();
        }
        Ok(Some(Progress { length, sentences, rules: self.state.table.live().count(), bits_per_word }))
    }

    pub fn finish(mut self) -> Result<Induced, Diagnostic> {
        let (window, State { mut table, set_aside, .. }) = (self.window(), self.state.clone());
        // Good and Turing's estimate of the chance that a new sentence needs a rule that the grammar lacks.
        let rare =
            set_aside.iter().filter(|(sentence, needed)| window.contains(sentence) && needed.is_some());
        let novel = rare.count() + table.live().filter(|&rule| table.counts[rule] < 1.5).count();
        let due = novel as f64 > NOVEL * window.len() as f64;
        if self.options.smoothing == Smoothing::Always || (self.options.smoothing == Smoothing::Auto && due) {
            let (examples, valence) = self.view();
            let examples = short(&examples);
            table = smooth(
                &table,
                Setting { options: self.options, allowed: &self.allowed, valence: &valence, examples },
            );
        }
        let parser = Parser::new(&table.rules, &table.probabilities(), self.tags.len());
        let stays = |(sentence, needed): &SetAside| {
            needed.is_none()
                || !parser.likelihood(self.corpus.sentence(*sentence), &mut Chart::default()).is_finite()
        };
        let mut set_aside: Vec<_> = set_aside.into_par_iter().filter(stays).collect();
        set_aside.sort_by_key(|&(sentence, _)| sentence);
        let grammar = self.names.grammar(&table, &self.tags).ok_or_else(|| {
            Diagnostic::error("every sentence needs a rule that is under the threshold")
                .help("lower `--threshold`")
        })?;
        let exceptions = set_aside.iter().map(|set_aside| self.exception(set_aside)).collect();
        Ok(Induced { grammar, exceptions, warnings: Vec::new() })
    }

    fn exception(&self, (sentence, needed): &SetAside) -> Exception {
        let Some((rule, probability)) = needed else {
            let words = self.corpus.sentence(*sentence);
            let reason = why_impossible(words, &self.allowed, &self.tags, self.options.max_rule_length);
            return Exception::new(self.corpus, *sentence, ExceptionKind::Impossible, reason);
        };
        let rule = self.names.rule_text(rule, &self.tags);
        let reason =
            format!("it needs `{rule}`, whose probability of {probability:.1e} is under the threshold");
        Exception::new(self.corpus, *sentence, ExceptionKind::Rare, reason)
    }
}

/// The sentences before `end` that have no forest. `rare` is what `drop_rare` returned.
fn set_aside_before(end: usize, trainer: &Trainer<'_>, rare: &[SetAside]) -> Vec<SetAside> {
    let mut set_aside = Vec::new();
    for index in trainer.unparsed() {
        let needed =
            rare.binary_search_by_key(&index, |found| found.0).ok().and_then(|at| rare[at].1.clone());
        let leaving = trainer.setting.examples[index].occurrences.iter().filter(|&&sentence| sentence < end);
        set_aside.extend(leaving.map(|&sentence| (sentence, needed.clone())));
    }
    set_aside
}

/// The sentences that the valence model and smoothing learn from: short ones, which leave the least in doubt.
fn short<'e, 'c>(examples: &'e [Example<'c>]) -> &'e [Example<'c>] {
    let up_to = |length| examples.partition_point(|example| example.words.len() <= length);
    &examples[..up_to(12).max(up_to(40).min(200))]
}

/// Retrains from each start, and then searches around the best result.
fn train_thoroughly<'a>(start: Trainer<'a>) -> Result<Trainer<'a>, Diagnostic> {
    let options = start.setting.options;
    let allowance = SEARCH_WORK.min(1_000_000 + 10_000 * start.size(&start.parsed()));
    let settle = |mut trainer: Trainer<'a>| {
        trainer.retrain(STEPS);
        trainer.prune();
        // Most of the constructed rules are gone by now, so new forests are far smaller.
        let mut trainer = Trainer::new(start.setting, &trainer.table);
        trainer.retrain(STEPS);
        if options.reduce {
            trainer.reduce(trainer.table.live().collect(), &mut Budget(allowance));
            trainer.retrain(STEPS);
        }
        trainer
    };
    let mut best = settle(start.clone());
    let mut random = fastrand::Rng::with_seed(options.seed);
    for _ in 0..options.restarts {
        let mut disturbed = start.clone();
        disturbed
            .table
            .counts
            .iter_mut()
            .for_each(|count| *count = count.sqrt() * (4.0 * random.f64()).exp());
        let rival = settle(disturbed);
        if rival.description_length() < best.description_length() {
            best = rival;
        }
    }
    // Each search has its own budget, so that neither can starve the other.
    let generosity = if best.table.live().count() <= SMALL { 3 } else { 1 };
    let (mut for_moves, mut for_negatives) = (Budget(generosity * allowance), Budget(allowance / 2));
    while (options.regroup && best.regroup(&mut for_moves))
        || (options.negatives && best.learn_from_negatives(&mut for_negatives)?)
    {}
    best.prune();
    best.retrain(STEPS);
    Ok(best)
}

/// What each window between the first and the last gets: work in proportion to its forests.
fn train_quickly(trainer: &mut Trainer<'_>) {
    let work = trainer.retrain(SLIDING_STEPS);
    trainer.prune();
    if trainer.setting.options.reduce {
        trainer.reduce(trainer.table.live().collect(), &mut Budget(work));
    }
    trainer.retrain(2);
}
