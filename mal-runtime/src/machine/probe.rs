//! Probes: a decision that takes the first of its actions after which a few more tokens can be shifted.
//!
//! The first action nearly always passes, so the trial is the run itself: the machine goes on, and only at a dead
//! end comes back to the latest probe that is still *open*. A probe is open while it has an action left to try,
//! and its trial has neither shifted `Tables::probe` tokens nor spent its budget. No move after an open probe is
//! shown to the caller, so nothing that was built is undone.

use alloc::vec::Vec;

use super::{Halt, Machine, Taken};
use crate::tables::{END, Tables, code};

/// The most moves in the trial of one action, which keeps time linear.
pub(super) const BUDGET: usize = 2000;

/// The trials of one run.
pub(super) struct Trials<'i> {
    pub input: &'i [u32],
    /// The position of `input[0]`.
    pub start: usize,
    /// The moves before this one were settled by earlier runs.
    floor: usize,
    /// The furthest position that any trial has reached.
    furthest: usize,
    /// How many moves were taken back.
    undone: usize,
    /// The probes in the trail that have gone on from their first action, in order.
    retries: Vec<Retry>,
}

/// A further action for a probe.
#[derive(Clone, Copy)]
struct Retry {
    /// The probe's place in the trail.
    index: usize,
    action: u32,
    /// The action tried first, and the place in `Tables::candidates` of those not yet tried.
    first: u32,
    untried: u32,
    /// `Trials::undone` when the trial of `action` begins.
    undone: usize,
}

impl<'i> Trials<'i> {
    #[inline]
    pub fn new(machine: &Machine<'_>, input: &'i [u32]) -> Self {
        let (start, floor) = (machine.position, machine.trail.len());
        Self { input, start, floor, furthest: start, undone: 0, retries: Vec::new() }
    }

    #[inline]
    pub fn next_terminal(&self, machine: &Machine<'_>) -> Option<u32> {
        self.input.get(machine.position - self.start).copied()
    }

    /// The shift or reduction to take in place of `action`, which is no move that the next token allows. It may
    /// be that of an earlier probe, to which the machine has then gone back.
    #[inline(never)]
    pub fn turn(&mut self, machine: &mut Machine<'_>, mut action: u32) -> Result<u32, Halt> {
        let terminal = self.next_terminal(machine).ok_or(Halt::Hungry)?;
        if code::kind(action) == code::ACCEPT && terminal == END {
            return Err(Halt::Accepted);
        }
        let (tables, state) = (machine.tables, machine.stack[machine.top]);
        let first = tables.state(state).first_candidate();
        if code::is_probe(action)
            && let Some((other, _)) = tables.next_allowed(first, terminal, action)
        {
            action = other;
        } else {
            self.furthest = self.furthest.max(machine.position);
            let retry = self.find_open(machine, false).ok_or(Halt::Rejected)?;
            machine.undo_to(retry.index);
            while self.retries.pop_if(|other| other.index >= retry.index).is_some() {}
            self.retries.push(retry);
            (action, self.undone) = (retry.action, retry.undone);
        }
        if code::kind(action) == code::ACCEPT { Err(Halt::Accepted) } else { Ok(action) }
    }

    /// Takes back the trials that the input was too short to finish.
    pub fn abandon(&mut self, machine: &mut Machine<'_>) {
        self.furthest = self.furthest.max(machine.position);
        if let Some(earliest) = self.find_open(machine, true) {
            machine.undo_to(earliest.index);
        }
    }

    /// Whether the last move, made before `terminal`, is that of a probe with an action left.
    #[inline]
    pub fn is_last_move_open(&self, machine: &Machine<'_>, terminal: u32) -> bool {
        let index = machine.trail.len() - 1;
        let retry = self.retries.last().filter(|retry| retry.index == index);
        alternative(machine.tables, machine.trail[index], retry, terminal).is_some()
    }

    /// The next action of the latest open probe, or of the earliest.
    #[inline(always)]
    fn find_open(&self, machine: &Machine<'_>, earliest: bool) -> Option<Retry> {
        let (mut position, mut retries, mut found) = (machine.position, &self.retries[..], None);
        for (index, &taken) in machine.trail.iter().enumerate().skip(self.floor).rev() {
            position -= usize::from(taken.is_shift());
            if let [earlier @ .., last] = retries
                && last.index > index
            {
                retries = earlier;
            }
            let undone = self.undone + machine.trail.len() - index;
            let spent = undone - retries.last().map_or(0, |retry| retry.undone);
            if position + machine.tables.probe <= self.furthest || spent > BUDGET {
                break;
            }
            let (retry, terminal) =
                (retries.last().filter(|retry| retry.index == index), self.input.get(position - self.start));
            if let Some((first, action, untried)) =
                terminal.and_then(|&terminal| alternative(machine.tables, taken, retry, terminal))
            {
                found = Some(Retry { index, action, first, untried, undone });
                if !earliest {
                    break;
                }
            }
        }
        found
    }
}

/// If a probe chose `taken` and has an action left: its first action, its next, and the place of the rest.
#[inline(always)]
fn alternative(
    tables: &Tables<'_>,
    taken: Taken,
    retry: Option<&Retry>,
    terminal: u32,
) -> Option<(u32, u32, u32)> {
    let (first, untried) = match retry {
        Some(retry) => (retry.first, retry.untried),
        None if code::is_probe(taken.action) => (taken.action, tables.state(taken.state).first_candidate()),
        None => return None,
    };
    tables.next_allowed(untried, terminal, first).map(|(action, untried)| (first, action, untried))
}
