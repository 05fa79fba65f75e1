//! "Did you mean".

/// The candidate that `word` is most likely a slip for, if any is near. The first wins among equals.
pub(crate) fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_lowercase();
    let most = (word.chars().count() + 1) / 3;
    let near = candidates.into_iter().filter(|candidate| candidate.len().abs_diff(word.len()) <= most * 4);
    near.map(|candidate| (strsim::osa_distance(&word, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= most)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}
