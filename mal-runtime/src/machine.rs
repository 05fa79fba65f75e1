//! The table machine: turns terminals into steps, and knows nothing of values.
//!
//! Every step overwrites one slot of the stack, and the trail records what was there. So the trail is both the
//! machine's output and its undo log, which error reports, recovery and the push parser rely on. What the
//! machine does depends only on the terminals, never on how they are cut into slices.

use alloc::vec::Vec;

use crate::probe::Prober;
use crate::tables::{END, Tables, code, peek};

/// One step of a derivation: a shift, or a reduction by a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step(pub(crate) u32);

impl Step {
    pub(crate) const SHIFT: Self = Self(u32::MAX);

    /// The rule of a reduction, or `None` for a shift.
    #[inline]
    pub fn rule(self) -> Option<u32> {
        (self != Self::SHIFT).then_some(self.0)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Taken {
    pub step: Step,
    overwritten: u32,
}

/// Why the machine stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// The input is a sentence.
    Accepted,
    /// The input is wrong, at the next token or within the lookahead.
    Rejected,
    /// Shifting the next token would pass the depth limit.
    TooDeep,
    /// The next decision needs more tokens.
    Hungry,
}

/// A parse in progress.
#[derive(Clone, Debug)]
pub struct Machine<'t> {
    pub(crate) tables: &'t Tables<'t>,
    /// The states, in `..=top`. The slots above still matter: undoing brings them back.
    stack: Vec<u32>,
    pub(crate) top: usize,
    pub(crate) trail: Vec<Taken>,
    /// How many steps were dropped from the front of `trail`.
    forgotten: usize,
    /// How many tokens were shifted.
    pub(crate) position: usize,
    /// The lowest `top` since the last shift, and the reductions since it was reached.
    guard: (usize, usize),
    prober: Prober,
}

impl<'t> Machine<'t> {
    /// A machine before the first token of an entry point.
    pub fn new(tables: &'t Tables<'t>, entry: usize) -> Self {
        let mut stack = Vec::with_capacity(32);
        stack.resize(32, tables.entries[entry][0]);
        Self {
            tables,
            stack,
            top: 0,
            trail: Vec::with_capacity(128),
            forgotten: 0,
            position: 0,
            guard: (0, 0),
            prober: Prober::default(),
        }
    }

    /// The steps taken.
    pub fn steps(&self) -> impl ExactSizeIterator<Item = Step> {
        self.trail.iter().map(|taken| taken.step)
    }

    /// Takes every step that `input` decides. It starts at the next token, and ends in `END` if the text has ended.
    pub fn run(&mut self, input: &[u32]) -> Halt {
        self.run_observed(input, |_| {})
    }

    /// Does as `run`, and tells `observe` for each action how many tokens its decision looked at.
    pub fn run_observed(&mut self, mut input: &[u32], mut observe: impl FnMut(usize)) -> Halt {
        let tables = self.tables;
        let mut top = self.top;
        let mut state = tables.state(self.stack[top]);
        let halt = 'run: loop {
            let (mut decision, mut read) = (state.decision(), 0);
            let (step, target) = loop {
                let (kind, operand) = code::split(decision);
                if kind == code::REDUCE {
                    let (lhs, len) = tables.rule(operand);
                    if tables.loop_limit != 0 && self.is_looping(top + 1 - len) {
                        break 'run Halt::Rejected;
                    }
                    top -= len;
                    break (Step(operand), tables.target(tables.state(self.stack[top]), lhs));
                } else if kind == code::PEEK {
                    let [row, default, offset] = tables.branches[operand as usize];
                    let Some(terminal) = peek(input, offset as usize) else { break 'run Halt::Hungry };
                    read = read.max(offset as usize + 1);
                    decision = tables.cell(row, terminal).unwrap_or(default);
                } else if kind == code::SHIFT {
                    let [terminal, rest @ ..] = input else { break 'run Halt::Hungry };
                    if !tables.membership(*terminal).shifts_in(state) {
                        break 'run Halt::Rejected;
                    }
                    if top >= tables.max_depth {
                        break 'run Halt::TooDeep;
                    }
                    input = rest;
                    self.position += 1;
                    self.guard = (top + 1, 0);
                    break (Step::SHIFT, tables.target(state, *terminal));
                } else if kind == code::PROBE {
                    let past = (&self.trail[..], self.forgotten);
                    let Some((action, looked)) =
                        self.prober.choose(tables, operand, &self.stack[..=top], past, input, self.position)
                    else {
                        break 'run Halt::Hungry;
                    };
                    read = read.max(looked);
                    decision = action;
                } else if kind == code::STACK {
                    let [row, default, depth] = tables.branches[operand as usize];
                    let slot = top.checked_sub(depth as usize).filter(|&slot| slot > 0);
                    let symbol = slot.map(|slot| tables.state(self.stack[slot]).symbol());
                    decision = symbol.and_then(|symbol| tables.cell(row, symbol)).unwrap_or(default);
                } else if kind == code::ACCEPT {
                    match input.first() {
                        None => break 'run Halt::Hungry,
                        Some(&END) => observe(read),
                        Some(_) => break 'run Halt::Rejected,
                    }
                    break 'run Halt::Accepted;
                } else {
                    break 'run Halt::Rejected;
                }
            };
            top += 1;
            if top == self.stack.len() {
                self.grow();
            }
            self.trail.push(Taken { step, overwritten: core::mem::replace(&mut self.stack[top], target) });
            observe(read);
            state = tables.state(target);
        };
        self.top = top;
        // An error is always reported at a token.
        if halt == Halt::Rejected && input.is_empty() { Halt::Hungry } else { halt }
    }

    #[cold]
    fn grow(&mut self) {
        self.stack.resize(self.stack.len() * 2, 0);
    }

    /// Counts a reduction that leaves the stack at `top`.
    fn is_looping(&mut self, top: usize) -> bool {
        let (lowest, count) = self.guard;
        self.guard = if top < lowest { (top, 0) } else { (lowest, count + 1) };
        self.guard.1 > self.tables.loop_limit
    }

    pub(crate) fn stack(&self) -> &[u32] {
        &self.stack[..=self.top]
    }

    /// Takes back the last step, and returns it.
    pub(crate) fn undo(&mut self) -> Option<Step> {
        let Taken { step, overwritten } = self.trail.pop()?;
        self.stack[self.top] = overwritten;
        match step.rule() {
            Some(rule) => self.top += self.tables.rule(rule).1,
            None => self.position -= 1,
        }
        self.top -= 1;
        self.move_top(self.top);
        Some(step)
    }

    /// Takes back steps until `len` are left in the trail.
    pub(crate) fn undo_to(&mut self, len: usize) {
        while self.trail.len() > len {
            self.undo();
        }
    }

    /// Moves the top of the stack with no record in the trail, so the caller must move it back.
    pub(crate) fn move_top(&mut self, top: usize) {
        self.top = top;
        self.guard = (top, 0);
        self.prober.forget();
    }

    /// The length of the trail before the first decision that may have read the next token, and the position then.
    pub(crate) fn checkpoint(&self) -> (usize, usize) {
        let shifts = self.trail.iter().enumerate().rev().filter(|(_, taken)| taken.step == Step::SHIFT);
        let (mut len, mut position) = (0, self.position);
        for (count, (index, _)) in shifts.enumerate() {
            if count + 1 == self.tables.lookahead {
                len = index + 1;
                break;
            }
            position -= 1;
        }
        (len, position)
    }

    /// Drops the steps before the checkpoint, and returns its position.
    pub(crate) fn forget_settled(&mut self) -> usize {
        let (len, position) = self.checkpoint();
        self.trail.drain(..len);
        self.forgotten += len;
        position
    }
}
