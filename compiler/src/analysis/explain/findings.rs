//! Shares the work of a run among its causes, so that each gets an example if one is easy to find.

use super::causes::Cause;
use super::witness::{Explainer, FIRST_SHARE, Finding};

/// How many conflicts of a cause are tried by themselves, where a search from all of them runs out.
const MOST_SINGLES: usize = 4;

/// What shows each of `causes`. Without `likenesses`, only ambiguous inputs are looked for.
///
/// Most examples show at once, and a full search for an ambiguity that does not exist would leave no work for the
/// others. So it goes round the causes, with a larger share of a search each time.
pub(super) fn findings<'c>(
    explainer: &mut Explainer,
    causes: &[Cause<'c>],
    likenesses: bool,
) -> Vec<Finding<'c>> {
    let mut findings: Vec<_> = causes.iter().map(|_| Finding::Nothing { unambiguous: false }).collect();
    for share in [FIRST_SHARE, 6, 1] {
        for (finding, Cause { conflicts, .. }) in findings.iter_mut().zip(causes) {
            if share < FIRST_SHARE && explainer.is_spent() {
                return findings;
            }
            if !finding.is_final() {
                finding.add(explainer.find_ambiguity(conflicts, share));
            }
            if share == FIRST_SHARE && conflicts.len() > 1 {
                for single in conflicts.chunks(1).rev().step_by(conflicts.len().div_ceil(MOST_SINGLES)) {
                    if !finding.is_final()
                        && let ambiguous @ Finding::Ambiguous(_) = explainer.find_ambiguity(single, share)
                    {
                        *finding = ambiguous;
                    }
                }
            }
            if likenesses {
                let known = std::mem::replace(finding, Finding::Nothing { unambiguous: false });
                *finding = explainer.or_likeness(known, conflicts, share);
            }
        }
    }
    findings
}

impl Finding<'_> {
    /// Whether it is known if the cause is an ambiguity.
    fn is_final(&self) -> bool {
        match *self {
            Finding::Ambiguous(_) => true,
            Finding::Alike { unambiguous, .. } | Finding::Nothing { unambiguous } => unambiguous,
        }
    }

    /// Takes in what a search for an ambiguity `found`.
    fn add(&mut self, found: Self) {
        match (&mut *self, found) {
            (Finding::Alike { unambiguous, .. }, Finding::Nothing { unambiguous: is_proved }) => {
                *unambiguous = is_proved;
            }
            (_, found) => *self = found,
        }
    }
}
