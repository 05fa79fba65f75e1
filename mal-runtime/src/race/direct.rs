//! Races for a direct parser, whose stack is a list of segments and whose tokens are read as they are needed.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::memo::Recalled;
use super::{Answer, Race, Track};
use crate::direct::{Segments, Source};
use crate::tables::END;

/// What settles a direct parser's races: [`Races`], or `()` if its tables have none.
pub trait Referee {
    /// Whether the tables may have races.
    const IS_NEEDED: bool;

    /// As [`Races::choose`].
    fn choose(
        &mut self,
        segments: &Segments<'_>,
        stack: &[u32],
        top: u32,
        source: &mut impl Source,
    ) -> Option<u32>;

    /// The same for the race `decision`, which has predicates. `holds` tells whether that of a rule does.
    fn ask(
        &mut self,
        _segments: &Segments<'_>,
        _stack: &[u32],
        _top: u32,
        _source: &mut impl Source,
        _decision: u32,
        _holds: impl FnMut(u32) -> bool,
    ) -> Option<u32> {
        None
    }
}

impl Referee for () {
    const IS_NEEDED: bool = false;

    fn choose(&mut self, _: &Segments<'_>, _: &[u32], _: u32, _: &mut impl Source) -> Option<u32> {
        None
    }
}

/// The races of one direct parse. It allocates nothing before the first.
#[derive(Debug, Default)]
pub struct Races {
    held: Option<Box<(Race, Asked)>>,
    /// What each predicate has said, since the report of an error runs no action and so cannot ask again.
    pub answers: Vec<bool>,
}

/// The stack from its top down, and the terminals from the next on, as far as a race has asked.
#[derive(Debug, Default)]
struct Asked {
    states: Vec<u32>,
    terminals: Vec<u32>,
}

impl Asked {
    #[inline]
    fn track(
        &mut self,
        segments: &Segments<'_>,
        stack: &[u32],
        top: u32,
        source: &mut impl Source,
    ) -> impl Track {
        self.states.clear();
        self.terminals.clear();
        Lazy { asked: self, states: segments.states_down(stack, top), terminals: source.terminals() }
    }
}

impl Referee for Races {
    const IS_NEEDED: bool = true;

    #[inline]
    fn choose(
        &mut self,
        segments: &Segments<'_>,
        stack: &[u32],
        top: u32,
        source: &mut impl Source,
    ) -> Option<u32> {
        Races::choose(self, segments, stack, top, source)
    }

    fn ask(
        &mut self,
        segments: &Segments<'_>,
        stack: &[u32],
        top: u32,
        source: &mut impl Source,
        decision: u32,
        mut holds: impl FnMut(u32) -> bool,
    ) -> Option<u32> {
        let answer = Answer::new(segments.tables, decision, |rule| *self.answers.push_mut(holds(rule)));
        let (race, asked) = &mut **self.held.get_or_insert_with(Box::default);
        let rivals = race.obey(answer);
        race.choose(segments.tables, &mut asked.track(segments, stack, top, source), rivals).ok()
    }
}

impl Races {
    /// The rank of the action that wins the choice in the last state of `top`, which is an entry on top of `stack`.
    /// `None` if the input is wrong or too costly.
    #[inline(always)]
    pub fn choose(
        &mut self,
        segments: &Segments<'_>,
        stack: &[u32],
        top: u32,
        source: &mut impl Source,
    ) -> Option<u32> {
        match self.held.as_mut().and_then(|races| races.0.script.pop()) {
            None => self.recall(segments, stack, top, source),
            rank => rank,
        }
    }

    #[inline(never)]
    fn recall(
        &mut self,
        segments: &Segments<'_>,
        stack: &[u32],
        top: u32,
        source: &mut impl Source,
    ) -> Option<u32> {
        if let Some((race, _)) = self.held.as_deref_mut() {
            let mut track = Onward { segments, stack, top, terminals: source.terminals() };
            if let Recalled::Won([later @ .., rank], _) = race.memo.recall(&mut track) {
                later.iter().for_each(|&rank| race.script.push(rank));
                return Some(*rank);
            }
        }
        self.run(segments, stack, top, source)
    }

    #[inline(never)]
    fn run(
        &mut self,
        segments: &Segments<'_>,
        stack: &[u32],
        top: u32,
        source: &mut impl Source,
    ) -> Option<u32> {
        let (race, asked) = &mut **self.held.get_or_insert_with(Box::default);
        race.run(segments.tables, &mut asked.track(segments, stack, top, source), None).ok()?;
        race.script.pop()
    }
}

/// A track for the memo alone, which asks for each token once and in order.
struct Onward<'a, Terminals> {
    segments: &'a Segments<'a>,
    stack: &'a [u32],
    top: u32,
    terminals: Terminals,
}

impl<Terminals: Iterator<Item = u32>> Track for Onward<'_, Terminals> {
    #[inline]
    fn state(&mut self, depth: u32) -> u32 {
        self.segments
            .states_down(self.stack, self.top)
            .nth(depth as usize)
            .expect("no reduction pops the entry")
    }

    #[inline(always)]
    fn terminal(&mut self, _: u32) -> Option<u32> {
        Some(self.terminals.next().unwrap_or(END))
    }
}

struct Lazy<'a, States, Terminals> {
    asked: &'a mut Asked,
    states: States,
    terminals: Terminals,
}

impl<States: Iterator<Item = u32>, Terminals: Iterator<Item = u32>> Track for Lazy<'_, States, Terminals> {
    #[inline]
    fn state(&mut self, depth: u32) -> u32 {
        while self.asked.states.len() <= depth as usize {
            self.asked.states.push(self.states.next().expect("no reduction pops the entry"));
        }
        self.asked.states[depth as usize]
    }

    #[inline]
    fn terminal(&mut self, offset: u32) -> Option<u32> {
        while self.asked.terminals.len() <= offset as usize {
            self.asked.terminals.push(self.terminals.next().unwrap_or(END));
        }
        Some(self.asked.terminals[offset as usize])
    }
}
