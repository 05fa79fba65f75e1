//! A grammar prepared for one strategy, and the way in to all of them.

use std::sync::{Mutex, PoisonError};

use super::Forest;
#[cfg(feature = "parse")]
use super::classic::Classic;
use super::predictive::{self, Scratch, Table};
use super::strategy::{Failure, Job, Strategy};
#[cfg(feature = "parse")]
use super::trace::{Edge, Trace};
use crate::base::{Limit, Limits};
use crate::grammar::{Grammar, NonterminalId, RuleSet, TerminalId};

/// A scratch with more edges than this is freed, so that one huge input does not pin its memory.
const LARGEST_KEPT: usize = 1 << 22;

/// Some rules of a grammar, ready to parse with from any number of threads.
pub(crate) struct Chart {
    /// Under any strategy, this is what finds the place of an error.
    table: Table,
    #[cfg(feature = "parse")]
    classic: Option<Classic>,
    scratches: Mutex<Vec<Scratch>>,
}

impl Chart {
    pub fn new(grammar: &Grammar, rules: &RuleSet, strategy: Strategy) -> Self {
        // A rule that derives nothing would let a doomed prefix seem to go on.
        let productive = grammar.productive(rules);
        let usable =
            rules.iter().filter(|&rule| grammar.nonterminals_in(rule).all(|id| productive.contains(id)));
        let rules = &RuleSet::from_ids(grammar.rules.len(), usable);

        Self {
            table: match strategy {
                #[cfg(feature = "parse")]
                Strategy::Earley => Table::earley(grammar, rules),
                _ => Table::left_corner(grammar, rules),
            },
            #[cfg(feature = "parse")]
            classic: Classic::new(grammar, rules, strategy),
            scratches: Mutex::default(),
        }
    }

    /// All the parses of `tokens` as a `start`.
    pub fn parse(
        &self,
        start: NonterminalId,
        tokens: &[TerminalId],
        limits: &Limits,
    ) -> Result<Forest, Failure> {
        limits.check(Limit::SentenceLength, tokens.len())?;
        let job = Job { start, tokens, limits };
        #[cfg(feature = "parse")]
        if let Some(classic) = &self.classic {
            let rejection =
                || self.parse_predictively(job).expect_err("all strategies accept the same sentences");
            return classic.parse(job, ())?.ok_or_else(rejection);
        }
        self.parse_predictively(job)
    }

    /// The edges that the strategy makes, in order, whether or not the sentence parses.
    #[cfg(feature = "parse")]
    pub fn trace(
        &self,
        start: NonterminalId,
        tokens: &[TerminalId],
        limits: &Limits,
    ) -> Result<Vec<Edge>, crate::base::Diagnostic> {
        limits.check(Limit::SentenceLength, tokens.len())?;
        let (job, mut trace) = (Job { start, tokens, limits }, Trace::default());
        match &self.classic {
            Some(classic) => _ = classic.parse(job, &mut trace)?,
            None => predictive::trace(&self.table, job, &mut trace)?,
        }
        Ok(trace.edges)
    }

    fn parse_predictively(&self, job: Job<'_>) -> Result<Forest, Failure> {
        let scratches = || self.scratches.lock().unwrap_or_else(PoisonError::into_inner);
        let mut scratch = scratches().pop().unwrap_or_default();
        let result = predictive::parse(&self.table, &mut scratch, job);
        if scratch.size() <= LARGEST_KEPT {
            scratches().push(scratch);
        }
        result
    }
}
