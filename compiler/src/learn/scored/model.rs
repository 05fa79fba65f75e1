//! Trains the network that makes a scored parser's decisions.
//!
//! Each choice in a chosen parse is one example. Arithmetic is in `f32`, with only the operations that IEEE 754
//! fixes and in one order, so every machine learns the same weights; they are then rounded to integers.

use mal_runtime::v2;

use super::examples::{Examples, Parse};
use super::network::Network;
use super::{curve, vocabulary};
use crate::analysis::lr::Model;
use crate::back::interpret::{Packed, PackedModel};
use crate::grammar::Grammar;
use crate::learn::{Policy, Progress};
use crate::linguistics::treebank;

/// How often training goes through the examples, unless that would be too few steps or too many.
const PASSES: usize = 30;
const FEWEST_STEPS: usize = 40_000;
const MOST_STEPS: usize = 20_000_000;

/// One sentence in this many is held out for the curve, if that makes enough of them, until the last passes.
const HELD_OUT: usize = 20;
const FEWEST_HELD_OUT: usize = 20;

/// The default of `Model::confidence`.
const CONFIDENCE: f64 = 4.0;

/// The model for tables that leave every choice open.
pub(super) fn train(
    grammar: &Grammar,
    packed: &Packed,
    parses: &[Parse],
    policy: &Policy,
    progress: Progress,
) -> Model {
    let mut model = untrained(grammar, parses, policy);
    let packed_model = PackedModel::new(grammar, &model);
    let holds_out = parses.len() >= HELD_OUT * FEWEST_HELD_OUT;
    let (mut examples, mut held_out) = (Examples::default(), Vec::new());
    let add = |examples: &mut Examples, model: &Model, parse| {
        examples.add(grammar, &packed.tables(), &packed_model.model(model), parse, model.is_tagged);
    };
    for (index, parse) in parses.iter().enumerate() {
        if holds_out && index % HELD_OUT == HELD_OUT - 1 {
            held_out.push(parse);
        } else {
            add(&mut examples, &model, parse);
        }
    }
    let steps = (PASSES * examples.len()).clamp(FEWEST_STEPS, MOST_STEPS);
    let mut network =
        Network::new(&model, vocabulary::stand_ins(parses, &packed_model.model(&model), &model), steps);
    let progress = |done: usize| progress(done * parses.len() / steps, parses.len());
    if holds_out {
        network.train(&examples, steps / 5 * 4, &progress);
        network.round(&mut model);
        model.curve =
            curve::measure(grammar, &packed.tables(), packed_model.model(&model), &held_out, model.is_tagged);
        for parse in held_out {
            add(&mut examples, &model, parse);
        }
    }
    network.train(&examples, steps, &progress);
    network.round(&mut model);
    model
}

/// A model with its vocabulary and its settings, whose weights are all 0.
fn untrained(grammar: &Grammar, parses: &[Parse], policy: &Policy) -> Model {
    let heads =
        treebank::head_places(grammar, parses.iter().map(|(sentence, parse)| (&sentence.tokens[..], parse)));
    let symbols = vocabulary::symbols(grammar, parses);
    let is_tagged = vocabulary::is_tagged(parses);
    // A chosen parse follows from the tokens alone, and their text tells no more than their terminals do,
    // unless those are too many to have weights.
    let is_gold = policy.is_gold(parses.iter().map(|(sentence, _)| *sentence));
    let has_words = !policy.ignore_words
        && if is_tagged { is_gold } else { grammar.terminals.len() > vocabulary::MOST_SYMBOLS / 2 };
    let words = if has_words { vocabulary::words(parses) } else { Vec::new() };
    let symbol_rows = (v2::Model::FIRST_SYMBOL as usize + symbols.len()) * v2::Model::SYMBOL_SLOTS;
    let word_rows = (v2::Model::FIRST_WORD as usize + words.len()) * v2::Model::WORD_SLOTS;
    Model {
        symbol_rows: vec![[v2::Model::ZERO; _]; symbol_rows],
        word_rows: vec![[v2::Model::ZERO; _]; word_rows],
        action_rows: vec![[v2::Model::ZERO; _]; Model::kinds(grammar, &heads).0.len()],
        is_tagged,
        ahead: policy.lookahead().min(v2::Model::AHEAD),
        window: policy.window(),
        unit: 1,
        confidence: policy.confidence.unwrap_or(CONFIDENCE),
        curve: Vec::new(),
        symbols,
        words,
        heads,
    }
}
