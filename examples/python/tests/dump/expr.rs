//! Expressions and parameters.

use mal_example_python::ast::{Clause, Expr, ExprKind, Field, Keyword, Parameter, ParameterKind, Part};

use super::{Dump, list};

impl Dump for Expr<'_> {
    fn dump(&self) -> String {
        let span = self.span;
        match &self.kind {
            ExprKind::Name(name) => node!("Name", span, name),
            ExprKind::None => node!("Constant", span, "None"),
            ExprKind::Ellipsis => node!("Constant", span, "ellipsis"),
            ExprKind::Bool(truth) => node!("Constant", span, if *truth { "True" } else { "False" }),
            ExprKind::Integer(_) => node!("Constant", span, "int"),
            ExprKind::Float(_) => node!("Constant", span, "float"),
            ExprKind::Imaginary(_) => node!("Constant", span, "complex"),
            ExprKind::String(_) | ExprKind::Bytes(_) | ExprKind::FString(_) => {
                joined(self, std::slice::from_ref(self))
            }
            ExprKind::Concatenation(literals) => joined(self, literals),
            ExprKind::Tuple(items) => node!("Tuple", span, items),
            ExprKind::List(items) => node!("List", span, items),
            ExprKind::Set(items) => node!("Set", span, items),
            ExprKind::Dict(items) => {
                node!(
                    "Dict",
                    span,
                    list(items.iter().map(|it| &it.key)),
                    list(items.iter().map(|it| &it.value))
                )
            }
            ExprKind::Generator(it) => node!("GeneratorExp", span, it.element, it.clauses),
            ExprKind::ListComp(it) => node!("ListComp", span, it.element, it.clauses),
            ExprKind::SetComp(it) => node!("SetComp", span, it.element, it.clauses),
            ExprKind::DictComp(it) => node!("DictComp", span, it.element.0, it.element.1, it.clauses),
            ExprKind::Attribute { value, name } => node!("Attribute", span, value, name),
            ExprKind::Subscript(it) => node!("Subscript", span, it.value, it.index),
            ExprKind::Slice(it) => node!("Slice", span, it.lower, it.upper, it.step),
            ExprKind::Call(it) => {
                node!("Call", span, it.function, it.arguments.positional, it.arguments.keywords)
            }
            ExprKind::Await(value) => node!("Await", span, value),
            ExprKind::UnaryOp(op, operand) => node!("UnaryOp", span, format!("{op:?}"), operand),
            ExprKind::BinOp(it) => node!("BinOp", span, it.left, format!("{:?}", it.op), it.right),
            ExprKind::Compare(it) => {
                let links =
                    || [(it.op, &it.right)].into_iter().chain(it.rest.iter().map(|(op, right)| (*op, right)));
                let operators = list(links().map(|(op, _)| format!("{op:?}")));
                node!("Compare", span, it.left, operators, list(links().map(|(_, right)| right)))
            }
            ExprKind::And(values) => node!("BoolOp", span, "And", values),
            ExprKind::Or(values) => node!("BoolOp", span, "Or", values),
            ExprKind::Conditional(it) => node!("IfExp", span, it.test, it.body, it.orelse),
            ExprKind::Lambda(it) => node!("Lambda", span, signature(&it.parameters), it.body),
            ExprKind::Named(it) => node!("NamedExpr", span, node!("Name", it.name.span, it.name), it.value),
            ExprKind::Starred(value) => node!("Starred", span, value),
            ExprKind::Yield(value) => node!("Yield", span, value),
            ExprKind::YieldFrom(value) => node!("YieldFrom", span, value),
        }
    }
}

/// Literals side by side, which `ast` makes one.
fn joined(whole: &Expr, literals: &[Expr]) -> String {
    let mut formatted = Vec::new();
    for literal in literals {
        match &literal.kind {
            ExprKind::Bytes(_) => return node!("Constant", whole.span, "bytes"),
            ExprKind::FString(string) => formatted.push(&string.parts),
            _ => {}
        }
    }
    if formatted.is_empty() {
        return node!("Constant", whole.span, "str");
    }
    node!("JoinedStr", whole.span, fields(formatted.into_iter().flatten()))
}

fn fields<'a>(parts: impl Iterator<Item = &'a Part<'a>>) -> String {
    list(parts.filter_map(|part| if let Part::Field(field) = part { Some(field) } else { None }))
}

impl Dump for Field<'_> {
    fn dump(&self) -> String {
        let implied = (self.is_debug && self.spec.is_none()).then_some("!r");
        let conversion = self.conversion.or(implied).map(|text| text[1..].to_owned());
        node!("FormattedValue", self.span, self.value, conversion, fields(self.spec.iter().flatten()))
    }
}

impl Dump for Keyword<'_> {
    fn dump(&self) -> String {
        node!("keyword", self.span, self.name, self.value)
    }
}

impl Dump for Clause<'_> {
    fn dump(&self) -> String {
        node!("comprehension", self.target, self.iter, self.conditions, self.is_async)
    }
}

impl Dump for Parameter<'_> {
    fn dump(&self) -> String {
        node!("arg", self.span, self.name, self.annotation)
    }
}

pub fn signature(parameters: &[Parameter]) -> String {
    use ParameterKind::*;
    let of = |kind| parameters.iter().filter(move |parameter| parameter.kind == kind);
    let defaults = of(PositionalOnly).chain(of(PositionalOrKeyword)).filter_map(|it| it.default.as_ref());
    node!(
        "arguments",
        list(of(PositionalOnly)),
        list(of(PositionalOrKeyword)),
        of(VarPositional).next(),
        list(of(KeywordOnly)),
        list(of(KeywordOnly).map(|parameter| &parameter.default)),
        of(VarKeyword).next(),
        list(defaults)
    )
}
