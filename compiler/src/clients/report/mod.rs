//! Pictures of what was learned: one HTML file that opens offline, single trees as SVG, and the automaton as DOT.
//!
//! Each part of the report is a module that makes JSON, most useful entries first, until its `Room` is used up, and a
//! script in `page/` that shows it. The user's text reaches the page only as JSON strings, which scripts set as
//! text, and inside SVG that is escaped here.

mod categorial;
mod decisions;
mod dot;
mod rules;
mod sentences;
mod stepper;
mod summary;
mod svg;

use serde_json::{Value, json};

pub(crate) use dot::automaton_dot;
pub(crate) use svg::tree_svg;

use crate::analysis::lr::{Action, Settled};
use crate::base::{Error, Limits};
use crate::driver::{CompiledParser, LoadedGrammar, Outcome};
use crate::grammar::{Grammar, Sentence};

const STYLE: &str = include_str!("page/style.css");

const SCRIPTS: [&str; 9] = [
    include_str!("page/parts.js"),
    include_str!("page/arcs.js"),
    include_str!("page/summary.js"),
    include_str!("page/rules.js"),
    include_str!("page/decisions.js"),
    include_str!("page/sentences.js"),
    include_str!("page/stepper.js"),
    include_str!("page/categorial.js"),
    include_str!("page/main.js"),
];

/// What a report is about.
pub(crate) struct Subject<'a> {
    /// The grammar's file name.
    pub name: &'a str,
    pub loaded: &'a LoadedGrammar,
    pub compiled: &'a CompiledParser<'a>,
    pub inputs: &'a [Sentence],
    pub limits: &'a Limits,
}

pub(crate) struct Report {
    pub html: String,
    /// How many of the inputs have no tree, even with the fallback.
    pub rejected: usize,
}

pub(crate) fn report(subject: &Subject) -> Result<Report, Error> {
    let sentences = sentences::Sentences::new(subject);
    let data = json!({
        "name": subject.name,
        "version": env!("CARGO_PKG_VERSION"),
        "summary": summary::summary(subject, &sentences),
        "rules": rules::rules(subject),
        "decisions": decisions::decisions(subject, &sentences)?,
        "sentences": sentences.shown,
        "stepper": stepper::stepper(subject),
        "categorial": categorial::categorial(subject)?,
    });
    // With no `<` in the data, nothing in it can end the element.
    let data = data.to_string().replace('<', "\\u003c");
    let (title, script) = (svg::escape(&svg::printable(subject.name, usize::MAX)), SCRIPTS.join("\n"));
    let html = format!(
        r#"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>{title} · mal report</title>
<style>
{STYLE}</style>
</head>
<body>
<noscript>This report needs JavaScript. It loads nothing from the network.</noscript>
<script id="data" type="application/json">{data}</script>
<script>
"use strict";
{script}</script>
</body>
</html>
"#
    );
    Ok(Report { html, rejected: sentences.rejected_inputs })
}

impl Subject<'_> {
    fn grammar(&self) -> &Grammar {
        &self.loaded.language.grammar
    }

    fn outcome(&self) -> &Outcome {
        &self.compiled.outcome
    }

    fn has_corpus(&self) -> bool {
        self.outcome().learned.summary.sentences > 0
    }

    /// Whether conflicts are open with no corpus to decide them, so that there is no parser to speak of.
    pub fn is_undecided(&self) -> bool {
        !self.has_corpus()
            && self.outcome().conflicts.iter().any(|conflict| conflict.settled == Settled::Open)
    }

    /// The inputs, the corpus and the inline examples, in that order.
    fn sentences(&self) -> impl Iterator<Item = &Sentence> {
        self.inputs.iter().chain(&self.compiled.corpus).chain(&self.compiled.outcome.examples)
    }

    fn action_text(&self, action: Action) -> String {
        match action {
            Action::Shift => "shift".to_owned(),
            Action::Reduce(rule) => format!("reduce {}", self.grammar().rule_text(rule)),
            Action::Accept => "accept".to_owned(),
        }
    }
}

/// The bytes that one part of the report may still take. Together the parts stay under 10 MB.
struct Room(usize);

impl Room {
    const RULES: Self = Self(1_200_000);
    const DIAGRAMS: Self = Self(1_000_000);
    const DECISIONS: Self = Self(2_500_000);
    const SENTENCES: Self = Self(2_500_000);
    const CHARTS: Self = Self(1_500_000);
    const CATEGORIAL: Self = Self(600_000);

    /// `value`, if it fits.
    fn admit(&mut self, value: Value) -> Option<Value> {
        let text = value.to_string();
        self.0 = self.0.checked_sub(text.len() + 1 + 5 * text.matches('<').count())?;
        Some(value)
    }
}

/// The words of `sentence` at `positions`, as the report shows them.
fn words(sentence: &Sentence, positions: std::ops::Range<usize>) -> Vec<String> {
    let positions = positions.start..positions.end.min(sentence.tokens.len());
    positions.map(|position| svg::printable(sentence.token_text(position), svg::LONGEST_WORD)).collect()
}
