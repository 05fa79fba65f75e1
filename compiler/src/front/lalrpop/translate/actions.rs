//! What an action needs to mean the same in a `.mal` grammar: spans for `@L` and `@R`, and errors without `ParseError`.

use super::survey::pieces;
use crate::front::lalrpop::syntax::{Item, Symbol, SymbolKind};

pub(super) fn is_location(symbol: &Symbol) -> bool {
    matches!(symbol.kind, SymbolKind::Start | SymbolKind::End)
}

/// The spans that stand in for the `@L` and `@R` of a sequence.
pub(super) struct Spans {
    /// The name for the span of the whole sequence, if it is needed.
    pub whole: Option<String>,
    /// The same for each item.
    pub of_items: Vec<Option<String>>,
    /// The statements that bind the old names.
    statements: Vec<String>,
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
        let mut spans = Self { whole: None, of_items: vec![None; items.len()], statements: Vec::new() };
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
            spans.statements.push(format!("let {pattern} = {name}.{side};"));
        }
        spans
    }

    /// `code`, after the statements that it needs.
    pub fn around(&self, code: &str) -> String {
        if self.statements.is_empty() {
            return code.to_owned();
        }
        let statements = self.statements.join(" ");
        let inside = code.strip_prefix('{').filter(|_| syn::parse_str::<syn::Block>(code).is_ok());
        match inside {
            Some(inside) if inside.starts_with('\n') => format!("{{\n        {statements}{inside}"),
            Some(inside) => format!("{{ {statements}{inside}"),
            None => format!("{{ {statements} {code} }}"),
        }
    }
}

/// A fallible action's `code`, with `error` for each `ParseError::User { error }` that it fails with. `None` if it
/// fails with another variant.
pub(super) fn without_parse_error(code: &str) -> Option<String> {
    const NAME: &str = "ParseError::";
    let (mut output, mut rest) = (String::new(), code);
    while let Some(at) = rest.find(NAME) {
        let before = rest[..at].trim_end_matches("lalrpop_util::").trim_end_matches("::");
        let after = &rest[at + NAME.len()..];
        let lead = before.trim_end().trim_end_matches('{').trim_end();
        if !["Err(", "ok_or(", "|", "=>"].iter().any(|opener| lead.ends_with(opener)) {
            output += &rest[..at + NAME.len()];
            rest = after;
            continue;
        }
        let (field, after) = braced(after.strip_prefix("User")?.trim_start())?;
        let field = field.trim().trim_end_matches(',');
        output += before;
        output += field.strip_prefix("error")?.trim_start().strip_prefix(':').map_or(field, str::trim_start);
        rest = after;
    }
    Some(output + rest)
}

/// The inside of the braces that `code` starts with, and what follows them.
fn braced(code: &str) -> Option<(&str, &str)> {
    let (code, mut length, mut depth) = (code.strip_prefix('{')?, 0, 0);
    for piece in pieces(code) {
        match piece {
            "}" if depth == 0 => return Some((&code[..length], &code[length + 1..])),
            "}" => depth -= 1,
            "{" => depth += 1,
            _ => {}
        }
        length += piece.len();
    }
    None
}
