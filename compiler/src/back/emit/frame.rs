//! What every part of the generated module is written from, and the types that they all name.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::bounds::renamed;
use super::names::Names;
use super::options::CodeOptions;
use super::stacks::Stacks;
use super::text;
use super::twins::first_twins;
use super::types::{self, Types};
use crate::analysis::lr::Automaton;
use crate::base::{IdVec, Span};
use crate::grammar::{Generics, Grammar, Language, RuleId, Symbol, Tokens};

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
    /// For each rule, the one whose function runs its action.
    pub twins: IdVec<RuleId, RuleId>,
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
        let twins = first_twins(language);
        let lexer_asks = matches!(&language.tokens, Tokens::Lexed(spec) if spec.asks_parser());
        Self {
            language,
            grammar,
            automaton,
            options,
            external,
            lexer_asks,
            names,
            types,
            stacks,
            twins,
            printed,
        }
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
        match &self.types.failure {
            Some(failure) => quote!(impl v2::Lexer<#location, #token, #failure>),
            None if self.external => quote!(impl IntoIterator<Item = (#location, #token, #location)>),
            None => quote!(&'input #text),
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
        let generics = renamed(&self.types.error_generics());
        quote!(Error #generics)
    }

    /// The names of the grammar's parameters in this module: `state`, `state2` and so on.
    pub fn parameter_names(&self) -> Vec<Ident> {
        let name = |number| if number == 1 { format_ident!("state") } else { format_ident!("state{number}") };
        (1..=self.types.parameters.len()).map(name).collect()
    }

    /// Those with their types, each before a comma.
    pub fn parameters(&self) -> TokenStream {
        let (names, types) = (self.parameter_names(), &self.types.parameters);
        quote!(#(#names: #types,)*)
    }

    /// The entry point `name`, whose `body` makes a `result` of `input`, or of `tokens` if they are external.
    pub fn entry_point(&self, name: &Ident, result: TokenStream, body: TokenStream) -> TokenStream {
        let signature = self.signature(result);
        match self.types.failure {
            Some(_) => {
                quote!(pub fn #name #signature { v2::until_error(tokens.results(), |tokens| { #body }) })
            }
            None => quote!(pub fn #name #signature { #body }),
        }
    }

    /// What follows the name of an entry point.
    pub fn signature(&self, result: TokenStream) -> TokenStream {
        let (generics, parameters, bounds) = (self.generics(), self.parameters(), self.bounds());
        let (input, input_type) = (self.input_name(), self.input_type());
        quote!(#generics(#parameters #input: #input_type) -> #result #bounds)
    }

    pub fn input_name(&self) -> TokenStream {
        if self.external { quote!(tokens) } else { quote!(input) }
    }

    /// The type that implements the runtime's `Actions`.
    pub fn values_type(&self) -> TokenStream {
        let (text, error) = (self.text_type(), self.user_error_type());
        match self.builds_tree() {
            true => quote!(v1::TreeBuilder<'input, #text, Token, #error>),
            false => {
                let generics = self.generics();
                quote!(Values #generics)
            }
        }
    }

    /// Those of `values_type`, and of each entry point.
    pub fn generics(&self) -> Generics {
        renamed(&self.types.generics)
    }

    /// The `where` clause for those.
    pub fn bounds(&self) -> &Option<TokenStream> {
        &self.types.bounds.where_clause
    }

    /// `'input`, and the generics that the user's tokens and locations name.
    pub fn token_generics(&self) -> Generics {
        renamed(&self.types.generics_of(&[&self.types.token, &self.types.location])).with_input()
    }

    pub fn recovers_tokens(&self) -> bool {
        self.language.semantics.as_ref().is_some_and(|semantics| semantics.recovers_tokens)
    }

    /// An expression of `values_type`. It uses the parameters, and `input`, unless tokens are external.
    pub fn new_values(&self) -> TokenStream {
        let (names, input) = (self.parameter_names(), (!self.external).then(|| quote!(input)));
        let types = self.generics().turbofish();
        match self.builds_tree() {
            true => quote!(v1::TreeBuilder::<_, Token, ::core::convert::Infallible>::new(&TABLES, input)),
            false => quote!(Values #types::new(#(#names,)* #input)),
        }
    }

    /// An iterator of the runtime's lexemes. It uses `tokens` if they are external, and otherwise `input`.
    pub fn lexemes(&self, entry: usize) -> TokenStream {
        let lexeme = external_lexeme();
        if self.external {
            quote!(tokens.into_iter().map(|(start, token, end)| #lexeme))
        } else if self.grammar.has_word_classes() {
            quote!(words(input).map(|word| word.0))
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
