//! What every part of the report works from: its subject, and the room that it may take.

use serde_json::Value;

use super::svg;
use crate::analysis::lr::{Action, Settled};
use crate::base::Limits;
use crate::driver::{CompiledParser, LoadedGrammar, Outcome};
use crate::grammar::{Grammar, Sentence};

/// What a report is about.
pub(crate) struct Subject<'a> {
    /// The grammar's file name.
    pub name: &'a str,
    pub loaded: &'a LoadedGrammar,
    pub compiled: &'a CompiledParser<'a>,
    pub inputs: &'a [Sentence],
    pub limits: &'a Limits,
}

impl Subject<'_> {
    pub fn grammar(&self) -> &Grammar {
        &self.loaded.language.grammar
    }

    pub fn outcome(&self) -> &Outcome {
        &self.compiled.outcome
    }

    pub fn has_corpus(&self) -> bool {
        self.outcome().learned.summary.sentences > 0
    }

    /// Whether conflicts are open with no corpus to decide them, so that there is no parser to speak of.
    pub fn is_undecided(&self) -> bool {
        !self.has_corpus()
            && !self.grammar().unbounded
            && self.outcome().conflicts.iter().any(|conflict| conflict.settled == Settled::Open)
    }

    /// The inputs, the corpus and the inline examples, in that order.
    pub fn sentences(&self) -> impl Iterator<Item = &Sentence> {
        self.inputs.iter().chain(&self.compiled.corpus).chain(&self.compiled.outcome.examples)
    }

    pub fn action_text(&self, action: Action) -> String {
        match action {
            Action::Shift => "shift".to_owned(),
            Action::Reduce(rule) => format!("reduce {}", self.grammar().rule_text(rule)),
            Action::Accept => "accept".to_owned(),
        }
    }
}

/// The bytes that one part of the report may still take. Together the parts stay under 10 MB.
pub(super) struct Room(usize);

impl Room {
    pub const RULES: Self = Self(1_200_000);
    pub const DIAGRAMS: Self = Self(1_000_000);
    pub const DECISIONS: Self = Self(2_500_000);
    pub const SENTENCES: Self = Self(2_500_000);
    pub const CHARTS: Self = Self(1_500_000);
    pub const CATEGORIAL: Self = Self(600_000);

    /// `value`, if it fits.
    pub fn admit(&mut self, value: Value) -> Option<Value> {
        let text = value.to_string();
        self.0 = self.0.checked_sub(text.len() + 1 + 5 * text.matches('<').count())?;
        Some(value)
    }
}

/// The words of `sentence` at `positions`, as the report shows them.
pub(super) fn words(sentence: &Sentence, positions: std::ops::Range<usize>) -> Vec<String> {
    let positions = positions.start..positions.end.min(sentence.tokens.len());
    positions.map(|position| svg::printable(sentence.token_text(position), svg::LONGEST_WORD)).collect()
}
