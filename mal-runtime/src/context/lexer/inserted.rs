//! The tokens that a gap gives, in this order: a terminator after a listed token, those of layout, a terminator for a
//! stuck parser, a token for "adjacent" or "same line".

use super::{Gap, Lexer, Piece};
use crate::context::layout::{Change, Indentation};
use crate::context::lexis::{Lexis, effect, pair};
use crate::context::oracle::Oracle;
use crate::tables::END;

impl Lexer {
    /// Gives the tokens for a line that has ended, once it is sure that a token or the end of the text is at `at`.
    #[inline(always)]
    pub(super) fn settle_line(&mut self, lexis: &Lexis<'_>, text: &[u8], gap: &mut Gap, at: usize) {
        let Some(line) = gap.line.or((at == text.len()).then_some(at)) else { return };
        if core::mem::replace(&mut gap.is_settled, true) {
            return;
        }
        let had_token = self.last.terminal != END;
        if let Some(&terminator) = lexis.terminators.get(self.last.terminal as usize).filter(|&&t| t != END) {
            self.add(Piece::empty(terminator, gap.start));
        }
        let Some(layout) = lexis.layout.filter(|_| self.depth <= 0 && self.pushed.is_empty()) else { return };
        self.depth = 0;
        if had_token {
            self.add(Piece::empty(layout.newline, gap.start));
        }
        if layout.indent == END {
            return;
        }
        let indentation = if at == text.len() {
            Indentation::default()
        } else if at == gap.margin {
            Indentation::of_spaces(at - line)
        } else {
            Indentation::of(text, line, at)
        };
        if self.blocks.holds(indentation) {
            return;
        }
        match self.blocks.enter(indentation) {
            Ok(Change::Indent) => self.add(Piece::empty(layout.indent, at)),
            Ok(Change::Dedent(count)) => {
                for _ in 0..count {
                    self.add(Piece::empty(layout.dedent, gap.start));
                }
            }
            Err(cause) => {
                let wrong = self.fail(cause, line, at);
                self.add(wrong);
            }
        }
    }

    /// Gives the tokens before `next` that depend on what the parser can take.
    #[inline(always)]
    pub(super) fn insert_by_context(
        &mut self,
        lexis: &Lexis<'_>,
        oracle: &mut impl Oracle,
        gap: &Gap,
        next: Piece,
    ) {
        if !gap.is_unstuck {
            self.unstick(lexis, oracle, gap, next);
        }
        if let Some(marker) = self.marker(lexis, oracle, gap, next) {
            self.add(Piece::empty(marker, self.last.end));
        }
    }

    /// Gives the terminator, if `next` leaves the parser stuck.
    #[inline(always)]
    pub(super) fn unstick<O: Oracle>(
        &mut self,
        lexis: &Lexis<'_>,
        oracle: &mut O,
        gap: &Gap,
        next: Piece,
    ) -> bool {
        if lexis.stuck == END {
            return false;
        }
        let ends_statement = lexis.effects[self.row + next.terminal as usize] & effect::ENDS_STATEMENT != 0;
        let is_stuck = (gap.line.is_some() || ends_statement)
            && lexis.pair(self.last.terminal, lexis.stuck) & pair::DIRECTLY != 0
            && !match self.ways(lexis, gap, next) {
                pair::DIRECTLY => oracle.can_take_rather(self.waiting(), next.terminal, lexis.stuck),
                _ => self.can_take(lexis, oracle, gap, next),
            }
            && (O::IS_LENIENT || oracle.can_take(self.waiting(), &[lexis.stuck]));
        if is_stuck {
            self.add(Piece::empty(lexis.stuck, self.last.end));
        }
        is_stuck
    }

    /// Whether the parser can take `next`, with a marker before it or none.
    #[inline(always)]
    pub(super) fn can_take(
        &self,
        lexis: &Lexis<'_>,
        oracle: &mut impl Oracle,
        gap: &Gap,
        next: Piece,
    ) -> bool {
        let ways = self.ways(lexis, gap, next);
        let mut is_allowed = |way, tokens: &[u32]| ways & way != 0 && oracle.can_take(self.waiting(), tokens);
        is_allowed(pair::DIRECTLY, &[next.terminal])
            || is_allowed(pair::ADJACENT, &[lexis.adjacent, next.terminal])
            || is_allowed(pair::SAME_LINE, &[lexis.same_line, next.terminal])
    }

    /// The token for "adjacent" or "same line" that goes before `next`.
    #[inline(always)]
    fn marker<O: Oracle>(&self, lexis: &Lexis<'_>, oracle: &mut O, gap: &Gap, next: Piece) -> Option<u32> {
        if lexis.adjacent == END && lexis.same_line == END {
            return None;
        }
        let ways = self.ways(lexis, gap, next);
        let mut markers = [(pair::ADJACENT, lexis.adjacent), (pair::SAME_LINE, lexis.same_line)].into_iter();
        let found = markers.find(|&(way, marker)| {
            ways & way != 0
                && (O::IS_LENIENT && ways == way || oracle.can_take(self.waiting(), &[marker, next.terminal]))
        });
        found.map(|(_, marker)| marker)
    }

    /// The ways in which the rules and the gap let `next` follow the last token.
    #[inline(always)]
    fn ways(&self, lexis: &Lexis<'_>, gap: &Gap, next: Piece) -> u8 {
        let mut ways = lexis.pair(self.last.terminal, next.terminal);
        if gap.start != next.start {
            ways &= !pair::ADJACENT;
        }
        if gap.line.is_some() {
            ways &= !pair::SAME_LINE;
        }
        ways
    }
}
