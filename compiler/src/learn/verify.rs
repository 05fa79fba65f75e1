//! Runs the finished parser on what it was made from, so that nothing is lost unnoticed.

use crate::analysis::lr::Automaton;
use crate::back::interpret::Parser;
use crate::base::{Diagnostic, Diagnostics, Error};
use crate::grammar::{Derivation, Grammar, Sentence};

/// How many of `training` get their chosen tree. Each of `required` must parse, and as it is marked.
pub(super) fn verify<'a>(
    grammar: &Grammar,
    automaton: &Automaton,
    training: impl Iterator<Item = (&'a Sentence, &'a Option<Derivation>)>,
    required: impl Iterator<Item = &'a Sentence>,
    diagnostics: &mut Diagnostics,
) -> Result<usize, Error> {
    let parser = std::cell::LazyCell::new(|| Parser::new(grammar, automaton));
    let mut learned = 0;
    for (sentence, chosen) in training.filter(|(_, chosen)| chosen.is_some()) {
        if parser.derive(sentence.start, &sentence.tokens) == *chosen {
            learned += 1;
            continue;
        }
        let (message, position) = match parser.parse(sentence.start, &sentence.tokens) {
            Ok(_) => ("the parser gives this sentence another tree than the one chosen", 0),
            Err(rejection) => {
                ("the grammar parses this sentence, but the parser rejects it", rejection.position)
            }
        };
        let cause = "a declaration or a marked example rules its tree out, or no bounded lookahead tells it from another";
        diagnostics.push(Diagnostic::warning(message).at(sentence.token_span(position), "").note(cause));
    }
    for sentence in required {
        match parser.parse(sentence.start, &sentence.tokens) {
            Ok(derivation) => {
                let phrases = derivation.phrases(grammar);
                for mark in &sentence.marks {
                    if !phrases.iter().any(|(phrase, tokens)| {
                        *tokens == mark.tokens && mark.phrase.is_none_or(|p| p == *phrase)
                    }) {
                        let error =
                            Diagnostic::error("the parser does not read this example as it is marked");
                        let cause =
                            "a declaration or another example settles one of its conflicts the other way";
                        diagnostics.push(error.at(mark.span.clone(), "not a phrase").note(cause));
                    }
                }
            }
            Err(rejection) => diagnostics.push(
                Diagnostic::error("the parser rejects this example")
                    .at(sentence.token_span(rejection.position), "")
                    .help("if the example is newer than the `.learned` file, run `mal-compile learn` again"),
            ),
        }
    }
    diagnostics.check()?;
    Ok(learned)
}
