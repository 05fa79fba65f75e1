//! Statements and patterns.

use mal_example_python::ast::{
    Alias, Case, ExprKind, Handler, Identifier, If, Pattern, PatternKind, Span, Stmt, StmtKind, TypeParam,
    TypeParamKind, WithItem,
};

use super::expr::signature;
use super::{Dump, list};

impl Dump for Stmt<'_> {
    fn dump(&self) -> String {
        let span = self.span;
        let kind = |is_async: bool, kind| format!("{}{kind}", if is_async { "Async" } else { "" });
        match &self.kind {
            StmtKind::Expr(value) => node!("Expr", span, value),
            StmtKind::Assign { targets, value } => node!("Assign", span, targets, value),
            StmtKind::AugAssign(it) => node!("AugAssign", span, it.left, format!("{:?}", it.op), it.right),
            StmtKind::AnnAssign(it) => {
                let is_simple =
                    matches!(it.target.kind, ExprKind::Name(_)) && it.target.span.start == span.start;
                node!("AnnAssign", span, it.target, it.annotation, it.value, is_simple)
            }
            StmtKind::TypeAlias(it) => {
                node!("TypeAlias", span, node!("Name", it.name.span, it.name), it.type_params, it.value)
            }
            StmtKind::Return(value) => node!("Return", span, value),
            StmtKind::Raise { exception, cause } => node!("Raise", span, exception, cause),
            StmtKind::Assert { test, message } => node!("Assert", span, test, message),
            StmtKind::Delete(targets) => node!("Delete", span, targets),
            StmtKind::Global(names) => node!("Global", span, names),
            StmtKind::Nonlocal(names) => node!("Nonlocal", span, names),
            StmtKind::Import(names) => node!("Import", span, names),
            StmtKind::ImportFrom { level, module, names } => {
                node!("ImportFrom", span, dotted(module), names, level.to_string())
            }
            StmtKind::Pass => node!("Pass", span),
            StmtKind::Break => node!("Break", span),
            StmtKind::Continue => node!("Continue", span),
            StmtKind::If(it) => node!("If", span, it.test, it.body, after_body(it, span)),
            StmtKind::While(it) => node!("While", span, it.test, it.body, it.orelse),
            StmtKind::For(it) => {
                node!(kind(it.is_async, "For"), span, it.target, it.iter, it.body, it.orelse)
            }
            StmtKind::With { is_async, items, body } => node!(kind(*is_async, "With"), span, items, body),
            StmtKind::Try(it) => {
                let kind = if it.is_star { "TryStar" } else { "Try" };
                node!(kind, span, it.body, it.handlers, it.orelse, it.finalbody)
            }
            StmtKind::Match { subject, cases } => node!("Match", span, subject, cases),
            StmtKind::FunctionDef(it) => {
                let (kind, parameters) = (kind(it.is_async, "FunctionDef"), signature(&it.parameters));
                node!(kind, span, it.name, parameters, it.body, it.decorators, it.returns, it.type_params)
            }
            StmtKind::ClassDef(it) => {
                let (bases, keywords) = (&it.bases.positional, &it.bases.keywords);
                node!("ClassDef", span, it.name, bases, keywords, it.body, it.decorators, it.type_params)
            }
        }
    }
}

/// To `ast`, each `elif` is an `if` inside the `else` of the one before.
fn after_body(statement: &If, whole: Span) -> String {
    statement.elifs.iter().rfold(statement.orelse.dump(), |orelse, elif| {
        list([node!("If", Span { end: whole.end, ..elif.span }, elif.test, elif.body, orelse)])
    })
}

fn dotted(path: &[Identifier]) -> Option<String> {
    path.iter().map(Dump::dump).reduce(|before, name| format!("{before}.{name}"))
}

impl Dump for Alias<'_> {
    fn dump(&self) -> String {
        node!("alias", self.span, dotted(&self.path), self.rename)
    }
}

impl Dump for WithItem<'_> {
    fn dump(&self) -> String {
        node!("withitem", self.context, self.target)
    }
}

impl Dump for Handler<'_> {
    fn dump(&self) -> String {
        node!("ExceptHandler", self.span, self.class, self.name, self.body)
    }
}

impl Dump for TypeParam<'_> {
    fn dump(&self) -> String {
        match &self.kind {
            TypeParamKind::TypeVar { bound } => node!("TypeVar", self.span, self.name, bound, self.default),
            TypeParamKind::TypeVarTuple => node!("TypeVarTuple", self.span, self.name, self.default),
            TypeParamKind::ParamSpec => node!("ParamSpec", self.span, self.name, self.default),
        }
    }
}

impl Dump for Case<'_> {
    fn dump(&self) -> String {
        node!("match_case", self.pattern, self.guard, self.body)
    }
}

impl Dump for Pattern<'_> {
    fn dump(&self) -> String {
        let span = self.span;
        match &self.kind {
            PatternKind::Wildcard => node!("MatchAs", span, "_", "_"),
            PatternKind::Capture(name) => node!("MatchAs", span, "_", name),
            PatternKind::As { pattern, name } => node!("MatchAs", span, pattern, name),
            PatternKind::Value(value) => match value.kind {
                ExprKind::None => node!("MatchSingleton", span, "_"),
                ExprKind::Bool(truth) => node!("MatchSingleton", span, if truth { "True" } else { "False" }),
                _ => node!("MatchValue", span, value),
            },
            PatternKind::Sequence(items) => node!("MatchSequence", span, items),
            PatternKind::Star(name) => node!("MatchStar", span, name),
            PatternKind::Mapping { items, rest } => node!("MatchMapping", span, unzipped(items), rest),
            PatternKind::Class { class, patterns, keywords } => {
                node!("MatchClass", span, class, patterns, unzipped(keywords))
            }
            PatternKind::Or(options) => node!("MatchOr", span, options),
        }
    }
}

fn unzipped<Key: Dump>(pairs: &[(Key, Pattern)]) -> String {
    format!("{} {}", list(pairs.iter().map(|pair| &pair.0)), list(pairs.iter().map(|pair| &pair.1)))
}
