//! The figures at the top of the report.

use serde_json::{Value, json};

use super::sentences::Sentences;
use super::subject::Subject;
use crate::analysis::lr::{Guide, Model, Settled};
use crate::learn::Milestone;

/// How many points a learning curve has.
const MOST_POINTS: usize = 200;
const MOST_RACES: usize = 100;

pub(super) fn summary(subject: &Subject, sentences: &Sentences) -> Value {
    let outcome = subject.outcome();
    let (summary, history) = (&outcome.learned.summary, &outcome.learned.history);
    let conflicts = |settled| outcome.conflicts.iter().filter(|conflict| conflict.settled == settled).count();
    let stride = history.len().div_ceil(MOST_POINTS).max(1);
    let point = |at: &Milestone| json!([at.sentences, at.rules, (at.average_lookahead * 1e4).round() / 1e4]);
    json!({
        "exact": outcome.automaton.exact,
        "undecided": subject.is_undecided(),
        "sentences": summary.sentences,
        "learned": summary.learned,
        "averageLookahead": summary.average_lookahead,
        "maxLookahead": summary.max_lookahead,
        "histogram": summary.histogram,
        "history": history.iter().rev().step_by(stride).rev().map(point).collect::<Value>(),
        "rules": subject.grammar().rules.len(),
        "dropped": outcome.learned.dropped().len(),
        "states": outcome.automaton.states.len(),
        "conflicts": {
            "declaration": conflicts(Settled::Declaration),
            "example": conflicts(Settled::Example),
            "open": conflicts(Settled::Open),
        },
        "races": outcome.races.iter().take(MOST_RACES).map(|race| race.json(subject.grammar())).collect::<Value>(),
        "scored": outcome.automaton.model.as_ref().and_then(Guide::network).map(tradeoffs),
        "fates": sentences.fates,
    })
}

/// The confidence that the parser has, and what others would give.
fn tradeoffs(model: &Model) -> Value {
    let curve = model.curve.iter().map(|point| json!([point.confidence, point.lookahead, point.agreement]));
    json!({ "confidence": model.confidence, "curve": curve.collect::<Value>() })
}
