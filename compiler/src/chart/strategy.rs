//! A grammar prepared for one strategy, and the way in to all of them.

use std::sync::{Mutex, PoisonError};

use super::binary::{Binary, Spans};
use super::predictive::{self, Scratch, Table};
use super::trace::{Edge, Trace, Tracer};
use super::{Forest, agenda, cky, glr};
use crate::base::{Diagnostic, Limit, Limits};
use crate::grammar::{Grammar, NonterminalId, RuleSet, TerminalId};

/// A scratch with more edges than this is freed, so that one huge input does not pin its memory.
const LARGEST_KEPT: usize = 1 << 22;

/// How the chart is filled. Every strategy takes any grammar and gives the same answers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// Left corners under a top-down filter, with shared rule prefixes and one word of lookahead. The fastest.
    #[default]
    LeftCorner,
    /// Earley's algorithm, linear on right recursion.
    Earley,
    /// The top-down rule and the fundamental rule.
    TopDown(Agenda),
    /// The bottom-up rule and the fundamental rule.
    BottomUp(Agenda),
    /// Cocke, Kasami and Younger's algorithm, shorter spans first.
    Cky,
    /// The same, finishing the spans that end at one word before going to the next.
    CkyLeftToRight,
    /// Generalised LR, on a graph-structured stack.
    Glr,
}

/// Which edge leaves the agenda next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Agenda {
    /// The oldest.
    #[default]
    BreadthFirst,
    /// The newest.
    DepthFirst,
}

/// Why there is no forest.
#[derive(Clone, Debug)]
pub(crate) enum Failure {
    /// No sentence starts with the tokens up to and including `position`, which may be the end. `expected` is
    /// exactly what could come there, ascending, with `END` if the tokens before it are a sentence.
    Rejected { position: usize, expected: Vec<TerminalId> },
    /// It has no place yet.
    Limit(Diagnostic),
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Limit(diagnostic)
    }
}

/// One sentence to parse.
#[derive(Clone, Copy)]
pub(super) struct Job<'a> {
    pub start: NonterminalId,
    pub tokens: &'a [TerminalId],
    pub limits: &'a Limits,
}

/// Some rules of a grammar, ready to parse with from any number of threads.
pub(crate) struct Chart {
    /// Under any strategy, this is what finds the place of an error.
    table: Table,
    other: Option<(Binary, Other)>,
    scratches: Mutex<Vec<Scratch>>,
}

enum Other {
    Agenda(agenda::Rules),
    Cky(cky::Rules),
    Glr,
}

impl Chart {
    pub fn new(grammar: &Grammar, rules: &RuleSet, strategy: Strategy) -> Self {
        // A rule that derives nothing would let a doomed prefix seem to go on.
        let productive = grammar.productive(rules);
        let usable =
            rules.iter().filter(|&rule| grammar.nonterminals_in(rule).all(|id| productive.contains(id)));
        let rules = &RuleSet::from_ids(grammar.rules.len(), usable);

        let table = match strategy {
            Strategy::Earley => Table::earley(grammar, rules),
            _ => Table::left_corner(grammar, rules),
        };
        let with = |prepare: &dyn Fn(&Binary) -> Other| {
            let binary = Binary::new(grammar, rules);
            let other = prepare(&binary);
            Some((binary, other))
        };
        let other = match strategy {
            Strategy::LeftCorner | Strategy::Earley => None,
            Strategy::TopDown(order) => with(&|_| Other::Agenda(agenda::Rules::top_down(order))),
            Strategy::BottomUp(order) => {
                with(&|binary| Other::Agenda(agenda::Rules::bottom_up(binary, order)))
            }
            Strategy::Cky => with(&|binary| Other::Cky(cky::Rules::new(binary, cky::Order::ByWidth))),
            Strategy::CkyLeftToRight => {
                with(&|binary| Other::Cky(cky::Rules::new(binary, cky::Order::LeftToRight)))
            }
            Strategy::Glr => with(&|_| Other::Glr),
        };
        Self { table, other, scratches: Mutex::default() }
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
        let Some((binary, other)) = &self.other else { return self.parse_predictively(job) };
        match other.parse(binary, job, ())?.finish(start, tokens.len(), limits)? {
            Some(forest) => Ok(forest),
            None => Err(self.parse_predictively(job).expect_err("all strategies accept the same sentences")),
        }
    }

    /// The edges that the strategy makes, in order, whether or not the sentence parses.
    pub fn trace(
        &self,
        start: NonterminalId,
        tokens: &[TerminalId],
        limits: &Limits,
    ) -> Result<Vec<Edge>, Diagnostic> {
        limits.check(Limit::SentenceLength, tokens.len())?;
        let (job, mut trace) = (Job { start, tokens, limits }, Trace::default());
        match &self.other {
            Some((binary, other)) => _ = other.parse(binary, job, &mut trace)?,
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

impl Other {
    fn parse<'a>(
        &self,
        binary: &'a Binary,
        job: Job<'_>,
        tracer: impl Tracer,
    ) -> Result<Spans<'a>, Diagnostic> {
        match self {
            Self::Agenda(rules) => rules.parse(binary, job, tracer),
            Self::Cky(rules) => rules.parse(binary, job, tracer),
            Self::Glr => glr::parse(binary, job, tracer),
        }
    }
}
