//! A parse under a dependency grammar as CoNLL-U.

use crate::grammar::{Derivation, Grammar, Sentence};
use crate::input::tagged;

/// One block, without heads if there is no parse. The grammar must have passed `tagged::check_headed`.
pub(in crate::clients::cli) fn conllu(
    grammar: &Grammar,
    sentence: &Sentence,
    derivation: Option<&Derivation>,
) -> String {
    let heads = derivation.map(|derivation| tagged::heads(grammar, derivation)).unwrap_or_default();
    let words = (0..sentence.tokens.len()).map(|at| (form(sentence, at), sentence.token_text(at)));
    tagged::write_conllu(words, &heads)
}

/// A sentence holds only the places of its tags. The word is the `word` of `word/TAG`, or a line's second column.
fn form(sentence: &Sentence, position: usize) -> &str {
    let (text, start) = (&sentence.span.source.text, sentence.ranges[position].start);
    let found = match text[..start].strip_suffix('/') {
        Some(before) => before.rsplit(char::is_whitespace).next(),
        None if tagged::Format::detect(&sentence.span.source) == tagged::Format::Conllu => text[..start]
            .rsplit('\n')
            .next()
            .and_then(|line| line.split('\t').nth(1).or_else(|| line.split_whitespace().nth(1))),
        None => None,
    };
    found.unwrap_or(sentence.token_text(position))
}
