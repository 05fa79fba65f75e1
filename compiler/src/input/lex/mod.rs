//! The compiler's own lexer, for corpora, examples and the inputs of `run` and `parse`.
//!
//! It gives the tokens that the generated lexer gives: the longest match, and the earliest entry among equals.
//! Text that is no token becomes `UNKNOWN`, and lexing goes on after it. Its time is linear in the text.

mod alphabet;
mod context;
mod dfa;
mod marks;
mod order;
mod pattern;
mod table;
#[cfg(test)]
mod tests;

use std::ops::Range;

use mal_runtime::v1::Tables;
use mal_runtime::v2::DeadEnds;
use mal_runtime::v2::context::{Cause, Fault, Piece};
use memchr::memmem;

pub(crate) use self::context::{Automata, ContextTables, check_ties};
use self::context::{ContextLexer, Unmarked};
pub(crate) use self::dfa::table;
use self::marks::Marks;
pub(crate) use self::order::{order, order_lexicons};
pub(crate) use self::pattern::{check_pattern, check_syntax, opener_pattern};
pub(crate) use self::table::Table;
use crate::base::{Diagnostic, Error, Span};
use crate::grammar::{Extent, Grammar, LexerEntry, LexerSpec, NonterminalId, Sentence, TerminalId};

pub(crate) struct Lexer(Kind);

enum Kind {
    Plain(Box<PlainLexer>),
    Context(Box<ContextLexer>),
}

/// For tokens that are the same everywhere.
struct PlainLexer {
    table: Table,
    preamble: Option<Table>,
    entries: Vec<LexerEntry>,
}

/// The automaton of what is skipped at the start of the input, if anything is.
pub(crate) fn preamble(spec: &LexerSpec) -> Result<Option<Table>, Diagnostic> {
    let Some(pattern) = &spec.preamble else { return Ok(None) };
    table([&Extent::Pattern(pattern.clone())].into_iter(), spec.bytes).map(Some)
}

impl Lexer {
    pub fn new(spec: &LexerSpec) -> Result<Self, Error> {
        if let Some(lexing) = &spec.lexing {
            return Ok(Self(Kind::Context(Box::new(ContextLexer::new(spec, lexing)?))));
        }
        let table = table(spec.entries.iter().map(|entry| &entry.extent), spec.bytes)?;
        let lexer = PlainLexer { table, preamble: preamble(spec)?, entries: spec.entries.clone() };
        Ok(Self(Kind::Plain(Box::new(lexer))))
    }

    /// Whether the entry at `index` would win on `text` alone, among the entries of `lexicon` that need no context.
    pub fn wins(&self, lexicon: usize, index: usize, text: &[u8]) -> bool {
        matches!(&self.0, Kind::Context(lexer) if lexer.automata.wins(lexicon, index, text))
    }

    /// The text of `span` as an example, which may have marks between its tokens.
    pub fn sentence(&self, grammar: &Grammar, span: Span, start: NonterminalId) -> Result<Sentence, Error> {
        self.sentence_of_bytes(grammar, span.clone(), span.text().as_bytes(), start)
    }

    /// As `sentence`, where the text of `span` is a stand-in of the same length for `raw`.
    pub fn sentence_of_bytes(
        &self,
        grammar: &Grammar,
        span: Span,
        raw: &[u8],
        start: NonterminalId,
    ) -> Result<Sentence, Error> {
        let mut sentence = empty_sentence(span.clone(), start);
        let mut marks = Marks::new(grammar, &span, raw);
        match &self.0 {
            Kind::Plain(lexer) => lexer.read_marked(raw, &mut marks, &mut sentence)?,
            Kind::Context(lexer) => {
                let unmarked = Unmarked::new(raw, Marks::new(grammar, &span, raw));
                let (pieces, fault) = lexer.read(grammar, None, &unmarked.text, start);
                unmarked.mark(raw, &pieces, &mut marks)?;
                fill(&mut sentence, pieces, fault, &|start, end| unmarked.place(start, end));
            }
        }
        sentence.marks = marks.finish()?;
        Ok(sentence)
    }

    /// The bytes of `span` as a generated parser would see them, so with no marks.
    #[cfg(test)]
    pub fn input(&self, grammar: &Grammar, span: Span, raw: &[u8], start: NonterminalId) -> Sentence {
        self.input_for(grammar, None, span, raw, start)
    }

    /// The same, where `parser` says what can be taken. With none, the rules do.
    pub fn input_for(
        &self,
        grammar: &Grammar,
        parser: Option<&Tables>,
        span: Span,
        raw: &[u8],
        start: NonterminalId,
    ) -> Sentence {
        let (pieces, fault) = match &self.0 {
            Kind::Plain(lexer) => lexer.read(raw),
            Kind::Context(lexer) => lexer.read(grammar, parser, raw, start),
        };
        let mut sentence = empty_sentence(span, start);
        fill(&mut sentence, pieces, fault, &|start, end| start..end);
        sentence
    }
}

impl PlainLexer {
    fn read_marked(&self, raw: &[u8], marks: &mut Marks, sentence: &mut Sentence) -> Result<(), Diagnostic> {
        let (mut at, mut dead_ends) = (self.after_preamble(raw), DeadEnds::default());
        while at < raw.len() {
            if let Some(next) = marks.read(at, sentence.tokens.len())? {
                at = next;
                continue;
            }
            let mut token = self.token(raw, at, &mut dead_ends);
            // A pattern such as `\S+` would swallow the bracket that closes a mark. A string may hold one.
            if let Some(close) = marks.closer_within(at..token.1) {
                let shorter = self.token(&raw[..close], at, &mut DeadEnds::default());
                if shorter.0 != Some(TerminalId::UNKNOWN) && shorter.1 == close {
                    token = shorter;
                }
            }
            push(sentence, token.0, at..token.1);
            at = token.1;
        }
        Ok(())
    }

    fn read(&self, text: &[u8]) -> (Vec<Piece>, Option<Fault>) {
        let (mut start, mut dead_ends, mut pieces) =
            (self.after_preamble(text), DeadEnds::default(), Vec::new());
        while start < text.len() {
            let (terminal, end) = self.token(text, start, &mut dead_ends);
            pieces.extend(terminal.map(|terminal| Piece { terminal: terminal.0, start, end }));
            start = end;
        }
        let wrong = pieces.iter().find(|piece| piece.terminal == TerminalId::UNKNOWN.0);
        let fault = wrong.map(|&Piece { start, end, .. }| {
            let cause = match self.table.patterns().longest(text, start, &mut DeadEnds::default()) {
                Ok(_) => Cause::Unclosed,
                Err(stuck) if stuck > start => Cause::Unfinished,
                Err(_) => Cause::Stray,
            };
            Fault { cause, start, end, within: None }
        });
        (pieces, fault)
    }

    fn after_preamble(&self, text: &[u8]) -> usize {
        let Some(preamble) = &self.preamble else { return 0 };
        preamble.patterns().longest(text, 0, &mut DeadEnds::default()).map_or(0, |(_, end)| end)
    }

    /// The token at `at`, or `None` for a skip, and where it ends.
    fn token(&self, text: &[u8], at: usize, dead_ends: &mut DeadEnds) -> (Option<TerminalId>, usize) {
        let (entry, opened) = match self.table.patterns().longest(text, at, dead_ends) {
            Ok((pattern, end)) => (&self.entries[pattern], end),
            Err(stuck) => {
                let from = stuck.max(at + 1);
                let continuation = text[from..].iter().take(3).take_while(|&&byte| byte & 0xC0 == 0x80);
                return (Some(TerminalId::UNKNOWN), from + continuation.count());
            }
        };
        let rest = &text[opened..];
        let length = match &entry.extent {
            Extent::Literal { .. } | Extent::Pattern(_) => Some(0),
            Extent::Nested { open, close } => nested_length(rest, open.as_bytes(), close.as_bytes()),
            Extent::Fenced { open, fill, close } => {
                let fills = (opened - at - open.0.len() - open.1.len()) / fill.len_utf8();
                let closer = format!("{}{}{}", close.0, fill.to_string().repeat(fills), close.1);
                memmem::find(rest, closer.as_bytes()).map(|found| found + closer.len())
            }
        };
        length.map_or((Some(TerminalId::UNKNOWN), text.len()), |length| (entry.terminal, opened + length))
    }
}

/// How much of `text`, which follows an opener, it takes to close that opener.
fn nested_length(text: &[u8], open: &[u8], close: &[u8]) -> Option<usize> {
    let (mut at, mut depth) = (0, 1usize);
    while depth > 0 {
        at += memchr::memchr2(open[0], close[0], &text[at..])?;
        if text[at..].starts_with(close) {
            (at, depth) = (at + close.len(), depth - 1);
        } else if text[at..].starts_with(open) {
            (at, depth) = (at + open.len(), depth + 1);
        } else {
            at += 1;
        }
    }
    Some(at)
}

fn empty_sentence(span: Span, start: NonterminalId) -> Sentence {
    Sentence::new(Vec::new(), Vec::new(), start, span)
}

/// `place` gives the bytes of the sentence's span for those that were lexed.
fn fill(
    sentence: &mut Sentence,
    pieces: Vec<Piece>,
    fault: Option<Fault>,
    place: &dyn Fn(usize, usize) -> Range<usize>,
) {
    for Piece { terminal, start, end } in pieces {
        push(sentence, Some(TerminalId(terminal)), place(start, end));
    }
    sentence.fault = fault.map(|fault| {
        let Range { start, end } = in_source(&sentence.span, place(fault.start, fault.end));
        let within = fault.within.map(|at| in_source(&sentence.span, place(at, at + 1)).start);
        Box::new(Fault { start, end, within, ..fault })
    });
}

fn push(sentence: &mut Sentence, terminal: Option<TerminalId>, range: Range<usize>) {
    let Some(terminal) = terminal else { return };
    sentence.ranges.push(in_source(&sentence.span, range));
    sentence.tokens.push(terminal);
}

/// A byte pattern may end inside a character, which a message could not show.
fn in_source(span: &Span, range: Range<usize>) -> Range<usize> {
    let (text, base) = (&span.source.text, span.range.start);
    text.floor_char_boundary(base + range.start)..text.ceil_char_boundary(base + range.end)
}
