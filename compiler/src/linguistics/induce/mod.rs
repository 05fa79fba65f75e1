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
mod induced;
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
pub use induced::Induced;
pub(crate) use induced::Progress;
pub use options::{Construction, Options, Smoothing};
#[cfg(feature = "cli")]
pub(crate) use score::{Accuracy, Score, Scorer};

use crate::base::{Diagnostics, Error};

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
