//! The strategies that follow the textbook with no lookahead: `top-down`, `bottom-up`, `cky` and `glr`.
//!
//! Each finds its own edges, and all record them in one binary form, from which the forest is taken.

mod agenda;
mod binary;
mod cky;
mod glr;

pub(super) use self::binary::{Binary, Join, PartId};
use super::trace::Tracer;
use super::{Forest, Job, Strategy};
use crate::base::Diagnostic;
use crate::grammar::{Cores, Grammar, RuleSet};

pub(super) struct Classic {
    binary: Binary,
    method: Method,
}

enum Method {
    Agenda(agenda::Rules),
    Cky(cky::Rules),
    Glr(Box<Grammar>, RuleSet),
}

impl Classic {
    /// `None` for the predictive strategies.
    pub fn new(grammar: &Grammar, rules: &RuleSet, strategy: Strategy) -> Option<Self> {
        let with = |prepare: &dyn Fn(&Binary) -> Method| {
            let binary = Binary::new(grammar, rules);
            Some(Self { method: prepare(&binary), binary })
        };
        match strategy {
            Strategy::LeftCorner | Strategy::Earley => None,
            Strategy::TopDown(order) => with(&|_| Method::Agenda(agenda::Rules::top_down(order))),
            Strategy::BottomUp(order) => {
                with(&|binary| Method::Agenda(agenda::Rules::bottom_up(binary, order)))
            }
            Strategy::Cky => with(&|binary| Method::Cky(cky::Rules::new(binary, cky::Order::ByWidth))),
            Strategy::CkyLeftToRight => {
                with(&|binary| Method::Cky(cky::Rules::new(binary, cky::Order::LeftToRight)))
            }
            Strategy::Glr => with(&|_| Method::Glr(Box::new(grammar.clone()), rules.clone())),
        }
    }

    /// The forest, unless the sentence is rejected.
    pub fn parse(&self, job: Job<'_>, tracer: impl Tracer) -> Result<Option<Forest>, Diagnostic> {
        let spans = match &self.method {
            Method::Agenda(rules) => rules.parse(&self.binary, job, tracer)?,
            Method::Cky(rules) => rules.parse(&self.binary, job, tracer)?,
            Method::Glr(grammar, rules) => glr::parse(&self.binary, Cores::new(grammar, rules), job, tracer)?,
        };
        spans.finish(job.start, job.tokens.len(), job.limits)
    }
}
