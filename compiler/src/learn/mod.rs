//! What a corpus says of a grammar: which rules to keep, and how to decide the conflicts that are left.
//!
//! `train` lists the steps: `greedy` chooses a parse for each sentence, `unify` makes them consistent, `prune` drops
//! rules, `replay` measures lookahead, and `fit` learns the decisions, in which `defer` puts unused rules last.
//! `scored` trains a network in place of the last steps, also from gold trees. `stored` keeps the result as text.

mod acyclic;
mod defer;
mod fit;
mod forests;
mod greedy;
mod learned;
mod least;
mod policy;
mod product;
mod prune;
mod replay;
#[cfg(feature = "treebank")]
mod scored;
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
pub use policy::{Decisions, Order, Prune};
pub(crate) use policy::{Guesses, Policy};
pub(crate) use prune::{Dropped, useful_rules};
#[cfg(feature = "treebank")]
pub(crate) use scored::train_scored;
pub(crate) use stored::Stored;
pub(crate) use train::train;

#[cfg(not(feature = "treebank"))]
pub(crate) fn train_scored(
    _: &crate::grammar::Language,
    _: prune::Fates,
    _: &[crate::grammar::Sentence],
    _: &Policy,
    _: Progress,
    _: &mut crate::base::Diagnostics,
) -> Result<(crate::analysis::lr::Automaton, Learned), crate::base::Error> {
    let error =
        crate::base::Diagnostic::error("learning scored decisions needs mal-compile's feature `treebank`");
    Err(error.help("turn it on, or run `mal-compile learn` once and keep the `.learned` file").into())
}
