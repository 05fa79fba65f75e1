//! Sees to it that writing out adds no conflict.
//!
//! Writing out a shape at every use cannot add one: the parser makes the same moves, less that shape's reductions.
//! Writing it out at some uses can, since the parser must then know which use it is in when the shape ends. That
//! befalls options that were put off, and classes that are operators in some places only. Mostly it does no harm,
//! and then the plainest rules and trees stay. So only a conflict that is there calls for a remedy.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::errors::Resolved;
use super::expand::{Everywhere, Expansion};
use super::flatten::{Flattened, Phrase, Remedies, flatten};
use super::shape::{Kind, ShapeId, Shapes};
use crate::base::{Limit, Limits};
use crate::grammar::{Grammar, GrammarBuilder, RuleId};

/// Finds the choices that neither lookahead nor left context decides. It comes from a later stage.
pub(crate) type FindClashes = fn(&Grammar, &Limits) -> Vec<Clash>;

/// A conflict, as far as the front end needs to know it.
pub(crate) struct Clash {
    /// The rules that the parser could end.
    pub ending: Vec<RuleId>,
    /// All rules that it could be within.
    pub within: Vec<RuleId>,
}

pub(super) fn plain_rules(
    shapes: &Shapes,
    builder: &GrammarBuilder,
    find: FindClashes,
    limits: &Limits,
) -> Resolved<Flattened> {
    let mut remedies = Remedies::default();
    loop {
        let flattened = flatten(shapes, builder, &remedies, limits)?;
        if options_clash(shapes, &flattened, find, limits) {
            remedies.tails = true;
            continue;
        }
        let mut uniform = clashing_classes(shapes, &flattened, find, limits);
        uniform.extend(clashing_words(shapes, &flattened, find, limits));
        if uniform.is_empty() {
            return Ok(flattened);
        }
        remedies.uniform.extend(uniform);
    }
}

/// Whether one token of lookahead fails to tell that an option which was put off has ended.
fn options_clash(shapes: &Shapes, flattened: &Flattened, find: FindClashes, limits: &Limits) -> bool {
    // An `inline` rule is never put off, but it may be an entry point.
    let is_option = |phrase: &Phrase| matches!(*phrase, Phrase::Shape(shape) if shapes.expands(shape) && shapes.declaration(shape).is_none());
    if !flattened.phrases.values().iter().any(is_option) {
        return false;
    }
    let mut limits = limits.clone();
    limits.set(Limit::Lookahead, 1);
    let clashes = find(&flattened.grammar, &limits);
    let mut ending = clashes.iter().flat_map(|clash| &clash.ending);
    ending.any(|&rule| is_option(&flattened.phrases[flattened.grammar.rules[rule].lhs]))
}

/// The classes whose end as a phrase clashes with a rule that has them written out, each with its remedy.
fn clashing_classes(
    shapes: &Shapes,
    flattened: &Flattened,
    find: FindClashes,
    limits: &Limits,
) -> FxHashMap<ShapeId, Everywhere> {
    let grammar = &flattened.grammar;
    // The rules of one alternative, its tails included, share a place.
    let place = |rule: RuleId| grammar.rules[rule].span.as_ref().map(|span| span.range.clone());
    let mut hosts: FxHashMap<ShapeId, FxHashSet<Option<Range<usize>>>> = FxHashMap::default();
    for (rule, origin) in flattened.origins.iter() {
        visit_classes(shapes, &origin.expansion, &mut |class| {
            _ = hosts.entry(class).or_default().insert(place(rule))
        });
    }
    let mixed = |phrase: &Phrase| match *phrase {
        Phrase::Shape(class) => Some((class, hosts.get(&class)?)),
        Phrase::Tail(_) => None,
    };
    let mut remedies = FxHashMap::default();
    if !flattened.phrases.values().iter().any(|phrase| mixed(phrase).is_some()) {
        return remedies;
    }
    let clashes = find(grammar, limits);
    let contested: FxHashSet<_> =
        clashes.iter().flat_map(|clash| &clash.ending).map(|&rule| place(rule)).collect();
    for clash in &clashes {
        for &rule in &clash.ending {
            let Some((class, hosts)) = mixed(&flattened.phrases[grammar.rules[rule].lhs]) else { continue };
            if clash.within.iter().any(|&other| hosts.contains(&place(other))) {
                // It need be an operator only where precedence has something to settle.
                let remedy =
                    if hosts.is_disjoint(&contested) { Everywhere::Phrase } else { Everywhere::WrittenOut };
                remedies.insert(class, remedy);
            }
        }
    }
    remedies
}

/// The uses of each token whose forms, such as `Name` and `Name - "on"`, cannot be told apart when they end.
fn clashing_words(
    shapes: &Shapes,
    flattened: &Flattened,
    find: FindClashes,
    limits: &Limits,
) -> Vec<(ShapeId, Everywhere)> {
    let token_of = |phrase: &Phrase| match *phrase {
        Phrase::Shape(shape) => shapes.all[shape].kind.subtracted_from(),
        Phrase::Tail(_) => None,
    };
    if flattened.phrases.values().iter().filter_map(token_of).count() < 2 {
        return Vec::new();
    }
    let mut tokens = FxHashSet::default();
    for clash in find(&flattened.grammar, limits) {
        let ending = clash.ending.iter().map(|&rule| &flattened.phrases[flattened.grammar.rules[rule].lhs]);
        // The rules that end here all end in one symbol, so their forms are of one token.
        let forms: Vec<_> = ending.filter_map(token_of).collect();
        if let [token, _, ..] = forms[..] {
            tokens.insert(token);
        }
    }
    let forms = shapes
        .all
        .iter()
        .filter(|(_, shape)| shape.kind.subtracted_from().is_some_and(|token| tokens.contains(&token)));
    forms.map(|(id, _)| (id, Everywhere::WrittenOut)).collect()
}

/// Visits the rules that are written out in `expansion` although they are not `inline`.
fn visit_classes(shapes: &Shapes, expansion: &Expansion, visit: &mut impl FnMut(ShapeId)) {
    // An expansion of no symbols holds no class, and may be exponentially large.
    for child in expansion.children.iter().flatten().filter(|child| !child.symbols.is_empty()) {
        if matches!(shapes.all[child.shape].kind, Kind::Rule(..)) && !shapes.expands(child.shape) {
            visit(child.shape);
        }
        visit_classes(shapes, child, visit);
    }
}
