//! Writes the Rust of one rule: the user's action, around the values of all that was expanded into it.
//!
//! Values move and are never copied. The actions of `inline` rules run in the order written, just before that of
//! the rule that holds them, and each sees only its own names.

use std::ops::Range;

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::binder::Pick;
use super::expand::Expansion;
use super::recipe::{Recipe, Recipes};
use super::tails;
use super::tokens::mentions;
use crate::grammar::Code;

pub(super) fn action(recipes: &Recipes, expansion: &Expansion) -> Code {
    let mut writer = Writer::new(recipes, expansion);
    let (statements, mut value, fallible) = writer.production(expansion, 0, true);
    if fallible {
        // Each `return` may have an error of its own type too.
        if recipes.shapes.file.error.is_none() {
            value = recipes.confined(expansion, value, true);
        }
        value = recipes.settled(expansion, value);
    } else if writer.code.fallible {
        value = quote!(::core::result::Result::Ok(#value));
    }
    Code { body: block(statements, value), fallible: fallible || writer.code.fallible, ..writer.code }
}

/// The code for one expansion of an option that comes from a tail. Its body is the value itself, and if it is
/// `fallible`, leaves by `?`.
pub(super) fn arm(recipes: &Recipes, expansion: &Expansion) -> Code {
    let mut writer = Writer::new(recipes, expansion);
    let body = writer.value(expansion, 0);
    Code { body, ..writer.code }
}

fn block(statements: TokenStream, value: TokenStream) -> TokenStream {
    match (statements.is_empty(), value.is_empty()) {
        (true, true) => quote!(()),
        (true, false) => value,
        (false, _) => quote!({ #statements #value }),
    }
}

struct Writer<'a> {
    recipes: &'a Recipes<'a>,
    code: Code,
    temporaries: usize,
}

/// An expansion within the rule.
struct Site<'a> {
    expansion: &'a Expansion,
    /// Where its symbols start in the rule.
    base: usize,
    /// For each part that runs the user's code, the variable that already holds its value.
    early: Vec<Option<Ident>>,
}

impl Site<'_> {
    fn symbols(&self, parts: &Range<usize>) -> Range<usize> {
        self.base + self.expansion.offset(parts.start)..self.base + self.expansion.offset(parts.end)
    }
}

impl<'a> Writer<'a> {
    fn new(recipes: &'a Recipes<'a>, expansion: &Expansion) -> Self {
        let bindings = vec![None; expansion.symbols.len()];
        let code = Code { bindings, spans: Vec::new(), body: TokenStream::new(), fallible: false };
        Self { recipes, code, temporaries: 0 }
    }

    /// Statements, the expression that ends them, and whether that is a `Result`. The symbols of `expansion`
    /// start at `base` in the rule.
    fn production(
        &mut self,
        expansion: &Expansion,
        base: usize,
        outermost: bool,
    ) -> (TokenStream, TokenStream, bool) {
        let (production, types) = (self.recipes.production(expansion), self.recipes.types);
        let mut statements = TokenStream::new();
        let mut site = Site { expansion, base, early: vec![None; expansion.children.len()] };
        for (index, &part) in production.parts.iter().enumerate() {
            if self.recipes.part_has_effects(expansion, index) {
                let (name, ty) = (self.temporary(), types.render(&types.of[part]));
                let value = self.part(&site, index);
                statements.extend(quote!(let #name: #ty = #value;));
                site.early[index] = Some(name);
            }
        }
        match self.recipes.recipe(expansion) {
            Recipe::Template(template) => (statements, template(&self.ingredients(&site)), false),
            Recipe::Tuple { place } => {
                let mut values = self.ingredients(&site);
                let mut value =
                    if values.len() == 1 { values.swap_remove(0) } else { quote!((#(#values),*)) };
                if let Some(place) = place {
                    let (name, ty) = (Ident::new("__value", place), types.render(&types.kept(production)));
                    statements.extend(quote!(let #name: #ty = #value;));
                    value = name.into_token_stream();
                }
                (statements, value, false)
            }
            Recipe::Code { patterns, body, fallible } => {
                // With no other code to hide names from, the rule's own symbols are bound straight to the user's names.
                let direct = outermost && statements.is_empty();
                for ((pick, _), pattern) in production.picks.iter().zip(patterns) {
                    statements.extend(self.bind(&site, pick, pattern, direct));
                }
                (statements, body.cloned().unwrap_or_default(), fallible)
            }
        }
    }

    /// Binds an ingredient to `pattern`: if `direct`, where it can, as a parameter; else by the statement returned.
    fn bind(&mut self, site: &Site, pick: &Pick, pattern: TokenStream, direct: bool) -> Option<TokenStream> {
        let (production, types) = (self.recipes.production(site.expansion), self.recipes.types);
        let is_symbol = |index: usize| {
            site.expansion.children[index].is_none()
                && !self.recipes.choices.contains_key(&production.parts[index])
        };
        // The state is a parameter too, which only a statement can hide.
        let mut state = self.recipes.shapes.file.parameters.iter();
        let direct = direct && !state.any(|each| mentions(pattern.clone(), &each.name.to_string()));
        match (pick, syn::parse2::<Ident>(pattern.clone())) {
            _ if pattern.to_string() == "_" => {}
            (Pick::Span(run), Ok(name)) if direct => self.code.spans.push((name, site.symbols(run))),
            (&Pick::Value(index), _) if direct && is_symbol(index) => {
                self.code.bindings[site.expansion.offset(index)] = Some(pattern);
            }
            _ => {
                let (ty, value) = (types.render(types.picked(production, pick)), self.ingredient(site, pick));
                return Some(quote!(let #pattern: #ty = #value;));
            }
        }
        None
    }

    fn ingredients(&mut self, site: &Site) -> Vec<TokenStream> {
        let picks = &self.recipes.production(site.expansion).picks;
        picks.iter().map(|(pick, _)| self.ingredient(site, pick)).collect()
    }

    fn ingredient(&mut self, site: &Site, pick: &Pick) -> TokenStream {
        match pick {
            Pick::Span(run) => {
                let name = self.temporary();
                self.code.spans.push((name.clone(), site.symbols(run)));
                name.into_token_stream()
            }
            &Pick::Value(index) => match &site.early[index] {
                Some(name) => name.to_token_stream(),
                None => self.part(site, index),
            },
        }
    }

    fn part(&mut self, site: &Site, index: usize) -> TokenStream {
        let at = site.base + site.expansion.offset(index);
        if let Some(child) = &site.expansion.children[index] {
            return self.value(child, at);
        }
        let symbol = format_ident!("__symbol{at}").into_token_stream();
        self.code.bindings[at] = Some(symbol.clone());
        match self.recipes.choices.get(&self.recipes.production(site.expansion).parts[index]) {
            Some(choices) => {
                let arms =
                    (0..choices.len()).map(|index| self.match_arm(&choices[index], index, choices.len()));
                quote!(match #symbol { #(#arms)* })
            }
            None => symbol,
        }
    }

    fn match_arm(&mut self, expansion: &Expansion, index: usize, count: usize) -> TokenStream {
        let Code { bindings, spans, body, fallible } = arm(self.recipes, expansion);
        self.code.fallible |= fallible;
        let values = bindings.into_iter().map(|binding| binding.unwrap_or(quote!(_)));
        let spans = spans.iter().map(|(name, _)| name);
        let pattern = tails::choice(index, count, quote!((#(#values,)* #(#spans,)*)));
        quote!(#pattern => #body,)
    }

    /// The value of a part that was expanded.
    fn value(&mut self, expansion: &Expansion, base: usize) -> TokenStream {
        let (statements, value, fallible) = self.production(expansion, base, false);
        let mut value = self.recipes.confined(expansion, value, fallible);
        if fallible {
            self.code.fallible = true;
            value = self.recipes.unwrapped(expansion, value);
        }
        block(statements, value)
    }

    fn temporary(&mut self) -> Ident {
        self.temporaries += 1;
        format_ident!("__part{}", self.temporaries)
    }
}
