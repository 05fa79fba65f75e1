//! The hash tables in which a lexer looks up whole words.

use proc_macro2::TokenStream;
use quote::quote;
use rustc_hash::FxHashMap;

use super::dfa::Dfa;
use crate::back::emit::frame::{Frame, number};
use crate::grammar::TerminalId;

/// An expression for the keyword in `bytes[start..end]`, or else `token`; and the tables that it uses.
pub(super) fn lookup(frame: &Frame, dfa: &Dfa) -> (TokenStream, TokenStream) {
    let mut items = TokenStream::new();
    let mut lookup = quote!(token);
    // The exact keywords beside those of any case are often all operators. Then the first byte tells the table.
    let has_letter = |text: &str| text.starts_with(|first: char| first.is_ascii_alphabetic());
    let by_first_byte = dfa.keywords.iter().any(|keyword| keyword.ignore_case)
        && dfa.keywords.iter().all(|keyword| keyword.ignore_case == has_letter(&keyword.text));
    for (name, fold) in [(quote!(ANY_CASE_KEYWORDS), true), (quote!(KEYWORDS), false)] {
        let keywords = dfa.keywords.iter().filter(|keyword| keyword.ignore_case == fold);
        let keywords: FxHashMap<_, _> =
            keywords.map(|keyword| (keyword.text.clone(), keyword.terminal)).collect();
        if !keywords.is_empty() {
            items.extend(table(frame, &name, &keywords, fold));
            lookup = if by_first_byte && !fold {
                quote!(if bytes[start].is_ascii_alphabetic() { #lookup } else { #name.find(bytes, start, end).unwrap_or(token) })
            } else {
                quote!(#name.find(bytes, start, end).unwrap_or(#lookup))
            };
        }
    }
    (lookup, items)
}

/// A static hash table, at most a third full.
pub(super) fn table(
    frame: &Frame,
    name: &TokenStream,
    words: &FxHashMap<String, TerminalId>,
    fold: bool,
) -> TokenStream {
    let slots = number((3 * words.len() + 1).next_power_of_two());
    let mut words: Vec<_> = words.iter().collect();
    words.sort_by_key(|&(text, terminal)| (terminal, text));
    let (texts, variants): (Vec<_>, Vec<_>) =
        words.into_iter().map(|(text, id)| (text, frame.names.variant(*id))).unzip();
    quote! {
        #[allow(long_running_const_eval)]
        static #name: scan::Words<Token, #slots, #fold> = scan::Words::new(&[#((#texts, Token::#variants)),*]);
    }
}
