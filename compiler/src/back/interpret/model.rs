//! Packs a model for the runtime's scored machine.

use mal_runtime::v2;

use super::moves::symbol_number;
use crate::analysis::lr::{KindId, Model};
use crate::grammar::{Grammar, TerminalId};

/// What `v2::Model` needs beside the weights.
pub(crate) struct PackedModel {
    symbols: Vec<u32>,
    words: Vec<[u32; 2]>,
    moves: Vec<[u32; 2]>,
}

impl PackedModel {
    pub fn new(grammar: &Grammar, model: &Model) -> Self {
        let mut symbols = vec![v2::Model::RARE; grammar.terminals.len() + grammar.nonterminals.len()];
        for (&symbol, value) in model.symbols.iter().zip(v2::Model::FIRST_SYMBOL..) {
            symbols[symbol_number(grammar, symbol) as usize] = value;
        }
        let mut moves = vec![[KindId::SHIFT.0, 0]; grammar.terminals.len()];
        moves[TerminalId::END.0 as usize] = [KindId::ACCEPT.0, 0];
        let (_, kinds) = Model::kinds(grammar, &model.heads);
        moves.extend(kinds.iter().map(|(rule, kind)| [kind.0, model.heads[rule]]));
        Self { symbols, words: hash_table(&model.words), moves }
    }

    /// `model` is the one that this was made from, though its weights and settings may have changed.
    pub fn model<'a>(&'a self, model: &'a Model) -> v2::Model<'a> {
        v2::Model {
            symbols: &self.symbols,
            words: &self.words,
            moves: &self.moves,
            symbol_rows: &model.symbol_rows,
            word_rows: &model.word_rows,
            action_rows: &model.action_rows,
            ahead: model.ahead,
            lead: (model.confidence * f64::from(model.unit)) as i32,
            unit: model.unit,
            window: model.window,
        }
    }
}

/// The move of the runtime's machine that takes `step` before `token`, or with no step, accepts.
#[cfg(feature = "treebank")]
pub(crate) fn move_of(grammar: &Grammar, step: Option<crate::grammar::Step>, token: TerminalId) -> u32 {
    match step {
        Some(crate::grammar::Step::Reduce(rule)) => super::moves::move_number(grammar, rule),
        _ => token.0,
    }
}

fn hash_table(words: &[String]) -> Vec<[u32; 2]> {
    let len = if words.is_empty() { 0 } else { (2 * words.len()).next_power_of_two() };
    let mut table = vec![[0; 2]; len];
    for (word, value) in words.iter().zip(v2::Model::FIRST_WORD..) {
        let key = v2::word_key(word);
        let mut slot = key as usize % len;
        while table[slot][1] != 0 {
            slot = (slot + 1) % len;
        }
        table[slot] = [key, value];
    }
    table
}

/// The stacks for a sentence, under a model that `is_tagged` or not.
#[cfg(feature = "parse")]
pub(crate) fn stacks<'a>(
    grammar: &Grammar,
    tables: &'a mal_runtime::v1::Tables<'a>,
    model: &'a v2::Model<'a>,
    sentence: &crate::grammar::Sentence,
    is_tagged: bool,
) -> v2::Stacks<'a> {
    let entry = grammar.starts.iter().position(|&start| start == sentence.start).expect("an entry point");
    let mut buffer = String::new();
    let mut word = |at| model.word_value(sentence.word(at, is_tagged), &mut buffer);
    v2::Stacks::new(
        tables,
        model,
        entry,
        sentence.tokens.iter().enumerate().map(|(at, token)| (token.0, word(at))),
    )
}
