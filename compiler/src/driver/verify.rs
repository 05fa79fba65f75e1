//! Runs the finished parser on what it was made from, so that nothing is lost unnoticed.

use crate::back::interpret::Parser;
use crate::base::{Diagnostic, Diagnostics, Error};
use crate::chart;
use crate::grammar::{Grammar, Language, Sentence};
use crate::input::corpus;
use crate::learn::Learned;

/// The parser, which is packed only if there is something to run it on.
type LazyParser<'a> = &'a dyn Fn() -> &'a Parser<'a>;

/// How many sentences get their chosen tree. Each example must parse, and as it is marked.
pub(super) fn accepted(
    grammar: &Grammar,
    parser: LazyParser,
    corpus: &[Sentence],
    examples: &[Sentence],
    learned: &Learned,
    diagnostics: &mut Diagnostics,
) -> Result<usize, Error> {
    let mut reproduced = 0;
    let training = corpus.iter().chain(examples).zip(&learned.chosen);
    for (sentence, chosen) in training.filter(|(_, chosen)| chosen.is_some()) {
        if parser().derive(sentence.start, &sentence.tokens) == *chosen {
            reproduced += 1;
            continue;
        }
        let (message, position) = match parser().parse(sentence.start, &sentence.tokens) {
            // The corpus only ranks the actions of a race, and the parser then picks the tree.
            Ok(_) if grammar.unbounded => {
                reproduced += 1;
                continue;
            }
            Ok(_) => ("the parser gives this sentence another tree than the one chosen", 0),
            Err(rejection) => {
                ("the grammar parses this sentence, but the parser rejects it", rejection.position)
            }
        };
        let cause = "a declaration or a marked example rules its tree out, or no bounded lookahead tells it from another";
        diagnostics.push(Diagnostic::warning(message).at(sentence.token_span(position), "").note(cause));
    }
    for sentence in examples.iter().chain(&learned.marked) {
        match parser().parse(sentence.start, &sentence.tokens) {
            Ok(derivation) => {
                let phrases = derivation.phrases(grammar);
                for mark in &sentence.marks {
                    if !mark.holds(&phrases) {
                        let error =
                            Diagnostic::error("the parser does not read this example as it is marked");
                        let cause =
                            "a declaration or another example settles one of its conflicts the other way";
                        diagnostics.push(
                            error
                                .at(
                                    mark.span.clone(),
                                    if mark.is_absent { "it has this phrase" } else { "not a phrase" },
                                )
                                .note(cause),
                        );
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
    Ok(reproduced)
}

/// Runs the finished parser on the examples that it must reject, and gives those.
pub(super) fn rejected(
    language: &Language,
    parser: LazyParser,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<Sentence>, Error> {
    let grammar = &language.grammar;
    let forbidden = corpus::examples(language, true, diagnostics)?;
    let places = language.examples.iter().filter(|example| example.rejected).map(|example| &example.span);
    for (sentence, place) in forbidden.iter().zip(places) {
        if let Some(derivation) = parser().derive(sentence.start, &sentence.tokens) {
            diagnostics.push(
                Diagnostic::error("the parser accepts an example that it must reject")
                    .at(place.clone(), "")
                    .note(format!("it parses as {}", chart::brackets(grammar, &derivation, sentence)))
                    .help("change the rules that allow it, or declare its operator `nonassoc`"),
            );
        }
    }
    diagnostics.check()?;
    Ok(forbidden)
}
