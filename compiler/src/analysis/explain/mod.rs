//! Between the user and the conflicts: what marked examples say about them, and messages for those left open.
//!
//! - `teach` reads marked examples. `marks` and `prospects` tell which actions keep a mark possible, and `operators`
//!   and `variants` add what follows for other rules.
//! - `conflicts` writes one message for each of the `causes`. `search` finds a shortest input that shows it, and
//!   `witness` spells that input and marks it for each reading.
//! - `losses` looks for the sentences that a settled conflict costs the finished parser.
//!
//! Searches are bounded by work, never by time, so that every run says the same.

mod behind;
mod causes;
mod drawing;
mod findings;
mod fixes;
mod idle;
#[cfg(feature = "cli")]
mod inferred;
mod layout;
mod leading;
mod losses;
mod marks;
mod message;
mod mistakes;
mod operators;
mod parties;
mod prospects;
mod replay;
#[cfg(feature = "cli")]
mod sample;
mod samples;
mod search;
mod shortest;
mod spell;
mod teach;
#[cfg(test)]
mod tests;
mod variants;
mod witness;

pub(crate) use idle::idle_precedence;
pub(crate) use losses::Losses;
pub(crate) use message::conflicts;
pub(crate) use teach::teach;
#[cfg(feature = "cli")]
pub(crate) use {
    causes::{Cause, causes},
    inferred::{Inference, inferences},
    losses::Coverage,
    sample::shortest_text,
    witness::{Explainer, Finding, Reading},
};
