//! The passes from a grammar to its automaton, in order.

use std::sync::Arc;

use super::judge::Judge;
use super::{Outcome, firm};
use crate::analysis::explain;
use crate::analysis::lr::{self, Advice, Lr0};
use crate::base::{Diagnostics, Error, Limits, Source};
use crate::grammar::{Grammar, Language, Sentence};
use crate::input::corpus;
use crate::learn::{self, Decisions, Policy, Progress, Stored};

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
    let (corpus, mut stored) = match evidence {
        Evidence::None => (&[][..], None),
        Evidence::Corpus(corpus) => (corpus, None),
        Evidence::Stored(source) => (&[][..], Some(Stored::open(grammar, source)?)),
    };

    // A network makes every choice, so with one there are no conflicts to find or explain.
    let is_scored = !corpus.is_empty() && policy.decisions(grammar, corpus) == Decisions::Scored;
    let scored = match &mut stored {
        Some(stored) => stored.restore_scored(policy)?,
        None if is_scored => {
            Some(learn::train_scored(language, fates.clone(), corpus, policy, progress, diagnostics)?)
        }
        None => None,
    };
    if let Some((automaton, learned)) = scored {
        return Ok(Outcome::scored(automaton, learned));
    }

    // 2. Turn marked examples into verdicts on conflicts.
    let remembered = stored.as_ref().map_or(&[][..], Stored::marked);
    let advice = teach(grammar, examples.iter().chain(corpus), remembered, limits, diagnostics)?;

    // 3. Choose the rules, find their conflicts, and guess at those that nothing else settles.
    let has_evidence = !matches!(evidence, Evidence::None);
    let has_plain_example = examples.iter().any(|example| example.marks.is_empty());
    let (mut analysis, learned) = match stored {
        Some(stored) => stored.restore(&advice, policy, diagnostics)?,
        None if !has_evidence && !has_plain_example => learn::untrained(grammar, fates, &advice, policy)?,
        None => learn::train(grammar, fates, &advice, corpus, &examples, policy, progress, diagnostics)?,
    };

    // 4. Refuse the conflicts that may not be left to a guess. Afterwards every one has a winner.
    let judge = Judge { language, policy, has_evidence };
    let warns_of_guesses = judge.conflicts(&analysis, &learned, &advice, diagnostics)?;

    // 5. Plan each state's decision, and split the states where left context decides.
    firm::obey_rejections(language, &mut analysis, &learned.guesses, limits)?;
    let (mut automaton, cores) = lr::assemble(&mut analysis, &learned.guesses, limits)?;
    automaton.advice = advice;
    automaton.model = learned.guesses.guide(&automaton, &cores);
    let mut outcome = Outcome::new(automaton, cores, &analysis, corpus, examples, learned);

    // 6. Run the finished parser on all that it was made from, and tell of what it guesses and loses.
    judge.parser(&mut outcome, &analysis, corpus, warns_of_guesses, diagnostics)?;
    Ok(outcome)
}

/// The verdicts of those among `sentences` that have marks, and of those that a `.learned` file has `remembered`.
fn teach<'a>(
    grammar: &Grammar,
    sentences: impl Iterator<Item = &'a Sentence>,
    remembered: &[Sentence],
    limits: &Limits,
    diagnostics: &mut Diagnostics,
) -> Result<Advice, Error> {
    let marked: Vec<_> = sentences.filter(|sentence| !sentence.marks.is_empty()).collect();
    if marked.is_empty() && remembered.is_empty() {
        return Ok(Advice::default());
    }
    let lr0 = Lr0::new(grammar, &grammar.useful(&grammar.all_rules()), limits)?;
    explain::teach(&lr0, &marked, remembered, limits, diagnostics)
}
