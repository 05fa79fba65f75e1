//! The choices that a user has in learning.

use crate::base::Limits;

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
    pub limits: Limits,
}

impl Policy {
    /// With rayon, as many threads as its pool, which `--threads` sizes.
    pub(super) fn thread_count(&self) -> usize {
        #[cfg(feature = "induce")]
        return rayon::current_num_threads();
        #[cfg(not(feature = "induce"))]
        std::thread::available_parallelism().map_or(1, usize::from)
    }
}
