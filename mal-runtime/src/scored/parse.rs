//! The entry points of a generated parser that runs the scored machine.

use alloc::string::String;
use alloc::vec::Vec;

use super::Scored;
use crate::actions::{Actions, ErrorOf, LexemeOf};
use crate::fallback::{ChartFailure, EDGE_LIMIT, MarkedRules, Parsed, chart_parse_marked, run_actions};
use crate::tables::{END, Tables};

/// What scores the moves of the machine.
pub trait Guide {
    /// What stands for `word` in a token. `buffer` is only worked in.
    fn word_value(&self, word: &str, buffer: &mut String) -> u32;

    /// Parses `tokens`, each of which is a terminal and the value of its word.
    fn derive<'a>(&'a self, tables: &'a Tables<'a>, entry: usize, tokens: &[[u32; 2]]) -> Scored<'a>;
}

/// Parses tokens, each with its word. `finish` takes the value from the actions.
pub fn parse_scored<'input, A: Actions, T>(
    tables: &Tables<'_>,
    guide: &impl Guide,
    entry: usize,
    words: impl Iterator<Item = (LexemeOf<A>, &'input str)>,
    actions: A,
    finish: impl FnOnce(A) -> T,
) -> Result<T, ErrorOf<A>> {
    let (lexemes, tokens) = read::<A>(guide, words);
    let scored = guide.derive(tables, entry, &tokens);
    let steps = if scored.is_accepted() { Ok(scored.steps()) } else { Err(scored.rejection()) };
    run_actions(tables, steps, lexemes, actions).map(finish)
}

/// The same, and chart-parses what the scored machine rejects.
pub fn parse_scored_with_fallback<'input, A: Actions, T>(
    tables: &Tables<'_>,
    guide: &impl Guide,
    rules: &MarkedRules<'_>,
    entry: usize,
    words: impl Iterator<Item = (LexemeOf<A>, &'input str)>,
    actions: A,
    finish: impl FnOnce(A) -> T,
) -> Result<Parsed<T>, ErrorOf<A>> {
    let (lexemes, tokens) = read::<A>(guide, words);
    let scored = guide.derive(tables, entry, &tokens);
    let steps = if scored.is_accepted() {
        Ok(scored.steps())
    } else {
        let input: Vec<_> = tokens.iter().map(|token| token[0]).chain([END]).collect();
        chart_parse_marked(tables, rules, entry, &input, EDGE_LIMIT).map_err(|failure| match failure {
            ChartFailure::Rejected(rejection) => rejection,
            ChartFailure::TooLarge => scored.rejection(),
        })
    };
    let value = finish(run_actions(tables, steps, lexemes, actions)?);
    Ok(Parsed { value, fallback: !scored.is_accepted() })
}

/// The lexemes, and the tokens that `guide` reads.
fn read<'input, A: Actions>(
    guide: &impl Guide,
    words: impl Iterator<Item = (LexemeOf<A>, &'input str)>,
) -> (Vec<LexemeOf<A>>, Vec<[u32; 2]>) {
    let (mut lexemes, mut tokens) = (Vec::with_capacity(32), Vec::with_capacity(32));
    let mut buffer = String::new();
    for (lexeme, word) in words {
        tokens.push([lexeme.terminal, guide.word_value(word, &mut buffer)]);
        lexemes.push(lexeme);
    }
    (lexemes, tokens)
}
