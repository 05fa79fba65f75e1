//! What a direct parser needs of the tables: to run the states that have no code, and to explain an error in
//! tokens that cannot be read again. For both, its stack must be read as one of states.

mod cold;
mod feed;
mod segments;
mod set;
mod source;

pub use cold::run_cold;
pub use feed::Feed;
pub use segments::{Goto, Segments};
pub use set::TokenSet;
pub use source::{Reader, Source};
