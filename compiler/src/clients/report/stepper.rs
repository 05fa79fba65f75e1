//! The edges of a few short sentences under every strategy, for the chart stepper.

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::subject::{Room, Subject, words};
use crate::base::{Limit, Limits};
use crate::chart::{Agenda, Chart, Edge, Strategy};
use crate::grammar::{Grammar, RuleId, Sentence};

const STRATEGIES: [(&str, Strategy); 9] = [
    ("Earley", Strategy::Earley),
    ("Left corner", Strategy::LeftCorner),
    ("Top-down, breadth first", Strategy::TopDown(Agenda::BreadthFirst)),
    ("Top-down, depth first", Strategy::TopDown(Agenda::DepthFirst)),
    ("Bottom-up, breadth first", Strategy::BottomUp(Agenda::BreadthFirst)),
    ("Bottom-up, depth first", Strategy::BottomUp(Agenda::DepthFirst)),
    ("CKY, by width", Strategy::Cky),
    ("CKY, left to right", Strategy::CkyLeftToRight),
    ("Generalised LR", Strategy::Glr),
];

const MOST_SENTENCES: usize = 6;

/// A longer sentence is cut here, since its matrix could not be read.
const MOST_WORDS: usize = 16;

/// The length of a corpus sentence that shows the most and still fits on a screen.
const BEST_LENGTH: usize = 6;

/// How many edges are kept of one chart, and how many it may have.
const MOST_EDGES: usize = 3_000;
const LARGEST_CHART: usize = 2_000_000;

pub(super) fn stepper(subject: &Subject) -> Value {
    let grammar = subject.grammar();
    let mut sentences: Vec<_> = subject.sentences().filter(|sentence| !sentence.tokens.is_empty()).collect();
    let inputs = subject.inputs.iter().filter(|sentence| !sentence.tokens.is_empty()).count();
    sentences[..inputs].sort_by_key(|sentence| sentence.tokens.len().max(BEST_LENGTH));
    sentences[inputs..].sort_by_key(|sentence| sentence.tokens.len().abs_diff(BEST_LENGTH));
    let mut limits = subject.limits.clone();
    limits.set(Limit::ForestSize, limits.get(Limit::ForestSize).min(LARGEST_CHART));

    let charts = std::cell::LazyCell::new(|| {
        STRATEGIES.map(|(_, strategy)| Chart::new(grammar, &grammar.all_rules(), strategy))
    });
    let mut room = Room::CHARTS;
    let shown = sentences
        .iter()
        .take(MOST_SENTENCES)
        .map_while(|sentence| room.admit(entry(grammar, &*charts, sentence, &limits)));
    json!({
        "strategies": STRATEGIES.map(|(name, _)| name),
        "shown": shown.collect::<Value>(),
        "total": sentences.len(),
    })
}

/// An edge is five numbers: its rule, dot, start, end and cause. Rules and causes index the entry's own lists.
fn entry(grammar: &Grammar, charts: &[Chart], sentence: &Sentence, limits: &Limits) -> Value {
    let tokens = &sentence.tokens[..sentence.tokens.len().min(MOST_WORDS)];
    let (mut rules, mut numbers, mut causes) = (Vec::new(), FxHashMap::default(), Vec::new());
    let mut encode = |&Edge { rule, dot, start, end, cause }: &Edge| {
        let rule = *numbers.entry(rule).or_insert_with(|| {
            rules.push(rule);
            rules.len() - 1
        });
        let cause = causes.iter().position(|&known| known == cause).unwrap_or_else(|| {
            causes.push(cause);
            causes.len() - 1
        });
        [rule, dot, start, end, cause]
    };
    let trace = |chart: &Chart| {
        let edges = chart.trace(sentence.start, tokens, limits).ok()?;
        Some(
            json!({ "edges": edges.iter().take(MOST_EDGES).flat_map(&mut encode).collect::<Value>(), "total": edges.len() }),
        )
    };
    let traces: Value = charts.iter().map(trace).collect();
    let symbols = |&rule: &RuleId| {
        let rule = &grammar.rules[rule];
        let rhs = rule.rhs.iter().map(|&symbol| grammar.symbol_text(symbol));
        [grammar.nonterminals[rule.lhs].name.clone()].into_iter().chain(rhs).collect::<Value>()
    };
    json!({
        "words": words(sentence, 0..MOST_WORDS),
        "length": sentence.tokens.len(),
        "rules": rules.iter().map(symbols).collect::<Value>(),
        "causes": causes.iter().map(ToString::to_string).collect::<Value>(),
        "traces": traces,
    })
}
