//! Measures what accuracy each amount of lookahead buys.

use mal_runtime::v2::Guide;
use mal_runtime::{v1, v2};
use rustc_hash::FxHashSet;

use super::examples::Parse;
use crate::analysis::lr::Tradeoff;
use crate::back::interpret::{derivation, model_input};
use crate::grammar::{Derivation, Grammar};

const CONFIDENCES: [f64; 8] = [0.0, 0.5, 1.0, 2.0, 3.0, 4.0, 6.0, 100.0];

pub(super) fn measure(
    grammar: &Grammar,
    tables: &v1::Tables<'_>,
    model: v2::Model<'_>,
    held_out: &[&Parse],
    is_tagged: bool,
) -> Vec<Tradeoff> {
    let phrases = |parse: &Derivation| -> FxHashSet<_> {
        parse.phrases(grammar).into_iter().filter(|&(label, _)| !grammar.nonterminals[label].hidden).collect()
    };
    let point = |confidence: f64| {
        let model = v2::Model { lead: (confidence * f64::from(model.unit)) as i32, ..model };
        let (mut read, mut actions, mut right, mut all) = (0, 0, 0, 0);
        for (sentence, chosen) in held_out {
            let (entry, input) = model_input(grammar, &model, sentence, is_tagged);
            let scored = model.derive(tables, entry, &input);
            let reads = scored.reads();
            read += reads.iter().map(|&read| read as usize).sum::<usize>();
            actions += reads.len();
            let found = if scored.is_accepted() {
                phrases(&derivation(scored.steps()))
            } else {
                FxHashSet::default()
            };
            let chosen = phrases(chosen);
            right += 2 * found.intersection(&chosen).count();
            all += found.len() + chosen.len();
        }
        // Rounded, so that a `.learned` file holds them as they are.
        let ratio = |part: usize, whole: usize| (1000 * part / whole.max(1)) as f64 / 1000.0;
        Tradeoff { confidence, lookahead: ratio(read, actions), agreement: ratio(right, all) }
    };
    CONFIDENCES.map(point).to_vec()
}
