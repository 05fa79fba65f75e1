//! A `.lalrpop` file as it was written. Its Rust stays text.

use std::fmt;

use regex_automata::meta::Regex;

use crate::base::Span;
use crate::front::cfg::Condition;

#[derive(Clone, Default)]
pub(super) struct File {
    /// Each `#![…]`.
    pub attributes: Vec<Span>,
    /// Each `use …;`.
    pub uses: Vec<Span>,
    pub header: Header,
    pub header_span: Option<Span>,
    /// The `extern` block.
    pub external: Option<External>,
    /// The `match` block, and each `else` after it.
    pub matches: Vec<Vec<MatchItem>>,
    pub rules: Vec<Rule>,
    /// Those outside Rust code, in order.
    pub comments: Vec<Span>,
}

impl File {
    pub fn enumeration(&self) -> Option<&Enumeration> {
        self.external.as_ref()?.enumeration.as_ref()
    }

    /// Whether the tokens come from the built-in lexer.
    pub fn is_lexed(&self) -> bool {
        self.enumeration().is_none()
    }

    pub fn conversions(&self) -> &[Conversion] {
        self.enumeration().map_or(&[], |enumeration| &enumeration.conversions)
    }

    /// The terminals that the `match` or the `extern` block names.
    pub fn declared(&self) -> impl Iterator<Item = &Terminal> {
        let matched = self.matches.iter().flatten().filter_map(|item| item.name.as_ref());
        matched.chain(self.conversions().iter().map(|conversion| &conversion.terminal))
    }

    pub fn alternatives(&self) -> impl Iterator<Item = &Alternative> {
        self.rules.iter().flat_map(|rule| &rule.alternatives)
    }

    /// `None` if the user's tokens come without places.
    pub fn location_type(&self) -> Option<&str> {
        if self.is_lexed() { Some("usize") } else { self.external.as_ref()?.location.as_deref() }
    }

    pub fn declared_error_type(&self) -> Option<&str> {
        self.external.as_ref()?.error.as_deref()
    }

    pub fn error_type(&self) -> &str {
        self.declared_error_type().unwrap_or("&'static str")
    }
}

/// `grammar<generics>(parameters) where bounds;`
#[derive(Clone, Default)]
pub(crate) struct Header {
    pub generics: Vec<String>,
    /// Names and types.
    pub parameters: Vec<(String, String)>,
    pub bounds: Vec<String>,
}

#[derive(Clone, Default)]
pub(super) struct External {
    pub location: Option<String>,
    pub error: Option<String>,
    pub enumeration: Option<Enumeration>,
}

/// The type of the user's tokens, and how to tell them apart.
#[derive(Clone)]
pub(super) struct Enumeration {
    pub ty: String,
    pub conversions: Vec<Conversion>,
}

#[derive(Clone)]
pub(super) struct Conversion {
    pub cfg: Vec<Cfg>,
    pub terminal: Terminal,
    pub pattern: Pattern,
    pub span: Span,
}

/// A Rust pattern with a hole for each `<Type>`.
#[derive(Clone)]
pub(crate) struct Pattern {
    /// The text around the holes, so one more than `types`.
    pub texts: Vec<String>,
    pub types: Vec<String>,
}

impl Pattern {
    pub fn fill(&self, hole: impl Fn(usize) -> String) -> String {
        let mut text = self.texts[0].clone();
        for (index, after) in self.texts[1..].iter().enumerate() {
            text += &hole(index);
            text += after;
        }
        text.trim().to_owned()
    }
}

#[derive(Clone)]
pub(super) struct MatchItem {
    /// `None` for `_`.
    pub text: Option<Terminal>,
    /// `None` for a skip.
    pub name: Option<Terminal>,
    pub span: Span,
}

/// Ordered as lalrpop numbers the tokens of one precedence.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Terminal {
    Quoted(String),
    Regex(String),
    Bare(String),
    Recovery,
}

/// As lalrpop lists it among the expected tokens.
impl fmt::Display for Terminal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Quoted(text) => write!(f, "{text:?}"),
            Self::Regex(pattern) => write!(f, "r#{pattern:?}#"),
            Self::Bare(name) => f.write_str(name),
            Self::Recovery => f.write_str("error"),
        }
    }
}

/// The condition of a `#[cfg(…)]`.
#[derive(Clone)]
pub(super) struct Cfg {
    pub condition: Condition,
    pub span: Span,
}

#[derive(Clone)]
pub(super) struct Rule {
    pub name: String,
    /// Of the name.
    pub span: Span,
    pub cfg: Vec<Cfg>,
    pub inline: bool,
    pub visibility: Option<String>,
    pub parameters: Vec<String>,
    pub ty: Option<Vec<TypePiece>>,
    pub alternatives: Vec<Alternative>,
    /// Where the whole declaration ends.
    pub end: usize,
}

#[derive(Clone)]
pub(super) enum TypePiece {
    Text(String),
    /// A name on its own, which may be a macro's parameter.
    Name(String),
    /// `#Symbol#`.
    Of(Symbol),
}

#[derive(Clone)]
pub(super) struct Alternative {
    pub cfg: Vec<Cfg>,
    pub level: Option<(u32, Span)>,
    pub side: Option<(Side, Span)>,
    pub items: Vec<Item>,
    pub guard: Option<Guard>,
    pub action: Option<Action>,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Left,
    Right,
    None,
    All,
}

/// `if Parameter == "text"`, or with `!=`, `~~` or `!~`.
#[derive(Clone)]
pub(super) struct Guard {
    pub parameter: String,
    pub test: Test,
    pub span: Span,
}

#[derive(Clone)]
pub(super) enum Action {
    Code {
        code: Span,
        fallible: bool,
    },
    /// `=>@L`.
    Start,
    /// `=>@R`.
    End,
}

#[derive(Clone)]
pub(super) struct Item {
    pub binding: Binding,
    pub symbol: Symbol,
}

#[derive(Clone)]
pub(super) enum Binding {
    None,
    /// `<Symbol>`.
    Chosen,
    /// `<name:Symbol>`, where the name may have `mut` or be a tuple.
    Named(String),
}

#[derive(Clone)]
pub(super) struct Symbol {
    pub kind: SymbolKind,
    pub span: Span,
}

#[derive(Clone)]
pub(super) enum SymbolKind {
    Terminal(Terminal),
    /// A rule, a parameter or a bare terminal; with arguments, a macro.
    Name(String, Vec<Symbol>),
    Group(Vec<Item>),
    /// With `*`, `+` or `?`.
    Repeat(Box<Symbol>, char),
    /// `@L`.
    Start,
    /// `@R`.
    End,
}

/// The indices of the items that give a sequence its value: the named, or else the chosen, or else all.
pub(super) fn selected(items: &[Item]) -> Vec<usize> {
    let any_bound = items.iter().any(|item| !matches!(item.binding, Binding::None));
    (0..items.len()).filter(|&index| !any_bound || !matches!(items[index].binding, Binding::None)).collect()
}

/// One type or value as itself, and any other number as a tuple.
pub(crate) fn tuple(parts: &[String]) -> String {
    match parts {
        [only] => only.clone(),
        _ => format!("({})", parts.join(", ")),
    }
}

/// A test of the text of a literal.
#[derive(Clone)]
pub(super) struct Test {
    pub operator: &'static str,
    pub operand: String,
    regex: Option<Regex>,
}

impl Test {
    pub const OPERATORS: [&str; 4] = ["==", "!=", "~~", "!~"];

    /// Fails with the message for an invalid pattern.
    pub fn new(operator: &'static str, operand: String) -> Result<Self, String> {
        let regex = operator.ends_with('~').then(|| Regex::new(&operand).ok());
        match regex {
            Some(None) => Err(format!("{operand:?} is not a valid regular expression")),
            regex => Ok(Self { operator, operand, regex: regex.flatten() }),
        }
    }

    pub fn passes(&self, text: &str) -> bool {
        let found = self.regex.as_ref().map_or(text == self.operand, |regex| regex.is_match(text));
        found != self.operator.starts_with('!')
    }
}
