//! The outline of the generated module, its entry points, and the types that all its parts name.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::actions::{self, Types};
use super::direct::Direct;
use super::names::Names;
use super::values::{self, Stacks};
use super::{Backend, CodeOptions, lexer, tables, text};
use crate::analysis::lr::Automaton;
use crate::base::Diagnostic;
use crate::grammar::{Grammar, Language, Symbol, TerminalKind, Tokens};

/// What every part of `emit` works from. An `entry` is an index into `Grammar::starts`.
pub(super) struct Frame<'a> {
    pub language: &'a Language,
    pub grammar: &'a Grammar,
    pub automaton: &'a Automaton,
    pub options: &'a CodeOptions,
    /// Whether the user brings the tokens.
    pub external: bool,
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
        Self { language, grammar, automaton, options, external, names, types, stacks, printed }
    }

    pub fn module(&self) -> Result<TokenStream, Diagnostic> {
        let direct = match (self.options.backend, Direct::new(self)) {
            (_, Ok(direct)) => Some(direct),
            (Backend::Direct, Err(reason)) => {
                let error =
                    Diagnostic::error(format!("this parser cannot be written as direct code: {reason}"));
                return Err(error.help("leave the backend to be chosen automatically"));
            }
            (_, Err(_)) => None,
        };
        let CodeOptions { fallback, push, recovery, .. } = *self.options;
        let has_error = self.grammar.terminals.values().iter().any(|t| t.kind == TerminalKind::Error);
        let runs_tables = direct.is_none() || fallback || push || recovery || has_error;

        let (error, entries) = (self.error_alias(), self.entry_points(direct.as_ref()));
        let wanted = direct.as_ref().map_or(&[][..], |direct| &direct.wanted);
        let (lexer, values) = (lexer::items(self, wanted), values::items(self, runs_tables));
        let (direct, tables) = (direct.map(|direct| direct.items()), tables::items(self));
        let actions = actions::module(self);
        let token = (!self.external).then(|| quote!(Token,));
        Ok(quote! {
            #[allow(unused_imports)]
            pub use self::generated::{Error, #token *};

            #actions

            #[rustfmt::skip]
            #[allow(dead_code, private_interfaces, unused_imports, unused_mut, unused_variables)]
            #[allow(clippy::duplicated_attributes)]
            #[allow(clippy::enum_variant_names, clippy::extra_unused_lifetimes, clippy::module_inception)]
            #[allow(clippy::needless_lifetimes, clippy::result_large_err, clippy::upper_case_acronyms)]
            #[allow(clippy::pedantic, clippy::too_many_arguments, clippy::unit_arg, clippy::vec_box)]
            mod generated {
                use ::mal_runtime::v1::{self, scan};
                #error
                #entries
                #lexer
                #values
                #direct
                #tables
            }
        })
    }

    fn error_alias(&self) -> TokenStream {
        let (name, location) = (self.error_type(), self.location_type());
        let (token, user) = (self.token_type(), self.user_error_type());
        quote! {
            #[doc = " Why an input was not parsed."]
            pub type #name = ::mal_runtime::ParseError<#location, #token, #user>;
        }
    }

    fn entry_points(&self, direct: Option<&Direct>) -> TokenStream {
        let (state, error, input_type) = (self.state_parameter(), self.error_type(), self.input_type());
        let input = if self.external { quote!(tokens) } else { quote!(input) };
        let mut functions = TokenStream::new();
        for (entry, &start) in self.grammar.starts.iter().enumerate() {
            let doc = format!(
                " Parses all of the input as {}.",
                text::code(&self.grammar.nonterminals[start].name)
            );
            let (name, output) =
                (format_ident!("parse_{}", self.entry_suffix(entry)), self.output_type(entry));
            let signature = quote!(<'input>(#state #input: #input_type) -> Result<#output, #error>);
            if entry == 0 {
                let state = self.types.state.is_some().then(|| quote!(state,));
                functions
                    .extend(quote!(#[doc = #doc] #[inline] pub fn parse #signature { #name(#state #input) }));
            }
            let body =
                direct.map_or_else(|| tables::parse_body(self, entry), |direct| direct.parse_body(entry));
            functions.extend(quote!(#[doc = #doc] pub fn #name #signature { #body }));
        }
        functions
    }

    /// An attribute that is printed as a `//` comment.
    pub fn comment(&self, comment: &str) -> Option<TokenStream> {
        let comment = self.printed.then(|| format!(" {}", text::one_line(comment)))?;
        Some(quote!(#[comment = #comment]))
    }

    pub fn builds_tree(&self) -> bool {
        self.language.semantics.is_none()
    }

    /// What follows `parse_` in the name of an entry point.
    pub fn entry_suffix(&self, entry: usize) -> &str {
        &self.names.entries[entry]
    }

    /// `str` or `[u8]`.
    pub fn text_type(&self) -> TokenStream {
        actions::text_type(self.language)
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

pub(super) fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}
