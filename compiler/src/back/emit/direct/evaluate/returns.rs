//! The blocks that hand a finished phrase to whatever waits for it, with an arm for each caller.

use std::collections::BTreeMap;

use super::builder::{Aim, Builder, Known, merge, peek};
use crate::analysis::lr::StateId;
use crate::back::emit::direct::chains::Chain;
use crate::back::emit::direct::graph::{BlockId, Code, End, Operator, SegmentId, Start, Step};
use crate::back::emit::direct::moves::Move;
use crate::grammar::{RuleId, TerminalId};

/// The parts of a `Return` block, which grow as more callers are found.
#[derive(Default)]
pub(super) struct Resumed {
    pub arms: BTreeMap<SegmentId, Code>,
    /// The family that its operators lead to, and a copy of that family's code, which makes a loop of the two.
    family: Option<(StateId, Code)>,
    shifted: Vec<(Vec<SegmentId>, Vec<TerminalId>)>,
    operators: BTreeMap<TerminalId, (StateId, SegmentId)>,
}

impl Resumed {
    /// `unknown` is for the callers that have no arm, if there can be any.
    pub fn into_code(self, unknown: Option<Code>) -> Code {
        let mut arms = merge(self.arms.into_iter().map(|(caller, code)| (vec![caller], code)));
        arms.sort_by_key(|arm| arm.0.len());
        if let Some(unknown) = unknown {
            arms.retain(|arm| arm.1 != unknown);
            arms.push((Vec::new(), unknown));
        }
        let otherwise = match arms.len() {
            0 | 1 => arms.pop().map_or(Code::new(End::Reject), |arm| arm.1),
            _ => Code::new(End::Caller(arms)),
        };
        let Some((_, then)) = self.family else { return otherwise };
        let segments: Vec<_> =
            self.operators.into_iter().map(|(terminal, (_, segment))| (terminal, segment)).collect();
        Code::new(End::Operator(Box::new(Operator {
            shifted: merge(self.shifted),
            segments,
            then,
            otherwise,
        })))
    }
}

impl Builder<'_> {
    /// Adds the arm of a `Return` for `caller`.
    pub(super) fn resume(&mut self, block: BlockId, caller: SegmentId, resumed: &mut Resumed) -> Option<()> {
        self.work_left = self.work_left.checked_sub(1)?;
        let Start::Return { phrase, popped } = self.starts[block] else { return None };
        let (segment, states) = (self.segments[caller].clone(), &self.moves.automaton.states);
        let target = states[*segment.last()?].goto(phrase).filter(|_| popped == 0);
        let is_operand = |&state: &StateId| states[state].gotos.is_empty() && !self.roots.contains(state);
        let operand = target.filter(is_operand);
        let extended = [&segment, operand.as_slice()].concat();
        let mut shifted = Vec::new();
        for (terminal, target) in operand.into_iter().flat_map(|operand| self.moves.shifts(operand)) {
            let Some(family) = self.moves.family[target].filter(|_| self.operators.contains(terminal)) else {
                continue;
            };
            if resumed.family.is_none() {
                resumed.family = Some((family, self.decide(&[], Some(family), &[])?));
            }
            if resumed.family.as_ref().is_some_and(|chosen| chosen.0 == family) {
                let own = self.enter_family(&extended, target, family).1;
                if resumed.operators.entry(terminal).or_insert((target, own)).0 == target {
                    shifted.push(terminal);
                }
            }
        }
        let mut code = match target {
            None => self.go_to(&segment, popped, phrase, Known::default())?,
            Some(target) if let Some(rule) = self.shared_unit(target) => {
                self.hand_to(&segment, target, self.moves.grammar.rules[rule].lhs).after(self.reduction(rule))
            }
            Some(target) if shifted.is_empty() => self.enter(&segment, target, Known::default())?,
            Some(_) => self.decide(&extended, None, &shifted)?,
        };
        if !shifted.is_empty() {
            resumed.shifted.push((vec![caller], shifted));
        }
        // A segment that would only be suspended again stays where it is, and such arms can then be joined.
        match code.steps.iter().position(|step| matches!(step, Step::Suspend(_))) {
            Some(index) if code.steps[index] == Step::Suspend(caller) => _ = code.steps.remove(index),
            _ => code.steps.insert(0, Step::Resume),
        }
        // Longer segments already take most chains in their stride.
        if let Some(target) = target.filter(|_| self.aim == Aim::Size)
            && let Some(chain) = self.chains.commonest(*segment.last()?, target)
        {
            code = self.skip_chain(caller, chain, code);
        }
        resumed.arms.insert(caller, code);
        Some(())
    }

    /// Hands the phrase at the end of `chain` straight to `caller`, or on other tokens does `otherwise`.
    fn skip_chain(&mut self, caller: SegmentId, chain: Chain, otherwise: Code) -> Code {
        let phrase = self.moves.grammar.rules[chain.rules[chain.rules.len() - 1]].lhs;
        let mut skip = self.hand_to(&self.segments[caller].clone(), chain.target, phrase);
        // The caller is still suspended.
        skip.steps = chain.rules.into_iter().map(Step::Forward).collect();
        let (tokens, others): (Vec<_>, Vec<_>) =
            self.moves.grammar.terminals.ids().partition(|&id| chain.tokens.contains(id));
        let mut arms = vec![(others, otherwise), (tokens, skip)];
        arms.retain(|arm| !arm.0.is_empty());
        arms.sort_by_key(|arm| arm.0.contains(&TerminalId::UNKNOWN));
        peek(0, arms)
    }

    /// The unit rule that `state` always reduces by, if that is to be written once for all callers.
    fn shared_unit(&self, state: StateId) -> Option<RuleId> {
        let [(Move::Reduce(rule), _)] = self.moves.of[state][..] else { return None };
        (self.aim == Aim::Size && self.moves.grammar.rules[rule].rhs.len() == 1).then_some(rule)
    }
}
