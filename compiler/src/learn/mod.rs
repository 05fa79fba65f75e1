//! What a corpus says of a grammar: which rules to keep, and how to decide the conflicts that are left.
//!
//! `train` lists the steps: `greedy` chooses a parse for each sentence, `unify` makes them consistent, `prune` drops
//! rules, `replay` measures lookahead, and `fit` learns the decisions, in which `defer` puts unused rules last.
//! `stored` keeps the result as text.

mod acyclic;
mod defer;
mod fit;
mod greedy;
mod learned;
mod least;
mod policy;
mod product;
mod prune;
mod replay;
mod stored;
#[cfg(test)]
mod tests;
mod train;
mod tries;
mod unify;

#[cfg(feature = "cli")]
pub(crate) use greedy::Milestone;
pub(crate) use greedy::Progress;
pub(crate) use learned::{Learned, untrained};
pub(crate) use policy::{Guesses, Policy};
pub use policy::{Order, Prune};
pub(crate) use prune::{Dropped, useful_rules};
pub(crate) use stored::Stored;
pub(crate) use train::train;
