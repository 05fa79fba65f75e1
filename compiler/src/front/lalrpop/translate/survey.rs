//! Looks through the symbols of a grammar, and the text of its Rust.

use crate::base::Span;
use crate::front::lalrpop::parse::token_length;
use crate::front::lalrpop::syntax::{File, Symbol, SymbolKind};

/// The words, literals and other characters of some Rust.
pub(super) fn pieces(mut code: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    while !code.is_empty() {
        let (piece, rest) = code.split_at(token_length(code).unwrap_or(code.len()));
        pieces.push(piece);
        code = rest;
    }
    pieces
}

/// Whether `code` holds `word`, if only in a format string.
pub(super) fn names(code: &str, word: &str) -> bool {
    pieces(code).contains(&word) || ['}', ':'].iter().any(|end| code.contains(&format!("{{{word}{end}")))
}

/// `name`, changed until it is no word of `code`.
pub(super) fn fresh(mut name: String, code: &str) -> String {
    while names(code, &name) {
        name.push('_');
    }
    name
}

/// Visits `symbol` and all within it.
pub(super) fn walk<'a>(symbol: &'a Symbol, visit: &mut impl FnMut(&'a Symbol)) {
    visit(symbol);
    match &symbol.kind {
        SymbolKind::Name(_, arguments) => arguments.iter().for_each(|argument| walk(argument, visit)),
        SymbolKind::Group(items) => items.iter().for_each(|item| walk(&item.symbol, visit)),
        SymbolKind::Repeat(inner, _) => walk(inner, visit),
        SymbolKind::Terminal(_) | SymbolKind::Start | SymbolKind::End => {}
    }
}

/// Every symbol of every rule.
pub(super) fn symbols(file: &File) -> Vec<&Symbol> {
    let mut all = Vec::new();
    for item in file.alternatives().flat_map(|each| &each.items) {
        walk(&item.symbol, &mut |symbol| all.push(symbol));
    }
    all
}

pub(super) fn find(file: &File, test: fn(&SymbolKind) -> bool) -> Option<&Span> {
    symbols(file).into_iter().find(|symbol| test(&symbol.kind)).map(|symbol| &symbol.span)
}
