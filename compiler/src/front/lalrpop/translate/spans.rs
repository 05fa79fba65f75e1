//! Gives an action the spans that stand in for its `@L` and `@R`.

use super::survey::fresh;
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
    /// The old names, and the place that each stands for.
    patterns: Vec<String>,
    places: Vec<String>,
    /// Code whose words no new name may hide.
    neighbours: String,
}

impl Spans {
    /// `patterns` holds, for each item, what binds it. No name will be a word of `code`.
    pub fn new(items: &[Item], patterns: &[Option<String>], code: &str) -> Self {
        let neighbours = patterns.iter().flatten().fold(code.to_owned(), |all, pattern| all + " " + pattern);
        let of_items = vec![None; items.len()];
        let mut spans = Self { whole: None, of_items, patterns: Vec::new(), places: Vec::new(), neighbours };
        for (index, pattern) in patterns.iter().enumerate() {
            if let Some(pattern) = pattern.as_ref().filter(|_| is_location(&items[index].symbol)) {
                let place = spans.place(items, index);
                spans.places.push(place);
                spans.patterns.push(pattern.clone());
            }
        }
        spans
    }

    /// The expression for the `@L` or `@R` at `index`.
    fn place(&mut self, items: &[Item], index: usize) -> String {
        let is_solid = |&index: &usize| !is_location(&items[index].symbol);
        let after: Vec<_> = (index..items.len()).filter(is_solid).collect();
        let Some(before) = (0..index).rfind(is_solid) else { return format!("{}.start", self.of_whole()) };
        let Some((&last, others)) = after.split_last() else { return format!("{}.end", self.of_whole()) };
        if matches!(items[index].symbol.kind, SymbolKind::End) {
            return format!("{}.end", self.of_item(before));
        }
        let passed = others.iter().take_while(|&&at| is_passed_when_absent(&items[at].symbol)).count();
        let mut place = format!("{}.start", self.of_item(others.get(passed).copied().unwrap_or(last)));
        for &at in others[..passed].iter().rev() {
            let name = self.of_item(at);
            place = format!("if {name}.start == {name}.end {{ {place} }} else {{ {name}.start }}");
        }
        place
    }

    fn of_whole(&mut self) -> &str {
        self.whole.get_or_insert_with(|| fresh("at".to_owned(), &self.neighbours))
    }

    fn of_item(&mut self, index: usize) -> &str {
        self.of_items[index].get_or_insert_with(|| fresh(format!("at{}", index + 1), &self.neighbours))
    }

    /// `code`, after a statement that binds the old names.
    pub fn around(&self, code: &str) -> String {
        if self.patterns.is_empty() {
            return code.to_owned();
        }
        let statement = format!("let {} = {};", tuple(&self.patterns), tuple(&self.places));
        let inside = code.strip_prefix('{').filter(|_| syn::parse_str::<syn::Block>(code).is_ok());
        match inside {
            Some(inside) if inside.starts_with('\n') => format!("{{\n        {statement}{inside}"),
            Some(inside) => format!("{{ {statement}{inside}"),
            None => format!("{{ {statement} {code} }}"),
        }
    }
}

/// Whether an `@L` before `symbol` gives the start of what follows, where `symbol` is left out. It does for the
/// options that lalrpop inlines before `@L`, which are those whose names sort before it.
fn is_passed_when_absent(symbol: &Symbol) -> bool {
    matches!(symbol.kind, SymbolKind::Repeat(_, '?' | '*')) && symbol.span.text().starts_with(['"', '('])
}
