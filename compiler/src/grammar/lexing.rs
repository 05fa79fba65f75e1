//! What a grammar says of tokens that depend on their context.

use super::TerminalId;
use crate::base::Span;

/// Present if a grammar declares any of this, or if one of its entries has a `Manner`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lexing {
    /// The tokens and skips of each mode, as indices of `LexerSpec::entries`, the earliest winning among equally long
    /// matches. Modes with the same entries share a list. The first is that of `main`.
    pub lexicons: Vec<Vec<usize>>,
    /// For each lexicon, the automaton of its entries that are not guarded, in their order.
    pub tables: Vec<Table>,
    /// The first is `main`.
    pub modes: Vec<Mode>,
    pub line_breaks: Vec<String>,
    pub layout: Option<Layout>,
    /// A token, and the terminator that follows it at the end of a line.
    pub terminators: Vec<(TerminalId, TerminalId)>,
    /// The terminator for a parser that is stuck, and the tokens before which it may come within a line.
    pub stuck: Option<(TerminalId, Vec<TerminalId>)>,
    pub adjacent: Option<TerminalId>,
    pub same_line: Option<TerminalId>,
    pub scanner: Option<Scanner>,
    /// The overlaps that only the context can settle.
    pub ties: Vec<Tie>,
}

/// A lexer's automaton: the owned form of the runtime's `Patterns`.
#[derive(Clone, Debug)]
pub(crate) struct Table {
    pub bytes: [u8; 256],
    pub characters: Vec<[u32; 2]>,
    pub letters: usize,
    pub targets: Vec<u32>,
    pub matches: Vec<u32>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Mode {
    pub lexicon: usize,
    pub transitions: Vec<(TerminalId, Transition)>,
}

/// What a token does to the mode. Each number is an index of `Lexing::modes`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Transition {
    Push(usize),
    Pop,
    Switch(usize),
}

#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub newline: TerminalId,
    /// The tokens for an indent and a dedent.
    pub blocks: Option<[TerminalId; 2]>,
    pub brackets: Vec<[TerminalId; 2]>,
}

/// The user's own scanner.
#[derive(Clone, Debug)]
pub(crate) struct Scanner {
    /// Its type, as Rust.
    pub ty: String,
    pub terminals: Vec<TerminalId>,
    pub span: Span,
}

/// Two entries that both match `text`, with nothing to put one first.
#[derive(Clone, Debug)]
pub(crate) struct Tie {
    pub entries: [usize; 2],
    pub text: String,
}

/// How an entry matches, beyond its extent.
#[derive(Clone, Debug, Default)]
pub(crate) struct Manner {
    /// Tried only where the parser can take it.
    pub is_contextual: bool,
    /// A pattern for the text after it, and whether that must match or must not.
    pub trailing: Option<(String, bool)>,
    pub closer: Option<Closer>,
    /// A skip whose line breaks do not count.
    pub joins_lines: bool,
}

/// The end of a token whose extent is only its opener. The tag is that, less `margins` bytes at its ends.
#[derive(Clone, Debug)]
pub(crate) enum Closer {
    /// The tag, between the two parts of `close`.
    Tagged { margins: [usize; 2], close: [String; 2] },
    /// A line that holds only the tag. With a `body`, the lines up to it are a token of their own.
    Heredoc { margins: [usize; 2], body: Option<TerminalId> },
}

impl Manner {
    /// Whether the entry may fail to match its own text.
    pub fn is_guarded(&self) -> bool {
        self.is_contextual || self.trailing.is_some()
    }
}
