//! Gives an action the spans that stand in for its `@L` and `@R`.

use super::survey::pieces;
use crate::front::lalrpop::syntax::{Item, Symbol, SymbolKind, tuple};

pub(super) fn is_location(symbol: &Symbol) -> bool {
    matches!(symbol.kind, SymbolKind::Start | SymbolKind::End)
}

/// The spans that stand in for the `@L` and `@R` of a sequence.
pub(super) struct Spans {
    /// The name for the span of the whole sequence, if it is needed.
    pub whole: Option<String>,
    /// The same for each item.
    pub of_items: Vec<Option<String>>,
    /// The old names, and the end of a span that each stands for.
    patterns: Vec<String>,
    ends: Vec<String>,
}

impl Spans {
    /// `patterns` holds, for each item, what binds it. No name will be a word of `code`.
    pub fn new(items: &[Item], patterns: &[Option<String>], code: &str) -> Self {
        let words: Vec<_> =
            patterns.iter().flatten().flat_map(|pattern| pieces(pattern)).chain(pieces(code)).collect();
        let fresh = |mut name: String| {
            while words.contains(&name.as_str()) {
                name.push('_');
            }
            name
        };
        let mut spans =
            Self { whole: None, of_items: vec![None; items.len()], patterns: Vec::new(), ends: Vec::new() };
        let is_solid = |&index: &usize| !is_location(&items[index].symbol);
        for (index, item) in items.iter().enumerate() {
            let Some(pattern) = patterns[index].as_ref().filter(|_| is_location(&item.symbol)) else {
                continue;
            };
            let (neighbour, side) = match ((0..index).rfind(is_solid), (index..items.len()).find(is_solid)) {
                (None, _) => (None, "start"),
                (_, None) => (None, "end"),
                (_, after) if matches!(item.symbol.kind, SymbolKind::Start) => (after, "start"),
                (before, _) => (before, "end"),
            };
            let name = match neighbour {
                Some(at) => spans.of_items[at].get_or_insert_with(|| fresh(format!("at{}", at + 1))),
                None => spans.whole.get_or_insert_with(|| fresh("at".to_owned())),
            };
            spans.ends.push(format!("{name}.{side}"));
            spans.patterns.push(pattern.clone());
        }
        spans
    }

    /// `code`, after a statement that binds the old names.
    pub fn around(&self, code: &str) -> String {
        if self.patterns.is_empty() {
            return code.to_owned();
        }
        let statement = format!("let {} = {};", tuple(&self.patterns), tuple(&self.ends));
        let inside = code.strip_prefix('{').filter(|_| syn::parse_str::<syn::Block>(code).is_ok());
        match inside {
            Some(inside) if inside.starts_with('\n') => format!("{{\n        {statement}{inside}"),
            Some(inside) => format!("{{ {statement}{inside}"),
            None => format!("{{ {statement} {code} }}"),
        }
    }
}
