//! The choices that a user has in learning.

use crate::base::Limits;
use crate::grammar::{Gold, Grammar, Sentence};

/// With fewer sentences than this, a network has too little to go on to be the default.
const FEWEST_TO_SCORE: usize = 500;

/// The order in which sentences are learned.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Order {
    /// Shortest first, so that the least ambiguous sentences set the pattern.
    #[default]
    Shortest,
    /// As the corpus has them.
    Corpus,
}

/// Which rules are dropped after learning.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Prune {
    /// Every rule that no chosen parse uses. The default for word grammars.
    #[default]
    Unused,
    /// Only unused rules that cause a conflict which nothing else settles.
    Conflicting,
    /// No rule. The default for `.mal`.
    None,
}

/// How the choices that the corpus makes are carried over to other input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Decisions {
    /// By decision trees, which give every sentence of the corpus its chosen parse.
    Fitted,
    /// By a network's scores, which generalise better and may read words. Learning needs the feature `treebank`.
    Scored,
}

/// What is said of a conflict that only the corpus settles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Guesses {
    /// Nothing: in a word grammar they are the rule, and too many to plan for, so the parser probes.
    #[default]
    Allow,
    Warn,
    Deny,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Policy {
    pub order: Order,
    pub prune: Prune,
    /// Whether the user chose `prune`. If not, a `.learned` file's own choice stands.
    pub is_prune_chosen: bool,
    pub guesses: Guesses,
    /// Says nothing of open conflicts, even with no corpus, for a caller that shows them itself.
    pub leave_open: bool,
    /// Also looks for the sentences that are lost as the user asked, for a summary.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the binary has a summary"))]
    pub finds_coverage: bool,
    pub limits: Limits,
    /// How many nats less likely than the best a chosen parse may be.
    pub margin: Option<f64>,
    pub decisions: Option<Decisions>,
    /// Whether a large corpus is scored under a grammar that is probabilistic or kept whole, if `decisions` does not say.
    pub prefers_scores: bool,
    /// Whether heads are gold, as bracketed trees always are.
    pub gold: bool,
    pub ignore_words: bool,
    pub confidence: Option<f64>,
}

impl Policy {
    /// Whether `corpus` comes with its parses.
    pub fn is_gold<'a>(&self, corpus: impl IntoIterator<Item = &'a Sentence>) -> bool {
        self.gold || corpus.into_iter().any(|sentence| matches!(sentence.annotation.gold, Gold::Brackets(_)))
    }

    /// Whether learning from `corpus` gives scored decisions.
    pub fn scores(&self, grammar: &Grammar, corpus: &[Sentence]) -> bool {
        let is_suited = self.prefers_scores
            && self.guesses == Guesses::Allow
            && (grammar.is_probabilistic() || self.prune == Prune::None)
            && !grammar.unbounded
            && corpus.len() >= FEWEST_TO_SCORE
            && corpus.iter().all(|sentence| sentence.marks.is_empty());
        let is_implied = is_suited || self.confidence.is_some() || self.ignore_words;
        self.is_gold(corpus) || self.decisions.map_or(is_implied, |decisions| decisions == Decisions::Scored)
    }

    /// With rayon, as many threads as its pool, which `--threads` sizes.
    pub(super) fn thread_count(&self) -> usize {
        #[cfg(feature = "induce")]
        return rayon::current_num_threads();
        #[cfg(not(feature = "induce"))]
        std::thread::available_parallelism().map_or(1, usize::from)
    }
}
