//! `mal_runtime::v1`.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;

use mal_runtime::{Parsed, Recovered, Text, Tree, v1};

use super::Auto;

fn actions_text<S: v1::Actions>(this: &S, lexeme: &v1::Lexeme<S::Token, S::Location>) -> S::Text {
    S::text(this, lexeme)
}

fn actions_shift<S: v1::Actions>(
    this: &mut S,
    lexeme: v1::Lexeme<S::Token, S::Location>,
    text: S::Text,
) -> Result<(), S::Error> {
    S::shift(this, lexeme, text)
}

fn actions_reduce<S: v1::Actions>(this: &mut S, rule: u32) -> Result<(), S::Error> {
    S::reduce(this, rule)
}

fn actions_shift_error<S: v1::Actions>(
    this: &mut S,
    error: mal_runtime::ParseError<S::Location, S::Token, S::Error>,
    start: S::Location,
    end: S::Location,
) {
    S::shift_error(this, error, start, end)
}

fn error_of<A: v1::Actions>(
    value: v1::ErrorOf<A>,
) -> mal_runtime::ParseError<A::Location, A::Token, A::Error> {
    value
}

fn lexeme_fields<T, L>(terminal: u32, token: T, start: L, end: L) -> v1::Lexeme<T, L> {
    v1::Lexeme { terminal, token, start, end }
}

fn lexeme_auto_traits<T: Auto, L: Auto>(value: v1::Lexeme<T, L>) -> impl Auto {
    value
}

fn lexeme_clone<T: Clone, L: Clone>(value: v1::Lexeme<T, L>) -> impl Clone {
    value
}

fn lexeme_copy<T: Copy, L: Copy>(value: v1::Lexeme<T, L>) -> impl Copy {
    value
}

fn lexeme_debug<T: Debug, L: Debug>(value: v1::Lexeme<T, L>) -> impl Debug {
    value
}

fn lexeme_partial_eq<T: PartialEq, L: PartialEq>(value: v1::Lexeme<T, L>) -> impl PartialEq {
    value
}

fn lexeme_eq<T: Eq, L: Eq>(value: v1::Lexeme<T, L>) -> impl Eq {
    value
}

fn lexeme_of<A: v1::Actions>(value: v1::LexemeOf<A>) -> v1::Lexeme<A::Token, A::Location> {
    value
}

fn rejection_fields(position: usize, expected: Vec<u32>) -> v1::Rejection {
    v1::Rejection { position, expected }
}

fn rejection_traits(value: v1::Rejection) -> impl Clone + Debug + Eq + PartialEq + Auto {
    value
}

fn chart_failure_variants(value: v1::ChartFailure) {
    match value {
        v1::ChartFailure::Rejected(a) => {
            let _: v1::Rejection = a;
        }
        v1::ChartFailure::TooLarge => {}
    }
}

fn chart_failure_traits(value: v1::ChartFailure) -> impl Clone + Debug + Eq + PartialEq + Auto {
    value
}

fn rules_fields<'a>(
    symbols: &'a [u32],
    costs: &'a [u32],
    levels: &'a [u32],
    operators: &'a [[u32; 2]],
) -> v1::Rules<'a> {
    v1::Rules { symbols, costs, levels, operators }
}

fn rules_traits(value: v1::Rules<'_>) -> impl Clone + Copy + Debug + Auto {
    value
}

fn chart_parse(
    tables: &v1::Tables<'_>,
    rules: &v1::Rules<'_>,
    entry: usize,
    input: &[u32],
    limit: usize,
) -> Result<Vec<v1::Step>, v1::ChartFailure> {
    v1::chart_parse(tables, rules, entry, input, limit)
}

fn parse_with_fallback<A: v1::Actions, T>(
    tables: &v1::Tables<'_>,
    rules: &v1::Rules<'_>,
    entry: usize,
    lexemes: impl Iterator<Item = v1::LexemeOf<A>>,
    actions: A,
    finish: impl FnOnce(A) -> T,
) -> Result<Parsed<T>, v1::ErrorOf<A>> {
    v1::parse_with_fallback(tables, rules, entry, lexemes, actions, finish)
}

fn alternatives(names: &[String]) -> String {
    v1::alternatives(names)
}

fn halt_variants(value: v1::Halt) {
    match value {
        v1::Halt::Accepted => {}
        v1::Halt::Rejected => {}
        v1::Halt::TooDeep => {}
        v1::Halt::Hungry => {}
    }
}

fn halt_traits(value: v1::Halt) -> impl Clone + Copy + Debug + Eq + PartialEq + Auto {
    value
}

fn machine_rejection(this: &mut v1::Machine<'_>, window: &[u32], base: usize) -> v1::Rejection {
    v1::Machine::rejection(this, window, base)
}

fn machine_new<'t>(tables: &'t v1::Tables<'t>, entry: usize) -> v1::Machine<'t> {
    v1::Machine::new(tables, entry)
}

fn machine_steps<'t>(this: &v1::Machine<'t>) -> impl Iterator<Item = v1::Step> {
    v1::Machine::steps(this)
}

fn machine_run<'t>(this: &mut v1::Machine<'t>, input: &[u32]) -> v1::Halt {
    v1::Machine::run(this, input)
}

fn machine_run_observed<'t>(
    this: &mut v1::Machine<'t>,
    input: &[u32],
    observe: impl FnMut(usize),
) -> v1::Halt {
    v1::Machine::run_observed(this, input, observe)
}

fn machine_traits(value: v1::Machine<'_>) -> impl Clone + Debug + Auto {
    value
}

fn step_rule(this: v1::Step) -> Option<u32> {
    v1::Step::rule(this)
}

fn step_traits(value: v1::Step) -> impl Clone + Copy + Debug + Eq + PartialEq + Auto {
    value
}

fn push_new<A: v1::Actions>(tables: &'static v1::Tables<'static>, entry: usize, actions: A) -> v1::Push<A> {
    v1::Push::<A>::new(tables, entry, actions)
}

fn push_push<A: v1::Actions>(
    this: &mut v1::Push<A>,
    lexeme: v1::LexemeOf<A>,
    text: A::Text,
) -> Result<(), v1::ErrorOf<A>> {
    v1::Push::<A>::push(this, lexeme, text)
}

fn push_next_terminals<A: v1::Actions>(this: &v1::Push<A>) -> Vec<u32> {
    v1::Push::<A>::next_terminals(this)
}

fn push_next_names<A: v1::Actions>(this: &v1::Push<A>) -> Vec<&'static str> {
    v1::Push::<A>::next_names(this)
}

fn push_is_complete<A: v1::Actions>(this: &v1::Push<A>) -> bool {
    v1::Push::<A>::is_complete(this)
}

fn push_finish<A: v1::Actions>(this: v1::Push<A>) -> Result<A, v1::ErrorOf<A>> {
    v1::Push::<A>::finish(this)
}

fn push_auto_traits<A: v1::Actions + Auto>(value: v1::Push<A>) -> impl Auto
where
    A::Location: Auto,
    A::Text: Auto,
    A::Token: Auto,
{
    value
}

fn parse_recovering<A: v1::Actions<Token: Clone>, T>(
    tables: &v1::Tables<'_>,
    entry: usize,
    lexemes: impl Iterator<Item = v1::LexemeOf<A>>,
    missing: fn(u32) -> Option<A::Token>,
    actions: A,
    finish: impl FnOnce(A) -> T,
) -> Recovered<T, v1::ErrorOf<A>> {
    v1::parse_recovering(tables, entry, lexemes, missing, actions, finish)
}

fn diagnose<T, L: Clone + Default, E>(
    tables: &v1::Tables<'_>,
    entry: usize,
    lexemes: impl Iterator<Item = v1::Lexeme<T, L>>,
) -> mal_runtime::ParseError<L, T, E> {
    v1::diagnose(tables, entry, lexemes)
}

fn parse<A: v1::Actions>(
    tables: &v1::Tables<'_>,
    entry: usize,
    lexemes: impl Iterator<Item = v1::LexemeOf<A>>,
    actions: &mut A,
) -> Result<(), v1::ErrorOf<A>> {
    v1::parse(tables, entry, lexemes, actions)
}

fn parse_lazily<A: v1::Actions>(
    tables: &v1::Tables<'_>,
    entry: usize,
    lexemes: impl Iterator<Item = v1::LexemeOf<A>>,
    actions: &mut A,
) -> Result<(), v1::ErrorOf<A>> {
    v1::parse_lazily(tables, entry, lexemes, actions)
}

const _: () = assert!(v1::END == 0_u32);

fn tables_fields<'a>(
    entries: &'a [[u32; 2]],
    states: &'a [[u32; 6]],
    moves: &'a [[u32; 6]],
    branches: &'a [[u32; 3]],
    cells: &'a [u32],
    value_bits: u32,
    candidates: &'a [[u32; 2]],
    terminals: &'a [u32],
    members: &'a [u32],
    hidden: &'a [u32],
    names: &'a [&'a str],
    error_terminal: u32,
    symbols: usize,
    probe: usize,
    lookahead: usize,
    loop_limit: usize,
    max_depth: usize,
) -> v1::Tables<'a> {
    v1::Tables {
        entries,
        states,
        moves,
        branches,
        cells,
        value_bits,
        candidates,
        terminals,
        members,
        hidden,
        names,
        error_terminal,
        symbols,
        probe,
        lookahead,
        loop_limit,
        max_depth,
    }
}

fn tables_traits(value: v1::Tables<'_>) -> impl Clone + Copy + Debug + Auto {
    value
}

const _: () = assert!(v1::UNKNOWN == 1_u32);

const fn chunks<const N: usize>(numbers: &[u32]) -> &[[u32; N]] {
    v1::chunks(numbers)
}

const _: () = assert!(v1::code::KIND_BITS == 4_u32);
const _: () = assert!(v1::code::REJECT == 0_u32);
const _: () = assert!(v1::code::SHIFT == 1_u32);
const _: () = assert!(v1::code::ACCEPT == 2_u32);
const _: () = assert!(v1::code::REDUCE == 3_u32);
const _: () = assert!(v1::code::PEEK == 4_u32);
const _: () = assert!(v1::code::STACK == 5_u32);
const _: () = assert!(v1::code::PROBE == 8_u32);

fn tree_builder_new<'input, S: Text + ?Sized, T, E>(
    tables: &'static v1::Tables<'static>,
    input: &'input S,
) -> v1::TreeBuilder<'input, S, T, E> {
    v1::TreeBuilder::<'input, S, T, E>::new(tables, input)
}

fn tree_builder_token<'input, S: Text + ?Sized, T, E>(
    this: &mut v1::TreeBuilder<'input, S, T, E>,
    terminal: u32,
    start: usize,
    end: usize,
) {
    v1::TreeBuilder::<'input, S, T, E>::token(this, terminal, start, end)
}

fn tree_builder_phrase<'input, S: Text + ?Sized, T, E>(
    this: &mut v1::TreeBuilder<'input, S, T, E>,
    rule: u32,
) {
    v1::TreeBuilder::<'input, S, T, E>::phrase(this, rule)
}

fn tree_builder_finish<'input, S: Text + ?Sized, T, E>(
    this: v1::TreeBuilder<'input, S, T, E>,
) -> Tree<'input, S> {
    v1::TreeBuilder::<'input, S, T, E>::finish(this)
}

fn tree_builder_auto_traits<'input, S: Sync + ?Sized + RefUnwindSafe, T, E>(
    value: v1::TreeBuilder<'input, S, T, E>,
) -> impl Auto {
    value
}

fn tree_builder_actions<'input, S: Text + ?Sized, T, E>(
    value: v1::TreeBuilder<'input, S, T, E>,
) -> impl v1::Actions<Token = T, Location = usize, Error = E, Text = &'input S> {
    value
}

fn parse_tree<'input, S: Text + ?Sized, T, E>(
    tables: &'static v1::Tables<'static>,
    entry: usize,
    input: &'input S,
    lexemes: impl Iterator<Item = v1::Lexeme<T, usize>> + Clone,
) -> Result<Tree<'input, S>, mal_runtime::ParseError<usize, T, E>> {
    v1::parse_tree(tables, entry, input, lexemes)
}
