//! Learns a parser whose decisions are scored: the parses, gold or chosen, then the rules, then the network.

mod curve;
mod examples;
mod model;
mod network;
mod vocabulary;

use std::sync::Arc;

use mal_runtime::v2::Guide;

use self::examples::Parse;
use super::greedy::{Choices, Milestone, Progress, Vetoes, choose};
use super::learned::{Learned, Summary};
use super::prune::{self, Fates};
use super::train::{chosen_parses, count_uses, nothing_to_learn};
use super::{Decisions, Guesses, Policy, Prune};
use crate::analysis::lr::{self, Automaton, Lr0, Model};
use crate::back::interpret::{Packed, PackedModel, derivation, model_input};
use crate::base::{Diagnostic, Diagnostics, Error};
use crate::grammar::{Cores, Derivation, Gold, Grammar, Language, Sentence, Tokens};
use crate::input::tagged;
use crate::linguistics::treebank;

/// The finished automaton, and what the corpus said.
pub(crate) fn train_scored(
    language: &Language,
    mut fates: Fates,
    corpus: &[Sentence],
    policy: &Policy,
    progress: Progress,
    diagnostics: &mut Diagnostics,
) -> Result<(Automaton, Learned), Error> {
    let grammar = &language.grammar;
    check(language, corpus, policy)?;
    let (chosen, history) = parses(grammar, &fates, corpus, policy, progress, diagnostics)?;
    let parses: Vec<Parse> =
        corpus.iter().zip(&chosen).filter_map(|(sentence, parse)| Some((sentence, parse.clone()?))).collect();
    if parses.is_empty() {
        return Err(nothing_to_learn(corpus.len()).into());
    }
    count_uses(&mut fates, &parses);
    // The network can weigh a rule that it has not seen, so there is no need to drop one.
    if policy.is_prune_chosen && policy.prune != Prune::None {
        prune::drop_unused(&mut fates);
    }
    let mut automaton = lr::leave_open(Lr0::new(grammar, &prune::kept(&fates), &policy.limits)?);
    let packed = Packed::new(grammar, &automaton);
    let model = Arc::new(model::train(grammar, &packed, &parses, policy, progress));
    let mut summary = Summary { sentences: corpus.len(), ..Summary::default() };
    let first_missed = replay(grammar, &packed, &model, &parses, &mut summary);
    if policy.asked_decisions(corpus).is_none() {
        diagnostics.extend(first_missed.map(|first| unreproduced(first, parses.len() - summary.learned)));
    }
    automaton.model = Some(lr::Guide::Network(Arc::clone(&model)));
    Ok((automaton, Learned { fates, summary, chosen, history, model: Some(model), ..Learned::default() }))
}

/// Refuses what a network could not be held to.
fn check(language: &Language, corpus: &[Sentence], policy: &Policy) -> Result<(), Error> {
    let refusal = if !matches!(language.tokens, Tokens::Words) {
        "gold trees and scored decisions are for word grammars"
    } else if policy.decisions.is_some_and(|decisions| decisions != Decisions::Scored) {
        "gold trees may disagree with each other, so their decisions can only be scored"
    } else if policy.guesses == Guesses::Deny {
        "every scored decision is a guess, so guesses cannot be denied"
    } else if language.grammar.unbounded {
        "scored decisions have bounded lookahead"
    } else if let Some(mark) = corpus.iter().find_map(|sentence| sentence.marks.first()) {
        let error = Diagnostic::error("scored decisions cannot be bound by marks").at(mark.span.clone(), "");
        return Err(error.help("give whole trees, or learn with `--decisions fitted`").into());
    } else {
        return Ok(());
    };
    Err(Error::misuse(refusal))
}

/// The parse of each sentence, and how the choice went if there was one.
fn parses(
    grammar: &Grammar,
    fates: &Fates,
    corpus: &[Sentence],
    policy: &Policy,
    progress: Progress,
    diagnostics: &mut Diagnostics,
) -> Result<(Vec<Option<Derivation>>, Vec<Milestone>), Error> {
    if !policy.is_gold(corpus) {
        let (rules, sentences) = (prune::kept(fates), corpus.iter().collect::<Vec<_>>());
        let cores = Cores::new(grammar, &rules);
        let Choices { derivations, history, narrowed } =
            choose(grammar, &rules, cores, &Vetoes::default(), &sentences, policy, progress);
        return Ok((chosen_parses(&sentences, corpus.len(), derivations, narrowed, diagnostics)?, history));
    }
    let golds = || corpus.iter().map(|sentence| &sentence.annotation.gold);
    if golds().all(|gold| *gold == Gold::None) {
        let error = Diagnostic::error("the corpus has no gold trees");
        return Err(error.help("give bracketed trees, or CoNLL-U with heads").into());
    }
    if golds().any(|gold| matches!(gold, Gold::Heads(_))) {
        tagged::check_headed(grammar)?;
    }
    Ok((treebank::gold_parses(grammar, corpus, &policy.limits, diagnostics), Vec::new()))
}

/// Runs the finished parser on the corpus, and counts in `summary`. Gives the first sentence that gets another parse
/// than its own, or none.
fn replay<'a>(
    grammar: &Grammar,
    packed: &Packed,
    model: &Model,
    parses: &[Parse<'a>],
    summary: &mut Summary,
) -> Option<&'a Sentence> {
    let (tables, packed_model) = (packed.tables(), PackedModel::new(grammar, model));
    let (network, mut first_missed) = (packed_model.model(model), None);
    for &(sentence, ref chosen) in parses {
        let (entry, input) = model_input(grammar, &network, sentence, model.is_tagged);
        let scored = network.derive(&tables, entry, &input);
        for read in scored.reads().into_iter().map(|read| read as usize) {
            summary.histogram.resize(summary.histogram.len().max(read + 1), 0);
            summary.histogram[read] += 1;
        }
        if scored.is_accepted() && derivation(scored.steps()) == *chosen {
            summary.learned += 1;
        } else {
            first_missed.get_or_insert(sentence);
        }
    }
    first_missed
}

/// For a user who did not ask for scores, and may count on the corpus's own parses.
fn unreproduced(first: &Sentence, count: usize) -> Diagnostic {
    Diagnostic::warning(format!("the parser does not give {count} of the sentences their chosen tree"))
        .at(first.token_span(0), "this is the first")
        .note(
            "under a `.pcfg`, a corpus of this size gets scored decisions, which do better on new sentences",
        )
        .help("`--decisions fitted` gives each its tree; if this is meant, pass `--decisions scored`")
}
