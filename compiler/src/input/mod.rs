//! What a parser reads: source text, tagged text and corpora, turned into sentences.

pub(crate) mod corpus;
pub(crate) mod lex;
pub(crate) mod tagged;
