//! Under unbounded lookahead, an open conflict is a fault only if one input has both readings. This looks for those.

use super::causes::Cause;
use super::witness::{Explainer, Witness};

/// The share of a full search that each cause gets at first. Most ambiguities show at once, and a full search of a
/// choice that has none would leave no work for the others.
const FIRST_SHARE: usize = 64;

/// Up to `most` of `causes`, in order, each with an ambiguous input.
pub(super) fn find<'a, 'c>(
    explainer: &mut Explainer,
    causes: &'a [Cause<'c>],
    most: usize,
) -> Vec<(&'a Cause<'c>, Witness<'c>)> {
    let (mut found, mut unsure): (Vec<_>, Vec<_>) = (Vec::new(), (0..causes.len()).collect());
    for share in [FIRST_SHARE, 1] {
        unsure.retain(|&index| {
            if found.len() == most || explainer.is_spent() {
                return false;
            }
            match explainer.find_ambiguity(&causes[index].conflicts, share) {
                Ok(witness) => found.push((index, witness)),
                Err(is_unambiguous) => return !is_unambiguous,
            }
            false
        });
    }
    found.sort_by_key(|found| found.0);
    found.into_iter().map(|(index, witness)| (&causes[index], witness)).collect()
}
