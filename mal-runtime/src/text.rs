//! The two kinds of input text.

use core::ops::Range;

/// What a parser can read: `str` or `[u8]`.
pub trait Text: AsRef<[u8]> + Sealed {}

impl Text for str {}
impl Text for [u8] {}

/// Public in a private module, so that no other crate can implement [`Text`].
pub trait Sealed {
    fn slice(&self, range: Range<usize>) -> &Self;
}

impl Sealed for str {
    #[inline]
    fn slice(&self, range: Range<usize>) -> &Self {
        &self[range]
    }
}

impl Sealed for [u8] {
    #[inline]
    fn slice(&self, range: Range<usize>) -> &Self {
        &self[range]
    }
}
