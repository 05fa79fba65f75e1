//! One decision: scores the moves that a stack allows, and reads on while the best two are close.

use super::{Model, Sight};
use crate::scored::frames::Choice;

/// The sum of some rows, as bytes. No number of rows that a decision adds can overflow it.
struct Layer([i16; Model::WIDTH]);

impl Layer {
    #[inline(always)]
    fn add<const N: usize>(&mut self, lane: usize, row: &[u8; N]) {
        for (sum, &weight) in self.0[lane..][..N].iter_mut().zip(row) {
            *sum = sum.wrapping_add(i16::from(weight) - i16::from(Model::ZERO));
        }
    }

    #[inline(always)]
    fn add_symbol(&mut self, model: &Model<'_>, sight: &Sight, slot: usize) {
        self.add(0, &model.symbol_rows[sight.symbols[slot] as usize * Model::SYMBOL_SLOTS + slot]);
    }

    #[inline(always)]
    fn add_word(&mut self, model: &Model<'_>, sight: &Sight, slot: usize) {
        let row = &model.word_rows[sight.words[slot] as usize * Model::WORD_SLOTS + slot];
        self.add(Model::word_lane(slot), row);
    }
}

/// Sets the losses of `choices`, of which there are at least two. Gives the place of the best, and the tokens read.
/// `remaining` tokens are left before `END`.
#[inline]
pub(super) fn decide(
    model: &Model<'_>,
    sight: &Sight,
    remaining: usize,
    choices: &mut [Choice],
) -> (usize, usize) {
    let mut layer = Layer([0; Model::WIDTH]);
    for slot in 0..Model::WORDS_BEHIND {
        layer.add_word(model, sight, slot);
    }
    for slot in 0..Model::SYMBOLS_BEHIND {
        layer.add_symbol(model, sight, slot);
    }
    let mut read = 0;
    loop {
        layer.add_symbol(model, sight, Model::SYMBOLS_BEHIND + read);
        layer.add_word(model, sight, Model::WORDS_BEHIND + read);
        read += 1;
        let (best, lead) = score(model, &layer, choices);
        if lead >= model.lead || read == model.ahead || read > remaining {
            let highest = -choices[best].loss;
            choices.iter_mut().for_each(|choice| choice.loss += highest);
            return (best, read);
        }
    }
}

/// Makes each loss the opposite of its score, and gives the place of the best choice and its lead. Every score is
/// off by the same amount, for `Model::ZERO`.
#[inline(always)]
fn score(model: &Model<'_>, layer: &Layer, choices: &mut [Choice]) -> (usize, i32) {
    let active = layer.0.map(|sum| sum.max(0));
    let (mut best, mut highest, mut second) = (0, 0, 0);
    for (place, choice) in choices.iter_mut().enumerate() {
        let score = dot(&active, &model.action_rows[model.moves[choice.index as usize][0] as usize]);
        choice.loss = -score;
        best = if score > highest { place } else { best };
        (highest, second) = (highest.max(score), second.max(highest.min(score)));
    }
    (best, highest - second)
}

#[inline(always)]
fn dot(active: &[i16; Model::WIDTH], row: &[u8; Model::WIDTH]) -> i32 {
    active.iter().zip(row).map(|(&unit, &weight)| i32::from(unit) * i32::from(weight)).sum()
}
