//! Replays the chosen parses on the learned grammar's own LR(0) states, and measures their lookahead there.

use super::tries::Tries;
use crate::analysis::lr::{Action, CoreId, Cores, Lr0};
use crate::base::{IdVec, define_id};
use crate::grammar::{Derivation, Sentence, Step, Symbol, TerminalId};

define_id!(pub(super) FrameId);

/// One action of the corpus, with all that a decision could have looked at.
#[derive(Clone, Copy)]
pub(super) struct Taken<'c> {
    pub action: Action,
    pub rest: &'c [TerminalId],
    /// The top of the stack, unless that is the entry state.
    pub stack: Option<FrameId>,
}

impl Taken<'_> {
    pub fn ahead(&self, offset: usize) -> TerminalId {
        self.rest.get(offset).copied().unwrap_or(TerminalId::END)
    }
}

pub(super) struct Replay<'c> {
    pub taken: IdVec<CoreId, Vec<Taken<'c>>>,
    /// A symbol on some stack, and what lies under it.
    pub frames: IdVec<FrameId, (Symbol, Option<FrameId>)>,
}

impl<'c> Replay<'c> {
    pub fn new(lr0: &Lr0, parses: &[(&'c Sentence, Derivation)]) -> Self {
        let mut replay = Self { taken: IdVec::filled(lr0.cores.len(), Vec::new()), frames: IdVec::default() };
        for (sentence, derivation) in parses {
            let mut stack = vec![(Cores::entry(lr0.grammar, sentence.start), None)];
            let mut rest = &sentence.tokens[..];
            for action in derivation.0.iter().map(|&step| Action::from(step)).chain([Action::Accept]) {
                let (core, top) = stack[stack.len() - 1];
                replay.taken[core].push(Taken { action, rest, stack: top });
                let symbol = match action {
                    Action::Shift => Symbol::Terminal(*rest.split_off_first().expect("a token to shift")),
                    Action::Reduce(rule) => {
                        let rule = &lr0.grammar.rules[rule];
                        stack.truncate(stack.len() - rule.rhs.len());
                        Symbol::Nonterminal(rule.lhs)
                    }
                    Action::Accept => break,
                };
                let (core, below) = stack[stack.len() - 1];
                let target = lr0.goto(core, symbol).expect("the rules of a chosen parse are kept");
                stack.push((target, Some(replay.frames.push((symbol, below)))));
            }
        }
        replay
    }

    /// How many actions need no lookahead against the corpus's other actions, how many need one token, and so on.
    pub fn histogram(&self) -> Vec<u64> {
        let mut histogram = Vec::new();
        for (core, taken) in self.taken.iter() {
            let mut tries = Tries::default();
            taken.iter().for_each(|taken| tries.insert(core, taken.action, taken.rest));
            for taken in taken {
                let lookahead = tries.lookahead(core, taken.action, taken.rest, usize::MAX);
                histogram.resize(histogram.len().max(lookahead + 1), 0);
                histogram[lookahead] += 1;
            }
        }
        histogram
    }
}

impl From<Step> for Action {
    fn from(step: Step) -> Self {
        match step {
            Step::Shift => Action::Shift,
            Step::Reduce(rule) => Action::Reduce(rule),
        }
    }
}
