//! The choices in the chosen parses, as the scored machine would see them.

use std::ops::Range;

use mal_runtime::{v1, v2};

use crate::back::interpret::{model_input, move_of};
use crate::grammar::{Derivation, Grammar, Sentence, Step, TerminalId};

/// A sentence, and its chosen parse.
pub(super) type Parse<'a> = (&'a Sentence, Derivation);

pub(super) struct Example {
    pub symbols: [u16; v2::Model::SYMBOL_SLOTS],
    pub words: [u16; v2::Model::WORD_SLOTS],
    /// How many tokens it can read, up to and with `END`.
    pub readable: u16,
    /// Its place in `Examples::kinds`.
    kinds: Range<u32>,
}

#[derive(Default)]
pub(super) struct Examples {
    pub all: Vec<Example>,
    kinds: Vec<u32>,
}

impl Examples {
    pub fn len(&self) -> usize {
        self.all.len()
    }

    /// The kinds of action that an example chooses among, the right one first.
    pub fn kinds(&self, example: &Example) -> &[u32] {
        &self.kinds[example.kinds.start as usize..example.kinds.end as usize]
    }

    pub fn add(
        &mut self,
        grammar: &Grammar,
        tables: &v1::Tables<'_>,
        model: &v2::Model<'_>,
        parse: &Parse,
        is_tagged: bool,
    ) {
        let (sentence, derivation) = parse;
        let (entry, input) = model_input(grammar, model, sentence, is_tagged);
        let mut stacks = v2::Stacks::new(tables, model, entry, &input);
        let (mut steps, mut top, mut position) = (&derivation.0[..], 0, 0);
        loop {
            let token = sentence.tokens.get(position).copied().unwrap_or(TerminalId::END);
            let index = move_of(grammar, steps.first().copied(), token);
            self.add_choice(model, &stacks, top, index, sentence.tokens.len() - position);
            let Some(&step) = steps.first() else { return };
            top = stacks.after(top, index);
            position += usize::from(step == Step::Shift);
            steps = &steps[stacks.steps_in(index)..];
        }
    }

    fn add_choice(
        &mut self,
        model: &v2::Model<'_>,
        stacks: &v2::Stacks<'_>,
        top: u32,
        right: u32,
        remaining: usize,
    ) {
        if stacks.moves(top).count() < 2 {
            return;
        }
        let start = self.kinds.len() as u32;
        let moves = [right].into_iter().chain(stacks.moves(top).filter(|&index| index != right));
        self.kinds.extend(moves.map(|index| model.moves[index as usize][0]));
        let v2::Sight { symbols, words } = stacks.sight(top);
        self.all.push(Example {
            symbols: symbols.map(|value| value as u16),
            words: words.map(|value| value as u16),
            readable: model.ahead.min(remaining + 1) as u16,
            kinds: start..self.kinds.len() as u32,
        });
    }
}
