//! Holds a run to the depth limit, and stops one that loops.
//!
//! This follows some way behind the machine, so that the inner loop is spared it and no failed trial counts.

use super::probe::BUDGET;
use super::{Halt, Machine};

pub(super) struct Audit {
    /// The length of the trail at which to catch up.
    pub due: usize,
    /// The first move not yet checked, and the top of the stack before it.
    next: usize,
    top: usize,
    /// The lowest top since the last shift, and the reductions since it was reached.
    lowest: usize,
    reductions: usize,
}

impl Audit {
    #[inline]
    pub fn new(machine: &Machine<'_>) -> Self {
        let (tables, next, top) = (machine.tables, machine.trail.len(), machine.top);
        let is_needed = tables.loop_limit != 0 || tables.max_depth != usize::MAX;
        let due = if is_needed { next + 2 * BUDGET } else { usize::MAX };
        Self { due, next, top, lowest: top, reductions: 0 }
    }

    /// Checks the moves that are too old for any probe to take back.
    #[cold]
    pub fn catch_up(&mut self, machine: &mut Machine<'_>) -> Option<Halt> {
        self.due += BUDGET;
        self.check(machine, machine.trail.len() - BUDGET)
    }

    /// Checks the rest, unless they are too few and too low to fail.
    #[inline]
    pub fn finish(&mut self, machine: &mut Machine<'_>) -> Option<Halt> {
        let (tables, end) = (machine.tables, machine.trail.len());
        let may_loop = tables.loop_limit != 0 && self.reductions + end - self.next > tables.loop_limit;
        if may_loop || machine.stack.len() > tables.max_depth { self.check(machine, end) } else { None }
    }

    /// Goes back to before the first move up to `end` that passes a limit, if one does.
    fn check(&mut self, machine: &mut Machine<'_>, end: usize) -> Option<Halt> {
        let tables = machine.tables;
        while self.next < end {
            let taken = machine.trail[self.next];
            let top = self.top + 1 - tables.move_at(taken.index).len();
            // What a race has settled ends, however long it is.
            if taken.is_shift() || taken.is_raced() || top < self.lowest {
                (self.lowest, self.reductions) = (top, 0);
            } else {
                self.reductions += 1;
            }
            let is_too_deep = taken.is_shift() && top > tables.max_depth;
            if is_too_deep || (tables.loop_limit != 0 && self.reductions > tables.loop_limit) {
                machine.undo_to(self.next);
                return Some(if is_too_deep { Halt::TooDeep } else { Halt::Rejected });
            }
            (self.next, self.top) = (self.next + 1, top);
        }
        None
    }
}
