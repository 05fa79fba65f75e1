//! A lexer's automaton in the form that the runtime runs, and what it would cost to run it any other way.

use mal_runtime::v2::Patterns;
use rustc_hash::FxHashSet;

use crate::base::{BitSet, IdVec, components, define_id};
pub(crate) use crate::grammar::Table;

define_id!(StateId);

/// The steps allowed to `may_reread`, past which it assumes the worst.
const MOST_STEPS: usize = 1 << 20;

impl Table {
    pub fn patterns(&self) -> Patterns<'_> {
        let Self { bytes, characters, letters, targets, matches } = self;
        Patterns { bytes, characters, letters: *letters, targets, matches }
    }

    /// About how many states the automaton would have if it read characters as their bytes.
    pub fn states_over_bytes(&self) -> usize {
        let mut states = self.matches.len();
        let mut seen = FxHashSet::default();
        for row in self.targets.chunks(self.letters) {
            let mut targets: Vec<_> = self.characters.iter().map(|range| row[range[1] as usize]).collect();
            targets.dedup();
            // One state reads the last byte of several ranges.
            let added = targets.len() / 5;
            if seen.insert(targets) {
                states += added;
            }
        }
        states
    }

    /// Whether a lexer that remembers nothing from token to token could take more than linear time.
    ///
    /// That needs ever more scans to read one place after their last matches, so two of them must be in the same
    /// state there, and one that can go on for ever with no match.
    pub fn may_reread(&self) -> bool {
        let endless = self.endless_states();
        let start = StateId(Patterns::START);
        // An earlier scan, after its last match; a later one; and whether that has matched.
        let mut pending: Vec<_> =
            self.states().filter(|&s| self.has_match(s)).map(|s| (s, start, false)).collect();
        let (mut seen, mut steps) = (FxHashSet::default(), 0);
        while let Some((earlier, later, matched)) = pending.pop() {
            for (&earlier, &later) in self.row(earlier).iter().zip(self.row(later)) {
                let (earlier, later) = (StateId(earlier), StateId(later));
                if !endless.contains(earlier) {
                    continue;
                }
                steps += 1;
                if (matched && earlier == later) || steps > MOST_STEPS {
                    return true;
                }
                for next in [(earlier, later, matched || self.has_match(later)), (earlier, start, false)] {
                    if next.1.0 != Patterns::DEAD && seen.insert(next) {
                        pending.push(next);
                    }
                }
            }
        }
        false
    }

    /// The states with no match from which any amount of text can be read with no match.
    fn endless_states(&self) -> BitSet<StateId> {
        let is_open = |state: &StateId| state.0 != Patterns::DEAD && !self.has_match(*state);
        let mut successors = IdVec::<StateId, Vec<StateId>>::filled(self.matches.len(), Vec::new());
        for state in self.states().filter(is_open) {
            successors[state] =
                self.row(state).iter().map(|&target| StateId(target)).filter(is_open).collect();
        }
        let mut endless = BitSet::new(self.matches.len());
        for component in components(&successors) {
            for &state in &component.members {
                if component.cyclic || successors[state].iter().any(|&next| endless.contains(next)) {
                    endless.insert(state);
                }
            }
        }
        endless
    }

    fn states(&self) -> impl Iterator<Item = StateId> {
        (0..self.matches.len() as u32).map(StateId)
    }

    fn row(&self, state: StateId) -> &[u32] {
        &self.targets[state.0 as usize * self.letters..][..self.letters]
    }

    fn has_match(&self, state: StateId) -> bool {
        self.matches[state.0 as usize] != 0
    }
}
