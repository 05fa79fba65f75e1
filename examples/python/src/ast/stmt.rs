//! Statements, and the patterns of `match`.

use std::ops::Range;

use super::expr::{Arguments, Binary, Expr, Parameter};
use super::span::{Identifier, Span};

/// The span of a definition leaves out its decorators.
#[derive(Debug, PartialEq)]
pub struct Stmt<'a> {
    pub span: Span,
    pub kind: StmtKind<'a>,
}

#[derive(Debug, PartialEq)]
pub enum StmtKind<'a> {
    Expr(Expr<'a>),
    Assign {
        targets: Vec<Expr<'a>>,
        value: Expr<'a>,
    },
    AugAssign(Box<Binary<'a>>),
    AnnAssign(Box<AnnAssign<'a>>),
    TypeAlias(Box<TypeAlias<'a>>),
    Return(Option<Expr<'a>>),
    Raise {
        exception: Option<Expr<'a>>,
        cause: Option<Box<Expr<'a>>>,
    },
    Assert {
        test: Expr<'a>,
        message: Option<Box<Expr<'a>>>,
    },
    Delete(Vec<Expr<'a>>),
    Global(Vec<Identifier<'a>>),
    Nonlocal(Vec<Identifier<'a>>),
    Import(Vec<Alias<'a>>),
    ImportFrom {
        /// How many dots come first.
        level: u32,
        module: Vec<Identifier<'a>>,
        names: Vec<Alias<'a>>,
    },
    Pass,
    Break,
    Continue,
    If(Box<If<'a>>),
    While(Box<While<'a>>),
    For(Box<For<'a>>),
    With {
        is_async: bool,
        items: Vec<WithItem<'a>>,
        body: Vec<Stmt<'a>>,
    },
    Try(Box<Try<'a>>),
    Match {
        subject: Box<Expr<'a>>,
        cases: Vec<Case<'a>>,
    },
    FunctionDef(Box<FunctionDef<'a>>),
    ClassDef(Box<ClassDef<'a>>),
}

impl<'a> StmtKind<'a> {
    #[inline]
    pub(crate) fn at(self, span: Range<usize>) -> Stmt<'a> {
        Stmt { span: span.into(), kind: self }
    }
}

#[derive(Debug, PartialEq)]
pub struct AnnAssign<'a> {
    pub target: Expr<'a>,
    pub annotation: Expr<'a>,
    pub value: Option<Expr<'a>>,
}

#[derive(Debug, PartialEq)]
pub struct TypeAlias<'a> {
    pub name: Identifier<'a>,
    pub type_params: Vec<TypeParam<'a>>,
    pub value: Expr<'a>,
}

/// `path as rename`. After `from`, the path is one name, or `*`.
#[derive(Debug, PartialEq)]
pub struct Alias<'a> {
    pub span: Span,
    pub path: Vec<Identifier<'a>>,
    pub rename: Option<Identifier<'a>>,
}

#[derive(Debug, PartialEq)]
pub struct If<'a> {
    pub test: Expr<'a>,
    pub body: Vec<Stmt<'a>>,
    pub elifs: Vec<Elif<'a>>,
    pub orelse: Vec<Stmt<'a>>,
}

#[derive(Debug, PartialEq)]
pub struct Elif<'a> {
    pub span: Span,
    pub test: Expr<'a>,
    pub body: Vec<Stmt<'a>>,
}

#[derive(Debug, PartialEq)]
pub struct While<'a> {
    pub test: Expr<'a>,
    pub body: Vec<Stmt<'a>>,
    pub orelse: Vec<Stmt<'a>>,
}

#[derive(Debug, PartialEq)]
pub struct For<'a> {
    pub is_async: bool,
    pub target: Expr<'a>,
    pub iter: Expr<'a>,
    pub body: Vec<Stmt<'a>>,
    pub orelse: Vec<Stmt<'a>>,
}

/// `context as target`
#[derive(Debug, PartialEq)]
pub struct WithItem<'a> {
    pub span: Span,
    pub context: Expr<'a>,
    pub target: Option<Expr<'a>>,
}

#[derive(Debug, Default, PartialEq)]
pub struct Try<'a> {
    pub body: Vec<Stmt<'a>>,
    /// Whether the handlers are `except*`.
    pub is_star: bool,
    pub handlers: Vec<Handler<'a>>,
    pub orelse: Vec<Stmt<'a>>,
    pub finalbody: Vec<Stmt<'a>>,
}

/// `except class as name: body`
#[derive(Debug, PartialEq)]
pub struct Handler<'a> {
    pub span: Span,
    pub class: Option<Expr<'a>>,
    pub name: Option<Identifier<'a>>,
    pub body: Vec<Stmt<'a>>,
}

#[derive(Debug, PartialEq)]
pub struct FunctionDef<'a> {
    pub decorators: Vec<Expr<'a>>,
    pub is_async: bool,
    pub name: Identifier<'a>,
    pub type_params: Vec<TypeParam<'a>>,
    pub parameters: Vec<Parameter<'a>>,
    pub returns: Option<Expr<'a>>,
    pub body: Vec<Stmt<'a>>,
}

#[derive(Debug, PartialEq)]
pub struct ClassDef<'a> {
    pub decorators: Vec<Expr<'a>>,
    pub name: Identifier<'a>,
    pub type_params: Vec<TypeParam<'a>>,
    pub bases: Arguments<'a>,
    pub body: Vec<Stmt<'a>>,
}

#[derive(Debug, PartialEq)]
pub struct TypeParam<'a> {
    pub span: Span,
    pub kind: TypeParamKind<'a>,
    pub name: Identifier<'a>,
    pub default: Option<Expr<'a>>,
}

#[derive(Debug, PartialEq)]
pub enum TypeParamKind<'a> {
    TypeVar { bound: Option<Expr<'a>> },
    TypeVarTuple,
    ParamSpec,
}

#[derive(Debug, PartialEq)]
pub struct Case<'a> {
    pub span: Span,
    pub pattern: Pattern<'a>,
    pub guard: Option<Expr<'a>>,
    pub body: Vec<Stmt<'a>>,
}

#[derive(Debug, PartialEq)]
pub struct Pattern<'a> {
    pub span: Span,
    pub kind: PatternKind<'a>,
}

#[derive(Debug, PartialEq)]
pub enum PatternKind<'a> {
    Wildcard,
    Capture(Identifier<'a>),
    /// A literal, or a name with dots.
    Value(Expr<'a>),
    Sequence(Vec<Pattern<'a>>),
    /// `*name`, or `*_`.
    Star(Option<Identifier<'a>>),
    Mapping {
        items: Vec<(Expr<'a>, Pattern<'a>)>,
        rest: Option<Identifier<'a>>,
    },
    Class {
        class: Box<Expr<'a>>,
        patterns: Vec<Pattern<'a>>,
        keywords: Vec<(Identifier<'a>, Pattern<'a>)>,
    },
    Or(Vec<Pattern<'a>>),
    As {
        pattern: Box<Pattern<'a>>,
        name: Identifier<'a>,
    },
}

impl<'a> PatternKind<'a> {
    pub(crate) fn at(self, span: Range<usize>) -> Pattern<'a> {
        Pattern { span: span.into(), kind: self }
    }
}
