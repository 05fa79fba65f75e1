//! Which rules the parser keeps, and why it drops the others.

use std::fmt;

use crate::analysis::lr::{Action, Conflict, ConflictAnalysis, Item, Side};
use crate::base::{Diagnostic, Error, IdVec};
use crate::grammar::{Grammar, RuleId, RuleSet};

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
pub(crate) type Fates = IdVec<RuleId, Result<u64, Dropped>>;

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

/// Drops the rules behind the sides of an open conflict that the corpus never uses, until one side is left.
pub(super) fn drop_conflicting(analysis: &ConflictAnalysis, fates: &mut Fates) {
    let lr0 = &analysis.lr0;
    // For each conflict and each contender in it, the rules behind that action. An entry point has none.
    let rules = |conflict: &Conflict, action| {
        let sides = lr0.sides(conflict.core, conflict.token, action).into_iter();
        Vec::from_iter(sides.map(|side| match side {
            Side::Shift(rule) => rule,
            Side::Reduce(rule) => Some(rule),
            Side::Accept => None,
        }))
    };
    let contenders =
        |c: &Conflict| c.actions[..c.contenders].iter().map(|&a| rules(c, a)).collect::<Vec<_>>();
    let is_used = |rules: &[Option<RuleId>], fates: &Fates| {
        rules.iter().any(|rule| rule.is_none_or(|rule| fates[rule].is_ok_and(|uses| uses > 0)))
    };
    let mut conflicts: Vec<_> = analysis.open().map(contenders).collect();
    // The drops that a used rule forces go first, since they may spare others.
    conflicts.sort_by_key(|contenders| !contenders.iter().any(|rules| is_used(rules, fates)));
    for mut contenders in conflicts {
        contenders.retain(|rules| rules.iter().any(|rule| rule.is_none_or(|rule| fates[rule].is_ok())));
        contenders.sort_by_key(|rules| !is_used(rules, fates));
        for rules in contenders.iter().skip(1) {
            if !is_used(rules, fates) {
                rules.iter().flatten().for_each(|&rule| fates[rule] = Err(Dropped::Conflicting));
            }
        }
    }
    let mut culprits = Vec::new();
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

/// `fates` with every useful rule back.
pub(super) fn undropped(fates: &Fates) -> Fates {
    let undrop = |fate: &Result<u64, Dropped>| match *fate {
        Ok(_) | Err(Dropped::Useless) => *fate,
        Err(_) => Ok(0),
    };
    fates.values().iter().map(undrop).collect()
}

/// `fates` with the rules back whose conflicts have been settled since. `whole` is about all useful rules.
pub(super) fn reconsidered(whole: &ConflictAnalysis, fates: &Fates) -> Fates {
    let mut afresh = undropped(fates);
    drop_conflicting(whole, &mut afresh);
    // Between two unused rules that choice may now fall the other way, though the conflict is as open as ever.
    let mut as_before: Fates = fates.values().iter().map(|fate| fate.map(|uses| uses + 1)).collect();
    as_before = undropped(&as_before);
    drop_conflicting(whole, &mut as_before);

    let mut reconsidered = fates.clone();
    for rule in fates.ids().filter(|&rule| afresh[rule].is_ok() && as_before[rule].is_ok()) {
        if matches!(fates[rule], Err(Dropped::Conflicting | Dropped::Stranded)) {
            reconsidered[rule] = Ok(0);
        }
    }
    drop_useless(whole.lr0.grammar, &mut reconsidered, Dropped::Stranded);
    reconsidered
}

/// Keeps every rule that some sentence can use.
pub(crate) fn useful_rules(grammar: &Grammar) -> Result<Fates, Error> {
    let mut fates = IdVec::filled(grammar.rules.len(), Ok(0));
    drop_useless(grammar, &mut fates, Dropped::Useless);
    if kept(&fates).is_empty() {
        let start = &grammar.nonterminals[grammar.start()];
        let error =
            Diagnostic::error(format!("`{}` derives no sentence, so there is nothing to parse", start.name));
        return Err(error
            .at(start.span.clone(), "each of its rules needs a symbol that is undefined or never ends")
            .into());
    }
    Ok(fates)
}
