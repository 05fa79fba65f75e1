//! The longest match of a set of patterns, in time linear in the whole input.
//!
//! To find the longest match, a scan reads on past each match until it cannot. Where that goes far and comes to
//! nothing, later scans could read the same text again and again. So such a scan leaves its state behind as a dead
//! end, which is carried along the text, and a later scan that falls into the same state stops there. This is the
//! memo of Reps (1998), kept for one position at a time.

use alloc::vec::Vec;

/// A scan that reads no further than this past its match is not worth remembering.
const SHORT: usize = 32;

/// A deterministic automaton. It reads *letters*, each of which stands for the bytes or characters that no
/// pattern tells apart.
#[derive(Clone, Copy, Debug)]
pub struct Patterns<'a> {
    /// The letter of each byte.
    pub bytes: &'a [u8; 256],
    /// The letters of the characters outside ASCII, each from a code point on. If there are none, all text is
    /// read a byte at a time.
    pub characters: &'a [[u32; 2]],
    /// How many letters there are.
    pub letters: usize,
    /// For each state, where each letter leads.
    pub targets: &'a [u32],
    /// For each state, 0, or 1 plus the pattern that has matched.
    pub matches: &'a [u32],
}

/// The states from which, at one position of a text, nothing more will match.
#[derive(Clone, Debug, Default)]
pub struct DeadEnds {
    at: usize,
    states: Vec<u32>,
}

impl DeadEnds {
    /// Whether every scan so far has stopped soon after its match, or the text that it read is behind us.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.states.is_empty()
    }
}

impl Patterns<'_> {
    /// The state that nothing leaves.
    pub const DEAD: u32 = 0;
    /// The state before a token.
    pub const START: u32 = 1;

    /// The pattern that has the longest match at `from`, and its end. With no match, the error is how far any
    /// pattern got. All calls with one `dead_ends` must be on one text, from left to right.
    pub fn longest(
        &self,
        text: &[u8],
        from: usize,
        dead_ends: &mut DeadEnds,
    ) -> Result<(usize, usize), usize> {
        self.carry(dead_ends, text, from);
        let mut doomed = dead_ends.states.clone();
        let (mut state, mut at, mut longest) = (Self::START, from, None);
        while let Some((letter, next)) = self.letter(text, at) {
            state = self.target(state, letter);
            if state == Self::DEAD {
                break;
            }
            at = next;
            if self.matches[state as usize] != 0 {
                longest = Some((state, at));
            }
            if !doomed.is_empty() {
                self.step_all(&mut doomed, letter);
                // With no match, all that is read becomes an error, and so is not read again.
                if longest.is_some() && doomed.contains(&state) {
                    break;
                }
            }
        }
        let (matched, end) = longest.ok_or(at)?;
        if at - end > SHORT {
            self.carry(dead_ends, text, end);
            dead_ends.states.push(matched);
        }
        Ok((self.matches[matched as usize] as usize - 1, end))
    }

    /// As `longest`, counting only the matches that `may_end` where they do. What it reads without a match need not
    /// become an error, so that leaves a dead end too. A call that goes back in the text gets no help.
    pub(crate) fn longest_where(
        &self,
        text: &[u8],
        from: usize,
        dead_ends: &mut DeadEnds,
        may_end: &dyn Fn(usize) -> bool,
    ) -> Option<(usize, usize)> {
        self.catch_up(dead_ends, text, from);
        let is_current = dead_ends.at == from;
        let mut doomed = if is_current { dead_ends.states.clone() } else { Vec::new() };
        let (mut state, mut at, mut last) = (Self::START, from, (Self::START, from));
        while let Some((letter, next)) = self.letter(text, at) {
            (state, at) = (self.target(state, letter), next);
            if self.matches[state as usize] != 0 && may_end(at) {
                last = (state, at);
            }
            self.step_all(&mut doomed, letter);
            if state == Self::DEAD || doomed.contains(&state) {
                break;
            }
        }
        let (matched, end) = last;
        if is_current && at - end > SHORT {
            self.carry(dead_ends, text, end);
            dead_ends.states.push(matched);
        }
        (end > from).then(|| (self.matches[matched as usize] as usize - 1, end))
    }

    /// Whether there can be a match at `from`, to judge by its first `letters`.
    pub(crate) fn may_match(&self, text: &[u8], mut from: usize, letters: usize) -> bool {
        let mut state = Self::START;
        for _ in 0..letters {
            let Some((letter, next)) = self.letter(text, from) else { return false };
            (state, from) = (self.target(state, letter), next);
            if state == Self::DEAD || self.matches[state as usize] != 0 {
                break;
            }
        }
        state != Self::DEAD
    }

    /// Moves the dead ends up to `to`, unless they are past it.
    pub(crate) fn catch_up(&self, dead_ends: &mut DeadEnds, text: &[u8], to: usize) {
        if dead_ends.at < to {
            self.carry(dead_ends, text, to);
        }
    }

    #[inline]
    pub fn target(&self, state: u32, letter: usize) -> u32 {
        self.targets[state as usize * self.letters + letter]
    }

    /// The letter at `at`, and where it ends.
    #[inline]
    fn letter(&self, text: &[u8], at: usize) -> Option<(usize, usize)> {
        let first = *text.get(at)?;
        if first.is_ascii() || self.characters.is_empty() {
            return Some((self.bytes[usize::from(first)].into(), at + 1));
        }
        let length = first.leading_ones() as usize;
        let mut code = u32::from(first) & 0x7F >> length;
        for &byte in text.get(at + 1..at + length)? {
            code = code << 6 | u32::from(byte & 0x3F);
        }
        let range = self.characters.partition_point(|&[start, _]| start <= code).saturating_sub(1);
        Some((self.characters[range][1] as usize, at + length))
    }

    fn step_all(&self, states: &mut Vec<u32>, letter: usize) {
        let mut kept = 0;
        for index in 0..states.len() {
            let state = self.target(states[index], letter);
            if state != Self::DEAD && !states[..kept].contains(&state) {
                states[kept] = state;
                kept += 1;
            }
        }
        states.truncate(kept);
    }

    /// Moves the dead ends along the text, up to `to`.
    fn carry(&self, dead_ends: &mut DeadEnds, text: &[u8], to: usize) {
        while dead_ends.at < to
            && !dead_ends.is_empty()
            && let Some((letter, next)) = self.letter(text, dead_ends.at)
        {
            self.step_all(&mut dead_ends.states, letter);
            dead_ends.at = next;
        }
        dead_ends.at = to;
    }
}
