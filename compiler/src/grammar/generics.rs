//! The lifetimes and type parameters of a grammar, and their bounds.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};

#[derive(Clone, Default)]
pub(crate) struct Generics {
    pub lifetimes: Vec<syn::Lifetime>,
    pub types: Vec<Ident>,
    pub bounds: Vec<syn::WherePredicate>,
}

impl Generics {
    pub fn is_empty(&self) -> bool {
        self.lifetimes.is_empty() && self.types.is_empty()
    }

    /// These, after `'input`.
    pub fn with_input(mut self) -> Self {
        self.lifetimes.retain(|lifetime| lifetime.ident != "input");
        self.lifetimes.insert(0, syn::Lifetime::new("'input", Span::call_site()));
        self
    }

    /// Those that `tokens` name, with the bounds that name no others.
    pub fn within(&self, tokens: &TokenStream) -> Self {
        let mut named = self.named_in(tokens);
        for bound in &self.bounds {
            let needed = self.named_in(&bound.to_token_stream());
            if needed.lifetimes.iter().all(|lifetime| named.lifetimes.contains(lifetime))
                && needed.types.iter().all(|name| named.types.contains(name))
            {
                named.bounds.push(bound.clone());
            }
        }
        named
    }

    fn named_in(&self, tokens: &TokenStream) -> Self {
        let mut names = Vec::new();
        add_names(tokens.clone(), &mut names);
        let is_named = |name: &dyn ToString| names.contains(&name.to_string());
        Self {
            lifetimes: self.lifetimes.iter().filter(|lifetime| is_named(lifetime)).cloned().collect(),
            types: self.types.iter().filter(|name| is_named(name)).cloned().collect(),
            bounds: Vec::new(),
        }
    }

    /// `'a, T`, without brackets.
    pub fn list(&self) -> TokenStream {
        let lifetimes = self.lifetimes.iter().map(ToTokens::to_token_stream);
        let names = lifetimes.chain(self.types.iter().map(ToTokens::to_token_stream));
        quote!(#(#names),*)
    }

    /// `::<T>` for a call, which leaves the lifetimes to inference.
    pub fn turbofish(&self) -> Option<TokenStream> {
        let types = &self.types;
        (!types.is_empty()).then(|| quote!(::<#(#types),*>))
    }

    pub fn where_clause(&self) -> Option<TokenStream> {
        let bounds = &self.bounds;
        (!bounds.is_empty()).then(|| quote!(where #(#bounds),*))
    }
}

/// `<'a, T>`, or nothing.
impl ToTokens for Generics {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        if !self.is_empty() {
            let list = self.list();
            tokens.extend(quote!(<#list>));
        }
    }
}

/// Adds the lifetimes in `tokens`, and the names that start a path.
fn add_names(tokens: TokenStream, names: &mut Vec<String>) {
    let mut before = String::new();
    for token in tokens {
        match token {
            TokenTree::Punct(mark) => {
                before.push(mark.as_char());
                continue;
            }
            TokenTree::Group(group) => add_names(group.stream(), names),
            TokenTree::Ident(word) if before.ends_with('\'') => names.push(format!("'{word}")),
            TokenTree::Ident(word) if !before.ends_with("::") => names.push(word.to_string()),
            _ => {}
        }
        before.clear();
    }
}
