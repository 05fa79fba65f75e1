//! What a decision of the network sees of a stack.

use alloc::vec::Vec;

use super::Model;
use super::decide::decide;
use crate::scored::frames::{BOTTOM, Choice, Frames};
use crate::scored::search::Scorer;
use crate::tables::{END, Tables, code};

/// For each length of a phrase, the range of lengths that a decision sees.
const LENGTHS: [u32; 21] = [0, 0, 1, 2, 3, 3, 4, 4, 4, 5, 5, 5, 5, 6, 6, 6, 6, 6, 6, 6, 7];

#[derive(Clone, Copy, Default)]
struct Token {
    tag: u32,
    word: u32,
}

/// What a frame holds. That of `BOTTOM` is its own child.
#[derive(Clone, Copy, Default)]
struct Phrase {
    below: u32,
    symbol: u32,
    /// Tokens, counted from 1.
    first: u32,
    last: u32,
    head: u32,
    /// Its head child, and the outermost phrases on each side of its head.
    inner: u32,
    left: u32,
    right: u32,
}

/// The value in each slot of a [`Model`].
#[derive(Clone, Copy, Debug)]
pub struct Sight {
    /// Of symbols and lengths.
    pub symbols: [u32; Model::SYMBOL_SLOTS],
    /// Of words.
    pub words: [u32; Model::WORD_SLOTS],
}

/// The stacks of one sentence, each named by its top phrase. The empty one is 0.
pub struct Stacks<'a> {
    frames: Frames<'a>,
    model: &'a Model<'a>,
    /// A blank, the sentence, and enough of `END` for any decision.
    tokens: Vec<Token>,
    /// One for each frame.
    phrases: Vec<Phrase>,
    passed: Vec<Choice>,
}

impl<'a> Stacks<'a> {
    /// Before the first token. `input` has each token's terminal, and the value of its word.
    #[inline]
    pub fn new(tables: &'a Tables<'a>, model: &'a Model<'a>, entry: usize, input: &[[u32; 2]]) -> Self {
        let token = |&[terminal, word]: &[u32; 2]| Token { tag: model.symbols[terminal as usize], word };
        let mut tokens = Vec::with_capacity(1 + input.len() + Model::AHEAD);
        tokens.push(Token::default());
        tokens.extend(input.iter().map(token));
        tokens.extend([token(&[END, Model::NOTHING]); Model::AHEAD]);
        let frames = Frames::new(tables, entry, input);
        let mut phrases = Vec::with_capacity(frames.all.capacity());
        phrases.push(Phrase::default());
        Self { frames, model, tokens, phrases, passed: Vec::with_capacity(256) }
    }

    #[inline]
    fn phrase(&self, index: u32) -> &Phrase {
        &self.phrases[index as usize]
    }

    /// The moves that the next token allows on the stack `top`, if it matters. That of `END` accepts.
    #[inline]
    pub fn moves(&self, top: u32) -> impl Iterator<Item = u32> + use<'a> {
        self.frames.moves(top).map(|(_, index)| index)
    }

    /// How many steps of a derivation the move `index` stands for.
    #[inline]
    pub fn steps_in(&self, index: u32) -> usize {
        self.frames.tables.chain(index).count()
    }

    /// The stack after a move that `top` allows, other than acceptance.
    #[inline]
    pub fn after(&mut self, top: u32, index: u32) -> u32 {
        self.take(Choice { top, index, ..Choice::default() })
    }

    /// The phrase that the move `index` makes on the stack `top`.
    #[inline]
    fn phrase_of(&self, top: u32, index: u32) -> Phrase {
        let (made, shifted) = (self.frames.tables.move_at(index), self.phrase(top).last);
        let symbol = self.model.symbols[made.pushed() as usize];
        let mut phrase =
            Phrase { below: top, symbol, first: shifted + 1, last: shifted, ..Phrase::default() };
        if (index as usize) < self.frames.tables.terminals.len() {
            return Phrase { last: phrase.first, head: phrase.first, ..phrase };
        }
        let (head, mut first_child) = (self.model.moves[index as usize][1] as usize, BOTTOM);
        for place in (0..made.len()).rev() {
            first_child = phrase.below;
            let child = self.phrase(first_child);
            if place == head {
                (phrase.inner, phrase.head) = (first_child, child.head);
                (phrase.left, phrase.right) = (child.left, child.right);
            }
            (phrase.first, phrase.below) = (child.first, child.below);
        }
        if head > 0 {
            phrase.left = first_child;
        }
        if head + 1 < made.len() {
            phrase.right = top;
        }
        phrase
    }

    /// What a decision on the stack `top` can see.
    #[inline]
    pub fn sight(&self, top: u32) -> Sight {
        let token = |position: u32| &self.tokens[position as usize];
        let a = self.phrase(top);
        let b = self.phrase(a.below);
        let c = self.phrase(b.below);
        let d = self.phrase(c.below);
        let mut symbols = [0; Model::SYMBOL_SLOTS];
        for (slots, phrase) in symbols[..8].chunks_exact_mut(2).zip([a, b, c, d]) {
            slots.copy_from_slice(&[phrase.symbol, token(phrase.head).tag]);
        }
        symbols[8..18].copy_from_slice(&self.inside(a));
        symbols[18..28].copy_from_slice(&self.inside(b));
        symbols[28..31].copy_from_slice(&[c.first, c.last, a.last.saturating_sub(1)].map(|at| token(at).tag));
        let mut words = [0; Model::WORD_SLOTS];
        let right = self.phrase(b.right).head;
        let places = [a.head, a.first, b.head, b.first, a.last, c.head, right, b.last];
        words[..Model::WORDS_BEHIND].copy_from_slice(&places.map(|at| token(at).word));
        for (offset, token) in self.tokens[a.last as usize + 1..][..Model::AHEAD].iter().enumerate() {
            symbols[Model::SYMBOLS_BEHIND + offset] = token.tag;
            words[Model::WORDS_BEHIND + offset] = token.word;
        }
        Sight { symbols, words }
    }

    /// What a decision sees of the parts of one of the top two phrases.
    #[inline]
    fn inside(&self, phrase: &Phrase) -> [u32; 10] {
        let tag = |position: u32| self.tokens[position as usize].tag;
        let [inner, left, right] = [phrase.inner, phrase.left, phrase.right].map(|child| self.phrase(child));
        let length = LENGTHS[((phrase.last + 1 - phrase.first) as usize).min(LENGTHS.len() - 1)];
        [
            tag(phrase.first),
            tag(phrase.last),
            inner.symbol,
            left.symbol,
            right.symbol,
            tag(left.head),
            tag(right.head),
            self.phrase(inner.left).symbol,
            self.phrase(inner.right).symbol,
            Model::RARE + 1 + length,
        ]
    }
}

impl<'a> Scorer<'a> for Stacks<'a> {
    #[inline]
    fn frames(&self) -> &Frames<'a> {
        &self.frames
    }

    #[inline]
    fn into_frames(self) -> Frames<'a> {
        self.frames
    }

    #[inline]
    fn take(&mut self, choice: Choice) -> u32 {
        self.phrases.push(self.phrase_of(choice.top, choice.index));
        self.frames.take(choice)
    }

    #[inline]
    fn choose(&mut self, top: u32) -> Option<Choice> {
        let choice = |index| Choice { top, index, ..Choice::default() };
        let action = self.frames.state(top).default();
        if code::is_sure_reduction(action) {
            return Some(choice(code::operand(action)));
        }
        let first = self.passed.len();
        self.passed.extend(self.moves(top).map(choice));
        let (best, read) = match self.passed.len() - first {
            0 => return None,
            1 => (0, 1),
            _ => {
                let (sight, remaining) = (self.sight(top), self.frames.unshifted(top).len() - 1);
                decide(self.model, &sight, remaining, &mut self.passed[first..])
            }
        };
        Some(Choice { read: read as u32, ..self.passed.swap_remove(first + best) })
    }

    #[inline]
    fn drain_passed(&mut self, mut keep: impl FnMut(&Frames<'a>, Choice)) {
        self.passed.drain(..).for_each(|choice| keep(&self.frames, choice));
    }
}
