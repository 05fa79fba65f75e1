//! How well parses agree with a treebank: labelled brackets as evalb counts them, and heads.

use std::ops::Range;

use super::tree::{self, Phrase};
use crate::grammar::{Derivation, Gold, Grammar, Head, Sentence};
use crate::input::tagged;

/// As in evalb's `COLLINS.prm`: the tags whose words are not counted, and the labels that count as one.
const PUNCTUATION: [&str; 5] = [",", ":", "``", "''", "."];
const SAME: (&str, &str) = ("PRT", "ADVP");

/// Counts over some sentences. One with no parse has nothing right.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Agreement {
    pub sentences: usize,
    pub parsed: usize,
    pub gold_brackets: usize,
    pub found_brackets: usize,
    pub right_brackets: usize,
    /// The sentences whose brackets are all right.
    pub exact: usize,
    pub gold_heads: usize,
    pub right_heads: usize,
    /// The word and its gold head are linked, whichever way.
    pub linked_heads: usize,
}

impl Agreement {
    /// Heads are judged only if the grammar `is_headed`.
    pub fn add(
        &mut self,
        grammar: &Grammar,
        is_headed: bool,
        sentence: &Sentence,
        parse: Option<&Derivation>,
    ) {
        self.sentences += 1;
        self.parsed += usize::from(parse.is_some());
        match &sentence.annotation.gold {
            Gold::Brackets(brackets) => {
                let gold = tree::labelled(brackets, &sentence.span.source);
                self.add_brackets(sentence, gold, parse.map(|parse| phrases(grammar, parse)));
            }
            Gold::Heads(gold) if is_headed => {
                let found = parse.map(|parse| tagged::heads(grammar, parse)).unwrap_or_default();
                for (word, &head) in gold.iter().enumerate().filter(|&(_, &head)| head != Head::Unknown) {
                    let is_right = found.get(word) == Some(&head);
                    let is_reversed =
                        matches!(head, Head::Word(head) if found.get(head) == Some(&Head::Word(word)));
                    self.gold_heads += 1;
                    self.right_heads += usize::from(is_right);
                    self.linked_heads += usize::from(is_right || is_reversed);
                }
            }
            Gold::Heads(_) | Gold::None => {}
        }
    }

    fn add_brackets(
        &mut self,
        sentence: &Sentence,
        gold: Vec<Phrase<&str>>,
        found: Option<Vec<Phrase<&str>>>,
    ) {
        // How many words that count come before each position.
        let mut places = vec![0];
        for position in 0..sentence.tokens.len() {
            places.push(places[position] + usize::from(!PUNCTUATION.contains(&sentence.tag_text(position))));
        }
        let has_tags = !sentence.annotation.tags.is_empty();
        let gold = counted(gold, &places, has_tags);
        self.gold_brackets += gold.len();
        let Some(found) = found.map(|found| counted(found, &places, has_tags)) else { return };
        self.found_brackets += found.len();
        self.exact += usize::from(found == gold);
        let mut gold = gold.iter().peekable();
        for bracket in &found {
            while gold.next_if(|&other| other < bracket).is_some() {}
            self.right_brackets += usize::from(gold.next_if_eq(&bracket).is_some());
        }
    }

    /// Precision, recall and F1, if there are gold brackets.
    pub fn bracket_shares(&self) -> Option<[f64; 3]> {
        let (gold, found, right) = (self.gold_brackets, self.found_brackets, self.right_brackets as f64);
        (gold > 0)
            .then(|| [right / found.max(1) as f64, right / gold as f64, 2.0 * right / (gold + found) as f64])
    }

    /// The directed and the undirected accuracy, if there are gold heads.
    pub fn head_shares(&self) -> Option<[f64; 2]> {
        (self.gold_heads > 0)
            .then(|| [self.right_heads, self.linked_heads].map(|n| n as f64 / self.gold_heads as f64))
    }
}

fn phrases<'g>(grammar: &'g Grammar, parse: &Derivation) -> Vec<Phrase<&'g str>> {
    let visible = parse.phrases(grammar).into_iter().filter(|&(id, _)| !grammar.nonterminals[id].hidden);
    visible.map(|(id, tokens)| Phrase { label: grammar.nonterminals[id].name.as_str(), tokens }).collect()
}

/// The brackets that count, sorted. With `has_tags`, the lowest over each word does not.
fn counted<'a>(
    phrases: Vec<Phrase<&'a str>>,
    places: &[usize],
    has_tags: bool,
) -> Vec<(usize, usize, &'a str)> {
    let (mut brackets, mut shifted) = (Vec::new(), 0);
    for Phrase { label, tokens: Range { start, end } } in phrases {
        let is_tag = has_tags && start >= shifted && end == start + 1;
        shifted = end;
        let label = tree::without_functions(label);
        if !is_tag && places[start] < places[end] && !tree::is_top(label) {
            brackets.push((places[start], places[end], if label == SAME.0 { SAME.1 } else { label }));
        }
    }
    brackets.sort_unstable();
    brackets
}
