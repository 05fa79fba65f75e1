//! Which rules the parser keeps, and why it drops the others.

use std::fmt;

use crate::base::IdVec;
use crate::grammar::{Grammar, RuleId, RuleSet};
use crate::lr::{Action, Analysis, Item, Side};

/// Why a rule is not in the parser.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dropped {
    Useless,
    Unused,
    Conflicting,
    Stranded,
}

impl fmt::Display for Dropped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Dropped::Useless => "no sentence can use it",
            Dropped::Unused => "no chosen parse uses it",
            Dropped::Conflicting => "no chosen parse uses it, and it causes a conflict",
            Dropped::Stranded => "it can only be used with a dropped rule",
        })
    }
}

/// What became of a rule: kept with so many uses in the corpus, or dropped.
pub(super) type Fates = IdVec<RuleId, Result<u64, Dropped>>;

pub(super) fn kept(fates: &Fates) -> RuleSet {
    RuleSet::from_ids(fates.len(), fates.ids().filter(|&rule| fates[rule].is_ok()))
}

/// Drops the kept rules that no sentence of the kept rules can use.
pub(super) fn drop_useless(grammar: &Grammar, fates: &mut Fates, reason: Dropped) {
    let before = kept(fates);
    let useful = grammar.useful(&before);
    before.iter().filter(|&rule| !useful.contains(rule)).for_each(|rule| fates[rule] = Err(reason));
}

pub(super) fn drop_unused(fates: &mut Fates) {
    fates
        .values_mut()
        .iter_mut()
        .filter(|fate| **fate == Ok(0))
        .for_each(|fate| *fate = Err(Dropped::Unused));
}

/// Drops the rules behind each side of an open conflict that the corpus never uses.
pub(super) fn drop_conflicting(analysis: &Analysis, fates: &mut Fates) {
    let lr0 = &analysis.lr0;
    let mut culprits = Vec::new();
    for conflict in analysis.open() {
        for &action in &conflict.actions[..conflict.contenders] {
            let unused = |side| match side {
                Side::Shift(Some(rule)) | Side::Reduce(rule) => (fates[rule] == Ok(0)).then_some(rule),
                Side::Shift(None) | Side::Accept => None,
            };
            let sides = lr0.sides(conflict.core, conflict.token, action);
            culprits.extend(sides.into_iter().map(unused).collect::<Option<Vec<_>>>().unwrap_or_default());
        }
    }
    // Where the analysis gave up, every rule under way in a state with a choice is suspect.
    for (_, core) in
        lr0.cores.iter().filter(|&(id, _)| !analysis.is_finished(id) && !lr0.contested(id).is_empty())
    {
        culprits.extend(core.kernel.iter().filter_map(|item| match *item {
            Item::Rule { rule, .. } => Some(rule),
            Item::Entry { .. } => None,
        }));
        culprits.extend(core.candidates.iter().filter_map(|candidate| match candidate.0 {
            Action::Reduce(rule) => Some(rule),
            _ => None,
        }));
    }
    for rule in culprits {
        if fates[rule] == Ok(0) {
            fates[rule] = Err(Dropped::Conflicting);
        }
    }
    drop_useless(lr0.grammar, fates, Dropped::Stranded);
}
