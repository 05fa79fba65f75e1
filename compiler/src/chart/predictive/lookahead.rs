//! Which moves the next token allows. The sets may be too large, never too small, so they only save work.
//!
//! They are stored by token: all that one position asks is in one short row of bits.

use super::table::{StateId, Table};
use crate::base::{Components, Id, IdVec, define_id};
use crate::grammar::{NonterminalId, TerminalId};

/// Terminals beyond this many share rows, so that a large lexicon does not make the table quadratic.
const MOST_ROWS: usize = 1024;

define_id!(
    /// A set of tokens.
    pub(super) SetId
);

impl SetId {
    pub const ALL: Self = Self(0);
    const EMPTY: Self = Self(1);

    /// The tokens at which a phrase of `nonterminal`, perhaps empty, can start.
    #[inline]
    pub fn entry(nonterminal: NonterminalId) -> Self {
        Self(2 + 2 * nonterminal.0)
    }

    /// The tokens that can come after `nonterminal`.
    #[inline]
    pub fn follow(nonterminal: NonterminalId) -> Self {
        Self(3 + 2 * nonterminal.0)
    }
}

pub(super) struct Lookahead {
    /// The rows, then one that allows everything.
    bits: Vec<u64>,
    rows: usize,
    stride: usize,
}

/// The sets that hold one token.
#[derive(Clone, Copy)]
pub(super) struct Row<'a>(&'a [u64]);

impl Row<'_> {
    #[inline]
    pub fn allows(self, set: SetId) -> bool {
        self.0[set.index() / 64] >> (set.index() % 64) & 1 == 1
    }
}

impl Lookahead {
    /// Allows everything.
    pub fn none(nonterminals: usize) -> Self {
        let stride = (2 + 2 * nonterminals).div_ceil(64);
        Self { bits: vec![!0; 2 * stride], rows: 1, stride }
    }

    /// Also gives each state its `onward` set.
    pub fn new(table: &mut Table) -> Self {
        let rows = table.terminals.next_power_of_two().clamp(64, MOST_ROWS);
        let mut system =
            System { sets: 2 + 2 * table.nonterminals, members: Vec::new(), subsets: Vec::new() };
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
        Self { bits: transposed(&system.solve(rows), rows, stride), rows, stride }
    }

    /// The row of `token`, or with none, the row that allows everything.
    #[inline]
    pub fn row(&self, token: Option<TerminalId>) -> Row<'_> {
        let row = token.map_or(self.rows, |token| token.index() & (self.rows - 1));
        Row(&self.bits[row * self.stride..][..self.stride])
    }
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
