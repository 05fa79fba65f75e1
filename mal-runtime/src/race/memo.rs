//! Remembers the results of short races, since most of a text's choices look like earlier ones.
//!
//! A race depends only on the states and tokens that it reads. The memo is a tree of those questions, with a branch for
//! each answer seen, so a repeated race costs one look-up for each. It is the cache of ALL(*) (Parr, Harwell and Fisher
//! 2014), but asks about the stack too, and so never needs a second, exact pass.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Extent, Track};
use crate::map::PairMap;

/// The most questions of a race that is kept. Longer ones seldom come again.
const LONGEST: usize = 48;
/// The size at which the tree stops growing. It then takes about 1 MB.
const MOST_NODES: usize = 1 << 15;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Question {
    State(u32),
    Terminal(u32),
}

#[derive(Clone, Copy, Debug)]
enum Node {
    /// With the first answer that it had, which leads to the next node.
    Ask(Question, u32),
    /// With an index of `Memo::results`.
    Won(u32),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Memo {
    nodes: Vec<Node>,
    /// From a node and any later answer. Most nodes have none, so this stays small enough for the cache.
    children: PairMap,
    /// Each with a range of `scripts`.
    results: Vec<(Range<usize>, Extent)>,
    scripts: Vec<u32>,
    /// What the race in progress has asked, up to one more than `LONGEST`, with the answers.
    asked: Vec<(Question, u32)>,
    tokens_read: u32,
}

pub(super) enum Recalled<'a> {
    Won(&'a [u32], Extent),
    /// The race would need more tokens.
    Hungry,
    Unknown,
}

impl Memo {
    #[inline]
    pub fn recall(&self, track: &mut impl Track) -> Recalled<'_> {
        let mut node = 0;
        loop {
            let (answer, first) = match self.nodes.get(node as usize) {
                Some(&Node::Ask(Question::Terminal(offset), first)) => match track.terminal(offset) {
                    Some(terminal) => (terminal, first),
                    None => return Recalled::Hungry,
                },
                Some(&Node::Ask(Question::State(depth), first)) => (track.state(depth), first),
                Some(&Node::Won(result)) => {
                    let (script, extent) = &self.results[result as usize];
                    return Recalled::Won(&self.scripts[script.clone()], *extent);
                }
                None => return Recalled::Unknown,
            };
            if answer == first {
                node += 1;
                continue;
            }
            let Some(child) = self.children.get((node, answer)) else { return Recalled::Unknown };
            node = child;
        }
    }

    /// A track that notes what is asked of `track`, for a new race or one that `resumes`.
    pub fn record<'a, T>(&'a mut self, track: &'a mut T, resumes: bool) -> Recorder<'a, T> {
        if !resumes {
            self.asked.clear();
            self.tokens_read = 0;
        }
        Recorder { memo: self, track }
    }

    /// Keeps the result of the race that was recorded.
    pub fn keep(&mut self, script: &[u32], extent: Extent) {
        if self.asked.len() > LONGEST || script.len() > LONGEST || self.nodes.len() >= MOST_NODES {
            return;
        }
        let mut node = 0;
        for &(question, answer) in &self.asked {
            if node as usize == self.nodes.len() {
                self.nodes.push(Node::Ask(question, answer));
            }
            node = match self.nodes[node as usize] {
                Node::Ask(_, first) if first == answer => node + 1,
                _ => self.children.get_or_insert((node, answer), self.nodes.len() as u32),
            };
        }
        if node as usize == self.nodes.len() {
            self.nodes.push(Node::Won(self.results.len() as u32));
            self.results.push((self.scripts.len()..self.scripts.len() + script.len(), extent));
            self.scripts.extend(script);
        }
    }
}

pub(super) struct Recorder<'a, T> {
    memo: &'a mut Memo,
    track: &'a mut T,
}

impl<T> Recorder<'_, T> {
    pub fn tokens_read(&self) -> u32 {
        self.memo.tokens_read
    }

    #[inline]
    fn note(&mut self, question: Question, answer: u32) {
        let asked = &mut self.memo.asked;
        let is_repeated =
            || matches!(question, Question::State(_)) && asked.iter().any(|old| old.0 == question);
        if asked.len() <= LONGEST && !is_repeated() {
            asked.push((question, answer));
        }
    }
}

impl<T: Track> Track for Recorder<'_, T> {
    #[inline]
    fn state(&mut self, depth: u32) -> u32 {
        let state = self.track.state(depth);
        self.note(Question::State(depth), state);
        state
    }

    /// Tokens are first read in order.
    #[inline]
    fn terminal(&mut self, offset: u32) -> Option<u32> {
        let terminal = self.track.terminal(offset)?;
        if offset >= self.memo.tokens_read {
            self.memo.tokens_read = offset + 1;
            self.note(Question::Terminal(offset), terminal);
        }
        Some(terminal)
    }
}
