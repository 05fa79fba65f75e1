//! Takes the empty string out of a pattern. lalrpop's users write `r"\s*"`, and a token here has a character.

use regex_syntax::hir::{Hir, HirKind, Repetition};

/// A pattern for all that `pattern` matches but the empty string; `None` if it needs no change.
pub(super) fn nonempty(pattern: &str) -> Option<String> {
    let hir = regex_syntax::parse(pattern).ok().filter(is_nullable)?;
    // The commonest case keeps the user's spelling.
    let with_plus = pattern.strip_suffix('*').map(|stem| format!("{stem}+"));
    let changed = without_empty(&hir);
    let is_same = |text: &String| regex_syntax::parse(text).is_ok_and(|other| other == changed);
    Some(with_plus.filter(is_same).unwrap_or_else(|| changed.to_string()))
}

fn is_nullable(hir: &Hir) -> bool {
    hir.properties().minimum_len() == Some(0)
}

fn without_empty(hir: &Hir) -> Hir {
    if !is_nullable(hir) {
        return hir.clone();
    }
    let choices = match hir.kind() {
        HirKind::Empty => Vec::new(),
        HirKind::Capture(capture) => vec![without_empty(&capture.sub)],
        HirKind::Alternation(choices) => choices.iter().map(without_empty).collect(),
        // One choice for each part that can be the first to match something.
        HirKind::Concat(parts) => (0..parts.len())
            .map(|first| Hir::concat([&[without_empty(&parts[first])], &parts[first + 1..]].concat()))
            .collect(),
        HirKind::Repetition(repetition) => {
            let sub = Box::new(without_empty(&repetition.sub));
            vec![Hir::repetition(Repetition { min: 1, sub, ..repetition.clone() })]
        }
        // An assertion stays, to be reported.
        HirKind::Look(_) | HirKind::Literal(_) | HirKind::Class(_) => vec![hir.clone()],
    };
    let matches_something = |choice: &Hir| choice.properties().minimum_len().is_some();
    Hir::alternation(choices.into_iter().filter(matches_something).collect())
}
