//! The strategies, and what each is given and may fail with.

use crate::base::{Diagnostic, Limits};
use crate::grammar::{NonterminalId, TerminalId};

/// How the chart is filled. Every strategy takes any grammar and gives the same answers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// Left corners under a top-down filter, with shared rule prefixes and one word of lookahead. The fastest.
    #[default]
    LeftCorner,
    /// Earley's algorithm, linear on right recursion.
    #[cfg(feature = "parse")]
    Earley,
    /// The top-down rule and the fundamental rule.
    #[cfg(feature = "parse")]
    TopDown(Agenda),
    /// The bottom-up rule and the fundamental rule.
    #[cfg(feature = "parse")]
    BottomUp(Agenda),
    /// Cocke, Kasami and Younger's algorithm, shorter spans first.
    #[cfg(feature = "parse")]
    Cky,
    /// The same, finishing the spans that end at one word before going to the next.
    #[cfg(feature = "parse")]
    CkyLeftToRight,
    /// Generalised LR, on a graph-structured stack.
    #[cfg(feature = "parse")]
    Glr,
}

/// Which edge leaves the agenda next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[cfg(feature = "parse")]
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
