//! Under unbounded lookahead a mark or a soft keyword only ranks readings. A `reject` example that needs the lower one
//! says that the user means to rule it out.

use crate::analysis::lr::{self, ConflictAnalysis, Guesses};
use crate::back::interpret::Parser;
use crate::base::{Diagnostics, Error, Limits};
use crate::grammar::Language;
use crate::input::corpus;

/// Takes from the races each conflict through which the parser would accept such an example.
pub(super) fn obey_rejections(
    language: &Language,
    analysis: &mut ConflictAnalysis,
    guesses: &Guesses,
    limits: &Limits,
) -> Result<(), Error> {
    if !language.grammar.unbounded {
        return Ok(());
    }
    // Their faults are reported when the finished parser is checked.
    let mut accepted = corpus::examples(language, true, &mut Diagnostics::default()).unwrap_or_default();
    while !accepted.is_empty() {
        let parser = Parser::new(&language.grammar, &lr::assemble(analysis, guesses, limits)?.0);
        let mut upsets = Vec::new();
        accepted.retain(|sentence| {
            let derivation = parser.derive(sentence.start, &sentence.tokens);
            let upset = derivation.and_then(|derivation| analysis.first_upset(sentence, &derivation));
            upsets.extend(upset.cloned());
            upset.is_some()
        });
        upsets.iter().for_each(|conflict| analysis.make_firm(conflict));
    }
    Ok(())
}
