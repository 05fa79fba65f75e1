//! Every stack that a parse has tried, and what a decision sees of one.
//!
//! A move makes one phrase, which points to the phrase under it. So a phrase stands for a whole stack, and going
//! back to an earlier one costs nothing.

use alloc::vec::Vec;

use super::Model;
use crate::tables::{END, Tables, code};

/// The phrase under all others. It has no tokens, and is its own child and neighbour.
pub(super) const BOTTOM: u32 = 0;

#[derive(Clone, Copy, Default)]
struct Token {
    terminal: u32,
    tag: u32,
    word: u32,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Phrase {
    /// The move that made it, and the top of the stack before that.
    pub made_by: u32,
    pub previous: u32,
    pub state: u32,
    /// A hash of the states on its stack.
    pub states: u32,
    /// How many moves in a row neither shifted nor joined tokens.
    pub idle: u32,
    below: u32,
    symbol: u32,
    /// Tokens, counted from 1. `last` is also how many are shifted.
    first: u32,
    pub last: u32,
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
    pub(super) tables: &'a Tables<'a>,
    pub(super) model: &'a Model<'a>,
    /// A blank, the sentence, and enough of `END` for any decision.
    tokens: Vec<Token>,
    pub(super) phrases: Vec<Phrase>,
}

impl<'a> Stacks<'a> {
    /// Before the first token. `input` has each token's terminal, and the value of its word.
    pub fn new(
        tables: &'a Tables<'a>,
        model: &'a Model<'a>,
        entry: usize,
        input: impl ExactSizeIterator<Item = (u32, u32)>,
    ) -> Self {
        let token = |(terminal, word)| Token { terminal, tag: model.symbols[terminal as usize], word };
        let mut tokens = Vec::with_capacity(1 + input.len() + Model::AHEAD);
        let mut phrases = Vec::with_capacity(3 * input.len() + 8);
        tokens.push(Token::default());
        tokens.extend(input.map(token));
        tokens.extend([token((END, Model::NOTHING)); Model::AHEAD]);
        phrases.push(Phrase { state: tables.entries[entry][0], ..Phrase::default() });
        Self { tables, model, tokens, phrases }
    }

    #[inline]
    pub(super) fn phrase(&self, index: u32) -> &Phrase {
        &self.phrases[index as usize]
    }

    /// How many tokens are not yet shifted on the stack `top`.
    #[inline]
    pub(super) fn remaining(&self, top: u32) -> usize {
        self.tokens.len() - 1 - Model::AHEAD - self.phrase(top).last as usize
    }

    #[inline]
    pub(super) fn next_terminal(&self, top: u32) -> u32 {
        self.tokens[self.phrase(top).last as usize + 1].terminal
    }

    /// The move that the stack `top` takes whatever is next, if there is one.
    #[inline]
    pub fn sure_move(&self, top: u32) -> Option<u32> {
        let action = self.tables.state(self.phrase(top).state).default();
        code::is_sure_reduction(action).then(|| code::operand(action))
    }

    /// Otherwise, the moves that the next token allows. That of `END` accepts.
    #[inline]
    pub fn moves(&self, top: u32) -> impl Iterator<Item = u32> + use<'a> {
        let (terminal, state) = (self.next_terminal(top), self.tables.state(self.phrase(top).state));
        let membership = self.tables.membership(terminal);
        let allowed = self.tables.candidates(state.first_candidate()).filter(move |c| membership.is_in(c[1]));
        allowed.map(move |[action, _]| match code::kind(action) {
            code::REDUCE => code::operand(action),
            _ => terminal,
        })
    }

    /// How many steps of a derivation the move `index` stands for.
    #[inline]
    pub fn steps_in(&self, index: u32) -> usize {
        self.tables.chain(index).count()
    }

    /// The stack after a move that `top` allows, other than acceptance.
    #[inline]
    pub fn take(&mut self, top: u32, index: u32) -> u32 {
        let (made, before) = (self.tables.move_at(index), self.phrase(top));
        let mut phrase = Phrase { made_by: index, previous: top, below: top, ..Phrase::default() };
        (phrase.first, phrase.last) = (before.last + 1, before.last);
        if (index as usize) < self.tables.terminals.len() {
            (phrase.last, phrase.head) = (phrase.first, phrase.first);
        } else if self.gather(&mut phrase, made.len()) < 2 {
            phrase.idle = before.idle + 1;
        }
        let below = self.phrase(phrase.below);
        phrase.symbol = self.model.symbols[made.pushed() as usize];
        phrase.state = self.tables.target(self.tables.state(below.state), made);
        phrase.states =
            (below.states.rotate_left(13) ^ phrase.state).wrapping_add(1).wrapping_mul(0x9e37_79b1);
        self.phrases.push(phrase);
        self.phrases.len() as u32 - 1
    }

    /// Pops the `len` children of `phrase`, and tells how many of them have tokens.
    #[inline]
    fn gather(&self, phrase: &mut Phrase, len: usize) -> u32 {
        let (head, mut solid) = (self.model.moves[phrase.made_by as usize][1] as usize, 0);
        let (last_child, mut first_child) = (phrase.below, BOTTOM);
        for place in (0..len).rev() {
            first_child = phrase.below;
            let child = self.phrase(first_child);
            if place == head {
                (phrase.inner, phrase.head) = (first_child, child.head);
                (phrase.left, phrase.right) = (child.left, child.right);
            }
            solid += u32::from(child.first <= child.last);
            (phrase.first, phrase.below) = (child.first, child.below);
        }
        if head > 0 {
            phrase.left = first_child;
        }
        if head + 1 < len {
            phrase.right = last_child;
        }
        solid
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
        let length = (phrase.last + 1 - phrase.first).min(20) as usize;
        let length = [0, 0, 1, 2, 3, 3, 4, 4, 4, 5, 5, 5, 5, 6, 6, 6, 6, 6, 6, 6, 7][length];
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
