//! Each state with a choice: its items, its lookahead tree, who decided, and the sentences that come there.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::dot::item_text;
use super::sentences::{Sentences, Sighting, Traffic};
use super::subject::{Room, Subject, words};
use super::svg::{self, Extras};
use crate::analysis::explain::{self, Explainer, Finding, Reading};
use crate::analysis::lr::{
    Action, Advice, Conflict, CoreId, Decision, DecisionId, Guide, Lr0, Settled, StateId,
};
use crate::base::{Error, Id};
use crate::grammar::Symbol;

/// How much of one decision is shown.
const MOST_ITEMS: usize = 24;
const MOST_BRANCHES: usize = 120;
const MOST_SYMBOLS: usize = 24;
const MOST_CAUSES: usize = 2;

/// How many words of a sentence are shown on each side of a choice.
const CONTEXT: usize = 6;

/// Who made a decision, with what most needs a look first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Source {
    /// Nobody: there is no corpus.
    Open,
    Corpus,
    /// The text that follows, however much of it that takes.
    Race,
    Example,
    Declaration,
    Grammar,
}

struct Writer<'a> {
    subject: &'a Subject<'a>,
    lr0: &'a Lr0<'a>,
    advice: &'a Advice,
    conflicts: FxHashMap<CoreId, Vec<&'a Conflict>>,
}

pub(super) fn decisions(subject: &Subject, sentences: &Sentences) -> Result<Value, Error> {
    let (outcome, states) = (subject.outcome(), &subject.outcome().automaton.states);
    let lr0 = Lr0::new(subject.grammar(), &outcome.automaton.rules, subject.limits)?;
    let mut conflicts: FxHashMap<_, Vec<_>> = FxHashMap::default();
    outcome.conflicts.iter().for_each(|conflict| conflicts.entry(conflict.core).or_default().push(conflict));
    let writer = Writer { subject, lr0: &lr0, advice: &outcome.automaton.advice, conflicts };

    let choices = states.ids().filter(|&state| states[state].candidates.len() > 1);
    let mut order: Vec<_> = choices.map(|state| (writer.sources(state), state)).collect();
    order.sort_by_key(|(sources, state)| (sources.first().copied(), Reverse(states[*state].visits)));

    let mut explainer = Explainer::new(&subject.loaded.language, &lr0, subject.limits).thorough();
    let mut room = Room::DECISIONS;
    let shown = order.iter().map_while(|(sources, state)| {
        let mut entry = writer.entry(*state, sources, &sentences.traffic[*state]);
        if !explainer.is_spent() {
            entry["witnesses"] =
                writer.witnesses(&mut explainer, *state, sources, &sentences.traffic[*state]);
        }
        room.admit(entry)
    });
    let count = |source| order.iter().filter(|(sources, _)| sources.contains(&source)).count();
    Ok(json!({
        "shown": shown.collect::<Value>(),
        "total": order.len(),
        "guessed": count(Source::Corpus),
        "open": count(Source::Open),
    }))
}

impl Source {
    fn name(self) -> &'static str {
        match self {
            Source::Open => "open",
            Source::Corpus => "corpus",
            Source::Race => "race",
            Source::Example => "example",
            Source::Declaration => "declaration",
            Source::Grammar => "grammar",
        }
    }
}

impl Writer<'_> {
    fn conflicts(&self, state: StateId) -> &[&Conflict] {
        self.conflicts.get(&self.subject.outcome().cores[state]).map_or(&[], Vec::as_slice)
    }

    fn source(&self, settled: Settled) -> Source {
        match settled {
            Settled::Open if self.subject.grammar().unbounded => Source::Race,
            Settled::Declaration => Source::Declaration,
            Settled::Example => Source::Example,
            Settled::Open if self.subject.has_corpus() => Source::Corpus,
            Settled::Open => Source::Open,
        }
    }

    fn sources(&self, state: StateId) -> BTreeSet<Source> {
        let automaton = &self.subject.outcome().automaton;
        let mut sources: BTreeSet<_> =
            self.conflicts(state).iter().map(|conflict| self.source(conflict.settled)).collect();
        // Where the analysis stopped early there are guesses, but no conflicts on record.
        let mut decision = automaton.states[state].decision;
        while let Decision::Peek { default, .. } | Decision::Stack { default, .. } =
            automaton.decisions[decision]
        {
            decision = default;
        }
        if matches!(automaton.decisions[decision], Decision::Probe { .. }) {
            sources.insert(self.source(Settled::Open));
        }
        if sources.is_empty() {
            sources.insert(Source::Grammar);
        }
        sources
    }

    fn entry(&self, id: StateId, sources: &BTreeSet<Source>, traffic: &Traffic) -> Value {
        let (grammar, state) = (self.subject.grammar(), &self.subject.outcome().automaton.states[id]);
        let mut items = state.kernel.clone();
        items.sort_by_key(|item| item.rest(grammar).next().is_some());
        let sighting = |&Sighting { index, sentence, position, action }: &Sighting| {
            json!({
                "index": index,
                "before": words(sentence, position.saturating_sub(CONTEXT)..position),
                "after": words(sentence, position..position + CONTEXT),
                "action": self.subject.action_text(action),
            })
        };
        let marks: BTreeSet<_> =
            self.conflicts(id).iter().filter_map(|conflict| self.mark(conflict)).collect();
        json!({
            "state": id.index(),
            "sources": sources.iter().map(|source| source.name()).collect::<Value>(),
            "items": items.iter().take(MOST_ITEMS).map(|&item| item_text(grammar, item)).collect::<Value>(),
            "moreItems": items.len().saturating_sub(MOST_ITEMS),
            "tree": self.tree(state.decision, &mut { MOST_BRANCHES }),
            "marks": marks.into_iter().take(MOST_ITEMS).map(|(place, text)| json!([place, text])).collect::<Value>(),
            "sentences": traffic.sentences,
            "sightings": traffic.sightings.iter().map(sighting).collect::<Value>(),
        })
    }

    /// The place and the line of the marked example that settles `conflict`.
    fn mark(&self, conflict: &Conflict) -> Option<(String, String)> {
        let sides = |action| self.lr0.sides(conflict.core, conflict.token, action);
        let (&winner, losers) =
            conflict.actions.split_first().filter(|_| conflict.settled == Settled::Example)?;
        let mut pairs = losers
            .iter()
            .flat_map(|&loser| sides(loser))
            .flat_map(|loser| sides(winner).into_iter().map(move |winner| (winner, loser)));
        let mark =
            &pairs.find_map(|(winner, loser)| self.advice.verdict(winner, loser, conflict.token))?.mark;
        let line = mark.source.text.lines().nth(mark.line() - 1)?.trim();
        Some((format!("{}:{}", mark.source.name, mark.line()), svg::printable(line, 160)))
    }

    /// Arms with one target are shown as one. `left` counts the branches that may still be shown.
    fn tree(&self, decision: DecisionId, left: &mut usize) -> Value {
        let (test, mut arms, default) = match &self.subject.outcome().automaton.decisions[decision] {
            Decision::Act(action) => return json!({ "action": self.subject.action_text(*action) }),
            Decision::Reject => return json!({ "action": "reject" }),
            Decision::Probe { prefer } => {
                let automaton = &self.subject.outcome().automaton;
                let tokens = match automaton.model {
                    Some(Guide::Counts { window, .. }) => window,
                    _ => automaton.probe,
                };
                return json!({ "action": prefer.map(|action| self.subject.action_text(action)), "probe": tokens });
            }
            Decision::Race { actions } => {
                return json!({ "race": actions.iter().map(|&action| self.subject.action_text(action)).collect::<Value>() });
            }
            Decision::Peek { offset, arms, default } => {
                let arms = arms.iter().map(|&(token, then)| (then, Symbol::Terminal(token)));
                (json!({ "ahead": offset + 1 }), arms.collect::<Vec<_>>(), *default)
            }
            Decision::Stack { depth, arms, default } => (
                json!({ "behind": depth }),
                arms.iter().map(|&(symbol, then)| (then, symbol)).collect(),
                *default,
            ),
        };
        arms.sort_unstable();
        let groups: Vec<_> = arms.chunk_by(|a, b| a.0 == b.0).collect();
        let count = groups.len().min(*left);
        *left -= count;
        let arm = |group: &&[(DecisionId, Symbol)]| {
            let symbols = group
                .iter()
                .take(MOST_SYMBOLS)
                .map(|&(_, symbol)| self.subject.grammar().symbol_text(symbol));
            let more = group.len().saturating_sub(MOST_SYMBOLS);
            json!({ "on": symbols.collect::<Value>(), "more": more, "then": self.tree(group[0].0, left) })
        };
        let arms: Value = groups[..count].iter().map(arm).collect();
        json!({ "test": test, "arms": arms, "more": groups.len() - count, "otherwise": self.tree(default, left) })
    }

    /// An input for each of the first causes of the state's conflicts.
    fn witnesses(
        &self,
        explainer: &mut Explainer,
        state: StateId,
        sources: &BTreeSet<Source>,
        traffic: &Traffic,
    ) -> Value {
        let mut conflicts = self.conflicts(state).to_vec();
        let unrecorded = conflicts.is_empty() && !sources.contains(&Source::Grammar);
        let suspected = unrecorded.then(|| self.suspect(state, traffic)).flatten();
        conflicts.extend(&suspected);
        conflicts.sort_by_key(|conflict| Reverse(conflict.settled));
        let groups = conflicts.chunk_by(|a, b| a.settled == b.settled);
        let causes = groups.flat_map(|group| explain::causes(self.lr0, group.iter().copied()));
        let witness = |cause: explain::Cause| {
            let (witness, ambiguous) = match explainer.find(&cause.conflicts) {
                Finding::Ambiguous(witness) => (witness, true),
                Finding::Alike { witness, .. } if !unrecorded => (witness, false),
                _ => return None,
            };
            let (conflict, trees) = (witness.conflict, witness.trees(self.subject.grammar()));
            let taken = self.taken(conflict);
            let reading = |(side, reading): (usize, &Reading)| {
                json!({
                    "text": svg::printable(reading.sentence.span.text(), 400),
                    "action": self.subject.action_text(reading.action),
                    "taken": taken == Some(reading.action),
                    "tree": svg::inline([trees[side].root()], &Extras { lookahead: &[], rival: Some(&trees[1 - side]) }),
                    "paste": reading.paste(&self.subject.loaded.language),
                })
            };
            Some(json!({
                "ambiguous": ambiguous,
                "source": self.source(conflict.settled).name(),
                "readings": witness.readings.iter().enumerate().map(reading).collect::<Value>(),
            }))
        };
        causes.take(MOST_CAUSES).filter_map(witness).collect()
    }

    /// A conflict that the analysis did not reach, if possible on a token that a sentence has there.
    fn suspect(&self, state: StateId, traffic: &Traffic) -> Option<Conflict> {
        let core = self.subject.outcome().cores[state];
        let contested = self.lr0.contested(core);
        let mut seen = traffic.sightings.iter().filter_map(|at| at.sentence.tokens.get(at.position).copied());
        let token = seen.find(|&token| contested.contains(token)).or_else(|| contested.iter().next())?;
        let actions: Vec<_> = self.lr0.actions(core, token).collect();
        Some(Conflict {
            core,
            token,
            contenders: actions.len(),
            actions,
            settled: Settled::Open,
            lookahead: vec![token],
            is_firm: false,
        })
    }

    fn taken(&self, conflict: &Conflict) -> Option<Action> {
        match self.source(conflict.settled) {
            Source::Open | Source::Race => None,
            Source::Corpus => Some(self.subject.outcome().learned.guesses.usual(conflict)),
            _ => conflict.actions[..conflict.contenders].first().copied(),
        }
    }
}
