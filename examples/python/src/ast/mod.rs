//! The tree. It follows the module `ast` of CPython, and borrows names and literals from the source as they are written.

mod drop;
mod expr;
mod span;
mod stmt;

pub use expr::*;
pub use span::*;
pub use stmt::*;
