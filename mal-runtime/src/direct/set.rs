//! A set of tokens, for the branches that take too many to list.

/// A bit for each terminal.
pub struct TokenSet<const WORDS: usize>(pub [u64; WORDS]);

impl<const WORDS: usize> TokenSet<WORDS> {
    #[inline(always)]
    pub fn holds(&self, terminal: u32) -> bool {
        self.0[terminal as usize / 64] >> (terminal % 64) & 1 == 1
    }
}
