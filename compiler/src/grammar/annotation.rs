//! What tagged text or a treebank says of a sentence, beyond its tokens. Ranges are bytes of its source.

use std::ops::Range;

#[derive(Clone, Debug, Default)]
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the binary prints tags"))]
pub(crate) struct Annotation {
    /// Each token's word, if the tokens are tags. Otherwise empty.
    pub forms: Vec<Range<usize>>,
    /// Each token's tag, if the tokens are words. Otherwise empty.
    pub tags: Vec<Range<usize>>,
    /// Whether the tags are from CoNLL-U's column for those of one language.
    pub is_xpos: bool,
    /// Whether trees show each word under its tag.
    pub shows_words: bool,
    pub gold: Gold,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Gold {
    #[default]
    None,
    /// Children before parents. None is empty, and the last covers the sentence. If the tokens are words with
    /// tags, those are the lowest brackets.
    Brackets(Vec<Bracket>),
    /// One for each token.
    Heads(Vec<Head>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Bracket {
    /// Empty if it has no label.
    pub label: Range<usize>,
    pub tokens: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Head {
    Unknown,
    Root,
    /// A position in the sentence, from 0.
    Word(usize),
}
