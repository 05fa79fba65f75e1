//! `mal_compile::chart`.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Range;

use mal_compile::{Error, Limit, chart, grammar};

use super::Auto;

fn strategy_variants(value: chart::Strategy) {
    match value {
        chart::Strategy::LeftCorner => {}
        chart::Strategy::Earley => {}
        chart::Strategy::TopDown(a) => {
            let _: chart::Agenda = a;
        }
        chart::Strategy::BottomUp(a) => {
            let _: chart::Agenda = a;
        }
        chart::Strategy::Cky => {}
        chart::Strategy::CkyLeftToRight => {}
        chart::Strategy::Glr => {}
        _ => {}
    }
}

fn strategy_traits(value: chart::Strategy) -> impl Clone + Copy + Debug + Default + Eq + PartialEq + Auto {
    value
}

fn subtree_label<'a>(this: chart::Subtree<'a>) -> &'a str {
    chart::Subtree::label(this)
}

fn subtree_is_word<'a>(this: chart::Subtree<'a>) -> bool {
    chart::Subtree::is_word(this)
}

fn subtree_span<'a>(this: chart::Subtree<'a>) -> Range<usize> {
    chart::Subtree::span(this)
}

fn subtree_children<'a>(this: chart::Subtree<'a>) -> impl Iterator<Item = chart::Subtree<'a>> {
    chart::Subtree::children(this)
}

fn subtree_traits(value: chart::Subtree<'_>) -> impl Clone + Copy + Debug + Display + Auto {
    value
}

fn tree_draw(this: &chart::Tree, width: usize) -> String {
    chart::Tree::draw(this, width)
}

fn tree_root(this: &chart::Tree) -> chart::Subtree<'_> {
    chart::Tree::root(this)
}

fn tree_probability(this: &chart::Tree) -> Option<chart::Probability> {
    chart::Tree::probability(this)
}

fn tree_to_json(this: &chart::Tree) -> String {
    chart::Tree::to_json(this)
}

fn tree_traits(value: chart::Tree) -> impl Clone + Debug + Display + PartialEq + Auto {
    value
}

fn parse_error_variants(value: chart::ParseError) {
    match value {
        chart::ParseError::Rejected(a) => {
            let _: chart::Rejection = a;
        }
        chart::ParseError::Limit(a) => {
            let _: Error = a;
        }
        _ => {}
    }
}

fn parse_error_traits(value: chart::ParseError) -> impl Clone + Debug + Display + std::error::Error + Auto {
    value
}

fn parser_new<'g>(grammar: &'g grammar::Grammar) -> chart::Parser<'g> {
    chart::Parser::new(grammar)
}

fn parser_with_strategy<'g>(grammar: &'g grammar::Grammar, strategy: chart::Strategy) -> chart::Parser<'g> {
    chart::Parser::with_strategy(grammar, strategy)
}

fn parser_limit<'g>(this: chart::Parser<'g>, limit: Limit, value: usize) -> chart::Parser<'g> {
    chart::Parser::limit(this, limit, value)
}

fn parser_parse<'g>(
    this: &chart::Parser<'g>,
    words: impl IntoIterator<Item = impl AsRef<str>>,
) -> Result<chart::Parses<'g>, chart::ParseError> {
    chart::Parser::parse(this, words)
}

fn parser_parse_all<'g>(
    this: &chart::Parser<'g>,
    sentences: &[impl AsRef<str> + Sync],
) -> Vec<Result<chart::Parses<'g>, chart::ParseError>> {
    chart::Parser::parse_all(this, sentences)
}

fn parser_trace<'g>(
    this: &chart::Parser<'g>,
    words: impl IntoIterator<Item = impl AsRef<str>>,
) -> Result<Vec<chart::TracedEdge>, Error> {
    chart::Parser::trace(this, words)
}

fn parser_traits(value: chart::Parser<'_>) -> impl Debug + Auto {
    value
}

fn parses_count(this: &chart::Parses<'_>) -> chart::Count {
    chart::Parses::count(this)
}

fn parses_best(this: &chart::Parses<'_>) -> chart::Tree {
    chart::Parses::best(this)
}

fn parses_trees(this: &chart::Parses<'_>) -> impl Iterator<Item = chart::Tree> {
    chart::Parses::trees(this)
}

fn parses_probability(this: &chart::Parses<'_>) -> Option<chart::Probability> {
    chart::Parses::probability(this)
}

fn parses_traits(value: chart::Parses<'_>) -> impl Clone + Debug + Auto {
    value
}

fn traced_edge_fields(value: chart::TracedEdge) {
    let _: Range<usize> = value.span;
    let _: String = value.rule;
    let _: String = value.cause;
}

fn traced_edge_traits(value: chart::TracedEdge) -> impl Clone + Debug + Display + Eq + PartialEq + Auto {
    value
}

fn sample(
    grammar: &grammar::Grammar,
    max_length: usize,
    seed: u64,
) -> Result<impl Iterator<Item = Vec<&str>>, Error> {
    chart::sample(grammar, max_length, seed)
}

fn count_is_infinite(this: &chart::Count) -> bool {
    chart::Count::is_infinite(this)
}

fn count_to_u64(this: &chart::Count) -> Option<u64> {
    chart::Count::to_u64(this)
}

fn count_traits(value: chart::Count) -> impl Clone + Debug + Display + Eq + Hash + PartialEq + Auto {
    value
}

fn probability_to_f64(this: chart::Probability) -> f64 {
    chart::Probability::to_f64(this)
}

fn probability_ln(this: chart::Probability) -> f64 {
    chart::Probability::ln(this)
}

fn probability_traits(
    value: chart::Probability,
) -> impl Clone + Copy + Debug + Display + PartialEq + PartialOrd + Auto {
    value
}

fn rejection_position(this: &chart::Rejection) -> usize {
    chart::Rejection::position(this)
}

fn rejection_expected(this: &chart::Rejection) -> impl Iterator<Item = &str> {
    chart::Rejection::expected(this)
}

fn rejection_unknown(this: &chart::Rejection) -> &[String] {
    chart::Rejection::unknown(this)
}

fn rejection_traits(
    value: chart::Rejection,
) -> impl Clone + Debug + Display + Eq + PartialEq + std::error::Error + Auto {
    value
}

const _: &[chart::Agenda] = &[chart::Agenda::BreadthFirst, chart::Agenda::DepthFirst];

fn agenda_traits(value: chart::Agenda) -> impl Clone + Copy + Debug + Default + Eq + PartialEq + Auto {
    value
}
