//! The sentences of the grammar that the parser rejects, because a conflict was settled against all their trees.
//!
//! Whether there are any is undecidable. The commonest conflicts are proved to lose none, and `hunt` looks for one
//! behind each of the others. In a small grammar, all the `short` sentences are tried as well.
//! A loss that is reported is certain: the grammar has a tree for it, and the finished
//! parser rejected it in a `trial`. `blame` finds the choice that did it.

mod blame;
#[cfg(feature = "cli")]
mod coverage;
mod hunt;
mod short;
mod trial;
mod warning;

use std::cell::OnceCell;

#[cfg(feature = "cli")]
pub(crate) use coverage::Coverage;

use self::blame::{Blame, Choice, fatal_choice};
use self::hunt::{Hunt, Suspect};
use self::short::Short;
use self::trial::{Runner, Trial, Trials};
use super::causes::{Key, key};
use super::shortest::Shortest;
use super::spell::Speller;
use crate::analysis::lr::{Automaton, ConflictAnalysis};
use crate::base::{FxIndexMap, Limits};
use crate::chart::{Chart, Strategy};
use crate::grammar::{Language, Sentence};

/// The work for all the searches of one run: about half a second in an unoptimised build script.
const TOTAL_WORK: usize = 1_500_000;

/// The most of that which one search may take.
const MOST_WORK: usize = 300_000;

/// What a search gets even when that is spent. Most losses show in the first few sentences.
const LEAST_WORK: usize = 5_000;

/// What each token of a sentence counts for, to spell it and find its fatal choice.
const BLAME_WORK: usize = 200;

/// How many actions one search starts from.
const MOST_SUSPECTS: usize = 200;

/// Losses that the user would think of as one.
type Reason = (Blame, Key);

struct Loss<'a> {
    sentence: Sentence,
    choice: Choice<'a>,
    /// Whether it is one of the grammar's `reject` examples.
    is_accepted: bool,
}

/// The shortest known loss of one parser, for each reason.
pub(crate) struct Losses<'a> {
    language: &'a Language,
    analysis: &'a ConflictAnalysis<'a>,
    automaton: &'a Automaton,
    runner: Runner<'a>,
    limits: &'a Limits,
    speller: OnceCell<Speller<'a>>,
    chart: OnceCell<Chart>,
    found: FxIndexMap<Reason, Loss<'a>>,
}

impl<'a> Losses<'a> {
    /// None is known yet.
    pub fn new(
        language: &'a Language,
        analysis: &'a ConflictAnalysis,
        automaton: &'a Automaton,
        runner: Runner<'a>,
        limits: &'a Limits,
    ) -> Self {
        let (speller, chart, found) = Default::default();
        Self { language, analysis, automaton, runner, limits, speller, chart, found }
    }

    /// Looks for what marks, soft keywords and guesses lose. A loss among `rejected` stands for all of its reason.
    pub fn search(&mut self, rejected: &[Sentence]) {
        let (lr0, mut groups) = (&self.analysis.lr0, FxIndexMap::<Reason, Vec<Suspect>>::default());
        for (blame, suspect) in self.suspects(|blame| blame != Blame::Declaration) {
            groups.entry((blame, key(lr0, suspect.0))).or_default().push(suspect);
        }
        if groups.is_empty() {
            return;
        }
        let (shortest, mut trials) = (Shortest::new(lr0.grammar, &lr0.rules), Trials::new(lr0, self.runner));
        for sentence in rejected {
            self.record(sentence.clone(), &trials.run(sentence.start, sentence.tokens.clone()), true);
        }
        groups.retain(|reason, _| !self.found.contains_key(reason));
        trials.work = 0;
        for (done, (reason, suspects)) in groups.iter().enumerate() {
            let share = TOTAL_WORK.saturating_sub(trials.work) / (groups.len() - done);
            let deadline = trials.work + share.clamp(LEAST_WORK, MOST_WORK);
            let suspects = &suspects[..suspects.len().min(MOST_SUSPECTS)];
            let mut hunt = Hunt::new(lr0, &shortest, suspects, self.automaton.max_lookahead());
            while let Some(trial) = hunt.next(&mut trials, deadline) {
                trials.work += BLAME_WORK * trial.tokens.len();
                let Some(sentence) = self.speller().input(trial.start, &trial.tokens) else { continue };
                if self.record(sentence, &trial, false).as_ref() == Some(reason) {
                    break;
                }
            }
        }
        self.try_short_sentences(&groups, &mut trials);
    }

    /// Tries every sentence that is shorter than the known loss for one of `groups`, while the work lasts.
    fn try_short_sentences(&mut self, groups: &FxIndexMap<Reason, Vec<Suspect>>, trials: &mut Trials) {
        let Some(mut short) = Short::new(&self.analysis.lr0, MOST_WORK) else { return };
        let deadline = trials.work + MOST_WORK;
        while let Some(sentences) = short.next() {
            for (start, tokens) in sentences {
                let is_done = |reason| {
                    self.found.get(reason).is_some_and(|loss| loss.sentence.tokens.len() <= tokens.len())
                };
                if trials.work > deadline || groups.keys().all(is_done) {
                    return;
                }
                trials.work += 4 * tokens.len();
                if !(self.runner)(start, &tokens).1 {
                    trials.work += BLAME_WORK * tokens.len();
                    if let Some(sentence) = self.speller().input(start, &tokens) {
                        self.record(sentence, &trials.run(start, tokens), false);
                    }
                }
            }
        }
    }

    /// The actions that a sentence may need and the parser may pass over, of those whose blame is `wanted`.
    fn suspects(&self, wanted: impl Fn(Blame) -> bool) -> impl Iterator<Item = (Blame, Suspect<'a>)> {
        let (lr0, mut can_spare) = (&self.analysis.lr0, self.analysis.prover());
        let conflicts =
            self.analysis.conflicts().filter(|conflict| !conflict.keeps_every_sentence(lr0.grammar));
        let losers = conflicts.flat_map(move |conflict| {
            let losers = &conflict.actions[usize::from(conflict.contenders == 1)..];
            losers.iter().map(move |&loser| (Blame::of(lr0.grammar, conflict, loser), (conflict, loser)))
        });
        losers.filter(move |&(blame, (conflict, loser))| wanted(blame) && !can_spare(conflict, loser))
    }

    /// Keeps `sentence` if it is a loss, and the shortest for its reason.
    fn record(&mut self, sentence: Sentence, trial: &Trial, is_accepted: bool) -> Option<Reason> {
        let lr0 = &self.analysis.lr0;
        let chart = self.chart.get_or_init(|| Chart::new(lr0.grammar, &lr0.rules, Strategy::default()));
        let forest = chart.parse(sentence.start, &sentence.tokens, self.limits).ok()?;
        let choice = fatal_choice(self.analysis, &sentence, &forest, trial)?;
        let reason = (choice.blame, key(lr0, choice.conflict));
        let is_better =
            |known: &Loss| !known.is_accepted && sentence.tokens.len() < known.sentence.tokens.len();
        if self.found.get(&reason).is_none_or(is_better) {
            self.found.insert(reason.clone(), Loss { sentence, choice, is_accepted });
        }
        Some(reason)
    }

    fn speller(&self) -> &Speller<'a> {
        self.speller.get_or_init(|| Speller::new(self.language))
    }
}
