//! Which symbols and words get weights of their own.

use std::cmp::Reverse;
use std::hash::Hash;

use mal_runtime::v2::{self, Guide};

use super::examples::Parse;
use crate::analysis::lr::Model;
use crate::base::FxIndexMap;
use crate::grammar::{Grammar, Step, Symbol, TerminalId};
use crate::input::tagged;

pub(super) const MOST_SYMBOLS: usize = 400;
const MOST_WORDS: usize = 1500;
/// How often the words of a class must be seen for it to get weights.
const SMALLEST_CLASS: usize = 20;

/// What training may show in place of a word, so that the network learns to do without it.
#[derive(Clone, Copy, Default)]
pub(super) struct StandIn {
    /// The value of its class.
    pub class: u32,
    /// How often the word was seen.
    pub count: u32,
}

pub(super) fn symbols(grammar: &Grammar, parses: &[Parse]) -> Vec<Symbol> {
    let mut counts = FxIndexMap::default();
    for (sentence, parse) in parses {
        let tokens = sentence.tokens.iter().chain([&TerminalId::END]).map(|&token| Symbol::Terminal(token));
        let phrases = parse.0.iter().filter_map(|step| match *step {
            Step::Reduce(rule) => Some(Symbol::Nonterminal(grammar.rules[rule].lhs)),
            Step::Shift => None,
        });
        for symbol in tokens.chain(phrases) {
            *counts.entry(symbol).or_default() += 1;
        }
    }
    commonest(counts, MOST_SYMBOLS).into_keys().collect()
}

/// The commonest words in lower case, and then the classes of the others.
pub(super) fn words(parses: &[Parse]) -> Vec<String> {
    let (mut counts, mut folded) = (FxIndexMap::default(), String::new());
    for word in all_words(parses) {
        v2::write_folded(word, &mut folded);
        *counts.entry(folded.clone()).or_default() += 1;
    }
    let mut known = commonest(counts, MOST_WORDS);
    let is_rare = |word: &&str| {
        v2::write_folded(word, &mut folded);
        known.get(&folded).is_none_or(|&count| count == 1)
    };
    for class in tagged::classify(all_words(parses).filter(is_rare).collect(), SMALLEST_CLASS).into_values() {
        known.insert(class, 0);
    }
    known.into_keys().collect()
}

/// One for each value of a word.
pub(super) fn stand_ins(parses: &[Parse], packed: &v2::Model<'_>, model: &Model) -> Vec<StandIn> {
    let mut stand_ins = vec![StandIn::default(); v2::Model::FIRST_WORD as usize + model.words.len()];
    let mut buffer = String::new();
    for word in all_words(parses).filter(|_| !model.words.is_empty()) {
        let stand_in = &mut stand_ins[packed.word_value(word, &mut buffer) as usize];
        *stand_in = StandIn { class: packed.class_value(word, &mut buffer), count: stand_in.count + 1 };
    }
    stand_ins
}

/// Whether the terminals are tags, with words beside them.
pub(super) fn is_tagged(parses: &[Parse]) -> bool {
    parses.iter().any(|(sentence, _)| sentence.is_tagged())
}

fn all_words<'a>(parses: &'a [Parse]) -> impl Iterator<Item = &'a str> {
    let is_tagged = is_tagged(parses);
    let words = parses.iter().flat_map(move |(sentence, _)| {
        (0..sentence.tokens.len()).map(move |position| sentence.word(position, is_tagged))
    });
    words.filter(|word| !word.is_empty())
}

fn commonest<T: Hash + Eq>(mut counts: FxIndexMap<T, u32>, most: usize) -> FxIndexMap<T, u32> {
    counts.sort_by_cached_key(|_, &count| Reverse(count));
    counts.truncate(most);
    counts
}
