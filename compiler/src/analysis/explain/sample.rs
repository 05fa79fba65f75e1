//! The shortest text of a symbol, written as the messages write their examples.

use super::shortest::Shortest;
use super::spell::Speller;
use crate::grammar::{Language, Symbol};

/// Longer than this, a text shows nothing, and may be too long to hold.
const MOST_TOKENS: u64 = 200;

/// `None` if no sentence uses `symbol`, or its shortest text is very long.
pub(crate) fn shortest_text(language: &Language, symbol: Symbol) -> Option<String> {
    let grammar = &language.grammar;
    let shortest = Shortest::new(grammar, &grammar.useful(&grammar.all_rules()));
    if shortest.length(symbol) > MOST_TOKENS {
        return None;
    }
    let sentence = Speller::new(language).sentence(grammar.start(), &shortest.text(&[symbol]));
    Some(sentence.span.text().to_owned())
}
