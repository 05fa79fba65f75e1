//! A rejected sentence, told in words.

use std::fmt;

use mal_runtime::v1::alternatives;

use crate::grammar::{Grammar, Symbol, TerminalId};

/// Why a sentence has no parse.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rejection {
    /// The index of the first word that no sentence can go on with, or the number of words if it ends too soon.
    pub position: usize,
    /// Exactly the words that could stand there, in the grammar's order. `<end>` is the end of the input.
    pub expected: Vec<String>,
    /// The words anywhere in the sentence that the grammar lacks, each once.
    pub unknown: Vec<String>,
    found: Option<String>,
    expectation: String,
}

impl Rejection {
    pub(crate) fn new<'a>(
        grammar: &Grammar,
        tokens: &[TerminalId],
        word: impl Fn(usize) -> &'a str,
        position: usize,
        expected: &[TerminalId],
    ) -> Self {
        let mut seen = rustc_hash::FxHashSet::default();
        let unknown = (0..tokens.len()).filter(|&at| tokens[at] == TerminalId::UNKNOWN).map(&word);
        Self {
            position,
            expected: expected.iter().map(|&token| grammar.terminals[token].name.clone()).collect(),
            unknown: unknown.filter(|word| seen.insert(*word)).map(str::to_owned).collect(),
            found: (position < tokens.len()).then(|| word(position).to_owned()),
            expectation: expectation(grammar, expected),
        }
    }
}

fn expectation(grammar: &Grammar, expected: &[TerminalId]) -> String {
    let names: Vec<_> = expected.iter().map(|&token| grammar.symbol_text(Symbol::Terminal(token))).collect();
    if names.is_empty() {
        "the grammar has no sentences".to_owned()
    } else {
        format!("expected {}", alternatives(&names))
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (number, expectation) = (self.position + 1, &self.expectation);
        match &self.found {
            None => write!(f, "the sentence ends too soon: {expectation}"),
            Some(word) if self.unknown.contains(word) => {
                write!(f, "word {number}, {word:?}, is unknown: {expectation}")
            }
            Some(word) => write!(f, "word {number}, {word:?}, cannot come here: {expectation}"),
        }
    }
}

impl std::error::Error for Rejection {}
