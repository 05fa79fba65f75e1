//! Small grammars for the tests of every stage, written out or random, and the languages that they define.

use std::collections::BTreeSet;

use super::{Grammar, GrammarBuilder, RuleSet, Sentence, Symbol, TerminalId};
use crate::base::{IdVec, Source};

/// Reads rules such as `S -> a S | ; T -> S`. A word that starts with a capital is a nonterminal.
pub(crate) fn grammar(rules: &str) -> Grammar {
    let mut builder = GrammarBuilder::new();
    let mut start = None;
    for (lhs, alternatives) in rules.split([';', '\n']).filter_map(|line| line.split_once("->")) {
        let lhs = builder.nonterminal(lhs.trim());
        start.get_or_insert(lhs);
        for alternative in alternatives.split('|') {
            let symbol = |word: &str| match word.starts_with(char::is_uppercase) {
                true => Symbol::Nonterminal(builder.nonterminal(word)),
                false => Symbol::Terminal(builder.literal(word)),
            };
            let rhs = alternative.split_whitespace().map(symbol).collect();
            builder.rule(lhs, rhs);
        }
    }
    builder.finish(start.into_iter().collect())
}

/// The text of a random grammar over `a b c`, often with empty rules, cycles and useless symbols.
pub(crate) fn random_rules(seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let nonterminals = &["S", "A", "B", "C"][..random.usize(1..=4)];
    let mut rules = Vec::new();
    for lhs in nonterminals {
        let mut alternatives = BTreeSet::new();
        for _ in 0..random.usize(1..=3) {
            let symbols: Vec<_> = (0..[0, 1, 1, 2, 2, 2, 3, 3][random.usize(..8)])
                .map(|_| if random.bool() { &["a", "b", "c"] } else { nonterminals })
                .collect();
            let symbols: Vec<_> = symbols.iter().map(|from| from[random.usize(..from.len())]).collect();
            alternatives.insert(symbols.join(" "));
        }
        rules.push(format!("{lhs} -> {}", Vec::from_iter(alternatives).join(" | ")));
    }
    rules.join("; ")
}

/// The words of `text` as a sentence of the first entry point.
pub(crate) fn sentence(grammar: &Grammar, text: &str) -> Sentence {
    let offset = |word: &str| word.as_ptr() as usize - text.as_ptr() as usize;
    Sentence {
        fault: None,
        annotation: super::Annotation::default(),
        tokens: text.split_whitespace().map(|word| grammar.word(word)).collect(),
        ranges: text.split_whitespace().map(|word| offset(word)..offset(word) + word.len()).collect(),
        marks: Vec::new(),
        start: grammar.start(),
        span: Source::new("input", text).span(0..text.len()),
    }
}

/// Every string of the grammar's terminals up to `length`, shortest first.
pub(crate) fn all_strings(grammar: &Grammar, length: usize) -> Vec<Vec<TerminalId>> {
    let mut strings = vec![Vec::new()];
    let mut next = 0;
    while let Some(prefix) = strings.get(next).filter(|prefix| prefix.len() < length).cloned() {
        strings.extend(grammar.terminals.ids().skip(2).map(|last| [&prefix[..], &[last]].concat()));
        next += 1;
    }
    strings
}

/// The sentences of up to `length` tokens under `rules`, by brute force.
pub(crate) fn language(grammar: &Grammar, rules: &RuleSet, length: usize) -> BTreeSet<Vec<TerminalId>> {
    let mut strings = IdVec::filled(grammar.nonterminals.len(), BTreeSet::new());
    let mut grew = true;
    while std::mem::take(&mut grew) {
        for rule in rules.iter().map(|id| &grammar.rules[id]) {
            let mut prefixes = BTreeSet::from([Vec::new()]);
            for &symbol in &rule.rhs {
                let parts = match symbol {
                    Symbol::Terminal(terminal) => &BTreeSet::from([vec![terminal]]),
                    Symbol::Nonterminal(id) => &strings[id],
                };
                let pairs = prefixes.iter().flat_map(|prefix| parts.iter().map(move |part| (prefix, part)));
                prefixes = pairs
                    .filter(|(a, b)| a.len() + b.len() <= length)
                    .map(|(a, b)| [&a[..], b].concat())
                    .collect();
            }
            prefixes.into_iter().for_each(|string| grew |= strings[rule.lhs].insert(string));
        }
    }
    std::mem::take(&mut strings[grammar.start()])
}
