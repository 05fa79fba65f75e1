//! The entry points of a generated parser whose decisions are scored.

use alloc::string::String;
use alloc::vec::Vec;

use super::{Model, Stacks, derive_scored};
use crate::actions::{Actions, ErrorOf, LexemeOf};
use crate::expected::Rejection;
use crate::fallback::{ChartFailure, EDGE_LIMIT, MarkedRules, Parsed, chart_parse_marked, run_actions};
use crate::machine::Step;
use crate::tables::{END, Tables};

/// Parses tokens, each with its word. `finish` takes the value from the actions.
pub fn parse_scored<'input, A: Actions, T>(
    tables: &Tables<'_>,
    model: &Model<'_>,
    entry: usize,
    words: impl Iterator<Item = (LexemeOf<A>, &'input str)>,
    actions: A,
    finish: impl FnOnce(A) -> T,
) -> Result<T, ErrorOf<A>> {
    let (lexemes, steps) = derive::<A>(tables, model, entry, words);
    run_actions(tables, steps, lexemes, actions).map(finish)
}

/// The same, and chart-parses what the scored machine rejects.
pub fn parse_scored_with_fallback<'input, A: Actions, T>(
    tables: &Tables<'_>,
    model: &Model<'_>,
    rules: &MarkedRules<'_>,
    entry: usize,
    words: impl Iterator<Item = (LexemeOf<A>, &'input str)>,
    actions: A,
    finish: impl FnOnce(A) -> T,
) -> Result<Parsed<T>, ErrorOf<A>> {
    let (lexemes, steps) = derive::<A>(tables, model, entry, words);
    let fallback = steps.is_err();
    let steps = steps.or_else(|rejection| {
        let input: Vec<_> = lexemes.iter().map(|lexeme| lexeme.terminal).chain([END]).collect();
        chart_parse_marked(tables, rules, entry, &input, EDGE_LIMIT).map_err(|failure| match failure {
            ChartFailure::Rejected(rejection) => rejection,
            ChartFailure::TooLarge => rejection,
        })
    });
    Ok(Parsed { value: finish(run_actions(tables, steps, lexemes, actions)?), fallback })
}

fn derive<'input, A: Actions>(
    tables: &Tables<'_>,
    model: &Model<'_>,
    entry: usize,
    words: impl Iterator<Item = (LexemeOf<A>, &'input str)>,
) -> (Vec<LexemeOf<A>>, Result<Vec<Step>, Rejection>) {
    let (mut lexemes, mut input, mut buffer) =
        (Vec::with_capacity(32), Vec::with_capacity(32), String::new());
    for (lexeme, word) in words {
        input.push((lexeme.terminal, model.word_value(word, &mut buffer)));
        lexemes.push(lexeme);
    }
    (lexemes, derive_scored(Stacks::new(tables, model, entry, input.into_iter())).result)
}
