//! One automaton for all of a lexer's patterns, which matches as that of logos does.

use mal_runtime::v2::Patterns;
use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};
use regex_syntax::hir::Hir;
use rustc_hash::FxHashMap;

use super::alphabet::Alphabet;
use super::pattern::opener;
use super::table::Table;
use crate::base::{Diagnostic, FxIndexMap};
use crate::grammar::Extent;

/// It can answer for any choice of its patterns, so modes that leave some out need none of their own.
pub(super) struct Dfa {
    alphabet: Alphabet,
    /// The letter of each byte.
    bytes: [u8; 256],
    letters: usize,
    /// The first is the start. They are in the order in which ever longer texts reach them.
    states: Vec<State>,
}

struct State {
    /// For each letter, an index of `Dfa::states`.
    targets: Vec<usize>,
    /// The patterns that match here.
    matches: Vec<usize>,
    /// The state and the byte through which it is first reached.
    parent: Option<(usize, u8)>,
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
    Ok(dfa.table(&Vec::from_iter(0..patterns.len())))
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
        let bytes = std::array::from_fn(|byte| dfa.byte_classes().get(byte as u8));
        let states = explore(&dfa, &bytes)?;
        Some(Self { alphabet, bytes, letters: states[0].targets.len(), states })
    }

    /// The automaton of the `chosen` patterns as a table, which numbers them in that order. The first that matches wins.
    pub fn table(&self, chosen: &[usize]) -> Table {
        let places = places(chosen);
        let winner = |state: &State| state.matches.iter().filter_map(|pattern| places.get(pattern)).min();
        let winners: Vec<_> = self.states.iter().map(winner).collect();
        let is_live = self.reaching(|state| winners[state].is_some());
        let mut numbers: Vec<_> =
            is_live.iter().map(|is_live| (!is_live).then_some(Patterns::DEAD)).collect();
        numbers[0] = Some(Patterns::START);
        let (mut targets, mut matches, mut order) = (vec![Patterns::DEAD; self.letters], vec![0], vec![0]);
        while let Some(&state) = order.get(matches.len() - 1) {
            matches.push(winners[state].map_or(0, |&place| place as u32 + 1));
            for &target in &self.states[state].targets {
                targets.push(*numbers[target].get_or_insert_with(|| {
                    order.push(target);
                    order.len() as u32
                }));
            }
        }
        let characters = self.alphabet.ranges.iter();
        let characters =
            characters.map(|&(first, byte)| [first.into(), self.bytes[usize::from(byte)].into()]).collect();
        Table { bytes: self.bytes, characters, letters: self.letters, targets, matches }
    }

    /// For each state, whether some text leads from it to one that `is_goal`.
    fn reaching(&self, is_goal: impl Fn(usize) -> bool) -> Vec<bool> {
        let mut sources = vec![Vec::new(); self.states.len()];
        for (source, state) in self.states.iter().enumerate() {
            for &target in &state.targets {
                if sources[target].last() != Some(&source) {
                    sources[target].push(source);
                }
            }
        }
        let mut reaches = vec![false; self.states.len()];
        let mut pending: Vec<_> = (0..self.states.len()).filter(|&state| is_goal(state)).collect();
        while let Some(state) = pending.pop() {
            if !std::mem::replace(&mut reaches[state], true) {
                pending.extend(&sources[state]);
            }
        }
        reaches
    }

    /// Each set of the `chosen` patterns that match one text, as places in that list. Shortest texts come first.
    pub fn acceptances(&self, chosen: &[usize]) -> Vec<Acceptance> {
        let (places, mut found) = (places(chosen), FxIndexMap::<Vec<usize>, &State>::default());
        for state in &self.states {
            let mut patterns: Vec<_> =
                state.matches.iter().filter_map(|pattern| places.get(pattern)).copied().collect();
            patterns.sort();
            if !patterns.is_empty() {
                found.entry(patterns).or_insert(state);
            }
        }
        found.into_iter().map(|(patterns, state)| Acceptance { patterns, text: self.text(state) }).collect()
    }

    /// A shortest text that leads to `state`.
    fn text(&self, state: &State) -> Vec<u8> {
        let path = std::iter::successors(state.parent, |&(parent, _)| self.states[parent].parent);
        let mut text: Vec<u8> = path.map(|(_, byte)| byte).collect();
        text.reverse();
        self.alphabet.spell(&text)
    }
}

fn places(chosen: &[usize]) -> FxHashMap<usize, usize> {
    chosen.iter().copied().zip(0..).collect()
}

/// The states of `dfa`, breadth first. `letters` has the class of each byte.
fn explore(dfa: &dense::DFA<Vec<u32>>, letters: &[u8; 256]) -> Option<Vec<State>> {
    // One byte for each letter, preferring those that read well in a message.
    let mut samples: Vec<u8> = (b'a'..=b'z').chain(b'0'..=b'9').chain(b'!'..=b'~').chain(0..=255).collect();
    let mut seen = [false; 256];
    samples.retain(|&byte| !std::mem::replace(&mut seen[usize::from(letters[usize::from(byte)])], true));

    let start = dfa.start_state(&start::Config::new().anchored(Anchored::Yes)).ok()?;
    let (mut queue, mut states) = (vec![(start, None)], Vec::new());
    // By the id of a state over the length of a row, which is far quicker than hashing in a build script.
    let mut numbers = vec![None; dfa.memory_usage() / (size_of::<u32>() * dfa.stride()) + 1];
    numbers[start.as_usize() >> dfa.stride2()] = Some(0);
    while let Some(&(id, parent)) = queue.get(states.len()) {
        let mut targets = vec![0; samples.len()];
        for &byte in &samples {
            let target = dfa.next_state(id, byte);
            let number = numbers[target.as_usize() >> dfa.stride2()].get_or_insert_with(|| {
                queue.push((target, Some((states.len(), byte))));
                queue.len() - 1
            });
            targets[usize::from(letters[usize::from(byte)])] = *number;
        }
        // A match shows one byte late.
        let end = dfa.next_eoi_state(id);
        let count = if dfa.is_match_state(end) { dfa.match_len(end) } else { 0 };
        let matches = (0..count).map(|index| dfa.match_pattern(end, index).as_usize()).collect();
        states.push(State { targets, matches, parent });
    }
    Some(states)
}
