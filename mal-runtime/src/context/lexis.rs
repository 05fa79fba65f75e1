//! All that a grammar says of its tokens, as data. Where a terminal is optional, `END` stands for none.

use crate::lexicon::Patterns;
use crate::tables::bit;

/// What a token does to the lexer, as bits.
pub mod effect {
    pub const OPENS: u32 = 1;
    pub const CLOSES: u32 = 2;
    pub const PUSHES: u32 = 4;
    pub const POPS: u32 = 8;
    pub const SWITCHES: u32 = 16;
    /// The terminator of a stuck parser may come before it, even within a line.
    pub const ENDS_STATEMENT: u32 = 32;
    /// It is `END` or `UNKNOWN`, which a quick scan gives for what it leaves to the lexer, or the mode lacks it.
    pub const RESERVED: u32 = 64;
    /// The bits under the mode that it pushes or switches to.
    pub const MODE_SHIFT: u32 = 8;

    /// What it adds to the number of open brackets.
    #[inline(always)]
    pub(crate) fn on_depth(effect: u32) -> isize {
        const DEPTHS: &[isize; 4] = &[0, 1, -1, 0];
        DEPTHS[(effect & (OPENS | CLOSES)) as usize]
    }
}

/// How the rules let one token follow another, as bits.
pub mod pair {
    pub const DIRECTLY: u8 = 1;
    /// With the token `Lexis::adjacent` between them.
    pub const ADJACENT: u8 = 2;
    /// With the token `Lexis::same_line` between them.
    pub const SAME_LINE: u8 = 4;
}

/// A lexer with state, as data.
#[derive(Clone, Copy)]
pub struct Lexis<'a> {
    /// Whether text that is no token ends where a character does.
    pub utf8: bool,
    /// How many terminals there are.
    pub terminals: usize,
    pub automata: &'a [Patterns<'a>],
    /// The automaton of what is skipped at the start of the input.
    pub preamble: Option<usize>,
    /// Modes that have the same tokens share one. The first is that of `main`.
    pub lexicons: &'a [Lexicon<'a>],
    /// The lexicon of each mode. The first is `main`.
    pub modes: &'a [u32],
    /// For each mode and then each terminal, its `effect`.
    pub effects: &'a [u32],
    pub line_breaks: &'a [&'a str],
    pub layout: Option<Layout>,
    /// For each terminal, the terminator that follows it at the end of a line. May be empty.
    pub terminators: &'a [u32],
    /// The terminator for a parser that is stuck.
    pub stuck: u32,
    pub adjacent: u32,
    pub same_line: u32,
    /// The tokens of the user's scanner.
    pub scanned: &'a [u32],
    /// For each terminal, where its row of `pairs` starts. `END` stands for the start of the input. These and the
    /// next are empty if the parser is never asked.
    pub rows: &'a [u32],
    /// In the row of one terminal, a `pair` for each.
    pub pairs: &'a [u8],
    /// For each nonterminal and then each terminal, a bit that is set if the terminal can follow it.
    pub followers: &'a [u32],
}

/// The tokens and skips of a mode.
#[derive(Clone, Copy)]
pub struct Lexicon<'a> {
    /// Of all that match wherever their text is.
    pub automaton: usize,
    /// For each pattern of that automaton.
    pub candidates: &'a [Candidate<'a>],
    pub guarded: &'a [Guarded<'a>],
}

/// What a match of one pattern gives.
#[derive(Clone, Copy)]
pub struct Candidate<'a> {
    /// `None` for a skip, and `END` for one whose line breaks count.
    pub terminal: Option<u32>,
    /// The lowest wins among matches of one length.
    pub rank: u32,
    pub reach: Reach<'a>,
}

impl Candidate<'_> {
    /// One that ends where its match does.
    pub const fn plain(terminal: Option<u32>, rank: u32) -> Self {
        Self { terminal, rank, reach: Reach::Match }
    }
}

/// A pattern that matches only on some condition, and so has an automaton of its own.
#[derive(Clone, Copy)]
pub struct Guarded<'a> {
    pub automaton: usize,
    pub candidate: Candidate<'a>,
    /// Whether the parser must be able to take it.
    pub is_contextual: bool,
    /// An automaton for the text after it, and whether that must match or must not.
    pub trailing: Option<(usize, bool)>,
}

/// How far a token reaches past the match of its pattern.
#[derive(Clone, Copy)]
pub enum Reach<'a> {
    Match,
    /// The opener and the closer.
    Nested(&'a str, &'a str),
    /// Up to `close`, with as many of `fill` between its parts as the match has beyond `opener` bytes.
    Fenced {
        opener: usize,
        fill: char,
        close: [&'a str; 2],
    },
    /// The tag is the match less `margins` bytes at its ends. It stands between the two parts of `close`.
    Tagged {
        margins: [usize; 2],
        close: [&'a str; 2],
    },
    /// Up to a line that holds only the tag. With a `body`, that token takes the lines, once this one has ended.
    Heredoc {
        margins: [usize; 2],
        body: u32,
    },
}

/// The tokens of layout.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub newline: u32,
    pub indent: u32,
    pub dedent: u32,
}

impl Lexis<'_> {
    #[inline(always)]
    pub(super) fn pair(&self, first: u32, second: u32) -> u8 {
        self.pairs[self.rows[first as usize] as usize + second as usize]
    }

    /// Whether a line break gives tokens, whatever the parser can take.
    #[inline(always)]
    pub(super) fn inserts_at_lines(&self) -> bool {
        self.layout.is_some() || !self.terminators.is_empty()
    }

    /// Whether `terminal` can follow the nonterminal of this index.
    #[inline(always)]
    pub fn may_follow(&self, nonterminal: u32, terminal: u32) -> bool {
        bit(self.followers, nonterminal * self.terminals as u32 + terminal)
    }
}
