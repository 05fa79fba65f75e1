//! The settings of induction.

use crate::base::{Diagnostic, Limits};

/// How to learn. Start from the default, and set the fields that should differ.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Rules less probable than this are dropped. The default is 0.001.
    pub threshold: f64,
    /// The most symbols on the right-hand side of a new rule. The default is 7.
    pub max_rule_length: usize,
    /// Which rules are made for a sentence that does not parse.
    pub construction: Construction,
    /// Whether to try the grammar without the rules of sentences that it expects too often.
    pub negatives: bool,
    /// Whether to remove the rules that no sentence needs and that explain too little.
    pub reduce: bool,
    /// Whether to try moving dependents between a phrase and the one above it.
    pub regroup: bool,
    /// Whether to add rules for unseen sentences.
    pub smoothing: Smoothing,
    /// The valence model divides a dependency's weight by its length in words, raised to this power.
    pub distance: f64,
    /// How many more times to train at each length, from disturbed probabilities. The best result is kept.
    pub restarts: usize,
    /// The seed of every random choice.
    pub seed: u64,
    /// Train on this many sentences at a time, in the order of the corpus, sliding by half of them.
    pub window: Option<usize>,
    /// The share of their weight that sentences behind the window keep at each slide, from 0 (the default) to 1.
    pub retain: f64,
    /// The bounds on rules and on the chart of one sentence.
    pub limits: Limits,
}

/// Which rules are made for a sentence that does not parse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Construction {
    /// All that could parse it where they are few, and otherwise the likely ones.
    Auto,
    /// All that could parse it, as in the paper.
    All,
    /// Those that the valence model finds likely, which also starts the grammar.
    Likely,
}

/// Whether to add rules for unseen sentences.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Smoothing {
    /// If over 1% of the sentences needed a rule of their own.
    Auto,
    /// Always.
    Always,
    /// Never.
    Never,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            threshold: 0.001,
            max_rule_length: 7,
            construction: Construction::Auto,
            negatives: true,
            reduce: true,
            regroup: true,
            smoothing: Smoothing::Auto,
            distance: 0.5,
            restarts: 0,
            seed: 0,
            window: None,
            retain: 0.0,
            limits: Limits::default(),
        }
    }
}

impl Options {
    pub(crate) fn check(&self) -> Result<(), Diagnostic> {
        let ranges = [
            ((0.0..1.0).contains(&self.threshold), "the threshold must be at least 0 and below 1"),
            (self.max_rule_length > 0, "the longest rule must have at least 1 symbol"),
            ((0.0..=10.0).contains(&self.distance), "the power of the distance must be from 0 to 10"),
            (self.window != Some(0), "the window must hold at least 1 sentence"),
            ((0.0..=1.0).contains(&self.retain), "the share to retain must be from 0 to 1"),
        ];
        ranges.into_iter().find(|(holds, _)| !holds).map_or(Ok(()), |(_, rule)| Err(Diagnostic::error(rule)))
    }
}
