//! What learning knows of a grammar, whichever evidence it came from.

use std::sync::Arc;

use super::Policy;
use super::greedy::Milestone;
use super::prune::{self, Dropped, Fates};
use crate::analysis::lr::{self, Advice, Automaton, ConflictAnalysis, Effort, Lr0};
use crate::base::Error;
use crate::grammar::{Derivation, Grammar, NonterminalId, RuleId, Sentence, Symbol};

#[derive(Default)]
pub(crate) struct Learned {
    pub(super) fates: Fates,
    pub guesses: lr::Guesses,
    /// For each state of `guesses`, an entry point and symbols that lead there.
    pub(super) paths: Vec<(NonterminalId, Vec<Symbol>)>,
    /// In place of `guesses`, if the decisions are scored.
    pub(super) model: Option<Arc<lr::Model>>,
    pub summary: Summary,
    /// The corpus's marked sentences, without which a `.learned` file could not rebuild the parser.
    pub marked: Vec<Sentence>,
    /// The chosen parse of each sentence of the corpus, then of each inline example. Empty unless learned just now.
    pub chosen: Vec<Option<Derivation>>,
    /// Empty unless the chart chose among parses just now.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the report shows it"))]
    pub history: Vec<Milestone>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Summary {
    pub sentences: usize,
    /// How many sentences the parser gives their chosen tree.
    pub learned: usize,
    /// How many of the corpus's actions need no lookahead, how many need one token, and so on.
    pub histogram: Vec<u64>,
    /// The mean of the histogram, k̂. Zero with no corpus.
    pub average_lookahead: f64,
    /// The most tokens that any decision of the parser reads.
    pub max_lookahead: usize,
}

/// The conflicts of a grammar with no corpus, which has nothing to say of them.
pub(crate) fn untrained<'g>(
    grammar: &'g Grammar,
    fates: Fates,
    advice: &Advice,
    policy: &Policy,
) -> Result<(ConflictAnalysis<'g>, Learned), Error> {
    let analysis = analyse(grammar, &fates, advice, Effort::Thorough, policy)?;
    Ok((analysis, Learned { fates, ..Learned::default() }))
}

/// The conflicts of the rules that are kept.
pub(super) fn analyse<'g>(
    grammar: &'g Grammar,
    fates: &Fates,
    advice: &Advice,
    effort: Effort,
    policy: &Policy,
) -> Result<ConflictAnalysis<'g>, Error> {
    let lr0 = Lr0::new(grammar, &prune::kept(fates), &policy.limits)?;
    Ok(ConflictAnalysis::new(lr0, advice, effort, &policy.limits))
}

/// The conflicts that are left without the unused rules that cause one, if there are such rules.
pub(super) fn narrowed<'g>(
    wide: &ConflictAnalysis<'g>,
    fates: &Fates,
    advice: &Advice,
    policy: &Policy,
) -> Result<Option<ConflictAnalysis<'g>>, Error> {
    let mut narrow = fates.clone();
    prune::drop_conflicting(wide, &mut narrow);
    if narrow == *fates {
        return Ok(None);
    }
    analyse(wide.lr0.grammar, &narrow, advice, Effort::Thorough, policy).map(Some)
}

impl Learned {
    /// Whether all the open conflicts of `analysis` come from rules that the corpus never uses.
    pub fn shows_no_conflict(
        &self,
        analysis: &ConflictAnalysis,
        advice: &Advice,
        policy: &Policy,
    ) -> Result<bool, Error> {
        let narrow = narrowed(analysis, &self.fates, advice, policy)?;
        Ok(narrow.as_ref().unwrap_or(analysis).open().next().is_none())
    }

    /// Takes `guesses` about the states of `lr0`.
    pub(super) fn new(fates: Fates, guesses: lr::Guesses, lr0: &Lr0) -> Self {
        let paths = guesses.states.keys().map(|&core| lr0.path(core)).collect();
        Self { fates, guesses, paths, ..Self::default() }
    }

    /// The rules that the parser lacks, and why.
    pub fn dropped(&self) -> Vec<(RuleId, Dropped)> {
        self.fates.iter().filter_map(|(rule, fate)| Some((rule, fate.err()?))).collect()
    }

    /// How often the chosen parses use `rule`.
    #[cfg(feature = "cli")]
    pub fn uses(&self, rule: RuleId) -> u64 {
        self.fates[rule].unwrap_or(0)
    }

    /// Completes the summary from the finished parser, which gave `reproduced` of the chosen parses.
    pub fn summarise(&mut self, automaton: &Automaton, reproduced: usize) {
        let summary = &mut self.summary;
        if !self.chosen.is_empty() {
            summary.learned = reproduced;
        }
        let actions: u64 = summary.histogram.iter().sum();
        let lookahead: u64 = summary.histogram.iter().zip(0..).map(|(count, tokens)| count * tokens).sum();
        summary.average_lookahead = lookahead as f64 / actions.max(1) as f64;
        summary.max_lookahead = automaton.max_lookahead();
    }
}
