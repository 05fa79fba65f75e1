//! All that a front end read: the rules, how text becomes tokens, the actions and the inline examples.

use super::{Grammar, Lexing, Manner, NonterminalId, Semantics, Terminal, TerminalId};
use crate::base::Span;

pub(crate) struct Language {
    pub grammar: Grammar,
    pub tokens: Tokens,
    /// With none, the generated parser builds a generic tree.
    pub semantics: Option<Semantics>,
    pub examples: Vec<Example>,
}

impl Language {
    /// A word grammar with no actions.
    pub fn of_words(grammar: Grammar) -> Self {
        Self { grammar, tokens: Tokens::Words, semantics: None, examples: Vec::new() }
    }
}

impl Terminal {
    /// The other word for a literal among the user's own tokens: `'+'`, `'\n'` or `"<="`, as yacc writes it.
    pub fn quoted(&self) -> String {
        let quoted = match self.name.parse::<char>() {
            Ok(character) => format!("{character:?}"),
            Err(_) => format!("{:?}", self.name),
        };
        quoted.replace(' ', r"\x20")
    }
}

/// Where tokens come from.
#[derive(Clone, Debug)]
pub(crate) enum Tokens {
    /// Input is split at white space, and each word is the literal terminal of that text.
    Words,
    Lexed(LexerSpec),
    /// The user's own stream: `Semantics::external` says how to tell its tokens apart. Examples and corpora
    /// are the terminals' names, split at white space.
    External,
}

/// The longest match wins, and among equally long ones the earliest entry.
#[derive(Clone, Debug)]
pub(crate) struct LexerSpec {
    /// Whether input is `&[u8]`, and patterns match bytes.
    pub bytes: bool,
    /// A pattern skipped once, at the very start of the input, such as a `#!` line.
    pub preamble: Option<String>,
    /// With `lexing`, their order means nothing: each mode has its own.
    pub entries: Vec<LexerEntry>,
    pub lexing: Option<Box<Lexing>>,
}

impl LexerSpec {
    /// The entries that the lexer starts with, in order.
    pub fn main_entries(&self) -> Vec<&LexerEntry> {
        match &self.lexing {
            Some(lexing) => lexing.lexicons[0].iter().map(|&index| &self.entries[index]).collect(),
            None => self.entries.iter().collect(),
        }
    }

    pub fn has_scanner(&self) -> bool {
        self.lexing.as_ref().is_some_and(|lexing| lexing.scanner.is_some())
    }

    /// Whether the lexer ever asks what the parser can take.
    pub fn asks_parser(&self) -> bool {
        self.lexing.as_ref().is_some_and(|lexing| {
            lexing.stuck.is_some()
                || lexing.adjacent.or(lexing.same_line).is_some()
                || self.has_scanner()
                || self.entries.iter().any(|entry| entry.manner.is_contextual)
        })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct LexerEntry {
    pub extent: Extent,
    /// `None` for a skip. A terminal may have several entries.
    pub terminal: Option<TerminalId>,
    pub manner: Manner,
    pub span: Span,
}

/// How far a token reaches. Always declarative, since the compiler lexes corpora without running the user's Rust.
///
/// `Nested` and `Fenced` compete by their opener alone. Once that wins, a missing closer is a lexical error.
#[derive(Clone, Debug)]
pub(crate) enum Extent {
    /// `ignore_case` folds ASCII letters only.
    Literal { text: String, ignore_case: bool },
    /// A regular expression that logos accepts: no lazy quantifier, no look-around, never empty.
    Pattern(String),
    /// `open` up to its matching `close`, as in nested comments.
    Nested { open: String, close: String },
    /// `open.0`, n of `fill`, `open.1`, up to the first `close.0`, n of `fill`, `close.1`: `[==[ … ]==]`.
    Fenced { open: (String, String), fill: char, close: (String, String) },
}

/// An example written in the grammar itself.
#[derive(Clone, Debug)]
pub(crate) struct Example {
    /// The text, with its marks.
    pub text: String,
    pub start: NonterminalId,
    /// Whether the parser must reject it.
    pub rejected: bool,
    pub span: Span,
}
