//! Runs an automaton without compiling it: packs it into tables, and gives them to the runtime's own machine.
//!
//! Generated table parsers hold the same tables and run the same code, so the two cannot disagree.

mod moves;
mod pack;
mod rows;
mod rules;
#[cfg(test)]
mod tests;

use mal_runtime::v1::{self, Halt, Machine};

pub(crate) use pack::Packed;
pub(crate) use rules::PackedRules;

use crate::analysis::lr::Automaton;
#[cfg(any(test, feature = "cli"))]
use crate::base::{Limit, Limits};
use crate::grammar::{Derivation, Grammar, NonterminalId, RuleId, Step, TerminalId};

/// A deterministic parser, ready to run.
pub(crate) struct Parser<'g> {
    grammar: &'g Grammar,
    packed: Packed,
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
    pub result: Result<Derivation, Rejection>,
    /// Whether the derivation came from the fallback.
    pub fallback: bool,
    /// Whether the fallback passed `Limit::ForestSize`, so that the rejection is the deterministic parser's.
    pub passed_limit: bool,
    /// The shifts, reductions and accept of the deterministic parser, as far as it got.
    pub actions: usize,
    /// The sum, over those, of the tokens that each one's decision looked at.
    pub tokens_read: usize,
}

/// Where an input goes wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Rejection {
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
            #[cfg(any(test, feature = "cli"))]
            fallback: Fallback {
                kept: automaton.rules.clone(),
                advice: automaton.advice.clone(),
                rules: Default::default(),
                edge_limit: Limits::default().get(Limit::ForestSize),
            },
        }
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
    pub fn parse(&self, start: NonterminalId, tokens: &[TerminalId]) -> Result<Derivation, Rejection> {
        let (tables, input) = (self.packed.tables(), terminals(tokens));
        let mut machine = Machine::new(&tables, self.entry(start));
        match machine.run(&input) {
            Halt::Accepted => Ok(derivation(machine.steps())),
            _ => Err(machine.rejection(&input, 0).into()),
        }
    }

    /// Also counts the tokens read. With `fallback`, chart-parses what the deterministic parser rejects.
    #[cfg(any(test, feature = "cli"))]
    pub fn run(&self, start: NonterminalId, tokens: &[TerminalId], fallback: bool) -> Run {
        let (tables, input, entry) = (self.packed.tables(), terminals(tokens), self.entry(start));
        let mut machine = Machine::new(&tables, entry);
        let (mut actions, mut tokens_read) = (0, 0);
        let count = |read| (actions, tokens_read) = (actions + 1, tokens_read + read);
        let accepted = machine.run_observed(&input, count) == Halt::Accepted;
        let charted = if fallback && !accepted {
            let Fallback { kept, advice, rules, edge_limit } = &self.fallback;
            let rules = rules.get_or_init(|| PackedRules::new(self.grammar, kept, advice));
            Some(mal_runtime::v2::chart_parse_marked(&tables, &rules.rules(), entry, &input, *edge_limit))
        } else {
            None
        };
        let (fallback, passed_limit) =
            (matches!(charted, Some(Ok(_))), charted == Some(Err(v1::ChartFailure::TooLarge)));
        let result = match charted {
            None if accepted => Ok(derivation(machine.steps())),
            Some(Ok(steps)) => Ok(derivation(steps.into_iter())),
            Some(Err(v1::ChartFailure::Rejected(rejection))) => Err(rejection.into()),
            None | Some(Err(v1::ChartFailure::TooLarge)) => Err(machine.rejection(&input, 0).into()),
        };
        Run { result, fallback, passed_limit, actions, tokens_read }
    }

    /// Each action of the deterministic parser, as far as it gets, with the tokens that its decision looked at.
    #[cfg(feature = "cli")]
    pub fn trace(
        &self,
        start: NonterminalId,
        tokens: &[TerminalId],
    ) -> Vec<(crate::analysis::lr::Action, usize)> {
        use crate::analysis::lr::Action;
        let (tables, mut reads) = (self.packed.tables(), Vec::new());
        let mut machine = Machine::new(&tables, self.entry(start));
        machine.run_observed(&terminals(tokens), |read| reads.push(read));
        let actions = machine
            .steps()
            .map(|step| step.rule().map_or(Action::Shift, |rule| Action::Reduce(RuleId(rule))));
        actions.chain([Action::Accept]).zip(reads).collect()
    }

    fn entry(&self, start: NonterminalId) -> usize {
        self.grammar
            .starts
            .iter()
            .position(|&entry| entry == start)
            .expect("parsing starts at an entry point")
    }
}

impl From<v1::Rejection> for Rejection {
    fn from(v1::Rejection { position, expected }: v1::Rejection) -> Self {
        Self { position, expected: expected.into_iter().map(TerminalId).collect::<Vec<_>>() }
    }
}

fn terminals(tokens: &[TerminalId]) -> Vec<u32> {
    tokens.iter().chain([&TerminalId::END]).map(|terminal| terminal.0).collect()
}

fn derivation(steps: impl Iterator<Item = v1::Step>) -> Derivation {
    Derivation(
        steps
            .map(|step| step.rule().map_or(Step::Shift, |rule| Step::Reduce(RuleId(rule))))
            .collect::<Vec<_>>(),
    )
}
