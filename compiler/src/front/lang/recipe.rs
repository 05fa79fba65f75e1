//! How the value of an expansion comes about, and whether it needs code at all.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use rustc_hash::FxHashMap;

use super::binder::Pick;
use super::derive::Derived;
use super::expand::{Expansion, Expansions};
use super::shape::{Kind, Make, Production, ShapeId, Shapes};
use super::syntax::Alternative;
use super::tokens::mentions;
use super::types::Types;
use super::vocabulary::Vocabulary;
use crate::grammar::{RuleAction, TerminalId, TokenValue};

pub(super) struct Recipes<'a> {
    pub shapes: &'a Shapes<'a>,
    pub types: &'a Types,
    pub derived: &'a Derived,
    pub vocabulary: &'a Vocabulary,
    /// The expansions of the options whose values come from a tail.
    pub choices: &'a FxHashMap<ShapeId, Expansions>,
}

/// How one production's value is written.
pub(super) enum Recipe<'a> {
    /// The ingredients as they are. An error in their type is shown at `place`.
    Tuple {
        place: Option<proc_macro2::Span>,
    },
    Template(fn(&[TokenStream]) -> TokenStream),
    Code {
        patterns: Vec<TokenStream>,
        body: Option<&'a TokenStream>,
        fallible: bool,
    },
}

impl<'a> Recipes<'a> {
    /// The action of `expansion`, if it needs no code of its own.
    pub fn shortcut(&self, expansion: &Expansion) -> Option<RuleAction> {
        match self.conversion(expansion) {
            Some(terminal) => Some(RuleAction::Convert(terminal)),
            None => self.forwarded(expansion).map(RuleAction::Forward),
        }
    }

    /// `value`, made such that a `return` in the action of `expansion` leaves only that action.
    pub fn confined(&self, expansion: &Expansion, value: TokenStream, fallible: bool) -> TokenStream {
        let Make::Written(Alternative { action: Some(action), .. }) = self.production(expansion).make else {
            return value;
        };
        if !mentions(action.code.clone(), "return") {
            return value;
        }
        let ty = self.types.render(&self.types.of[expansion.shape]);
        let ty = if fallible { quote!(::core::result::Result<#ty, _>) } else { ty };
        quote!(::mal_runtime::v1::scan::convert_to((), |()| -> #ty { #value }))
    }

    /// `result`, which the action of `expansion` gives, with an error of the grammar's type.
    pub fn settled(&self, expansion: &Expansion, result: TokenStream) -> TokenStream {
        if self.shapes.file.error.is_some() {
            return result;
        }
        let ty = self.types.render(&self.types.of[expansion.shape]);
        quote!({
            use ::mal_runtime::v2::cause::Settle as _;
            ::mal_runtime::v2::cause::Outcome::<#ty, _>(#result).settle()
        })
    }

    /// The value in `result`, whose error ends the action that `expansion` is part of.
    pub fn unwrapped(&self, expansion: &Expansion, result: TokenStream) -> TokenStream {
        let result = self.settled(expansion, result);
        match &self.shapes.file.error {
            Some(error) => quote!(::core::convert::identity::<::core::result::Result<_, #error>>(#result)?),
            None => quote!((#result)?),
        }
    }

    pub fn production(&self, expansion: &Expansion) -> &'a Production<'a> {
        &self.shapes.all[expansion.shape].productions[expansion.production]
    }

    pub fn recipe(&self, expansion: &Expansion) -> Recipe<'a> {
        let (production, ty) = (self.production(expansion), &self.types.of[expansion.shape]);
        let patterns = || production.picks.iter().map(|(_, binder)| binder.pattern()).collect::<Vec<_>>();
        match &production.make {
            Make::Written(Alternative { action: Some(action), .. }) => {
                Recipe::Code { patterns: patterns(), body: Some(&action.code), fallible: action.fallible }
            }
            _ if ty.is_unit() => Recipe::Code {
                patterns: vec![quote!(_); production.picks.len()],
                body: None,
                fallible: false,
            },
            Make::Written(alternative) => match self.derived.constructors.get(&expansion.shape) {
                Some(constructors) => {
                    let (patterns, body) = &constructors[expansion.production];
                    Recipe::Code { patterns: patterns.clone(), body: Some(body), fallible: false }
                }
                None if self.types.same(ty, &self.types.kept(production)) => Recipe::Tuple { place: None },
                None => {
                    let index =
                        if let Some((Pick::Value(index), _)) = production.picks.first() { *index } else { 0 };
                    let place = alternative.sequence.items.get(index).map(|item| item.term.anchor);
                    Recipe::Tuple { place: Some(place.unwrap_or_else(proc_macro2::Span::call_site)) }
                }
            },
            Make::Keyword => match self.keyword_value(expansion) {
                Some(value) => Recipe::Code { patterns: vec![quote!(_)], body: Some(value), fallible: false },
                None => Recipe::Tuple { place: None },
            },
            Make::Tuple => Recipe::Tuple { place: None },
            Make::Template(template) => Recipe::Template(*template),
            Make::Code(body) => Recipe::Code { patterns: patterns(), body: Some(body), fallible: false },
        }
    }

    fn keyword_value(&self, expansion: &Expansion) -> Option<&'a TokenStream> {
        let kind = |shape: ShapeId| &self.shapes.all[shape].kind;
        let token = *kind(expansion.shape).children().first()?;
        match (kind(token), kind(self.production(expansion).parts[0])) {
            (&Kind::Token(token), &Kind::Token(keyword)) => self.vocabulary.keyword_value(token, keyword),
            _ => None,
        }
    }

    /// The token whose conversion gives the value of a keyword that is read as that token.
    fn conversion(&self, expansion: &Expansion) -> Option<TerminalId> {
        let (Kind::Word(token) | Kind::Keywords(token, _)) = self.shapes.all[expansion.shape].kind else {
            return None;
        };
        let Kind::Token(terminal) = self.shapes.all[token].kind else { return None };
        let converts = matches!(self.vocabulary.values[terminal], TokenValue::Converted { .. });
        (converts && matches!(self.production(expansion).make, Make::Keyword)).then_some(terminal)
    }

    /// Whether the user's code runs in `expansion`, so that it matters when, and with what names in scope.
    fn has_effects(&self, expansion: &Expansion) -> bool {
        matches!(self.production(expansion).make, Make::Written(Alternative { action: Some(_), .. }))
            || self.any_effects(expansion)
    }

    fn any_effects(&self, parent: &Expansion) -> bool {
        (0..parent.children.len()).any(|index| self.part_has_effects(parent, index))
    }

    pub fn part_has_effects(&self, parent: &Expansion, index: usize) -> bool {
        match (&parent.children[index], self.choices.get(&self.production(parent).parts[index])) {
            (Some(child), _) => self.has_effects(child),
            (None, Some(choices)) => choices.iter().any(|choice| self.has_effects(choice)),
            (None, None) => false,
        }
    }

    /// The symbol whose value is that of `expansion`, unchanged.
    fn forwarded(&self, expansion: &Expansion) -> Option<usize> {
        let production = self.production(expansion);
        let [(pick @ Pick::Value(index), _)] = &production.picks[..] else { return None };
        let unchanged = match self.recipe(expansion) {
            Recipe::Tuple { place } => place.is_none(),
            Recipe::Code { patterns, body: Some(body), fallible: false } => {
                syn::parse2::<Ident>(body.clone()).is_ok_and(|name| name == patterns[0].to_string())
                    && self.types.same(&self.types.of[expansion.shape], self.types.picked(production, pick))
            }
            _ => false,
        };
        if !unchanged || self.any_effects(expansion) {
            return None;
        }
        let within = expansion.children[*index].as_ref().map_or(Some(0), |child| self.forwarded(child))?;
        Some(expansion.offset(*index) + within)
    }
}
