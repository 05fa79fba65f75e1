//! Reads what a quick scan cannot: contextual tokens, delimited ones, those of the user's scanner, and errors.

use alloc::vec::Vec;

use super::{Gap, Lexer, Piece, SKIP, Text};
use crate::context::delimiters::{closing_line, end_of, line_end};
use crate::context::fault::Cause;
use crate::context::lexis::{Lexicon, Lexis, Reach};
use crate::context::matching::{Match, better, contests};
use crate::context::oracle::Oracle;
use crate::lexicon::DeadEnds;
use crate::tables::{END, UNKNOWN};

impl Lexer {
    /// The piece at `at`.
    #[inline(never)]
    pub(super) fn by_tables<'a>(
        &mut self,
        text: &mut impl Text<'a>,
        oracle: &mut impl Oracle,
        gap: &mut Gap,
        at: usize,
    ) -> Piece {
        let (lexis, bytes) = (text.lexis(), text.bytes());
        if let Some(body) = self.heredoc_body(bytes, at) {
            return body;
        }
        let lexicon = &lexis.lexicons[lexis.modes[self.mode as usize] as usize];
        let uncontested = self.matcher.uncontested(lexis, lexicon, bytes, at);
        let is_contested = !lexis.scanned.is_empty()
            || lexicon.guarded.iter().any(|guarded| contests(lexis, guarded, bytes, at));
        // The parser cannot be asked until it has the tokens for the line that has ended, and a skip puts those off.
        let owes_tokens = gap.line.is_some() && !gap.is_settled && lexis.inserts_at_lines();
        let mut best = uncontested;
        if is_contested && !(owes_tokens && uncontested.is_some_and(is_skip)) {
            self.settle_line(lexis, bytes, gap, at);
            loop {
                if let Some(piece) = self.scanned(text, oracle, gap, at) {
                    return piece;
                }
                best = better(uncontested, self.contest(lexis, lexicon, bytes, oracle, gap, at));
                if best.is_some_and(is_skip) || core::mem::replace(&mut gap.is_unstuck, true) {
                    break;
                }
                // After a terminator the parser can take other tokens.
                let nothing = if at == bytes.len() { END } else { UNKNOWN };
                let terminal = best.and_then(|best| best.candidate.terminal).unwrap_or(nothing);
                if !self.unstick(lexis, oracle, gap, Piece::empty(terminal, at)) {
                    break;
                }
            }
        }
        match best.or_else(|| self.misplaced(lexis, lexicon, bytes, at)) {
            Some(best) => self.extend(bytes, at, best),
            None if at == bytes.len() => Piece::empty(END, at),
            None => self.no_token(lexis, lexicon, bytes, at),
        }
    }

    /// The best of the contextual tokens that the parser can take.
    fn contest<'a>(
        &mut self,
        lexis: &Lexis<'a>,
        lexicon: &Lexicon<'a>,
        text: &[u8],
        oracle: &mut impl Oracle,
        gap: &Gap,
        at: usize,
    ) -> Option<Match<'a>> {
        let mut best = None;
        for guarded in lexicon.guarded.iter().filter(|guarded| contests(lexis, guarded, text, at)) {
            let next = Piece::empty(guarded.candidate.terminal.unwrap_or(UNKNOWN), at);
            if self.can_take(lexis, oracle, gap, next) {
                best = better(best, self.matcher.guarded(lexis, guarded, text, at));
            }
        }
        best
    }

    /// Where nothing else matches, a token that the parser cannot take makes a better message than no token.
    #[cold]
    fn misplaced<'a>(
        &mut self,
        lexis: &Lexis<'a>,
        lexicon: &Lexicon<'a>,
        text: &[u8],
        at: usize,
    ) -> Option<Match<'a>> {
        lexicon
            .guarded
            .iter()
            .fold(None, |best, guarded| better(best, self.matcher.guarded(lexis, guarded, text, at)))
    }

    /// The piece that begins with a match.
    fn extend(&mut self, text: &[u8], start: usize, found: Match<'_>) -> Piece {
        let Some(mut end) = end_of(&found.candidate.reach, text, start, found.end) else {
            return self.fail(Cause::Unclosed, start, text.len());
        };
        if let Reach::Heredoc { margins, body } = found.candidate.reach
            && body != END
        {
            self.heredocs.push_back((body, start + margins[0]..end - margins[1]));
        }
        if is_skip(found) && !self.heredocs.is_empty() {
            end = end.min(self.line_end);
        }
        Piece { terminal: found.candidate.terminal.unwrap_or(SKIP), start, end }
    }

    /// Takes all that any pattern could read, and at least a character.
    #[cold]
    fn no_token(&mut self, lexis: &Lexis<'_>, lexicon: &Lexicon<'_>, text: &[u8], at: usize) -> Piece {
        let automata = lexicon.guarded.iter().map(|guarded| guarded.automaton).chain([lexicon.automaton]);
        let stops =
            automata.filter_map(|id| lexis.automata[id].longest(text, at, &mut DeadEnds::default()).err());
        let stop = stops.max().unwrap_or(at);
        let end = stop.max(at + 1);
        let rest = text[end..].iter().take_while(|&&byte| lexis.utf8 && byte & 0xC0 == 0x80);
        self.fail(if stop == at { Cause::Stray } else { Cause::Unfinished }, at, end + rest.count())
    }

    /// The body of the first heredoc that waits, if its line ends at `at`.
    fn heredoc_body(&mut self, text: &[u8], at: usize) -> Option<Piece> {
        self.heredocs.front()?;
        if self.line_end < at {
            let end = line_end(text, at);
            self.line_end = end - usize::from(end > at && text[end - 1] == b'\r');
        }
        if at < self.line_end {
            return None;
        }
        let (terminal, tag) = self.heredocs.pop_front()?;
        let start = line_end(text, at) + 1;
        Some(match closing_line(text, start, &text[tag.clone()]) {
            Some(end) => Piece { terminal, start, end },
            None => {
                self.fail(Cause::Unclosed, tag.start, tag.end);
                Piece { terminal: UNKNOWN, start: at, end: text.len() }
            }
        })
    }

    /// Asks the user's scanner, if the parser can take any of its tokens. It may give one empty token at a place.
    fn scanned<'a>(
        &mut self,
        text: &mut impl Text<'a>,
        oracle: &mut impl Oracle,
        gap: &Gap,
        at: usize,
    ) -> Option<Piece> {
        let (lexis, bytes) = (text.lexis(), text.bytes());
        let is_expected = |&terminal: &u32| self.can_take(lexis, oracle, gap, Piece::empty(terminal, at));
        let expected: Vec<_> = lexis.scanned.iter().copied().filter(is_expected).collect();
        if expected.is_empty() {
            return None;
        }
        let (terminal, end) = text.scan(at, &expected)?;
        let splits_character = lexis.utf8 && bytes.get(end).is_some_and(|byte| byte & 0xC0 == 0x80);
        if !expected.contains(&terminal) || !(at..=bytes.len()).contains(&end) || splits_character {
            return Some(self.fail(Cause::BadScan, at, bytes.len())).filter(|_| at < bytes.len());
        }
        let is_repeated = end == at && self.scanned_at.replace(at) == Some(at);
        (!is_repeated).then_some(Piece { terminal, start: at, end })
    }
}

fn is_skip(found: Match<'_>) -> bool {
    found.candidate.terminal.is_none_or(|terminal| terminal == END)
}
