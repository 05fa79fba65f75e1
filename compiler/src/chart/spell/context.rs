//! Writes tokens that depend on their context: each in the mode that it comes in, and inserted ones as the gaps that
//! give them. Whether the parser would be stuck, or take a token, is left to reading the whole text back.

use fastrand::Rng;

use super::texts::{draw, lex, pattern};
use crate::base::Error;
use crate::grammar::{Closer, Extent, Grammar, LexerSpec, Lexing, NonterminalId, TerminalId, Transition};
use crate::input::lex::Lexer;

pub(super) struct InContext<'a> {
    grammar: &'a Grammar,
    spec: &'a LexerSpec,
    lexing: &'a Lexing,
    lexer: Lexer,
}

/// What goes before the next token that has text.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Gap {
    Blank,
    Nothing,
    Line,
}

impl<'a> InContext<'a> {
    pub fn new(grammar: &'a Grammar, spec: &'a LexerSpec, lexing: &'a Lexing) -> Result<Self, Error> {
        Ok(Self { grammar, spec, lexing, lexer: Lexer::new(spec)? })
    }

    #[cfg(feature = "cli")]
    pub fn can_spell(&self, token: TerminalId) -> bool {
        let random = &mut Rng::with_seed(0);
        let mut lexicons = 0..self.lexing.lexicons.len();
        self.gap_for(token).is_some() || lexicons.any(|lexicon| self.word(lexicon, token, random).is_some())
    }

    pub fn text(&self, start: NonterminalId, tokens: &[TerminalId], random: &mut Rng) -> Option<Vec<u8>> {
        let blocks = self.lexing.layout.as_ref().and_then(|layout| layout.blocks);
        let (mut text, mut gap, mut depth, mut modes) = (Vec::new(), Gap::Nothing, 0_usize, vec![0]);
        for &token in tokens {
            let mode = &self.lexing.modes[modes[modes.len() - 1]];
            let Some(word) = self.word(mode.lexicon, token, random) else {
                gap = gap.max(self.gap_for(token)?);
                if let Some([indent, dedent]) = blocks {
                    depth =
                        (depth + usize::from(token == indent)).checked_sub(usize::from(token == dedent))?;
                }
                continue;
            };
            match gap {
                Gap::Line => {
                    text.extend(format!("{}{}", self.lexing.line_breaks[0], "  ".repeat(depth)).bytes())
                }
                Gap::Blank if self.skips_blanks(mode.lexicon) => text.push(b' '),
                Gap::Blank | Gap::Nothing => {}
            }
            text.extend(word);
            gap = Gap::Blank;
            match mode.transitions.iter().find(|transition| transition.0 == token) {
                Some(&(_, Transition::Push(next))) => modes.push(next),
                Some(&(_, Transition::Switch(next))) => *modes.last_mut()? = next,
                Some((_, Transition::Pop)) if modes.len() > 1 => _ = modes.pop(),
                _ => {}
            }
        }
        (lex(&self.lexer, self.grammar, start, &text) == tokens).then_some(text)
    }

    /// The gap that gives `token`, if it is an inserted one.
    fn gap_for(&self, token: TerminalId) -> Option<Gap> {
        let Lexing { layout, terminators, stuck, adjacent, same_line, .. } = self.lexing;
        let of_layout =
            layout.iter().flat_map(|layout| layout.blocks.into_iter().flatten().chain([layout.newline]));
        let mut of_lines =
            of_layout.chain(terminators.iter().map(|pair| pair.1)).chain(stuck.iter().map(|pair| pair.0));
        match Some(token) {
            marker if marker == *adjacent => Some(Gap::Nothing),
            marker if marker == *same_line => Some(Gap::Blank),
            _ => of_lines.any(|inserted| inserted == token).then_some(Gap::Line),
        }
    }

    fn skips_blanks(&self, lexicon: usize) -> bool {
        let mut entries = self.lexing.lexicons[lexicon].iter();
        entries.any(|&index| {
            self.spec.entries[index].terminal.is_none() && self.lexer.wins(lexicon, index, b" ")
        })
    }

    /// A text for `token` in `lexicon`. A heredoc has none, since it needs lines of its own.
    fn word(&self, lexicon: usize, token: TerminalId, random: &mut Rng) -> Option<Vec<u8>> {
        let mut indices = self.lexing.lexicons[lexicon].clone();
        indices.retain(|&index| self.spec.entries[index].terminal == Some(token));
        random.shuffle(&mut indices);
        indices.into_iter().find_map(|index| {
            let entry = &self.spec.entries[index];
            let is_delimited = matches!(entry.extent, Extent::Nested { .. } | Extent::Fenced { .. });
            let is_good = |text: &[u8]| is_delimited || self.lexer.wins(lexicon, index, text);
            let text = draw(&[pattern(&entry.extent, self.spec.bytes)?], random, is_good)?;
            match &entry.manner.closer {
                None => Some(text),
                Some(Closer::Tagged { margins, close }) => {
                    let tag = &text[margins[0]..text.len() - margins[1]];
                    Some([&text, close[0].as_bytes(), tag, close[1].as_bytes()].concat())
                }
                Some(Closer::Heredoc { .. }) => None,
            }
        })
    }
}
