//! One automaton for all of a lexer's patterns, which matches as that of logos does.

use mal_runtime::v2::Patterns;
use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::primitives::StateID;
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};
use regex_syntax::hir::Hir;
use rustc_hash::{FxHashMap, FxHashSet};

use super::alphabet::Alphabet;
use super::pattern::opener;
use super::table::Table;
use crate::base::Diagnostic;
use crate::grammar::Extent;

pub(super) struct Dfa {
    dfa: dense::DFA<Vec<u32>>,
    start: StateID,
    alphabet: Alphabet,
}

/// The patterns that match some text, in ascending order, and a shortest such text.
pub(super) struct Acceptance {
    pub patterns: Vec<usize>,
    pub text: Vec<u8>,
}

/// The automaton of `extents`, in which the earliest wins among equally long matches.
pub(crate) fn table<'a>(extents: impl Iterator<Item = &'a Extent>, bytes: bool) -> Result<Table, Diagnostic> {
    let patterns = extents.map(|extent| opener(extent, bytes)).collect::<Result<Vec<_>, _>>()?;
    let dfa = Dfa::new(&patterns, bytes, None)
        .ok_or_else(|| Diagnostic::error("the lexer is too large to build"))?;
    Ok(dfa.table())
}

impl Dfa {
    /// Gives `None` if building would take more than `memory` bytes.
    pub fn new(patterns: &[Hir], bytes: bool, memory: Option<usize>) -> Option<Self> {
        let alphabet = if bytes { Alphabet::default() } else { Alphabet::of_text(patterns) };
        let patterns: Vec<_> = patterns.iter().map(|pattern| alphabet.translate(pattern)).collect();
        let config =
            thompson::Config::new().utf8(false).which_captures(WhichCaptures::None).nfa_size_limit(memory);
        let nfa = thompson::Compiler::new().configure(config).build_many_from_hir(&patterns).ok()?;
        let config = dense::Config::new()
            .accelerate(false)
            .match_kind(MatchKind::All)
            .start_kind(StartKind::Anchored)
            .dfa_size_limit(memory)
            .determinize_size_limit(memory);
        let dfa = dense::Builder::new().configure(config).build_from_nfa(&nfa).ok()?;
        let start = dfa.start_state(&start::Config::new().anchored(Anchored::Yes)).ok()?;
        Some(Self { dfa, start, alphabet })
    }

    /// The same automaton as a table, in which the first pattern that matches wins.
    pub fn table(&self) -> Table {
        let (mut bytes, mut samples) = ([0; 256], Vec::new());
        for byte in 0..=u8::MAX {
            let letter = self.dfa.byte_classes().get(byte);
            bytes[usize::from(byte)] = letter;
            if usize::from(letter) == samples.len() {
                samples.push(byte);
            }
        }
        let winner = |state| self.matches(self.dfa.next_eoi_state(state)).min();
        // A match shows one byte late, in a state that may be there for nothing else.
        let is_live = |state| {
            winner(state).is_some()
                || samples.iter().any(|&b| !self.dfa.is_dead_state(self.dfa.next_state(state, b)))
        };
        let (mut targets, mut matches) = (vec![Patterns::DEAD; samples.len()], vec![0]);
        let (mut order, mut numbers) =
            (vec![self.start], FxHashMap::from_iter([(self.start, Patterns::START)]));
        while let Some(&state) = order.get(matches.len() - 1) {
            matches.push(winner(state).map_or(0, |pattern| pattern as u32 + 1));
            for &byte in &samples {
                let target = self.dfa.next_state(state, byte);
                targets.push(*numbers.entry(target).or_insert_with(|| {
                    if !is_live(target) {
                        return Patterns::DEAD;
                    }
                    order.push(target);
                    order.len() as u32
                }));
            }
        }
        let characters = self.alphabet.ranges.iter();
        let characters =
            characters.map(|&(first, byte)| [first.into(), bytes[usize::from(byte)].into()]).collect();
        Table { bytes, characters, letters: samples.len(), targets, matches }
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
                found.push(Acceptance { patterns, text: self.alphabet.spell(&text) });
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
