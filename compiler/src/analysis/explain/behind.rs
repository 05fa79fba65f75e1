//! Which symbols can lie on the stack under a state, nearest first.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::analysis::lr::{CoreId, Lr0};
use crate::base::{Interner, define_id};
use crate::grammar::Symbol;

define_id!(
    /// The states that can be on top once some known symbols are popped. Empty if there are too many to follow.
    pub(super) Depth
);

/// Following more states than this costs more than it prunes.
const MOST_STATES: usize = 1_000;

#[derive(Default)]
pub(super) struct Behind {
    states: Interner<Depth, Rc<[CoreId]>>,
    pops: FxHashMap<(Depth, Symbol), Option<Depth>>,
}

impl Behind {
    pub fn top(&mut self, core: CoreId) -> Depth {
        self.states.intern(Rc::new([core]))
    }

    /// What is left after popping `symbol`, if that can be on top. Adds its cost to `work`.
    pub fn pop(&mut self, lr0: &Lr0, depth: Depth, symbol: Symbol, work: &mut usize) -> Option<Depth> {
        if self.states[depth].is_empty() {
            return Some(depth);
        }
        *self.pops.entry((depth, symbol)).or_insert_with(|| {
            let tops = self.states[depth]
                .iter()
                .filter(|&&core| lr0.cores[core].parent.is_some_and(|(_, on)| on == symbol));
            let mut below: Vec<_> =
                tops.flat_map(|&core| lr0.predecessors(core)).copied().take(MOST_STATES + 1).collect();
            *work += self.states[depth].len() / 4 + below.len();
            if below.len() > MOST_STATES {
                return Some(self.states.intern(Rc::new([])));
            }
            below.sort();
            below.dedup();
            (!below.is_empty()).then(|| self.states.intern(below.into()))
        })
    }
}
