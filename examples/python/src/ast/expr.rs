//! Expressions, and the parameters that lambdas share with functions.

use std::ops::Range;

use super::span::{Identifier, Span};

/// Its span leaves out brackets that only group.
#[derive(Debug, PartialEq)]
pub struct Expr<'a> {
    pub span: Span,
    pub kind: ExprKind<'a>,
}

#[derive(Debug, PartialEq)]
pub enum ExprKind<'a> {
    Name(&'a str),
    None,
    Ellipsis,
    Bool(bool),
    Integer(&'a str),
    Float(&'a str),
    Imaginary(&'a str),
    /// With its prefix and its quotes.
    String(&'a str),
    /// With its prefix and its quotes.
    Bytes(&'a str),
    FString(Box<FString<'a>>),
    /// Literals side by side.
    Concatenation(Vec<Expr<'a>>),
    Tuple(Vec<Expr<'a>>),
    List(Vec<Expr<'a>>),
    Set(Vec<Expr<'a>>),
    Dict(Vec<DictItem<'a>>),
    Generator(Box<Comprehension<'a, Expr<'a>>>),
    ListComp(Box<Comprehension<'a, Expr<'a>>>),
    SetComp(Box<Comprehension<'a, Expr<'a>>>),
    DictComp(Box<Comprehension<'a, (Expr<'a>, Expr<'a>)>>),
    /// The name ends where the expression does.
    Attribute {
        value: Box<Expr<'a>>,
        name: &'a str,
    },
    Subscript(Box<Subscript<'a>>),
    Slice(Box<Slice<'a>>),
    Call(Box<Call<'a>>),
    Await(Box<Expr<'a>>),
    UnaryOp(UnaryOperator, Box<Expr<'a>>),
    BinOp(Box<Binary<'a>>),
    Compare(Box<Compare<'a>>),
    And(Vec<Expr<'a>>),
    Or(Vec<Expr<'a>>),
    Conditional(Box<Conditional<'a>>),
    Lambda(Box<Lambda<'a>>),
    Named(Box<Named<'a>>),
    Starred(Box<Expr<'a>>),
    Yield(Option<Box<Expr<'a>>>),
    YieldFrom(Box<Expr<'a>>),
}

impl<'a> ExprKind<'a> {
    #[inline]
    pub(crate) fn at(self, span: Range<usize>) -> Expr<'a> {
        Expr { span: span.into(), kind: self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOperator {
    UAdd,
    USub,
    Invert,
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Sub,
    Mult,
    MatMult,
    Div,
    FloorDiv,
    Mod,
    Pow,
    LShift,
    RShift,
    BitAnd,
    BitXor,
    BitOr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparator {
    Eq,
    NotEq,
    Lt,
    LtE,
    Gt,
    GtE,
    Is,
    IsNot,
    In,
    NotIn,
}

#[derive(Debug, PartialEq)]
pub struct Binary<'a> {
    pub left: Expr<'a>,
    pub op: Operator,
    pub right: Expr<'a>,
}

#[derive(Debug, PartialEq)]
pub struct Compare<'a> {
    pub left: Expr<'a>,
    pub op: Comparator,
    pub right: Expr<'a>,
    /// The further links of a chain such as `a < b < c`.
    pub rest: Vec<(Comparator, Expr<'a>)>,
}

/// `body if test else orelse`
#[derive(Debug, PartialEq)]
pub struct Conditional<'a> {
    pub body: Expr<'a>,
    pub test: Expr<'a>,
    pub orelse: Expr<'a>,
}

/// `name := value`
#[derive(Debug, PartialEq)]
pub struct Named<'a> {
    pub name: Identifier<'a>,
    pub value: Expr<'a>,
}

#[derive(Debug, PartialEq)]
pub struct Subscript<'a> {
    pub value: Expr<'a>,
    pub index: Expr<'a>,
}

#[derive(Debug, PartialEq)]
pub struct Slice<'a> {
    pub lower: Option<Expr<'a>>,
    pub upper: Option<Expr<'a>>,
    pub step: Option<Expr<'a>>,
}

#[derive(Debug, PartialEq)]
pub struct Call<'a> {
    pub function: Expr<'a>,
    pub arguments: Arguments<'a>,
}

#[derive(Debug, Default, PartialEq)]
pub struct Arguments<'a> {
    /// Those with `*` too.
    pub positional: Vec<Expr<'a>>,
    pub keywords: Vec<Keyword<'a>>,
}

impl<'a> From<Vec<Expr<'a>>> for Arguments<'a> {
    fn from(positional: Vec<Expr<'a>>) -> Self {
        Self { positional, keywords: Vec::new() }
    }
}

/// `name=value`, or `**value`.
#[derive(Debug, PartialEq)]
pub struct Keyword<'a> {
    pub span: Span,
    pub name: Option<Identifier<'a>>,
    pub value: Expr<'a>,
}

/// `key: value`, or `**value`.
#[derive(Debug, PartialEq)]
pub struct DictItem<'a> {
    pub key: Option<Expr<'a>>,
    pub value: Expr<'a>,
}

#[derive(Debug, PartialEq)]
pub struct Comprehension<'a, Element> {
    pub element: Element,
    pub clauses: Vec<Clause<'a>>,
}

/// One `for` of a comprehension, with the `if`s after it.
#[derive(Debug, PartialEq)]
pub struct Clause<'a> {
    pub span: Span,
    pub is_async: bool,
    pub target: Expr<'a>,
    pub iter: Expr<'a>,
    pub conditions: Vec<Expr<'a>>,
}

#[derive(Debug, PartialEq)]
pub struct FString<'a> {
    /// The prefix and the opening quotes.
    pub opener: &'a str,
    pub parts: Vec<Part<'a>>,
}

/// A part of an f-string or of a format spec.
#[derive(Debug, PartialEq)]
pub enum Part<'a> {
    /// Several may stand side by side: an escape or a doubled brace is one of its own.
    Text {
        span: Span,
        text: &'a str,
    },
    Field(Box<Field<'a>>),
}

/// `{value=!r:spec}`
#[derive(Debug, PartialEq)]
pub struct Field<'a> {
    pub span: Span,
    pub value: Expr<'a>,
    /// Whether it has the `=`.
    pub is_debug: bool,
    /// `!a`, `!r` or `!s`.
    pub conversion: Option<&'a str>,
    pub spec: Option<Vec<Part<'a>>>,
}

#[derive(Debug, PartialEq)]
pub struct Lambda<'a> {
    pub parameters: Vec<Parameter<'a>>,
    pub body: Expr<'a>,
}

#[derive(Debug, PartialEq)]
pub struct Parameter<'a> {
    /// Of the name and the annotation.
    pub span: Span,
    pub kind: ParameterKind,
    pub name: Identifier<'a>,
    pub annotation: Option<Box<Expr<'a>>>,
    pub default: Option<Box<Expr<'a>>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ParameterKind {
    PositionalOnly,
    PositionalOrKeyword,
    VarPositional,
    KeywordOnly,
    VarKeyword,
}

impl<'a> Parameter<'a> {
    #[inline]
    pub(crate) fn new(span: Range<usize>, name: Identifier<'a>, annotation: Option<Expr<'a>>) -> Self {
        let kind = ParameterKind::PositionalOrKeyword;
        Self { span: span.into(), kind, name, annotation: annotation.map(Box::new), default: None }
    }

    pub(crate) fn of_kind(self, kind: ParameterKind) -> Self {
        Self { kind, ..self }
    }
}
