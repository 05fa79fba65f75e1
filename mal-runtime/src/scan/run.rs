//! Runs of bytes, read sixteen at a time.
//!
//! The loops over a chunk have no branch, so that the optimiser makes vector instructions of them. A token
//! then costs one predictable branch whatever its length, where a loop over bytes mispredicts its last.

const CHUNK: usize = 16;

/// The end of the run from `at` of bytes in `ranges`, which are inclusive.
#[inline(always)]
pub fn run_while<const N: usize>(bytes: &[u8], at: usize, ranges: [(u8, u8); N]) -> usize {
    run(bytes, at, ranges, false)
}

/// The offset of the first byte from `at` that is in `ranges`, or the end of `bytes`.
#[inline(always)]
pub fn run_until<const N: usize>(bytes: &[u8], at: usize, ranges: [(u8, u8); N]) -> usize {
    run(bytes, at, ranges, true)
}

#[inline(always)]
fn run<const N: usize>(bytes: &[u8], mut at: usize, ranges: [(u8, u8); N], stop_inside: bool) -> usize {
    while let Some(chunk) = bytes.get(at..).and_then(<[u8]>::first_chunk::<CHUNK>) {
        let mut stops = [0; CHUNK];
        let mut index = 0;
        while index < CHUNK {
            stops[index] = if within(chunk[index], &ranges) == stop_inside { 0xFF } else { 0 };
            index += 1;
        }
        let stops = u128::from_le_bytes(stops);
        let (low, high) = (stops as u64, (stops >> 64) as u64);
        if low | high != 0 {
            return at + stops.trailing_zeros() as usize / 8;
        }
        at += CHUNK;
    }
    tail(bytes, at, &ranges, stop_inside)
}

/// The same, for the last few bytes of the input.
#[cold]
#[inline(never)]
fn tail<const N: usize>(bytes: &[u8], mut at: usize, ranges: &[(u8, u8); N], stop_inside: bool) -> usize {
    while at < bytes.len() && within(bytes[at], ranges) != stop_inside {
        at += 1;
    }
    at
}

#[inline(always)]
fn within<const N: usize>(byte: u8, ranges: &[(u8, u8); N]) -> bool {
    let (mut inside, mut index) = (false, 0);
    while index < N {
        let (low, high) = ranges[index];
        inside |= byte.wrapping_sub(low) <= high - low;
        index += 1;
    }
    inside
}

/// The start and end of the first word from `at`, as `str::split_whitespace` finds it. Empty if none is left.
#[inline(always)]
pub fn word(input: &str, at: usize) -> (usize, usize) {
    let bytes = input.as_bytes();
    let start = at + usize::from(bytes.get(at) == Some(&b' '));
    let end = run_while(bytes, start, [(b'!', b'~')]);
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
                assert_eq!(run_until(&bytes, 1, [(b'`', b'`'), (b'{', 0xFF)]), 1 + length);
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
