//! Where the machine meets `race`. Only tables that have races come here.

use alloc::boxed::Box;

use super::{Halt, Machine};
use crate::expected::{self, Rejection};
use crate::race::errors::{self, Progress};
use crate::race::{Answer, Slices, Stop};
use crate::tables::{TOO_COSTLY, code};

/// A race that has read further than this is ended by an error, since each repair would run it again.
const LONGEST_REPEATED: usize = 64;

impl Machine<'_> {
    /// The action that wins `decision`, on the stack up to `top` and with `input` next. If that took a race, it also
    /// tells how many tokens that shifted and read.
    #[inline(never)]
    pub(super) fn race(
        &mut self,
        decision: u32,
        top: usize,
        input: &[u32],
    ) -> Result<(u32, Option<(usize, usize)>), Halt> {
        let race = self.race.get_or_insert_with(Box::default);
        let (tables, first) = (self.tables, code::operand(decision));
        let asking = self.asking.as_mut().filter(|_| Answer::is_needed(tables, decision));
        let mut rivals = None;
        if let Some(asking) = asking {
            let Some(answer) = asking.answer else {
                asking.question = Some(decision);
                return Err(Halt::Hungry);
            };
            rivals = race.obey(answer);
        }
        let is_due = race.is_due(rivals);
        let rank = race.choose(tables, &mut Slices { stack: &self.stack[..=top], input }, rivals);
        let rank = rank.map_err(|stop| if stop == Stop::Hungry { Halt::Hungry } else { Halt::Rejected })?;
        if let Some(asking) = &mut self.asking
            && asking.answer.take().is_some()
        {
            asking.settled += 1;
        }
        let extent = is_due.then_some((race.extent.shifted as usize, race.extent.read as usize));
        Ok((tables.candidates[(first + rank) as usize][0], extent))
    }

    /// Why the machine stopped at a race, if it did.
    pub(crate) fn race_stop(&self) -> Option<Stop> {
        self.race.as_ref()?.stop
    }

    pub(crate) fn is_too_costly(&self) -> bool {
        self.race_stop() == Some(Stop::TooCostly)
    }

    /// Whether the tokens that the hungry machine has not shifted may yet be.
    pub(crate) fn is_viable(&mut self, unshifted: &[u32]) -> bool {
        let (tables, stack) = (self.tables, &self.stack[..=self.top]);
        let suspended =
            self.race.as_mut().and_then(|race| race.is_viable(tables, Slices { stack, input: unshifted }));
        suspended.unwrap_or_else(|| expected::is_viable(tables, stack, unshifted))
    }

    /// If the machine stopped at a race, how far that gets into `unshifted`.
    pub(crate) fn race_progress(&self, unshifted: &[u32]) -> Option<Progress> {
        self.race_stop().map(|_| errors::progress(self.tables, self.stack(), unshifted))
    }

    /// Ends a long race that waits at the end of `unshifted`, in favour of any stack that has come so far.
    pub(crate) fn end_long_race(&mut self, unshifted: &[u32]) {
        if unshifted.len() > LONGEST_REPEATED && self.race.as_mut().is_some_and(|race| race.concede()) {
            self.run(unshifted);
        }
    }

    /// `rejection_and_cost`, for tables with races.
    pub(crate) fn race_rejection(&mut self, window: &[u32], base: usize) -> (Rejection, usize) {
        let stopped = self.position;
        if self.is_too_costly() {
            return (Rejection { position: stopped, expected: TOO_COSTLY.into() }, usize::MAX);
        }
        let (mut settled, mut rivals) = (0, None);
        if let Some(asking) = self.asking {
            settled = asking.settled;
            if let Some(Answer::Among(count)) = asking.answer {
                rivals = Some(count);
            }
        }
        self.undo_to(self.checkpoint().0.max(settled));
        let (start, input) = (self.position, &window[self.position - base..]);
        let (Rejection { position, expected }, cost) =
            errors::rejection(self.tables, self.stack(), input, rivals);
        let position = stopped.max(start + position);
        self.run(&input[..position - start]);
        (Rejection { position, expected }, cost)
    }
}
