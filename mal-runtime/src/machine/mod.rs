//! The table machine: turns terminals into steps, and knows nothing of values.
//!
//! Every move overwrites one slot of the stack, and the trail records what was there. So the trail is both the
//! machine's output and its undo log, which probes, error reports, recovery and the push parser rely on. Between
//! runs it holds only moves that are settled. What the machine does depends only on the terminals, never on how
//! they are cut into slices.

mod asking;
mod audit;
mod probe;
mod racing;
mod reads;

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::hint::select_unpredictable;

use self::asking::Asking;
use self::audit::Audit;
use self::probe::Trials;
use self::reads::{Reads, Watch};
use crate::race::Race;
use crate::tables::{Tables, UNKNOWN, code, peek};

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

/// A move in the trail.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Taken {
    /// Its index in `Tables::moves`.
    pub index: u32,
    /// The action, and the state that chose it.
    action: u32,
    state: u32,
    overwritten: u32,
}

/// Added to the action of each move that a race has settled, other than the race's last shift.
const RACED: u32 = 1 << 31;

impl Taken {
    #[inline]
    fn is_raced(self) -> bool {
        self.action & RACED != 0
    }

    #[inline]
    pub fn is_shift(self) -> bool {
        code::kind(self.action) == code::SHIFT
    }
}

/// Why the machine stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// The input is a sentence.
    Accepted,
    /// The input is wrong, at the next token or within the lookahead, or a race from there passes its limit.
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
    /// Whoever moves this with no record in the trail must move it back.
    pub(crate) top: usize,
    pub(crate) trail: Vec<Taken>,
    /// How many tokens were shifted.
    pub(crate) position: usize,
    /// Made for the first race.
    race: Option<Box<Race>>,
    /// Present if the machine stops at predicates.
    asking: Option<Asking>,
}

impl<'t> Machine<'t> {
    /// A machine before the first token of an entry point.
    #[inline]
    pub fn new(tables: &'t Tables<'t>, entry: usize) -> Self {
        Self { top: 0, ..Self::on_stack(tables, Vec::from([tables.entries[entry][0]; 32])) }
    }

    /// A machine that takes over a parse with these states, and counts tokens from there.
    #[inline]
    pub(crate) fn on_stack(tables: &'t Tables<'t>, stack: Vec<u32>) -> Self {
        Self {
            tables,
            top: stack.len() - 1,
            stack,
            trail: Vec::with_capacity(64),
            position: 0,
            race: None,
            asking: None,
        }
    }

    /// The steps taken.
    #[inline]
    pub fn steps(&self) -> impl Iterator<Item = Step> {
        self.steps_from(0)
    }

    /// The steps of the trail's moves from `first` on.
    #[inline]
    pub(crate) fn steps_from(&self, first: usize) -> impl Iterator<Item = Step> {
        let (tables, mut trail, mut included) = (self.tables, self.trail[first..].iter(), None);
        core::iter::from_fn(move || {
            let index = match included {
                Some(index) => index,
                None => trail.next()?.index,
            };
            included = tables.move_at(index).included();
            Some(index.checked_sub(tables.terminals.len() as u32).map_or(Step::SHIFT, Step))
        })
    }

    /// Takes every step that `input` decides. It starts at the next token, and ends in `END` if the text has ended.
    pub fn run(&mut self, input: &[u32]) -> Halt {
        match self.tables.probe {
            0 if self.tables.has_races() => self.run_watched::<false, true>(input, &mut ()),
            0 => self.run_watched::<false, false>(input, &mut ()),
            _ => self.run_watched::<true, false>(input, &mut ()),
        }
    }

    /// Does as `run`, and tells `observe` for each action how many tokens its decision looked at.
    pub fn run_observed(&mut self, input: &[u32], mut observe: impl FnMut(usize)) -> Halt {
        let (first, start) = (self.trail.len(), self.position);
        let mut reads = Reads::new(first, self.tables.probe);
        let halt = self.run_watched::<true, true>(input, &mut reads);
        for (taken, read) in self.trail[first..].iter().zip(reads.of_moves()) {
            observe(read);
            self.tables.chain(taken.index).skip(1).for_each(|_| observe(0));
        }
        if halt == Halt::Accepted {
            observe(reads.of_acceptance(self.trail.len(), self.position - start));
        }
        halt
    }

    #[inline(never)]
    fn run_watched<const PROBES: bool, const RACES: bool>(
        &mut self,
        input: &[u32],
        watch: &mut impl Watch,
    ) -> Halt {
        let (mut trials, mut audit) = (Trials::new(self, input), Audit::new(self));
        let mut halt = self.advance::<PROBES, RACES>(&mut trials, &mut audit, watch);
        if halt == Halt::Hungry {
            trials.abandon(self);
        }
        halt = audit.finish(self).unwrap_or(halt);
        // An error is always reported at a token.
        if halt == Halt::Rejected && trials.next_terminal(self).is_none() { Halt::Hungry } else { halt }
    }

    /// The inner loop. It takes the first action of a probe as if it were certain, and leaves it to `trials` to
    /// come back. With `PROBES`, shifts and reductions share their code, since in natural language no processor can
    /// predict which comes next. In formal languages it can, and a branch is faster.
    #[inline(always)]
    fn advance<const PROBES: bool, const RACES: bool>(
        &mut self,
        trials: &mut Trials<'_>,
        audit: &mut Audit,
        watch: &mut impl Watch,
    ) -> Halt {
        let (tables, input) = (self.tables, trials.input);
        let (mut top, mut at, mut id) = (self.top, 0, self.stack[self.top]);
        // The position after the last token that a race has shifted.
        let mut raced = 0;
        let halt = 'run: loop {
            let state = tables.state(id);
            let mut terminal = match input.get(at) {
                Some(&terminal) => terminal,
                None if state.peeks() => break Halt::Hungry,
                // It is in no set, so an action that needs a token goes to `trials`.
                None => UNKNOWN,
            };
            let mut action = state.default();
            if PROBES || state.peeks() {
                action = tables.cell(state.arms(), terminal, action);
            }
            watch.decision_reads(at + usize::from(state.peeks()));
            while code::is_branch(action) {
                if RACES && code::kind(action) == code::RACE {
                    match self.race(action, top, &input[at..]) {
                        Ok((winner, None)) => action = winner,
                        Ok((winner, Some((shifted, read)))) => {
                            (action, raced) = (winner, at + shifted);
                            watch.decision_reads(at + read);
                        }
                        Err(halt) => break 'run halt,
                    }
                    break;
                }
                let [row, default, distance] = tables.branches[code::operand(action) as usize];
                let symbol = if code::kind(action) == code::PEEK {
                    let Some(terminal) = peek(input, at + distance as usize) else { break 'run Halt::Hungry };
                    watch.decision_reads(at + distance as usize + 1);
                    terminal
                } else {
                    tables.state(self.stack[top.saturating_sub(distance as usize)]).symbol()
                };
                action = tables.cell(row, symbol, default);
            }
            watch.chose(action, at);

            let (mut is_shift, mut index) = move_of(action, terminal);
            let is_allowed = if PROBES {
                let set = select_unpredictable(is_shift, state.shifts(), tables.move_at(index).followers());
                tables.membership(terminal).is_in(set) | code::is_sure_reduction(action)
            } else if code::is_sure_reduction(action) {
                (is_shift, index) = (false, code::operand(action));
                true
            } else {
                index = terminal;
                is_shift && tables.membership(terminal).is_in(state.shifts())
            };
            if !is_allowed {
                (self.top, self.position) = (top, trials.start + at);
                let turned = trials.turn(self, action);
                (top, at) = (self.top, self.position - trials.start);
                match turned {
                    Ok(other) => action = other,
                    Err(halt) => break halt,
                }
                (id, terminal) = (self.stack[top], input[at]);
                (is_shift, index) = move_of(action, terminal);
            }

            let next = tables.move_at(index);
            let target = if !PROBES && is_shift {
                tables.target(tables.state(id), next)
            } else {
                top -= next.len();
                tables.target(tables.state(self.stack[top]), next)
            };
            top += 1;
            if top == self.stack.len() {
                self.grow();
            }
            let overwritten = core::mem::replace(&mut self.stack[top], target);
            if RACES && at + usize::from(is_shift) < raced {
                action |= RACED;
            }
            self.trail.push(Taken { index, action, state: id, overwritten });
            watch.moved(self.trail.len() - 1, at, is_shift, || trials.is_last_move_open(self, terminal));
            (id, at) = (target, at + usize::from(is_shift));
            if self.trail.len() >= audit.due {
                (self.top, self.position) = (top, trials.start + at);
                if let Some(halt) = audit.catch_up(self) {
                    return halt;
                }
            }
        };
        (self.top, self.position) = (top, trials.start + at);
        halt
    }

    #[cold]
    fn grow(&mut self) {
        self.stack.resize(self.stack.len() * 2, 0);
    }

    pub(crate) fn stack(&self) -> &[u32] {
        &self.stack[..=self.top]
    }

    /// Takes back moves until `len` are left in the trail.
    #[inline]
    pub(crate) fn undo_to(&mut self, len: usize) {
        let (mut top, mut position) = (self.top, self.position);
        for taken in self.trail[len.min(self.trail.len())..].iter().rev() {
            self.stack[top] = taken.overwritten;
            top = top + self.tables.move_at(taken.index).len() - 1;
            position -= usize::from(taken.is_shift());
        }
        (self.top, self.position) = (top, position);
        self.trail.truncate(len);
        if let Some(race) = &mut self.race {
            race.reset();
            self.unask(len);
        }
    }

    /// The length of the trail before the first decision that may have read the next token, and the position then.
    pub(crate) fn checkpoint(&self) -> (usize, usize) {
        let shifts = self.trail.iter().enumerate().rev().filter(|(_, taken)| taken.is_shift());
        let (mut len, mut position) = (0, self.position);
        for (count, (index, taken)) in shifts.enumerate() {
            if count + 1 >= self.tables.lookahead && !taken.is_raced() {
                len = index + 1;
                break;
            }
            position -= 1;
        }
        (len, position)
    }

    /// Drops the moves before the checkpoint, and returns its position.
    pub(crate) fn forget_settled(&mut self) -> usize {
        let (len, position) = self.checkpoint();
        self.trail.drain(..len);
        if let Some(asking) = &mut self.asking {
            asking.settled = asking.settled.saturating_sub(len);
        }
        position
    }
}

/// Whether `action` shifts, and its move. Rejection and acceptance get that of `END`, which no token follows.
#[inline(always)]
fn move_of(action: u32, terminal: u32) -> (bool, u32) {
    let is_shift = code::kind(action) == code::SHIFT;
    (is_shift, select_unpredictable(is_shift, terminal, code::operand(action)))
}
