//! Works out the tokens under which each move of a left-corner table can succeed.

use super::lookahead::{Lookahead, SetId};
use super::table::{StateId, Table};
use crate::base::{Components, Id, IdVec};
use crate::grammar::{Grammar, NonterminalId, RuleSet, TerminalId};

/// Terminals beyond this many share rows, so that a large lexicon does not make the table quadratic.
const MOST_ROWS: usize = 1024;

impl Table {
    /// Every one of `rules` must derive some string.
    pub fn left_corner(grammar: &Grammar, rules: &RuleSet) -> Self {
        let mut table = Self::new(grammar, rules, true);
        table.lookahead = lookahead(&mut table);
        for call in &mut table.calls {
            let target = &table.states[call.target];
            call.gate = match (target.has_ending(), target.has_moves()) {
                (true, true) => SetId::ALL,
                (true, false) => SetId::follow(target.lhs),
                (false, _) => target.onward,
            };
        }
        table
    }
}

/// Also gives each state its `onward` set.
fn lookahead(table: &mut Table) -> Lookahead {
    let rows = table.terminals.next_power_of_two().clamp(64, MOST_ROWS);
    let mut system = System { sets: 2 + 2 * table.nonterminals, members: Vec::new(), subsets: Vec::new() };
    let mut singletons = IdVec::filled(table.terminals, None);
    for id in table.states.ids() {
        let state = &table.states[id];
        let (scans, calls) = (table.scans(state), table.calls(state));
        table.states[id].onward = match (scans, calls) {
            _ if state.dot == 0 => system.fill(Some(SetId::entry(state.lhs)), table, id),
            ([], []) => SetId::EMPTY,
            ([], [call]) => SetId::entry(call.callee),
            (&[(word, _)], []) => *singletons[word].get_or_insert_with(|| system.fill(None, table, id)),
            _ => system.fill(None, table, id),
        };
    }
    for state in table.states.values() {
        for call in table.calls(state) {
            let target = &table.states[call.target];
            if target.has_moves() {
                system.subsets.push((SetId::follow(call.callee), target.onward));
            }
            if target.has_ending() {
                system.subsets.push((SetId::follow(call.callee), SetId::follow(state.lhs)));
            }
        }
    }
    for nonterminal in (0..table.nonterminals).map(NonterminalId::new) {
        // Any nonterminal may be the one that a sentence is parsed as.
        system.members.push((SetId::follow(nonterminal), TerminalId::END));
        if table.root(nonterminal).has_ending() {
            system.subsets.push((SetId::entry(nonterminal), SetId::follow(nonterminal)));
        }
    }
    let stride = system.sets.div_ceil(64);
    Lookahead { bits: transposed(&system.solve(rows), rows, stride), rows, stride }
}

/// What each set must hold: some tokens, and some other sets.
struct System {
    sets: usize,
    members: Vec<(SetId, TerminalId)>,
    subsets: Vec<(SetId, SetId)>,
}

impl System {
    /// Makes `set`, or a new one, hold the tokens under which a state can move.
    fn fill(&mut self, set: Option<SetId>, table: &Table, state: StateId) -> SetId {
        let set = set.unwrap_or_else(|| {
            self.sets += 1;
            SetId::new(self.sets - 1)
        });
        let state = &table.states[state];
        self.members.extend(table.scans(state).iter().map(|&(terminal, _)| (set, terminal)));
        self.subsets.extend(table.calls(state).iter().map(|call| (set, SetId::entry(call.callee))));
        set
    }

    /// The least solution, as `rows` bits for each set.
    fn solve(self, rows: usize) -> Vec<u64> {
        let words = rows / 64;
        let mut bits = vec![0; self.sets.next_multiple_of(64) * words];
        bits[..words].fill(!0);
        for (set, terminal) in self.members {
            bits[set.index() * words + terminal.index() % rows / 64] |= 1 << (terminal.index() % 64);
        }
        let mut ends = vec![0; self.sets + 1];
        self.subsets.iter().for_each(|(set, _)| ends[set.index()] += 1);
        (1..ends.len()).for_each(|set| ends[set] += ends[set - 1]);
        let mut subsets = vec![SetId::EMPTY; self.subsets.len()];
        for (set, subset) in self.subsets {
            ends[set.index()] -= 1;
            subsets[ends[set.index()]] = subset;
        }
        let subsets_of = |set: SetId| subsets[ends[set.index()]..ends[set.index() + 1]].iter().copied();

        let mut union = vec![0; words];
        for component in Components::new(self.sets, subsets_of).iter() {
            union.fill(0);
            for set in component.iter().flat_map(|&set| subsets_of(set).chain([set])) {
                union.iter_mut().zip(&bits[set.index() * words..]).for_each(|(union, word)| *union |= word);
            }
            component.iter().for_each(|set| bits[set.index() * words..][..words].copy_from_slice(&union));
        }
        bits
    }
}

/// Turns the tokens of each set into the sets of each token, 64 by 64 bits at a time.
fn transposed(by_set: &[u64], rows: usize, stride: usize) -> Vec<u64> {
    let words = rows / 64;
    let mut by_token = vec![!0; (rows + 1) * stride];
    for (sets, word) in (0..stride).flat_map(|sets| (0..words).map(move |word| (sets, word))) {
        let mut block: [u64; 64] = std::array::from_fn(|set| by_set[(sets * 64 + set) * words + word]);
        let mut mask = u64::from(u32::MAX);
        for width in [32, 16, 8, 4, 2, 1] {
            for pair in block.chunks_exact_mut(2 * width) {
                let (upper, lower) = pair.split_at_mut(width);
                for (upper, lower) in upper.iter_mut().zip(lower) {
                    let swapped = (*upper >> width ^ *lower) & mask;
                    *upper ^= swapped << width;
                    *lower ^= swapped;
                }
            }
            mask ^= mask << (width / 2);
        }
        for (token, bits) in block.into_iter().enumerate() {
            by_token[(word * 64 + token) * stride + sets] = bits;
        }
    }
    by_token
}
