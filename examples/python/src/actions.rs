//! What several of the grammar's actions share.

use std::ops::Range;

use crate::ast::{
    Arguments, Binary, Expr, ExprKind, Keyword, Operator, Parameter, ParameterKind, Part, Stmt, StmtKind,
};

/// A list, if one has begun, and one more item.
#[inline(always)]
pub fn pushed<T>(list: impl Into<Option<Vec<T>>>, item: T) -> Vec<T> {
    let mut list = list.into().unwrap_or_else(|| Vec::with_capacity(4));
    list.push(item);
    list
}

#[inline]
pub fn binary<'a>(span: Range<usize>, left: Expr<'a>, op: Operator, right: Expr<'a>) -> Expr<'a> {
    ExprKind::BinOp(Box::new(Binary { left, op, right })).at(span)
}

#[inline]
pub fn with_keyword<'a>(mut arguments: Arguments<'a>, next: Keyword<'a>) -> Arguments<'a> {
    arguments.keywords.push(next);
    arguments
}

pub fn positional_only(mut parameters: Vec<Parameter<'_>>) -> Vec<Parameter<'_>> {
    for parameter in &mut parameters {
        parameter.kind = ParameterKind::PositionalOnly;
    }
    parameters
}

pub fn decorated<'a>(decorators: Vec<Expr<'a>>, mut definition: Stmt<'a>) -> Stmt<'a> {
    match &mut definition.kind {
        StmtKind::FunctionDef(function) => function.decorators = decorators,
        StmtKind::ClassDef(class) => class.decorators = decorators,
        _ => unreachable!("only functions and classes are definitions"),
    }
    definition
}

/// A format spec that began with the token `:=`, whose `=` is text.
pub fn after_equals<'a>(opener: &'a str, spec: Range<usize>, mut parts: Vec<Part<'a>>) -> Vec<Part<'a>> {
    parts.insert(0, Part::Text { span: (spec.start + 1..spec.start + 2).into(), text: &opener[1..] });
    parts
}
