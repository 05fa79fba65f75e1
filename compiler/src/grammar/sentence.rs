//! An input as tokens, with the marks that make it a marked example.

use std::ops::Range;

use mal_runtime::v2::context::Fault;

use super::{Annotation, NonterminalId, TerminalId};
use crate::base::Span;

/// One input: a line of a word corpus, a file of source text or an inline example.
#[derive(Clone, Debug)]
pub(crate) struct Sentence {
    /// Without `END`. A word that the grammar lacks, or text that does not lex, is `UNKNOWN`.
    pub tokens: Vec<TerminalId>,
    /// For each token, the bytes of `span.source` that a tree shows at its leaf.
    pub ranges: Vec<Range<usize>>,
    pub marks: Vec<Mark>,
    pub annotation: Annotation,
    /// The first lexical error, in bytes of `span.source`.
    pub fault: Option<Box<Fault>>,
    /// The entry point that it is parsed from.
    pub start: NonterminalId,
    pub span: Span,
}

/// `⟦2 * 3⟧` or `⟦Term: 2 * 3⟧`: tokens that must form a phrase. With `⟦!Term: 2 * 3⟧`, they must not.
#[derive(Clone, Debug)]
pub(crate) struct Mark {
    pub tokens: Range<usize>,
    pub phrase: Option<NonterminalId>,
    /// Only a mark with a name can be.
    pub is_absent: bool,
    pub span: Span,
}

impl Mark {
    /// Whether a tree with these `phrases` obeys the mark.
    pub fn holds(&self, phrases: &[(NonterminalId, Range<usize>)]) -> bool {
        let is_marked = |(name, tokens): &(NonterminalId, Range<usize>)| {
            *tokens == self.tokens && self.phrase.is_none_or(|phrase| phrase == *name)
        };
        phrases.iter().any(is_marked) != self.is_absent
    }
}

impl Sentence {
    /// A sentence with no marks and no annotation.
    pub fn new(tokens: Vec<TerminalId>, ranges: Vec<Range<usize>>, start: NonterminalId, span: Span) -> Self {
        Self {
            tokens,
            ranges,
            marks: Vec::new(),
            annotation: Annotation::default(),
            fault: None,
            start,
            span,
        }
    }

    /// Whether its tokens are the tags of words.
    pub fn is_tagged(&self) -> bool {
        !self.annotation.forms.is_empty()
    }

    /// The word at `position`. For a parser `of_tags` that is not the token, and may be empty.
    pub fn word(&self, position: usize, of_tags: bool) -> &str {
        let ranges = if of_tags { &self.annotation.forms } else { &self.ranges };
        ranges.get(position).map_or("", |range| &self.span.source.text[range.clone()])
    }

    /// The tag at `position`, which is the token unless that is a word with a tag.
    #[cfg(feature = "treebank")]
    pub fn tag_text(&self, position: usize) -> &str {
        &self.span.source.text[self.annotation.tags.get(position).unwrap_or(&self.ranges[position]).clone()]
    }

    pub fn token_text(&self, position: usize) -> &str {
        &self.span.source.text[self.ranges[position].clone()]
    }

    /// The place of a token, or of the sentence's end for a position past the last.
    pub fn token_span(&self, position: usize) -> Span {
        let end = self.ranges.last().map_or(self.span.range.start, |last| last.end);
        self.span.source.span(self.ranges.get(position).cloned().unwrap_or(end..end))
    }
}
