//! The lexer of grammars whose tokens depend on their context: modes, layout, inserted tokens, and tokens that are
//! tried only where the parser can take them.
//!
//! There is one such lexer, `Lexer`, which reads a `Lexis`. The compiler runs it as it is. A generated parser puts a
//! `ContextCursor` in front, which deals with every token that changes nothing but the depth of brackets.
//!
//! The tokens are a function of the text. What the parser can take is found by a `Prospect`, which either follows
//! the tokens from the start or looks at a running parser's stack, and gives the same answers both ways.

mod cursor;
mod delimiters;
mod descents;
mod fault;
mod glance;
mod glimpse;
mod layout;
mod lexer;
mod lexis;
mod matching;
mod moves;
mod onlooker;
mod oracle;
mod prospect;

pub use crate::direct::Reader;
pub use cursor::{ContextCursor, ContextScanner, NoScan, Scan};
pub use fault::{Cause, Fault, LexicalError};
pub use glance::{Glance, Keywords, Opening, Shape, Sight};
pub use lexer::{Lexer, Piece, Text};
pub use lexis::{Candidate, Guarded, Layout, Lexicon, Lexis, Reach, effect, pair};
pub use moves::{Action, Moves, TableMoves};
pub use onlooker::Shown;
pub use oracle::{Follower, Oracle, Unasked};
