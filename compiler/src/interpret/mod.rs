//! Runs an automaton without compiling it: packs it into tables, and gives them to the runtime's own machine.
//!
//! Generated table parsers hold the same tables and run the same code, so the two cannot disagree.

mod pack;
mod rows;

use mal_runtime::v1::{self, Halt, Machine};

pub(crate) use pack::{Packed, bits, symbol_number};

use crate::grammar::{Derivation, Grammar, NonterminalId, RuleId, Step, TerminalId};
use crate::lr::Automaton;

/// A deterministic parser, ready to run.
pub(crate) struct Parser<'g> {
    grammar: &'g Grammar,
    packed: Packed,
}

/// What became of one input.
pub(crate) struct Run {
    pub result: Result<Derivation, Rejection>,
    /// Whether the derivation came from the fallback.
    pub fallback: bool,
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
        Self { grammar, packed: Packed::new(grammar, automaton) }
    }

    /// The deterministic parser's derivation. Spends nothing on explaining a rejection.
    pub fn derive(&self, start: NonterminalId, tokens: &[TerminalId]) -> Option<Derivation> {
        let tables = self.packed.tables();
        let mut machine = Machine::new(&tables, self.entry(start));
        (machine.run(&terminals(tokens)) == Halt::Accepted).then(|| derivation(machine.steps()))
    }

    pub fn run(&self, start: NonterminalId, tokens: &[TerminalId], _fallback: bool) -> Run {
        let (tables, input) = (self.packed.tables(), terminals(tokens));
        let mut machine = Machine::new(&tables, self.entry(start));
        let accepted = machine.run(&input) == Halt::Accepted;
        let (actions, tokens_read) = (machine.steps().len() + usize::from(accepted), machine.tokens_read());
        let result =
            if accepted { Ok(derivation(machine.steps())) } else { Err(machine.rejection(&input, 0).into()) };
        Run { result, fallback: false, actions, tokens_read }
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
        Self { position, expected: expected.into_iter().map(TerminalId).collect() }
    }
}

fn terminals(tokens: &[TerminalId]) -> Vec<u32> {
    tokens.iter().chain([&TerminalId::END]).map(|terminal| terminal.0).collect()
}

fn derivation(steps: impl Iterator<Item = v1::Step>) -> Derivation {
    Derivation(steps.map(|step| step.rule().map_or(Step::Shift, |rule| Step::Reduce(RuleId(rule)))).collect())
}
