//! How a token's text becomes its value.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;

use super::syntax::TokenDeclaration;
use crate::grammar::TokenValue;

/// What the lexer gives for a token.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Matched {
    Text,
    /// Bytes that the token's patterns show to be UTF-8.
    Utf8,
    Bytes,
}

/// A token with a type and no conversion is read with `FromStr`. `error` is the grammar's type of errors.
pub(super) fn value(token: &TokenDeclaration, matched: Matched, error: Option<&syn::Type>) -> TokenValue {
    let Some(ty) = token.ty.clone() else { return TokenValue::Text };
    let referent = match &ty {
        syn::Type::Reference(reference) => Some(reference.elem.to_token_stream().to_string()),
        _ => None,
    };
    let convert = match (&token.convert, referent.as_deref()) {
        (Some(convert), _) => convert.clone(),
        (None, Some("[u8]")) if matched == Matched::Text => quote!(::core::primitive::str::as_bytes),
        (None, Some("str")) if matched != Matched::Text => {
            from_text(&ty, matched, error, quote!(::core::result::Result::Ok(__text)))
        }
        (None, Some(_)) => return TokenValue::Text,
        (None, None) => {
            let from_str = quote_spanned!(ty.span()=> <#ty as ::core::str::FromStr>::from_str);
            if matched == Matched::Text && error.is_none() {
                from_str
            } else {
                from_text(&ty, matched, error, checked(quote!(#from_str(__text)), error))
            }
        }
    };
    TokenValue::Converted { ty, convert }
}

/// A function that gives `result`, in which `__text` is the token as a `&str`.
fn from_text(
    ty: &syn::Type,
    matched: Matched,
    error: Option<&syn::Type>,
    result: TokenStream,
) -> TokenStream {
    let decoded = quote!(::core::str::from_utf8(__text));
    let text = match matched {
        Matched::Text => None,
        Matched::Utf8 => Some(quote!(let __text = #decoded.expect("the token matches only UTF-8");)),
        Matched::Bytes => {
            let decoded = checked(decoded, error);
            Some(quote!(let __text = #decoded?;))
        }
    };
    let error = error_type(error);
    quote!(|__text| -> ::core::result::Result<#ty, #error> { #text #result })
}

/// `result`, with its error made one of the grammar's.
fn checked(result: TokenStream, error: Option<&syn::Type>) -> TokenStream {
    let error = error_type(error);
    quote!(#result.map_err(|__cause| {
        use ::mal_runtime::v2::cause::*;
        let __route = &&&Route::<_, #error>::of(&__cause);
        __route.carry(__cause)
    }))
}

fn error_type(error: Option<&syn::Type>) -> TokenStream {
    error.map_or(quote!(::mal_runtime::v1::scan::Failure), ToTokens::to_token_stream)
}
