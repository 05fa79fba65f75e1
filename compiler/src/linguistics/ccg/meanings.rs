//! The lambda terms of combinators, and their reduction within the limit.

use mal_runtime::lambda::{self, Binder, Term};

use crate::base::{Diagnostic, Limit, Limits};

/// `λa f. f a`
pub(super) fn raising() -> Term {
    lambdas(2, Term::variable(0).apply(&Term::variable(1)))
}

pub(super) fn normalise(term: &Term, limits: &Limits) -> Result<Term, Diagnostic> {
    reduce([(term, 0)], limits)
}

/// The normal form of a tree in post-order, each term applied to its children.
pub(super) fn reduce<'a>(
    tree: impl IntoIterator<Item = (&'a Term, usize)>,
    limits: &Limits,
) -> Result<Term, Diagnostic> {
    lambda::reduce(tree, limits.get(Limit::ReductionSteps))
        .map_err(|_| limits.exceeded(Limit::ReductionSteps))
}

/// A rule's meaning need not be in normal form, so one that has none is left for a sentence to report.
pub(super) fn simplify(term: Term) -> Term {
    normalise(&term, &Limits::default()).unwrap_or(term)
}

pub(super) fn lambdas(count: usize, body: Term) -> Term {
    (0..count).fold(body, |body, _| body.bind(Binder::Lambda))
}
