//! What the user is told of a grammar's conflicts, and of the parser that settled them.

use std::cell::LazyCell;

use super::predicates::idle_predicates;
use super::{Outcome, verify};
use crate::analysis::explain::{self, Losses};
use crate::analysis::lr::{self, Advice, ConflictAnalysis};
use crate::back::interpret::Parser;
use crate::base::{Diagnostics, Error, Severity};
use crate::grammar::{Language, Sentence, Tokens};
use crate::learn::{Guesses, Learned, Policy};

pub(super) struct Judge<'a> {
    pub language: &'a Language,
    pub policy: &'a Policy,
    /// Whether there is a corpus or a `.learned` file.
    pub has_evidence: bool,
}

impl Judge<'_> {
    /// Fails on conflicts that may not stay open. Otherwise says whether they are to be warned of.
    pub fn conflicts(
        &self,
        analysis: &ConflictAnalysis,
        learned: &Learned,
        advice: &Advice,
        diagnostics: &mut Diagnostics,
    ) -> Result<bool, Error> {
        let Self { language, policy, has_evidence } = *self;
        lr::yacc::check_count(&analysis.lr0)?;
        diagnostics.extend(idle_predicates(analysis));
        diagnostics.extend(explain::idle_precedence(analysis));
        let severity = match policy.guesses {
            _ if policy.leave_open || analysis.open().next().is_none() => None,
            _ if learned.summary.sentences == 0 => Some(Severity::Error),
            Guesses::Allow => None,
            Guesses::Warn => Some(Severity::Warning),
            // A conflict that comes from rules which the corpus never uses is no guess of the corpus's.
            Guesses::Deny if has_evidence && learned.shows_no_conflict(analysis, advice, policy)? => {
                Some(Severity::Warning)
            }
            Guesses::Deny => Some(Severity::Error),
        };
        if severity == Some(Severity::Error) {
            let guesses = (learned.summary.sentences > 0).then_some(&learned.guesses);
            diagnostics.extend(explain::conflicts(
                language,
                analysis,
                Severity::Error,
                guesses,
                None,
                &policy.limits,
            ));
        }
        diagnostics.check()?;
        Ok(severity == Some(Severity::Warning))
    }

    /// Runs the finished parser, and completes `outcome` with what that shows.
    pub fn parser(
        &self,
        outcome: &mut Outcome,
        analysis: &ConflictAnalysis,
        corpus: &[Sentence],
        warns_of_guesses: bool,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        let (language, limits) = (self.language, &self.policy.limits);
        let Outcome { automaton, examples, learned, .. } = outcome;
        let (grammar, automaton) = (&language.grammar, &*automaton);
        let parser = LazyCell::new(|| Parser::new(grammar, automaton));
        let reproduced = verify::accepted(grammar, &|| &parser, corpus, examples, learned, diagnostics)?;
        let rejected = verify::rejected(language, &|| &parser, diagnostics)?;
        learned.summarise(automaton, reproduced);

        let runner = |start, tokens: &[_]| parser.steps(start, tokens);
        let mut losses = Losses::new(language, analysis, automaton, &runner, limits);
        // In a word grammar, lost sentences are the rule.
        if !matches!(language.tokens, Tokens::Words) {
            losses.search(&rejected);
            diagnostics.extend(losses.warnings());
        }
        if warns_of_guesses {
            let (guesses, losses) = (Some(&learned.guesses), Some(&losses));
            diagnostics.extend(explain::conflicts(
                language,
                analysis,
                Severity::Warning,
                guesses,
                losses,
                limits,
            ));
        }
        #[cfg(feature = "cli")]
        if self.policy.finds_coverage {
            outcome.coverage = losses.coverage();
        }
        Ok(())
    }
}
