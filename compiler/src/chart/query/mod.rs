//! What a forest answers: how many trees it holds, which, and how probable they are.
//!
//! Nothing here recurses, lists trees to count them, or depends on the strategy that built the forest.

mod count;
mod inside;
mod list;
mod probability;
mod rank;

pub use count::Count;
pub use probability::Probability;
