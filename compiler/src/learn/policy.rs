//! The choices that a user has in learning.

use crate::base::{Diagnostic, Limit, Limits};
use crate::grammar::{Gold, Grammar, Sentence};

/// With fewer sentences than this, scores have too little to go on to be the default.
const LARGE_CORPUS: usize = 500;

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
    /// By the same trees as fitted ones, but from a dead end the parser resumes with the likeliest action that it passed over.
    Searched,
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
    /// Whether the parser is to have something that only fitted decisions allow.
    pub needs_fitted: bool,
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

    /// The kind of decisions that learning from `corpus` gives.
    pub fn decisions(&self, grammar: &Grammar, corpus: &[Sentence]) -> Decisions {
        self.asked_decisions(corpus).unwrap_or_else(|| {
            let usual = self.usual_decisions(grammar, corpus);
            if self.bar(usual).is_some() { Decisions::Fitted } else { usual }
        })
    }

    /// The kind that the user has named, or that their other choices need.
    pub(super) fn asked_decisions(&self, corpus: &[Sentence]) -> Option<Decisions> {
        if self.is_gold(corpus) {
            return Some(Decisions::Scored);
        }
        self.decisions.or((self.confidence.is_some() || self.ignore_words).then_some(Decisions::Scored))
    }

    /// The default, which is the same for every client.
    fn usual_decisions(&self, grammar: &Grammar, corpus: &[Sentence]) -> Decisions {
        let is_marked = corpus.iter().any(|sentence| !sentence.marks.is_empty());
        if corpus.len() < LARGE_CORPUS || self.guesses != Guesses::Allow || grammar.unbounded {
            Decisions::Fitted
        } else if grammar.is_probabilistic() && self.margin != Some(f64::INFINITY) && !is_marked {
            Decisions::Scored
        } else if self.prune == Prune::None {
            Decisions::Searched
        } else {
            Decisions::Fitted
        }
    }

    /// Why a default cannot hold here, if it cannot.
    fn bar(&self, usual: Decisions) -> Option<&'static str> {
        match usual {
            Decisions::Fitted => None,
            _ if self.needs_fitted => {
                Some("only fitted ones allow push, recovery, a depth limit or direct code")
            }
            Decisions::Scored if !cfg!(feature = "treebank") => {
                Some("scoring needs mal-compile's feature `treebank`, or a `.learned` file from that command")
            }
            _ => None,
        }
    }

    /// The warning that decisions are fitted against the default, if they are.
    pub(super) fn barred_default(&self, grammar: &Grammar, corpus: &[Sentence]) -> Option<Diagnostic> {
        let usual = self.usual_decisions(grammar, corpus);
        let bar = self.bar(usual).filter(|_| self.asked_decisions(corpus).is_none())?;
        let kind = if usual == Decisions::Scored { "scored" } else { "searched" };
        let message = format!("decisions are fitted here, though `mal-compile learn` gives {kind} ones");
        let help =
            "if this is meant, pass `--decisions fitted`, or `.decisions(Decisions::Fitted)` in build.rs";
        Some(Diagnostic::warning(message).at(corpus[0].token_span(0), "for this corpus").note(bar).help(help))
    }

    /// How many tokens ahead a learned decision may use.
    pub(super) fn lookahead(&self) -> usize {
        self.limits.get(Limit::Lookahead).clamp(1, 64)
    }

    /// How many tokens the scored machine may go back from a dead end.
    pub(super) fn window(&self) -> usize {
        2 * self.lookahead()
    }

    /// With rayon, as many threads as its pool, which `--threads` sizes.
    pub(super) fn thread_count(&self) -> usize {
        #[cfg(feature = "induce")]
        return rayon::current_num_threads();
        #[cfg(not(feature = "induce"))]
        std::thread::available_parallelism().map_or(1, usize::from)
    }
}
