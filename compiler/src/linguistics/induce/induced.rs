//! What induction gives: the grammar at the end, and its progress on the way.

use super::exceptions::Exception;
use crate::front::nltk;
use crate::grammar::Grammar;

/// A learned grammar, and the sentences that were left out of it.
#[derive(Clone, Debug)]
pub struct Induced {
    pub(super) grammar: Grammar,
    pub(super) exceptions: Vec<Exception>,
    pub(super) warnings: Vec<String>,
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
