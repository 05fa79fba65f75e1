//! What `learn`, `check` and `build` say of a parser.

use std::fmt::Write as _;
use std::io::{self, Write};
use std::path::PathBuf;

use mal_runtime::v1::alternatives;
use serde_json::{Value, json};

use super::Console;
use super::args::FormatArgs;
use crate::analysis::explain::{Coverage, Inference};
use crate::back::interpret::Parser;
use crate::driver::{CompiledParser, Outcome, RaceUse};
use crate::grammar::Grammar;
use crate::text;

const MOST_RACES: usize = 20;

/// Prints the summary: on standard error if one of the `written` files took standard output.
pub(super) fn print(
    compiled: &CompiledParser,
    written: &[PathBuf],
    format: &FormatArgs,
    console: &mut Console,
) -> io::Result<()> {
    let (grammar, outcome) = (&compiled.grammar.language.grammar, &compiled.outcome);
    let summary = if format.json {
        format!("{}\n", json(grammar, outcome))
    } else {
        prose(grammar, outcome, mean_read(compiled), written)
    };
    if written.iter().any(|path| text::is_standard_output(path)) {
        console.remark(&summary);
        return Ok(());
    }
    console.out.write_all(summary.as_bytes())
}

/// The tokens that the parser looks at for an action, on average over the corpus, if that is at hand.
fn mean_read(compiled: &CompiledParser) -> Option<f64> {
    if compiled.corpus.is_empty() {
        return None;
    }
    let parser = Parser::new(&compiled.grammar.language.grammar, &compiled.outcome.automaton);
    let (mut tokens, mut actions) = (0, 0);
    for sentence in &compiled.corpus {
        let run = parser.run_sentence(sentence, false);
        tokens += run.tokens_read;
        actions += run.actions;
    }
    Some(tokens as f64 / actions.max(1) as f64)
}

fn json(grammar: &Grammar, outcome: &Outcome) -> Value {
    let (automaton, summary, dropped) =
        (&outcome.automaton, &outcome.learned.summary, outcome.learned.dropped());
    let dropped = dropped
        .iter()
        .map(|(rule, why)| json!({"rule": grammar.rule_text(*rule), "reason": why.to_string()}));
    let (is_whole, lost) = match &outcome.coverage {
        Coverage::Whole => (Some(true), None),
        Coverage::Part(lost) => (Some(false), Some(lost.span.text())),
        Coverage::Unknown => (None, None),
    };
    let inferred = |Inference { rule, ends, tokens }: &Inference| {
        let before = Vec::from_iter(tokens.iter().map(|&token| &grammar.terminals[token].name));
        json!({"rule": grammar.rule_text(*rule), "ends": ends, "before": before})
    };
    json!({
        "sentences": summary.sentences,
        "learned": summary.learned,
        "rules": Vec::from_iter(automaton.rules.iter().map(|rule| grammar.rule_text(rule))),
        "states": automaton.states.len(),
        "average_lookahead": summary.average_lookahead,
        "max_lookahead": summary.max_lookahead,
        "exact": automaton.exact,
        "whole_language": is_whole,
        "lost": lost,
        "inferred": Vec::from_iter(outcome.inferences.iter().map(inferred)),
        "dropped": Vec::from_iter(dropped),
        "races": Vec::from_iter(outcome.races.iter().map(|race| race.json(grammar))),
    })
}

/// The choices that may read any distance.
fn races(grammar: &Grammar, races: &[RaceUse], has_corpus: bool) -> String {
    let mut text = String::new();
    for race in races.iter().take(MOST_RACES) {
        _ = write!(text, "unbounded: a choice before {}", alternatives(&race.tokens_before(grammar)));
        _ = match race.count {
            0 if has_corpus => writeln!(text, "; not in the corpus"),
            0 => writeln!(text),
            count => writeln!(
                text,
                "; {count} in the corpus, reading {:.1} tokens on average and at most {}",
                race.mean_tokens(),
                race.longest
            ),
        };
        race.rivals.iter().for_each(|rival| _ = writeln!(text, "  {rival}"));
        text.push('\n');
    }
    if races.len() > MOST_RACES {
        _ = writeln!(text, "unbounded: {} more choices, which `--json` lists\n", races.len() - MOST_RACES);
    }
    text
}

/// The dropped rules come first, so that the figures stay on the screen however many there are.
fn prose(grammar: &Grammar, outcome: &Outcome, mean_read: Option<f64>, written: &[PathBuf]) -> String {
    let (automaton, summary, dropped) =
        (&outcome.automaton, &outcome.learned.summary, outcome.learned.dropped());
    let mut by_reason: Vec<(String, String)> = Vec::new();
    for (rule, why) in &dropped {
        let why = why.to_string();
        let at = by_reason.iter().position(|(reason, _)| *reason == why).unwrap_or_else(|| {
            by_reason.push((why, String::new()));
            by_reason.len() - 1
        });
        _ = writeln!(by_reason[at].1, "  {}", grammar.rule_text(*rule));
    }
    let mut text: String =
        by_reason.iter().map(|(why, rules)| format!("dropped: {why}\n{rules}\n")).collect();
    if !outcome.inferences.is_empty() {
        text += "inferred from marked examples:\n";
        outcome.inferences.iter().for_each(|inference| _ = writeln!(text, "  {}", inference.text(grammar)));
        text.push('\n');
    }
    text += &races(grammar, &outcome.races, summary.sentences > 0);
    let mut row = |name: &str, value: String| _ = writeln!(text, "{name:<10} {value}");
    if summary.sentences > 0 {
        row("sentences", format!("{} learned of {}", summary.learned, summary.sentences));
    }
    row("rules", format!("{} kept of {}", automaton.rules.len(), grammar.rules.len()));
    row("states", automaton.states.len().to_string());
    let mut most = format!(
        "at most {} token{}",
        summary.max_lookahead,
        if summary.max_lookahead == 1 { "" } else { "s" }
    );
    match outcome.races.len() {
        0 => {}
        1 => most += " but for 1 choice",
        choices => most += &format!(" but for {choices} choices"),
    }
    let mean = mean_read.map(|mean| format!(", and {mean:.3} an action over the corpus")).unwrap_or_default();
    row("lookahead", format!("the parser reads {most}{mean}"));
    if summary.sentences > 0 {
        let need = "tokens an action tell the corpus's own parses apart (the paper's k̂)";
        row("corpus", format!("{:.3} {need}", summary.average_lookahead));
    }
    let exact = match automaton.exact {
        true => "yes: the rules kept decide every choice",
        false => "no: declarations, examples or the corpus decided some conflicts",
    };
    if !grammar.predicated.is_empty() {
        row("predicates", "not asked: the commands run no Rust, and leave those choices open".to_owned());
    }
    row("exact", exact.to_owned());
    row("language", outcome.coverage.to_string());
    for path in written.iter().filter(|path| !text::is_standard_output(path)) {
        row("wrote", path.display().to_string());
    }
    text
}
