//! Probes: depth-first trials of an action on a virtual stack, which build nothing.
//!
//! A trial is a path of frames, one for each step, each linked to the frame or the slot of the real stack under
//! it. A path that succeeds is kept. While the machine follows it, later probes only extend its far end.

use alloc::vec::Vec;
use core::hint::select_unpredictable;

use crate::machine::{Step, Taken};
use crate::tables::{END, Tables, code};

/// The most steps in the trial of one action.
const BUDGET: usize = 2000;
/// The most frames kept behind the machine.
const LONGEST_PATH: usize = 1024;

/// A slot of the real stack, or with `FRAME` set, a frame of the path.
type Link = usize;
const FRAME: Link = 1 << (Link::BITS - 1);

#[derive(Clone, Copy, Debug)]
struct Frame {
    /// The action that made this frame.
    action: u32,
    /// Its state's row of transitions.
    row: u32,
    /// The place in `Tables::candidates` of its state's next one to try.
    untried: u32,
    below: Link,
    /// The position of the next token.
    position: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Prober {
    path: Vec<Frame>,
    /// How many frames of `path` the machine had followed at the last probe.
    followed: usize,
    /// How many steps the machine had taken then.
    steps: usize,
}

/// What one probe sees.
struct Trial<'a> {
    stack: &'a [u32],
    input: &'a [u32],
    /// The position of `input[0]`.
    position: usize,
    /// The position that a trial must reach.
    goal: usize,
    /// The position after the furthest token looked at.
    seen: usize,
}

impl Prober {
    pub fn forget(&mut self) {
        self.path.clear();
        self.followed = 0;
    }

    /// The action that a probe takes, and how many tokens it looks at; `None` if `input` is too short to tell.
    /// `past` is the machine's trail, and how many steps came before it.
    #[inline(never)]
    pub fn choose(
        &mut self,
        tables: &Tables<'_>,
        operand: u32,
        stack: &[u32],
        past: (&[Taken], usize),
        input: &[u32],
        position: usize,
    ) -> Option<(u32, usize)> {
        let [_, prefer, tokens] = tables.branches[operand as usize];
        let tokens = tokens as usize;
        let (next, state) = (tables.membership(*input.first()?), tables.state(stack[stack.len() - 1]));
        let candidates = tables.candidates(state);
        let (mut count, mut first, mut preferred) = (0, code::REJECT, false);
        for &[action, set] in candidates.iter().take_while(|candidate| candidate[0] != code::REJECT) {
            let is_allowed = next.is_in(set);
            first = select_unpredictable(is_allowed & (count == 0), action, first);
            count += usize::from(is_allowed);
            preferred |= is_allowed & (action == prefer);
        }
        if count < 2 {
            return Some((first, 1));
        }
        if input.len() < tokens && input.last() != Some(&END) {
            return None;
        }
        self.catch_up(past);
        let mut trial = Trial { stack, input, position, goal: position + tokens, seen: position + 1 };
        let first = if preferred { prefer } else { first };
        let mut others = candidates.iter().filter(|&&[action, set]| action != first && next.is_in(set));
        let mut chosen = first;
        while count > 1 && !self.is_possible(tables, chosen, &mut trial) {
            chosen = others.next().expect("it was counted")[0];
            count -= 1;
        }
        Some((chosen, trial.seen - position))
    }

    /// Keeps the path only if the machine has followed it since the last probe.
    fn catch_up(&mut self, (trail, forgotten): (&[Taken], usize)) {
        let since = self.steps.checked_sub(forgotten).and_then(|from| trail.get(from..));
        let ahead = &self.path[self.followed..];
        let action =
            |step: Step| step.rule().map_or(code::SHIFT, |rule| rule << code::KIND_BITS | code::REDUCE);
        match since {
            Some(since)
                if since.len() < ahead.len()
                    && self.followed < LONGEST_PATH
                    && since.iter().zip(ahead).all(|(taken, frame)| action(taken.step) == frame.action) =>
            {
                self.followed += since.len();
            }
            _ => self.forget(),
        }
        self.steps = forgotten + trail.len();
    }

    /// Whether some run that starts with `first` reaches the goal, or the budget ends before that is known.
    fn is_possible(&mut self, tables: &Tables<'_>, first: u32, trial: &mut Trial<'_>) -> bool {
        let Trial { stack, input, position: start, goal, .. } = *trial;
        if self.path.get(self.followed).is_none_or(|frame| frame.action != first) {
            self.forget();
            if first == code::ACCEPT {
                return true;
            }
            self.path.reserve(96);
            let frame = successor(tables, stack, &[], stack.len() - 1, first, input[0], start);
            self.path.push(frame);
        }
        // In locals, which the optimiser can keep in registers.
        let (mut path, mut seen, mut budget) = (core::mem::take(&mut self.path), trial.seen, BUDGET);
        let mut frame = path[path.len() - 1];
        let is_possible = loop {
            if frame.position >= goal || budget == 0 {
                seen = seen.max(frame.position.min(goal));
                break true;
            }
            budget -= 1;
            seen = seen.max(frame.position + 1);
            let (index, terminal) = (path.len() - 1, input[frame.position - start]);
            let next = tables.membership(terminal);
            let action = loop {
                let [action, set] = tables.candidates[frame.untried as usize];
                frame.untried += 1;
                if action == code::REJECT || next.is_in(set) {
                    break action;
                }
            };
            if action == code::ACCEPT {
                break true;
            } else if action == code::REJECT {
                path.truncate(index);
                if index == self.followed {
                    break false;
                }
                frame = path[index - 1];
            } else {
                path[index].untried = frame.untried;
                frame = successor(tables, stack, &path, index | FRAME, action, terminal, frame.position);
                path.push(frame);
            }
        };
        (self.path, trial.seen) = (path, seen);
        is_possible
    }
}

/// The frame that `action` leads to from `link`, where the next token is `terminal`, at `position`.
#[inline(always)]
fn successor(
    tables: &Tables<'_>,
    stack: &[u32],
    path: &[Frame],
    mut link: Link,
    action: u32,
    terminal: u32,
    position: usize,
) -> Frame {
    let is_shift = action == code::SHIFT;
    let (symbol, mut len) = if is_shift { (terminal, 0) } else { tables.rule(code::split(action).1) };
    let row = loop {
        // The link of a slot is no index of `path` once its top bit is flipped.
        let Some(frame) = path.get(link ^ FRAME) else {
            link -= len;
            break tables.state(stack[link]).row();
        };
        if len == 0 {
            break frame.row;
        }
        (link, len) = (frame.below, len - 1);
    };
    let state = tables.state(tables.target_in(row, symbol));
    let position = position + usize::from(is_shift);
    Frame { action, row: state.row(), untried: state.first_candidate(), below: link, position }
}
