//! From a grammar and what is known of its use to the finished automaton.
//!
//! With a corpus: `greedy` chooses a parse for each sentence, `unify` makes them consistent, `prune` drops rules,
//! `replay` measures lookahead, and `fit` learns the decisions that the grammar leaves open. `stored` keeps the
//! result as text. Each choice is checked in the end, by running the finished parser.

mod acyclic;
mod fit;
mod greedy;
mod least;
mod policy;
mod product;
mod prune;
mod replay;
mod stored;
#[cfg(test)]
mod tests;
mod train;
mod tries;
mod unify;
mod verify;

use std::sync::Arc;

pub(crate) use greedy::Milestone;
pub(crate) use policy::{Guesses, Policy};
pub use policy::{Order, Prune};
pub(crate) use prune::Dropped;

use self::prune::Fates;
use crate::analysis::explain;
use crate::analysis::lr::{
    self, Advice, Automaton, Conflict, ConflictAnalysis, CoreId, Effort, Lr0, StateId,
};
use crate::base::{Diagnostic, Diagnostics, Error, IdVec, Severity, Source};
use crate::grammar::{Derivation, Grammar, Language, NonterminalId, RuleId, RuleSet, Sentence, Symbol};

/// What is known of a grammar's use, beside its inline examples.
#[derive(Clone, Copy)]
pub(crate) enum Evidence<'a> {
    None,
    Corpus(&'a [Sentence]),
    /// A `.learned` file.
    Stored(&'a Arc<Source>),
}

/// Called with the sentences done and their total.
type Progress<'a> = &'a dyn Fn(usize, usize);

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

#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the report shows how it came about"))]
pub(crate) struct Outcome {
    pub automaton: Automaton,
    pub summary: Summary,
    pub dropped: Vec<(RuleId, Dropped)>,
    /// The chosen parse of each sentence of the corpus, then of each inline example. Empty unless learned just now.
    pub chosen: Vec<Option<Derivation>>,
    /// Empty unless the chart chose among parses just now.
    pub history: Vec<Milestone>,
    /// What the grammar alone does not settle.
    pub conflicts: Vec<Conflict>,
    /// The LR(0) state behind each state, numbered as `Lr0::new` does for the automaton's rules.
    pub cores: IdVec<StateId, CoreId>,
    pub guesses: lr::Guesses,
    fates: Fates,
    /// For each state of `guesses`, an entry point and symbols that lead there.
    paths: Vec<(NonterminalId, Vec<Symbol>)>,
    /// The corpus's marked sentences, without which a `.learned` file could not rebuild the parser.
    pub marked: Vec<Sentence>,
}

impl Outcome {
    /// How often the chosen parses use `rule`.
    #[cfg(feature = "cli")]
    pub fn uses(&self, rule: RuleId) -> u64 {
        self.fates[rule].unwrap_or(0)
    }

    /// The text of the `.learned` file.
    pub fn learned_text(&self, grammar: &Grammar) -> String {
        stored::write(grammar, self)
    }
}

/// All that goes into an automaton, whichever evidence it came from.
struct Knowledge<'g> {
    fates: Fates,
    analysis: ConflictAnalysis<'g>,
    guesses: lr::Guesses,
    summary: Summary,
    marked: Vec<Sentence>,
}

/// Why a sentence has no chosen parse.
#[derive(Clone)]
enum Unparsed {
    /// No sentence goes on with the token at this position.
    At(usize),
    Limit(Diagnostic),
}

/// Builds the parser. `examples` are the inline ones that it must accept.
pub(crate) fn compile(
    language: &Language,
    examples: &[Sentence],
    evidence: Evidence,
    policy: &Policy,
    progress: Progress,
    diagnostics: &mut Diagnostics,
) -> Result<Outcome, Error> {
    let grammar = &language.grammar;
    let fates = useful_rules(grammar)?;
    let corpus = match evidence {
        Evidence::Corpus(corpus) => Some(corpus),
        Evidence::None if examples.iter().any(|example| example.marks.is_empty()) => Some(&[][..]),
        Evidence::None | Evidence::Stored(_) => None,
    };
    let (mut chosen, mut history) = (Vec::new(), Vec::new());
    let knowledge = match (evidence, corpus) {
        (Evidence::Stored(source), _) => stored::read(grammar, source, examples, policy)?,
        (_, Some(corpus)) => {
            let trained = train::train(grammar, fates, corpus, examples, policy, progress, diagnostics)?;
            (chosen, history) = (trained.chosen, trained.history);
            trained.knowledge
        }
        (_, None) => {
            let advice = advise(grammar, examples, &[], policy)?;
            let analysis = analyse(grammar, &prune::kept(&fates), &advice, Effort::Thorough, policy)?;
            let (guesses, summary) = Default::default();
            Knowledge { fates, analysis, guesses, summary, marked: Vec::new() }
        }
    };

    let Knowledge { fates, mut analysis, guesses, mut summary, marked } = knowledge;
    report_conflicts(language, &analysis, (summary.sentences > 0).then_some(&guesses), policy, diagnostics)?;
    let (automaton, cores) = lr::assemble(&mut analysis, &guesses, &policy.limits)?;
    let training = corpus.into_iter().flatten().chain(examples).zip(&chosen);
    let learned = verify::verify(grammar, &automaton, training, examples.iter().chain(&marked), diagnostics)?;
    if corpus.is_some() {
        summary.learned = learned;
    }
    let actions: u64 = summary.histogram.iter().sum();
    let lookahead: u64 = summary.histogram.iter().zip(0..).map(|(count, tokens)| count * tokens).sum();
    summary.average_lookahead = lookahead as f64 / actions.max(1) as f64;
    summary.max_lookahead = automaton.max_lookahead();
    let dropped: Vec<_> = fates.iter().filter_map(|(rule, fate)| Some((rule, fate.err()?))).collect();
    let conflicts: Vec<_> = analysis.conflicts().cloned().collect();
    let paths: Vec<_> = guesses.states.keys().map(|&core| analysis.lr0.path(core)).collect();
    Ok(Outcome {
        automaton,
        summary,
        dropped,
        chosen,
        history,
        conflicts,
        cores,
        guesses,
        fates,
        paths,
        marked,
    })
}

/// Keeps every rule that some sentence can use.
fn useful_rules(grammar: &Grammar) -> Result<Fates, Error> {
    let mut fates = IdVec::filled(grammar.rules.len(), Ok(0));
    prune::drop_useless(grammar, &mut fates, Dropped::Useless);
    if prune::kept(&fates).is_empty() {
        let start = &grammar.nonterminals[grammar.start()];
        let error =
            Diagnostic::error(format!("`{}` derives no sentence, so there is nothing to parse", start.name));
        return Err(error
            .at(start.span.clone(), "each of its rules needs a symbol that is undefined or never ends")
            .into());
    }
    Ok(fates)
}

/// The verdicts of the marked sentences among `examples` and `corpus`.
fn advise(
    grammar: &Grammar,
    examples: &[Sentence],
    corpus: &[Sentence],
    policy: &Policy,
) -> Result<Advice, Error> {
    let marked: Vec<_> =
        examples.iter().chain(corpus).filter(|sentence| !sentence.marks.is_empty()).collect();
    if marked.is_empty() {
        return Ok(Advice::default());
    }
    let lr0 = Lr0::new(grammar, &grammar.useful(&grammar.all_rules()), &policy.limits)?;
    explain::teach(&lr0, &marked, &policy.limits)
}

fn analyse<'g>(
    grammar: &'g Grammar,
    rules: &RuleSet,
    advice: &Advice,
    effort: Effort,
    policy: &Policy,
) -> Result<ConflictAnalysis<'g>, Error> {
    Ok(ConflictAnalysis::new(Lr0::new(grammar, rules, &policy.limits)?, advice, effort, &policy.limits))
}

fn report_conflicts(
    language: &Language,
    analysis: &ConflictAnalysis,
    guesses: Option<&lr::Guesses>,
    policy: &Policy,
    diagnostics: &mut Diagnostics,
) -> Result<(), Error> {
    let severity = match (guesses, policy.guesses) {
        (Some(_), Guesses::Allow) => return Ok(()),
        (Some(_), Guesses::Warn) => Severity::Warning,
        (None, _) | (_, Guesses::Deny) => Severity::Error,
    };
    if analysis.open().next().is_some() && !policy.leave_open {
        let guess = guesses.map(|guesses| |conflict: &Conflict| guesses.usual(conflict));
        let guess = guess.as_ref().map(|guess| guess as &dyn Fn(&Conflict) -> _);
        diagnostics.extend(explain::conflicts(language, analysis, severity, guess, &policy.limits));
    }
    diagnostics.check()
}
