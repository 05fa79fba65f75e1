//! Tagged sentences and trees as the sentences of a grammar, whose terminals may be their tags or their words.

use std::ops::Range;

use crate::grammar::{Annotation, Bracket, Gold, Head};
use crate::input::tagged::{TagFormat, Word};

/// What a sentence says beyond its tokens. With `is_lexical` those are its words, and otherwise its tags.
pub(super) fn annotation(
    words: &[Word<'_>],
    brackets: Vec<Bracket>,
    is_lexical: bool,
    format: &TagFormat,
) -> Annotation {
    let ranges = |part: fn(&Word<'_>) -> Range<usize>| words.iter().map(part).collect();
    let has_forms = words.iter().any(|word| !word.form.is_empty());
    let gold = if !brackets.is_empty() {
        Gold::Brackets(if is_lexical { with_tags(words, brackets) } else { brackets })
    } else if words.iter().any(|word| word.head != Head::Unknown) {
        Gold::Heads(words.iter().map(|word| word.head).collect())
    } else {
        Gold::None
    };
    Annotation {
        forms: if has_forms && !is_lexical { ranges(|word| word.form.clone()) } else { Vec::new() },
        tags: if is_lexical { ranges(|word| word.tag_range.clone()) } else { Vec::new() },
        is_xpos: format.xpos,
        shows_words: format.shows_words,
        gold,
    }
}

/// Adds a bracket for each word's tag.
fn with_tags(words: &[Word<'_>], brackets: Vec<Bracket>) -> Vec<Bracket> {
    let (mut all, mut tagged) = (Vec::new(), 0);
    for bracket in brackets {
        let tag = |at: usize| Bracket { label: words[at].tag_range.clone(), tokens: at..at + 1 };
        all.extend((tagged..bracket.tokens.end).map(tag));
        tagged = bracket.tokens.end;
        all.push(bracket);
    }
    all
}
