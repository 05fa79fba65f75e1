//! Writes tokens as text that reads back as those tokens.

use std::ops::Range;

use crate::base::Source;
use crate::grammar::{Language, NonterminalId, Sentence, TerminalId, TerminalKind, Tokens};

pub(super) struct Speller<'a> {
    language: &'a Language,
}

/// A phrase to mark, with or without its name.
pub(super) type Phrase = (Range<usize>, Option<NonterminalId>);

impl<'a> Speller<'a> {
    pub fn new(language: &'a Language) -> Self {
        Self { language }
    }

    pub fn sentence(&self, start: NonterminalId, tokens: &[TerminalId]) -> Sentence {
        let (mut text, mut ranges) = (String::new(), Vec::new());
        for &token in tokens {
            let word = &self.language.grammar.terminals[token].name;
            text.push_str(if text.is_empty() { "" } else { " " });
            ranges.push(text.len()..text.len() + word.len());
            text.push_str(word);
        }
        let span = Source::new("example", &text).span(0..text.len());
        Sentence { tokens: tokens.to_vec(), ranges, marks: Vec::new(), start, span }
    }

    /// The text of `sentence` with marks around `phrases`, which come children first. `None` if it would not read back.
    pub fn marked(&self, sentence: &Sentence, phrases: &[Phrase]) -> Option<String> {
        let (grammar, plain) = (&self.language.grammar, sentence.span.text());
        let (mut text, mut done) = (String::new(), 0);
        for (position, range) in sentence.ranges.iter().enumerate() {
            text.push_str(&plain[done..range.start]);
            for (_, name) in phrases.iter().rev().filter(|(tokens, _)| tokens.start == position) {
                text.push('⟦');
                text.extend(name.iter().flat_map(|&id| [&grammar.nonterminals[id].name, ": "]));
            }
            text.push_str(&plain[range.clone()]);
            text.extend(phrases.iter().filter(|(tokens, _)| tokens.end == position + 1).map(|_| '⟧'));
            done = range.end;
        }
        let _ = matches!(self.language.tokens, Tokens::Words);
        let is_word = |name: &str| !name.is_empty() && !name.contains(char::is_whitespace);
        let mut terminals = sentence.tokens.iter().map(|&token| &grammar.terminals[token]);
        let mut names = phrases.iter().filter_map(|phrase| phrase.1);
        (terminals.all(|terminal| terminal.kind != TerminalKind::Error && is_word(&terminal.name))
            && names.all(|id| is_word(&grammar.nonterminals[id].name)))
        .then_some(text)
    }
}
