//! What an alternative may ask for beyond its symbols: `#[not(…)]` bans ways to start, and `#[if(…)]` asks the user's
//! state. Both are applied to the finished plain rules.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::expand::Expansion;
use super::flatten::{Flattened, Phrase};
use super::restrict::{self, Ban, Restriction};
use super::shape::{Make, Shapes};
use super::syntax::{Alternative, Term};
use super::vocabulary::Vocabulary;
use crate::base::{Diagnostic, FxIndexMap, IdVec, Limits, Span};
use crate::grammar::{Grammar, Predicate, RuleAction, RuleId, Semantics, SharedAction};

/// An alternative that has a condition, with its rules.
type Conditioned<'a> = (&'a Alternative, BTreeSet<RuleId>);

/// The grammar of `flattened` under the conditions. `semantics` is made to fit it.
pub(super) fn apply(
    shapes: &Shapes,
    vocabulary: &Vocabulary,
    flattened: Flattened,
    semantics: Option<&mut Semantics>,
    limits: &Limits,
) -> Result<Grammar, Diagnostic> {
    if !shapes.file.rules.iter().flat_map(|rule| &rule.alternatives).any(Alternative::has_condition) {
        return Ok(flattened.grammar);
    }
    let conditioned = find(shapes, &flattened)?;
    let mut restrictions = Vec::new();
    for (alternative, rules) in conditioned.iter().filter(|found| !found.0.banned.is_empty()) {
        let (ban, span) = (ban(&alternative.banned, vocabulary)?, alternative.sequence.span.clone());
        restrictions.push(Restriction { rules: rules.clone(), ban, span });
    }
    let mut grammar = flattened.grammar;
    let origins = restrict::apply(&mut grammar, &restrictions, limits)?;
    let Some(semantics) = semantics else { return Ok(grammar) };
    semantics.actions = actions(&semantics.actions, &origins);
    semantics.types =
        grammar.nonterminals.ids().map(|id| semantics.types[grammar.original(id)].clone()).collect();
    semantics.predicates = predicates(&conditioned, &origins);
    grammar.predicated = semantics.predicates.iter().map(|predicate| predicate.rule).collect();
    // Wherever no Rust runs, the choice is open, and a race makes it.
    grammar.unbounded |= !grammar.predicated.is_empty();
    Ok(grammar)
}

fn find<'a>(shapes: &Shapes<'a>, flattened: &Flattened) -> Result<Vec<Conditioned<'a>>, Diagnostic> {
    let mut found = FxIndexMap::<_, Conditioned>::default();
    for (rule, origin) in flattened.origins.iter() {
        let is_whole = matches!(flattened.phrases[flattened.grammar.rules[rule].lhs], Phrase::Shape(_));
        check_parts(shapes, &origin.expansion)?;
        let Some(alternative) = conditioned(shapes, &origin.expansion) else { continue };
        let span = &alternative.sequence.span;
        if !is_whole {
            return Err(written_out(span));
        }
        let is_plain = origin.tail.is_none() && origin.expansion.children.iter().all(Option::is_none);
        if alternative.predicate.is_some() && !is_plain {
            return Err(Diagnostic::error("an alternative with a predicate can hold only tokens and rules")
                .at(span.clone(), "part of this is written out in place")
                .help("give its options, groups and `inline` rules plain rules of their own"));
        }
        found.entry(span.range.clone()).or_insert((alternative, BTreeSet::new())).1.insert(rule);
    }
    Ok(found.into_values().collect())
}

fn conditioned<'a>(shapes: &Shapes<'a>, expansion: &Expansion) -> Option<&'a Alternative> {
    match shapes.all[expansion.shape].productions[expansion.production].make {
        Make::Written(alternative) if alternative.has_condition() => Some(alternative),
        _ => None,
    }
}

/// A condition would be lost with the phrase that it is about.
fn check_parts(shapes: &Shapes, expansion: &Expansion) -> Result<(), Diagnostic> {
    for child in expansion.children.iter().flatten() {
        if let Some(alternative) = conditioned(shapes, child) {
            return Err(written_out(&alternative.sequence.span));
        }
        // An expansion of no symbols may be exponentially large.
        if !child.symbols.is_empty() {
            check_parts(shapes, child)?;
        }
    }
    Ok(())
}

fn written_out(span: &Span) -> Diagnostic {
    Diagnostic::error("`#[not(…)]` and `#[if(…)]` need an alternative that is a phrase of its own")
        .at(span.clone(), "this one is written out where its rule is used")
        .help("remove `inline` from its rule, or put the condition on the alternative that uses it")
}

fn ban(runs: &[Vec<Term>], vocabulary: &Vocabulary) -> Result<Ban, Diagnostic> {
    let token = |term: &Term| {
        vocabulary.terminal(term).ok_or_else(|| {
            Diagnostic::error(format!("`{}` is no token of this grammar", term.span.text()))
                .at(term.span.clone(), "")
                .help(r#"a restriction lists runs of tokens, as in `#[not("{" | "let" "[")]`"#)
        })
    };
    runs.iter().map(|run| run.iter().map(token).collect()).collect()
}

/// The action of each rule's origin. One that rules share names the first of them anew.
fn actions(old: &IdVec<RuleId, RuleAction>, origins: &IdVec<RuleId, RuleId>) -> IdVec<RuleId, RuleAction> {
    let (mut actions, mut shared) = (IdVec::<RuleId, _>::default(), FxIndexMap::default());
    for (first, &origin) in origins.iter() {
        let mut action = old[origin].clone();
        if let RuleAction::Call(call) = &mut action {
            let renamed = || Rc::new(SharedAction { first, ..SharedAction::clone(&call.action) });
            call.action = Rc::clone(shared.entry(call.action.first).or_insert_with(renamed));
        }
        actions.push(action);
    }
    actions
}

/// In the order of their rules.
fn predicates(conditioned: &[Conditioned], origins: &IdVec<RuleId, RuleId>) -> Vec<Predicate> {
    let mut predicates = Vec::new();
    for (rule, origin) in origins.iter() {
        let Some((alternative, _)) = conditioned.iter().find(|found| found.1.contains(origin)) else {
            continue;
        };
        if let Some(body) = alternative.predicate.clone() {
            let bindings = alternative.sequence.items.iter().map(|item| item.pattern.clone()).collect();
            predicates.push(Predicate { rule, bindings, body });
        }
    }
    predicates
}
