//! One automaton for all of a lexer's patterns, built as logos builds its own.

use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::primitives::StateID;
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};
use regex_syntax::hir::Hir;
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) struct Dfa {
    dfa: dense::DFA<Vec<u32>>,
    start: StateID,
}

pub(super) enum Scan {
    /// The longest match, and the first pattern that gives it.
    Matched { pattern: usize, end: usize },
    /// Nothing matches, and no pattern can go on past this offset.
    Stuck(usize),
}

/// The patterns that match some text, in ascending order, and a shortest such text.
pub(super) struct Acceptance {
    pub patterns: Vec<usize>,
    pub text: Vec<u8>,
}

impl Dfa {
    /// Gives `None` if building would take more than `memory` bytes.
    pub fn new(patterns: &[Hir], memory: Option<usize>) -> Option<Self> {
        let config =
            thompson::Config::new().utf8(false).which_captures(WhichCaptures::None).nfa_size_limit(memory);
        let nfa = thompson::Compiler::new().configure(config).build_many_from_hir(patterns).ok()?;
        let config = dense::Config::new()
            .accelerate(false)
            .match_kind(MatchKind::All)
            .start_kind(StartKind::Anchored)
            .dfa_size_limit(memory)
            .determinize_size_limit(memory);
        let dfa = dense::Builder::new().configure(config).build_from_nfa(&nfa).ok()?;
        let start = dfa.start_state(&start::Config::new().anchored(Anchored::Yes)).ok()?;
        Some(Self { dfa, start })
    }

    pub fn scan(&self, text: &[u8], from: usize) -> Scan {
        // A match shows one byte late, in the state that the next byte or the end leads to.
        let (mut state, mut at, mut longest) = (self.start, from, None);
        loop {
            state = match text.get(at) {
                Some(&byte) => self.dfa.next_state(state, byte),
                None => self.dfa.next_eoi_state(state),
            };
            if self.dfa.is_special_state(state) {
                if self.dfa.is_dead_state(state) {
                    break;
                } else if self.dfa.is_match_state(state) {
                    longest = Some((state, at));
                }
            }
            if at == text.len() {
                break;
            }
            at += 1;
        }
        let matched = longest.and_then(|(state, end)| Some((self.matches(state).min()?, end)));
        matched.map_or(Scan::Stuck(at), |(pattern, end)| Scan::Matched { pattern, end })
    }

    /// Each set of patterns that match one text, shortest texts first.
    pub fn acceptances(&self) -> Vec<Acceptance> {
        // One byte for each class, preferring those that read well in a message.
        let mut bytes: Vec<u8> = (b'a'..=b'z').chain(b'0'..=b'9').chain(b'!'..=b'~').chain(0..=255).collect();
        let mut seen = [false; 256];
        bytes.retain(|&byte| !std::mem::replace(&mut seen[self.dfa.byte_classes().get(byte) as usize], true));

        let mut parents = FxHashMap::from_iter([(self.start, None)]);
        let (mut queue, mut next) = (vec![self.start], 0);
        let mut found: Vec<Acceptance> = Vec::new();
        let mut known = FxHashSet::default();
        while let Some(&state) = queue.get(next) {
            next += 1;
            let mut patterns: Vec<_> = self.matches(self.dfa.next_eoi_state(state)).collect();
            patterns.sort();
            if !patterns.is_empty() && known.insert(patterns.clone()) {
                let path = std::iter::successors(parents[&state], |(parent, _)| parents[parent]);
                let mut text: Vec<u8> = path.map(|(_, byte)| byte).collect();
                text.reverse();
                found.push(Acceptance { patterns, text });
            }
            for &byte in &bytes {
                let target = self.dfa.next_state(state, byte);
                parents.entry(target).or_insert_with(|| {
                    queue.push(target);
                    Some((state, byte))
                });
            }
        }
        found
    }

    fn matches(&self, state: StateID) -> impl Iterator<Item = usize> + '_ {
        let count = if self.dfa.is_match_state(state) { self.dfa.match_len(state) } else { 0 };
        (0..count).map(move |index| self.dfa.match_pattern(state, index).as_usize())
    }
}
