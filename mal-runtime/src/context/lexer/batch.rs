//! Reads ahead of the parser, for as long as nothing need be asked of it.
//!
//! Most tokens then come from one tight loop, and the parser has each at hand when it must branch on it.

use super::{Gap, Last, Lexer, Piece, Text};
use crate::context::lexis::{Lexis, effect, pair};
use crate::context::oracle::{Oracle, Unasked};
use crate::tables::END;

/// About how many tokens are read at a time.
const BATCH: usize = 128;
/// How many bytes ahead the text is brought into the cache.
const FETCHED: usize = 4096;
const CACHE_LINE: usize = 64;

/// Stands in for a parser that has not yet come this far, and notes any question.
struct Mute<const IS_LENIENT: bool> {
    was_asked: bool,
}

impl<const IS_LENIENT: bool> Oracle for Mute<IS_LENIENT> {
    const IS_LENIENT: bool = IS_LENIENT;

    #[inline(always)]
    fn can_take(&mut self, _: &[Piece], _: &[u32]) -> bool {
        self.was_asked = true;
        true
    }
}

impl Lexer {
    /// Queues at least one token, once all have been given out.
    #[inline(always)]
    pub(in crate::context) fn refill<'a, O: Oracle>(&mut self, text: &mut impl Text<'a>, oracle: &mut O) {
        self.restart(text, oracle);
        if O::IS_LENIENT { self.run_ahead::<true>(text) } else { self.run_ahead::<false>(text) }
    }

    #[inline(never)]
    fn run_ahead<'a, const IS_LENIENT: bool>(&mut self, text: &mut impl Text<'a>) {
        let lexis = text.lexis();
        self.queue.reserve(BATCH.min(text.bytes().len()));
        self.fetch(text.bytes());
        while self.queue.len() < BATCH && self.last.terminal != END && !self.is_wary(lexis) {
            let (gap, next) = match text.scan_of(self.mode) {
                0 => self.take_plain(0, text),
                scan => self.take_plain(scan, text),
            };
            if !self.finish_unasked::<IS_LENIENT>(text, gap, next) {
                return;
            }
        }
    }

    /// Touches the text that comes next, so that its cache lines are waited for together and not one by one.
    #[inline(always)]
    fn fetch(&mut self, text: &[u8]) {
        if self.last.end + FETCHED / 2 < self.fetched {
            return;
        }
        let (mut at, end) = (self.fetched.max(self.last.end), self.last.end + FETCHED);
        while at < end.min(text.len()) {
            core::hint::black_box(text[at]);
            at += CACHE_LINE;
        }
        self.fetched = end;
    }

    /// Queues tokens while they are on one line, and change nothing but the depth of brackets. Gives the next.
    #[inline(always)]
    fn take_plain<'a>(&mut self, scan: u32, text: &impl Text<'a>) -> (Gap, Piece) {
        let lexis = text.lexis();
        let effects = &lexis.effects[self.row..][..lexis.terminals];
        let mut last = self.last;
        loop {
            let mut gap = Gap::after(last);
            let next = Self::cross_in(scan, text, &mut gap, last.end);
            let effect = effects[next.terminal as usize];
            if gap.line.is_some()
                || effect > effect::OPENS | effect::CLOSES
                || may_have_marker(lexis, last, next)
                || self.queue.len() >= BATCH
            {
                self.last = last;
                return (gap, next);
            }
            if lexis.layout.is_some() {
                self.depth += effect::on_depth(effect);
            }
            self.queue.push(next);
            last = next.into();
        }
    }

    /// As `finish`, unless that needs an answer from the parser. Then `next` is kept for `read`.
    #[inline(always)]
    fn finish_unasked<'a, const IS_LENIENT: bool>(
        &mut self,
        text: &mut impl Text<'a>,
        mut gap: Gap,
        next: Piece,
    ) -> bool {
        let lexis = text.lexis();
        if lexis.pairs.is_empty() {
            self.finish(text, &mut Unasked, gap, next);
            return true;
        }
        if !self.needs_tables(lexis, next) {
            self.settle_line(lexis, text.bytes(), &mut gap, next.start);
            let (queued, last) = (self.queue.len(), self.last);
            let mut oracle = Mute::<IS_LENIENT> { was_asked: false };
            self.insert_by_context(lexis, &mut oracle, &gap, next);
            if !oracle.was_asked {
                self.add(next);
                self.apply(lexis, next);
                return true;
            }
            self.queue.truncate(queued);
            self.last = last;
        }
        self.found = Some((gap, next));
        false
    }
}

#[inline(always)]
fn may_have_marker(lexis: &Lexis<'_>, last: Last, next: Piece) -> bool {
    (lexis.adjacent != END || lexis.same_line != END)
        && lexis.pair(last.terminal, next.terminal) > pair::DIRECTLY
}
