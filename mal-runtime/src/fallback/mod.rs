//! The fallback: chart-parses what the deterministic parser rejects, under the whole constraining grammar.
//!
//! Either way a whole derivation is found before any action runs, so each action runs once.
//!
//! Every function here is generic or `#[inline]`, so that only a crate that uses them pays to compile them.

mod chart;
mod index;
mod indexing;

use alloc::vec::Vec;

use crate::actions::{Actions, ErrorOf, LexemeOf, replay, syntax_error, too_deep};
use crate::expected::Rejection;
use crate::machine::{Halt, Machine, Step};
use crate::tables::{END, Tables, UNKNOWN};

/// The most edges that the fallback of a generated parser tries for one input.
pub(crate) const EDGE_LIMIT: usize = 50_000_000;

/// What the fallback needs to know of a grammar, beyond `Tables`.
#[derive(Clone, Copy, Debug)]
pub struct Rules<'a> {
    /// The right sides of all rules, one after another.
    pub symbols: &'a [u32],
    /// For each rule, what it adds to the cost of a tree; 0 if it takes part in no sentence.
    pub costs: &'a [u32],
    /// For each rule, its level of precedence from 1, or 0 for none. Empty if no rule has one.
    pub levels: &'a [u32],
    /// For each terminal, its level, then 0, 1 or 2 if it associates to the left, the right or neither, or 3 if
    /// that is not declared.
    pub operators: &'a [[u32; 2]],
}

/// `Rules`, with what marked examples say of their conflicts, and perhaps with their index.
#[derive(Clone, Copy, Debug)]
pub struct MarkedRules<'a> {
    /// The grammar.
    pub rules: Rules<'a>,
    /// Each is a winner, a loser and the next token, which may be `ANY_TOKEN`. Sorted.
    pub verdicts: &'a [[u32; 3]],
    /// What `to_index` gives, in which case the symbols and costs of `rules` are not read. Or else empty.
    pub index: &'a [u32],
}

impl MarkedRules<'_> {
    /// The index of these rules, which are those of `tables`.
    #[inline]
    pub fn to_index(&self, tables: &Tables<'_>) -> Vec<u32> {
        indexing::build(tables, self, true)
    }
}

/// In a verdict, stands for every token.
pub const ANY_TOKEN: u32 = UNKNOWN;

/// In a verdict, the reduction by `rule`.
#[inline]
pub fn reduction(rule: u32) -> u32 {
    2 * rule
}

/// In a verdict, the shift that goes on with `rule`.
#[inline]
pub fn shift(rule: u32) -> u32 {
    2 * rule + 1
}

/// Why the chart parser gave no derivation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ChartFailure {
    /// The input is no sentence.
    Rejected(Rejection),
    /// The chart passed its limit.
    TooLarge,
}

/// The cheapest derivation of `input`, which ends in `END`, found by trying at most `limit` edges.
#[inline]
pub fn chart_parse(
    tables: &Tables<'_>,
    rules: &Rules<'_>,
    entry: usize,
    input: &[u32],
    limit: usize,
) -> Result<Vec<Step>, ChartFailure> {
    chart_parse_marked(tables, &MarkedRules { rules: *rules, verdicts: &[], index: &[] }, entry, input, limit)
}

/// The same, obeying marked examples.
#[inline]
pub fn chart_parse_marked(
    tables: &Tables<'_>,
    marked: &MarkedRules<'_>,
    entry: usize,
    input: &[u32],
    limit: usize,
) -> Result<Vec<Step>, ChartFailure> {
    let built = marked.index.is_empty().then(|| indexing::build(tables, marked, false));
    let index = index::Index::new(tables, &marked.rules, built.as_deref().unwrap_or(marked.index));
    chart::parse(&index, marked.verdicts, tables.entries[entry][1], input, limit)
}

/// A value, and which parser gave it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Parsed<T> {
    /// What the actions built.
    pub value: T,
    /// Whether the deterministic parser rejected the input, so that the chart parser was used.
    pub fallback: bool,
}

/// Parses with the machine, or failing that with the chart. `finish` takes the value from the actions.
pub fn parse_with_fallback<A: Actions, T>(
    tables: &Tables<'_>,
    rules: &Rules<'_>,
    entry: usize,
    lexemes: impl Iterator<Item = LexemeOf<A>>,
    actions: A,
    finish: impl FnOnce(A) -> T,
) -> Result<Parsed<T>, ErrorOf<A>> {
    let marked = MarkedRules { rules: *rules, verdicts: &[], index: &[] };
    parse_with_marked_fallback(tables, &marked, entry, lexemes, actions, finish)
}

/// The same, obeying marked examples.
pub fn parse_with_marked_fallback<A: Actions, T>(
    tables: &Tables<'_>,
    rules: &MarkedRules<'_>,
    entry: usize,
    lexemes: impl Iterator<Item = LexemeOf<A>>,
    actions: A,
    finish: impl FnOnce(A) -> T,
) -> Result<Parsed<T>, ErrorOf<A>> {
    let mut lexemes: Vec<_> = lexemes.collect();
    let input: Vec<_> = lexemes.iter().map(|lexeme| lexeme.terminal).chain([END]).collect();
    let (steps, fallback) = match derive(tables, rules, entry, &input) {
        Ok(Parsed { value, fallback }) => (Ok(value), fallback),
        Err(Failure::Rejected(rejection)) => (Err(rejection), false),
        Err(Failure::TooDeep(position)) => return Err(too_deep(lexemes.swap_remove(position))),
    };
    Ok(Parsed { value: finish(run_actions(tables, steps, lexemes, actions)?), fallback })
}

/// Runs the actions of a whole derivation, or makes the error for a rejection.
pub(crate) fn run_actions<A: Actions>(
    tables: &Tables<'_>,
    steps: Result<Vec<Step>, Rejection>,
    lexemes: Vec<LexemeOf<A>>,
    mut actions: A,
) -> Result<A, ErrorOf<A>> {
    let steps = match steps {
        Ok(steps) => steps,
        Err(Rejection { position, expected }) => {
            let end = lexemes.last().map(|last| last.end.clone()).unwrap_or_default();
            return Err(syntax_error(tables, &expected, lexemes.into_iter().nth(position), end));
        }
    };
    let mut lexemes = lexemes.into_iter();
    replay(&mut actions, steps.into_iter(), |actions| {
        let lexeme = lexemes.next().expect("every shift has its token");
        let text = actions.text(&lexeme);
        (lexeme, text)
    })?;
    Ok(actions)
}

enum Failure {
    Rejected(Rejection),
    TooDeep(usize),
}

#[inline]
fn derive(
    tables: &Tables<'_>,
    rules: &MarkedRules<'_>,
    entry: usize,
    input: &[u32],
) -> Result<Parsed<Vec<Step>>, Failure> {
    let mut machine = Machine::new(tables, entry);
    match machine.run(input) {
        Halt::Accepted => return Ok(Parsed { value: machine.steps().collect(), fallback: false }),
        Halt::TooDeep => return Err(Failure::TooDeep(machine.position)),
        Halt::Rejected | Halt::Hungry => {}
    }
    let steps =
        chart_parse_marked(tables, rules, entry, input, EDGE_LIMIT).map_err(|failure| match failure {
            ChartFailure::Rejected(rejection) => Failure::Rejected(rejection),
            ChartFailure::TooLarge => Failure::Rejected(machine.rejection(input, 0)),
        })?;
    let (mut depth, mut position) = (0, 0);
    for step in &steps {
        match step.rule() {
            Some(rule) => depth = depth + 1 - tables.rule(rule).1,
            None if depth >= tables.max_depth => return Err(Failure::TooDeep(position)),
            None => (depth, position) = (depth + 1, position + 1),
        }
    }
    Ok(Parsed { value: steps, fallback: true })
}
