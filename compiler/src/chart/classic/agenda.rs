//! `top-down` and `bottom-up`: one chart, one agenda and the three rules of Kay's scheme, with no filter.
//!
//! An edge meets the chart when it leaves the agenda, so each pair meets once, whichever comes first.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::binary::{Binary, PartId, Spans};
use crate::base::{Diagnostic, IdVec};
use crate::chart::packer::check_size;
use crate::chart::trace::{Cause, Tracer};
use crate::chart::{Agenda, Job};
use crate::grammar::RuleId;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Edge {
    rule: RuleId,
    dot: u32,
    start: u32,
    end: u32,
}

pub(super) struct Rules {
    order: Agenda,
    /// For the bottom-up rule, the rules that begin with each symbol. Top-down has none.
    begun_by: Option<IdVec<PartId, Vec<RuleId>>>,
}

impl Rules {
    pub fn top_down(order: Agenda) -> Self {
        Self { order, begun_by: None }
    }

    pub fn bottom_up(binary: &Binary, order: Agenda) -> Self {
        let mut begun_by = IdVec::filled(binary.labels.len(), Vec::new());
        for &rule in &binary.rules {
            if let Some(first) = binary.next(rule, 0) {
                begun_by[first].push(rule);
            }
        }
        Self { order, begun_by: Some(begun_by) }
    }

    pub fn parse<'a>(
        &self,
        binary: &'a Binary,
        job: Job<'_>,
        tracer: impl Tracer,
    ) -> Result<Spans<'a>, Diagnostic> {
        let mut run = Run {
            rules: self,
            binary,
            tracer,
            spans: Spans::new(binary),
            agenda: VecDeque::new(),
            edges: FxHashSet::default(),
            symbols: FxHashSet::default(),
            ends: FxHashMap::default(),
            waiting: FxHashMap::default(),
        };
        let empty: Vec<_> =
            binary.rules.iter().copied().filter(|&rule| binary.steps[rule].is_empty()).collect();
        if self.begun_by.is_none() {
            run.propose(&binary.rules_of[binary.phrase(job.start)], 0, Cause::TopDownInit);
        }
        for position in 0..=job.tokens.len() as u32 {
            if let Some(&token) = job.tokens.get(position as usize) {
                run.found(Binary::token(token), position, position + 1);
            }
            if self.begun_by.is_some() {
                run.propose(&empty, position, Cause::Empty);
            }
            check_size(run.edges.len(), job.limits)?;
        }
        while let Some(edge) = run.take() {
            match binary.next(edge.rule, edge.dot) {
                Some(wanted) => run.wait(edge, wanted),
                None => run.found(binary.lhs[edge.rule], edge.start, edge.end),
            }
            check_size(run.edges.len() + run.spans.size(), job.limits)?;
        }
        Ok(run.spans)
    }
}

struct Run<'a, 'r, T> {
    rules: &'r Rules,
    binary: &'a Binary,
    tracer: T,
    spans: Spans<'a>,
    agenda: VecDeque<(Edge, Cause)>,
    /// All that were ever on the agenda.
    edges: FxHashSet<Edge>,
    /// The chart: its words and complete phrases, the same by their start, and its other edges by what they need.
    symbols: FxHashSet<(PartId, u32, u32)>,
    ends: FxHashMap<(PartId, u32), Vec<u32>>,
    waiting: FxHashMap<(PartId, u32), Vec<Edge>>,
}

impl<T: Tracer> Run<'_, '_, T> {
    fn take(&mut self) -> Option<Edge> {
        let (edge, cause) = match self.rules.order {
            Agenda::BreadthFirst => self.agenda.pop_front()?,
            Agenda::DepthFirst => self.agenda.pop_back()?,
        };
        self.tracer.edge(edge.rule, edge.dot, edge.start, edge.end, cause);
        Some(edge)
    }

    /// `split` is where the symbol before the dot starts.
    fn add(&mut self, edge: Edge, split: u32, cause: Cause) {
        if let Some(join) = self.binary.join(edge.rule, edge.dot) {
            self.spans.add(join, edge.start, split, edge.end);
        }
        if self.edges.insert(edge) {
            self.agenda.push_back((edge, cause));
        }
    }

    fn propose(&mut self, rules: &[RuleId], position: u32, cause: Cause) {
        for &rule in rules {
            self.add(Edge { rule, dot: 0, start: position, end: position }, position, cause);
        }
    }

    fn fundamental(&mut self, edge: Edge, end: u32) {
        self.add(Edge { dot: edge.dot + 1, end, ..edge }, edge.end, Cause::Fundamental);
    }

    fn wait(&mut self, edge: Edge, wanted: PartId) {
        let waiting = self.waiting.entry((wanted, edge.end)).or_default();
        waiting.push(edge);
        if waiting.len() == 1 && self.rules.begun_by.is_none() {
            self.propose(&self.binary.rules_of[wanted], edge.end, Cause::TopDown);
        }
        for end in self.ends.get(&(wanted, edge.end)).cloned().unwrap_or_default() {
            self.fundamental(edge, end);
        }
    }

    fn found(&mut self, symbol: PartId, start: u32, end: u32) {
        if !self.symbols.insert((symbol, start, end)) {
            return;
        }
        let ends = self.ends.entry((symbol, start)).or_default();
        ends.push(end);
        if let (1, Some(begun_by)) = (ends.len(), &self.rules.begun_by) {
            self.propose(&begun_by[symbol], start, Cause::BottomUp);
        }
        for edge in self.waiting.get(&(symbol, start)).cloned().unwrap_or_default() {
            self.fundamental(edge, end);
        }
    }
}
