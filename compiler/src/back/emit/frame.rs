//! What every part of the generated module is written from, and the types that they all name.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::names::Names;
use super::options::CodeOptions;
use super::stacks::Stacks;
use super::text;
use super::types::{self, Types};
use crate::analysis::lr::Automaton;
use crate::base::Span;
use crate::grammar::{Grammar, Language, Symbol, Tokens};

/// What every part of `emit` works from. An `entry` is an index into `Grammar::starts`.
pub(super) struct Frame<'a> {
    pub language: &'a Language,
    pub grammar: &'a Grammar,
    pub automaton: &'a Automaton,
    pub options: &'a CodeOptions,
    /// Whether the user brings the tokens.
    pub external: bool,
    /// Whether the lexer asks what the parser can take.
    pub lexer_asks: bool,
    pub names: Names,
    pub types: Types,
    pub stacks: Stacks,
    /// Whether the output will be printed, and so can hold comments.
    pub printed: bool,
}

impl<'a> Frame<'a> {
    pub fn new(
        language: &'a Language,
        automaton: &'a Automaton,
        options: &'a CodeOptions,
        printed: bool,
    ) -> Self {
        let (grammar, external) = (&language.grammar, matches!(language.tokens, Tokens::External));
        let names = Names::new(grammar);
        let types = Types::new(language);
        let stacks = Stacks::new(language, &types);
        let lexer_asks = matches!(&language.tokens, Tokens::Lexed(spec) if spec.asks_parser());
        Self { language, grammar, automaton, options, external, lexer_asks, names, types, stacks, printed }
    }

    /// An attribute that is printed as a `//` comment.
    pub fn comment(&self, comment: &str) -> Option<TokenStream> {
        let comment = self.printed.then(|| format!(" {}", text::one_line(comment)))?;
        Some(quote!(#[comment = #comment]))
    }

    /// An attribute that marks an item as coming from `span`.
    pub fn origin(&self, span: Option<&Span>) -> Option<TokenStream> {
        span.filter(|_| self.printed).map(text::origin)
    }

    pub fn builds_tree(&self) -> bool {
        self.language.semantics.is_none()
    }

    /// What follows `parse_` in the name of an entry point.
    pub fn entry_suffix(&self, entry: usize) -> &str {
        &self.names.entries[entry]
    }

    /// The start symbol, as Markdown.
    pub fn entry_name(&self, entry: usize) -> String {
        text::code(&self.grammar.nonterminals[self.grammar.starts[entry]].name)
    }

    /// `str` or `[u8]`.
    pub fn text_type(&self) -> TokenStream {
        types::text_type(self.language)
    }

    pub fn input_type(&self) -> TokenStream {
        let (text, location, token) = (self.text_type(), self.location_type(), self.token_type());
        match self.external {
            true => quote!(impl IntoIterator<Item = (#location, #token, #location)>),
            false => quote!(&'input #text),
        }
    }

    pub fn token_type(&self) -> TokenStream {
        self.types.token.as_ref().map_or(quote!(Token), ToTokens::to_token_stream)
    }

    pub fn location_type(&self) -> TokenStream {
        self.types.location.as_ref().map_or(quote!(usize), ToTokens::to_token_stream)
    }

    pub fn user_error_type(&self) -> TokenStream {
        match &self.types.error {
            Some(error) => error.to_token_stream(),
            None if self.types.can_fail => quote!(::mal_runtime::ActionError),
            None => quote!(::core::convert::Infallible),
        }
    }

    pub fn error_type(&self) -> TokenStream {
        let Types { error, token, location, .. } = &self.types;
        let borrows = [error, token, location].into_iter().flatten().any(|alias| alias.borrows);
        if borrows { quote!(Error<'input>) } else { quote!(Error) }
    }

    /// `state: &mut T,` or nothing.
    pub fn state_parameter(&self) -> Option<TokenStream> {
        self.types.state.as_ref().map(|state| quote!(state: &mut #state,))
    }

    /// The type that implements the runtime's `Actions`. It names `'input`, and with user state `'state`.
    pub fn values_type(&self) -> TokenStream {
        let (text, error) = (self.text_type(), self.user_error_type());
        match self.builds_tree() {
            true => quote!(v1::TreeBuilder<'input, #text, Token, #error>),
            false => {
                let lifetimes = self.lifetimes();
                quote!(Values #lifetimes)
            }
        }
    }

    /// The lifetime parameters that `values_type` needs, in angle brackets.
    pub fn lifetimes(&self) -> TokenStream {
        if self.types.state.is_some() { quote!(<'input, 'state>) } else { quote!(<'input>) }
    }

    /// An expression of `values_type`. It uses `state`, if there is one, and `input`, unless tokens are external.
    pub fn new_values(&self) -> TokenStream {
        let state = self.types.state.is_some().then(|| quote!(state));
        let arguments = state.into_iter().chain((!self.external).then(|| quote!(input)));
        match self.builds_tree() {
            true => quote!(v1::TreeBuilder::<_, Token, ::core::convert::Infallible>::new(&TABLES, input)),
            false => quote!(Values::new(#(#arguments),*)),
        }
    }

    /// An iterator of the runtime's lexemes. It uses `tokens` if they are external, and otherwise `input`.
    pub fn lexemes(&self, entry: usize) -> TokenStream {
        let lexeme = external_lexeme();
        if self.external {
            quote!(tokens.into_iter().map(|(start, token, end)| #lexeme))
        } else if entry > 0 && self.lexer_asks {
            let entry = number(entry);
            quote!(lexemes(input).of_entry(#entry))
        } else {
            quote!(lexemes(input))
        }
    }

    pub fn output_type(&self, entry: usize) -> TokenStream {
        let text = self.text_type();
        match self.types.of(Symbol::Nonterminal(self.grammar.starts[entry])) {
            _ if self.builds_tree() => quote!(::mal_runtime::Tree<'input, #text>),
            Some(alias) => alias.to_token_stream(),
            None => quote!(()),
        }
    }

    /// An expression of `output_type`, once the input is accepted. It takes `values` by value.
    pub fn finish(&self, entry: usize) -> TokenStream {
        let name = self.finisher(entry);
        quote!(values.#name())
    }

    pub fn finisher(&self, entry: usize) -> Ident {
        if self.builds_tree() {
            format_ident!("finish")
        } else {
            format_ident!("into_{}", self.entry_suffix(entry))
        }
    }
}

/// The runtime's form of the user's own `token` in `start..end`.
pub(super) fn external_lexeme() -> TokenStream {
    quote!(v1::Lexeme { terminal: terminal_of(&token), token, start, end })
}

pub(super) fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}
