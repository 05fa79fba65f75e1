//! Races for a direct parser, whose stack is a list of segments and whose tokens are read as they are needed.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::{Race, Track};
use crate::tables::{END, Tables};

/// The races of one direct parse. It allocates nothing before the first.
#[derive(Debug, Default)]
pub struct Races(Option<Box<Buffers>>);

#[derive(Debug, Default)]
struct Buffers {
    race: Race,
    /// The stack from its top down, and the terminals from the next on, as far as the race has asked.
    states: Vec<u32>,
    terminals: Vec<u32>,
}

impl Races {
    /// The rank of the action that wins the choice on top of the stack. `segments` are the states of the stack, top
    /// segment first, and `terminals` are the rest of the input. `None` if the input is wrong or too costly.
    #[inline]
    pub fn choose<'a>(
        &mut self,
        tables: &Tables<'_>,
        segments: impl Iterator<Item = &'a [u32]>,
        terminals: impl Iterator<Item = u32>,
    ) -> Option<u32> {
        let Buffers { race, states, terminals: read } = &mut **self.0.get_or_insert_with(Box::default);
        states.clear();
        read.clear();
        race.choose(tables, &mut Lazy { states, segments, read, terminals }).ok()
    }
}

struct Lazy<'b, Segments, Terminals> {
    states: &'b mut Vec<u32>,
    segments: Segments,
    read: &'b mut Vec<u32>,
    terminals: Terminals,
}

impl<'a, Segments: Iterator<Item = &'a [u32]>, Terminals: Iterator<Item = u32>> Track
    for Lazy<'_, Segments, Terminals>
{
    #[inline]
    fn state(&mut self, depth: u32) -> u32 {
        while self.states.len() <= depth as usize {
            let segment = self.segments.next().expect("no reduction pops the entry");
            segment.iter().rev().for_each(|&state| self.states.push(state));
        }
        self.states[depth as usize]
    }

    #[inline]
    fn terminal(&mut self, offset: u32) -> Option<u32> {
        while self.read.len() <= offset as usize {
            let has_ended = self.read.last() == Some(&END);
            self.read.push(if has_ended { END } else { self.terminals.next().unwrap_or(END) });
        }
        Some(self.read[offset as usize])
    }
}
