//! "Did you mean".

/// The candidate that `word` is most likely a slip for, if any is near. The first wins among equals.
pub(crate) fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_lowercase();
    let most = (word.chars().count() + 1) / 3;
    let mut best = (most + 1, None);
    for candidate in candidates {
        if candidate.len().abs_diff(word.len()) <= most * 4 {
            let distance = slips(&word, &candidate.to_lowercase());
            best = if distance < best.0 { (distance, Some(candidate)) } else { best };
        }
    }
    best.1
}

/// How many letters must be added, dropped, changed or swapped with the next to make `a` into `b`.
///
/// This is `strsim::osa_distance`, which is not worth a crate in every user's build.
pub(crate) fn slips(a: &str, b: &str) -> usize {
    let (a, b) = (a.chars().collect::<Vec<_>>(), b.chars().collect::<Vec<_>>());
    // The distances to each prefix of `b`, from three prefixes of `a` in a row.
    let (mut before, mut above, mut row) = (Vec::new(), Vec::new(), (0..b.len() + 1).collect::<Vec<_>>());
    for i in 0..a.len() {
        (before, above, row) = (above, row, before);
        row.clear();
        row.push(i + 1);
        for j in 0..b.len() {
            let edited = (above[j] + usize::from(a[i] != b[j])).min(above[j + 1].min(row[j]) + 1);
            let is_swap = i > 0 && j > 0 && (a[i - 1], a[i]) == (b[j], b[j - 1]);
            row.push(if is_swap { edited.min(before[j - 1] + 1) } else { edited });
        }
    }
    row[b.len()]
}

#[test]
fn slips_are_the_optimal_string_alignment_distance() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut word = || String::from_iter((0..random.usize(..7)).map(|_| ['a', 'b', 'é'][random.usize(..3)]));
    for _ in 0..2000 {
        let (a, b) = (word(), word());
        assert_eq!(slips(&a, &b), strsim::osa_distance(&a, &b), "{a} {b}");
    }
}
