//! The types of a grammar's symbols, each under an alias that both generated modules can name.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use rustc_hash::FxHashMap;

use super::names::Namer;
use super::text;
use crate::grammar::{Language, RuleAction, Semantics, Symbol, TokenValue, Tokens};

/// A name in `actions` for one of the user's types. As tokens, it is that type as `generated` spells it.
#[derive(Clone)]
pub(super) struct Alias {
    /// The words of the type, as in `vec_value`.
    pub snake: String,
    /// Whether it names `'input`.
    pub borrows: bool,
    pub name: Ident,
    pub definition: TokenStream,
}

impl Alias {
    fn new(namer: &mut Namer, name: &str, definition: impl ToTokens) -> Self {
        let (name, definition) = (namer.name(name, false), definition.into_token_stream());
        let borrows = text::names_input_lifetime(&definition);
        Self { snake: name.snake, borrows, name: format_ident!("TypeOf{}", name.camel), definition }
    }

    pub fn with_lifetime(&self) -> TokenStream {
        let name = &self.name;
        if self.borrows { quote!(#name<'input>) } else { quote!(#name) }
    }
}

impl ToTokens for Alias {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let name = self.with_lifetime();
        tokens.extend(quote!(actions::#name));
    }
}

/// The types of a grammar. Symbols whose types are spelt alike share an alias, and `()` has none.
#[derive(Default)]
pub(super) struct Types {
    pub values: Vec<Alias>,
    indices: FxHashMap<Symbol, usize>,
    pub error: Option<Alias>,
    pub state: Option<Alias>,
    pub token: Option<Alias>,
    pub location: Option<Alias>,
    pub can_fail: bool,
}

impl Types {
    pub fn new(language: &Language) -> Self {
        let Some(semantics) = &language.semantics else { return Self::default() };
        let (mut namer, external) = (Namer::default(), semantics.external.as_ref());
        let fallible = |action: &RuleAction| action.code().is_some_and(|code| code.fallible);
        let converted = |value: &TokenValue| matches!(value, TokenValue::Converted { .. });
        let mut types = Self {
            error: semantics.error.as_ref().map(|ty| Alias::new(&mut namer, "Error", ty)),
            state: semantics.state.as_ref().map(|(_, ty)| Alias::new(&mut namer, "State", ty)),
            token: external.map(|external| Alias::new(&mut namer, "Token", &external.token)),
            location: external.map(|external| Alias::new(&mut namer, "Location", &external.location)),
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
                    types.values.push(Alias::new(&mut namer, &text::type_words(&ty), ty));
                    types.values.len() - 1
                });
                types.indices.insert(symbol, index);
            }
        }
        types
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
        TokenValue::Recovered => quote!(RecoveredError<'input>),
    }
}

pub(super) fn text_type(language: &Language) -> TokenStream {
    if matches!(&language.tokens, Tokens::Lexed(spec) if spec.bytes) { quote!([u8]) } else { quote!(str) }
}
