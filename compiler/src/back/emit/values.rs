//! The struct `Values`, which holds the values of the symbols on a parser's stack.
//!
//! There is one stack for each type, so no value is ever wrapped in a tagged union.

use std::hash::Hash;

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use rustc_hash::FxHashSet;

use super::bounds::renamed;
use super::frame::{Frame, number};
use super::mover::{Held, Mover};
use super::{actions, alike};
use crate::base::{FxIndexMap, Id};
use crate::grammar::{Predicate, Symbol, TokenValue};

/// The struct `Values`. With `for_tables`, it implements the runtime's `Actions`.
pub(super) fn items(frame: &Frame, for_tables: bool) -> Option<TokenStream> {
    let semantics = frame.language.semantics.as_ref()?;
    let (generics, text, location) = (frame.generics(), frame.text_type(), frame.location_type());
    let mut fields = Vec::new();
    let mut parameters = frame.parameters();
    for (name, ty) in frame.parameter_names().into_iter().zip(&frame.types.parameters) {
        fields.push((name, quote!(#ty), quote!()));
    }
    fields.push((
        format_ident!("input"),
        quote!(&'input #text),
        if frame.external { quote!(: "") } else { quote!() },
    ));
    if !frame.external {
        parameters.extend(quote!(input: &'input #text));
    }
    let own = renamed(&semantics.generics);
    if !own.is_empty() {
        let (lifetimes, types) = (&own.lifetimes, &own.types);
        let ty = quote!(::core::marker::PhantomData<fn(#(&#lifetimes (),)* #(*const #types),*)>);
        fields.push((format_ident!("generics"), ty, quote!(: ::core::marker::PhantomData)));
    }
    let (token, bounds) = (frame.token_type(), frame.bounds());
    let hand_over = frame.recovers_tokens().then(|| {
        let ty = quote!(scan::Vec<(#location, #token, #location)>);
        fields.push((format_ident!("dropped"), ty, quote!(: scan::Vec::new())));
        quote! {
            fn hand_over(&mut self, lexemes: &[v1::Lexeme<#token, #location>]) {
                self.dropped = lexemes.iter().cloned().map(|each| (each.start, each.token, each.end)).collect();
            }
        }
    });
    if frame.stacks.places.is_some() {
        fields.push((format_ident!("places"), quote!(v2::Edges<#location>), quote!(: Default::default())));
    }
    let used: FxHashSet<_> =
        frame.stacks.valued.iter().filter_map(|&symbol| frame.types.index(symbol)).collect();
    for (_, alias) in frame.types.values.iter().enumerate().filter(|(index, _)| used.contains(index)) {
        fields.push((
            format_ident!("{}_stack", alias.snake),
            quote!(scan::Vec<#alias>),
            quote!(: scan::Vec::new()),
        ));
    }
    let declarations = fields.iter().map(|(name, ty, _)| quote!(#name: #ty));
    let initialisers = fields.iter().map(|(name, _, value)| quote!(#name #value));
    let finishers = frame.grammar.starts.iter().enumerate().map(|(entry, &start)| {
        let name = frame.finisher(entry);
        match frame.types.of(Symbol::Nonterminal(start)) {
            Some(alias) => {
                let stack = format_ident!("{}_stack", alias.snake);
                quote!(fn #name(mut self) -> #alias { scan::pop(&mut self.#stack) })
            }
            None => quote!(fn #name(self) {}),
        }
    });
    let comment = frame.comment("The values of the symbols on the parser's stack, by type.");
    let terminal_of = frame.external.then(|| {
        quote!(
            use actions::terminal_of;
        )
    });
    let actions = for_tables.then(|| implement_actions(frame));
    Some(quote! {
        use super::actions;
        #terminal_of

        #comment
        struct Values #generics #bounds { #(#declarations),* }

        #[allow(clippy::wrong_self_convention)]
        impl #generics Values #generics #bounds {
            fn new(#parameters) -> Self { Self { #(#initialisers),* } }
            #hand_over
            #(#finishers)*
        }

        #actions
    })
}

fn implement_actions(frame: &Frame) -> Option<TokenStream> {
    let (semantics, grammar) = (frame.language.semantics.as_ref()?, frame.grammar);
    let (mut shifts, mut recovered, mut reductions) = (TokenStream::new(), None, TokenStream::new());
    let plain = frame.stacks.places.as_ref().map_or(quote!(), |_| quote!(self.places.latest = end;));
    for terminals in grouped(grammar.terminals.ids().skip(2), |id| alike::token_kind(frame, id)) {
        let mut mover = Mover::for_tables(frame);
        let held = mover.hold(Symbol::Terminal(terminals[0]));
        let (shift, push) = (mover.shift(terminals[0], &held), mover.push(&held));
        let (comment, pattern) = (frame.comment(&grammar.symbol_text(held.symbol)), pattern(&terminals));
        match semantics.terminals[terminals[0]] {
            TokenValue::Recovered => recovered = Some(quote!(#shift #push)),
            _ if shift.to_string() == plain.to_string() => {}
            _ => shifts.extend(quote!(#comment #pattern => { #shift #push })),
        }
    }
    let rules =
        grammar.rules.ids().filter(|&id| frame.options.fallback || frame.automaton.rules.contains(id));
    for ids in grouped(rules, |id| alike::reduction_kind(frame, id)) {
        let (rule, mut mover) = (&grammar.rules[ids[0]], Mover::for_tables(frame));
        let parts: Vec<_> = rule.rhs.iter().map(|&symbol| mover.hold(symbol)).collect();
        let mut whole = mover.hold(Symbol::Nonterminal(rule.lhs));
        let action = mover.reduce(ids[0], &parts, &mut whole);
        if !action.is_empty() || !parts.iter().flat_map(Held::variables).eq(whole.variables()) {
            let (pops, push, pattern) =
                (parts.iter().rev().map(|part| mover.pop(part)), mover.push(&whole), pattern(&ids));
            reductions.extend(quote!(#pattern => { #(#pops)* #action #push }));
        }
    }
    let (generics, text, token) = (frame.generics(), frame.text_type(), frame.token_type());
    let (location, user_error, error) = (frame.location_type(), frame.user_error_type(), frame.error_type());
    let (text, slice) = match frame.external {
        true => (quote!(()), quote!()),
        false => (quote!(&'input #text), quote!(&self.input[lexeme.start..lexeme.end])),
    };
    let (recovered, bounds) = (recovered.into_iter(), frame.bounds());
    let predicates = predicates(frame);
    Some(quote! {
        #[allow(clippy::match_single_binding, clippy::single_match)]
        impl #generics v1::Actions for Values #generics #bounds {
            type Token = #token;
            type Location = #location;
            type Error = #user_error;
            type Text = #text;

            #[inline]
            fn text(&self, lexeme: &v1::Lexeme<#token, #location>) -> Self::Text { #slice }

            #[inline]
            fn shift(&mut self, lexeme: v1::Lexeme<#token, #location>, text: Self::Text) -> Result<(), #user_error> {
                let v1::Lexeme { terminal, token, start, end } = lexeme;
                match terminal { #shifts _ => { #plain } }
                Ok(())
            }

            #[inline]
            fn reduce(&mut self, rule: u32) -> Result<(), #user_error> {
                match rule { #reductions _ => {} }
                Ok(())
            }

            #(fn shift_error(&mut self, error: #error, start: #location, end: #location) { #recovered })*

            #predicates
        }
    })
}

/// The methods by which the machine asks a predicate. Each borrows the values, and puts them back.
fn predicates(frame: &Frame) -> Option<TokenStream> {
    let mut arms = Vec::new();
    for Predicate { rule, bindings, .. } in &frame.language.semantics.as_ref()?.predicates {
        let mut mover = Mover::for_tables(frame);
        let parts: Vec<_> = frame.grammar.rules[*rule].rhs.iter().map(|&symbol| mover.hold(symbol)).collect();
        let (pops, pushes) =
            (parts.iter().rev().map(|part| mover.pop(part)), parts.iter().map(|part| mover.push(part)));
        let bound = parts.iter().zip(bindings).filter(|(_, pattern)| pattern.is_some());
        let values = bound.map(|(part, _)| part.value.as_ref().map_or(quote!(&()), |value| quote!(&#value)));
        let arguments = mover.state().into_iter().chain(values);
        let types = frame.generics().turbofish();
        let (number, function) = (number(rule.index()), actions::predicate(frame, *rule));
        arms.push(quote!(#number => { #(#pops)* let holds = actions::#function #types(#(#arguments),*); #(#pushes)* holds }));
    }
    (!arms.is_empty()).then(|| {
        quote! {
            #[inline]
            fn has_predicates(&self) -> bool { true }

            #[allow(clippy::let_and_return, clippy::unnecessary_mut_passed)]
            fn holds(&mut self, rule: u32) -> bool { match rule { #(#arms)* _ => true } }
        }
    })
}

/// `ids` in groups of one kind, each in order.
fn grouped<I: Id, Kind: Eq + Hash>(ids: impl Iterator<Item = I>, kind: impl Fn(I) -> Kind) -> Vec<Vec<I>> {
    let mut groups = FxIndexMap::<Kind, Vec<I>>::default();
    for id in ids {
        groups.entry(kind(id)).or_default().push(id);
    }
    groups.into_values().collect()
}

/// A pattern for the numbers of `ids`, which are in order.
fn pattern<I: Id>(ids: &[I]) -> TokenStream {
    let runs = ids.chunk_by(|id, next| id.index() + 1 == next.index()).map(|run| {
        let (first, last) = (number(run[0].index()), number(run[run.len() - 1].index()));
        if run.len() == 1 { quote!(#first) } else { quote!(#first..=#last) }
    });
    quote!(#(#runs)|*)
}
