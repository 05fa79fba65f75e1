//! `mal_compile::induce`.

use std::fmt::{Debug, Display};
use std::str::FromStr;

use clap::ValueEnum;
use mal_compile::{Error, Limits, grammar, induce};

use super::Auto;

fn constraints_traits(value: induce::Constraints) -> impl Clone + Debug + FromStr<Err = Error> + Auto {
    value
}

fn corpus_push(this: &mut induce::Corpus, tags: impl IntoIterator<Item = impl AsRef<str>>) {
    induce::Corpus::push(this, tags)
}

fn corpus_len(this: &induce::Corpus) -> usize {
    induce::Corpus::len(this)
}

fn corpus_is_empty(this: &induce::Corpus) -> bool {
    induce::Corpus::is_empty(this)
}

fn corpus_traits(value: induce::Corpus) -> impl Clone + Debug + Default + Auto {
    value
}

fn corpus_from_iterator<S: IntoIterator<Item: AsRef<str>>>(value: induce::Corpus) -> impl FromIterator<S> {
    value
}

fn exception_fields(value: induce::Exception) {
    let _: usize = value.sentence;
    let _: induce::ExceptionKind = value.kind;
}

fn exception_traits(value: induce::Exception) -> impl Clone + Debug + Display + Auto {
    value
}

const _: &[induce::ExceptionKind] = &[induce::ExceptionKind::Impossible, induce::ExceptionKind::Rare];

fn exception_kind_traits(value: induce::ExceptionKind) -> impl Clone + Copy + Debug + Eq + PartialEq + Auto {
    value
}

const _: &[induce::Construction] =
    &[induce::Construction::Auto, induce::Construction::All, induce::Construction::Likely];

fn construction_traits(
    value: induce::Construction,
) -> impl Clone + Copy + Debug + Eq + PartialEq + ValueEnum + Auto {
    value
}

fn options_fields(value: induce::Options) {
    let _: f64 = value.threshold;
    let _: usize = value.max_rule_length;
    let _: induce::Construction = value.construction;
    let _: bool = value.negatives;
    let _: bool = value.reduce;
    let _: bool = value.regroup;
    let _: induce::Smoothing = value.smoothing;
    let _: f64 = value.distance;
    let _: usize = value.restarts;
    let _: u64 = value.seed;
    let _: Option<usize> = value.window;
    let _: f64 = value.retain;
    let _: Limits = value.limits;
}

fn options_traits(value: induce::Options) -> impl Clone + Debug + Default + Auto {
    value
}

const _: &[induce::Smoothing] =
    &[induce::Smoothing::Auto, induce::Smoothing::Always, induce::Smoothing::Never];

fn smoothing_traits(
    value: induce::Smoothing,
) -> impl Clone + Copy + Debug + Eq + PartialEq + ValueEnum + Auto {
    value
}

fn induce(
    corpus: &induce::Corpus,
    constraints: Option<&induce::Constraints>,
    options: &induce::Options,
) -> Result<induce::Induced, Error> {
    induce::induce(corpus, constraints, options)
}

fn induced_grammar(this: &induce::Induced) -> &grammar::Grammar {
    induce::Induced::grammar(this)
}

fn induced_to_pcfg(this: &induce::Induced) -> String {
    induce::Induced::to_pcfg(this)
}

fn induced_exceptions(this: &induce::Induced) -> &[induce::Exception] {
    induce::Induced::exceptions(this)
}

fn induced_warnings(this: &induce::Induced) -> &[String] {
    induce::Induced::warnings(this)
}

fn induced_traits(value: induce::Induced) -> impl Clone + Debug + Auto {
    value
}
