//! The root of `mal_compile`, and its modules `grammar`, `expand` and `cli`.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::path::Path;
use std::process::ExitCode;

use clap::ValueEnum;
use mal_compile::{Backend, Build, Error, Limit, Limits, Order, Prune, cli, expand, grammar};
use proc_macro2::TokenStream;

use super::Auto;

fn grammar_from_cfg(text: &str) -> Result<grammar::Grammar, Error> {
    grammar::Grammar::from_cfg(text)
}

fn grammar_load(path: impl AsRef<Path>) -> Result<grammar::Grammar, Error> {
    grammar::Grammar::load(path)
}

fn grammar_undefined_nonterminals(this: &grammar::Grammar) -> impl Iterator<Item = &str> {
    grammar::Grammar::undefined_nonterminals(this)
}

fn grammar_to_cfg(this: &grammar::Grammar) -> String {
    grammar::Grammar::to_cfg(this)
}

fn grammar_traits(value: grammar::Grammar) -> impl Clone + Debug + Auto {
    value
}

fn expand_grammar(input: TokenStream) -> TokenStream {
    expand::grammar(input)
}

fn cli_main() -> ExitCode {
    cli::main()
}

fn error_traits(value: Error) -> impl Clone + Debug + Display + std::error::Error + Auto {
    value
}

const _: &[Limit] = &[
    Limit::FileSize,
    Limit::SentenceLength,
    Limit::ForestSize,
    Limit::States,
    Limit::Lookahead,
    Limit::Nesting,
    Limit::Expansion,
    Limit::Categories,
    Limit::ReductionSteps,
    Limit::Readings,
    Limit::InducedRules,
];

fn limit_traits(value: Limit) -> impl Clone + Copy + Debug + Eq + PartialEq + Auto {
    value
}

fn limits_get(this: &Limits, limit: Limit) -> usize {
    Limits::get(this, limit)
}

fn limits_set(this: &mut Limits, limit: Limit, value: usize) {
    Limits::set(this, limit, value)
}

fn limits_traits(value: Limits) -> impl Clone + Debug + Default + Eq + PartialEq + Auto {
    value
}

fn build_new(grammar: impl AsRef<Path>) -> Build {
    Build::new(grammar)
}

fn build_corpus(this: Build, path: impl AsRef<Path>) -> Build {
    Build::corpus(this, path)
}

fn build_learned(this: Build, path: impl AsRef<Path>) -> Build {
    Build::learned(this, path)
}

fn build_tags(this: Build, yes: bool) -> Build {
    Build::tags(this, yes)
}

fn build_xpos(this: Build, yes: bool) -> Build {
    Build::xpos(this, yes)
}

fn build_tag_map(this: Build, path: impl AsRef<Path>) -> Build {
    Build::tag_map(this, path)
}

fn build_drop_tag(this: Build, tag: &str) -> Build {
    Build::drop_tag(this, tag)
}

fn build_max_length(this: Build, words: usize) -> Build {
    Build::max_length(this, words)
}

fn build_lines(this: Build, yes: bool) -> Build {
    Build::lines(this, yes)
}

fn build_ignore_case(this: Build, yes: bool) -> Build {
    Build::ignore_case(this, yes)
}

fn build_encoding(this: Build, name: &str) -> Build {
    Build::encoding(this, name)
}

fn build_start(this: Build, name: &str) -> Build {
    Build::start(this, name)
}

fn build_combinators(this: Build, combinators: &str) -> Build {
    Build::combinators(this, combinators)
}

fn build_rules(this: Build, rules: &str) -> Build {
    Build::rules(this, rules)
}

fn build_prune(this: Build, prune: Prune) -> Build {
    Build::prune(this, prune)
}

fn build_order(this: Build, order: Order) -> Build {
    Build::order(this, order)
}

fn build_deny_guesses(this: Build, yes: bool) -> Build {
    Build::deny_guesses(this, yes)
}

fn build_fallback(this: Build, yes: bool) -> Build {
    Build::fallback(this, yes)
}

fn build_push(this: Build, yes: bool) -> Build {
    Build::push(this, yes)
}

fn build_recovery(this: Build, yes: bool) -> Build {
    Build::recovery(this, yes)
}

fn build_max_depth(this: Build, depth: usize) -> Build {
    Build::max_depth(this, depth)
}

fn build_backend(this: Build, backend: Backend) -> Build {
    Build::backend(this, backend)
}

fn build_limit(this: Build, limit: Limit, value: usize) -> Build {
    Build::limit(this, limit, value)
}

fn build_name(this: Build, name: &str) -> Build {
    Build::name(this, name)
}

fn build_output(this: Build, path: impl AsRef<Path>) -> Build {
    Build::output(this, path)
}

fn build_compile(this: Build) -> Result<(), Error> {
    Build::compile(this)
}

fn build_traits(value: Build) -> impl Clone + Debug + Auto {
    value
}

const _: &[Backend] = &[Backend::Auto, Backend::Direct, Backend::Tables];

fn backend_traits(value: Backend) -> impl Clone + Copy + Debug + Default + Eq + Hash + PartialEq + Auto {
    value
}

const _: &[Order] = &[Order::Shortest, Order::Corpus];

fn order_traits(value: Order) -> impl Clone + Copy + Debug + Default + Eq + PartialEq + ValueEnum + Auto {
    value
}

const _: &[Prune] = &[Prune::Unused, Prune::Conflicting];

fn prune_traits(value: Prune) -> impl Clone + Copy + Debug + Default + Eq + PartialEq + ValueEnum + Auto {
    value
}
