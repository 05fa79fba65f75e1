//! Drops a tree of any depth on a bounded stack. Even `a + b + …` is as deep as it is long.
//!
//! A node empties the nodes of its own type that it holds, before Rust drops them. That recurses only so far, and what
//! lies deeper waits in a list.

use std::mem::{replace, take};

use super::expr::{Clause, Expr, ExprKind, Field, Part};
use super::stmt::{Pattern, PatternKind, Stmt, StmtKind};

const MOST_DEPTH: usize = 32;

/// What a node holds.
trait Content: Sized {
    /// Holds nothing.
    const EMPTY: Self;

    /// Whether it holds no more of its type.
    fn is_leaf(&self) -> bool;

    /// Shows `dropper` all of its type that it holds.
    fn open(&mut self, dropper: &mut Dropper<Self>);
}

struct Dropper<T> {
    depth: usize,
    waiting: Vec<T>,
}

impl<T: Content> Dropper<T> {
    #[inline]
    fn run(content: &mut T) {
        if content.is_leaf() {
            return;
        }
        let mut dropper = Self { depth: 0, waiting: Vec::new() };
        content.open(&mut dropper);
        while let Some(mut deep) = dropper.waiting.pop() {
            dropper.empty(&mut deep);
        }
    }

    #[inline]
    fn empty(&mut self, content: &mut T) {
        if content.is_leaf() {
            return;
        }
        let mut content = replace(content, T::EMPTY);
        if self.depth == MOST_DEPTH {
            return self.waiting.push(content);
        }
        self.depth += 1;
        content.open(self);
        self.depth -= 1;
    }
}

impl Drop for Expr<'_> {
    #[inline]
    fn drop(&mut self) {
        Dropper::run(&mut self.kind);
    }
}

impl<'a> Content for ExprKind<'a> {
    const EMPTY: Self = Self::None;

    #[inline]
    fn is_leaf(&self) -> bool {
        use ExprKind::*;
        matches!(
            self,
            Name(_) | None | Ellipsis | Bool(_) | Integer(_) | Float(_) | Imaginary(_) | String(_) | Bytes(_)
        )
    }

    fn open(&mut self, dropper: &mut Dropper<Self>) {
        use ExprKind::*;
        match self {
            Name(_) | None | Ellipsis | Bool(_) | Integer(_) | Float(_) | Imaginary(_) | String(_)
            | Bytes(_) => {}
            Concatenation(items) | Tuple(items) | List(items) | Set(items) | And(items) | Or(items) => {
                dropper.exprs(items)
            }
            Attribute { value, .. }
            | Await(value)
            | UnaryOp(_, value)
            | Starred(value)
            | YieldFrom(value) => {
                dropper.empty(&mut value.kind);
            }
            Yield(value) => dropper.exprs(value.as_deref_mut()),
            FString(string) => dropper.parts(take(&mut string.parts)),
            Dict(items) => {
                dropper.exprs(items.iter_mut().flat_map(|it| it.key.iter_mut().chain([&mut it.value])))
            }
            Generator(it) | ListComp(it) | SetComp(it) => {
                dropper.empty(&mut it.element.kind);
                dropper.clauses(&mut it.clauses);
            }
            DictComp(it) => {
                dropper.exprs([&mut it.element.0, &mut it.element.1]);
                dropper.clauses(&mut it.clauses);
            }
            Subscript(it) => dropper.exprs([&mut it.value, &mut it.index]),
            Slice(it) => dropper.exprs([&mut it.lower, &mut it.upper, &mut it.step].into_iter().flatten()),
            Call(it) => {
                dropper.empty(&mut it.function.kind);
                dropper.exprs(&mut it.arguments.positional);
                dropper.exprs(it.arguments.keywords.iter_mut().map(|keyword| &mut keyword.value));
            }
            BinOp(it) => dropper.exprs([&mut it.left, &mut it.right]),
            Compare(it) => {
                dropper.exprs([&mut it.left, &mut it.right]);
                dropper.exprs(it.rest.iter_mut().map(|(_, operand)| operand));
            }
            Conditional(it) => dropper.exprs([&mut it.body, &mut it.test, &mut it.orelse]),
            Lambda(it) => {
                dropper
                    .exprs(it.parameters.iter_mut().filter_map(|parameter| parameter.default.as_deref_mut()));
                dropper.empty(&mut it.body.kind);
            }
            Named(it) => dropper.empty(&mut it.value.kind),
        }
    }
}

impl<'a> Dropper<ExprKind<'a>> {
    fn exprs<'b>(&mut self, exprs: impl IntoIterator<Item = &'b mut Expr<'a>>)
    where
        'a: 'b,
    {
        for expr in exprs {
            self.empty(&mut expr.kind);
        }
    }

    fn clauses(&mut self, clauses: &mut [Clause<'a>]) {
        for clause in clauses {
            self.exprs([&mut clause.target, &mut clause.iter]);
            self.exprs(&mut clause.conditions);
        }
    }

    fn parts(&mut self, parts: Vec<Part<'a>>) {
        for_each_field(parts, |field| self.empty(&mut field.value.kind));
    }
}

/// Format specs nest with no expression between them.
impl Drop for Field<'_> {
    fn drop(&mut self) {
        for_each_field(self.spec.take().unwrap_or_default(), |_| {});
    }
}

/// Takes the spec from each field, at any depth, and shows the field to `visit`.
fn for_each_field<'a>(mut parts: Vec<Part<'a>>, mut visit: impl FnMut(&mut Field<'a>)) {
    while let Some(part) = parts.pop() {
        if let Part::Field(mut field) = part {
            parts.extend(field.spec.take().unwrap_or_default());
            visit(&mut field);
        }
    }
}

impl Drop for Stmt<'_> {
    #[inline]
    fn drop(&mut self) {
        Dropper::run(&mut self.kind);
    }
}

impl<'a> Content for StmtKind<'a> {
    const EMPTY: Self = Self::Pass;

    #[inline]
    fn is_leaf(&self) -> bool {
        use StmtKind::*;
        !matches!(
            self,
            If(_) | While(_) | For(_) | With { .. } | Try(_) | Match { .. } | FunctionDef(_) | ClassDef(_)
        )
    }

    fn open(&mut self, dropper: &mut Dropper<Self>) {
        let empty =
            |block: &mut Vec<Stmt<'a>>| block.iter_mut().for_each(|stmt| dropper.empty(&mut stmt.kind));
        match self {
            Self::If(it) => {
                let elifs = it.elifs.iter_mut().map(|elif| &mut elif.body);
                elifs.chain([&mut it.body, &mut it.orelse]).for_each(empty);
            }
            Self::While(it) => [&mut it.body, &mut it.orelse].into_iter().for_each(empty),
            Self::For(it) => [&mut it.body, &mut it.orelse].into_iter().for_each(empty),
            Self::With { body, .. } => [body].into_iter().for_each(empty),
            Self::Try(it) => {
                let handlers = it.handlers.iter_mut().map(|handler| &mut handler.body);
                handlers.chain([&mut it.body, &mut it.orelse, &mut it.finalbody]).for_each(empty);
            }
            Self::Match { cases, .. } => cases.iter_mut().map(|case| &mut case.body).for_each(empty),
            Self::FunctionDef(it) => [&mut it.body].into_iter().for_each(empty),
            Self::ClassDef(it) => [&mut it.body].into_iter().for_each(empty),
            _ => {}
        }
    }
}

impl Drop for Pattern<'_> {
    fn drop(&mut self) {
        Dropper::run(&mut self.kind);
    }
}

impl<'a> Content for PatternKind<'a> {
    const EMPTY: Self = Self::Wildcard;

    fn is_leaf(&self) -> bool {
        matches!(self, Self::Wildcard | Self::Capture(_) | Self::Value(_) | Self::Star(_))
    }

    fn open(&mut self, dropper: &mut Dropper<Self>) {
        let mut empty = |pattern: &mut Pattern<'a>| dropper.empty(&mut pattern.kind);
        match self {
            Self::Wildcard | Self::Capture(_) | Self::Value(_) | Self::Star(_) => {}
            Self::Sequence(items) | Self::Or(items) => items.iter_mut().for_each(empty),
            Self::Mapping { items, .. } => items.iter_mut().for_each(|(_, value)| empty(value)),
            Self::Class { patterns, keywords, .. } => {
                patterns.iter_mut().chain(keywords.iter_mut().map(|(_, value)| value)).for_each(empty);
            }
            Self::As { pattern, .. } => empty(pattern),
        }
    }
}
