//! Runs an automaton without compiling it: packs it into tables, and gives them to the runtime's own machine.
//!
//! Generated table parsers hold the same tables and run the same code, so the two cannot disagree.

mod model;
mod moves;
mod pack;
mod rows;
mod rules;
#[cfg(test)]
mod tests;

use mal_runtime::v1::{self, Halt, Machine};
use mal_runtime::v2::{Guide, Scored};

pub(crate) use model::PackedGuide;
#[cfg(feature = "treebank")]
pub(crate) use model::{PackedModel, model_input, move_of};
pub(crate) use moves::{move_number, symbol_number};
pub(crate) use pack::Packed;
pub(crate) use rules::PackedRules;

use crate::analysis::lr::Automaton;
#[cfg(any(test, feature = "cli"))]
use crate::base::{Limit, Limits};
use crate::grammar::{Derivation, Grammar, NonterminalId, RuleId, Sentence, Step, TerminalId};

/// A deterministic parser, ready to run.
pub(crate) struct Parser<'g> {
    grammar: &'g Grammar,
    packed: Packed,
    guide: Option<PackedGuide>,
    #[cfg(any(test, feature = "cli"))]
    fallback: Fallback,
}

#[cfg(any(test, feature = "cli"))]
struct Fallback {
    kept: crate::grammar::RuleSet,
    advice: crate::analysis::lr::Advice,
    /// Packed when first needed.
    rules: std::sync::OnceLock<PackedRules>,
    edge_limit: usize,
}

/// What became of one input.
#[cfg(any(test, feature = "cli"))]
pub(crate) struct Run {
    pub result: Result<Derivation, DeadEnd>,
    /// Whether the derivation came from the fallback.
    pub fallback: bool,
    /// Whether the fallback passed `Limit::ForestSize`, so that the rejection is the deterministic parser's.
    pub passed_limit: bool,
    /// The shifts, reductions and accept of the deterministic parser, as far as it got.
    pub actions: usize,
    /// The sum, over those, of the tokens that each one's decision looked at.
    pub tokens_read: usize,
}

#[cfg(any(test, feature = "cli"))]
impl Run {
    fn new(result: Result<Derivation, DeadEnd>, reads: &[u32]) -> Self {
        let tokens_read = reads.iter().map(|&read| read as usize).sum();
        Self { result, fallback: false, passed_limit: false, actions: reads.len(), tokens_read }
    }
}

/// Where an input goes wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct DeadEnd {
    /// The index of the first wrong token, or the number of tokens if the input ends too soon.
    pub position: usize,
    /// What could stand there, in order.
    pub expected: Vec<TerminalId>,
}

impl<'g> Parser<'g> {
    pub fn new(grammar: &'g Grammar, automaton: &Automaton) -> Self {
        let packed = Packed::new(grammar, automaton);
        Self {
            grammar,
            guide: PackedGuide::new(grammar, automaton, &packed),
            packed,
            #[cfg(any(test, feature = "cli"))]
            fallback: Fallback {
                kept: automaton.rules.clone(),
                advice: automaton.advice.clone(),
                rules: Default::default(),
                edge_limit: Limits::default().get(Limit::ForestSize),
            },
        }
    }

    #[cfg(feature = "parse")]
    pub fn tables(&self) -> v1::Tables<'_> {
        self.packed.tables()
    }

    /// Sets the limit on the fallback's chart.
    #[cfg(any(test, feature = "cli"))]
    pub fn with_limits(mut self, limits: &Limits) -> Self {
        self.fallback.edge_limit = limits.get(Limit::ForestSize);
        self
    }

    /// The deterministic parser's derivation. Spends nothing on explaining a rejection.
    pub fn derive(&self, start: NonterminalId, tokens: &[TerminalId]) -> Option<Derivation> {
        let (steps, is_accepted) = self.steps(start, tokens);
        is_accepted.then_some(Derivation(steps))
    }

    /// The steps that it takes, as far as it gets, and whether it accepts.
    pub fn steps(&self, start: NonterminalId, tokens: &[TerminalId]) -> (Vec<Step>, bool) {
        let steps = |scored: Scored| (derivation(scored.steps()).0, scored.is_accepted());
        if let Some(steps) = self.scored(start, tokens, None, steps) {
            return steps;
        }
        let tables = self.packed.tables();
        let mut machine = Machine::new(&tables, self.entry(start));
        let is_accepted = machine.run(&terminals(tokens)) == Halt::Accepted;
        (derivation(machine.steps()).0, is_accepted)
    }

    /// The derivation, or where the input goes wrong.
    pub fn parse(&self, start: NonterminalId, tokens: &[TerminalId]) -> Result<Derivation, DeadEnd> {
        if let Some(result) = self.scored(start, tokens, None, result_of) {
            return result;
        }
        let (tables, input) = (self.packed.tables(), terminals(tokens));
        let mut machine = Machine::new(&tables, self.entry(start));
        match machine.run(&input) {
            Halt::Accepted => Ok(derivation(machine.steps())),
            _ => Err(machine.rejection(&input, 0).into()),
        }
    }

    /// The same for a sentence, whose words a scored parser reads.
    #[cfg(feature = "parse")]
    pub fn parse_sentence(&self, sentence: &Sentence) -> Result<Derivation, DeadEnd> {
        let scored = self.scored(sentence.start, &sentence.tokens, Some(sentence), result_of);
        scored.unwrap_or_else(|| self.parse(sentence.start, &sentence.tokens))
    }

    /// If the parser has a guide, gives `then` what the scored machine makes of `tokens`. A network needs their `words`.
    #[cfg_attr(not(feature = "parse"), expect(unused_variables, reason = "a build script runs no network"))]
    fn scored<T>(
        &self,
        start: NonterminalId,
        tokens: &[TerminalId],
        words: Option<&Sentence>,
        then: impl FnOnce(Scored) -> T,
    ) -> Option<T> {
        let (tables, entry) = (self.packed.tables(), self.entry(start));
        match self.guide.as_ref()? {
            PackedGuide::Counts(packed) => {
                let input: Vec<_> = tokens.iter().map(|token| [token.0, 0]).collect();
                Some(then(packed.counts().derive(&tables, entry, &input)))
            }
            #[cfg(feature = "parse")]
            PackedGuide::Network(packed, model) => {
                let network = packed.model(model);
                let (_, input) = model::model_input(self.grammar, &network, words?, model.is_tagged);
                Some(then(network.derive(&tables, entry, &input)))
            }
            #[cfg(not(feature = "parse"))]
            PackedGuide::Network(..) => None,
        }
    }

    /// Also counts the tokens read. With `fallback`, chart-parses what the deterministic parser rejects.
    #[cfg(test)]
    pub fn run(&self, start: NonterminalId, tokens: &[TerminalId], fallback: bool) -> Run {
        self.run_words(start, tokens, None, fallback)
    }

    /// The same for a sentence.
    #[cfg(feature = "cli")]
    pub fn run_sentence(&self, sentence: &Sentence, fallback: bool) -> Run {
        self.run_words(sentence.start, &sentence.tokens, Some(sentence), fallback)
    }

    #[cfg(any(test, feature = "cli"))]
    fn run_words(
        &self,
        start: NonterminalId,
        tokens: &[TerminalId],
        words: Option<&Sentence>,
        fallback: bool,
    ) -> Run {
        let run = |scored: Scored| match scored.is_accepted() {
            true => Run::new(Ok(derivation(scored.steps())), &scored.reads()),
            false => self.fall_back(start, tokens, fallback, &scored.reads(), || scored.rejection()),
        };
        if let Some(run) = self.scored(start, tokens, words, run) {
            return run;
        }
        let (tables, input) = (self.packed.tables(), terminals(tokens));
        let (mut machine, mut reads) = (Machine::new(&tables, self.entry(start)), Vec::new());
        if machine.run_observed(&input, |read| reads.push(read as u32)) == Halt::Accepted {
            return Run::new(Ok(derivation(machine.steps())), &reads);
        }
        self.fall_back(start, tokens, fallback, &reads, || machine.rejection(&input, 0))
    }

    /// What becomes of an input that the deterministic parser rejects. Its `rejection` is costly.
    #[cfg(any(test, feature = "cli"))]
    fn fall_back(
        &self,
        start: NonterminalId,
        tokens: &[TerminalId],
        is_wanted: bool,
        reads: &[u32],
        rejection: impl FnOnce() -> v1::Rejection,
    ) -> Run {
        if !is_wanted {
            return Run::new(Err(rejection().into()), reads);
        }
        let Fallback { kept, advice, rules, edge_limit } = &self.fallback;
        let (tables, input) = (self.packed.tables(), terminals(tokens));
        let rules = rules.get_or_init(|| PackedRules::new(self.grammar, &tables, kept, advice)).rules();
        match mal_runtime::v2::chart_parse_marked(&tables, &rules, self.entry(start), &input, *edge_limit) {
            Ok(steps) => Run { fallback: true, ..Run::new(Ok(derivation(steps)), reads) },
            Err(v1::ChartFailure::Rejected(rejection)) => Run::new(Err(rejection.into()), reads),
            Err(v1::ChartFailure::TooLarge) => {
                Run { passed_limit: true, ..Run::new(Err(rejection().into()), reads) }
            }
        }
    }

    /// Each action of the deterministic parser, as far as it gets, with the tokens that its decision looked at.
    #[cfg(feature = "cli")]
    pub fn trace(&self, sentence: &Sentence) -> Vec<(crate::analysis::lr::Action, usize)> {
        use crate::analysis::lr::Action;
        let both = |scored: Scored| (scored.steps(), scored.reads());
        let (steps, reads) = match self.scored(sentence.start, &sentence.tokens, Some(sentence), both) {
            Some(both) => both,
            None => {
                let (tables, mut reads) = (self.packed.tables(), Vec::new());
                let mut machine = Machine::new(&tables, self.entry(sentence.start));
                machine.run_observed(&terminals(&sentence.tokens), |read| reads.push(read as u32));
                (machine.steps().collect(), reads)
            }
        };
        let actions = derivation(steps).0.into_iter().map(Action::from);
        actions.chain([Action::Accept]).zip(reads.into_iter().map(|read| read as usize)).collect()
    }

    fn entry(&self, start: NonterminalId) -> usize {
        moves::entry_number(self.grammar, start)
    }
}

fn result_of(scored: Scored) -> Result<Derivation, DeadEnd> {
    if scored.is_accepted() { Ok(derivation(scored.steps())) } else { Err(scored.rejection().into()) }
}

impl From<v1::Rejection> for DeadEnd {
    fn from(v1::Rejection { position, expected }: v1::Rejection) -> Self {
        Self { position, expected: expected.into_iter().map(TerminalId).collect::<Vec<_>>() }
    }
}

fn terminals(tokens: &[TerminalId]) -> Vec<u32> {
    tokens.iter().chain([&TerminalId::END]).map(|terminal| terminal.0).collect()
}

pub(crate) fn derivation(steps: impl IntoIterator<Item = v1::Step>) -> Derivation {
    let step = |step: v1::Step| step.rule().map_or(Step::Shift, |rule| Step::Reduce(RuleId(rule)));
    Derivation(steps.into_iter().map(step).collect::<Vec<_>>())
}
