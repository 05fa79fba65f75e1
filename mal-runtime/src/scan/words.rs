//! A hash table of words, built during compilation.
//!
//! A word's first eight bytes are one integer, so most lookups are a load, a multiplication and a comparison.

use core::hint::select_unpredictable;

use super::run::{eight_bytes, within};

/// Maps words to tokens. `SLOTS` is a power of two, greater than the number of words.
///
/// With `FOLD`, the words hold no ASCII capital, and lookup ignores the case of ASCII letters.
pub struct Words<T: 'static, const SLOTS: usize, const FOLD: bool> {
    words: &'static [(&'static str, T)],
    slots: [Slot<T>; SLOTS],
}

#[derive(Clone, Copy)]
struct Slot<T> {
    head: u64,
    /// For a short word, its length. For a longer one, its place in `words` plus `LONG`.
    tag: u32,
    /// `None` in a free slot.
    token: Option<T>,
    /// Whether a word whose head alone hashes to this slot is long, or lies in another.
    is_crowded: bool,
}

const HEAD: usize = 8;
const LONG: usize = HEAD + 1;

impl<T: Copy, const SLOTS: usize, const FOLD: bool> Words<T, SLOTS, FOLD> {
    pub const fn new(words: &'static [(&'static str, T)]) -> Self {
        assert!(SLOTS.is_power_of_two() && words.len() < SLOTS);
        let mut slots = [Slot { head: 0, tag: 0, token: None, is_crowded: false }; SLOTS];
        let mut index = 0;
        while index < words.len() {
            let word = words[index].0.as_bytes();
            let head = head_of(word);
            let mut at = hash(head, word) % SLOTS;
            while slots[at].token.is_some() {
                at = (at + 1) % SLOTS;
            }
            let tag = if word.len() < LONG { word.len() } else { index + LONG };
            slots[at] = Slot { head, tag: tag as u32, token: Some(words[index].1), ..slots[at] };
            let home = hash(head, &[]) % SLOTS;
            slots[home].is_crowded |= at != home || word.len() >= LONG;
            index += 1;
        }
        Self { words, slots }
    }

    /// The token for `bytes[start..end]`.
    #[inline(always)]
    pub fn find(&self, bytes: &[u8], start: usize, end: usize) -> Option<T> {
        let word = bytes.get(start..end)?;
        let head =
            Self::folded(eight_bytes(bytes, start) & u64::MAX >> (8 * (HEAD - word.len().clamp(1, HEAD))));
        let mut at = hash(head, word) % SLOTS;
        loop {
            let slot = &self.slots[at];
            let token = slot.token?;
            if slot.head == head && self.is_rest_equal(slot.tag as usize, word) {
                return Some(token);
            }
            at = (at + 1) % SLOTS;
        }
    }

    /// The token for a word of this `head` and `length`, or else `otherwise`; or `None` if one slot cannot tell.
    ///
    /// Where hits and misses are mixed, this is faster than `find` for not branching on which it is.
    #[inline(always)]
    pub(crate) fn find_at_once(&self, head: u64, length: usize, otherwise: T) -> Option<T> {
        let head = Self::folded(head);
        let slot = &self.slots[hash(head, &[]) % SLOTS];
        let is_found = (slot.head == head) & (slot.tag as usize == length);
        (!slot.is_crowded).then_some(select_unpredictable(
            is_found,
            slot.token.unwrap_or(otherwise),
            otherwise,
        ))
    }

    #[inline(always)]
    fn folded(head: u64) -> u64 {
        if FOLD { head | within(head, &[(b'A', b'Z')]) >> 2 } else { head }
    }

    #[inline(always)]
    fn is_rest_equal(&self, tag: usize, word: &[u8]) -> bool {
        let Some(index) = tag.checked_sub(LONG) else { return tag == word.len() };
        let text = self.words[index].0.as_bytes();
        if FOLD { text.eq_ignore_ascii_case(word) } else { text == word }
    }
}

impl<T: Copy, const SLOTS: usize> Words<T, SLOTS, true> {
    /// The token for `word` in lower case. Only a word outside ASCII allocates.
    pub fn find_lowercase(&self, word: &str) -> Option<T> {
        if word.is_ascii() {
            return self.find(word.as_bytes(), 0, word.len());
        }
        let word = word.to_lowercase();
        self.find(word.as_bytes(), 0, word.len())
    }
}

#[inline]
const fn head_of(word: &[u8]) -> u64 {
    let (mut head, mut index) = (0, 0);
    while index < HEAD && index < word.len() {
        head |= (word[index] as u64) << (8 * index);
        index += 1;
    }
    head
}

/// Blind to case after the head, so that both kinds of table can use it.
#[inline(always)]
const fn hash(head: u64, word: &[u8]) -> usize {
    let (mut hash, mut end) = (head, word.len());
    while end > HEAD {
        let Some(&chunk) = word.split_at(end).0.last_chunk() else { break };
        hash = hash.rotate_left(7) ^ (u64::from_le_bytes(chunk) | 0x2020_2020_2020_2020);
        end -= HEAD;
    }
    let product = hash as u128 * 0x9E37_79B9_7F4A_7C15;
    ((product as u64 ^ (product >> 64) as u64) >> 32) as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    const LIST: &[(&str, u8)] =
        &[("a", 0), ("a\0", 1), ("function", 2), ("functions", 3), ("functional", 4), ("é", 5), ("{z", 6)];
    static EXACT: Words<u8, 8, false> = Words::new(LIST);
    static FOLDED: Words<u8, 8, true> = Words::new(LIST);

    #[test]
    fn finds_the_words_and_nothing_else() {
        let text = "a\0\0 functionally A FUNCTIONS functionS [Z {Z É é functions a".as_bytes();
        let mut sure = 0;
        for start in 0..text.len() {
            for end in start..=text.len() {
                let word = &text[start..end];
                let exact = LIST.iter().find(|(listed, _)| listed.as_bytes() == word);
                let folded = LIST.iter().find(|(listed, _)| listed.as_bytes().eq_ignore_ascii_case(word));
                assert_eq!(EXACT.find(text, start, end), exact.map(|entry| entry.1));
                assert_eq!(FOLDED.find(text, start, end), folded.map(|entry| entry.1));
                for (found, entry) in [
                    (EXACT.find_at_once(head_of(word), word.len(), 9), exact),
                    (FOLDED.find_at_once(head_of(word), word.len(), 9), folded),
                ] {
                    assert!(found.is_none_or(|token| token == entry.map_or(9, |entry| entry.1)));
                    sure += usize::from(found.is_some_and(|token| token != 9));
                }
            }
        }
        assert!(sure > 0);
        assert_eq!(FOLDED.find_lowercase("É"), Some(5));
    }
}
