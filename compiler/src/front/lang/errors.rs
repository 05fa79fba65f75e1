//! The errors that several passes give.

use super::syntax::Name;
use crate::base::{Diagnostic, Span};

pub(super) type Resolved<T> = Result<T, Diagnostic>;

pub(super) fn too_large(error: Diagnostic, span: &Span) -> Diagnostic {
    error.at(span.clone(), "while expanding this")
}

pub(super) fn defined_twice(name: &Name, earlier: Option<Span>) -> Diagnostic {
    Diagnostic::error(format!("`{}` is defined twice", name.text))
        .at(name.span.clone(), "here")
        .at(earlier, "and here")
}

pub(super) fn no_type(span: &Span) -> Diagnostic {
    Diagnostic::error(format!("the value of `{}` is used, but it has no type", span.text()))
        .at(span.clone(), "its alternatives differ in type, or hold it again")
        .help("make it a rule with a type, as in `Name: Type = { … => … }`")
}
