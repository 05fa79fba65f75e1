//! A direct parser's stack, as states of the tables.
//!
//! Each entry of the stack is a number. The first few numbers are the *segments* that the parser's code knows, each
//! a run of states. The others are single states, in the order of the tables.

use alloc::vec::Vec;

use crate::tables::{END, Tables};

/// What a direct parser's numbers mean.
#[derive(Clone, Copy, Debug)]
pub struct Segments<'a> {
    pub tables: &'a Tables<'a>,
    /// For each segment: its last state, and 0 if it has no other, or else 1 plus the segment of the others.
    pub links: &'a [[u32; 2]],
}

/// What is still to be done to the stack for a symbol that has been made.
#[derive(Clone, Copy, Debug)]
pub struct Goto {
    /// How many states to remove first.
    pub(crate) popped: u32,
    /// An index of `Tables::moves` that makes the symbol.
    pub(crate) made: u32,
}

impl Goto {
    /// The stack is as it should be. No move shifts `END`.
    pub const NONE: Self = Self { popped: 0, made: END };

    #[inline(always)]
    pub const fn new(popped: u32, made: u32) -> Self {
        Self { popped, made }
    }
}

impl Segments<'_> {
    /// The entry for one state.
    #[inline(always)]
    pub(crate) fn entry(&self, state: u32) -> u32 {
        self.links.len() as u32 + state
    }

    #[inline(always)]
    pub(crate) fn top(&self, stack: &[u32]) -> u32 {
        let entry = stack[stack.len() - 1];
        self.links.get(entry as usize).map_or_else(|| entry - self.links.len() as u32, |link| link[0])
    }

    /// Removes `count` states.
    #[inline(always)]
    pub(crate) fn pop(&self, stack: &mut Vec<u32>, count: usize) {
        for _ in 0..count {
            let last = stack.len() - 1;
            match self.links.get(stack[last] as usize) {
                Some(&[_, rest]) if rest != 0 => stack[last] = rest - 1,
                _ => stack.truncate(last),
            }
        }
    }

    /// The states of the entry `top` and of `stack` under it, from the top down.
    #[inline(always)]
    pub(crate) fn states_down(&self, mut stack: &[u32], top: u32) -> impl Iterator<Item = u32> {
        let mut next = Some(top);
        core::iter::from_fn(move || {
            let entry = next.take().or_else(|| stack.split_off_last().copied())?;
            let Some(&[state, rest]) = self.links.get(entry as usize) else {
                return Some(entry - self.links.len() as u32);
            };
            next = rest.checked_sub(1);
            Some(state)
        })
    }

    /// All the states of `stack`, after `goto`. One that has no gotos, and is not the last, may stand for any
    /// with its symbol.
    pub(crate) fn states(&self, mut stack: Vec<u32>, goto: Goto) -> Vec<u32> {
        self.pop(&mut stack, goto.popped as usize);
        let mut states = Vec::new();
        if goto.made != END {
            states.push(
                self.tables.target(self.tables.state(self.top(&stack)), self.tables.move_at(goto.made)),
            );
        }
        while !stack.is_empty() {
            states.push(self.top(&stack));
            self.pop(&mut stack, 1);
        }
        states.reverse();
        states
    }
}
