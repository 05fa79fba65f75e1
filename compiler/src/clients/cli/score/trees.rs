//! Scores the chart's best trees, or a learned parser's, against a treebank.

use rayon::prelude::*;
use serde_json::{Value, json};

use crate::analysis::lr::Automaton;
use crate::back::interpret::Parser;
use crate::base::{Diagnostic, Limits};
use crate::chart::{Failure, LikelyChart};
use crate::grammar::{Grammar, Sentence};
use crate::input::tagged;
use crate::linguistics::treebank::Agreement;

/// Enough to hold every tree that rounding could make the best.
const MARGIN: f64 = 0.01;

pub(super) struct TreeScore {
    agreement: Agreement,
    words: usize,
    /// The tokens read for each action, by a learned parser.
    lookahead: Option<f64>,
}

impl TreeScore {
    pub fn of_chart(grammar: &Grammar, sentences: &[Sentence], limits: &Limits) -> Result<Self, Diagnostic> {
        let chart = LikelyChart::new(grammar, &grammar.all_rules());
        let best = |sentence| match chart.near(sentence, MARGIN, limits) {
            Ok(forest) => Ok(Some(forest.best(grammar))),
            Err(Failure::Rejected { .. }) => Ok(None),
            Err(Failure::Limit(limit)) => Err(limit.at(sentence.token_span(0), "in this sentence")),
        };
        let parses: Vec<_> = sentences.par_iter().with_max_len(4).map(best).collect();
        let (mut score, is_headed) = (Self::new(sentences), tagged::check_headed(grammar).is_ok());
        for (sentence, parse) in sentences.iter().zip(parses) {
            score.agreement.add(grammar, is_headed, sentence, parse?.as_ref());
        }
        Ok(score)
    }

    pub fn of_parser(grammar: &Grammar, automaton: &Automaton, sentences: &[Sentence]) -> Self {
        let (parser, is_headed) = (Parser::new(grammar, automaton), tagged::check_headed(grammar).is_ok());
        let (mut score, mut read, mut actions) = (Self::new(sentences), 0, 0);
        for sentence in sentences {
            let run = parser.run_sentence(sentence, false);
            score.agreement.add(grammar, is_headed, sentence, run.result.as_ref().ok());
            (read, actions) = (read + run.tokens_read, actions + run.actions);
        }
        Self { lookahead: Some(read as f64 / actions.max(1) as f64), ..score }
    }

    fn new(sentences: &[Sentence]) -> Self {
        let words = sentences.iter().map(|sentence| sentence.tokens.len()).sum();
        Self { agreement: Agreement::default(), words, lookahead: None }
    }

    /// Each share that there is gold for: its field, its name in text, and its value.
    fn shares(&self) -> Vec<(&'static str, &'static str, f64)> {
        let mut shares = Vec::new();
        if let Some([precision, recall, f1]) = self.agreement.bracket_shares() {
            let exact = self.agreement.exact as f64 / self.agreement.sentences as f64;
            shares.extend([("precision", "precision", precision), ("recall", "recall", recall)]);
            shares.extend([("f1", "F1", f1), ("exact_match", "exact match", exact)]);
        }
        if let Some([directed, undirected]) = self.agreement.head_shares() {
            shares.extend([
                ("directed_accuracy", "directed", directed),
                ("undirected_accuracy", "undirected", undirected),
            ]);
        }
        shares
    }

    pub fn json(&self) -> Value {
        let Agreement { sentences, parsed, .. } = self.agreement;
        let mut object = json!({ "sentences": sentences, "parsed": parsed, "words": self.words });
        for (field, _, share) in self.shares() {
            object[field] = share.into();
        }
        if let Some(lookahead) = self.lookahead {
            object["mean_lookahead"] = lookahead.into();
        }
        object
    }

    pub fn text(&self) -> String {
        let mut text = counts(self.agreement.sentences, self.agreement.parsed, self.words);
        for (_, name, share) in self.shares() {
            text += &format!("{name:<14} {:.2}%\n", 100.0 * share);
        }
        if let Some(lookahead) = self.lookahead {
            text += &format!("lookahead      {lookahead:.2} tokens an action\n");
        }
        text
    }
}

/// The first lines of every score.
pub(super) fn counts(sentences: usize, parsed: usize, words: usize) -> String {
    let coverage = 100.0 * parsed as f64 / sentences.max(1) as f64;
    format!("sentences      {sentences} ({words} words)\nparsed         {parsed} ({coverage:.1}%)\n")
}
