//! A grammar's generics as the module `generated` spells them.
//!
//! That module sees none of the user's names. So each bound becomes a trait in `actions`, which has the user's traits
//! as its supertraits and holds of just the types that have them.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::{PredicateType, TypeParamBound, WherePredicate};

use crate::grammar::Generics;

/// `generics` without bounds, and with names that hide no generated item, as `Token` or `Output` would.
pub(super) fn renamed(generics: &Generics) -> Generics {
    let rename =
        |name: &Ident| if name.to_string().len() == 1 { name.clone() } else { format_ident!("{name}Type") };
    let types = generics.types.iter().map(rename).collect();
    Generics { lifetimes: generics.lifetimes.clone(), types, bounds: Vec::new() }
}

/// `pub(super) type name<…> = definition;`, with those of `generics` that it names.
pub(super) fn alias(name: &Ident, generics: &Generics, definition: &TokenStream) -> TokenStream {
    // Rust checks no bound on an alias, but needs them to know what `T::Item` is.
    let bounds = generics.where_clause();
    let allowed = bounds.is_some().then(|| quote!(#[allow(type_alias_bounds)]));
    quote!(#allowed pub(super) type #name #generics #bounds = #definition;)
}

#[derive(Default)]
pub(super) struct Bounds {
    /// For `actions`.
    pub items: TokenStream,
    /// For `generated`.
    pub where_clause: Option<TokenStream>,
}

impl Bounds {
    pub fn new(generics: &Generics) -> Self {
        let (mut items, mut predicates) = (TokenStream::new(), Vec::new());
        for (index, bound) in generics.bounds.iter().enumerate() {
            predicates.push(match bound {
                WherePredicate::Type(bound) => predicate(generics, bound, index + 1, &mut items),
                outlives => outlives.to_token_stream(),
            });
        }
        Self { items, where_clause: (!predicates.is_empty()).then(|| quote!(where #(#predicates),*)) }
    }
}

/// `bound` for `generated`. What that names is added to `items`.
fn predicate(
    generics: &Generics,
    bound: &PredicateType,
    number: usize,
    items: &mut TokenStream,
) -> TokenStream {
    let (binder, mut scope) = (&bound.lifetimes, generics.clone());
    for parameter in binder.iter().flat_map(|binder| &binder.lifetimes) {
        if let syn::GenericParam::Lifetime(parameter) = parameter {
            scope.lifetimes.push(parameter.lifetime.clone());
        }
    }
    let written = bound.bounded_ty.to_token_stream();
    let within = scope.within(&written);
    let is_parameter = generics.types.iter().any(|name| *name == written.to_string());
    let subject = if is_parameter {
        renamed(&within).list()
    } else {
        let (name, arguments) = (format_ident!("TypeInBound{number}"), renamed(&within));
        items.extend(alias(&name, &within, &written));
        quote!(actions::#name #arguments)
    };

    let (plain, traits): (Vec<_>, Vec<_>) = bound.bounds.iter().partition(|each| names_no_trait(each));
    let mut all: Vec<_> = plain.iter().map(ToTokens::to_token_stream).collect();
    if !traits.is_empty() {
        // A trait such as `Add` takes `Self` by value.
        let may_be_unsized =
            within.bounds.iter().any(|each| each.to_token_stream().to_string().contains("? Sized"));
        let size = if is_parameter && !may_be_unsized { quote!(Sized) } else { quote!(?Sized) };
        let sized = (is_parameter && !may_be_unsized).then(|| quote!(Sized+));
        let (name, traits) = (format_ident!("Bound{number}"), quote!(#(#traits)+*));
        let own = scope.within(&traits);
        let (list, bounds, arguments) = (own.list(), own.where_clause(), renamed(&own));
        let comma = (!own.is_empty()).then(|| quote!(,));
        items.extend(quote! {
            #[allow(private_bounds, unnameable_types)]
            pub trait #name #own: #sized #traits #bounds {}
            impl<#list #comma Subject: #size + #traits> #name #own for Subject #bounds {}
        });
        all.push(quote!(actions::#name #arguments));
    }
    quote!(#binder #subject: #(#all)+*)
}

/// Whether `bound` is a lifetime or `?Sized`.
fn names_no_trait(bound: &TypeParamBound) -> bool {
    bound.to_token_stream().to_string().starts_with(['\'', '?'])
}
