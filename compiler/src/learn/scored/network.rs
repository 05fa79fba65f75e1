//! The network in floating point, and stochastic gradient descent on the log-likelihood of the right actions.
//!
//! Each step hides some units, slots and words, which keeps the network from learning its examples by heart. It
//! also hides some of the tokens ahead, so that the network knows how sure it can be without them.

use mal_runtime::v2::Model as Shape;

use super::examples::{Example, Examples};
use super::vocabulary::StandIn;
use crate::analysis::lr::Model;

const WIDTH: usize = Shape::WIDTH;
/// The greatest weight, which keeps its byte printable.
const GREATEST: f32 = 45.0;

type Row<const N: usize = WIDTH> = [f32; N];

/// The first rate of learning, and the share of it that the rows of actions get.
const RATE: f32 = 0.03;
const ACTION_SHARE: f32 = 0.5;
/// How fast the rows of symbols and of words shrink, at a rate of 1.
const DECAY: f32 = 0.001;
const WORD_DECAY: f32 = 0.002;
/// How often a step hides a unit, a symbol on the stack, a word, all words, and some tokens ahead.
const HIDE_UNIT: f32 = 0.1;
const HIDE_SYMBOL: f32 = 0.2;
const HIDE_WORD: f32 = 0.25;
const HIDE_ALL_WORDS: f32 = 0.08;
const HIDE_AHEAD: f32 = 0.3;

pub(super) struct Network {
    symbols: Vec<Row>,
    words: Vec<Row<{ Shape::WORD_WIDTH }>>,
    actions: Vec<Row>,
    stand_ins: Vec<StandIn>,
    /// Each window of this says which units a step keeps, and scales them to make up for the others.
    masks: Vec<f32>,
    /// Whether each row of `symbols` was ever used. The others are still noise.
    is_used: Vec<bool>,
    random: fastrand::Rng,
    done: usize,
    steps: usize,
}

/// The rows that one step sees, and room for its scores.
#[derive(Default)]
struct Shown {
    symbols: Vec<usize>,
    words: Vec<usize>,
    scores: Vec<f32>,
}

impl Network {
    /// A network of the shape of `model`, whose rate of learning falls to 0 over `steps` steps.
    pub fn new(model: &Model, stand_ins: Vec<StandIn>, steps: usize) -> Self {
        let mut random = fastrand::Rng::with_seed(1);
        let mut noise = |rows: usize, size: f32| -> Vec<Row> {
            (0..rows).map(|_| std::array::from_fn(|_| (2.0 * uniform(&mut random) - 1.0) * size)).collect()
        };
        let (symbols, actions) = (noise(model.symbol_rows.len(), 0.03), noise(model.action_rows.len(), 0.1));
        let masks = (0..1 << 13)
            .map(|_| if uniform(&mut random) < HIDE_UNIT { 0.0 } else { 1.0 / (1.0 - HIDE_UNIT) });
        Self {
            masks: masks.collect(),
            is_used: vec![false; symbols.len()],
            words: vec![[0.0; _]; model.word_rows.len()],
            symbols,
            actions,
            stand_ins,
            random,
            done: 0,
            steps,
        }
    }

    /// Goes on until `steps` steps are done in all.
    pub fn train(&mut self, examples: &Examples, steps: usize, progress: &dyn Fn(usize)) {
        let (mut order, mut shown) = ((0..examples.len() as u32).collect::<Vec<_>>(), Shown::default());
        while self.done < steps && !order.is_empty() {
            for last in 1..order.len() {
                order.swap(last, self.random.u32(..=last as u32) as usize);
            }
            for &index in order.iter().take(steps - self.done) {
                let example = &examples.all[index as usize];
                self.show(example, &mut shown);
                self.step(&mut shown, examples.kinds(example));
                self.done += 1;
            }
            progress(self.done);
        }
    }

    fn show(&mut self, example: &Example, shown: &mut Shown) {
        let random = &mut self.random;
        let is_short = uniform(random) < HIDE_AHEAD;
        let read = usize::from(if is_short { random.u16(1..=example.readable) } else { example.readable });
        shown.symbols.clear();
        for (slot, &value) in example.symbols[..Shape::SYMBOLS_BEHIND + read].iter().enumerate() {
            if slot >= Shape::SYMBOLS_BEHIND || uniform(random) >= HIDE_SYMBOL {
                shown.symbols.push(usize::from(value) * Shape::SYMBOL_SLOTS + slot);
            }
        }
        shown.words.clear();
        let has_words = uniform(random) >= HIDE_ALL_WORDS;
        for (slot, &value) in example.words[..Shape::WORDS_BEHIND + read].iter().enumerate() {
            let StandIn { class, count } = self.stand_ins[usize::from(value)];
            let is_unknown = uniform(random) * (1.0 + count as f32) < 1.0;
            let value = if is_unknown { class } else { value.into() };
            if has_words && value != Shape::NOTHING && uniform(random) >= HIDE_WORD {
                shown.words.push(value as usize * Shape::WORD_SLOTS + slot);
            }
        }
    }

    /// The hidden layer.
    fn forward(&self, shown: &Shown, mask: &Row) -> Row {
        let mut layer = [0.0; WIDTH];
        for &row in &shown.symbols {
            update(&mut layer, 1.0, &self.symbols[row], 1.0);
        }
        for &row in &shown.words {
            update(lanes(&mut layer, row), 1.0, &self.words[row], 1.0);
        }
        std::array::from_fn(|unit| if layer[unit] > 0.0 { layer[unit] * mask[unit] } else { 0.0 })
    }

    fn step(&mut self, shown: &mut Shown, kinds: &[u32]) {
        let start = self.random.u32(..(self.masks.len() - WIDTH) as u32) as usize;
        let mask: Row = std::array::from_fn(|unit| self.masks[start + unit]);
        let layer = self.forward(shown, &mask);
        shown.scores.clear();
        shown.scores.extend(kinds.iter().map(|&kind| dot(&layer, &self.actions[kind as usize])));
        softmax(&mut shown.scores);
        shown.scores[0] -= 1.0;
        if shown.scores[0] > -0.002 {
            return;
        }
        let rate = RATE * (self.steps - self.done) as f32 / self.steps as f32;
        let mut gradient = [0.0; WIDTH];
        for (&kind, &error) in kinds.iter().zip(&shown.scores).filter(|(_, error)| error.abs() > 0.0005) {
            let row = &mut self.actions[kind as usize];
            update(&mut gradient, 1.0, row, error);
            update(row, 1.0 - rate * ACTION_SHARE * DECAY, &layer, -rate * ACTION_SHARE * error);
        }
        let mut gradient: Row =
            std::array::from_fn(|unit| if layer[unit] > 0.0 { gradient[unit] * mask[unit] } else { 0.0 });
        for &row in &shown.symbols {
            update(&mut self.symbols[row], 1.0 - rate * DECAY, &gradient, -rate);
            self.is_used[row] = true;
        }
        for &row in &shown.words {
            update(&mut self.words[row], 1.0 - rate * WORD_DECAY, lanes(&mut gradient, row), -rate);
        }
    }

    /// Puts the weights into `model`, as integers.
    pub fn round(&self, model: &mut Model) {
        let greatest = |weights: &[f32]| weights.iter().fold(0.1, |most, weight| weight.abs().max(most));
        let input = GREATEST / greatest(self.symbols.as_flattened()).max(greatest(self.words.as_flattened()));
        let output = GREATEST / greatest(self.actions.as_flattened());
        // The sums of a step lack the slots that it hides.
        let (symbols, words) = (input * (1.0 - HIDE_SYMBOL), input * (1.0 - HIDE_WORD));
        for (index, row) in self.symbols.iter().enumerate() {
            let scale = if index % Shape::SYMBOL_SLOTS < Shape::SYMBOLS_BEHIND { symbols } else { input };
            model.symbol_rows[index] = bytes(row, if self.is_used[index] { scale } else { 0.0 });
        }
        model.word_rows = self.words.iter().map(|row| bytes(row, words)).collect();
        model.action_rows = self.actions.iter().map(|row| bytes(row, output)).collect();
        model.unit = ((input * output) as i32).max(1);
    }
}

fn bytes<const N: usize>(row: &Row<N>, scale: f32) -> [u8; N] {
    row.map(|weight| (f32::from(Shape::ZERO) + (weight * scale).round().clamp(-GREATEST, GREATEST)) as u8)
}

/// A number from 0 up to 1.
fn uniform(random: &mut fastrand::Rng) -> f32 {
    (random.u32(..) >> 8) as f32 / (1 << 24) as f32
}

/// The units that a row of `Network::words` touches.
fn lanes(layer: &mut Row, row: usize) -> &mut Row<{ Shape::WORD_WIDTH }> {
    layer[Shape::word_lane(row % Shape::WORD_SLOTS)..]
        .first_chunk_mut()
        .expect("the lanes lie within the layer")
}

#[inline(always)]
fn update<const N: usize>(row: &mut Row<N>, keep: f32, other: &Row<N>, factor: f32) {
    for (weight, other) in row.iter_mut().zip(other) {
        *weight = *weight * keep + other * factor;
    }
}

/// Sums in 16 lanes, which the compiler may not choose to do by itself.
fn dot(a: &Row, b: &Row) -> f32 {
    let mut sums = [0.0; 16];
    for (a, b) in a.as_chunks::<16>().0.iter().zip(b.as_chunks::<16>().0) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    let quarters: [f32; 4] =
        std::array::from_fn(|lane| (sums[lane] + sums[lane + 4]) + (sums[lane + 8] + sums[lane + 12]));
    (quarters[0] + quarters[2]) + (quarters[1] + quarters[3])
}

fn softmax(scores: &mut [f32]) {
    let highest = scores.iter().copied().fold(f32::MIN, f32::max);
    for score in scores.iter_mut() {
        // `exp` differs between machines, and (1 + x/n)ⁿ does not.
        *score = (0..8).fold(1.0 + (*score - highest).max(-30.0) / 256.0, |power, _| power * power);
    }
    let sum: f32 = scores.iter().sum();
    scores.iter_mut().for_each(|score| *score /= sum);
}
