//! The compiler's side of the runtime's lexer with state: its tables, and sentences read with them.

mod marked;
mod neighbours;
mod recogniser;
mod tables;
mod ties;

use std::sync::OnceLock;

use mal_runtime::v1::Tables;
use mal_runtime::v2::context::{Fault, Follower, Lexer, Lexis, Oracle, Piece, TableMoves, Text, Unasked};

pub(super) use self::marked::Unmarked;
use self::recogniser::{Recogniser, RecogniserMoves};
pub(crate) use self::tables::{Automata, ContextTables};
pub(crate) use self::ties::check_ties;
use crate::base::{Diagnostic, Id};
use crate::grammar::{Cores, Grammar, LexerSpec, Lexing, NonterminalId, TerminalId};

pub(super) struct ContextLexer {
    pub automata: Automata,
    /// These need the rules, and are made on first use.
    tables: OnceLock<ContextTables>,
    recogniser: OnceLock<Recogniser>,
}

/// Text with no quick way to read it.
struct Plain<'a> {
    lexis: &'a Lexis<'a>,
    bytes: &'a [u8],
}

impl<'a> Text<'a> for Plain<'a> {
    fn lexis(&self) -> &'a Lexis<'a> {
        self.lexis
    }

    fn bytes(&self) -> &'a [u8] {
        self.bytes
    }
}

impl ContextLexer {
    pub fn new(spec: &LexerSpec, lexing: &Lexing) -> Result<Self, Diagnostic> {
        if let Some(scanner) = &lexing.scanner {
            return Err(Diagnostic::error("only a generated parser can read the text of this grammar")
                .at(scanner.span.clone(), "the compiler does not run this scanner")
                .note(
                    "so it can have no examples and no corpus, and `run`, `parse` and `sample` cannot use it",
                ));
        }
        Ok(Self {
            automata: Automata::new(spec, lexing)?,
            tables: OnceLock::new(),
            recogniser: OnceLock::new(),
        })
    }

    /// The tokens of `bytes`, and its first error. With no `parser`, the rules say what a parser can take.
    pub fn read(
        &self,
        grammar: &Grammar,
        parser: Option<&Tables>,
        bytes: &[u8],
        start: NonterminalId,
    ) -> (Vec<Piece>, Option<Fault>) {
        let tables = self.tables.get_or_init(|| ContextTables::new(grammar, &self.automata));
        let entry = Cores::entry(grammar, start);
        tables.with_lexis(&self.automata, |lexis| match parser {
            _ if lexis.pairs.is_empty() => read(lexis, bytes, Unasked),
            Some(tables) => read(
                lexis,
                bytes,
                Follower::new(TableMoves { tables, lexis }, tables.entries[entry.index()][0]),
            ),
            None => {
                let recogniser = self.recogniser.get_or_init(|| Recogniser::new(grammar));
                read(lexis, bytes, Follower::new(RecogniserMoves::new(recogniser, grammar, lexis), entry.0))
            }
        })
    }
}

fn read<'a>(lexis: &'a Lexis<'a>, bytes: &'a [u8], mut oracle: impl Oracle) -> (Vec<Piece>, Option<Fault>) {
    let (mut lexer, mut pieces) = (Lexer::new(lexis, bytes), Vec::new());
    loop {
        let piece = lexer.next(&mut Plain { lexis, bytes }, &mut oracle);
        if piece.terminal == TerminalId::END.0 {
            return (pieces, lexer.fault);
        }
        pieces.push(piece);
    }
}
