//! Remembers where long runs of reductions end, so that questions about one deep stack take linear time in all.
//!
//! A *spot* is a link of a `Prospect` and the state that a reduction has pushed on it. The way on from there depends only
//! on the tokens ahead, so each spot on a run can lead straight to the run's last. This is path compression.

use alloc::vec::Vec;

use crate::map::PairMap;

pub(super) type Spot = (u32, u32);

#[derive(Clone, Debug, Default)]
pub(super) struct Descents {
    /// A number for each list of a state and tokens, from that of a shorter list and the last member.
    lists: PairMap,
    listed: u32,
    /// From a link and such a number, an index of `ends`.
    runs: PairMap,
    /// The last is that of the run in progress.
    ends: Vec<Spot>,
}

impl Descents {
    pub fn begin_run(&mut self) {
        self.ends.push((0, 0));
    }

    /// Notes that the run has come to `spot` before the tokens `known`. Gives the furthest that it is known to get.
    pub fn pass(&mut self, spot: Spot, known: &[u32]) -> Spot {
        let mut list = 0;
        for &member in [spot.1].iter().chain(known) {
            list = self.lists.get_or_insert((list, member), self.listed + 1);
            self.listed = self.listed.max(list);
        }
        let own = self.ends.len() - 1;
        self.ends[own] = spot;
        let run = self.runs.get_or_insert((spot.0, list), own as u32);
        self.ends[own] = self.ends[run as usize];
        self.ends[own]
    }
}
