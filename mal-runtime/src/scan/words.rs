//! A hash table of words, built during compilation.
//!
//! A word's first eight bytes are one integer, so most lookups are a load, a multiplication and a comparison.

use super::run::within;

/// Maps words to tokens. `SLOTS` is a power of two, greater than the number of words.
///
/// With `FOLD`, the words hold no ASCII capital, and lookup ignores the case of ASCII letters.
pub struct Words<T: 'static, const SLOTS: usize, const FOLD: bool> {
    words: &'static [(&'static str, T)],
    slots: [Slot; SLOTS],
}

#[derive(Clone, Copy)]
struct Slot {
    head: u64,
    /// Zero in a free slot.
    length: u32,
    index: u32,
}

const HEAD: usize = 8;

impl<T: Copy, const SLOTS: usize, const FOLD: bool> Words<T, SLOTS, FOLD> {
    pub const fn new(words: &'static [(&'static str, T)]) -> Self {
        assert!(SLOTS.is_power_of_two() && words.len() < SLOTS);
        let mut slots = [Slot { head: 0, length: 0, index: 0 }; SLOTS];
        let mut index = 0;
        while index < words.len() {
            let word = words[index].0.as_bytes();
            let head = head_of(word);
            let mut at = hash(head, word) % SLOTS;
            while slots[at].length != 0 {
                at = (at + 1) % SLOTS;
            }
            slots[at] = Slot { head, length: word.len() as u32, index: index as u32 };
            index += 1;
        }
        Self { words, slots }
    }

    /// The token for `bytes[start..end]`.
    #[inline(always)]
    pub fn find(&self, bytes: &[u8], start: usize, end: usize) -> Option<T> {
        let word = bytes.get(start..end)?;
        let mut head = match bytes[start..].first_chunk() {
            Some(&chunk) => u64::from_le_bytes(chunk) & u64::MAX >> (8 * (HEAD - word.len().clamp(1, HEAD))),
            None => head_of(word),
        };
        if FOLD {
            head |= within(head, &[(b'A', b'Z')]) >> 2;
        }
        let mut at = hash(head, word) % SLOTS;
        loop {
            let slot = &self.slots[at];
            if slot.length == 0 {
                return None;
            }
            if slot.head == head && slot.length as usize == word.len() {
                let (text, token) = self.words[slot.index as usize];
                let text = text.as_bytes();
                if word.len() <= HEAD || if FOLD { text.eq_ignore_ascii_case(word) } else { text == word } {
                    return Some(token);
                }
            }
            at = (at + 1) % SLOTS;
        }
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
    let (mut hash, mut index) = (head, HEAD);
    while index < word.len() {
        hash = hash.rotate_left(7) ^ (word[index] | 0x20) as u64;
        index += 1;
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
        for start in 0..text.len() {
            for end in start..=text.len() {
                let word = &text[start..end];
                let exact = LIST.iter().find(|(listed, _)| listed.as_bytes() == word);
                let folded = LIST.iter().find(|(listed, _)| listed.as_bytes().eq_ignore_ascii_case(word));
                assert_eq!(EXACT.find(text, start, end), exact.map(|entry| entry.1));
                assert_eq!(FOLDED.find(text, start, end), folded.map(|entry| entry.1));
            }
        }
        assert_eq!(FOLDED.find_lowercase("É"), Some(5));
    }
}
