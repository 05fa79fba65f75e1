//! `mal_runtime::lambda`.

use std::fmt::{Debug, Display};
use std::hash::Hash;

use mal_runtime::lambda;

use super::Auto;

fn derivation_entry<'input>(
    label: &'static str,
    rule: &'static lambda::Rule,
    word: &'input str,
) -> lambda::Derivation<'input> {
    lambda::Derivation::entry(label, rule, word)
}

fn derivation_phrase<'input, const N: usize>(
    label: &'static str,
    rule: &'static lambda::Rule,
    children: [lambda::Derivation<'input>; N],
) -> lambda::Derivation<'input> {
    lambda::Derivation::phrase(label, rule, children)
}

fn derivation_label<'input>(this: &lambda::Derivation<'input>) -> &'static str {
    lambda::Derivation::label(this)
}

fn derivation_word<'input>(this: &lambda::Derivation<'input>) -> Option<&'input str> {
    lambda::Derivation::word(this)
}

fn derivation_rule<'input>(this: &lambda::Derivation<'input>) -> Option<&'static str> {
    lambda::Derivation::rule(this)
}

fn derivation_children<'this, 'input>(
    this: &'this lambda::Derivation<'input>,
) -> &'this [lambda::Derivation<'input>] {
    lambda::Derivation::children(this)
}

fn derivation_meaning<'input>(this: &lambda::Derivation<'input>) -> Result<lambda::Term, lambda::StepLimit> {
    lambda::Derivation::meaning(this)
}

fn derivation_meaning_within<'input>(
    this: &lambda::Derivation<'input>,
    steps: usize,
) -> Result<lambda::Term, lambda::StepLimit> {
    lambda::Derivation::meaning_within(this, steps)
}

fn derivation_traits(value: lambda::Derivation<'_>) -> impl Debug + Display + Auto {
    value
}

fn leaf_fields<'a>(a: &'a str) -> lambda::Leaf<'a> {
    lambda::Leaf(a)
}

fn leaf_traits(value: lambda::Leaf<'_>) -> impl Display + Auto {
    value
}

fn rule_fields(name: &'static str, meaning: lambda::Term) -> lambda::Rule {
    lambda::Rule { name, meaning }
}

fn rule_traits(value: lambda::Rule) -> impl Auto {
    value
}

fn step_limit_traits(
    value: lambda::StepLimit,
) -> impl Clone + Copy + Debug + Display + Eq + PartialEq + std::error::Error + Auto {
    value
}

fn reduce<'a>(
    tree: impl IntoIterator<Item = (&'a lambda::Term, usize)>,
    steps: usize,
) -> Result<lambda::Term, lambda::StepLimit> {
    lambda::reduce(tree, steps)
}

fn term_root(this: &lambda::Term) -> lambda::Part<'_> {
    lambda::Term::root(this)
}

const fn term_from_code(code: &'static [u64], names: &'static str) -> lambda::Term {
    lambda::Term::from_code(code, names)
}

fn term_code(this: &lambda::Term) -> (&[u64], &str) {
    lambda::Term::code(this)
}

fn term_constant(name: &str) -> lambda::Term {
    lambda::Term::constant(name)
}

fn term_variable(index: usize) -> lambda::Term {
    lambda::Term::variable(index)
}

fn term_apply(this: lambda::Term, argument: &lambda::Term) -> lambda::Term {
    lambda::Term::apply(this, argument)
}

fn term_connect(this: lambda::Term, connective: lambda::Connective, right: &lambda::Term) -> lambda::Term {
    lambda::Term::connect(this, connective, right)
}

fn term_bind(this: lambda::Term, binder: lambda::Binder) -> lambda::Term {
    lambda::Term::bind(this, binder)
}

fn term_negate(this: lambda::Term) -> lambda::Term {
    lambda::Term::negate(this)
}

fn term_traits(value: lambda::Term) -> impl Clone + Debug + Display + Eq + Hash + PartialEq + Auto {
    value
}

fn part_view<'a>(this: lambda::Part<'a>) -> lambda::View<'a> {
    lambda::Part::view(this)
}

fn part_traits(value: lambda::Part<'_>) -> impl Clone + Copy + Debug + Auto {
    value
}

fn view_variants<'a>(value: lambda::View<'a>) {
    match value {
        lambda::View::Constant(a) => {
            let _: &'a str = a;
        }
        lambda::View::Variable(a) => {
            let _: usize = a;
        }
        lambda::View::Apply(a, b) => {
            let _: (lambda::Part<'a>, lambda::Part<'a>) = (a, b);
        }
        lambda::View::Bind(a, b) => {
            let _: (lambda::Binder, lambda::Part<'a>) = (a, b);
        }
        lambda::View::Not(a) => {
            let _: lambda::Part<'a> = a;
        }
        lambda::View::Connect(a, b, c) => {
            let _: (lambda::Connective, lambda::Part<'a>, lambda::Part<'a>) = (a, b, c);
        }
        _ => {}
    }
}

fn view_traits(value: lambda::View<'_>) -> impl Clone + Copy + Debug + Auto {
    value
}

const _: &[lambda::Binder] =
    &[lambda::Binder::Lambda, lambda::Binder::Exists, lambda::Binder::All, lambda::Binder::Iota];

fn binder_traits(value: lambda::Binder) -> impl Clone + Copy + Debug + Eq + Hash + PartialEq + Auto {
    value
}

const _: &[lambda::Connective] = &[
    lambda::Connective::And,
    lambda::Connective::Or,
    lambda::Connective::Implies,
    lambda::Connective::Iff,
    lambda::Connective::Equals,
];

fn connective_traits(value: lambda::Connective) -> impl Clone + Copy + Debug + Eq + Hash + PartialEq + Auto {
    value
}
