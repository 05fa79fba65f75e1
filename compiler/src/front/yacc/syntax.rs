//! A yacc file as it was written, without the declarations that only concern its C.

use crate::base::Span;

#[derive(Default)]
pub(super) struct File {
    /// The comments that open the file, which often hold its licence.
    pub heading: Vec<Span>,
    /// From `%token`, `%type` and `%nterm`.
    pub declared: Vec<Declared>,
    /// From the loosest to the tightest.
    pub levels: Vec<Level>,
    pub starts: Vec<Mention>,
    /// One for each `name:`, so a nonterminal may have several.
    pub rules: Vec<Rule>,
    /// Set by `%no-default-prec`: only `%prec` gives a rule a precedence.
    pub explicit_precedence: bool,
    pub settings: Settings,
}

#[derive(Default)]
pub(crate) struct Settings {
    /// From `%expect`.
    pub shift_reduce: Option<(usize, Span)>,
    /// From `%expect-rr`.
    pub reduce_reduce: Option<(usize, Span)>,
    /// The value of `%define lr.type`.
    pub lr_type: Option<LrType>,
    /// Set by `%define lr.keep-unreachable-state`, with which bison counts the conflicts of those states too.
    pub counts_unreachable: bool,
    /// The place of `%glr-parser`.
    pub glr: Option<Span>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum LrType {
    Lalr,
    /// IELR(1) or canonical LR(1), which accept the same inputs with the same trees.
    Lr,
}

/// How a symbol is written.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Spelling {
    Name(String),
    Character(char),
    Text(String),
}

#[derive(Clone)]
pub(super) struct Mention {
    pub spelling: Spelling,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Class {
    Token,
    Nonterminal,
    /// `%type` may name either.
    Either,
}

pub(super) struct Declared {
    pub mention: Mention,
    pub class: Class,
    /// The `<type>` of its value.
    pub tag: Option<Span>,
    pub number: Option<usize>,
    pub alias: Option<Mention>,
}

pub(super) struct Level {
    /// The word for its associativity in `.mal`.
    pub keyword: &'static str,
    pub tokens: Vec<Mention>,
    pub comments: Vec<Span>,
}

pub(super) struct Rule {
    pub name: Mention,
    pub alternatives: Vec<Alternative>,
    pub comments: Vec<Span>,
}

#[derive(Default)]
pub(super) struct Alternative {
    pub items: Vec<Item>,
    /// From `%prec`.
    pub precedence: Option<Mention>,
    /// Its comments, its actions, and what else `.mal` has no place for, in the order written.
    pub remarks: Vec<Span>,
}

pub(super) enum Item {
    /// A symbol, and the name in `[…]` after it.
    Symbol(Mention, Option<String>),
    /// An action that something follows.
    MidRule,
}

impl Alternative {
    pub fn mentions(&self) -> impl Iterator<Item = &Mention> {
        self.items.iter().filter_map(|item| match item {
            Item::Symbol(mention, _) => Some(mention),
            Item::MidRule => None,
        })
    }
}
