//! Drops a tree of any depth without recursion. Even `a + b + …` is as deep as it is long.
//!
//! A node moves the nodes of its own type that it holds to a list on the heap, and empties each of those in turn.

use std::mem::{replace, take};

use super::expr::{Clause, Expr, ExprKind, Field, Part};
use super::stmt::{Pattern, PatternKind, Stmt, StmtKind};

impl Drop for Expr<'_> {
    fn drop(&mut self) {
        let mut pending = Vec::new();
        open_expr(replace(&mut self.kind, ExprKind::None), &mut pending);
        while let Some(mut expr) = pending.pop() {
            open_expr(replace(&mut expr.kind, ExprKind::None), &mut pending);
        }
    }
}

fn open_expr<'a>(kind: ExprKind<'a>, pending: &mut Vec<Expr<'a>>) {
    use ExprKind::*;
    match kind {
        Name(_) | None | Ellipsis | Bool(_) | Integer(_) | Float(_) | Imaginary(_) | String(_) | Bytes(_) => {
        }
        Concatenation(items) | Tuple(items) | List(items) | Set(items) | And(items) | Or(items) => {
            pending.extend(items);
        }
        Attribute { value, .. } | Await(value) | UnaryOp(_, value) | Starred(value) | YieldFrom(value) => {
            pending.push(*value);
        }
        Yield(value) => pending.extend(value.map(|value| *value)),
        FString(string) => open_parts(string.parts, pending),
        Dict(items) => {
            pending.extend(items.into_iter().flat_map(|item| item.key.into_iter().chain([item.value])))
        }
        Generator(inside) | ListComp(inside) | SetComp(inside) => {
            pending.push(inside.element);
            open_clauses(inside.clauses, pending);
        }
        DictComp(inside) => {
            pending.extend([inside.element.0, inside.element.1]);
            open_clauses(inside.clauses, pending);
        }
        Subscript(subscript) => pending.extend([subscript.value, subscript.index]),
        Slice(slice) => pending.extend([slice.lower, slice.upper, slice.step].into_iter().flatten()),
        Call(call) => {
            pending.push(call.function);
            pending.extend(call.arguments.positional);
            pending.extend(call.arguments.keywords.into_iter().map(|keyword| keyword.value));
        }
        BinOp(binary) => pending.extend([binary.left, binary.right]),
        Compare(chain) => {
            pending.extend([chain.left, chain.right]);
            pending.extend(chain.rest.into_iter().map(|(_, operand)| operand));
        }
        Conditional(choice) => pending.extend([choice.body, choice.test, choice.orelse]),
        Lambda(lambda) => {
            pending.push(lambda.body);
            pending.extend(lambda.parameters.into_iter().filter_map(|parameter| Some(*parameter.default?)));
        }
        Named(named) => pending.push(named.value),
    }
}

fn open_clauses<'a>(clauses: Vec<Clause<'a>>, pending: &mut Vec<Expr<'a>>) {
    for clause in clauses {
        pending.extend([clause.target, clause.iter]);
        pending.extend(clause.conditions);
    }
}

fn open_parts<'a>(mut parts: Vec<Part<'a>>, pending: &mut Vec<Expr<'a>>) {
    while let Some(part) = parts.pop() {
        if let Part::Field(mut field) = part {
            parts.extend(field.spec.take().into_iter().flatten());
            pending.push(replace(&mut field.value, ExprKind::None.at(0..0)));
        }
    }
}

/// Specs nest with no expression between them.
impl Drop for Field<'_> {
    fn drop(&mut self) {
        open_parts(self.spec.take().unwrap_or_default(), &mut Vec::new());
    }
}

impl Drop for Stmt<'_> {
    fn drop(&mut self) {
        let mut pending = Vec::new();
        open_stmt(&mut self.kind, &mut pending);
        while let Some(mut stmt) = pending.pop() {
            open_stmt(&mut stmt.kind, &mut pending);
        }
    }
}

fn open_stmt<'a>(kind: &mut StmtKind<'a>, pending: &mut Vec<Stmt<'a>>) {
    for block in kind.blocks_mut() {
        pending.append(block);
    }
}

impl<'a> StmtKind<'a> {
    fn blocks_mut(&mut self) -> Vec<&mut Vec<Stmt<'a>>> {
        match self {
            Self::If(it) => {
                let elifs = it.elifs.iter_mut().map(|elif| &mut elif.body);
                elifs.chain([&mut it.body, &mut it.orelse]).collect()
            }
            Self::While(it) => vec![&mut it.body, &mut it.orelse],
            Self::For(it) => vec![&mut it.body, &mut it.orelse],
            Self::With { body, .. } => vec![body],
            Self::Try(it) => {
                let handlers = it.handlers.iter_mut().map(|handler| &mut handler.body);
                handlers.chain([&mut it.body, &mut it.orelse, &mut it.finalbody]).collect()
            }
            Self::Match { cases, .. } => cases.iter_mut().map(|case| &mut case.body).collect(),
            Self::FunctionDef(it) => vec![&mut it.body],
            Self::ClassDef(it) => vec![&mut it.body],
            _ => Vec::new(),
        }
    }
}

impl Drop for Pattern<'_> {
    fn drop(&mut self) {
        let mut pending = Vec::new();
        open_pattern(&mut self.kind, &mut pending);
        while let Some(mut pattern) = pending.pop() {
            open_pattern(&mut pattern.kind, &mut pending);
        }
    }
}

fn open_pattern<'a>(kind: &mut PatternKind<'a>, pending: &mut Vec<Pattern<'a>>) {
    match kind {
        PatternKind::Wildcard | PatternKind::Capture(_) | PatternKind::Value(_) | PatternKind::Star(_) => {}
        PatternKind::Sequence(items) | PatternKind::Or(items) => pending.append(items),
        PatternKind::Mapping { items, .. } => pending.extend(take(items).into_iter().map(|(_, value)| value)),
        PatternKind::Class { patterns, keywords, .. } => {
            pending.append(patterns);
            pending.extend(take(keywords).into_iter().map(|(_, value)| value));
        }
        PatternKind::As { pattern, .. } => {
            let kind = replace(&mut pattern.kind, PatternKind::Wildcard);
            if !matches!(kind, PatternKind::Wildcard) {
                pending.push(kind.at(0..0));
            }
        }
    }
}
