//! `mal_compile::ccg`.

use std::fmt::{Debug, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::str::FromStr;

use clap::ValueEnum;
use mal_compile::{Error, Limits, ccg, chart};

use super::Auto;

fn combinators_traits(
    value: ccg::Combinators,
) -> impl Clone + Debug + Default + Display + Eq + FromStr<Err = String> + PartialEq + Auto {
    value
}

fn analysis_tree<'a>(this: &ccg::Analysis<'a>) -> String {
    ccg::Analysis::tree(this)
}

fn analysis_meaning<'a>(this: &ccg::Analysis<'a>) -> Result<mal_runtime::lambda::Term, Error> {
    ccg::Analysis::meaning(this)
}

fn analysis_draw<'a>(this: &ccg::Analysis<'a>) -> Result<String, Error> {
    ccg::Analysis::draw(this)
}

fn analysis_traits(value: ccg::Analysis<'_>) -> impl Auto {
    value
}

fn derived_rule_fields(value: ccg::DerivedRule) {
    let _: String = value.name;
    let _: String = value.rule;
    let _: String = value.meaning;
    let _: String = value.origin;
    let _: usize = value.instances;
}

fn derived_rule_traits(value: ccg::DerivedRule) -> impl Clone + Debug + Eq + PartialEq + Auto {
    value
}

fn parse_accepted<'a>(this: &ccg::Parse<'a>) -> bool {
    ccg::Parse::accepted(this)
}

fn parse_edges<'a>(this: &ccg::Parse<'a>) -> usize {
    ccg::Parse::edges(this)
}

fn parse_count<'a>(this: &ccg::Parse<'a>) -> chart::Count {
    ccg::Parse::count(this)
}

fn parse_first<'this, 'a>(this: &'this ccg::Parse<'a>) -> Option<ccg::Analysis<'this>> {
    ccg::Parse::first(this)
}

fn parse_readings<'this>(this: &'this ccg::Parse<'_>) -> Result<Vec<ccg::Reading<'this>>, Error> {
    ccg::Parse::readings(this)
}

fn parse_traits(value: ccg::Parse<'_>) -> impl Auto {
    value
}

fn reading_meaning<'this, 'a>(this: &'this ccg::Reading<'a>) -> &'this mal_runtime::lambda::Term {
    ccg::Reading::meaning(this)
}

fn reading_analysis<'a>(this: &ccg::Reading<'a>) -> ccg::Analysis<'a> {
    ccg::Reading::analysis(this)
}

fn reading_traits(value: ccg::Reading<'_>) -> impl RefUnwindSafe + Unpin + UnwindSafe {
    value
}

const _: &[ccg::Rules] = &[ccg::Rules::Predictive, ccg::Rules::Base];

fn rules_traits(
    value: ccg::Rules,
) -> impl Clone + Copy + Debug + Default + Display + Eq + FromStr<Err = String> + PartialEq + ValueEnum + Auto
{
    value
}

fn options_fields(value: ccg::Options) {
    let _: Option<ccg::Combinators> = value.combinators;
    let _: ccg::Rules = value.rules;
}

fn options_traits(value: ccg::Options) -> impl Clone + Debug + Default + Auto {
    value
}

fn ccg_new(lexicon: &str, options: &ccg::Options) -> Result<ccg::Ccg, Error> {
    ccg::Ccg::new(lexicon, options)
}

fn ccg_with_limits(lexicon: &str, options: &ccg::Options, limits: &Limits) -> Result<ccg::Ccg, Error> {
    ccg::Ccg::with_limits(lexicon, options, limits)
}

fn ccg_warnings(this: &ccg::Ccg) -> &[String] {
    ccg::Ccg::warnings(this)
}

fn ccg_with_rules(this: &ccg::Ccg, rules: ccg::Rules) -> ccg::Ccg {
    ccg::Ccg::with_rules(this, rules)
}

fn ccg_combinators(this: &ccg::Ccg) -> &ccg::Combinators {
    ccg::Ccg::combinators(this)
}

fn ccg_parse<'this>(this: &'this ccg::Ccg, sentence: &str) -> Result<ccg::Parse<'this>, Error> {
    ccg::Ccg::parse(this, sentence)
}

fn ccg_derived_rules(this: &ccg::Ccg) -> Result<Vec<ccg::DerivedRule>, Error> {
    ccg::Ccg::derived_rules(this)
}

fn ccg_is_normal_form(this: &ccg::Ccg) -> Result<bool, Error> {
    ccg::Ccg::is_normal_form(this)
}

fn ccg_traits(value: ccg::Ccg) -> impl Clone + Auto {
    value
}
