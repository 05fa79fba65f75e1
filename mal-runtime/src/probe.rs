//! Probes: depth-first trials of an action on a virtual stack, which build nothing.
//!
//! A trial is a path of frames, one for each step, each linked to the frame or the slot of the real stack under
//! it. A path that succeeds is kept. While the machine follows it, later probes only extend its far end.

use alloc::vec::Vec;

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
    state: u32,
    below: Link,
    /// The position of the next token.
    position: usize,
    /// How many of the state's candidates were tried from here.
    tried: usize,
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
    tables: &'a Tables<'a>,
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
    #[inline]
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
        let allowed = || tables.allowed(tables.state(stack[stack.len() - 1]), input[0]);
        input.first()?;
        let (count, last, preferred) =
            allowed().fold((0, code::REJECT, false), |(n, _, seen), a| (n + 1, a, seen || a == prefer));
        if count < 2 {
            return Some((last, 1));
        }
        if input.len() < tokens && input.last() != Some(&END) {
            return None;
        }
        self.catch_up(past);
        let mut trial = Trial { tables, stack, input, position, goal: position + tokens, seen: position + 1 };
        let order =
            preferred.then_some(prefer).into_iter().chain(allowed().filter(|&action| action != prefer));
        let mut chosen = code::REJECT;
        for (index, action) in order.enumerate() {
            chosen = action;
            if index + 1 == count || self.is_possible(action, &mut trial) {
                break;
            }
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
    fn is_possible(&mut self, first: u32, trial: &mut Trial<'_>) -> bool {
        let (tables, stack) = (trial.tables, trial.stack);
        if self.path.get(self.followed).is_none_or(|frame| frame.action != first) {
            self.forget();
            if first == code::ACCEPT {
                return true;
            }
            self.path.reserve(64);
            self.take(first, stack.len() - 1, stack[stack.len() - 1], trial.position, trial);
        }
        for _ in 0..BUDGET {
            let index = self.path.len() - 1;
            let Frame { state, position, tried, .. } = self.path[index];
            if position >= trial.goal {
                trial.seen = trial.goal;
                return true;
            }
            trial.seen = trial.seen.max(position + 1);
            let membership = tables.membership(trial.input[position - trial.position]);
            let untried = &tables.candidates(tables.state(state))[tried..];
            let mut skipped = 0;
            while untried[skipped][0] != code::REJECT && !membership.is_in(untried[skipped][1]) {
                skipped += 1;
            }
            match untried[skipped][0] {
                code::ACCEPT => return true,
                code::REJECT => {
                    self.path.pop();
                    if index == self.followed {
                        return false;
                    }
                }
                action => {
                    self.path[index].tried = tried + skipped + 1;
                    self.take(action, index | FRAME, state, position, trial);
                }
            }
        }
        true
    }

    /// Adds the frame that `action` leads to from `state`, which is at `link`.
    #[inline]
    fn take(&mut self, action: u32, mut link: Link, mut state: u32, mut position: usize, trial: &Trial<'_>) {
        let tables = trial.tables;
        let symbol = if action == code::SHIFT {
            position += 1;
            trial.input[position - 1 - trial.position]
        } else {
            let (lhs, mut len) = tables.rule(code::split(action).1);
            while len > 0 && link & FRAME != 0 {
                link = self.path[link & !FRAME].below;
                len -= 1;
            }
            link -= len;
            state = if link & FRAME == 0 { trial.stack[link] } else { self.path[link & !FRAME].state };
            lhs
        };
        let state = tables.target(tables.state(state), symbol);
        self.path.push(Frame { action, state, below: link, position, tried: 0 });
    }
}
