//! The passes from a grammar to its automaton, in order.

use std::sync::Arc;

use super::{Outcome, verify};
use crate::analysis::explain;
use crate::analysis::lr::{self, Advice, Conflict, ConflictAnalysis, Lr0};
use crate::base::{Diagnostics, Error, Limits, Severity, Source};
use crate::grammar::{Grammar, Language, Sentence};
use crate::input::corpus;
use crate::learn::{self, Guesses, Learned, Policy, Progress, Stored};

/// What is known of a grammar's use, beside its inline examples.
#[derive(Clone, Copy)]
pub(crate) enum Evidence<'a> {
    None,
    Corpus(&'a [Sentence]),
    /// A `.learned` file.
    Stored(&'a Arc<Source>),
}

/// Builds a deterministic parser that honours every inline example.
pub(crate) fn run(
    language: &Language,
    evidence: Evidence,
    policy: &Policy,
    progress: Progress,
    diagnostics: &mut Diagnostics,
) -> Result<Outcome, Error> {
    let (grammar, limits) = (&language.grammar, &policy.limits);

    // 1. Read the evidence. Afterwards every example is a list of tokens.
    let examples = corpus::examples(language, false, diagnostics)?;
    let fates = learn::useful_rules(grammar)?;
    let (corpus, stored) = match evidence {
        Evidence::None => (&[][..], None),
        Evidence::Corpus(corpus) => (corpus, None),
        Evidence::Stored(source) => (&[][..], Some(Stored::open(grammar, source)?)),
    };

    // 2. Turn marked examples into verdicts on conflicts.
    let remembered = stored.as_ref().map_or(&[][..], Stored::marked);
    let advice = teach(grammar, examples.iter().chain(corpus).chain(remembered), limits)?;

    // 3. Choose the rules, find their conflicts, and guess at those that nothing else settles.
    let (mut analysis, mut learned) = match stored {
        Some(stored) => stored.restore(&advice, policy, diagnostics)?,
        None if matches!(evidence, Evidence::None)
            && examples.iter().all(|example| !example.marks.is_empty()) =>
        {
            learn::untrained(grammar, fates, &advice, policy)?
        }
        None => learn::train(grammar, fates, &advice, corpus, &examples, policy, progress, diagnostics)?,
    };

    // 4. Tell of each conflict that is open or guessed. Afterwards every one has a winner.
    lr::yacc::check_count(&analysis.lr0)?;
    // A conflict that comes from rules which the corpus never uses is no guess of the corpus's.
    let is_excused = policy.guesses == Guesses::Deny
        && !matches!(evidence, Evidence::None)
        && learned.shows_no_conflict(&analysis, &advice, policy)?;
    explain_conflicts(language, &analysis, &learned, is_excused, policy, diagnostics)?;

    // 5. Plan each state's decision, and split the states where left context decides.
    let (mut automaton, cores) = lr::assemble(&mut analysis, &learned.guesses, limits)?;
    automaton.advice = advice;

    // 6. Run the finished parser on all that it was made from.
    let reproduced = verify::accepted(grammar, &automaton, corpus, &examples, &learned, diagnostics)?;
    verify::rejected(language, &automaton, diagnostics)?;
    learned.summarise(&automaton, reproduced);

    Ok(Outcome {
        #[cfg(feature = "cli")]
        races: super::races::survey(grammar, &automaton, corpus),
        automaton,
        conflicts: analysis.conflicts().cloned().collect(),
        cores,
        examples,
        learned,
    })
}

/// The verdicts of those among `sentences` that have marks.
fn teach<'a>(
    grammar: &Grammar,
    sentences: impl Iterator<Item = &'a Sentence>,
    limits: &Limits,
) -> Result<Advice, Error> {
    let marked: Vec<_> = sentences.filter(|sentence| !sentence.marks.is_empty()).collect();
    if marked.is_empty() {
        return Ok(Advice::default());
    }
    let lr0 = Lr0::new(grammar, &grammar.useful(&grammar.all_rules()), limits)?;
    explain::teach(&lr0, &marked, limits)
}

fn explain_conflicts(
    language: &Language,
    analysis: &ConflictAnalysis,
    learned: &Learned,
    is_excused: bool,
    policy: &Policy,
    diagnostics: &mut Diagnostics,
) -> Result<(), Error> {
    let has_corpus = learned.summary.sentences > 0;
    let severity = match policy.guesses {
        Guesses::Allow if has_corpus => return Ok(()),
        Guesses::Warn if has_corpus => Severity::Warning,
        Guesses::Deny if is_excused => Severity::Warning,
        _ => Severity::Error,
    };
    if analysis.open().next().is_some() && !policy.leave_open {
        let usual = |conflict: &Conflict| learned.guesses.usual(conflict);
        let guess = has_corpus.then_some(&usual as &dyn Fn(&Conflict) -> _);
        diagnostics.extend(explain::conflicts(language, analysis, severity, guess, &policy.limits));
    }
    diagnostics.check()
}
