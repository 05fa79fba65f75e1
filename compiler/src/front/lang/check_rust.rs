//! Reports names and types that are well formed, but that Rust would refuse in the generated parser.

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::ToTokens;
use syn::Pat;
use syn::parse::Parser;

use super::binder;
use super::syntax::{File, Input, Sequence};
use super::tokens::{is_punct, mentions};
use crate::base::{Diagnostic, Diagnostics, Span};
use crate::grammar::Parameter;

/// Words that syn takes in a pattern, but that cannot name a value in edition 2024.
const RESERVED: [&str; 7] = ["gen", "self", "Self", "super", "crate", "true", "false"];

pub(super) fn file(file: &File, diagnostics: &mut Diagnostics) {
    let mut checker = Checker { file, diagnostics };
    for alternative in file.rules.iter().flat_map(|rule| &rule.alternatives) {
        if alternative.action.is_some() {
            checker.names(&alternative.sequence);
        }
    }
    let mut types: Vec<_> = file.error.iter().collect();
    for Parameter { name, ty, .. } in &file.parameters {
        checker.name(name);
        types.push(ty);
    }
    if let Some(Input::Tokens { token, location, .. }) = &file.input {
        types.extend([&**token, &**location]);
    }
    types.extend(file.tokens.iter().filter_map(|token| token.ty.as_ref()));
    types.extend(file.rules.iter().filter_map(|rule| rule.ty.as_ref()));
    for ty in types.into_iter().map(ToTokens::to_token_stream) {
        checker.ty(ty.clone(), mentions(ty, "for"));
    }
    if file.derive.is_some() {
        diagnostics.extend(generic_fields(file));
    }
}

/// The error for a derived type that could hold one of the grammar's generics.
fn generic_fields(file: &File) -> Option<Diagnostic> {
    let of_tokens = file.tokens.iter().filter_map(|token| token.ty.as_ref());
    let mut types = of_tokens.chain(file.rules.iter().filter_map(|rule| rule.ty.as_ref()));
    let ty = types.find(|ty| !file.generics.within(&ty.to_token_stream()).is_empty())?;
    let error = Diagnostic::error("with `derive`, the type of a rule or token cannot be generic");
    Some(error.at(file.locate(syn::spanned::Spanned::span(ty)), "").help("derived types take only `'input`"))
}

struct Checker<'a> {
    file: &'a File,
    diagnostics: &'a mut Diagnostics,
}

impl Checker<'_> {
    fn place(&self, word: &Ident) -> Span {
        self.file.locate(word.span()).unwrap_or_else(|| self.file.rules[0].name.span.clone())
    }

    /// Checks the names that the action of `sequence` sees.
    fn names(&mut self, sequence: &Sequence) {
        let mut names = Vec::new();
        for (_, binder) in binder::named(sequence) {
            if let Ok(word) = syn::parse2::<TokenTree>(binder.pattern())
                && let TokenTree::Ident(word) = word
            {
                names.extend((word != "_").then_some(word));
            } else if let Ok(pattern) = Pat::parse_single.parse2(binder.pattern()) {
                add_names(&pattern, &mut names);
            }
        }
        for (index, name) in names.iter().enumerate() {
            self.name(name);
            if let Some(earlier) = names[..index].iter().find(|&earlier| earlier == name) {
                self.diagnostics.push(
                    Diagnostic::error(format!("two values are named `{name}`"))
                        .at(self.place(name), "here")
                        .at(self.place(earlier), "and here"),
                );
            }
        }
    }

    fn name(&mut self, name: &Ident) {
        if RESERVED.iter().any(|word| name == word) {
            self.diagnostics.push(
                Diagnostic::error(format!("`{name}` is a keyword of Rust, so it cannot name a value"))
                    .at(self.place(name), "")
                    .help(format!("write `{name}_`")),
            );
        }
    }

    /// `binds` says that the type declares lifetimes of its own, with `for`.
    fn ty(&mut self, tokens: TokenStream, binds: bool) {
        let mut previous = None;
        for token in tokens {
            let after = |character| is_punct(previous.as_ref(), character);
            match &token {
                TokenTree::Group(group) if !after('!') && group.delimiter() != Delimiter::Brace => {
                    self.ty(group.stream(), binds);
                }
                TokenTree::Ident(word) if after('\'') => {
                    let is_known = binds || ["input", "static", "_"].iter().any(|known| word == known);
                    if !is_known && self.file.generics.lifetimes.iter().all(|each| each.ident != *word) {
                        self.diagnostics.push(
                            Diagnostic::error(format!("the lifetime `'{word}` is not declared"))
                                .at(self.place(word), "")
                                .fix("the input's lifetime is `'input`", self.place(word), "input")
                                .help(format!("or declare it: `grammar<'{word}>;`")),
                        );
                    }
                }
                TokenTree::Ident(word) if word == "_" || word == "impl" => self.diagnostics.push(
                    Diagnostic::error(format!("a type in a grammar cannot hold `{word}`"))
                        .at(self.place(word), "")
                        .help("the parser keeps such values on a stack, so it needs the whole type"),
                ),
                // What follows is an array's length, or the parameters of a function.
                TokenTree::Punct(punct) if punct.as_char() == ';' => return,
                TokenTree::Ident(word) if word == "fn" => return,
                _ => {}
            }
            previous = Some(token);
        }
    }
}

/// Adds the names that `pattern` binds. One with a capital is taken for a constant.
fn add_names(pattern: &Pat, names: &mut Vec<Ident>) {
    let parts: Vec<&Pat> = match pattern {
        Pat::Ident(binding) => {
            if !binding.ident.to_string().starts_with(char::is_uppercase) {
                names.push(binding.ident.clone());
            }
            binding.subpat.iter().map(|(_, inner)| &**inner).collect()
        }
        Pat::Paren(paren) => vec![&paren.pat],
        Pat::Reference(reference) => vec![&reference.pat],
        Pat::Tuple(tuple) => tuple.elems.iter().collect(),
        Pat::TupleStruct(tuple) => tuple.elems.iter().collect(),
        Pat::Slice(slice) => slice.elems.iter().collect(),
        Pat::Struct(fields) => fields.fields.iter().map(|field| &*field.pat).collect(),
        _ => Vec::new(),
    };
    for part in parts {
        add_names(part, names);
    }
}
