//! Lets a small network choose among the actions of each LR(0) state.
//!
//! The network has one hidden layer. What the parser sees, on its stack and ahead, selects rows of weights; their
//! sum, cut off below zero, is multiplied by a row for each action. A further token only adds rows to the sum, so a
//! decision can stop reading as soon as it is sure. All of it is in integers.

mod decide;
mod stacks;

use alloc::string::String;

pub use self::stacks::{Sight, Stacks};
use super::search::{Reach, search};
use super::words::{CLASSES, word_key, write_class, write_folded};
use super::{Guide, Scored};
use crate::tables::Tables;

/// A weight for each unit of the hidden layer.
pub type Row = [u8; 128];
/// The same for part of the layer.
pub type WordRow = [u8; 64];

/// A network, and how its rows are found.
///
/// A weight is stored as a byte, less [`Model::ZERO`]. The compiler keeps those bytes printable.
#[derive(Clone, Copy, Debug)]
pub struct Model<'a> {
    /// For each symbol of the tables, its value.
    pub symbols: &'a [u32],
    /// A hash table of the [`word_key`] and the value of each word and class, probed linearly. Its length is a
    /// power of two, and a free slot has the value 0.
    pub words: &'a [[u32; 2]],
    /// For each of `Tables::moves`: its row of `action_rows`, and the place of its head among what it pops.
    pub moves: &'a [[u32; 2]],
    /// For each value of a symbol, a row for each of its slots.
    pub symbol_rows: &'a [Row],
    /// The same for words. Each row covers the part of the layer from [`Model::word_lane`] on.
    pub word_rows: &'a [WordRow],
    /// A row for each kind of action.
    pub action_rows: &'a [Row],
    /// The most tokens that a decision reads, from 1 to [`Model::AHEAD`].
    pub ahead: usize,
    /// A decision reads no further once its best action leads by this much.
    pub lead: i32,
    /// The score by which an action that is e times as likely leads.
    pub unit: i32,
    /// From a dead end, the parser goes back at most this many tokens.
    pub window: usize,
}

impl Model<'_> {
    /// The units of the hidden layer.
    pub const WIDTH: usize = size_of::<Row>();
    /// How many of them a word touches.
    pub const WORD_WIDTH: usize = size_of::<WordRow>();
    /// The byte of the weight 0.
    pub const ZERO: u8 = b'O';
    /// How many tokens ahead have a slot, for their tag and for their word.
    pub const AHEAD: usize = 4;
    /// How many slots for symbols look at the stack. Those for the tokens ahead follow them.
    pub const SYMBOLS_BEHIND: usize = 31;
    /// The same for words.
    pub const WORDS_BEHIND: usize = 8;
    /// All slots for symbols.
    pub const SYMBOL_SLOTS: usize = Self::SYMBOLS_BEHIND + Self::AHEAD;
    /// All slots for words.
    pub const WORD_SLOTS: usize = Self::WORDS_BEHIND + Self::AHEAD;
    /// The value in a slot that has no symbol or word to look at.
    pub const NOTHING: u32 = 0;
    /// The value of every symbol or word that has none of its own.
    pub const RARE: u32 = 1;
    /// The first value of a word.
    pub const FIRST_WORD: u32 = 2;
    /// The first value of a symbol. Those between `RARE` and this stand for the lengths of phrases.
    pub const FIRST_SYMBOL: u32 = 10;

    /// The first unit that the words in `slot` touch.
    #[inline]
    pub const fn word_lane(slot: usize) -> usize {
        slot * Self::WORD_WIDTH % Self::WIDTH
    }

    /// The value that `word` would have if it were unknown.
    #[inline]
    pub fn class_value(&self, word: &str, buffer: &mut String) -> u32 {
        let value = (0..CLASSES).find_map(|class| {
            write_class(word, class, buffer);
            self.find(buffer)
        });
        value.unwrap_or(Self::RARE)
    }

    #[inline]
    fn find(&self, text: &str) -> Option<u32> {
        let key = word_key(text);
        let mut slot = key as usize;
        loop {
            match self.words[slot & (self.words.len() - 1)] {
                [_, 0] => return None,
                [found, value] if found == key => return Some(value),
                _ => slot = slot.wrapping_add(1),
            }
        }
    }
}

impl Guide for Model<'_> {
    /// The value of `word`, or of its narrowest class that has one.
    #[inline]
    fn word_value(&self, word: &str, buffer: &mut String) -> u32 {
        if word.is_empty() || self.words.is_empty() {
            return Self::NOTHING;
        }
        write_folded(word, buffer);
        self.find(buffer).unwrap_or_else(|| self.class_value(word, buffer))
    }

    #[inline]
    fn derive<'a>(&'a self, tables: &'a Tables<'a>, entry: usize, tokens: &[[u32; 2]]) -> Scored<'a> {
        search(Stacks::new(tables, self, entry, tokens), Reach { window: self.window, charge: self.unit / 2 })
    }
}
