//! Runs of bytes, read a word at a time.
//!
//! All bytes of a word are tested at once by plain arithmetic, so a short token costs one predictable branch
//! whatever its length, where a loop over bytes mispredicts its last. Leaving this to the optimiser's vector
//! code was tried, and was three times slower for some sets of bytes. Long runs go to memchr where it can help.
//!
//! A range is inclusive, and lies wholly in ASCII or wholly outside it.

const ONES: u64 = u64::MAX / 0xFF;
const HIGH: u64 = 0x80 * ONES;

/// The end of the run from `at` of bytes in `ranges`. Suits short runs, such as names and numbers.
#[inline(always)]
pub fn run_while<const N: usize>(bytes: &[u8], mut at: usize, ranges: [(u8, u8); N]) -> usize {
    while let Some(&word) = bytes.get(at..).and_then(<[u8]>::first_chunk) {
        let stops = within(u64::from_le_bytes(word), &ranges) ^ HIGH;
        if stops != 0 {
            return at + stops.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    tail(bytes, at, |word| within(word, &ranges) ^ HIGH)
}

/// The offset of the first byte from `at` that is in `ranges`, or the end. Suits strings and comments.
#[inline(always)]
pub fn run_until<const N: usize>(bytes: &[u8], mut at: usize, ranges: [(u8, u8); N]) -> usize {
    while let Some(&words) = bytes.get(at..).and_then(<[u8]>::first_chunk) {
        let words = u128::from_le_bytes(words);
        let (first, second) = (within(words as u64, &ranges), within((words >> 64) as u64, &ranges));
        if first | second != 0 {
            return at + (u128::from(first) | u128::from(second) << 64).trailing_zeros() as usize / 8;
        }
        at += 16;
        let found = match ranges[..] {
            [(a, a2)] if a == a2 => memchr::memchr(a, &bytes[at..]),
            [(a, a2), (b, b2)] if (a, b) == (a2, b2) => memchr::memchr2(a, b, &bytes[at..]),
            [(a, a2), (b, b2), (c, c2)] if (a, b, c) == (a2, b2, c2) => {
                memchr::memchr3(a, b, c, &bytes[at..])
            }
            _ => continue,
        };
        return found.map_or(bytes.len(), |length| at + length);
    }
    tail(bytes, at, |word| within(word, &ranges))
}

/// Finishes a run in the last few bytes of the input.
#[inline(always)]
fn tail(bytes: &[u8], mut at: usize, stops: impl Fn(u64) -> u64) -> usize {
    core::hint::cold_path();
    while at < bytes.len() {
        let found = stops(eight_bytes(bytes, at));
        at = bytes.len().min(at + found.trailing_zeros() as usize / 8);
        if found != 0 {
            break;
        }
    }
    at
}

/// The bytes from `at` as one number, with zeros past the end.
#[inline(always)]
pub(super) fn eight_bytes(bytes: &[u8], at: usize) -> u64 {
    let rest = bytes.get(at..).unwrap_or_default();
    match (rest.first_chunk(), bytes.last_chunk()) {
        (Some(&word), _) => u64::from_le_bytes(word),
        (None, Some(&last)) => u64::from_le_bytes(last).unbounded_shr(64 - 8 * rest.len() as u32),
        (None, None) => few_bytes(rest),
    }
}

#[cold]
fn few_bytes(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte))
}

/// Sets the high bit of each byte of `word` that is in `ranges`, and clears all other bits.
#[inline(always)]
pub(super) fn within<const N: usize>(word: u64, ranges: &[(u8, u8); N]) -> u64 {
    // With the high bits cleared, no sum carries from one byte into the next.
    let low_bits = word & !HIGH;
    let (mut ascii, mut others, mut index) = (0, 0, 0);
    while index < N {
        let (low, high) = (u64::from(ranges[index].0 & 0x7F), u64::from(ranges[index].1 & 0x7F));
        let inside = match (low, high) {
            (0, 0x7F) => HIGH,
            (0, _) => !(low_bits + (0x7F - high) * ONES),
            _ if low == high => !((low_bits ^ (low * ONES)) + 0x7F * ONES),
            _ => (low_bits + (0x80 - low) * ONES) & !(low_bits + (0x7F - high) * ONES),
        };
        *(if ranges[index].0 < 0x80 { &mut ascii } else { &mut others }) |= inside;
        index += 1;
    }
    (ascii & !word | others & word) & HIGH
}

/// The start and end of the first word from `at`, as `str::split_whitespace` finds it. Empty if none is left.
#[inline(always)]
pub fn word(input: &str, at: usize) -> (usize, usize) {
    let bytes = input.as_bytes();
    let start = at + usize::from(bytes.get(at) == Some(&b' '));
    let mut end = start;
    // Sentences are short, so their last bytes are too common to leave to `run_while`'s slow tail.
    loop {
        let stops = within(eight_bytes(bytes, end), &[(b'!', b'~')]) ^ HIGH;
        end += stops.trailing_zeros() as usize / 8;
        if stops != 0 {
            break;
        }
    }
    match bytes.get(end) {
        None => (start, end),
        Some(b' ' | b'\n') if start < end => (start, end),
        Some(_) => unusual_word(input, start),
    }
}

#[inline(never)]
fn unusual_word(input: &str, at: usize) -> (usize, usize) {
    let rest = input.get(at..).unwrap_or_default().trim_start();
    let start = input.len() - rest.len();
    (start, start + rest.find(char::is_whitespace).unwrap_or(rest.len()))
}

#[cfg(test)]
mod tests {
    use alloc::string::String;
    use alloc::vec::Vec;

    use super::*;

    #[test]
    fn a_run_ends_at_the_first_other_byte_wherever_chunks_fall() {
        for length in 0..50 {
            for after in 0..20 {
                let bytes = [&b"!"[..], &b"az_".repeat(17)[..length], &b"`{\xFF".repeat(7)[..after]].concat();
                assert_eq!(run_while(&bytes, 1, [(b'_', b'_'), (b'a', b'z')]), 1 + length);
                assert_eq!(run_until(&bytes, 1, [(b'`', b'`'), (b'{', 0x7F), (0x80, 0xFF)]), 1 + length);
                assert_eq!(run_until(&bytes, 1, [(b'`', b'`'), (0xFF, 0xFF)]), 1 + length);
            }
        }
    }

    #[test]
    fn every_range_holds_just_its_bytes() {
        for (low, high) in [(0, 0), (0, 31), (0, 127), (9, 10), (34, 34), (48, 127), (128, 255), (200, 201)] {
            for byte in 0..=255 {
                let found = within(u64::from_le_bytes([255, byte, 0, 0, 0, 0, 0, 0]), &[(low, high)]);
                assert_eq!(found.to_le_bytes()[1], u8::from((low..=high).contains(&byte)) << 7);
            }
        }
    }

    #[test]
    fn words_are_those_of_split_whitespace() {
        let parts = ["a", " ", "\n", "\t", "é", "\u{a0}", "\u{1}", "a-word-longer-than-a-chunk"];
        for choice in 0..parts.len().pow(4) {
            let input: String = (0..4).map(|place| parts[choice >> (3 * place) & 7]).collect();
            let (mut words, mut found) = (Vec::new(), word(&input, 0));
            while found.0 < found.1 {
                words.push(&input[found.0..found.1]);
                found = word(&input, found.1);
            }
            assert_eq!(words, Vec::from_iter(input.split_whitespace()), "{input:?}");
            assert_eq!(found.0, input.len());
        }
    }
}
