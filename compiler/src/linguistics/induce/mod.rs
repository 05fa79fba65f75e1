//! Induces a probabilistic dependency grammar from tagged text, after Carroll and Charniak (1992).
//!
//! Each tag `x` has one nonterminal `x_`, and each of its rules is `"x"` among the phrases that depend on it.
//! Equal inputs give an equal grammar, on any number of threads.
//!
//! ```
//! use mal_compile::induce::{Corpus, Options, Smoothing, induce};
//!
//! let lines = ["noun verb", "det noun verb", "noun verb det noun"];
//! let corpus: Corpus = lines.iter().map(|line| line.split(' ')).collect();
//! let constraints = "ROOT: verb\nverb: noun\nnoun left: det".parse()?;
//! let mut options = Options::default();
//! options.smoothing = Smoothing::Never;
//!
//! let induced = induce(&corpus, Some(&constraints), &options)?;
//! assert!(induced.to_pcfg().contains("noun_ -> det_ \"noun\" [0.5]"));
//! assert!(induced.exceptions().is_empty());
//! # Ok::<(), mal_compile::Error>(())
//! ```

#[cfg(feature = "cli")]
mod checkpoint;
mod constraints;
mod construct;
mod corpus;
mod exceptions;
mod graph;
mod learner;
mod negatives;
mod options;
mod parallel;
mod parser;
mod pcfg;
mod reduce;
mod regroup;
#[cfg(feature = "cli")]
mod retrain;
mod rules;
#[cfg(feature = "cli")]
mod score;
mod smooth;
#[cfg(test)]
mod tests;
mod trainer;
mod valence;
mod weight;

#[cfg(feature = "cli")]
pub(crate) use checkpoint::Run;
pub use constraints::Constraints;
pub use corpus::Corpus;
pub use exceptions::{Exception, ExceptionKind};
pub use options::{Construction, Options, Smoothing};
#[cfg(feature = "cli")]
pub(crate) use score::{Accuracy, Score, Scorer};

use crate::base::{Diagnostics, Error};
use crate::front::nltk;
use crate::grammar::Grammar;

/// Learns a grammar. With no constraints, any tag may depend on any other.
///
/// # Errors
///
/// If the corpus is empty, no sentence can meet the constraints, an option is out of range or a limit is passed.
pub fn induce(
    corpus: &Corpus,
    constraints: Option<&Constraints>,
    options: &Options,
) -> Result<Induced, Error> {
    let mut diagnostics = Diagnostics::default();
    let mut learner = learner::Learner::new(corpus, constraints, None, options, &mut diagnostics)?;
    while learner.step()?.is_some() {}
    let warnings = diagnostics.take().iter().map(|warning| warning.text()).collect();
    Ok(Induced { warnings, ..learner.finish()? })
}

/// A learned grammar, and the sentences that were left out of it.
#[derive(Clone, Debug)]
pub struct Induced {
    grammar: Grammar,
    exceptions: Vec<Exception>,
    warnings: Vec<String>,
}

impl Induced {
    /// The grammar, ready for the chart parser.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// The grammar as a `.pcfg` file, which NLTK loads too.
    pub fn to_pcfg(&self) -> String {
        nltk::write_cfg(&self.grammar, &self.grammar.all_rules())
    }

    /// The sentences that training set aside and the grammar does not parse, in the order of the corpus.
    pub fn exceptions(&self) -> &[Exception] {
        &self.exceptions
    }

    /// Doubts about the input, such as a constraint on a tag that the corpus lacks.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

/// Where one step of learning ended.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the binary shows progress"))]
pub(crate) struct Progress {
    /// Of the longest sentence in view.
    pub length: usize,
    /// How many sentences have been in view so far.
    pub sentences: usize,
    pub rules: usize,
    /// The cross-entropy of the sentences in view that parse, if any do.
    pub bits_per_word: Option<f64>,
}
