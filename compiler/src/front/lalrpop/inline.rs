//! Replaces each use of an inline phrase by its alternatives.
//!
//! lalrpop inlines one phrase at a time, and the order shows: the actions of a later one run first, and an `@L`
//! takes its place from a neighbour that is not inlined yet, even if that turns out empty. So this keeps its order.

use std::ops::Range;

use super::phrases::{Part, Phrase, PhraseId};
use super::program::{Callee, Recipe, Value};
use crate::base::{Diagnostic, IdVec, Limit, Limits, Span};

#[derive(Clone)]
pub(super) struct Production {
    pub parts: Vec<Part>,
    pub recipe: Recipe,
    pub span: Span,
}

pub(super) type Productions = IdVec<PhraseId, Vec<Production>>;

pub(super) fn inline(
    phrases: &IdVec<PhraseId, Phrase>,
    productions: &mut Productions,
    limits: &Limits,
) -> Result<(), Diagnostic> {
    // What was inlined earlier holds no later phrase, so only the first holders of each can ever hold it.
    let mut holders = IdVec::<PhraseId, Vec<PhraseId>>::filled(phrases.len(), Vec::new());
    for id in phrases.ids() {
        for used in inline_parts(phrases, &productions[id]) {
            if holders[used].last() != Some(&id) {
                holders[used].push(id);
            }
        }
    }
    let mut total: usize = productions.values().iter().map(Vec::len).sum();
    for id in order(phrases, productions)? {
        let (part, choices) = (Part::Phrase(id), productions[id].clone());
        for &holder in &holders[id] {
            for outer in std::mem::take(&mut productions[holder]) {
                let uses = outer.parts.iter().filter(|&other| *other == part).count();
                let count = choices.len().saturating_pow(uses as u32);
                total = (total - 1).saturating_add(count);
                let size = choices.iter().map(|each| each.parts.len() + each.recipe.calls.len()).max();
                let work = total.max(size.unwrap_or(0) * uses);
                limits.check(Limit::Expansion, work).map_err(|error| error.at(outer.span.clone(), ""))?;
                productions[holder].extend((0..count).map(|number| splice(&outer, &part, &choices, number)));
            }
        }
    }
    Ok(())
}

fn inline_parts(phrases: &IdVec<PhraseId, Phrase>, productions: &[Production]) -> Vec<PhraseId> {
    let parts = productions.iter().flat_map(|production| &production.parts);
    let inline = parts.filter_map(|part| match part {
        Part::Phrase(id) if phrases[*id].inline => Some(*id),
        _ => None,
    });
    inline.collect()
}

/// The inline phrases by name, but each after those that it holds, of which the last comes first.
fn order(phrases: &IdVec<PhraseId, Phrase>, productions: &Productions) -> Result<Vec<PhraseId>, Diagnostic> {
    let mut roots: Vec<_> = phrases.ids().filter(|&id| phrases[id].inline).collect();
    roots.sort_by_key(|&id| std::cmp::Reverse(&phrases[id].name));
    let (mut seen, mut done) = (IdVec::filled(phrases.len(), false), IdVec::filled(phrases.len(), false));
    let (mut order, mut path) = (Vec::new(), vec![(None, roots)]);
    while let Some((holder, pending)) = path.last_mut() {
        match pending.pop() {
            Some(id) if done[id] => {}
            Some(id) if seen[id] => {
                let message = format!("`{}` would have to be inlined into itself", phrases[id].name);
                return Err(Diagnostic::error(message).at(phrases[id].span.clone(), ""));
            }
            Some(id) => {
                seen[id] = true;
                path.push((Some(id), inline_parts(phrases, &productions[id])));
            }
            None => {
                if let Some(id) = *holder {
                    done[id] = true;
                    order.push(id);
                }
                path.pop();
            }
        }
    }
    Ok(order)
}

/// `outer`, with one of `choices` for each use of `part`. The digits of `number` say which.
fn splice(outer: &Production, part: &Part, choices: &[Production], mut number: usize) -> Production {
    // For each old symbol, the run of new ones that it becomes, and its recipe if it is inlined.
    let (mut parts, mut runs) = (Vec::new(), Vec::new());
    for old in &outer.parts {
        let (start, mut inner) = (parts.len(), None);
        if old == part {
            let choice = &choices[number % choices.len()];
            number /= choices.len();
            parts.extend_from_slice(&choice.parts);
            inner = Some(&choice.recipe);
        } else {
            parts.push(old.clone());
        }
        runs.push((start..parts.len(), inner));
    }
    let recipe = joined(&outer.recipe, &runs, parts.len());
    Production { parts, recipe, span: outer.span.clone() }
}

/// The recipe that runs the inner recipes of the `runs` and then `outer`, in a rule of `length` symbols.
fn joined(outer: &Recipe, runs: &[(Range<usize>, Option<&Recipe>)], length: usize) -> Recipe {
    let (mut calls, mut values) = (Vec::new(), Vec::new());
    for (run, inner) in runs {
        let Some(inner) = inner else {
            values.push(Value::Symbol(run.start));
            continue;
        };
        let (earlier, (start, end)) = (calls.len(), ends(run, length));
        values.push(append(inner, &mut calls, |value| match value {
            Value::Symbol(index) => Value::Symbol(run.start + index),
            Value::Call(index) => Value::Call(earlier + index),
            Value::Start(_) if run.is_empty() => start,
            Value::End(_) if run.is_empty() => end,
            Value::Start(index) => Value::Start(run.start + index),
            Value::End(index) => Value::End(run.start + index),
        }));
    }
    let earlier = calls.len();
    let place = |index: usize| runs.get(index).map(|(run, _)| ends(run, length));
    let result = append(outer, &mut calls, |value| match value {
        Value::Symbol(index) => values[index],
        Value::Call(index) => Value::Call(earlier + index),
        Value::Start(index) => place(index).map_or(value, |(start, _)| start),
        Value::End(index) => place(index).map_or(value, |(_, end)| end),
    });
    Recipe { calls, result }
}

/// Adds the calls of `recipe` to `calls`, with `moved` values, and gives its result.
fn append(recipe: &Recipe, calls: &mut Vec<(Callee, Vec<Value>)>, moved: impl Fn(Value) -> Value) -> Value {
    for (callee, values) in &recipe.calls {
        calls.push((*callee, values.iter().copied().map(&moved).collect()));
    }
    moved(recipe.result)
}

/// Where a run of a rule's `length` symbols starts and ends. An empty run fills the gap between its neighbours.
fn ends(run: &Range<usize>, length: usize) -> (Value, Value) {
    if !run.is_empty() {
        return (Value::Start(run.start), Value::End(run.end - 1));
    }
    let start = run.start.checked_sub(1).map_or(Value::Start(0), Value::End);
    let end = if run.start < length { Value::Start(run.start) } else { Value::End(length.saturating_sub(1)) };
    (start, end)
}
