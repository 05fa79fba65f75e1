//! A rejected sentence, told in words.

use std::fmt;

use mal_runtime::v1::alternatives;

use crate::grammar::{Grammar, TerminalId};

/// Why a sentence has no parse.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rejection {
    position: usize,
    found: Option<String>,
    unknown: Vec<String>,
    can_end: bool,
    /// The expected words, end to end: there may be thousands.
    expected: String,
    expected_ends: Vec<usize>,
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
        let mut names = String::new();
        let append = |&token: &TerminalId| {
            names.push_str(&grammar.terminals[token].name);
            names.len()
        };
        Self {
            position,
            found: (position < tokens.len()).then(|| word(position).to_owned()),
            unknown: unknown.filter(|word| seen.insert(*word)).map(str::to_owned).collect(),
            can_end: expected.first() == Some(&TerminalId::END),
            expected_ends: expected.iter().map(append).collect(),
            expected: names,
        }
    }

    /// The index of the first word that no sentence can go on with, or the number of words if it ends too soon.
    pub fn position(&self) -> usize {
        self.position
    }

    /// Exactly the words that could stand there, in the grammar's order. `<end>` is the end of the input.
    pub fn expected(&self) -> impl Iterator<Item = &str> {
        let starts = std::iter::once(&0).chain(&self.expected_ends);
        starts.zip(&self.expected_ends).map(|(&start, &end)| &self.expected[start..end])
    }

    /// The words anywhere in the sentence that the grammar lacks, each once.
    pub fn unknown(&self) -> &[String] {
        &self.unknown
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let number = self.position + 1;
        match &self.found {
            None => write!(f, "the sentence ends too soon")?,
            Some(word) if self.unknown.contains(word) => write!(f, "word {number}, {word:?}, is unknown")?,
            Some(word) => write!(f, "word {number}, {word:?}, cannot come here")?,
        }
        let quote = |(index, word): (usize, &str)| match index == 0 && self.can_end {
            true => word.to_owned(),
            false => format!("{word:?}"),
        };
        match &Vec::from_iter(self.expected().enumerate().map(quote))[..] {
            [] => write!(f, ": the grammar has no sentences"),
            names => write!(f, ": expected {}", alternatives(names)),
        }
    }
}

impl std::error::Error for Rejection {}
