//! Shares the work of a run among its causes, so that each gets an example if one is easy to find.

use super::causes::Cause;
use super::witness::{Explainer, Finding};

/// The share of a full search that every cause gets. Most examples show at once, and a full search for an ambiguity
/// that does not exist would leave no work for the others.
const FIRST_SHARE: usize = 32;

/// What shows each of `causes`. Without `likenesses`, only ambiguous inputs are looked for.
pub(super) fn findings<'c>(
    explainer: &mut Explainer,
    causes: &[Cause<'c>],
    likenesses: bool,
) -> Vec<Finding<'c>> {
    let mut findings = Vec::new();
    for Cause { conflicts, .. } in causes {
        let mut finding = explainer.find_ambiguity(conflicts, FIRST_SHARE);
        if likenesses {
            finding = explainer.or_likeness(finding, conflicts, FIRST_SHARE);
        }
        if !finding.is_final() && !explainer.is_spent() {
            finding = match explainer.find_ambiguity(conflicts, 1) {
                Finding::Nothing { unambiguous } => finding.proved(unambiguous),
                ambiguous => ambiguous,
            };
        }
        if likenesses && !explainer.is_spent() {
            finding = explainer.or_likeness(finding, conflicts, 1);
        }
        findings.push(finding);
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

    fn proved(mut self, is_unambiguous: bool) -> Self {
        if let Finding::Alike { unambiguous, .. } | Finding::Nothing { unambiguous } = &mut self {
            *unambiguous = is_unambiguous;
        }
        self
    }
}
