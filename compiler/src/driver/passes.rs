//! The passes from a grammar to its automaton, in order.

use std::cell::LazyCell;
use std::sync::Arc;

use super::{Outcome, verify};
use crate::analysis::explain::{self, Losses};
use crate::analysis::lr::{self, Advice, ConflictAnalysis, Lr0};
use crate::back::interpret::Parser;
use crate::base::{Diagnostics, Error, Limits, Severity, Source};
use crate::grammar::{Grammar, Language, Sentence, Tokens};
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
    let (corpus, mut stored) = match evidence {
        Evidence::None => (&[][..], None),
        Evidence::Corpus(corpus) => (corpus, None),
        Evidence::Stored(source) => (&[][..], Some(Stored::open(grammar, source)?)),
    };

    // A network makes every choice, so with one there are no conflicts to find or explain.
    let scored = match &mut stored {
        Some(stored) => stored.restore_scored(policy)?,
        None if !corpus.is_empty() && policy.scores(grammar, corpus) => {
            Some(learn::train_scored(language, fates.clone(), corpus, policy, progress, diagnostics)?)
        }
        None => None,
    };
    if let Some((automaton, learned)) = scored {
        return Ok(scored_outcome(automaton, learned));
    }

    // 2. Turn marked examples into verdicts on conflicts.
    let remembered = stored.as_ref().map_or(&[][..], Stored::marked);
    let advice = teach(grammar, examples.iter().chain(corpus), remembered, limits, diagnostics)?;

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

    // 4. Refuse the conflicts that may not be left to a guess. Afterwards every one has a winner.
    lr::yacc::check_count(&analysis.lr0)?;
    diagnostics.extend(explain::idle_precedence(&analysis));
    let severity = severity_of_open_conflicts(&analysis, &learned, &advice, evidence, policy)?;
    let guesses = (learned.summary.sentences > 0).then_some(&learned.guesses);
    if severity == Some(Severity::Error) {
        diagnostics.extend(explain::conflicts(language, &analysis, Severity::Error, guesses, None, limits));
    }
    diagnostics.check()?;

    // 5. Plan each state's decision, and split the states where left context decides.
    super::firm::obey_rejections(language, &mut analysis, &learned.guesses, limits)?;
    let (mut automaton, cores) = lr::assemble(&mut analysis, &learned.guesses, limits)?;
    automaton.advice = advice;

    // 6. Run the finished parser on all that it was made from.
    let parser = LazyCell::new(|| Parser::new(grammar, &automaton));
    let reproduced = verify::accepted(grammar, &|| &parser, corpus, &examples, &learned, diagnostics)?;
    let rejected = verify::rejected(language, &|| &parser, diagnostics)?;

    // 7. Tell of each guess, and of each sentence that the parser loses unasked. In a word grammar, both are the rule.
    let runner = |start, tokens: &[_]| parser.steps(start, tokens);
    let mut losses = Losses::new(language, &analysis, &automaton, &runner, limits);
    if !matches!(language.tokens, Tokens::Words) {
        losses.search(&rejected);
        diagnostics.extend(losses.warnings());
    }
    if severity == Some(Severity::Warning) {
        let losses = Some(&losses);
        diagnostics.extend(explain::conflicts(
            language,
            &analysis,
            Severity::Warning,
            guesses,
            losses,
            limits,
        ));
    }
    #[cfg(feature = "cli")]
    let coverage = if policy.finds_coverage { losses.coverage() } else { explain::Coverage::Unknown };
    drop(losses);
    drop(parser);
    learned.summarise(&automaton, reproduced);

    Ok(Outcome {
        #[cfg(feature = "cli")]
        races: super::races::survey(grammar, &automaton, corpus),
        #[cfg(feature = "cli")]
        coverage,
        #[cfg(feature = "cli")]
        inferences: explain::inferences(&analysis, &automaton.advice),
        automaton,
        conflicts: analysis.conflicts().cloned().collect(),
        cores,
        examples,
        learned,
    })
}

fn scored_outcome(automaton: lr::Automaton, mut learned: Learned) -> Outcome {
    learned.summarise(&automaton, learned.summary.learned);
    Outcome {
        #[cfg(feature = "cli")]
        races: Vec::new(),
        #[cfg(feature = "cli")]
        coverage: explain::Coverage::Unknown,
        #[cfg(feature = "cli")]
        inferences: Vec::new(),
        conflicts: Vec::new(),
        cores: automaton.states.ids().map(|state| lr::CoreId(state.0)).collect(),
        examples: Vec::new(),
        automaton,
        learned,
    }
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

/// What the open conflicts are, if there are any and they are to be told of.
fn severity_of_open_conflicts(
    analysis: &ConflictAnalysis,
    learned: &Learned,
    advice: &Advice,
    evidence: Evidence,
    policy: &Policy,
) -> Result<Option<Severity>, Error> {
    Ok(match policy.guesses {
        _ if policy.leave_open || analysis.open().next().is_none() => None,
        _ if learned.summary.sentences == 0 => Some(Severity::Error),
        Guesses::Allow => None,
        Guesses::Warn => Some(Severity::Warning),
        Guesses::Deny if matches!(evidence, Evidence::None) => Some(Severity::Error),
        // A conflict that comes from rules which the corpus never uses is no guess of the corpus's.
        Guesses::Deny if learned.shows_no_conflict(analysis, advice, policy)? => Some(Severity::Warning),
        Guesses::Deny => Some(Severity::Error),
    })
}
