//! Replaces harmonic composition and the unary rules by derived rules, tree for tree.
//!
//! A functor whose argument is a chain of compositions takes the links one at a time, the nearest first. Between
//! links it is *pending*: it can only take the next link, or the last by application. Without that restriction
//! the derived rules accept more than the base rules. Then each unary rule is merged into the rule above it. Both
//! steps can be undone, so the meanings, and the number of derivations of each, stay as they were.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::base::Base;
use super::category::{Categories, Category, Functor, Side};
use super::closed::{Body, Closed, Label, Phrase};
use super::combinator::{Combinator, Kind};
use super::schema::{Schema, SchemaId, Schemas};
use super::unify::generalise;
use crate::base::{Diagnostic, IdVec, Limits};

/// Adds the derived rules to `schemas`. `normal` is as `normal::normalise` gives it.
pub(super) fn predict(
    base: &Base,
    table: &mut Categories,
    schemas: &mut Schemas,
    normal: Closed,
) -> Result<Closed, Diagnostic> {
    let unfolded = unfold(base, table, schemas, normal)?.trim();
    let bodies = unfolded.bodies();
    let unfolded = unfolded.minimise(&|phrase| u8::from(matches!(bodies[phrase][0], Body::Unary(..))));
    let merged = merge(&base.limits, table, schemas, unfolded)?;
    Ok(merged.trim().minimise(&|_| 0).with_one_root())
}

/// An argument that is still wanted, and the phrase that the functor then becomes.
type Goal = (Phrase, Phrase);

/// The rules by which one kind of functor takes one kind of chain.
#[derive(Clone, Copy)]
struct Rules {
    application: SchemaId,
    predictive: SchemaId,
    /// Where the argument lies.
    side: Side,
}

fn unfold(
    base: &Base,
    table: &mut Categories,
    schemas: &mut Schemas,
    normal: Closed,
) -> Result<Closed, Diagnostic> {
    let harmonic = |kind| base.binary.iter().filter(move |(_, rule)| rule.kind == kind && !rule.crossed);
    let mut closed = normal;
    for &(composition, Combinator { side: inner_side, .. }) in harmonic(Kind::Compose) {
        let mut links = IdVec::filled(closed.labels.len(), Vec::new());
        for &(phrase, body) in &closed.productions {
            if let Body::Binary(schema, left, right) = body
                && schema == composition
            {
                links[phrase].push(inner_side.order(left, right));
            }
        }
        for &(application, Combinator { side, .. }) in harmonic(Kind::Apply) {
            let predictive = schemas.push(Schema::unfold(table, schemas, application, composition));
            let mut goals: BTreeMap<Phrase, Vec<Goal>> = BTreeMap::new();
            closed.productions.retain(|&(result, body)| {
                let Body::Binary(schema, left, right) = body else { return true };
                let (functor, argument) = side.order(left, right);
                let unfolds = schema == application && !links[argument].is_empty();
                if unfolds {
                    goals.entry(functor).or_default().push((argument, result));
                }
                !unfolds
            });
            let rules = Rules { application, predictive, side };
            let mut unfolder =
                Unfolder { closed: &mut closed, table, links: &links, rules, known: FxHashMap::default() };
            for (functor, goals) in goals {
                if side == inner_side {
                    unfolder.outermost_first(functor, goals, &base.limits)?;
                } else {
                    unfolder.innermost_first(functor, &goals);
                }
                unfolder.closed.check_size(&base.limits)?;
            }
        }
    }
    Ok(closed)
}

struct Unfolder<'a> {
    closed: &'a mut Closed,
    table: &'a mut Categories,
    /// For a phrase built by the composition: each primary, with the secondary that is the rest of the chain.
    links: &'a IdVec<Phrase, Vec<(Phrase, Phrase)>>,
    rules: Rules,
    known: FxHashMap<Vec<Goal>, Phrase>,
}

impl Unfolder<'_> {
    /// As in `X/(Y/Z) Y/W ⇒ X/(W/Z)`. A pending phrase is the set of goals that its links leave open, so it
    /// guesses nothing, not even a `Z` that the functor left to a variable.
    fn outermost_first(
        &mut self,
        functor: Phrase,
        goals: Vec<Goal>,
        limits: &Limits,
    ) -> Result<(), Diagnostic> {
        let mut waiting = vec![(functor, goals)];
        while let Some((phrase, goals)) = waiting.pop() {
            let mut after: BTreeMap<Phrase, Vec<Goal>> = BTreeMap::new();
            for (argument, result) in goals {
                if self.links[argument].is_empty() {
                    self.add(result, self.rules.application, phrase, argument);
                }
                for &(link, rest) in &self.links[argument] {
                    after.entry(link).or_default().push((rest, result));
                }
            }
            for (link, mut goals) in after {
                goals.sort();
                let pending = self.known.get(&goals).copied().unwrap_or_else(|| {
                    let category = self.wanting(&goals);
                    let pending = self.closed.labels.push(Label { category, pending: true });
                    self.known.insert(goals.clone(), pending);
                    waiting.push((pending, goals));
                    pending
                });
                self.add(pending, self.rules.predictive, phrase, link);
            }
            self.closed.check_size(limits)?;
        }
        Ok(())
    }

    /// As in `W/Z X\(Y/Z) ⇒ X\(Y/W)`. A pending phrase is the functor and the inner part of the chain.
    fn innermost_first(&mut self, functor: Phrase, goals: &[Goal]) {
        let wanted = self.wanting(goals);
        let (links, Rules { application, predictive, .. }) = (self.links, self.rules);
        let (mut pendings, mut order) = (FxHashMap::default(), Vec::new());
        let mut waiting: Vec<_> = goals.iter().map(|goal| goal.0).collect();
        while let Some(chain) = waiting.pop() {
            for &(_, rest) in &links[chain] {
                pendings.entry(rest).or_insert_with(|| {
                    waiting.push(rest);
                    order.push(rest);
                    let category = self.after_innermost(wanted, self.closed.labels[rest].category);
                    self.closed.labels.push(Label { category, pending: true })
                });
            }
        }
        for &(argument, result) in goals {
            links[argument]
                .iter()
                .for_each(|&(link, rest)| self.add(result, application, pendings[&rest], link));
        }
        for taken in order {
            let pending = pendings[&taken];
            if links[taken].is_empty() {
                self.add(pending, predictive, functor, taken);
            }
            links[taken]
                .iter()
                .for_each(|&(link, rest)| self.add(pending, predictive, pendings[&rest], link));
        }
    }

    fn add(&mut self, result: Phrase, schema: SchemaId, functor: Phrase, argument: Phrase) {
        let (left, right) = self.rules.side.order(functor, argument);
        self.closed.productions.push((result, Body::Binary(schema, left, right)));
    }

    /// The category to show for a functor with these goals.
    fn wanting(&mut self, goals: &[Goal]) -> Category {
        let category = |table: &mut Categories, &(argument, result): &Goal| {
            table.slash(
                self.closed.labels[result].category,
                self.rules.side,
                self.closed.labels[argument].category,
            )
        };
        goals[1..].iter().fold(category(self.table, &goals[0]), |general, goal| {
            let other = category(self.table, goal);
            generalise(self.table, general, other)
        })
    }

    /// `X|(Y|W)`, from `X|(Y|Z)` and `W|Z`.
    fn after_innermost(&mut self, wanted: Category, taken: Category) -> Category {
        let functor = |category| self.table.as_functor(category).expect("a composition is a functor");
        let outer = functor(wanted);
        let (chain, taken) = (functor(outer.argument), functor(taken));
        let argument = self.table.slash(chain.result, chain.side, taken.result);
        self.table.functor(Functor { argument, ..outer })
    }
}

/// A unary rule stays as it is only where it gives the whole sentence.
fn merge(
    limits: &Limits,
    table: &mut Categories,
    schemas: &mut Schemas,
    mut closed: Closed,
) -> Result<Closed, Diagnostic> {
    let bodies = closed.bodies();
    let mut merged = FxHashMap::default();
    let mut waiting = std::mem::take(&mut closed.productions);
    waiting.reverse();
    while let Some((result, body)) = waiting.pop() {
        let is_unary = |phrase| matches!(bodies[phrase][0], Body::Unary(..));
        let Body::Binary(rule, left, right) = body else {
            closed.productions.push((result, body));
            continue;
        };
        // The secondary first, so that each derived rule is reached in only one way.
        let (daughters, primary) = ([left, right], schemas[rule].primary);
        let Some(daughter) = [1 - primary, primary].into_iter().find(|&index| is_unary(daughters[index]))
        else {
            closed.productions.push((result, body));
            closed.check_size(limits)?;
            continue;
        };
        for &below in &bodies[daughters[daughter]] {
            let Body::Unary(unary, input) = below else { continue };
            let schema = *(merged.entry((rule, daughter, unary)))
                .or_insert_with(|| schemas.push(Schema::merge(table, schemas, rule, daughter, unary)));
            let (left, right) = if daughter == 0 { (input, right) } else { (left, input) };
            waiting.push((result, Body::Binary(schema, left, right)));
        }
    }
    Ok(closed)
}
