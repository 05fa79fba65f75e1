//! What the parser makes of each sentence: its tree, its actions and the lookahead that they took.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::subject::{Room, Subject, words};
use super::svg::{self, Extras};
use crate::analysis::lr::{Action, StateId};
use crate::back::interpret::{DeadEnd, Parser};
use crate::base::{Id, IdVec};
use crate::chart::{Chart, Failure, Strategy, Subtree, Tree};
use crate::driver::Kind;
use crate::grammar::{Derivation, Sentence, Symbol, TerminalId};
use crate::input::tagged::{self, Head};

/// How much of a long sentence is shown.
const MOST_WORDS: usize = 120;
const MOST_ACTIONS: usize = 600;

/// How many expected tokens a rejection lists.
const MOST_EXPECTED: usize = 24;

/// How many sentences that went wrong in each way go before the rest, so that they do not take all the room.
const MOST_FLAGGED: usize = 100;

/// How many sightings a state keeps, and how many of them for one action.
const MOST_SIGHTINGS: usize = 8;
const MOST_ALIKE: usize = 2;

pub(super) struct Sentences<'a> {
    pub shown: Value,
    /// How many sentences had each fate, whether shown or not.
    pub fates: BTreeMap<&'static str, usize>,
    pub rejected_inputs: usize,
    pub traffic: IdVec<StateId, Traffic<'a>>,
}

/// The sentences that come to a state.
#[derive(Clone, Default)]
pub(super) struct Traffic<'a> {
    pub sentences: usize,
    /// In sentences that are shown.
    pub sightings: Vec<Sighting<'a>>,
}

#[derive(Clone, Copy)]
pub(super) struct Sighting<'a> {
    /// Its place among those shown.
    pub index: usize,
    pub sentence: &'a Sentence,
    pub position: usize,
    pub action: Action,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fate {
    Rejected,
    /// The parser rejects it, and the fallback has a tree.
    GardenPath,
    /// The parser gives another tree than the one that learning chose.
    Strayed,
    Parsed,
}

/// One action of the parser.
struct Taken {
    state: StateId,
    position: usize,
    action: Action,
    lookahead: usize,
}

struct Reader<'a> {
    subject: &'a Subject<'a>,
    engine: Engine<'a>,
    has_heads: bool,
}

enum Engine<'a> {
    Parser(Parser<'a>),
    /// For a grammar whose conflicts are undecided.
    Chart(Chart),
}

impl<'a> Sentences<'a> {
    /// Inputs come first, then what went wrong, then the rest in their own order.
    pub fn new(subject: &'a Subject<'a>) -> Self {
        let (reader, inputs) = (Reader::new(subject), subject.inputs.len());
        let mut traffic = IdVec::filled(subject.outcome().automaton.states.len(), Traffic::default());
        let (mut cases, mut fates, mut rejected_inputs) = (Vec::new(), BTreeMap::new(), 0);
        for (number, sentence) in subject.sentences().enumerate() {
            let taken = reader.actions(sentence);
            let chosen =
                number.checked_sub(inputs).and_then(|index| subject.outcome().learned.chosen.get(index));
            let fate = reader.fate(sentence, &taken, chosen.and_then(Option::as_ref));
            let mut states: Vec<_> = taken.iter().map(|taken| taken.state).collect();
            states.sort_unstable();
            states.dedup();
            states.into_iter().for_each(|state| traffic[state].sentences += 1);
            let count = fates.entry(fate.name()).or_default();
            *count += 1;
            rejected_inputs += usize::from(number < inputs && fate == Fate::Rejected);
            let urgency = if *count <= MOST_FLAGGED { fate } else { Fate::Parsed };
            cases.push((number >= inputs, urgency, number, fate, sentence));
        }
        cases.sort_by_key(|&(learned, urgency, number, ..)| (learned, urgency, number));

        let (mut room, mut shown) = (Room::SENTENCES, Vec::new());
        for &(_, _, number, fate, sentence) in &cases {
            let taken = reader.actions(sentence);
            let Some(entry) = room.admit(reader.entry(number, sentence, fate, &taken)) else { break };
            for &Taken { state, position, action, .. } in &taken {
                traffic[state].note(Sighting { index: shown.len(), sentence, position, action });
            }
            shown.push(entry);
        }
        Self { shown: json!({ "shown": shown, "total": cases.len() }), fates, rejected_inputs, traffic }
    }
}

impl<'a> Traffic<'a> {
    fn note(&mut self, sighting: Sighting<'a>) {
        let alike = self.sightings.iter().filter(|other| other.action == sighting.action);
        if self.sightings.len() < MOST_SIGHTINGS
            && alike.clone().count() < MOST_ALIKE
            && alike.clone().all(|other| other.index != sighting.index)
        {
            self.sightings.push(sighting);
        }
    }
}

impl Fate {
    fn name(self) -> &'static str {
        match self {
            Fate::Rejected => "rejected",
            Fate::GardenPath => "gardenPath",
            Fate::Strayed => "strayed",
            Fate::Parsed => "parsed",
        }
    }
}

impl<'a> Reader<'a> {
    fn new(subject: &'a Subject<'a>) -> Self {
        let (grammar, automaton) = (subject.grammar(), &subject.outcome().automaton);
        let engine = match subject.is_undecided() {
            true => Engine::Chart(Chart::new(grammar, &automaton.rules, Strategy::default())),
            false => Engine::Parser(Parser::new(grammar, automaton).with_limits(subject.limits)),
        };
        let has_heads = subject.loaded.kind == Kind::Cfg && tagged::check_headed(grammar).is_ok();
        Self { subject, engine, has_heads }
    }

    /// The parser's actions, as far as it gets.
    fn actions(&self, sentence: &Sentence) -> Vec<Taken> {
        let Engine::Parser(parser) = &self.engine else { return Vec::new() };
        let (grammar, automaton) = (self.subject.grammar(), &self.subject.outcome().automaton);
        let entry = grammar.starts.iter().position(|&start| start == sentence.start);
        let (mut stack, mut position) = (Vec::from_iter(entry.map(|entry| automaton.entries[entry])), 0);
        let take = |(action, lookahead)| {
            let taken = Taken { state: *stack.last()?, position, action, lookahead };
            match action {
                Action::Shift => {
                    stack.push(automaton.states[taken.state].shift(sentence.tokens[position])?);
                    position += 1;
                }
                Action::Reduce(rule) => {
                    stack.truncate(stack.len() - grammar.rules[rule].rhs.len());
                    stack.push(automaton.states[*stack.last()?].goto(grammar.rules[rule].lhs)?);
                }
                Action::Accept => {}
            }
            Some(taken)
        };
        parser.trace(sentence).into_iter().map_while(take).collect()
    }

    /// The tree, with the fallback's help. `Err(None)` if the chart passed a limit.
    fn tree(&self, sentence: &Sentence) -> Result<Derivation, Option<DeadEnd>> {
        match &self.engine {
            Engine::Parser(parser) => parser.run_sentence(sentence, true).result.map_err(Some),
            Engine::Chart(chart) => {
                match chart.parse(sentence.start, &sentence.tokens, self.subject.limits) {
                    Ok(forest) => Ok(forest.best(self.subject.grammar())),
                    Err(Failure::Rejected { position, expected }) => {
                        Err(Some(DeadEnd { position, expected }))
                    }
                    Err(Failure::Limit(_)) => Err(None),
                }
            }
        }
    }

    fn fate(&self, sentence: &Sentence, taken: &[Taken], chosen: Option<&Derivation>) -> Fate {
        if taken.last().is_some_and(|last| last.action == Action::Accept) {
            let agrees = |chosen: &Derivation| {
                chosen.0.iter().zip(taken).all(|(&step, taken)| taken.action == step.into())
            };
            return if chosen.is_none_or(agrees) { Fate::Parsed } else { Fate::Strayed };
        }
        match (chosen.is_some() || self.tree(sentence).is_ok(), &self.engine) {
            (false, _) => Fate::Rejected,
            (true, Engine::Parser(_)) => Fate::GardenPath,
            (true, Engine::Chart(_)) => Fate::Parsed,
        }
    }

    fn entry(&self, number: usize, sentence: &Sentence, fate: Fate, taken: &[Taken]) -> Value {
        let (subject, grammar) = (self.subject, self.subject.grammar());
        let origin = match number.checked_sub(subject.inputs.len()) {
            None => "input",
            Some(index) if index < subject.compiled.corpus.len() => "corpus",
            Some(_) => "example",
        };
        let step = |taken: &Taken| {
            json!([subject.action_text(taken.action), taken.position, taken.lookahead, taken.state.index()])
        };
        let mut entry = json!({
            "origin": origin,
            "place": format!("{}:{}", sentence.span.source.name, sentence.span.line()),
            "fate": fate.name(),
            "words": words(sentence, 0..MOST_WORDS),
            "length": sentence.tokens.len(),
            "steps": taken.iter().take(MOST_ACTIONS).map(step).collect::<Value>(),
            "actions": taken.len(),
            "tokensRead": taken.iter().map(|taken| taken.lookahead).sum::<usize>(),
        });
        let tree = self.tree(sentence);
        let failure = match (&tree, &self.engine) {
            (Err(rejection), _) => rejection.clone(),
            (Ok(_), Engine::Parser(parser)) => parser.run_sentence(sentence, false).result.err(),
            (Ok(_), Engine::Chart(_)) => None,
        };
        if let Some(failure) = failure {
            entry["failure"] = self.failure(sentence, &failure);
        }
        let Ok(derivation) = tree else { return entry };

        let mut lookahead = Vec::new();
        for taken in taken.iter().filter(|_| fate != Fate::GardenPath) {
            lookahead.resize(taken.position + 1, 0);
            lookahead[taken.position] = lookahead[taken.position].max(taken.lookahead);
        }
        entry["tree"] = self.picture(sentence, &derivation, &lookahead).into();
        let chosen = number
            .checked_sub(subject.inputs.len())
            .and_then(|index| subject.outcome().learned.chosen.get(index));
        if let Some(Some(chosen)) = chosen.filter(|_| fate == Fate::Strayed) {
            entry["chosen"] = self.picture(sentence, chosen, &[]).into();
        }
        if self.has_heads && sentence.tokens.len() <= MOST_WORDS {
            let head = |head| if let Head::Word(word) = head { json!(word) } else { Value::Null };
            entry["heads"] = tagged::heads(grammar, &derivation).into_iter().map(head).collect();
        }
        entry
    }

    fn failure(&self, sentence: &Sentence, &DeadEnd { position, ref expected }: &DeadEnd) -> Value {
        let text = |&token: &TerminalId| self.subject.grammar().symbol_text(Symbol::Terminal(token));
        json!({
            "place": sentence.token_span(position).to_string(),
            "before": words(sentence, position.saturating_sub(12)..position),
            "from": words(sentence, position..position + 12),
            "unknown": sentence.tokens.get(position) == Some(&TerminalId::UNKNOWN),
            "expected": expected.iter().take(MOST_EXPECTED).map(text).collect::<Value>(),
            "more": expected.len().saturating_sub(MOST_EXPECTED),
        })
    }

    /// The tree, or of a long one the largest phrases within its first words.
    fn picture(&self, sentence: &Sentence, derivation: &Derivation, lookahead: &[usize]) -> String {
        let tree = Tree::new(self.subject.grammar(), derivation, sentence);
        let (mut pending, mut roots) = (vec![tree.root()], Vec::new());
        while let Some(subtree) = pending.pop() {
            if subtree.span().end <= MOST_WORDS {
                roots.push(subtree);
            } else {
                let begun: Vec<Subtree> =
                    subtree.children().take_while(|child| child.span().start < MOST_WORDS).collect();
                pending.extend(begun.into_iter().rev());
            }
        }
        svg::inline(roots, &Extras { lookahead, rival: None })
    }
}
