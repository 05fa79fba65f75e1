//! The way in to the parses near the best one, by whichever chart finds them sooner.

#[cfg(feature = "parse")]
use super::viterbi::Viterbi;
use super::{Chart, Failure, Forest, Strategy};
use crate::base::Limits;
use crate::grammar::{Grammar, RuleSet, Sentence};

pub(crate) struct LikelyChart<'g> {
    grammar: &'g Grammar,
    pub chart: Chart,
    #[cfg(feature = "parse")]
    viterbi: Option<Viterbi>,
}

impl<'g> LikelyChart<'g> {
    pub fn new(grammar: &'g Grammar, rules: &RuleSet) -> Self {
        Self {
            grammar,
            chart: Chart::new(grammar, rules, Strategy::default()),
            #[cfg(feature = "parse")]
            viterbi: grammar.is_probabilistic().then(|| Viterbi::new(grammar, rules)).flatten(),
        }
    }

    /// The parses of `sentence` that are within `margin` nats of the best.
    pub fn near(&self, sentence: &Sentence, margin: f64, limits: &Limits) -> Result<Forest, Failure> {
        let Sentence { start, tokens, .. } = sentence;
        #[cfg(feature = "parse")]
        if let Some(forest) = self.viterbi.as_ref().and_then(|cky| cky.near(*start, tokens, margin, limits)) {
            return Ok(forest?);
        }
        Ok(self.chart.parse(*start, tokens, limits)?.near(self.grammar, margin, limits)?)
    }
}
