//! The lexer's state, and the step that reads a gap and the token after it.
//!
//! A step queues the tokens that the gap gives, in this order: a terminator after a listed token, those of layout, a
//! terminator for a stuck parser, a token for "adjacent" or "same line". Last comes the token of the text.

mod general;

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::ops::Range;

use super::fault::{Cause, Fault};
use super::layout::{self, Blocks, Change, Indentation};
use super::lexis::{Lexis, effect, pair};
use super::matching::Matcher;
use super::oracle::Oracle;
use crate::lexicon::DeadEnds;
use crate::tables::{END, UNKNOWN};

/// In place of a terminal, for a skip whose line breaks do not count.
const SKIP: u32 = u32::MAX;

/// A token, or while it is being read a skip whose line breaks count, which is an `END` that is not empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Piece {
    pub terminal: u32,
    pub start: usize,
    pub end: usize,
}

impl Piece {
    #[inline(always)]
    pub(super) fn empty(terminal: u32, at: usize) -> Self {
        Self { terminal, start: at, end: at }
    }
}

/// An input, and the ways to read it.
pub trait Text<'a> {
    fn lexis(&self) -> &'a Lexis<'a>;

    fn bytes(&self) -> &'a [u8];

    /// The first piece at or after `from`, if that is plain to see. If not, `UNKNOWN` at a place to go on from.
    #[inline(always)]
    fn quick(&self, _lexicon: u32, from: usize) -> Piece {
        Piece::empty(UNKNOWN, from)
    }

    /// What the user's scanner finds at `_at`, and its end.
    #[inline(always)]
    fn scan(&mut self, _at: usize, _expected: &[u32]) -> Option<(u32, usize)> {
        None
    }
}

/// What has been skipped since the last token of the text.
struct Gap {
    start: usize,
    /// The start of the line after its last line break.
    line: Option<usize>,
    /// Whether the tokens for that break have been given.
    is_settled: bool,
    /// Whether the parser has been found stuck, or not.
    is_unstuck: bool,
}

/// A lexer in the middle of a text.
#[derive(Clone, Debug)]
pub struct Lexer {
    /// The last token read. Before the first, an `END` where the text begins.
    pub(super) last: Piece,
    /// The tokens read, of which the first `given` have been given out.
    queue: Vec<Piece>,
    given: usize,
    /// Whether the next token needs more than a quick scan of the first lexicon.
    pub(super) is_busy: bool,
    has_ended: bool,
    /// Where the mode's effects begin.
    pub(super) row: usize,
    mode: u32,
    /// The modes to go back to, each with the token that left it.
    pushed: Vec<(u32, Range<usize>)>,
    /// How many brackets are open. Stray closers may take it below 0 until the next line.
    pub(super) depth: isize,
    blocks: Blocks,
    matcher: Matcher,
    /// The heredocs of this line: the terminal of each body, and its tag.
    heredocs: VecDeque<(u32, Range<usize>)>,
    /// Where that line ends.
    line_end: usize,
    /// Where the user's scanner last gave an empty token.
    scanned_at: Option<usize>,
    /// The first lexical error.
    pub fault: Option<Fault>,
}

impl Lexer {
    pub fn new(lexis: &Lexis<'_>, text: &[u8]) -> Self {
        let preamble = lexis.preamble.map(|id| lexis.automata[id].longest(text, 0, &mut DeadEnds::default()));
        Self {
            last: Piece::empty(END, preamble.and_then(Result::ok).map_or(0, |(_, end)| end)),
            queue: Vec::new(),
            given: 0,
            is_busy: true,
            has_ended: false,
            row: 0,
            mode: 0,
            pushed: Vec::new(),
            depth: 0,
            blocks: Blocks::default(),
            matcher: Matcher::default(),
            heredocs: VecDeque::new(),
            line_end: 0,
            scanned_at: None,
            fault: None,
        }
    }

    /// The next token. At the end of the text that is `END`, for ever.
    #[inline]
    pub fn next<'a>(&mut self, text: &mut impl Text<'a>, oracle: &mut impl Oracle) -> Piece {
        if self.waiting().is_empty() {
            self.read(text, oracle, None);
        }
        let piece = self.give(text.lexis());
        oracle.pass(piece.terminal);
        piece
    }

    /// The tokens that have been read and not given out.
    #[inline(always)]
    pub(super) fn waiting(&self) -> &[Piece] {
        &self.queue[self.given..]
    }

    /// Gives out the first token that waits.
    #[inline(always)]
    pub(super) fn give(&mut self, lexis: &Lexis<'_>) -> Piece {
        let piece = self.queue[self.given];
        self.given += 1;
        if self.given == self.queue.len() {
            self.queue.clear();
            self.given = 0;
            self.is_busy = self.is_wary(lexis) || lexis.modes[self.mode as usize] != 0;
        }
        piece
    }

    /// Whether a quick scan could be wrong, or slow.
    #[inline(always)]
    fn is_wary(&self, lexis: &Lexis<'_>) -> bool {
        self.matcher.has_dead_ends || !self.heredocs.is_empty() || !lexis.scanned.is_empty()
    }

    /// Queues the next token of the text, and those that come before it. `found` is what a quick scan has seen.
    #[inline(never)]
    pub(super) fn read<'a>(
        &mut self,
        text: &mut impl Text<'a>,
        oracle: &mut impl Oracle,
        found: Option<Piece>,
    ) {
        let (lexis, bytes, start) = (text.lexis(), text.bytes(), self.last.end);
        if self.has_ended {
            return self.add(self.last);
        }
        let line = (self.last.terminal == END).then_some(start);
        let mut gap = Gap { start, line, is_settled: false, is_unstuck: false };
        let mut piece = found.unwrap_or_else(|| self.quick(text, start));
        loop {
            if piece.terminal == UNKNOWN {
                piece = self.by_tables(text, oracle, &mut gap, piece.start);
            }
            if piece.terminal == END && piece.start < piece.end {
                gap.line = layout::last_line(lexis.line_breaks, bytes, piece.start, piece.end).or(gap.line);
            } else if piece.terminal != SKIP {
                break;
            }
            piece = self.quick(text, piece.end);
        }
        self.settle_line(lexis, bytes, &mut gap, piece.start);
        if !gap.is_unstuck {
            self.unstick(lexis, oracle, &gap, piece);
        }
        if let Some(marker) = self.marker(lexis, oracle, &gap, piece) {
            self.add(Piece::empty(marker, self.last.end));
        }
        self.add(piece);
        self.apply(lexis, piece);
        (self.is_busy, self.has_ended) = (true, piece.terminal == END);
    }

    #[inline(always)]
    fn quick<'a>(&self, text: &impl Text<'a>, from: usize) -> Piece {
        if self.is_wary(text.lexis()) {
            return Piece::empty(UNKNOWN, from);
        }
        text.quick(text.lexis().modes[self.mode as usize], from)
    }

    #[inline(always)]
    fn add(&mut self, piece: Piece) {
        self.queue.push(piece);
        self.last = piece;
    }

    /// Counts brackets and changes the mode.
    #[inline(always)]
    fn apply(&mut self, lexis: &Lexis<'_>, piece: Piece) {
        let effect = lexis.effects[self.row + piece.terminal as usize];
        self.count_bracket(effect);
        if effect & effect::PUSHES != 0 {
            self.pushed.push((self.mode, piece.start..piece.end));
        }
        if effect & (effect::PUSHES | effect::SWITCHES) != 0 {
            self.mode = effect >> effect::MODE_SHIFT;
        } else if effect & effect::POPS != 0 {
            self.mode = self.pushed.pop().map_or(self.mode, |(mode, _)| mode);
        } else if piece.terminal == END
            && let Some((_, opener)) = self.pushed.last()
        {
            self.fault.get_or_insert(Fault {
                cause: Cause::Unclosed,
                start: opener.start,
                end: opener.end,
                within: None,
            });
        }
        self.row = self.mode as usize * lexis.terminals;
    }

    #[inline(always)]
    pub(super) fn count_bracket(&mut self, effect: u32) {
        self.depth += isize::from(effect & effect::OPENS != 0) - isize::from(effect & effect::CLOSES != 0);
    }

    #[cold]
    fn fail(&mut self, cause: Cause, start: usize, end: usize) -> Piece {
        let within = self.pushed.last().map(|(_, opener)| opener.start);
        self.fault.get_or_insert(Fault { cause, start, end, within });
        Piece { terminal: UNKNOWN, start, end }
    }

    /// Gives the tokens for a line that has ended, once it is sure that a token or the end of the text is at `at`.
    #[inline(always)]
    fn settle_line(&mut self, lexis: &Lexis<'_>, text: &[u8], gap: &mut Gap, at: usize) {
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
        let indentation =
            if at == text.len() { Indentation::default() } else { Indentation::of(text, line, at) };
        match self.blocks.enter(indentation) {
            Ok(Change::Indent) => self.add(Piece::empty(layout.indent, at)),
            Ok(Change::Dedent(count)) => {
                (0..count).for_each(|_| self.add(Piece::empty(layout.dedent, gap.start)))
            }
            Err(cause) => {
                let wrong = self.fail(cause, line, at);
                self.add(wrong);
            }
        }
    }

    /// Gives the terminator, if `next` leaves the parser stuck.
    #[inline(always)]
    fn unstick<O: Oracle>(&mut self, lexis: &Lexis<'_>, oracle: &mut O, gap: &Gap, next: Piece) -> bool {
        if lexis.stuck == END {
            return false;
        }
        let ends_statement = lexis.effects[self.row + next.terminal as usize] & effect::ENDS_STATEMENT != 0;
        let is_stuck = (gap.line.is_some() || ends_statement)
            && lexis.pair(self.last.terminal, lexis.stuck) & pair::DIRECTLY != 0
            && !self.can_take(lexis, oracle, gap, next)
            && (O::IS_LENIENT || oracle.can_take(self.waiting(), &[lexis.stuck]));
        if is_stuck {
            self.add(Piece::empty(lexis.stuck, self.last.end));
        }
        is_stuck
    }

    /// Whether the parser can take `next`, with a marker before it or none.
    #[inline(always)]
    fn can_take(&self, lexis: &Lexis<'_>, oracle: &mut impl Oracle, gap: &Gap, next: Piece) -> bool {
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
