//! What generated lexers and actions call: scanning, word lookup, spans and conversions.
//!
//! Offsets are in bytes. No function here reads outside the slice that it is given, whatever the offset.

mod action;
mod delimited;
mod lexer;
pub(crate) mod place;
mod run;
mod words;

pub use alloc::vec::Vec;

pub use action::{ActionError, Converted, Failure, convert, convert_to, keep, pop};
pub use delimited::{Fence, fenced, nested};
pub(crate) use delimited::{fenced_length, nested_length};
pub use lexer::{Cursor, Lookahead, Match, Scanner, by_byte, by_logos, reject};
pub use place::{Place, Places};
pub use run::{run_until, run_while, word};
pub use words::Words;
