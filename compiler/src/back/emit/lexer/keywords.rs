//! The hash tables in which a lexer looks up whole words.

use proc_macro2::TokenStream;
use quote::quote;
use rustc_hash::FxHashMap;

use super::dfa::Dfa;
use crate::back::emit::frame::{Frame, number};
use crate::grammar::TerminalId;

/// How many slots a table has for each word, at least.
#[derive(Clone, Copy)]
pub(super) enum Room {
    Usual = 3,
    /// A glance gives up where two words have one slot.
    ForGlances = 12,
}

/// An expression for the keyword in `bytes[start..end]`, or else `token`; and the tables that it uses.
pub(super) fn lookup(frame: &Frame, dfa: &Dfa, room: Room) -> (TokenStream, TokenStream) {
    let mut items = TokenStream::new();
    let mut lookup = quote!(token);
    // The exact keywords beside those of any case are often all operators. Then the first byte tells the table.
    let has_letter = |text: &str| text.starts_with(|first: char| first.is_ascii_alphabetic());
    let by_first_byte = dfa.keywords.iter().any(|keyword| keyword.ignore_case)
        && dfa.keywords.iter().all(|keyword| keyword.ignore_case == has_letter(&keyword.text));
    for (name, fold) in tables() {
        let keywords = dfa.keywords.iter().filter(|keyword| keyword.ignore_case == fold);
        let keywords: FxHashMap<_, _> =
            keywords.map(|keyword| (keyword.text.clone(), keyword.terminal)).collect();
        if !keywords.is_empty() {
            items.extend(table(frame, &name, &keywords, fold, room));
            lookup = if by_first_byte && !fold {
                quote!(if bytes[start].is_ascii_alphabetic() { #lookup } else { #name.find(bytes, start, end).unwrap_or(token) })
            } else {
                quote!(#name.find(bytes, start, end).unwrap_or(#lookup))
            };
        }
    }
    (lookup, items)
}

/// The tables that `lookup` gives.
pub(super) fn names(dfa: &Dfa) -> Vec<TokenStream> {
    let is_used = |(_, fold): &(_, bool)| dfa.keywords.iter().any(|keyword| keyword.ignore_case == *fold);
    tables().into_iter().filter(is_used).map(|(name, _)| name).collect()
}

/// The name of each table and whether it ignores case. A word in both takes the token of the later.
fn tables() -> [(TokenStream, bool); 2] {
    [(quote!(ANY_CASE_KEYWORDS), true), (quote!(KEYWORDS), false)]
}

/// A static hash table.
pub(super) fn table(
    frame: &Frame,
    name: &TokenStream,
    words: &FxHashMap<String, TerminalId>,
    fold: bool,
    room: Room,
) -> TokenStream {
    let slots = number((room as usize * words.len() + 1).next_power_of_two());
    let mut words: Vec<_> = words.iter().collect();
    words.sort_by_key(|&(text, terminal)| (terminal, text));
    let (texts, variants): (Vec<_>, Vec<_>) =
        words.into_iter().map(|(text, id)| (text, frame.names.variant(*id))).unzip();
    quote! {
        #[allow(long_running_const_eval)]
        static #name: scan::Words<Token, #slots, #fold> = scan::Words::new(&[#((#texts, Token::#variants)),*]);
    }
}
