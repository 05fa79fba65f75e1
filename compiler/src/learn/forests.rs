//! Which parses of a sentence the learner chooses among.
//!
//! The paper takes all of them. But a mean rewards padding, however improbable, and a large forest crossed with the
//! states is vast. So under a probabilistic grammar, and wherever the product is too large, only those near the
//! best parse are taken.

use super::Policy;
use super::policy::Guesses;
use super::product::{Crosser, Product};
use crate::base::{Diagnostic, Limits};
use crate::chart::{Failure, LikelyChart};
use crate::grammar::{Grammar, RuleSet, Sentence};

/// The default margin, in nats.
const MARGIN: f64 = 0.1;
/// The most edges in the product of a whole forest, and how many more each token allows.
const MOST_EDGES: usize = 2_000_000;
const EDGES_PER_TOKEN: usize = 200;

/// Why a sentence has no chosen parse.
#[derive(Clone)]
pub(super) enum Unparsed {
    /// No sentence goes on with the token at this position.
    At(usize),
    Limit(Diagnostic),
}

impl From<Failure> for Unparsed {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Rejected { position, .. } => Self::At(position),
            Failure::Limit(limit) => Self::Limit(limit),
        }
    }
}

#[derive(Clone, Copy)]
enum Scope {
    All,
    /// All, unless they are too many.
    Affordable,
    Near(f64),
}

pub(super) struct Forests<'a> {
    grammar: &'a Grammar,
    chart: LikelyChart<'a>,
    scope: Scope,
    limits: &'a Limits,
}

impl<'a> Forests<'a> {
    /// If `is_bound` by declarations or marks, the parse that obeys them may be far from the best.
    pub fn new(grammar: &'a Grammar, rules: &RuleSet, is_bound: bool, policy: &'a Policy) -> Self {
        let scope = match policy.margin {
            Some(f64::INFINITY) => Scope::All,
            Some(margin) => Scope::Near(margin),
            None if is_bound => Scope::All,
            None if grammar.is_probabilistic() => Scope::Near(MARGIN),
            None if policy.guesses == Guesses::Allow => Scope::Affordable,
            None => Scope::All,
        };
        Self { grammar, chart: LikelyChart::new(grammar, rules), scope, limits: &policy.limits }
    }

    /// The product to choose from, and whether it is narrower than was asked for.
    pub fn product(&self, crosser: &mut Crosser, sentence: &Sentence) -> Result<(Product, bool), Unparsed> {
        let forest = match self.scope {
            Scope::Near(margin) => self.chart.near(sentence, margin, self.limits)?,
            _ => self.chart.chart.parse(sentence.start, &sentence.tokens, self.limits)?,
        };
        let budget = match self.scope {
            Scope::Affordable => MOST_EDGES + EDGES_PER_TOKEN * sentence.tokens.len(),
            _ => usize::MAX,
        };
        if let Some(product) = crosser.cross(&forest, sentence.start, budget).map_err(Unparsed::Limit)? {
            return Ok((product, false));
        }
        let forest = forest.near(self.grammar, MARGIN, self.limits).map_err(Unparsed::Limit)?;
        let product = crosser.cross(&forest, sentence.start, usize::MAX).map_err(Unparsed::Limit)?;
        Ok((product.expect("there is no budget to pass"), true))
    }
}
