//! The grammar between syntax and plain rules: every token, rule, instance and operator is a *shape*.
//!
//! Equal shapes are one shape, so two uses of `Expr*` share their rules and cannot conflict with each other.

use proc_macro2::TokenStream;

use super::binder::{Binder, Pick};
use super::syntax::{Alternative, File, RuleDeclaration};
use crate::base::{IdVec, Span, define_id};
use crate::grammar::{Precedence, TerminalId};

define_id!(pub(super) ShapeId);

/// The most members of an unordered group whose orders are all written out.
const MOST_PERMUTED: usize = 3;

pub(super) struct Shapes<'a> {
    pub file: &'a File,
    pub all: IdVec<ShapeId, Shape<'a>>,
    pub entry_points: Vec<ShapeId>,
}

pub(super) struct Shape<'a> {
    pub kind: Kind,
    /// As the user would write it.
    pub name: String,
    /// A rule's name, or the first use of anything else.
    pub span: Span,
    /// How deeply other shapes nest in `kind`.
    pub depth: usize,
    pub productions: Vec<Production<'a>>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Token(TerminalId),
    /// A token, or any keyword that may always stand for it.
    Word(ShapeId),
    /// Some keywords that may stand for a token, except where they are taken from it.
    Keywords(ShapeId, Vec<TerminalId>),
    /// A token from which words are taken somewhere, less these, which may be none.
    Less(ShapeId, Vec<TerminalId>),
    /// The index of a declaration, and its arguments.
    Rule(usize, Vec<ShapeId>),
    Group(Vec<(Vec<ShapeId>, Vec<Pick>)>),
    Optional(ShapeId),
    /// One or more items, perhaps with a separator.
    List(ShapeId, Option<ShapeId>),
    /// A list or nothing.
    OrEmpty(ShapeId),
    /// Two or more members, each exactly once, in any order.
    Permutation(Vec<ShapeId>),
    /// Members in any order, some of which may be left out.
    Unordered(Vec<ShapeId>),
}

impl Kind {
    pub fn subtracted_from(&self) -> Option<ShapeId> {
        if let Self::Less(token, _) = *self { Some(token) } else { None }
    }

    pub fn children(&self) -> Vec<ShapeId> {
        match self {
            Self::Token(_) => Vec::new(),
            Self::Word(inner)
            | Self::Keywords(inner, _)
            | Self::Less(inner, _)
            | Self::Optional(inner)
            | Self::OrEmpty(inner) => vec![*inner],
            Self::List(item, separator) => std::iter::once(*item).chain(*separator).collect::<Vec<_>>(),
            Self::Rule(_, parts) | Self::Permutation(parts) | Self::Unordered(parts) => parts.clone(),
            Self::Group(sequences) => {
                sequences.iter().flat_map(|(parts, _)| parts).copied().collect::<Vec<_>>()
            }
        }
    }
}

pub(super) struct Production<'a> {
    pub parts: Vec<ShapeId>,
    /// The ingredients that `make` gets.
    pub picks: Vec<(Pick, Binder)>,
    pub make: Make<'a>,
    /// From `#[prec(…)]`.
    pub precedence: Option<Precedence>,
    pub span: Span,
}

/// How a production's value comes from its ingredients.
pub(super) enum Make<'a> {
    /// The only ingredient, or a tuple of them.
    Tuple,
    /// A token's value from the text of a keyword.
    Keyword,
    /// An expression around the ingredients.
    Template(fn(&[TokenStream]) -> TokenStream),
    /// An expression over the ingredients' names.
    Code(TokenStream),
    /// The user's action, or what stands for it.
    Written(&'a Alternative),
}

impl<'a> Production<'a> {
    /// A production that the user did not write, whose ingredients are the values of the parts at `picks`.
    pub fn new(parts: Vec<ShapeId>, picks: &[usize], make: Make<'a>, span: &Span) -> Self {
        let picks: Vec<_> = picks.iter().map(|&index| (Pick::Value(index), Binder::Unnamed)).collect();
        Self { parts, picks, make, precedence: None, span: span.clone() }
    }

    /// The alternative behind a production of a rule.
    pub fn written(&self) -> &'a Alternative {
        let Make::Written(alternative) = self.make else { unreachable!("a rule's productions are written") };
        alternative
    }
}

impl<'a> Shapes<'a> {
    pub fn declaration(&self, shape: ShapeId) -> Option<&'a RuleDeclaration> {
        match self.all[shape].kind {
            Kind::Rule(index, _) => Some(&self.file.rules[index]),
            _ => None,
        }
    }

    /// Whether a use of `shape` is better replaced by its productions than reduced.
    pub fn expands(&self, shape: ShapeId) -> bool {
        match &self.all[shape].kind {
            Kind::Token(_) | Kind::Word(_) | Kind::Keywords(..) | Kind::Less(..) | Kind::List(..) => false,
            Kind::Group(_) | Kind::Optional(_) | Kind::OrEmpty(_) | Kind::Unordered(_) => true,
            Kind::Permutation(members) => members.len() <= MOST_PERMUTED,
            Kind::Rule(index, _) => self.file.rules[*index].inline,
        }
    }

    /// For each shape, the parts of its productions that `keep` accepts.
    pub fn graph(&self, keep: impl Fn(ShapeId, &Production, usize) -> bool) -> IdVec<ShapeId, Vec<ShapeId>> {
        let edges = self.all.iter().map(|(id, shape)| {
            let uses =
                shape.productions.iter().flat_map(|each| (0..each.parts.len()).map(move |at| (each, at)));
            uses.filter(|&(each, at)| keep(id, each, at)).map(|(each, at)| each.parts[at]).collect::<Vec<_>>()
        });
        edges.collect()
    }
}
