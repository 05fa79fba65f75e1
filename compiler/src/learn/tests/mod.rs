//! Whole parsers, from rules and corpus to the trees that they give.

mod choosing;
mod conflicts;
mod keeping;
mod random;
mod storing;

use super::Policy;
use crate::back::interpret::Parser;
use crate::base::{Diagnostic, Diagnostics, Error};
use crate::chart::brackets;
use crate::driver::Outcome;
use crate::driver::passes::{self, Evidence};
use crate::grammar::testing::{grammar, sentence};
use crate::grammar::{Grammar, Language};

const PAPER: &str =
    "S -> NP VP; VP -> v NP | v PP | v | v p | v det; PP -> p NP; NP -> NP PP | n | det n; VP -> VP n";
const PAPER_CORPUS: [&str; 3] = ["n v", "n v p n", "n v det n"];

struct Built {
    language: Language,
    outcome: Outcome,
    warnings: Vec<Diagnostic>,
}

fn build(grammar: Grammar, evidence: Evidence, policy: &Policy) -> Result<Built, Error> {
    let (language, mut diagnostics) = (Language::of_words(grammar), Diagnostics::default());
    let outcome = passes::run(&language, evidence, policy, &|_, _| {}, &mut diagnostics)?;
    Ok(Built { language, outcome, warnings: diagnostics.take() })
}

fn learn(rules: &str, corpus: &[impl AsRef<str>], policy: &Policy) -> Built {
    let grammar = grammar(rules);
    let corpus: Vec<_> = corpus.iter().map(|text| sentence(&grammar, text.as_ref())).collect();
    build(grammar, Evidence::Corpus(&corpus), policy).unwrap_or_else(|error| panic!("{rules}: {error}"))
}

impl Built {
    fn grammar(&self) -> &Grammar {
        &self.language.grammar
    }

    fn parser(&self) -> Parser<'_> {
        Parser::new(self.grammar(), &self.outcome.automaton)
    }

    fn tree(&self, text: &str) -> Option<String> {
        let sentence = sentence(self.grammar(), text);
        let derivation = self.parser().derive(sentence.start, &sentence.tokens)?;
        Some(brackets(self.grammar(), &derivation, &sentence))
    }

    fn rules(&self) -> Vec<String> {
        self.outcome.automaton.rules.iter().map(|rule| self.grammar().rule_text(rule)).collect()
    }
}
