//! Gives each plain rule its action, and each nonterminal its type.

use std::ops::Range;

use proc_macro2::TokenStream;
use quote::quote;
use rustc_hash::FxHashSet;

use super::binder::Pick;
use super::derive;
use super::errors::no_type;
use super::flatten::{Flattened, Origin, Phrase};
use super::recipe::Recipes;
use super::shape::{Make, ShapeId, Shapes};
use super::syntax::{Alternative, Input};
use super::types::{Type, Types};
use super::vocabulary::Vocabulary;
use super::{sharing, tails, writer};
use crate::base::{Diagnostic, Diagnostics, IdVec, components};
use crate::grammar::{External, NonterminalId, RuleAction, RuleId, Semantics};

/// For each tail, the runs of its symbols whose spans it hands up.
type Requests = IdVec<NonterminalId, Vec<Range<usize>>>;

pub(super) fn semantics(
    shapes: &Shapes,
    vocabulary: &Vocabulary,
    flattened: &Flattened,
    diagnostics: &mut Diagnostics,
) -> Semantics {
    let file = shapes.file;
    let mut types = Types::new(shapes, &vocabulary.values);
    let derived = derive::derive(shapes, vocabulary, &mut types, diagnostics);
    check_values(shapes, &types, diagnostics);
    let recipes =
        Recipes { shapes, types: &types, derived: &derived, vocabulary, choices: &flattened.choices };
    let (mut actions, requests) = actions(&recipes, flattened);
    sharing::share(&recipes, flattened, &mut actions);
    let rust_type = |(id, phrase): (_, &Phrase)| {
        let tokens = match phrase {
            Phrase::Shape(shape) => types.render(&types.of[*shape]),
            Phrase::Tail(tail) => {
                tuple_type(&recipes, tail.symbols.iter().map(|slot| slot.shape).collect(), requests[id].len())
            }
        };
        syn::parse2(tokens.clone()).unwrap_or(syn::Type::Verbatim(tokens))
    };
    let (uses, module) = (&file.uses, &derived.module);
    Semantics {
        items: quote!(#uses #module),
        error: file.error.clone(),
        generics: file.generics.clone(),
        parameters: file.parameters.clone(),
        predicates: Vec::new(),
        recovers_tokens: file.recovers_tokens,
        external: match &file.input {
            Some(Input::Tokens { token, location, failure }) => Some(External {
                token: (**token).clone(),
                location: (**location).clone(),
                failure: failure.as_deref().cloned(),
            }),
            _ => None,
        },
        types: flattened.phrases.iter().map(rust_type).collect(),
        actions,
        terminals: vocabulary.values.clone(),
    }
}

fn actions(recipes: &Recipes, flattened: &Flattened) -> (IdVec<RuleId, RuleAction>, Requests) {
    let Flattened { grammar, phrases, origins, .. } = flattened;
    let mut actions: IdVec<RuleId, _> = origins.ids().map(|_| RuleAction::Forward(0)).collect();
    let mut requests: Requests = IdVec::filled(phrases.len(), Vec::new());
    let tails_of = |lhs| grammar.rules_of(lhs).iter().filter_map(|&rule| origins[rule].tail).collect();
    // A tail comes after all the rules that hold it, which make its requests.
    let order = components(&phrases.ids().map(tails_of).collect());
    for lhs in order.into_iter().rev().flat_map(|component| component.members) {
        for &rule in grammar.rules_of(lhs) {
            let Origin { expansion, index, tail } = &origins[rule];
            if let (Phrase::Shape(_), None, Some(action)) = (&phrases[lhs], tail, recipes.shortcut(expansion))
            {
                actions[rule] = action;
                continue;
            }
            let mut code = match &phrases[lhs] {
                Phrase::Shape(_) => writer::action(recipes, expansion),
                Phrase::Tail(own) => tails::action(
                    (*index, recipes.choices[&expansion.shape].len()),
                    (expansion.symbols.len(), own.symbols.len() - 1),
                    writer::arm(recipes, expansion).spans.into_iter().map(|(_, run)| run).collect(),
                    &requests[lhs],
                ),
            };
            if let Some(tail) = *tail {
                code = tails::fold(code, grammar.rules[rule].rhs.len() - 1, &mut requests[tail]);
            }
            actions[rule] = RuleAction::Code(code);
        }
    }
    (actions, requests)
}

/// The type in which a tail hands up the values of `symbols`, and a number of spans.
fn tuple_type(recipes: &Recipes, symbols: Vec<ShapeId>, spans: usize) -> TokenStream {
    let types = recipes.types;
    let mut fields = Vec::new();
    for symbol in symbols {
        let Some(expansions) = recipes.choices.get(&symbol) else {
            fields.push(types.render(&types.of[symbol]));
            continue;
        };
        let mut arms = Vec::new();
        for expansion in expansions.iter() {
            let symbols = expansion.symbols.iter().map(|slot| slot.shape).collect();
            arms.push(tuple_type(recipes, symbols, writer::arm(recipes, expansion).spans.len()));
        }
        fields.push(tails::choice_type(&arms));
    }
    fields.resize(fields.len() + spans, types.render(&types.span));
    quote!((#(#fields,)*))
}

/// Reports alternatives that need a value which is not there.
fn check_values(shapes: &Shapes, types: &Types, diagnostics: &mut Diagnostics) {
    let mut reported = FxHashSet::default();
    for (id, shape) in shapes.all.iter().filter(|(id, _)| !types.derived.contains_key(id)) {
        let declared =
            shapes.declaration(id).is_some_and(|rule| rule.ty.is_some()) && !types.of[id].is_unit();
        for production in &shape.productions {
            let Make::Written(Alternative { action, sequence, .. }) = production.make else { continue };
            if !(declared || action.is_some()) || !reported.insert(sequence.span.range.clone()) {
                continue;
            }
            if action.is_none() && production.picks.is_empty() {
                diagnostics.push(
                    Diagnostic::error(format!("this alternative has no value to give `{}`", shape.name))
                        .at(production.span.clone(), "")
                        .help("add an action: `=> …`"),
                );
            }
            for (pick, _) in &production.picks {
                if let (Pick::Value(index), Type::Unknown) = (pick, types.picked(production, pick)) {
                    diagnostics.push(no_type(&sequence.items[*index].term.span));
                }
            }
        }
    }
}
