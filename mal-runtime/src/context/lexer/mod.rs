//! The lexer's state, and the step that reads a gap and the token after it.

mod batch;
mod general;
mod inserted;

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::ops::Range;

use super::fault::{Cause, Fault};
use super::glance::Sight;
use super::layout::{self, Blocks};
use super::lexis::{Lexis, effect};
use super::matching::Matcher;
use super::oracle::Oracle;
use crate::lexicon::DeadEnds;
use crate::tables::{END, UNKNOWN};

/// In place of a terminal, for a skip whose line breaks do not count.
const SKIP: u32 = u32::MAX;

/// A token, or while it is being read a skip whose line breaks count, which is an `END` that is not empty.
///
/// Its ends lie apart for the reason that they do in `Feed`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct Piece {
    pub start: usize,
    pub terminal: u32,
    pub end: usize,
}

impl Piece {
    #[inline(always)]
    pub(super) fn empty(terminal: u32, at: usize) -> Self {
        Self { terminal, start: at, end: at }
    }

    #[inline(always)]
    fn is_line_skip(self) -> bool {
        self.terminal == END && self.start < self.end
    }
}

/// An input, and the ways to read it.
pub trait Text<'a> {
    fn lexis(&self) -> &'a Lexis<'a>;

    fn bytes(&self) -> &'a [u8];

    /// The quick scan that serves a mode.
    #[inline(always)]
    fn scan_of(&self, _mode: u32) -> u32 {
        0
    }

    /// What a `Glance` finds, in place of the first quick scan.
    #[inline(always)]
    fn glance(&self, _from: usize) -> Sight<u32> {
        Sight::Nothing
    }

    /// The first piece at or after `from`, if that is plain to see. If not, `UNKNOWN` at a place to go on from.
    #[inline(always)]
    fn quick(&self, _scan: u32, from: usize) -> Piece {
        Piece::empty(UNKNOWN, from)
    }

    /// What the user's scanner finds at `_at`, and its end.
    #[inline(always)]
    fn scan(&mut self, _at: usize, _expected: &[u32]) -> Option<(u32, usize)> {
        None
    }
}

/// What has been skipped since the last token of the text.
#[derive(Clone, Copy, Debug)]
struct Gap {
    start: usize,
    /// The start of the line after its last line break.
    line: Option<usize>,
    /// Up to here that line is known to hold only spaces.
    margin: usize,
    /// Whether the tokens for that break have been given.
    is_settled: bool,
    /// Whether the parser has been found stuck, or not.
    is_unstuck: bool,
}

impl Gap {
    #[inline(always)]
    fn after(last: Last) -> Self {
        Self { start: last.end, line: None, margin: last.end, is_settled: false, is_unstuck: false }
    }

    /// Adds a skip whose line breaks count.
    #[inline(always)]
    fn take_in<'a>(&mut self, text: &impl Text<'a>, skip: Piece) {
        if let Some(line) = layout::last_line(text.lexis().line_breaks, text.bytes(), skip.start, skip.end) {
            (self.line, self.margin) = (Some(line), line);
        }
    }
}

/// What the lexer needs of the last token. A whole `Piece` would be copied by loads that wait for its stores.
#[derive(Clone, Copy, Debug)]
pub(super) struct Last {
    terminal: u32,
    pub end: usize,
}

impl From<Piece> for Last {
    #[inline(always)]
    fn from(piece: Piece) -> Self {
        Self { terminal: piece.terminal, end: piece.end }
    }
}

/// A lexer in the middle of a text.
#[derive(Clone, Debug)]
pub struct Lexer {
    /// The last token read. Before the first, an `END` where the text begins.
    pub(super) last: Last,
    /// The tokens read, of which the first `given` have been given out.
    queue: Vec<Piece>,
    given: usize,
    /// The gap after `last` and the piece after that, if a batch has stopped at them.
    found: Option<(Gap, Piece)>,
    /// How far batches have brought the text into the cache.
    fetched: usize,
    has_ended: bool,
    /// Where the mode's effects begin.
    row: usize,
    mode: u32,
    /// The modes to go back to, each with the token that left it.
    pushed: Vec<(u32, Range<usize>)>,
    /// How many brackets are open. Stray closers may take it below 0 until the next line.
    depth: isize,
    /// Those that `next` has given out.
    openers: Vec<Range<usize>>,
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
            last: Last { terminal: END, end: preamble.and_then(Result::ok).map_or(0, |(_, end)| end) },
            queue: Vec::new(),
            given: 0,
            found: None,
            fetched: 0,
            has_ended: false,
            row: 0,
            mode: 0,
            pushed: Vec::new(),
            depth: 0,
            openers: Vec::new(),
            blocks: Blocks::default(),
            matcher: Matcher::default(),
            heredocs: VecDeque::new(),
            line_end: 0,
            scanned_at: None,
            fault: None,
        }
    }

    /// The next token. At the end of the text that is `END`, for ever. It reads no further than it must, and
    /// alone notices a bracket that is never closed.
    #[inline]
    pub fn next<'a>(&mut self, text: &mut impl Text<'a>, oracle: &mut impl Oracle) -> Piece {
        loop {
            if let Some(piece) = self.give() {
                oracle.pass(piece.terminal);
                self.match_brackets(text.lexis(), piece);
                return piece;
            }
            self.restart(text, oracle);
        }
    }

    fn match_brackets(&mut self, lexis: &Lexis<'_>, piece: Piece) {
        match effect::on_depth(lexis.effects[piece.terminal as usize]) {
            1 => self.openers.push(piece.start..piece.end),
            -1 => _ = self.openers.pop(),
            _ if piece.terminal == END => {
                if let Some(Range { start, end }) = self.openers.pop() {
                    self.fault.get_or_insert(Fault { cause: Cause::Unclosed, start, end, within: None });
                }
            }
            _ => {}
        }
    }

    /// The tokens that have been read and not given out.
    #[inline(always)]
    pub(super) fn waiting(&self) -> &[Piece] {
        &self.queue[self.given..]
    }

    /// Those before them in the queue.
    #[inline(always)]
    pub(super) fn given(&self) -> &[Piece] {
        &self.queue[..self.given]
    }

    /// Whether none waits.
    #[inline(always)]
    pub(super) fn is_drained(&self) -> bool {
        self.given >= self.queue.len()
    }

    /// Gives out the first token that waits.
    #[inline(always)]
    pub(super) fn give(&mut self) -> Option<Piece> {
        let piece = *self.queue.get(self.given)?;
        self.given += 1;
        Some(piece)
    }

    /// As `read`, once all tokens have been given out.
    #[inline(always)]
    fn restart<'a>(&mut self, text: &mut impl Text<'a>, oracle: &mut impl Oracle) {
        self.queue.clear();
        self.given = 0;
        self.read(text, oracle);
    }

    /// Queues the next token of the text, and those that come before it.
    #[inline(never)]
    pub(super) fn read<'a>(&mut self, text: &mut impl Text<'a>, oracle: &mut impl Oracle) {
        if self.has_ended {
            return self.add(Piece::empty(END, self.last.end));
        }
        let (gap, next) = self.found.take().unwrap_or_else(|| {
            // The first token begins a line.
            let line = (self.last.terminal == END).then_some(self.last.end);
            let mut gap = Gap { line, ..Gap::after(self.last) };
            let next = self.cross(text, &mut gap, self.last.end);
            (gap, next)
        });
        self.finish(text, oracle, gap, next);
    }

    /// The first piece from `at` on that is no skip, by the quick scan `scan`. It is `UNKNOWN` if a quick scan cannot tell.
    #[inline(always)]
    fn cross_in<'a>(scan: u32, text: &impl Text<'a>, gap: &mut Gap, mut at: usize) -> Piece {
        loop {
            match if scan == 0 { text.glance(at) } else { Sight::Nothing } {
                Sight::Token(start, terminal, end) => return Piece { terminal, start, end },
                Sight::Break { line, end } => (gap.line, gap.margin, at) = (Some(line), end, end),
                Sight::Nothing => {
                    let piece = text.quick(scan, at);
                    if !piece.is_line_skip() {
                        return piece;
                    }
                    gap.take_in(text, piece);
                    at = piece.end;
                }
            }
        }
    }

    /// The same in the present mode, unless a quick scan is not to be trusted.
    #[inline(never)]
    fn cross<'a>(&self, text: &impl Text<'a>, gap: &mut Gap, at: usize) -> Piece {
        if self.is_wary(text.lexis()) {
            return Piece::empty(UNKNOWN, at);
        }
        Self::cross_in(text.scan_of(self.mode), text, gap, at)
    }

    /// Queues the tokens that a gap gives, and then the next of the text.
    #[inline(always)]
    fn finish<'a>(
        &mut self,
        text: &mut impl Text<'a>,
        oracle: &mut impl Oracle,
        mut gap: Gap,
        mut next: Piece,
    ) {
        let lexis = text.lexis();
        if self.needs_tables(lexis, next) {
            (gap, next) = self.cross_by_tables(text, oracle, gap, next.start);
        }
        self.settle_line(lexis, text.bytes(), &mut gap, next.start);
        self.insert_by_context(lexis, oracle, &gap, next);
        self.add(next);
        self.apply(lexis, next);
    }

    /// As `cross`, from a place that needs the tables. Here `UNKNOWN` is an error.
    #[inline(never)]
    fn cross_by_tables<'a>(
        &mut self,
        text: &mut impl Text<'a>,
        oracle: &mut impl Oracle,
        mut gap: Gap,
        mut at: usize,
    ) -> (Gap, Piece) {
        loop {
            let piece = self.by_tables(text, oracle, &mut gap, at);
            if piece.is_line_skip() {
                gap.take_in(text, piece);
            } else if piece.terminal != SKIP {
                return (gap, piece);
            }
            let piece = self.cross(text, &mut gap, piece.end);
            if !self.needs_tables(text.lexis(), piece) {
                return (gap, piece);
            }
            at = piece.start;
        }
    }

    /// Whether a quick scan could be wrong, or slow.
    #[inline(always)]
    fn is_wary(&self, lexis: &Lexis<'_>) -> bool {
        self.matcher.has_dead_ends || !self.heredocs.is_empty() || !lexis.scanned.is_empty()
    }

    /// Whether what a quick scan found is unknown, or a token that only another mode has.
    #[inline(always)]
    fn needs_tables(&self, lexis: &Lexis<'_>, piece: Piece) -> bool {
        lexis.effects[self.row + piece.terminal as usize] & effect::RESERVED != 0 && piece.terminal != END
    }

    #[inline(always)]
    fn add(&mut self, piece: Piece) {
        self.queue.push(piece);
        self.last = piece.into();
    }

    /// Counts brackets and changes the mode.
    #[inline(always)]
    fn apply(&mut self, lexis: &Lexis<'_>, piece: Piece) {
        let effect = lexis.effects[self.row + piece.terminal as usize];
        self.depth += effect::on_depth(effect);
        if effect & (effect::PUSHES | effect::POPS | effect::SWITCHES) != 0 {
            self.change_mode(effect, piece);
            self.row = self.mode as usize * lexis.terminals;
        } else if piece.terminal == END {
            self.end();
        }
    }

    #[inline]
    fn change_mode(&mut self, effect: u32, piece: Piece) {
        if effect & effect::PUSHES != 0 {
            self.pushed.push((self.mode, piece.start..piece.end));
        }
        if effect & (effect::PUSHES | effect::SWITCHES) != 0 {
            self.mode = effect >> effect::MODE_SHIFT;
        } else if let Some((mode, _)) = self.pushed.pop() {
            self.mode = mode;
        }
    }

    #[cold]
    fn end(&mut self) {
        self.has_ended = true;
        if let Some(&(_, Range { start, end })) = self.pushed.last() {
            self.fault.get_or_insert(Fault { cause: Cause::Unclosed, start, end, within: None });
        }
    }

    #[cold]
    fn fail(&mut self, cause: Cause, start: usize, end: usize) -> Piece {
        let within = self.pushed.last().map(|(_, opener)| opener.start);
        self.fault.get_or_insert(Fault { cause, start, end, within });
        Piece { terminal: UNKNOWN, start, end }
    }
}
