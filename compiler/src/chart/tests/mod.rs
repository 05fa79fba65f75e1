//! Every strategy and query, held against a reference that knows nothing of charts.

mod near;
mod queries;
mod reference;
mod strategies;

use super::{Agenda, Chart, Failure, Forest, Strategy};
use crate::base::Limits;
use crate::grammar::{Grammar, testing};

const STRATEGIES: [Strategy; 9] = [
    Strategy::LeftCorner,
    Strategy::Earley,
    Strategy::TopDown(Agenda::BreadthFirst),
    Strategy::TopDown(Agenda::DepthFirst),
    Strategy::BottomUp(Agenda::BreadthFirst),
    Strategy::BottomUp(Agenda::DepthFirst),
    Strategy::Cky,
    Strategy::CkyLeftToRight,
    Strategy::Glr,
];

fn parse_under(
    grammar: &Grammar,
    strategy: Strategy,
    text: &str,
    limits: &Limits,
) -> Result<Forest, Failure> {
    let tokens = testing::sentence(grammar, text).tokens;
    Chart::new(grammar, &grammar.all_rules(), strategy).parse(grammar.start(), &tokens, limits)
}

fn parse(grammar: &Grammar, text: &str) -> Forest {
    parse_under(grammar, Strategy::default(), text, &Limits::default()).unwrap()
}

/// The seeds of a property test. `MAL_SEEDS` asks for a longer run.
fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("MAL_SEEDS").map_or(usual, |count| count.parse().unwrap())
}
