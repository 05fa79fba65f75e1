//! Takes the chart through an input, going back where a preference led nowhere.
//!
//! As in the deterministic parser, precedence gives way only if its choice fails within the next few tokens. A mark
//! gives way however far off that is, so it costs the fallback no sentence. The latest choice gives way first.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::contest::Waiver;
use super::{Chart, ChartFailure, Outlook};
use crate::expected::Rejection;

/// How many tokens the deterministic parser reads to see whether a preferred action can succeed.
const FORESIGHT: usize = 3;

pub(super) struct Reader<'r, 'a> {
    chart: &'r mut Chart<'a>,
    input: &'r [u32],
    outlooks: BTreeMap<u32, Outlook>,
    /// The columns that had to set something aside.
    waivers: BTreeMap<usize, Waiver>,
    /// The columns before this one are made, with just those waivers.
    made: usize,
}

impl<'r, 'a> Reader<'r, 'a> {
    #[inline]
    pub fn new(chart: &'r mut Chart<'a>, input: &'r [u32]) -> Self {
        Self { chart, input, outlooks: BTreeMap::new(), waivers: BTreeMap::new(), made: 0 }
    }

    /// Makes every column.
    #[inline]
    pub fn read_all(mut self) -> Result<(), ChartFailure> {
        while self.made < self.input.len() {
            let position = self.made;
            if self.read(position, Waiver::Nothing)? {
                self.made += 1;
            } else if let Some(choice) = self.choice_to_undo(position)? {
                let waiver = self.waiver(choice, position);
                self.waivers.insert(choice, waiver);
                self.made = self.made.min(choice);
            } else {
                let expected = self.expected(position)?;
                return Err(ChartFailure::Rejected(Rejection { position, expected }));
            }
        }
        Ok(())
    }

    /// Makes one column, setting aside at least `waiver`. Returns whether its token can come next.
    #[inline]
    fn read(&mut self, position: usize, waiver: Waiver) -> Result<bool, ChartFailure> {
        let waiver = self.waivers.get(&position).map_or(waiver, |&earlier| earlier.max(waiver));
        self.try_token(position, self.input[position], waiver)
    }

    #[inline]
    fn try_token(&mut self, position: usize, token: u32, waiver: Waiver) -> Result<bool, ChartFailure> {
        let outlook = self.outlooks.entry(token).or_insert_with(|| self.chart.index.outlook(token));
        self.chart.fill(&self.input[..position], Some(token), outlook, waiver)?;
        Ok(self.chart.allows(token))
    }

    /// What may give way at `position` for the sake of the token at `stuck`.
    #[inline]
    fn waiver(&self, position: usize, stuck: usize) -> Waiver {
        if stuck - position < self.foresight() { Waiver::MarksAndPrecedence } else { Waiver::Marks }
    }

    #[inline]
    fn foresight(&self) -> usize {
        self.chart.index.tables.lookahead.max(FORESIGHT)
    }

    /// The last column from which giving way lets the token at `stuck` be read.
    #[inline]
    fn choice_to_undo(&mut self, stuck: usize) -> Result<Option<usize>, ChartFailure> {
        let earliest = match (self.chart.verdicts, self.chart.index.rules.operators) {
            _ if self.chart.contest.is_forbidden => return Ok(None),
            ([], []) => return Ok(None),
            ([], _) => (stuck + 1).saturating_sub(self.foresight()),
            _ => 0,
        };
        // Doubling the distance keeps the cost in proportion to it.
        let (mut passes, mut fails) = (stuck, stuck + 1);
        while !self.passes(passes, stuck)? {
            if passes == earliest {
                return Ok(None);
            }
            fails = passes;
            passes = passes.saturating_sub(stuck + 1 - passes).max(earliest);
        }
        while passes + 1 < fails {
            let middle = passes.midpoint(fails);
            if self.passes(middle, stuck)? { passes = middle } else { fails = middle }
        }
        Ok(Some(passes))
    }

    /// Whether the token at `stuck` can be read if all from `from` on gives way.
    #[inline]
    fn passes(&mut self, from: usize, stuck: usize) -> Result<bool, ChartFailure> {
        let first = self.made.min(from);
        self.made = from;
        for position in first..=stuck {
            let waiver = if position < from { Waiver::Nothing } else { self.waiver(position, stuck) };
            if !self.read(position, waiver)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The tokens that could stand at `position`.
    #[inline]
    fn expected(&mut self, position: usize) -> Result<Vec<u32>, ChartFailure> {
        // What giving way lets in may have beaten all the rest.
        if self.chart.columns.len() <= position {
            self.passes(position, position)?;
        }
        let (index, waiver) = (self.chart.index, Waiver::MarksAndPrecedence);
        self.chart.fill(&self.input[..position], None, &index.open_outlook(), waiver)?;
        let candidates: Vec<_> =
            index.tables.input_terminals().filter(|&terminal| self.chart.allows(terminal)).collect();
        let mut expected = Vec::new();
        for terminal in candidates {
            let is_allowed = !self.chart.may_contest(terminal, waiver)
                || self.try_token(position, terminal, Waiver::Marks)?
                || !self.chart.contest.is_forbidden && self.try_token(position, terminal, waiver)?;
            if is_allowed {
                expected.push(terminal);
            }
        }
        Ok(expected)
    }
}
