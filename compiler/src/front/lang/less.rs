//! A token less some of its words: `Name - "on"`.
//!
//! Such a word becomes a keyword that may stand for the token, as if `keywords(…)` listed it. A use of the token is
//! then a choice among the token itself and its keywords, of which a subtraction leaves some out.

use mal_runtime::v2::DeadEnds;

use super::syntax::{Definition, File, Term, TermKind};
use super::vocabulary::Vocabulary;
use crate::base::{Diagnostic, Diagnostics};
use crate::grammar::{Extent, TerminalId, Tokens};
use crate::input::lex;

/// Reports the subtractions that are not from a token, or of words that the lexer would not take for that token.
pub(super) fn check(
    file: &File,
    vocabulary: &Vocabulary,
    tokens: &Tokens,
    diagnostics: &mut Diagnostics,
) -> Result<(), Diagnostic> {
    let subtractions = file.subtractions();
    let Some((first, _)) = subtractions.first() else { return Ok(()) };
    let Tokens::Lexed(spec) = tokens else {
        return Err(Diagnostic::error(
            "this grammar reads your own tokens, so it cannot tell their words apart",
        )
        .at(first.span.clone(), "")
        .help(
            "declare each such word as a token, before the wider one, and list those that you want in a rule",
        ));
    };
    let patterns: Vec<_> =
        spec.main_entries().into_iter().filter(|entry| matches!(entry.extent, Extent::Pattern(_))).collect();
    let table = lex::table(patterns.iter().map(|entry| &entry.extent), spec.bytes)?;
    let lexed_as = |text: &str| {
        let (entry, end) = table.patterns().longest(text.as_bytes(), 0, &mut DeadEnds::default()).ok()?;
        patterns[entry].terminal.filter(|_| end == text.len())
    };
    for (token, words) in subtractions {
        let Some(terminal) = vocabulary.terminal(token) else {
            diagnostics.push(not_a_token(token));
            continue;
        };
        for word in words.iter().filter(|word| !is_listed(file, vocabulary, terminal, word)) {
            let TermKind::Literal { text, .. } = &word.kind else { continue };
            let (text, ignore_case) = vocabulary.spelling(text);
            let spellings = [Some(text.clone()), ignore_case.then(|| text.to_ascii_uppercase())];
            if let Some(stray) = spellings.into_iter().flatten().find(|text| lexed_as(text) != Some(terminal))
            {
                diagnostics.push(
                    Diagnostic::error(format!("{stray:?} is no word of `{}`", token.span.text()))
                        .at(word.span.clone(), "the token's patterns do not match it, or another's win"),
                );
            }
        }
    }
    Ok(())
}

/// Whether the declaration of `token` has `word` among its `keywords(…)`.
fn is_listed(file: &File, vocabulary: &Vocabulary, token: TerminalId, word: &Term) -> bool {
    match vocabulary.declaration(file, token).map(|declaration| &declaration.definition) {
        Some(Definition::Lexed { keywords, .. }) => {
            keywords.iter().any(|keyword| vocabulary.terminal(keyword) == vocabulary.terminal(word))
        }
        _ => false,
    }
}

fn not_a_token(term: &Term) -> Diagnostic {
    Diagnostic::error(format!("words can be taken only from a token, and `{}` is none", term.span.text()))
        .at(term.span.clone(), "")
        .help(r#"to let keywords stand for a token, declare it as in `token Name = r"[a-z]+" | keywords("on");`"#)
}
