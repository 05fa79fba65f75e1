//! Packs what guides the runtime's scored machine.

use std::sync::Arc;

use mal_runtime::v2;

use super::moves::symbol_number;
use super::pack::Packed;
use crate::analysis::lr::{Automaton, Guide, KindId, Model, StateId};
use crate::base::IdVec;
use crate::grammar::{Grammar, TerminalId};

pub(crate) enum PackedGuide {
    Network(PackedModel, Arc<Model>),
    Counts(PackedCounts),
}

impl PackedGuide {
    pub fn new(grammar: &Grammar, automaton: &Automaton, packed: &Packed) -> Option<Self> {
        Some(match automaton.model.as_ref()? {
            Guide::Network(model) => Self::Network(PackedModel::new(grammar, model), Arc::clone(model)),
            Guide::Counts { counts, window } => Self::Counts(PackedCounts::new(packed, counts, *window)),
        })
    }
}

/// The owned form of `v2::Counts`.
pub(crate) struct PackedCounts {
    starts: Vec<u32>,
    losses: Vec<u32>,
    window: usize,
}

impl PackedCounts {
    fn new(packed: &Packed, counts: &IdVec<StateId, Vec<u64>>, window: u32) -> Self {
        // The states that the corpus never reached come last, and need no entry. The others that have none share this.
        let most = counts.values().iter().map(Vec::len).max().unwrap_or(0);
        let (mut starts, mut losses) = (Vec::new(), vec![v2::Counts::BIT; most]);
        for (state, counts) in counts.iter() {
            let total: u64 = counts.iter().sum();
            if counts.len() > 1 && total > 0 {
                let number = packed.state_number(state) as usize;
                starts.resize(starts.len().max(number + 1), 0);
                starts[number] = losses.len() as u32;
                losses.extend(counts.iter().map(|&count| v2::Counts::BIT + log(total + 1) - log(count + 1)));
            }
        }
        Self { starts, losses, window: window as usize }
    }

    pub fn counts(&self) -> v2::Counts<'_> {
        v2::Counts { starts: &self.starts, losses: &self.losses, window: self.window }
    }
}

/// A logarithm in the units of a loss, to a quarter of a bit. Floating point would differ between machines.
fn log(count: u64) -> u32 {
    u128::from(count.min(u32::MAX.into())).pow(4).ilog2() * v2::Counts::BIT / 4
}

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

/// The entry point of a sentence, and its tokens as a network that `is_tagged` or not reads them.
#[cfg(feature = "parse")]
pub(crate) fn model_input(
    grammar: &Grammar,
    model: &v2::Model<'_>,
    sentence: &crate::grammar::Sentence,
    is_tagged: bool,
) -> (usize, Vec<[u32; 2]>) {
    let mut buffer = String::new();
    let mut word = |at| v2::Guide::word_value(model, sentence.word(at, is_tagged), &mut buffer);
    let tokens = sentence.tokens.iter().enumerate().map(|(at, token)| [token.0, word(at)]);
    (super::moves::entry_number(grammar, sentence.start), tokens.collect())
}
