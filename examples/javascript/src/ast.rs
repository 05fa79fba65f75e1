//! The tree. It borrows from the text and from an arena, so dropping it costs nothing, however deep it is.

use std::ops::Range;

/// Offsets in bytes. A text may have up to 4 GB.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl From<Range<usize>> for Span {
    #[inline]
    fn from(range: Range<usize>) -> Self {
        Self { start: range.start as u32, end: range.end as u32 }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Program<'a> {
    pub body: &'a [&'a Statement<'a>],
}

#[derive(Clone, Copy, Debug)]
pub struct Identifier<'a> {
    pub span: Span,
    /// As written, with any escapes.
    pub name: &'a str,
}

#[derive(Clone, Copy, Debug)]
pub struct Statement<'a> {
    pub span: Span,
    pub kind: StatementKind<'a>,
}

#[derive(Clone, Copy, Debug)]
pub enum StatementKind<'a> {
    Block(&'a [&'a Statement<'a>]),
    Variables(Variables<'a>),
    Function(&'a Function<'a>),
    Class(&'a Class<'a>),
    Empty,
    Expression(&'a Expression<'a>),
    If { test: &'a Expression<'a>, then: &'a Statement<'a>, otherwise: Option<&'a Statement<'a>> },
    DoWhile { body: &'a Statement<'a>, test: &'a Expression<'a> },
    While { test: &'a Expression<'a>, body: &'a Statement<'a> },
    For { head: &'a ForHead<'a>, body: &'a Statement<'a> },
    Continue(Option<Identifier<'a>>),
    Break(Option<Identifier<'a>>),
    Return(Option<&'a Expression<'a>>),
    Throw(&'a Expression<'a>),
    With { object: &'a Expression<'a>, body: &'a Statement<'a> },
    Switch { value: &'a Expression<'a>, cases: &'a [Case<'a>] },
    Labelled { label: &'a Identifier<'a>, body: &'a Statement<'a> },
    Try(&'a Try<'a>),
    Debugger,
    Import(&'a Import<'a>),
    Export(&'a Export<'a>),
}

#[derive(Clone, Copy, Debug)]
pub struct Block<'a> {
    pub span: Span,
    pub body: &'a [&'a Statement<'a>],
}

#[derive(Clone, Copy, Debug)]
pub struct Variables<'a> {
    pub kind: VariableKind,
    pub declarators: &'a [Declarator<'a>],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VariableKind {
    Var,
    Let,
    Const,
}

#[derive(Clone, Copy, Debug)]
pub struct Declarator<'a> {
    pub target: &'a Pattern<'a>,
    pub value: Option<&'a Expression<'a>>,
}

#[derive(Clone, Copy, Debug)]
pub enum ForHead<'a> {
    Steps {
        start: Option<ForStart<'a>>,
        test: Option<&'a Expression<'a>>,
        update: Option<&'a Expression<'a>>,
    },
    In {
        each: ForEach<'a>,
        object: &'a Expression<'a>,
    },
    Of {
        is_await: bool,
        each: ForEach<'a>,
        values: &'a Expression<'a>,
    },
}

#[derive(Clone, Copy, Debug)]
pub enum ForStart<'a> {
    Expression(&'a Expression<'a>),
    Variables(Span, Variables<'a>),
}

#[derive(Clone, Copy, Debug)]
pub enum ForEach<'a> {
    Pattern(&'a Pattern<'a>),
    Variable(Span, VariableKind, Declarator<'a>),
}

#[derive(Clone, Copy, Debug)]
pub struct Case<'a> {
    pub span: Span,
    /// `None` for `default`.
    pub test: Option<&'a Expression<'a>>,
    pub body: &'a [&'a Statement<'a>],
}

#[derive(Clone, Copy, Debug)]
pub struct Try<'a> {
    pub block: Block<'a>,
    pub catch: Option<Catch<'a>>,
    pub finally: Option<Block<'a>>,
}

#[derive(Clone, Copy, Debug)]
pub struct Catch<'a> {
    pub parameter: Option<&'a Pattern<'a>>,
    pub block: Block<'a>,
}

#[derive(Clone, Copy, Debug)]
pub struct Import<'a> {
    pub names: &'a [Imported<'a>],
    pub source: Source<'a>,
}

/// A module's name, and what follows `with`.
#[derive(Clone, Copy, Debug)]
pub struct Source<'a> {
    pub name: &'a Expression<'a>,
    pub attributes: &'a [(ExportName<'a>, &'a Expression<'a>)],
}

#[derive(Clone, Copy, Debug)]
pub enum Imported<'a> {
    Default(Identifier<'a>),
    Namespace(Identifier<'a>),
    Named { name: ExportName<'a>, local: Identifier<'a> },
}

#[derive(Clone, Copy, Debug)]
pub enum Export<'a> {
    All { alias: Option<ExportName<'a>>, source: Source<'a> },
    Named { names: &'a [Exported<'a>], source: Option<Source<'a>> },
    Declaration(&'a Statement<'a>),
    DefaultDeclaration(&'a Statement<'a>),
    Default(&'a Expression<'a>),
}

#[derive(Clone, Copy, Debug)]
pub struct Exported<'a> {
    pub name: ExportName<'a>,
    pub alias: Option<ExportName<'a>>,
}

#[derive(Clone, Copy, Debug)]
pub enum ExportName<'a> {
    Name(Identifier<'a>),
    String(&'a Expression<'a>),
}

#[derive(Clone, Copy, Debug)]
pub struct Function<'a> {
    /// From the parameters to the end of the body.
    pub span: Span,
    pub name: Option<Identifier<'a>>,
    pub is_async: bool,
    pub is_generator: bool,
    pub parameters: &'a [&'a Pattern<'a>],
    pub body: Block<'a>,
}

#[derive(Clone, Copy, Debug)]
pub struct Arrow<'a> {
    pub is_async: bool,
    pub parameters: &'a [&'a Pattern<'a>],
    pub body: ArrowBody<'a>,
}

#[derive(Clone, Copy, Debug)]
pub enum ArrowBody<'a> {
    Block(Block<'a>),
    Expression(&'a Expression<'a>),
}

#[derive(Clone, Copy, Debug)]
pub struct Class<'a> {
    pub name: Option<Identifier<'a>>,
    pub parent: Option<&'a Expression<'a>>,
    pub members: &'a [ClassElement<'a>],
}

#[derive(Clone, Copy, Debug)]
pub struct ClassElement<'a> {
    pub span: Span,
    pub is_static: bool,
    pub kind: ClassElementKind<'a>,
}

#[derive(Clone, Copy, Debug)]
pub enum ClassElementKind<'a> {
    Method(Method<'a>),
    Field { key: Key<'a>, value: Option<&'a Expression<'a>> },
    Block(&'a [&'a Statement<'a>]),
}

#[derive(Clone, Copy, Debug)]
pub struct Method<'a> {
    pub kind: MethodKind,
    pub key: Key<'a>,
    pub function: &'a Function<'a>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MethodKind {
    Plain,
    Get,
    Set,
}

#[derive(Clone, Copy, Debug)]
pub enum Key<'a> {
    Name(Identifier<'a>),
    Private(Identifier<'a>),
    Literal(&'a Expression<'a>),
    Computed(&'a Expression<'a>),
}

#[derive(Clone, Copy, Debug)]
pub struct Expression<'a> {
    pub span: Span,
    pub kind: ExpressionKind<'a>,
}

#[derive(Clone, Copy, Debug)]
pub enum ExpressionKind<'a> {
    Name(&'a str),
    This,
    Super,
    Null,
    Boolean(bool),
    Number(f64),
    /// As written.
    BigInt(&'a str),
    /// With its escapes decoded. A surrogate that has no partner becomes U+FFFD.
    String(&'a str),
    Regex(&'a Regex<'a>),
    Template(&'a [TemplatePart<'a>]),
    Tagged {
        tag: &'a Expression<'a>,
        template: &'a [TemplatePart<'a>],
    },
    /// `None` is a hole.
    Array(&'a [Option<&'a Expression<'a>>]),
    Object(&'a [Definition<'a>]),
    /// Only as an element or an argument.
    Spread(&'a Expression<'a>),
    Function(&'a Function<'a>),
    Arrow(&'a Arrow<'a>),
    Class(&'a Class<'a>),
    Parenthesised(&'a Expression<'a>),
    /// The name of a private member has its `#`.
    Member {
        object: &'a Expression<'a>,
        is_optional: bool,
        name: &'a Identifier<'a>,
    },
    Index {
        object: &'a Expression<'a>,
        is_optional: bool,
        index: &'a Expression<'a>,
    },
    Call {
        callee: &'a Expression<'a>,
        is_optional: bool,
        arguments: &'a [&'a Expression<'a>],
    },
    /// All that an optional member, index or call cuts short.
    Chain(&'a Expression<'a>),
    New {
        callee: &'a Expression<'a>,
        arguments: &'a [&'a Expression<'a>],
    },
    NewTarget,
    ImportMeta,
    Import {
        source: &'a Expression<'a>,
        options: Option<&'a Expression<'a>>,
    },
    Update {
        step: Step,
        is_prefix: bool,
        target: &'a Expression<'a>,
    },
    Unary {
        operator: UnaryOperator,
        operand: &'a Expression<'a>,
    },
    Await(&'a Expression<'a>),
    Binary {
        left: &'a Expression<'a>,
        operator: BinaryOperator,
        right: &'a Expression<'a>,
    },
    /// `#name in object`
    HasPrivate {
        name: &'a Identifier<'a>,
        object: &'a Expression<'a>,
    },
    Conditional {
        test: &'a Expression<'a>,
        then: &'a Expression<'a>,
        otherwise: &'a Expression<'a>,
    },
    Assign {
        operator: Option<BinaryOperator>,
        target: &'a Pattern<'a>,
        value: &'a Expression<'a>,
    },
    Yield(Option<&'a Expression<'a>>),
    YieldAll(&'a Expression<'a>),
    Sequence(&'a [&'a Expression<'a>]),
}

#[derive(Clone, Copy, Debug)]
pub struct Regex<'a> {
    pub pattern: &'a str,
    pub flags: &'a str,
}

#[derive(Clone, Copy, Debug)]
pub enum TemplatePart<'a> {
    /// As written. Several may come in a row.
    Text(&'a str),
    Value(&'a Expression<'a>),
}

#[derive(Clone, Copy, Debug)]
pub enum Definition<'a> {
    Shorthand(Identifier<'a>),
    Pair { key: Key<'a>, value: &'a Expression<'a> },
    Method(&'a Method<'a>),
    Spread(&'a Expression<'a>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Increment,
    Decrement,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOperator {
    Delete,
    Void,
    TypeOf,
    Plus,
    Minus,
    BitNot,
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOperator {
    Coalesce,
    Or,
    And,
    BitOr,
    BitXor,
    BitAnd,
    Equal,
    NotEqual,
    StrictEqual,
    StrictNotEqual,
    Less,
    Greater,
    LessOrEqual,
    GreaterOrEqual,
    InstanceOf,
    In,
    ShiftLeft,
    ShiftRight,
    ShiftRightUnsigned,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
}

#[derive(Clone, Copy, Debug)]
pub struct Pattern<'a> {
    pub span: Span,
    pub kind: PatternKind<'a>,
}

#[derive(Clone, Copy, Debug)]
pub enum PatternKind<'a> {
    Name(&'a str),
    /// What an assignment may have in place of a name: a member, an index, or a target in parentheses.
    Place(&'a Expression<'a>),
    /// `None` is a hole.
    Array(&'a [Option<&'a Pattern<'a>>]),
    Object(&'a [PatternProperty<'a>]),
    Default {
        target: &'a Pattern<'a>,
        value: &'a Expression<'a>,
    },
    Rest(&'a Pattern<'a>),
}

#[derive(Clone, Copy, Debug)]
pub struct PatternProperty<'a> {
    /// `None` for the rest.
    pub key: Option<Key<'a>>,
    pub value: &'a Pattern<'a>,
}
