//! Reads the commonest things in few instructions: a short word, a sign of one byte, or a line break and its margin.
//!
//! Tables say which word or sign it is, so nothing branches on that. All else is left to the quick scan.

use super::layout::spaces;
use crate::scan::{Scanner, Words};

/// A space, the first byte, and the sixteen that are tested for letters.
const WINDOW: usize = 18;

/// For each length, the bits of a word's head.
const HEADS: [u64; WINDOW] = {
    let (mut heads, mut length) = ([u64::MAX; WINDOW], 0);
    while length < 8 {
        heads[length] = (1 << (8 * length)) - 1;
        length += 1;
    }
    heads
};

/// The first bytes that begin one token. All sets of bytes are inclusive ranges.
pub struct Opening<T> {
    pub token: T,
    pub shape: Shape,
    pub firsts: &'static [(u8, u8)],
    /// The bytes after it with which a match could go on.
    pub extenders: &'static [(u8, u8)],
}

/// What each first byte begins.
pub struct Glance<T> {
    firsts: [First<T>; 256],
    /// For each byte, a bit for each opening that it extends. The last bit serves all further openings.
    extends: [u64; 256],
}

#[derive(Clone, Copy)]
#[repr(align(4))]
struct First<T> {
    token: T,
    shape: u8,
    bit: u8,
}

impl<T> First<T> {
    /// Tests of bits stay plain branches. Comparisons would become one jump, which is predicted worse.
    #[inline(always)]
    fn is(&self, shape: Shape) -> bool {
        self.shape & shape as u8 != 0
    }
}

/// What comes after a first byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// Any letters.
    Word = 1,
    /// Nothing.
    Sign = 2,
    /// Any spaces, and more bytes of this shape. Each of those is a line break, and the whole is a skip.
    Break = 4,
    /// What only the quick scan can read.
    Other = 0,
}

/// What a glance has found.
pub enum Sight<T> {
    Token(usize, T, usize),
    /// A skip that ends with a line break at `line`, and then only spaces up to `end`.
    Break {
        line: usize,
        end: usize,
    },
    Nothing,
}

impl<T: Scanner> Glance<T> {
    pub const fn new(openings: &[Opening<T>]) -> Self {
        let none = First { token: T::UNKNOWN, shape: Shape::Other as u8, bit: 0 };
        let (mut glance, mut index) = (Self { firsts: [none; 256], extends: [0; 256] }, 0);
        while index < openings.len() {
            let (opening, bit) = (&openings[index], if index < 63 { index as u8 } else { 63 });
            let mut byte = 0;
            while byte < 256 {
                if holds(opening.firsts, byte as u8) {
                    glance.firsts[byte] = First { token: opening.token, shape: opening.shape as u8, bit };
                }
                glance.extends[byte] |= (holds(opening.extenders, byte as u8) as u64) << bit;
                byte += 1;
            }
            index += 1;
        }
        glance
    }

    /// What is at `from`. `is_letter` must not branch.
    #[inline(always)]
    pub fn read(
        &self,
        bytes: &[u8],
        from: usize,
        skips_space: bool,
        is_letter: impl Fn(u8) -> bool,
        keywords: impl Keywords<T>,
    ) -> Sight<T> {
        let Some(window) = bytes.get(from..).and_then(<[u8]>::first_chunk::<WINDOW>) else {
            return Sight::Nothing;
        };
        let space = usize::from(skips_space && window[0] == b' ');
        let (start, text) = (from + space, &window[space..]);
        let first = self.firsts[usize::from(text[0])];
        if first.is(Shape::Word) {
            let length = 1 + run(text[1..].first_chunk().expect("the window is wide enough"), is_letter);
            let head = u64::from_le_bytes(*text.first_chunk().expect("the window is wide enough"));
            if length < WINDOW - 1
                && !self.is_extended(first, text[length])
                && let Some(token) = keywords.find(head & HEADS[length], length, first.token)
            {
                return Sight::Token(start, token, start + length);
            }
        } else if first.is(Shape::Sign) {
            if !self.is_extended(first, text[1]) {
                return Sight::Token(start, first.token, start + 1);
            }
        } else if first.is(Shape::Break) {
            return self.read_break(bytes, first, start + 1);
        }
        Sight::Nothing
    }

    #[inline(always)]
    fn read_break(&self, bytes: &[u8], first: First<T>, mut line: usize) -> Sight<T> {
        loop {
            let end = line + spaces(bytes, line);
            match bytes.get(end) {
                Some(&next) if self.firsts[usize::from(next)].is(Shape::Break) => line = end + 1,
                Some(&next) if self.is_extended(first, next) => return Sight::Nothing,
                _ => return Sight::Break { line, end },
            }
        }
    }

    #[inline(always)]
    fn is_extended(&self, first: First<T>, next: u8) -> bool {
        self.extends[usize::from(next)] >> (first.bit & 63) & 1 != 0
    }
}

/// No table of keywords, one, or a pair in which the second wins.
pub trait Keywords<T> {
    /// The keyword of this `length` whose first eight bytes are `head`, or else `otherwise`. `None` if it is hard to tell.
    fn find(self, head: u64, length: usize, otherwise: T) -> Option<T>;
}

impl<T> Keywords<T> for () {
    #[inline(always)]
    fn find(self, _: u64, _: usize, otherwise: T) -> Option<T> {
        Some(otherwise)
    }
}

impl<T: Copy, const SLOTS: usize, const FOLD: bool> Keywords<T> for &Words<T, SLOTS, FOLD> {
    #[inline(always)]
    fn find(self, head: u64, length: usize, otherwise: T) -> Option<T> {
        self.find_at_once(head, length, otherwise)
    }
}

impl<T, A: Keywords<T>, B: Keywords<T>> Keywords<T> for (A, B) {
    #[inline(always)]
    fn find(self, head: u64, length: usize, otherwise: T) -> Option<T> {
        self.1.find(head, length, self.0.find(head, length, otherwise)?)
    }
}

/// How many bytes pass `test` before one fails.
///
/// On its own and in this shape, it becomes a few vector instructions. Inlined, it often does not.
#[inline(never)]
fn run(chunk: &[u8; 16], test: impl Fn(u8) -> bool) -> usize {
    let mut flags = [0; 16];
    for index in 0..16 {
        flags[index] = if test(chunk[index]) { 0xFF } else { 0 };
    }
    u128::from_le_bytes(flags).trailing_ones() as usize / 8
}

const fn holds(ranges: &[(u8, u8)], byte: u8) -> bool {
    let mut index = 0;
    while index < ranges.len() && ranges[index].1 < byte {
        index += 1;
    }
    index < ranges.len() && ranges[index].0 <= byte
}
