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

pub(crate) use model::PackedModel;
#[cfg(feature = "treebank")]
pub(crate) use model::move_of;
#[cfg(feature = "parse")]
pub(crate) use model::stacks;
pub(crate) use moves::{move_number, symbol_number};
pub(crate) use pack::Packed;
pub(crate) use rules::PackedRules;

use crate::analysis::lr::Automaton;
#[cfg(any(test, feature = "cli"))]
use crate::base::{Limit, Limits};
#[cfg(feature = "parse")]
use crate::grammar::Sentence;
use crate::grammar::{Derivation, Grammar, NonterminalId, RuleId, Step, TerminalId};

/// A deterministic parser, ready to run.
pub(crate) struct Parser<'g> {
    grammar: &'g Grammar,
    packed: Packed,
    /// Only the methods that take a `Sentence` use it.
    #[cfg(feature = "parse")]
    model: Option<(PackedModel, std::sync::Arc<crate::analysis::lr::Model>)>,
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
        Self {
            grammar,
            packed: Packed::new(grammar, automaton),
            #[cfg(feature = "parse")]
            model: automaton.model.clone().map(|model| (PackedModel::new(grammar, &model), model)),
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
        let tables = self.packed.tables();
        let mut machine = Machine::new(&tables, self.entry(start));
        (machine.run(&terminals(tokens)) == Halt::Accepted).then(|| derivation(machine.steps()))
    }

    /// The steps that it takes, as far as it gets, and whether it accepts.
    pub fn steps(&self, start: NonterminalId, tokens: &[TerminalId]) -> (Vec<Step>, bool) {
        let tables = self.packed.tables();
        let mut machine = Machine::new(&tables, self.entry(start));
        let is_accepted = machine.run(&terminals(tokens)) == Halt::Accepted;
        (derivation(machine.steps()).0, is_accepted)
    }

    /// The derivation, or where the input goes wrong.
    pub fn parse(&self, start: NonterminalId, tokens: &[TerminalId]) -> Result<Derivation, DeadEnd> {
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
        match self.scored(sentence) {
            Some(scored) => Ok(derivation(scored.result?.into_iter())),
            None => self.parse(sentence.start, &sentence.tokens),
        }
    }

    /// What the scored machine makes of `sentence`, if the parser has a model.
    #[cfg(feature = "parse")]
    fn scored(&self, sentence: &Sentence) -> Option<mal_runtime::v2::Scored> {
        let (packed, model) = self.model.as_ref()?;
        let (tables, network) = (self.packed.tables(), packed.model(model));
        Some(mal_runtime::v2::derive_scored(stacks(
            self.grammar,
            &tables,
            &network,
            sentence,
            model.is_tagged,
        )))
    }

    /// Also counts the tokens read. With `fallback`, chart-parses what the deterministic parser rejects.
    #[cfg(any(test, feature = "cli"))]
    pub fn run(&self, start: NonterminalId, tokens: &[TerminalId], fallback: bool) -> Run {
        let (tables, input) = (self.packed.tables(), terminals(tokens));
        let (mut machine, mut reads) = (Machine::new(&tables, self.entry(start)), Vec::new());
        if machine.run_observed(&input, |read| reads.push(read as u32)) == Halt::Accepted {
            return Run::new(Ok(derivation(machine.steps())), &reads);
        }
        self.fall_back(start, tokens, fallback, &reads, || machine.rejection(&input, 0))
    }

    /// The same for a sentence.
    #[cfg(feature = "cli")]
    pub fn run_sentence(&self, sentence: &Sentence, fallback: bool) -> Run {
        let Some(scored) = self.scored(sentence) else {
            return self.run(sentence.start, &sentence.tokens, fallback);
        };
        match scored.result {
            Ok(steps) => Run::new(Ok(derivation(steps.into_iter())), &scored.reads),
            Err(rejection) => {
                self.fall_back(sentence.start, &sentence.tokens, fallback, &scored.reads, || rejection)
            }
        }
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
        let rules = rules.get_or_init(|| PackedRules::new(self.grammar, kept, advice));
        match mal_runtime::v2::chart_parse_marked(
            &self.packed.tables(),
            &rules.rules(),
            self.entry(start),
            &terminals(tokens),
            *edge_limit,
        ) {
            Ok(steps) => Run { fallback: true, ..Run::new(Ok(derivation(steps.into_iter())), reads) },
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
        let (steps, reads) = match self.scored(sentence) {
            Some(scored) => (scored.result.unwrap_or(scored.abandoned), scored.reads),
            None => {
                let (tables, mut reads) = (self.packed.tables(), Vec::new());
                let mut machine = Machine::new(&tables, self.entry(sentence.start));
                machine.run_observed(&terminals(&sentence.tokens), |read| reads.push(read as u32));
                (machine.steps().collect(), reads)
            }
        };
        let actions = derivation(steps.into_iter()).0.into_iter().map(Action::from);
        actions.chain([Action::Accept]).zip(reads.into_iter().map(|read| read as usize)).collect()
    }

    fn entry(&self, start: NonterminalId) -> usize {
        self.grammar
            .starts
            .iter()
            .position(|&entry| entry == start)
            .expect("parsing starts at an entry point")
    }
}

impl From<v1::Rejection> for DeadEnd {
    fn from(v1::Rejection { position, expected }: v1::Rejection) -> Self {
        Self { position, expected: expected.into_iter().map(TerminalId).collect::<Vec<_>>() }
    }
}

fn terminals(tokens: &[TerminalId]) -> Vec<u32> {
    tokens.iter().chain([&TerminalId::END]).map(|terminal| terminal.0).collect()
}

pub(crate) fn derivation(steps: impl Iterator<Item = v1::Step>) -> Derivation {
    Derivation(
        steps
            .map(|step| step.rule().map_or(Step::Shift, |rule| Step::Reduce(RuleId(rule))))
            .collect::<Vec<_>>(),
    )
}
