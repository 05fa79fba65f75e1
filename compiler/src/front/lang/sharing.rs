//! Gives one action to all the rules that an alternative's options are written out to.
//!
//! `a:A? b:B*` is four rules. Each calls the one function with `Some(a)` or `None`, and with `b` or an empty list.

use std::rc::Rc;

use super::binder::Pick;
use super::expand::{Expansion, Slot};
use super::flatten::{Flattened, Origin, Phrase};
use super::recipe::{Recipe, Recipes};
use super::shape::Kind;
use super::writer;
use crate::base::{FxIndexMap, IdVec};
use crate::grammar::{Argument, Call, RuleAction, RuleId, SharedAction};

/// Replaces the code of such rules with calls.
pub(super) fn share(recipes: &Recipes, flattened: &Flattened, actions: &mut IdVec<RuleId, RuleAction>) {
    let mut alternatives = FxIndexMap::<_, Vec<_>>::default();
    for (rule, Origin { expansion, tail, .. }) in flattened.origins.iter() {
        let lhs = flattened.grammar.rules[rule].lhs;
        if let (Phrase::Shape(_), None, RuleAction::Code(_)) = (&flattened.phrases[lhs], tail, &actions[rule])
            && let Some(parts) = parts(recipes, expansion, 0)
        {
            alternatives.entry((lhs, expansion.shape, expansion.production)).or_default().push((rule, parts));
        }
    }
    for rules in alternatives.into_values().filter(|rules| rules.len() > 1) {
        let action = Rc::new(shared_action(recipes, &flattened.origins[rules[0].0].expansion, rules[0].0));
        for (rule, parts) in rules {
            let expansion = &flattened.origins[rule].expansion;
            let bound = parts.into_iter().zip(&action.code.bindings).filter(|(_, pattern)| pattern.is_some());
            let spans = action
                .code
                .spans
                .iter()
                .map(|(_, run)| expansion.offset(run.start)..expansion.offset(run.end));
            let (values, spans) = (bound.map(|(part, _)| part).collect(), spans.collect());
            actions[rule] = RuleAction::Call(Call { action: Rc::clone(&action), values, spans });
        }
    }
}

/// The action of the alternative behind `expansion`, with none of its parts written out.
fn shared_action(recipes: &Recipes, expansion: &Expansion, first: RuleId) -> SharedAction {
    let parts = &recipes.production(expansion).parts;
    let mut whole = expansion.clone();
    (whole.children, whole.symbols) =
        (vec![None; parts.len()], parts.iter().map(|&shape| Slot { shape, lends: false }).collect());
    let types = parts.iter().map(|&part| recipes.types.render(&recipes.types.of[part])).collect();
    let names: Vec<_> = parts.iter().map(|&part| recipes.shapes.all[part].name.as_str()).collect();
    SharedAction { first, text: names.join(" "), types, code: writer::action(recipes, &whole) }
}

/// The value of each part of `expansion`, whose symbols start at `base`, unless one needs code to make it.
fn parts(recipes: &Recipes, expansion: &Expansion, base: usize) -> Option<Vec<Argument>> {
    let mut values = Vec::new();
    for (index, part) in recipes.production(expansion).parts.iter().enumerate() {
        if recipes.part_has_effects(expansion, index) || recipes.choices.contains_key(part) {
            return None;
        }
        let at = base + expansion.offset(index);
        values.push(match &expansion.children[index] {
            Some(child) => value(recipes, child, at)?,
            None => Argument::Symbol(at),
        });
    }
    Some(values)
}

fn value(recipes: &Recipes, expansion: &Expansion, base: usize) -> Option<Argument> {
    let parts = parts(recipes, expansion, base)?;
    let mut picked = Vec::new();
    for (pick, _) in &recipes.production(expansion).picks {
        let Pick::Value(index) = pick else { return None };
        picked.push(parts[*index].clone());
    }
    match (recipes.recipe(expansion), &recipes.shapes.all[expansion.shape].kind) {
        (Recipe::Template(_), Kind::Optional(_)) => Some(Argument::Option(picked.pop().map(Box::new))),
        (Recipe::Template(_), Kind::OrEmpty(_)) => Some(Argument::EmptyList),
        (Recipe::Tuple { place: None }, _) if picked.len() == 1 => picked.pop(),
        (Recipe::Tuple { place: None }, _) => Some(Argument::Tuple(picked)),
        (Recipe::Code { body: None, .. }, _) => Some(Argument::Tuple(Vec::new())),
        _ => None,
    }
}
