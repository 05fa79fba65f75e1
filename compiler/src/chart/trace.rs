//! The edges that a strategy makes, in order, each with the rule of inference that made it.

use std::fmt;

#[cfg(feature = "parse")]
use rustc_hash::FxHashSet;

use crate::grammar::RuleId;

/// A dotted rule whose symbols before the dot cover the tokens `start..end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg(feature = "parse")]
pub(crate) struct Edge {
    pub rule: RuleId,
    pub dot: usize,
    pub start: usize,
    pub end: usize,
    pub cause: Cause,
}

/// A rule of inference, by the name that its strategy gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "parse"), expect(dead_code, reason = "the other strategies have the rest"))]
pub(crate) enum Cause {
    Start,
    Predict,
    Scan,
    Complete,
    LeftCorner,
    TopDownInit,
    TopDown,
    BottomUp,
    Fundamental,
    Empty,
    Unary,
    Binary,
    Shift,
    Goto,
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Start => "start",
            Self::Predict => "predict",
            Self::Scan => "scan",
            Self::Complete => "complete",
            Self::LeftCorner => "left corner",
            Self::TopDownInit => "top-down init",
            Self::TopDown => "top-down",
            Self::BottomUp => "bottom-up",
            Self::Fundamental => "fundamental",
            Self::Empty => "empty",
            Self::Unary => "unary",
            Self::Binary => "binary",
            Self::Shift => "shift",
            Self::Goto => "goto",
        })
    }
}

/// Hears of edges. `()` ignores them at no cost.
pub(super) trait Tracer {
    const RECORDS: bool;
    fn edge(&mut self, rule: RuleId, dot: u32, start: u32, end: u32, cause: Cause);
    fn size(&self) -> usize;
}

impl Tracer for () {
    const RECORDS: bool = false;

    fn edge(&mut self, _: RuleId, _: u32, _: u32, _: u32, _: Cause) {}

    fn size(&self) -> usize {
        0
    }
}

/// Keeps each edge the first time that it is made.
#[derive(Default)]
#[cfg(feature = "parse")]
pub(super) struct Trace {
    pub edges: Vec<Edge>,
    seen: FxHashSet<(RuleId, u32, u32, u32)>,
}

#[cfg(feature = "parse")]
impl Tracer for &mut Trace {
    const RECORDS: bool = true;

    fn edge(&mut self, rule: RuleId, dot: u32, start: u32, end: u32, cause: Cause) {
        if self.seen.insert((rule, dot, start, end)) {
            self.edges.push(Edge {
                rule,
                dot: dot as usize,
                start: start as usize,
                end: end as usize,
                cause,
            });
        }
    }

    fn size(&self) -> usize {
        self.edges.len()
    }
}
