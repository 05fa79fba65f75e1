//! gearley, an Earley parser in Rust, with its lookahead on.
//!
//! It is timed up to its raw forest. Its pass that marks the nodes under the root panics on many CommandTalk
//! sentences, so that is left out, in its favour, and only what it accepts is checked.

use std::collections::HashMap;

use cfg::Symbol;
use gearley::forest::Bocage;
use gearley::grammar::{Grammar, InternalGrammar};
use gearley::recognizer::Recognizer;

pub struct Peer {
    grammar: InternalGrammar,
    words: HashMap<String, Symbol>,
}

impl Peer {
    /// `rules` is what `Grammar::to_cfg` writes.
    pub fn new(rules: &str) -> Self {
        let (mut grammar, mut symbols) = (Grammar::new(), HashMap::new());
        for line in rules.lines() {
            let names = line.split_whitespace().filter(|name| !["->", "%start"].contains(name));
            let rule: Vec<Symbol> =
                names.map(|name| *symbols.entry(name).or_insert_with(|| grammar.sym())).collect();
            if line.starts_with("%start") {
                grammar.set_start(rule[0]);
            } else {
                grammar.rule(rule[0]).rhs(&rule[1..]);
            }
        }
        let word =
            |(name, symbol): (&str, _)| Some((name.strip_prefix('"')?.strip_suffix('"')?.to_owned(), symbol));
        Self {
            grammar: InternalGrammar::from_grammar(&grammar),
            words: symbols.into_iter().filter_map(word).collect(),
        }
    }

    pub fn parse(&self, words: &[String]) -> bool {
        let tokens: Vec<_> = words.iter().map(|word| self.words[word]).collect();
        let mut recognizer = Recognizer::new(&self.grammar, Bocage::new(&self.grammar));
        let is_read = tokens.iter().enumerate().all(|(position, &token)| {
            recognizer.scan(token, position as u32);
            recognizer.lookahead_hint(tokens.get(position + 1).copied());
            recognizer.end_earleme()
        });
        is_read && recognizer.is_finished()
    }
}
