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
    let word = |at| {
        let form = if sentence.is_tagged() { sentence.word(at, true) } else { sentence.token_text(at) };
        (form, sentence.tag_text(at))
    };
    tagged::write_conllu((0..sentence.tokens.len()).map(word), &heads, sentence.annotation.is_xpos)
}
