//! A treebank's tree as a flat list of phrases, and the spellings of their labels.

use std::ops::Range;

use crate::base::{Diagnostic, Source, Span};
use crate::grammar::{Bracket, NonterminalId, Symbol};

/// The label of a root that has none.
pub(super) const TOP: &str = "TOP";

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Phrase<L> {
    pub label: L,
    pub tokens: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Child {
    Token(usize),
    Phrase(usize),
}

/// The children of each of `phrases`, which come after their children and are not empty.
pub(super) fn children<L>(phrases: &[Phrase<L>]) -> Vec<Vec<Child>> {
    let (mut all, mut stack, mut shifted) = (Vec::new(), Vec::new(), 0);
    for (index, phrase) in phrases.iter().enumerate() {
        stack.extend((shifted..phrase.tokens.end).map(|position| (position, Child::Token(position))));
        shifted = phrase.tokens.end;
        let first = stack.partition_point(|&(start, _)| start < phrase.tokens.start);
        all.push(stack.drain(first..).map(|(_, child)| child).collect());
        stack.push((phrase.tokens.start, Child::Phrase(index)));
    }
    all
}

/// The symbol of each of `children`. `leaf` gives that of the token at a position.
pub(super) fn symbols(
    children: &[Child],
    phrases: &[Phrase<NonterminalId>],
    leaf: impl Fn(usize) -> Symbol,
) -> Vec<Symbol> {
    let symbol = |&child: &Child| match child {
        Child::Token(position) => leaf(position),
        Child::Phrase(index) => Symbol::Nonterminal(phrases[index].label),
    };
    children.iter().map(symbol).collect()
}

pub(super) fn broken(place: Span, cause: &str) -> Diagnostic {
    Diagnostic::warning("this tree is broken, and is left out").at(place, cause)
}

/// The phrases of a bracketed tree, with their labels as written.
pub(super) fn labelled<'a>(brackets: &[Bracket], source: &'a Source) -> Vec<Phrase<&'a str>> {
    let phrase = |bracket: &Bracket| {
        let label = if bracket.label.is_empty() { TOP } else { &source.text[bracket.label.clone()] };
        Phrase { label, tokens: bracket.tokens.clone() }
    };
    brackets.iter().map(phrase).collect()
}

/// Whether `label` only marks the root.
pub(super) fn is_top(label: &str) -> bool {
    matches!(label, TOP | "ROOT")
}

/// `NP` for `NP-SBJ-1`. Labels such as `-LRB-` and NLTK's `S|<VP-.>` have no function tags.
pub(super) fn without_functions(label: &str) -> &str {
    match label.find(['-', '=']) {
        Some(end) if end > 0 && !label.contains('<') => &label[..end],
        _ => label,
    }
}

/// `NP-SBJ` for `NP-SBJ-1` or `NP-SBJ=2`.
pub(super) fn without_indices(mut label: &str) -> &str {
    while let Some((rest, index)) = label.rsplit_once(['-', '='])
        && !rest.is_empty()
        && index.parse::<u32>().is_ok()
    {
        label = rest;
    }
    label
}
