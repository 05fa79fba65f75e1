//! Counts the tokens that each decision looks at. A probe looks at all that its trials do.
//!
//! Positions count from the start of the run. All is `#[inline]`, so that only the compiler pays to compile it.

use alloc::vec::Vec;
use core::ops::Range;

use crate::tables::code;

/// What a run tells of itself. `()` ignores it.
pub(super) trait Watch {
    /// The present decision has read the tokens before `_end`.
    #[inline(always)]
    fn decision_reads(&mut self, _end: usize) {}

    /// It has come to `_action`, with the token at `_position` next.
    #[inline(always)]
    fn chose(&mut self, _action: u32, _position: usize) {}

    /// A move at `_position` is now at `_index` of the trail.
    #[inline(always)]
    fn moved(&mut self, _index: usize, _position: usize, _is_shift: bool, _is_open: impl FnOnce() -> bool) {}
}

impl Watch for () {}

pub(super) struct Reads {
    /// The place in the trail of the run's first move.
    floor: usize,
    probe: usize,
    /// The tokens read for each move.
    moves: Vec<Range<usize>>,
    /// Which of those are open probes, in order.
    open: Vec<usize>,
    /// The end of what the present decision has read.
    end: usize,
}

impl Reads {
    #[inline]
    pub fn new(floor: usize, probe: usize) -> Self {
        Self { floor, probe, moves: Vec::new(), open: Vec::new(), end: 0 }
    }

    #[inline]
    pub fn of_moves(&self) -> impl Iterator<Item = usize> {
        self.moves.iter().map(ExactSizeIterator::len)
    }

    /// For accepting at `position`, after a trail of length `len`. A probe may have tried moves there first.
    #[inline]
    pub fn of_acceptance(&self, len: usize, position: usize) -> usize {
        self.moves.get(len - self.floor).map_or(self.end - position, ExactSizeIterator::len)
    }

    #[inline]
    fn trials_read(&mut self, end: usize) {
        for &probe in self.open.iter().rev() {
            // Each has read all that the later ones have.
            if self.moves[probe].end >= end {
                break;
            }
            self.moves[probe].end = end;
        }
    }
}

impl Watch for Reads {
    #[inline]
    fn decision_reads(&mut self, end: usize) {
        self.end = self.end.max(end);
        self.trials_read(end);
    }

    #[inline]
    fn chose(&mut self, action: u32, position: usize) {
        if code::is_probe(action) {
            self.decision_reads(position + 1);
        } else if !code::is_sure_reduction(action) {
            self.trials_read(position + 1);
        }
    }

    #[inline]
    fn moved(&mut self, index: usize, position: usize, is_shift: bool, is_open: impl FnOnce() -> bool) {
        let index = index - self.floor;
        // After a failed trial, the probe keeps its count.
        self.moves.push(position..core::mem::take(&mut self.end));
        self.moves.truncate(index + 1);
        while self.open.pop_if(|probe| *probe >= index).is_some() {}
        self.open.extend(is_open().then_some(index));
        if is_shift {
            self.open.retain(|&probe| self.moves[probe].start + self.probe > position + 1);
        }
    }
}
