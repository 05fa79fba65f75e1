//! Which tokens can follow an action, in any left context: LALR(k) by simulation, after Charles (1991).
//!
//! The answers may allow too much, never too little. `context` gives the exact ones.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::stacks::{StackId, Stacks, Underflow};
use super::{Action, CoreId, Lr0};
use crate::base::{Interner, define_id};
use crate::grammar::{Symbol, TerminalId, TerminalSet};

define_id!(
    /// The stacks that a parser could have after an action and some tokens.
    pub(super) FutureId
);

#[derive(Default)]
pub(super) struct Lookahead {
    stacks: Stacks,
    /// `None` stands for more stacks than could be followed.
    futures: Interner<FutureId, Option<Rc<[StackId]>>>,
    steps: FxHashMap<(FutureId, TerminalId), Option<FutureId>>,
    lookbacks: FxHashMap<Underflow, FutureId>,
    next: FxHashMap<FutureId, Rc<TerminalSet>>,
}

impl Lookahead {
    pub fn work(&self) -> usize {
        self.stacks.work
    }

    /// The future after taking `action` in `core` and then shifting `token`, if that is possible.
    pub fn begin(&mut self, lr0: &Lr0, core: CoreId, action: Action, token: TerminalId) -> Option<FutureId> {
        let stack = self.stacks.push(None, core);
        let (symbol, depth) = match action {
            Action::Accept => return Some(self.future(vec![stack])),
            Action::Shift => {
                let shifted = self.stacks.goto(lr0, stack, Symbol::Terminal(token))?;
                return Some(self.future(vec![shifted]));
            }
            Action::Reduce(rule) => (lr0.grammar.rules[rule].lhs, lr0.grammar.rules[rule].rhs.len() as u32),
        };
        let reduced = self.look_back(lr0, Underflow { base: core, depth, lhs: symbol });
        self.step(lr0, reduced, token)
    }

    /// The future after one more token, if that token is possible.
    pub fn step(&mut self, lr0: &Lr0, future: FutureId, token: TerminalId) -> Option<FutureId> {
        self.stacks.work += 1;
        if let Some(&known) = self.steps.get(&(future, token)) {
            return known;
        }
        let stepped = match self.shifted(lr0, future, token) {
            Some(stacks) => (!stacks.is_empty()).then(|| self.future(stacks)),
            None => Some(self.futures.intern(None)),
        };
        self.steps.insert((future, token), stepped);
        stepped
    }

    /// At least the tokens on which `step` succeeds.
    pub fn next(&mut self, lr0: &Lr0, future: FutureId) -> Rc<TerminalSet> {
        let terminals = &lr0.grammar.terminals;
        let compute = || {
            let Some(stacks) = &self.futures[future] else {
                return Rc::new(TerminalSet::from_ids(terminals.len(), terminals.ids()));
            };
            let mut next = TerminalSet::new(terminals.len());
            for &stack in stacks.iter() {
                lr0.cores[self.stacks.top(stack)]
                    .candidates
                    .iter()
                    .for_each(|(_, on)| _ = next.union_with(on));
            }
            self.stacks.work += stacks.len();
            Rc::new(next)
        };
        Rc::clone(self.next.entry(future).or_insert_with(compute))
    }

    /// The top state of each stack.
    pub fn tops(&self, future: FutureId) -> impl Iterator<Item = CoreId> + '_ {
        self.futures[future].iter().flat_map(|stacks| stacks.iter()).map(|&stack| self.stacks.top(stack))
    }

    /// The tokens after which `rival` might allow a token that `future` does not. On the others, it only shifts from
    /// states that `future` has on top too.
    pub fn may_outrun(&self, lr0: &Lr0, rival: FutureId, future: FutureId) -> TerminalSet {
        let terminals = &lr0.grammar.terminals;
        if self.futures[rival].is_none() {
            return TerminalSet::from_ids(terminals.len(), terminals.ids());
        }
        let mut tokens = TerminalSet::new(terminals.len());
        let (shared, own): (FxHashSet<_>, FxHashSet<_>) =
            (self.tops(future).collect(), self.tops(rival).collect());
        for top in own {
            for (action, on) in &lr0.cores[top].candidates {
                if *action != Action::Shift || !shared.contains(&top) {
                    tokens.union_with(on);
                }
            }
        }
        tokens
    }

    fn shifted(&mut self, lr0: &Lr0, future: FutureId, token: TerminalId) -> Option<Vec<StackId>> {
        let (mut shifted, mut reached, mut done) = (Vec::new(), vec![future], 0);
        while let Some(&future) = reached.get(done) {
            let stacks = self.futures[future].clone()?;
            let advance = self.stacks.advance(lr0, &stacks, token)?;
            shifted.extend(advance.shifted);
            for underflow in advance.underflows {
                let future = self.look_back(lr0, underflow);
                if !reached.contains(&future) {
                    reached.push(future);
                }
            }
            done += 1;
        }
        Some(shifted)
    }

    /// Every state that the reduction could end in, each as a stack of its own.
    fn look_back(&mut self, lr0: &Lr0, underflow: Underflow) -> FutureId {
        if let Some(&known) = self.lookbacks.get(&underflow) {
            return known;
        }
        let cores = lr0.ancestors(underflow.base, underflow.depth);
        self.stacks.work += cores.len();
        let targets = cores.iter().filter_map(|&core| lr0.goto(core, Symbol::Nonterminal(underflow.lhs)));
        let stacks: Vec<_> = targets.map(|target| self.stacks.push(None, target)).collect();
        let future = self.future(stacks);
        self.lookbacks.insert(underflow, future);
        future
    }

    fn future(&mut self, mut stacks: Vec<StackId>) -> FutureId {
        stacks.sort();
        stacks.dedup();
        self.futures.intern(Some(stacks.into()))
    }
}
