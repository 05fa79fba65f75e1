//! What the grammar's actions build their nodes with.

use std::ops::Range;

use bumpalo::Bump;
use bumpalo::collections::Vec;

use crate::ast::{ExpressionKind as E, PatternKind as P, *};

type Node<'a> = &'a Expression<'a>;

#[inline]
pub fn list<T>(arena: &Bump, first: T) -> Vec<'_, T> {
    pushed(Vec::with_capacity_in(4, arena), first)
}

#[inline]
pub fn pushed<T>(mut list: Vec<'_, T>, next: T) -> Vec<'_, T> {
    list.push(next);
    list
}

#[inline]
pub fn finished<'a, T>(mut list: Vec<'a, T>, last: Option<T>) -> &'a [T] {
    if let Some(last) = last {
        list.push(last);
    }
    list.into_bump_slice()
}

#[inline]
pub fn identifier(span: Range<usize>, name: &str) -> Identifier<'_> {
    Identifier { span: span.into(), name }
}

#[inline]
pub fn statement<'a>(arena: &'a Bump, span: Range<usize>, kind: StatementKind<'a>) -> &'a Statement<'a> {
    arena.alloc(Statement { span: span.into(), kind })
}

#[inline]
pub fn node<'a>(arena: &'a Bump, span: Range<usize>, kind: E<'a>) -> Node<'a> {
    arena.alloc(Expression { span: span.into(), kind })
}

#[inline]
pub fn pattern<'a>(arena: &'a Bump, span: Range<usize>, kind: P<'a>) -> &'a Pattern<'a> {
    arena.alloc(Pattern { span: span.into(), kind })
}

#[inline]
pub fn name_pattern<'a>(arena: &'a Bump, name: Identifier<'a>) -> &'a Pattern<'a> {
    pattern(arena, name.span.range(), P::Name(name.name))
}

#[inline]
pub fn spread<'a>(arena: &'a Bump, dots: Range<usize>, values: Node<'a>) -> Node<'a> {
    node(arena, dots.start..values.span.range().end, E::Spread(values))
}

#[inline]
pub fn variables<'a>(kind: VariableKind, list: Vec<'a, Declarator<'a>>) -> Variables<'a> {
    Variables { kind, declarators: list.into_bump_slice() }
}

/// A function that has yet to be given what comes before its parameters.
#[inline]
pub fn function<'a>(
    arena: &'a Bump,
    span: Range<usize>,
    is_generator: bool,
    parameters: &'a [&'a Pattern<'a>],
    body: Block<'a>,
) -> &'a mut Function<'a> {
    arena.alloc(Function { span: span.into(), name: None, is_async: false, is_generator, parameters, body })
}

#[inline]
pub fn headed<'a>(
    function: &'a mut Function<'a>,
    is_async: bool,
    name: Option<Identifier<'a>>,
) -> &'a Function<'a> {
    (function.is_async, function.name) = (is_async, name);
    function
}

#[inline]
pub fn named<'a>(class: &'a mut Class<'a>, name: Option<Identifier<'a>>) -> &'a Class<'a> {
    class.name = name;
    class
}

/// The pattern that the left side of an assignment covers. The grammar has made sure that there is one.
#[inline]
pub fn covered<'a>(arena: &'a Bump, target: Node<'a>) -> &'a Pattern<'a> {
    let kind = match target.kind {
        E::Name(name) => P::Name(name),
        E::Array(_) | E::Object(_) => return covered_by_literal(arena, target),
        E::Assign { target, value, .. } => P::Default { target, value },
        _ => P::Place(target),
    };
    pattern(arena, target.span.range(), kind)
}

/// Works from the inside out, so that no nesting overflows the stack.
fn covered_by_literal<'a>(arena: &'a Bump, literal: Node<'a>) -> &'a Pattern<'a> {
    let (mut pending, mut outside_in) = (vec![literal], vec![]);
    while let Some(next) = pending.pop() {
        outside_in.push(next);
        match next.kind {
            E::Array(elements) => pending.extend(elements.iter().flatten()),
            E::Object(definitions) => pending.extend(definitions.iter().filter_map(value_of)),
            E::Spread(target) => pending.push(target),
            _ => {}
        }
    }
    let mut done: std::vec::Vec<&Pattern> = vec![];
    for next in outside_in.into_iter().rev() {
        let count = match next.kind {
            E::Array(elements) => elements.iter().flatten().count(),
            E::Object(definitions) => definitions.iter().filter_map(value_of).count(),
            E::Spread(_) => 1,
            _ => 0,
        };
        let whole = assemble(arena, next, done.drain(done.len() - count..));
        done.push(whole);
    }
    done[0]
}

fn value_of<'a>(definition: &Definition<'a>) -> Option<Node<'a>> {
    match *definition {
        Definition::Pair { value, .. } | Definition::Spread(value) => Some(value),
        Definition::Shorthand(_) | Definition::Method(_) => None,
    }
}

/// The pattern for `target`, given those for its parts.
fn assemble<'a>(
    arena: &'a Bump,
    target: Node<'a>,
    mut parts: impl Iterator<Item = &'a Pattern<'a>>,
) -> &'a Pattern<'a> {
    let mut part = || parts.next().expect("the parts were counted");
    let kind = match target.kind {
        E::Array(elements) => {
            P::Array(arena.alloc_slice_fill_iter(elements.iter().map(|element| element.map(|_| part()))))
        }
        E::Object(definitions) => {
            let property = |definition: &Definition<'a>| match *definition {
                Definition::Shorthand(name) => {
                    PatternProperty { key: Some(Key::Name(name)), value: name_pattern(arena, name) }
                }
                Definition::Pair { key, .. } => PatternProperty { key: Some(key), value: part() },
                Definition::Spread(_) => PatternProperty { key: None, value: part() },
                Definition::Method(_) => unreachable!("a literal with a method is a value"),
            };
            P::Object(arena.alloc_slice_fill_iter(definitions.iter().map(property)))
        }
        E::Spread(_) => P::Rest(part()),
        _ => return covered(arena, target),
    };
    pattern(arena, target.span.range(), kind)
}
