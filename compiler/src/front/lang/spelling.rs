//! Reads a type as the user spelt it: what it borrows, which derived types it names, and how it holds them.

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::quote_spanned;

use super::tokens::{is_punct, is_word, map_group};

/// The types that keep their arguments on the heap, or nowhere.
const POINTERS: &str =
    "Box Rc Arc Weak Vec VecDeque LinkedList BinaryHeap HashMap HashSet BTreeMap BTreeSet PhantomData";

const FUNCTIONS: [&str; 4] = ["fn", "Fn", "FnMut", "FnOnce"];

/// Makes each elided lifetime `'input`. Those of a function are its own.
pub(super) fn borrow_input(ty: TokenStream) -> TokenStream {
    name_elided(ty, &mut |span| syn::Lifetime::new("'input", span))
}

/// Puts what `name` gives in the place of each elided lifetime.
pub(super) fn name_elided(
    ty: TokenStream,
    name: &mut dyn FnMut(proc_macro2::Span) -> syn::Lifetime,
) -> TokenStream {
    let tokens: Vec<_> = ty.into_iter().collect();
    let (mut output, mut at) = (TokenStream::new(), 0);
    while let Some(token) = tokens.get(at) {
        let (before, next) = (&tokens[..at], tokens.get(at + 1));
        let mut end = at + 1;
        match token {
            _ if is_function(token) => {
                end = end_of_type(&tokens, at);
                output.extend(tokens[at..end].iter().cloned());
            }
            // An array's length is no type.
            _ if is_punct(Some(token), ';') => {
                end = tokens.len();
                output.extend(tokens[at..].iter().cloned());
            }
            TokenTree::Group(group) => output.extend([map_group(group, |inner| name_elided(inner, name))]),
            _ if is_punct(Some(token), '&') && !is_punct(next, '\'') => {
                let lifetime = name(token.span());
                output.extend(quote_spanned!(token.span()=> &#lifetime));
            }
            _ if is_word(Some(token), "_") && is_punct(before.last(), '\'') => {
                output.extend([TokenTree::from(name(token.span()).ident)]);
            }
            _ if is_punct(Some(token), '<') && is_word(before.last(), "Cow") && is_unsized(next) => {
                let lifetime = name(token.span());
                output.extend(quote_spanned!(token.span()=> <#lifetime,));
            }
            _ => output.extend([token.clone()]),
        }
        at = end;
    }
    output
}

fn is_function(token: &TokenTree) -> bool {
    FUNCTIONS.iter().any(|word| is_word(Some(token), word))
}

fn is_unsized(token: Option<&TokenTree>) -> bool {
    is_word(token, "str")
        || matches!(token, Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Bracket)
}

/// Where the type that goes on at `start` ends.
fn end_of_type(tokens: &[TokenTree], start: usize) -> usize {
    let mut angles = 0;
    for at in start..tokens.len() {
        let TokenTree::Punct(punct) = &tokens[at] else { continue };
        match punct.as_char() {
            '>' if is_punct(tokens[..at].last(), '-') => {}
            ',' | ';' | '+' | '>' if angles == 0 => return at,
            '<' => angles += 1,
            '>' => angles -= 1,
            _ => {}
        }
    }
    tokens.len()
}

pub(super) fn borrows_input(ty: TokenStream) -> bool {
    let tokens: Vec<_> = ty.into_iter().collect();
    tokens.iter().enumerate().any(|(at, token)| match token {
        TokenTree::Group(group) => borrows_input(group.stream()),
        _ => is_word(Some(token), "input") && is_punct(tokens[..at].last(), '\''),
    })
}

/// Whether `ty` holds the type `name` in place, so that it adds to the size. An unknown wrapper is taken to.
pub(super) fn holds_in_place(ty: TokenStream, name: &str) -> bool {
    let tokens: Vec<_> = ty.into_iter().collect();
    let mut at = 0;
    while let Some(token) = tokens.get(at) {
        let points = POINTERS.split(' ').any(|word| is_word(Some(token), word))
            || is_function(token)
            || is_punct(Some(token), '&')
            || is_punct(Some(token), '*');
        match token {
            _ if points => at = end_of_type(&tokens, at),
            _ if is_word(Some(token), name) => return true,
            TokenTree::Group(group) if holds_in_place(group.stream(), name) => return true,
            _ => at += 1,
        }
    }
    false
}

/// Replaces each `ast::Name`, with its `<'input>` if it has one, by what `rename` gives for it. So it does with a
/// bare `Name`, for which `rename` is also given `true`.
pub(super) fn rename_derived(
    ty: TokenStream,
    rename: &mut impl FnMut(&Ident, bool) -> Option<Ident>,
) -> TokenStream {
    let tokens: Vec<_> = ty.into_iter().collect();
    let spells = |start: usize, words: &[&str]| {
        let found = tokens.get(start..start + words.len());
        found.is_some_and(|found| found.iter().zip(words).all(|(token, word)| token.to_string() == *word))
    };
    let (mut output, mut at) = (TokenStream::new(), 0);
    while let Some(token) = tokens.get(at) {
        let prefixes = [&["self", ":", ":", "ast", ":", ":"][..], &["ast", ":", ":"]];
        let prefix = prefixes.into_iter().find(|prefix| spells(at, prefix)).map_or(0, <[_]>::len);
        let name = at + prefix;
        let end = if spells(name + 1, &["<", "'", "input", ">"]) { name + 5 } else { name + 1 };
        let is_whole = ![':', '\''].iter().any(|&mark| is_punct(tokens[..at].last(), mark))
            && ![':', '<'].iter().any(|&mark| is_punct(tokens.get(end), mark));
        if is_whole
            && let Some(TokenTree::Ident(name)) = tokens.get(name)
            && let Some(renamed) = rename(name, prefix == 0)
        {
            output.extend([TokenTree::from(renamed)]);
            at = end;
            continue;
        }
        output.extend([match token {
            TokenTree::Group(group) => map_group(group, |inner| rename_derived(inner, rename)),
            _ => token.clone(),
        }]);
        at += 1;
    }
    output
}
