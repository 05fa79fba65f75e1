//! What each yacc symbol is called in `.mal`, and the Rust pattern of each token.
//!
//! Every name is kept. One that is no identifier gets one beside it, and `#[name("…")]`.

use rustc_hash::FxHashSet;

use super::symbols::{Role, Symbol, SymbolId, Symbols};
use super::syntax::Spelling;
use crate::base::IdVec;

/// The words that `.mal` would misread in a rule or a level of precedence.
const MISREAD: [&str; 4] = ["mut", "left", "right", "nonassoc"];

pub(super) struct Name {
    /// As rules write it.
    pub written: String,
    /// As trees and inputs spell it, if that differs.
    pub shown: Option<String>,
    /// What tells it apart among the user's tokens.
    pub pattern: String,
}

pub(super) fn names(symbols: &Symbols) -> IdVec<SymbolId, Name> {
    let mut namer = Namer::default();
    for symbol in symbols.all.values() {
        match &symbol.mention.spelling {
            Spelling::Name(name) => {
                namer.identifiers.insert(name.clone());
                if symbol.role == Role::Token {
                    namer.words.insert(name.clone());
                }
            }
            Spelling::Character(character) => _ = namer.characters.insert(*character),
            Spelling::Text(_) => {}
        }
    }
    symbols.all.values().iter().map(|symbol| namer.name(symbol)).collect()
}

/// `name` as a Rust identifier, for a value or a variant.
pub(super) fn rust_name(name: &str) -> String {
    let name = name.replace(['.', '-'], "_");
    if syn::parse_str::<syn::Ident>(&name).is_ok() && name != "gen" { name } else { name + "_" }
}

#[derive(Default)]
struct Namer {
    /// The identifiers that are taken.
    identifiers: FxHashSet<String>,
    /// The names of tokens, which a literal must not hide from an input.
    words: FxHashSet<String>,
    characters: FxHashSet<char>,
}

impl Namer {
    fn name(&mut self, symbol: &Symbol) -> Name {
        match &symbol.mention.spelling {
            _ if symbol.role == Role::Recovery => {
                Name { written: "!".to_owned(), shown: None, pattern: String::new() }
            }
            Spelling::Name(name) => self.named(name),
            Spelling::Character(character) => {
                let text = character.to_string();
                let is_free = !self.words.contains(&text);
                self.literal(&text, is_free, format!("{character:?}"), "Char")
            }
            Spelling::Text(text) => {
                let is_character = text.parse().is_ok_and(|character| self.characters.contains(&character));
                let is_free = !text.is_empty() && !is_character && !self.words.contains(text);
                self.literal(text, is_free, format!("{text:?}"), "Text")
            }
        }
    }

    fn named(&mut self, name: &str) -> Name {
        let is_identifier = !name.contains(['.', '-']);
        let identifier = if is_identifier { name.to_owned() } else { self.fresh(rust_name(name)) };
        let mut variant = rust_name(&identifier);
        if variant != identifier || ["Char", "Text"].contains(&variant.as_str()) {
            variant = self.fresh(variant);
        }
        Name {
            written: if MISREAD.contains(&name) { format!("r#{name}") } else { identifier },
            shown: (!is_identifier).then(|| name.to_owned()),
            pattern: format!("Token::{variant}"),
        }
    }

    /// A token that yacc knows by its `text`. Unless that `is_free`, it goes by its `quoted` form.
    fn literal(&mut self, text: &str, is_free: bool, quoted: String, variant: &str) -> Name {
        let pattern = format!("Token::{variant}({quoted})");
        if is_free {
            return Name { written: format!("{text:?}"), shown: None, pattern };
        }
        let letters = text.replace(|character: char| !character.is_ascii_alphanumeric(), "_");
        let written = self.fresh(format!("{variant}_{letters}"));
        Name { written, shown: Some(quoted.replace(' ', r"\x20")), pattern }
    }

    fn fresh(&mut self, mut identifier: String) -> String {
        while !self.identifiers.insert(identifier.clone()) {
            identifier.push('_');
        }
        identifier
    }
}
