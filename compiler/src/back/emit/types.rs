//! The types of a grammar's symbols, each under an alias that both generated modules can name.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use rustc_hash::FxHashMap;

use super::bounds::{Bounds, renamed};
use super::names::Namer;
use super::text;
use crate::grammar::{Generics, Language, RuleAction, Semantics, Symbol, TokenValue, Tokens};

/// A name in `actions` for one of the user's types. As tokens, it is that type as `generated` spells it.
#[derive(Clone)]
pub(super) struct Alias {
    /// The words of the type, as in `vec_value`.
    pub snake: String,
    /// Those that it names.
    pub generics: Generics,
    pub name: Ident,
    pub definition: TokenStream,
}

impl Alias {
    fn new(namer: &mut Namer, scope: &Generics, name: &str, definition: impl ToTokens) -> Self {
        let (name, definition) = (namer.name(name, false), definition.into_token_stream());
        let generics = scope.within(&definition);
        Self { snake: name.snake, generics, name: format_ident!("TypeOf{}", name.camel), definition }
    }
}

impl ToTokens for Alias {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let (name, arguments) = (&self.name, renamed(&self.generics));
        tokens.extend(quote!(actions::#name #arguments));
    }
}

/// The types of a grammar. Symbols whose types are spelt alike share an alias, and `()` has none.
#[derive(Default)]
pub(super) struct Types {
    pub values: Vec<Alias>,
    indices: FxHashMap<Symbol, usize>,
    pub error: Option<Alias>,
    pub parameters: Vec<Alias>,
    /// Of the user's lexer.
    pub failure: Option<Alias>,
    pub token: Option<Alias>,
    pub location: Option<Alias>,
    pub can_fail: bool,
    /// `'input`, the grammar's generics, and the lifetimes that its parameters leave out.
    pub generics: Generics,
    pub bounds: Bounds,
}

impl Types {
    pub fn new(language: &Language) -> Self {
        let Some(semantics) = &language.semantics else {
            return Self { generics: Generics::default().with_input(), ..Self::default() };
        };
        let mut generics = semantics.generics.clone().with_input();
        generics.lifetimes.extend(semantics.parameters.iter().flat_map(|each| &each.elided).cloned());
        let (mut namer, external) = (Namer::default(), semantics.external.as_ref());
        let fallible = |action: &RuleAction| action.code().is_some_and(|code| code.fallible);
        let converted = |value: &TokenValue| matches!(value, TokenValue::Converted { .. });
        let mut alias = |name: &str, ty: &dyn ToTokens| Alias::new(&mut namer, &generics, name, ty);
        let mut types = Self {
            error: semantics.error.as_ref().map(|ty| alias("Error", ty)),
            parameters: semantics.parameters.iter().map(|each| alias("State", &each.stored)).collect(),
            failure: external
                .and_then(|external| external.failure.as_ref())
                .map(|ty| alias("LexerError", ty)),
            token: external.map(|external| alias("Token", &external.token)),
            location: external.map(|external| alias("Location", &external.location)),
            bounds: Bounds::new(&generics),
            can_fail: semantics.actions.values().iter().any(fallible)
                || semantics.terminals.values().iter().any(converted),
            ..Self::default()
        };
        let mut by_spelling = FxHashMap::default();
        let nonterminals = language.grammar.nonterminals.ids().map(Symbol::Nonterminal);
        for symbol in nonterminals.chain(language.grammar.terminals.ids().skip(2).map(Symbol::Terminal)) {
            let ty = spell(language, semantics, symbol);

            if ty.to_string() != "()" {
                let index = *by_spelling.entry(ty.to_string()).or_insert_with(|| {
                    types.values.push(alias(&text::type_words(&ty), &ty));
                    types.values.len() - 1
                });
                types.indices.insert(symbol, index);
            }
        }
        Self { generics, ..types }
    }

    /// Those of the type `Error`.
    pub fn error_generics(&self) -> Generics {
        self.generics_of(&[&self.error, &self.token, &self.location])
    }

    /// The generics that some of `aliases` name.
    pub fn generics_of(&self, aliases: &[&Option<Alias>]) -> Generics {
        let definitions = aliases.iter().copied().flatten().map(|alias| &alias.definition);
        self.generics.within(&quote!(#(#definitions,)*))
    }

    /// An index into `values`.
    pub fn index(&self, symbol: Symbol) -> Option<usize> {
        self.indices.get(&symbol).copied()
    }

    pub fn of(&self, symbol: Symbol) -> Option<&Alias> {
        self.index(symbol).map(|index| &self.values[index])
    }
}

/// The type of `symbol` as `actions` spells it.
pub(super) fn spell(language: &Language, semantics: &Semantics, symbol: Symbol) -> TokenStream {
    let (text, external) = (text_type(language), semantics.external.as_ref());
    let value = match symbol {
        Symbol::Nonterminal(id) => return semantics.types[id].to_token_stream(),
        Symbol::Terminal(id) => &semantics.terminals[id],
    };
    match value {
        TokenValue::Text => quote!(&'input #text),
        TokenValue::Converted { ty, .. } | TokenValue::External { ty: Some(ty), .. } => quote!(#ty),
        TokenValue::External { ty: None, .. } => external.map(|external| &external.token).to_token_stream(),
        TokenValue::Recovered => {
            let generics = recovered_generics(semantics);
            quote!(RecoveredError #generics)
        }
    }
}

/// Those of `RecoveredError`, the type of `!`.
pub(super) fn recovered_generics(semantics: &Semantics) -> Generics {
    let error = &semantics.error;
    let tokens = semantics.external.iter().flat_map(|external| [&external.token, &external.location]);
    semantics.generics.within(&quote!(#error #(, #tokens)*)).with_input()
}

pub(super) fn text_type(language: &Language) -> TokenStream {
    if matches!(&language.tokens, Tokens::Lexed(spec) if spec.bytes) { quote!([u8]) } else { quote!(str) }
}
