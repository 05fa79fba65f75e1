//! The driver that the command line, build scripts and the macro share: a file to a language, and a language
//! to a parser.

mod cache;
mod compile;
mod load;
#[cfg(test)]
mod tests;

pub(crate) use cache::Fingerprint;
pub(crate) use compile::Plan;
#[cfg(feature = "cli")]
pub(crate) use compile::{Compiled, compile};
pub(crate) use load::{Kind, Loaded, Options, load, load_source};

use crate::analysis::lr::Automaton;
use crate::base::{Diagnostic, Diagnostics, Error};
use crate::learn::Dropped;

/// The parser for a build script or the macro. They print no summary, so a `.mal` rule that the corpus dropped
/// is a warning: its author wrote it to be used.
pub(crate) fn automaton(
    loaded: &Loaded,
    plan: &Plan,
    diagnostics: &mut Diagnostics,
) -> Result<Automaton, Error> {
    let outcome = cache::outcome(loaded, plan, diagnostics)?;
    let grammar = &loaded.language.grammar;
    for &(rule, why) in &outcome.dropped {
        // The reader has reported useless rules, and a stranded one follows from another's warning.
        if loaded.kind == Kind::Mal && matches!(why, Dropped::Conflicting | Dropped::Unused) {
            diagnostics.push(
                Diagnostic::warning(format!("the rule `{}` is dropped", grammar.rule_text(rule)))
                    .at(grammar.rules[rule].span.clone(), why.to_string())
                    .help("add an example that uses it"),
            );
        }
    }
    Ok(outcome.automaton)
}
