//! `cky` and `cky-left-to-right`: a cell for each span, filled from every pair of shorter cells.
//!
//! The grammar is in binary normal form. Each cell is then closed under unit rules, and under binary rules whose
//! other half is empty.

use rustc_hash::FxHashSet;

use super::binary::{Binary, Join, PartId, Spans};
use crate::base::{Diagnostic, IdVec};
use crate::chart::Job;
use crate::chart::packer::check_size;
use crate::chart::trace::{Cause, Tracer};
use crate::grammar::RuleId;

#[derive(Clone, Copy)]
pub(super) enum Order {
    ByWidth,
    LeftToRight,
}

/// A join, with the first dotted rule that it stands for.
#[derive(Clone, Copy)]
struct Production {
    join: Join,
    rule: RuleId,
    dot: u32,
}

pub(super) struct Rules {
    order: Order,
    empty: Vec<Production>,
    by_left: IdVec<PartId, Vec<Production>>,
    by_right: IdVec<PartId, Vec<Production>>,
}

impl Rules {
    pub fn new(binary: &Binary, order: Order) -> Self {
        let by_part = IdVec::filled(binary.labels.len(), Vec::new());
        let mut rules = Self { order, empty: Vec::new(), by_left: by_part.clone(), by_right: by_part };
        let mut seen = FxHashSet::default();
        for &rule in &binary.rules {
            for dot in 0..=binary.steps[rule].len() as u32 {
                let Some(join) = binary.join(rule, dot).filter(|&join| seen.insert(join)) else { continue };
                let production = Production { join, rule, dot };
                join.right.map_or(&mut rules.empty, |right| &mut rules.by_right[right]).push(production);
                if let Some(left) = join.left {
                    rules.by_left[left].push(production);
                }
            }
        }
        rules
    }

    pub fn parse<'a>(
        &self,
        binary: &'a Binary,
        job: Job<'_>,
        tracer: impl Tracer,
    ) -> Result<Spans<'a>, Diagnostic> {
        let length = job.tokens.len();
        check_size(length.saturating_pow(3) / 6, job.limits).map_err(|error| {
            error.note("CKY tries every split of every span, and each counts; the default strategy does not")
        })?;
        let mut run = Run {
            rules: self,
            tracer,
            spans: Spans::new(binary),
            cells: (0..=length).map(|end| vec![Vec::new(); end + 1]).collect(),
            cell: Vec::new(),
            closed: IdVec::filled(binary.labels.len(), None),
        };
        let length = length as u32;
        for (outer, inner) in (0..=length).flat_map(|outer| (0..=length).map(move |inner| (outer, inner))) {
            let (start, end) = match self.order {
                Order::ByWidth if inner + outer <= length => (inner, inner + outer),
                Order::LeftToRight if inner <= outer => (outer - inner, outer),
                _ => continue,
            };
            if end == start + 1 {
                run.cell.push(Binary::token(job.tokens[start as usize]));
            }
            run.fill(start, end);
            check_size(run.spans.size(), job.limits)?;
        }
        Ok(run.spans)
    }
}

struct Run<'a, 'r, T> {
    rules: &'r Rules,
    tracer: T,
    spans: Spans<'a>,
    /// By end, then by start.
    cells: Vec<Vec<Vec<PartId>>>,
    /// The cell being filled.
    cell: Vec<PartId>,
    /// Marks the parts of one finished cell, by its span, so that a pair is tried without hashing.
    closed: IdVec<PartId, Option<(u32, u32)>>,
}

impl<T: Tracer> Run<'_, '_, T> {
    fn fill(&mut self, start: u32, end: u32) {
        let rules = self.rules;
        if start == end {
            rules.empty.iter().for_each(|production| self.apply(production, start, end, end));
        }
        for split in start + 1..end {
            for &right in &self.cells[end as usize][split as usize] {
                self.closed[right] = Some((split, end));
            }
            for index in 0..self.cells[split as usize][start as usize].len() {
                for production in &rules.by_left[self.cells[split as usize][start as usize][index]] {
                    if production.join.right.is_some_and(|right| self.closed[right] == Some((split, end))) {
                        self.apply(production, start, split, end);
                    }
                }
            }
        }
        let mut next = 0;
        while let Some(&part) = self.cell.get(next) {
            next += 1;
            for production in &rules.by_right[part] {
                if production.join.left.is_none_or(|left| self.is_empty_at(left, start)) {
                    self.apply(production, start, start, end);
                }
            }
            for production in &rules.by_left[part] {
                if production.join.right.is_some_and(|right| self.is_empty_at(right, end)) {
                    self.apply(production, start, end, end);
                }
            }
        }
        self.cells[end as usize][start as usize] = std::mem::take(&mut self.cell);
    }

    fn is_empty_at(&self, part: PartId, position: u32) -> bool {
        !self.rules.empty.is_empty() && self.spans.contains(part, position, position)
    }

    fn apply(&mut self, &Production { join, rule, dot }: &Production, start: u32, split: u32, end: u32) {
        let cause = [Cause::Empty, Cause::Unary, Cause::Binary][dot.min(2) as usize];
        self.tracer.edge(rule, dot, start, end, cause);
        if self.spans.add(join, start, split, end) {
            self.cell.push(join.parent);
        }
    }
}
