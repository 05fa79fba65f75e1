//! Fits a decision tree to the corpus's actions in each state with an open conflict.
//!
//! A tree grows until it gets every one of them right. It may read further ahead, as the paper's tries do, or
//! further down the stack, since LR(0) states forget left context that some sentences need.

use std::cmp::Reverse;

use super::replay::{FrameId, Replay, Taken};
use crate::analysis::lr::{Action, ConflictAnalysis, Feature, Guess, Guesses, Habits};
use crate::base::IdVec;
use crate::grammar::Symbol;

/// How deep a tree may be, and how far down the stack it may look. This bounds the cost of a decision.
pub(super) const DEEPEST: usize = 200;

/// Without probes, trees try this much lookahead before the stack: directly coded parsers can't read their stack.
const TOKENS_FIRST: u32 = 3;

pub(super) fn fit(analysis: &ConflictAnalysis, replay: &Replay, probe: Option<u32>) -> Guesses {
    let fitter =
        Fitter { frames: &replay.frames, tokens_first: if probe.is_some() { 0 } else { TOKENS_FIRST } };
    let mut guesses = Guesses { probe, ..Guesses::default() };
    for (core, taken) in replay.taken.iter().filter(|(_, taken)| !taken.is_empty()) {
        let mut open: Vec<_> =
            taken.iter().copied().filter(|t| analysis.needs_guess(core, t.ahead(0))).collect();
        let guess = (!open.is_empty())
            .then(|| fitter.branch(&mut open, Feature::Ahead(0), Read::default(), Guess::Commonest));
        guesses.states.insert(core, Habits { counts: count(taken), guess });
    }
    guesses
}

/// Commonest first.
fn count(taken: &[Taken]) -> Vec<(Action, u64)> {
    let mut counts: Vec<(Action, u64)> = Vec::new();
    for taken in taken {
        match counts.iter_mut().find(|(action, _)| *action == taken.action) {
            Some((_, count)) => *count += 1,
            None => counts.push((taken.action, 1)),
        }
    }
    counts.sort_by_key(|&(action, count)| (Reverse(count), action));
    counts
}

/// What the path to a node has read.
#[derive(Clone, Copy, Default)]
struct Read {
    tokens: u32,
    branches: usize,
}

struct Fitter<'a> {
    frames: &'a IdVec<FrameId, (Symbol, Option<FrameId>)>,
    tokens_first: u32,
}

impl Fitter<'_> {
    fn tree(&self, taken: &mut [Taken], read: Read) -> Guess {
        let counts = count(taken);
        let commonest = counts[0].0;
        if counts.len() == 1 || read.branches >= DEEPEST {
            return Guess::Prefer(commonest);
        }
        let unread = read.tokens as usize;
        let more_tokens = taken.iter().any(|other| other.rest.get(unread..) != taken[0].rest.get(unread..));
        let ahead = more_tokens.then_some(Feature::Ahead(read.tokens));
        let feature = match (ahead, self.first_difference(taken)) {
            (None, None) => return Guess::Prefer(commonest),
            (Some(only), None) | (None, Some(only)) => only,
            (Some(ahead), Some(_)) if read.tokens < self.tokens_first => ahead,
            (Some(ahead), Some(behind)) => {
                if self.merit(taken, ahead, commonest) > self.merit(taken, behind, commonest) {
                    ahead
                } else {
                    behind
                }
            }
        };
        self.branch(taken, feature, read, Guess::Prefer(commonest))
    }

    fn branch(&self, taken: &mut [Taken], on: Feature, read: Read, mut default: Guess) -> Guess {
        let read = Read {
            tokens: read.tokens + u32::from(matches!(on, Feature::Ahead(_))),
            branches: read.branches + 1,
        };
        let mut arms = Vec::new();
        for group in self.groups(taken, on) {
            let (value, guess) = (self.value(&group[0], on), self.tree(group, read));
            match value {
                // The stack is too short. This group comes first, so later arms are held against it.
                None => default = guess,
                Some(symbol) if guess != default => arms.push((symbol, guess)),
                Some(_) => {}
            }
        }
        if arms.is_empty() { default } else { Guess::Branch { on, arms, default: Box::new(default) } }
    }

    /// How many actions a branch on `feature` would get right if each in turn were unseen.
    fn merit(&self, taken: &mut [Taken], feature: Feature, default: Action) -> u64 {
        let right = |group: &mut [Taken]| match count(group)[..] {
            [(only, 1)] => u64::from(only == default),
            [(_, first), (_, second), ..] if first == second => 0,
            [(_, first), (_, second), ..] if first == second + 1 => first / 2,
            ref counts => counts[0].1,
        };
        self.groups(taken, feature).map(right).sum()
    }

    fn groups<'t, 'c>(
        &self,
        taken: &'t mut [Taken<'c>],
        on: Feature,
    ) -> impl Iterator<Item = &'t mut [Taken<'c>]> {
        taken.sort_by_key(|taken| self.value(taken, on));
        taken.chunk_by_mut(move |a, b| self.value(a, on) == self.value(b, on))
    }

    fn value(&self, taken: &Taken, feature: Feature) -> Option<Symbol> {
        match feature {
            Feature::Ahead(offset) => Some(Symbol::Terminal(taken.ahead(offset as usize))),
            Feature::Behind(depth) => self.stack(taken).nth(depth as usize),
        }
    }

    fn stack(&self, taken: &Taken) -> impl Iterator<Item = Symbol> + use<'_> {
        std::iter::successors(taken.stack, |&frame| self.frames[frame].1).map(|frame| self.frames[frame].0)
    }

    /// The highest place on the stack that is not the same for all.
    fn first_difference(&self, taken: &[Taken]) -> Option<Feature> {
        let padded = |taken| self.stack(taken).map(Some).chain([None]);
        let mut depth = DEEPEST;
        for other in &taken[1..] {
            depth =
                padded(&taken[0]).zip(padded(other)).take(depth).position(|(a, b)| a != b).unwrap_or(depth);
        }
        (depth < DEEPEST).then_some(Feature::Behind(depth as u32))
    }
}
