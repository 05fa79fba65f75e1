//! Predicates: before a race that a rule with one takes part in, the machine stops until its driver has asked them.
//!
//! A machine that does not ask, and a race that comes to such a choice on its way, leave it open. The machine checks
//! that race's guess when it gets there.

use super::Machine;
use crate::race::Answer;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Asking {
    /// The decision at which the machine has stopped, until there is an `answer`.
    pub question: Option<u32>,
    pub answer: Option<Answer>,
    /// The length of the trail after the last move that an answer chose. No error report may go back further.
    pub settled: usize,
}

impl Machine<'_> {
    /// From now on stops at each predicate, or leaves each open.
    #[inline]
    pub(crate) fn ask(&mut self, asks: bool) {
        self.asking = asks.then(Asking::default);
    }

    /// Whether the hungry machine waits for `answer`, and not for a token.
    #[inline]
    pub(crate) fn has_question(&self) -> bool {
        self.asking.is_some_and(|asking| asking.question.is_some())
    }

    /// `holds` is as for [`Answer::new`].
    #[inline]
    pub(crate) fn answer(&mut self, holds: impl FnMut(u32) -> bool) {
        let Some(asking) = &mut self.asking else { return };
        let Some(decision) = asking.question.take() else { return };
        let answer = Answer::new(self.tables, decision, holds);
        (asking.answer, asking.settled) = (Some(answer), self.trail.len());
    }

    /// Forgets all about the moves from `len` on.
    #[inline]
    pub(super) fn unask(&mut self, len: usize) {
        if let Some(asking) = &mut self.asking {
            *asking = Asking { question: None, answer: None, settled: asking.settled.min(len) };
        }
    }
}
