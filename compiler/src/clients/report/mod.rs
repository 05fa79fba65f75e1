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
mod subject;
mod summary;
mod svg;

use serde_json::json;

pub(crate) use dot::automaton_dot;
pub(crate) use subject::Subject;
pub(crate) use svg::tree_svg;

use crate::base::Error;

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
