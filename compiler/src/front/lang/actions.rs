//! The Rust for each plain rule: the user's action, around the values of all that was expanded into it.
//!
//! Values move and are never copied. The actions of `inline` rules run in the order written, just before that of
//! the rule that holds them, and each sees only its own names.

use std::ops::Range;

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use rustc_hash::FxHashSet;

use super::binder::Pick;
use super::derive::{self, Derived};
use super::flatten::{Expansion, Flattened};
use super::shape::{Kind, Make, Production, ShapeId, Shapes};
use super::syntax::{Alternative, Input};
use super::tokens::mentions;
use super::types::{Type, Types};
use super::vocabulary::Vocabulary;
use crate::base::{Diagnostic, Diagnostics, Span};
use crate::grammar::{Code, External, RuleAction, Semantics, TerminalId, TokenValue};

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
    let context = Context { shapes, types: &types, derived: &derived, vocabulary };
    let actions = flattened.expansions.values().iter().map(|expansion| context.action(expansion)).collect();
    let rust_type = |&shape: &ShapeId| {
        let tokens = types.render(&types.of[shape]);
        syn::parse2(tokens.clone()).unwrap_or(syn::Type::Verbatim(tokens))
    };
    let (uses, module) = (&file.uses, &derived.module);
    Semantics {
        items: quote!(#uses #module),
        error: file.error.clone(),
        state: file.state.clone(),
        external: match &file.input {
            Some(Input::Tokens { token, location }) => {
                Some(External { token: (**token).clone(), location: (**location).clone() })
            }
            _ => None,
        },
        types: flattened.shapes.values().iter().map(rust_type).collect(),
        actions,
        terminals: vocabulary.values.clone(),
    }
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

pub(super) fn no_type(span: &Span) -> Diagnostic {
    Diagnostic::error(format!("the value of `{}` is used, but it has no type", span.text()))
        .at(span.clone(), "its alternatives differ in type, or hold it again")
        .help("make it a rule with a type, as in `Name: Type = { … => … }`")
}

struct Context<'a> {
    shapes: &'a Shapes<'a>,
    types: &'a Types,
    derived: &'a Derived,
    vocabulary: &'a Vocabulary,
}

/// How one production's value is written.
enum Recipe<'a> {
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

impl<'a> Context<'a> {
    fn action(&self, expansion: &Expansion) -> RuleAction {
        if let Some(terminal) = self.conversion(expansion) {
            return RuleAction::Convert(terminal);
        } else if let Some(index) = self.forwarded(expansion) {
            return RuleAction::Forward(index);
        }
        let bindings = vec![None; expansion.symbols.len()];
        let code = Code { bindings, spans: Vec::new(), body: TokenStream::new(), fallible: false };
        let mut writer = Writer { context: self, code, temporaries: 0 };
        let (mut statements, mut value, fallible) = writer.production(expansion, 0, true);
        if writer.code.fallible {
            // The action's error may be of another type than those of its inline parts.
            if fallible {
                let result = self.unwrapped(std::mem::replace(&mut value, quote!(__value)));
                statements.extend(quote!(let __value = #result;));
            }
            value = quote!(::core::result::Result::Ok(#value));
        }
        RuleAction::Code(Code {
            body: block(statements, value),
            fallible: fallible || writer.code.fallible,
            ..writer.code
        })
    }

    /// The value in `result`, whose error ends the action that it is part of.
    fn unwrapped(&self, result: TokenStream) -> TokenStream {
        let error = self.shapes.file.error.as_ref().map_or(quote!(_), ToTokens::to_token_stream);
        quote!(::core::convert::identity::<::core::result::Result<_, #error>>(#result)?)
    }

    fn production(&self, expansion: &Expansion) -> &'a Production<'a> {
        &self.shapes.all[expansion.shape].productions[expansion.production]
    }

    fn recipe(&self, expansion: &Expansion) -> Recipe<'a> {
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
            Make::Tuple | Make::Keyword => Recipe::Tuple { place: None },
            Make::Template(template) => Recipe::Template(*template),
            Make::Code(body) => Recipe::Code { patterns: patterns(), body: Some(body), fallible: false },
        }
    }

    /// The token whose conversion gives the value of a keyword that is read as that token.
    fn conversion(&self, expansion: &Expansion) -> Option<TerminalId> {
        let Kind::Word(token) = self.shapes.all[expansion.shape].kind else { return None };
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
        parent.children.iter().flatten().any(|child| self.has_effects(child))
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
        Some(offset(expansion, *index) + within)
    }
}

/// How many symbols come before the part at `index`.
fn offset(expansion: &Expansion, index: usize) -> usize {
    expansion.children[..index]
        .iter()
        .map(|child| child.as_ref().map_or(1, |child| child.symbols.len()))
        .sum()
}

fn block(statements: TokenStream, value: TokenStream) -> TokenStream {
    match (statements.is_empty(), value.is_empty()) {
        (true, true) => quote!(()),
        (true, false) => value,
        (false, _) => quote!({ #statements #value }),
    }
}

struct Writer<'a> {
    context: &'a Context<'a>,
    code: Code,
    temporaries: usize,
}

impl Writer<'_> {
    /// Statements, the expression that ends them, and whether that is a `Result`. The symbols of `expansion`
    /// start at `base` in the rule.
    fn production(
        &mut self,
        expansion: &Expansion,
        base: usize,
        outermost: bool,
    ) -> (TokenStream, TokenStream, bool) {
        let context = self.context;
        let (production, types) = (context.production(expansion), context.types);
        let mut statements = TokenStream::new();
        let mut early = vec![None; expansion.children.len()];
        for (index, child) in expansion.children.iter().enumerate() {
            let Some(child) = child.as_ref().filter(|child| context.has_effects(child)) else { continue };
            let (name, ty) = (self.temporary(), types.render(&types.of[child.shape]));
            let value = self.value(child, base + offset(expansion, index));
            statements.extend(quote!(let #name: #ty = #value;));
            early[index] = Some(name);
        }
        // With no other code to hide names from, the rule's own symbols are bound straight to the user's names.
        let direct = outermost && statements.is_empty();
        let range =
            |run: &Range<usize>| base + offset(expansion, run.start)..base + offset(expansion, run.end);
        let ingredient = |writer: &mut Self, pick: &Pick| match pick {
            Pick::Span(run) => {
                let name = writer.temporary();
                writer.code.spans.push((name.clone(), range(run)));
                name.into_token_stream()
            }
            Pick::Value(index) => match (&early[*index], &expansion.children[*index]) {
                (Some(name), _) => name.to_token_stream(),
                (None, Some(child)) => writer.value(child, base + offset(expansion, *index)),
                (None, None) => {
                    let at = base + offset(expansion, *index);
                    writer.code.bindings[at].insert(format_ident!("__symbol{at}").into_token_stream()).clone()
                }
            },
        };
        let mut ingredients =
            || production.picks.iter().map(|(pick, _)| ingredient(self, pick)).collect::<Vec<_>>();
        match context.recipe(expansion) {
            Recipe::Template(template) => (statements, template(&ingredients()), false),
            Recipe::Tuple { place } => {
                let mut values = ingredients();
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
                for ((pick, _), pattern) in production.picks.iter().zip(patterns) {
                    match (pick, syn::parse2::<Ident>(pattern.clone())) {
                        _ if pattern.to_string() == "_" => {}
                        (Pick::Span(run), Ok(name)) if direct => self.code.spans.push((name, range(run))),
                        (Pick::Value(index), _) if direct && expansion.children[*index].is_none() => {
                            self.code.bindings[offset(expansion, *index)] = Some(pattern);
                        }
                        _ => {
                            let (ty, value) =
                                (types.render(types.picked(production, pick)), ingredient(self, pick));
                            statements.extend(quote!(let #pattern: #ty = #value;));
                        }
                    }
                }
                (statements, body.cloned().unwrap_or_default(), fallible)
            }
        }
    }

    /// The value of a part that was expanded.
    fn value(&mut self, expansion: &Expansion, base: usize) -> TokenStream {
        let (statements, mut value, fallible) = self.production(expansion, base, false);
        let action = match self.context.production(expansion).make {
            Make::Written(alternative) => alternative.action.as_ref(),
            _ => None,
        };
        if action.is_some_and(|action| mentions(action.code.clone(), "return")) {
            value = quote!((|| #value)());
        }
        if fallible {
            self.code.fallible = true;
            value = self.context.unwrapped(value);
        }
        block(statements, value)
    }

    fn temporary(&mut self) -> Ident {
        self.temporaries += 1;
        format_ident!("__part{}", self.temporaries)
    }
}
