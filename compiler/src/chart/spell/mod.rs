//! Turns tokens into text. Under a lexer, each token's text is drawn from its pattern, and kept only if the lexer
//! reads it back: a name must not be a keyword, and neighbours must not run together.

mod context;
mod texts;

use fastrand::Rng;
use regex_syntax::hir::Hir;

use self::context::InContext;
use self::texts::{draw, lex, matching, pattern};
use crate::base::{Error, IdVec};
use crate::grammar::{Grammar, Language, LexerSpec, NonterminalId, TerminalId, Tokens};
use crate::input::lex::Lexer;

pub(crate) struct Speller<'a> {
    grammar: &'a Grammar,
    lexed: Option<Lexed<'a>>,
    /// In place of `lexed`, if tokens depend on their context.
    in_context: Option<InContext<'a>>,
    /// Whether a literal that holds white space can be written in quotes.
    quotes: bool,
}

struct Lexed<'a> {
    grammar: &'a Grammar,
    lexer: Lexer,
    patterns: IdVec<TerminalId, Vec<Hir>>,
    /// For each terminal, a text that is known to lex as it.
    known: IdVec<TerminalId, Option<Vec<u8>>>,
    /// What may stand between tokens, best first.
    separators: Vec<Vec<u8>>,
}

impl<'a> Speller<'a> {
    pub fn new(Language { grammar, tokens, .. }: &'a Language) -> Result<Self, Error> {
        let (lexed, in_context) = match tokens {
            Tokens::Lexed(spec) if let Some(lexing) = &spec.lexing => {
                (None, Some(InContext::new(grammar, spec, lexing)?))
            }
            Tokens::Lexed(spec) => (Some(Lexed::new(grammar, spec)?), None),
            Tokens::Words | Tokens::External => (None, None),
        };
        Ok(Self { grammar, lexed, in_context, quotes: matches!(tokens, Tokens::External) })
    }

    #[cfg(feature = "cli")]
    pub fn can_spell(&self, token: TerminalId) -> bool {
        match &self.lexed {
            Some(lexed) => lexed.known[token].is_some(),
            None if let Some(in_context) = &self.in_context => in_context.can_spell(token),
            None => is_word(&self.grammar.terminals[token]) || self.is_quoted(token),
        }
    }

    fn is_quoted(&self, token: TerminalId) -> bool {
        self.quotes && self.grammar.terminals[token].name.contains(char::is_whitespace)
    }

    /// A text that gives `tokens`, in an input for `start`.
    pub fn text(&self, start: NonterminalId, tokens: &[TerminalId], random: &mut Rng) -> Option<Vec<u8>> {
        if let Some(in_context) = &self.in_context {
            return in_context.text(start, tokens, random);
        }
        let Some(lexed) = &self.lexed else {
            let word = |&token: &TerminalId| {
                let terminal = &self.grammar.terminals[token];
                if self.is_quoted(token) { terminal.quoted() } else { terminal.name.clone() }
            };
            let words: Vec<_> = tokens.iter().map(word).collect();
            return Some(words.join(" ").into_bytes());
        };
        let spell = |&token: &TerminalId| lexed.draw(token, random).or_else(|| lexed.known[token].clone());
        let texts: Vec<_> = tokens.iter().map(spell).collect::<Option<Vec<_>>>()?;
        lexed
            .separators
            .iter()
            .map(|separator| texts.join(&separator[..]))
            .find(|text| lexed.lex(text) == tokens)
    }
}

impl<'a> Lexed<'a> {
    fn new(grammar: &'a Grammar, spec: &LexerSpec) -> Result<Self, Error> {
        let (mut patterns, mut skips) = (IdVec::filled(grammar.terminals.len(), Vec::new()), Vec::new());
        for entry in &spec.entries {
            entry
                .terminal
                .map_or(&mut skips, |token| &mut patterns[token])
                .extend(pattern(&entry.extent, spec.bytes));
        }
        let lexer = Lexer::new(spec)?;
        let mut lexed = Self { grammar, lexer, patterns, known: IdVec::default(), separators: Vec::new() };
        let random = &mut Rng::with_seed(0);
        lexed.known = grammar.terminals.ids().map(|token| lexed.draw(token, random)).collect();

        let mut separators = [" ", "\t", "", "\n"].map(Vec::from).to_vec();
        separators.extend(skips.iter().map(|skip| matching(skip, false, random)));
        separators.retain(|separator| lexed.lex(separator).is_empty());
        Ok(Self { separators, ..lexed })
    }

    fn draw(&self, token: TerminalId, random: &mut Rng) -> Option<Vec<u8>> {
        draw(&self.patterns[token], random, |text| self.lex(text) == [token])
    }

    fn lex(&self, text: &[u8]) -> Vec<TerminalId> {
        lex(&self.lexer, self.grammar, self.grammar.start(), text)
    }
}

/// Whether input that is split at blanks can hold this terminal.
#[cfg(feature = "parse")]
pub(super) fn is_word(terminal: &crate::grammar::Terminal) -> bool {
    terminal.kind != crate::grammar::TerminalKind::Error
        && !terminal.name.is_empty()
        && !terminal.name.contains(char::is_whitespace)
}
