//! Packs the whole constraining grammar for the runtime's fallback, which looks for the cheapest tree.

use mal_runtime::v1::{Rules, Tables};
use mal_runtime::v2::{self, MarkedRules};

use super::moves::symbol_number;
use crate::analysis::lr::{Advice, Side};
use crate::grammar::{Associativity, Grammar, Precedence, Rule, RuleSet, Symbol, TerminalKind};

/// What a factor of e in probability costs. The least `f64` then still fits a `u32`.
const NAT: f64 = (1 << 22) as f64;
/// Without probabilities, a rule that learning dropped costs this many kept ones, so that the fallback's trees
/// look like those of the deterministic parser.
const DROPPED: u32 = 8;
/// Reading a keyword as a name is the last resort.
const YIELDING: u32 = 1 << 20;

/// The owned form of `MarkedRules`.
pub(crate) struct PackedRules {
    symbols: Vec<u32>,
    costs: Vec<u32>,
    levels: Vec<u32>,
    operators: Vec<[u32; 2]>,
    verdicts: Vec<[u32; 3]>,
    index: Vec<u32>,
}

impl PackedRules {
    pub fn new(grammar: &Grammar, tables: &Tables<'_>, kept: &RuleSet, advice: &Advice) -> Self {
        let rules = grammar.rules.values();
        // No input holds the `!` of recovery.
        let is_error = |symbol: &Symbol| {
            symbol.terminal().is_some_and(|t| grammar.terminals[t].kind == TerminalKind::Error)
        };
        let plain = grammar.rules.ids().filter(|&id| !grammar.rules[id].rhs.iter().any(is_error));
        let useful = grammar.useful(&RuleSet::from_ids(rules.len(), plain));
        let costs = grammar
            .rules
            .iter()
            .map(|(id, rule)| if useful.contains(id) { cost(rule, kept.contains(id)) } else { 0 });
        let mut packed = Self {
            symbols: rules
                .iter()
                .flat_map(|rule| &rule.rhs)
                .map(|&symbol| symbol_number(grammar, symbol))
                .collect::<Vec<_>>(),
            costs: costs.collect::<Vec<_>>(),
            levels: Vec::new(),
            operators: Vec::new(),
            verdicts: verdicts(advice),
            index: Vec::new(),
        };
        if rules.iter().any(|rule| rule.precedence.is_some()) {
            packed.levels = rules.iter().map(|rule| operator(rule.precedence)[0]).collect::<Vec<_>>();
            packed.operators =
                grammar.terminals.values().iter().map(|t| operator(t.precedence)).collect::<Vec<_>>();
        }
        packed.index = packed.rules().to_index(tables);
        packed
    }

    pub fn rules(&self) -> MarkedRules<'_> {
        let Self { symbols, costs, levels, operators, verdicts, index } = self;
        MarkedRules { rules: Rules { symbols, costs, levels, operators }, verdicts, index }
    }
}

fn verdicts(advice: &Advice) -> Vec<[u32; 3]> {
    // An entry point is no rule of the chart's.
    let number = |side| match side {
        Side::Shift(Some(rule)) => Some(v2::shift(rule.0)),
        Side::Reduce(rule) => Some(v2::reduction(rule.0)),
        Side::Shift(None) | Side::Accept => None,
    };
    let mut verdicts = Vec::new();
    for (winner, loser, token) in advice.rulings() {
        if let (Some(winner), Some(loser)) = (number(winner), number(loser)) {
            verdicts.push([winner, loser, token.map_or(v2::ANY_TOKEN, |token| token.0)]);
        }
    }
    verdicts.sort_unstable();
    verdicts
}

fn cost(rule: &Rule, kept: bool) -> u32 {
    match rule.probability {
        Some(probability) => ((-probability.ln() * NAT).round() as u32).max(1),
        None if rule.yields => YIELDING,
        None if kept => 1,
        None => DROPPED,
    }
}

fn operator(precedence: Option<Precedence>) -> [u32; 2] {
    precedence.map_or([0, 0], |Precedence { level, associativity }| match associativity {
        Associativity::Left => [level + 1, 0],
        Associativity::Right => [level + 1, 1],
        Associativity::None => [level + 1, 2],
        Associativity::Undeclared => [level + 1, 3],
    })
}
