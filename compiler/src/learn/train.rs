//! Learns from a corpus: the parses, then the rules, then the decisions.

use super::forests::Unparsed;
use super::greedy::{Choices, Progress, Vetoes, choose};
use super::learned::{Learned, Summary, analyse, narrowed};
use super::prune::{self, Fates};
use super::replay::Replay;
use super::{Decisions, Guesses, Policy, Prune, defer, fit, unify};
use crate::analysis::lr::{self, Advice, ConflictAnalysis, Cores, Effort, Lr0};
use crate::back::interpret::Parser;
use crate::base::{Diagnostic, Diagnostics, Error, Limit};
use crate::grammar::{Derivation, Grammar, Sentence, Step, TerminalId};

/// Gives the conflicts of the rules that are kept, and what the corpus says of them.
#[expect(clippy::too_many_arguments, reason = "each is the result of another pass")]
pub(crate) fn train<'g>(
    grammar: &'g Grammar,
    mut fates: Fates,
    advice: &Advice,
    corpus: &[Sentence],
    examples: &[Sentence],
    policy: &Policy,
    progress: Progress,
    diagnostics: &mut Diagnostics,
) -> Result<(ConflictAnalysis<'g>, Learned), Error> {
    let sentences: Vec<_> = corpus.iter().chain(examples).collect();
    let tokens = policy.lookahead().min(lr::Guesses::PROBE as usize);
    let probe = (policy.guesses == Guesses::Allow).then_some(tokens as u32);
    let is_searched = policy.decisions(grammar, corpus) == Decisions::Searched;
    if is_searched && (probe.is_none() || grammar.unbounded) {
        return Err(Error::misuse(
            "searched decisions are guesses with bounded lookahead, for word grammars",
        ));
    }
    diagnostics.extend(policy.barred_default(grammar, corpus));
    let effort = if probe.is_some() { Effort::Brief } else { Effort::Thorough };
    let useful = prune::kept(&fates);
    let mut cores = Cores::new(grammar, &useful);

    // The whole automaton of a large word grammar is costly, and only needed to obey advice or to prune by conflicts.
    let declares = grammar.rules.values().iter().any(|rule| rule.precedence.is_some() || rule.yields);
    let defers = policy.prune == Prune::None && probe.is_none();
    let mut whole = match declares || defers || !advice.is_empty() || policy.prune == Prune::Conflicting {
        true => Some(ConflictAnalysis::new(
            Lr0::complete(&mut cores, &policy.limits)?,
            advice,
            effort,
            &policy.limits,
        )),
        false => None,
    };
    let Choices { mut derivations, history, narrowed: cut } = match &mut whole {
        Some(whole) if whole.open().next().is_none() => parse_all(whole, &sentences, policy, progress)?,
        whole => choose(grammar, &useful, cores, &vetoes(whole.as_ref()), &sentences, policy, progress),
    };
    // Under unbounded lookahead, an action that lost to a mark or a keyword is still taken where the winner fails.
    if let Some(whole) =
        whole.as_mut().filter(|_| grammar.unbounded && derivations.iter().any(Result::is_err))
    {
        for (chosen, raced) in
            derivations.iter_mut().zip(parse_all(whole, &sentences, policy, progress)?.derivations)
        {
            if chosen.is_err() && raced.is_ok() {
                *chosen = raced;
            }
        }
    }

    let chosen = chosen_parses(&sentences, corpus.len(), derivations, cut, diagnostics)?;
    let parsed: Vec<_> = chosen.iter().map(Option::is_some).collect();
    let mut parses: Vec<_> =
        sentences.iter().zip(chosen).filter_map(|(&sentence, parse)| Some((sentence, parse?))).collect();
    if parses.is_empty() {
        return Err(nothing_to_learn(sentences.len()).into());
    }
    if !history.is_empty() {
        unify::unify(grammar, &mut parses);
    }

    count_uses(&mut fates, &parses);
    match &whole {
        _ if policy.prune == Prune::None => {}
        Some(whole) if policy.prune == Prune::Conflicting => prune::drop_conflicting(whole, &mut fates),
        _ => prune::drop_unused(&mut fates),
    }
    let kept = prune::kept(&fates);
    let analysis = match whole {
        Some(whole) if kept == useful => whole,
        _ => analyse(grammar, &fates, advice, effort, policy)?,
    };

    let replay = Replay::new(&analysis.lr0, &parses);
    let mut guesses = fit::fit(&analysis, &replay, probe);
    guesses.window = is_searched.then(|| policy.window() as u32);
    if defers && let Some(mut narrow) = narrowed(&analysis, &fates, advice, policy)? {
        let known = fit::fit(&narrow, &Replay::new(&narrow.lr0, &parses), probe);
        defer::defer(&analysis, &mut guesses, &mut narrow, &known, &policy.limits)?;
    }
    let summary = Summary { sentences: sentences.len(), histogram: replay.histogram(), ..Summary::default() };
    let marked: Vec<_> = corpus.iter().filter(|sentence| !sentence.marks.is_empty()).cloned().collect();
    let mut derivations = parses.into_iter().map(|(_, derivation)| derivation);
    let chosen: Vec<_> =
        parsed.into_iter().map(|parsed| parsed.then(|| derivations.next()).flatten()).collect();
    let learned = Learned { summary, marked, chosen, history, ..Learned::new(fates, guesses, &analysis.lr0) };
    Ok((analysis, learned))
}

/// The parse of each sentence, after telling of those that have none. From `inline` on they are inline examples.
pub(super) fn chosen_parses(
    sentences: &[&Sentence],
    inline: usize,
    derivations: Vec<Result<Derivation, Unparsed>>,
    narrowed: usize,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<Option<Derivation>>, Error> {
    let mut chosen = Vec::new();
    for (index, (&sentence, derivation)) in sentences.iter().zip(derivations).enumerate() {
        chosen.push(
            derivation.map_err(|cause| diagnostics.push(unparsed(sentence, cause, index >= inline))).ok(),
        );
    }
    if narrowed > 0 {
        let message =
            format!("{narrowed} of the sentences have so many parses that only the smallest were considered");
        diagnostics.push(Diagnostic::warning(message).help("`--margin inf` considers all"));
    }
    diagnostics.check()?;
    Ok(chosen)
}

pub(super) fn nothing_to_learn(sentences: usize) -> Diagnostic {
    let what = if sentences == 0 { "holds no sentence" } else { "has no sentence that the grammar parses" };
    Diagnostic::error(format!("the corpus {what}, so there is nothing to learn"))
}

pub(super) fn count_uses(fates: &mut Fates, parses: &[(&Sentence, Derivation)]) {
    for step in parses.iter().flat_map(|(_, derivation)| &derivation.0) {
        if let Step::Reduce(rule) = *step {
            fates[rule] = fates[rule].map(|uses| uses + 1);
        }
    }
}

/// With no open conflict there is nothing to choose, and the deterministic parser is quicker than the chart.
fn parse_all(
    analysis: &mut ConflictAnalysis,
    sentences: &[&Sentence],
    policy: &Policy,
    progress: Progress,
) -> Result<Choices, Error> {
    let (automaton, _) = lr::assemble(analysis, &lr::Guesses::default(), &policy.limits)?;
    let parser = Parser::new(analysis.lr0.grammar, &automaton);
    let parse = |(index, sentence): (usize, &&Sentence)| {
        progress(index + 1, sentences.len());
        parser.parse(sentence.start, &sentence.tokens).map_err(|rejection| {
            match rejection.expected == TerminalId::TOO_COSTLY {
                true => Unparsed::Limit(policy.limits.exceeded(Limit::RaceSteps)),
                false => Unparsed::At(rejection.position),
            }
        })
    };
    Ok(Choices {
        derivations: sentences.iter().enumerate().map(parse).collect::<Vec<_>>(),
        history: Vec::new(),
        narrowed: 0,
    })
}

fn vetoes(analysis: Option<&ConflictAnalysis>) -> Vetoes {
    let conflicts = analysis.into_iter().flat_map(ConflictAnalysis::conflicts);
    conflicts
        .flat_map(|c| c.actions[c.contenders..].iter().map(|&action| (c.core, c.token, action)))
        .collect()
}

/// An inline example must parse. A corpus may hold anything, so learning goes on without such a sentence.
fn unparsed(sentence: &Sentence, cause: Unparsed, inline: bool) -> Diagnostic {
    let diagnostic = match inline {
        true => Diagnostic::error("this example has no parse"),
        false => Diagnostic::warning("this sentence has no parse, and is left out"),
    };
    match cause {
        Unparsed::At(position) => {
            let label = match sentence.tokens.get(position) {
                None => "it ends too soon",
                Some(&TerminalId::UNKNOWN) => "the grammar has no such token",
                Some(_) => "no sentence goes on with this",
            };
            diagnostic.at(sentence.token_span(position), label)
        }
        Unparsed::Limit(limit) => Diagnostic { severity: diagnostic.severity, ..limit }
            .at(sentence.token_span(0), if inline { "in this example" } else { "this sentence is left out" }),
    }
}
