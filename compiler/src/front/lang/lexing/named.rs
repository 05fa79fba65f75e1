//! Finds the tokens that a declaration names.

use crate::base::{Diagnostic, closest};
use crate::front::lang::syntax::Term;
use crate::front::lang::vocabulary::Vocabulary;
use crate::grammar::TerminalId;

pub(super) fn token(vocabulary: &Vocabulary, term: &Term) -> Result<TerminalId, Diagnostic> {
    vocabulary.terminal(term).ok_or_else(|| {
        let error = Diagnostic::error(format!("`{}` is no token of this grammar", term.span.text()))
            .at(term.span.clone(), "");
        let mut names: Vec<_> = vocabulary.named.keys().map(String::as_str).collect();
        names.sort();
        match closest(term.span.text(), names) {
            Some(meant) => error.did_you_mean(term.span.clone(), meant),
            None => error.help("declare it with `token`, or use it in a rule"),
        }
    })
}

pub(super) fn tokens(vocabulary: &Vocabulary, terms: &[Term]) -> Result<Vec<TerminalId>, Diagnostic> {
    terms.iter().map(|term| token(vocabulary, term)).collect()
}
