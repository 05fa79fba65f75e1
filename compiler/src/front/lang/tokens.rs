//! Small questions and changes for Rust tokens. They need no syntax tree, which keeps syn's visitors out of the build.

use proc_macro2::{Group, Ident, TokenStream, TokenTree};

pub(super) fn is_punct(token: Option<&TokenTree>, character: char) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == character)
}

pub(super) fn is_word(token: Option<&TokenTree>, word: &str) -> bool {
    matches!(token, Some(TokenTree::Ident(ident)) if ident == word)
}

/// `group` with other tokens inside.
pub(super) fn map_group(group: &Group, change: impl FnOnce(TokenStream) -> TokenStream) -> TokenTree {
    let mut changed = Group::new(group.delimiter(), change(group.stream()));
    changed.set_span(group.span());
    changed.into()
}

/// Whether `word` is an identifier or a lifetime's name anywhere in `tokens`.
pub(super) fn mentions(tokens: TokenStream, word: &str) -> bool {
    any_word(tokens, &|other| other == word)
}

pub(super) fn any_word(tokens: TokenStream, test: &dyn Fn(&Ident) -> bool) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Ident(word) => test(&word),
        TokenTree::Group(group) => any_word(group.stream(), test),
        _ => false,
    })
}

/// Replaces each name in `arguments` by its tokens, unless it names a lifetime or a later segment of a path.
pub(super) fn substitute(tokens: TokenStream, arguments: &[(&str, TokenStream)]) -> TokenStream {
    let (mut output, mut qualified) = (TokenStream::new(), false);
    for token in tokens {
        let argument =
            arguments.iter().find(|(name, _)| matches!(&token, TokenTree::Ident(word) if word == name));
        match (&token, argument) {
            (TokenTree::Group(group), _) => {
                output.extend([map_group(group, |inner| substitute(inner, arguments))])
            }
            (_, Some((_, replacement))) if !qualified => output.extend(replacement.clone()),
            _ => output.extend([token.clone()]),
        }
        qualified = is_punct(Some(&token), ':') || is_punct(Some(&token), '\'');
    }
    output
}
