//! Which symbols of a sequence give it its value, and the names that an action knows them by.
//!
//! Names inside a group reach the action around it: in `("else" e:Block)?`, `e` is the group's value.

use std::ops::Range;

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

use super::syntax::{Item, Sequence, Term, TermKind};
use crate::base::Span;

/// One ingredient of a sequence's value.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Pick {
    /// The value of the symbol at this index.
    Value(usize),
    /// The input that these symbols cover.
    Span(Range<usize>),
}

#[derive(Clone)]
pub(super) enum Binder {
    Unnamed,
    Pattern(TokenStream),
    Tuple(Vec<Binder>),
    /// A group whose names cannot stand for its value, as in `(a:A b:B)*`.
    Hidden(Span),
}

impl Binder {
    pub fn is_named(&self) -> bool {
        !matches!(self, Self::Unnamed)
    }

    pub fn hidden(&self) -> Option<&Span> {
        match self {
            Self::Hidden(span) => Some(span),
            Self::Tuple(parts) => parts.iter().find_map(Self::hidden),
            Self::Unnamed | Self::Pattern(_) => None,
        }
    }

    pub fn pattern(&self) -> TokenStream {
        match self {
            Self::Unnamed | Self::Hidden(_) => quote!(_),
            Self::Pattern(pattern) => pattern.clone(),
            Self::Tuple(parts) => {
                let parts = parts.iter().map(Self::pattern);
                quote!((#(#parts),*))
            }
        }
    }

    fn of_item(item: &Item) -> Self {
        item.pattern.clone().map_or_else(|| Self::of_term(&item.term), Self::Pattern)
    }

    fn of_term(term: &Term) -> Self {
        let hidden = Self::Hidden(term.span.clone());
        match &term.kind {
            TermKind::Literal { .. }
            | TermKind::Pattern(_)
            | TermKind::Name { .. }
            | TermKind::Recovery
            | TermKind::Less { .. } => Self::Unnamed,
            TermKind::Group(sequences) => {
                let mut binders: Vec<_> = sequences.iter().map(Self::of_sequence).collect();
                let first = binders[0].pattern().to_string();
                let alike = binders
                    .iter()
                    .all(|other| other.hidden().is_none() && other.pattern().to_string() == first);
                if alike { binders.swap_remove(0) } else { hidden }
            }
            TermKind::Unordered(members) => {
                let binders: Vec<_> = members.iter().map(Self::of_sequence).collect();
                if binders.iter().any(Self::is_named) { Self::Tuple(binders) } else { Self::Unnamed }
            }
            TermKind::Optional(item) | TermKind::List { item, .. } => match Self::of_term(item) {
                Self::Tuple(_) => hidden,
                binder => binder,
            },
        }
    }

    fn of_sequence(sequence: &Sequence) -> Self {
        let mut binders: Vec<_> = named(sequence).into_iter().map(|(_, binder)| binder).collect();
        match binders.len() {
            0 => Self::Unnamed,
            1 => binders.swap_remove(0),
            _ => Self::Tuple(binders),
        }
    }
}

/// All that `sequence` names, in the order written, with its own span last.
pub(super) fn named(sequence: &Sequence) -> Vec<(Pick, Binder)> {
    let span = |name: &Option<Ident>, range| {
        Some((Pick::Span(range), Binder::Pattern(name.as_ref()?.to_token_stream())))
    };
    let mut picks = Vec::new();
    for (index, item) in sequence.items.iter().enumerate() {
        picks.extend(span(&item.span_name, index..index + 1));
        picks.extend(
            Some((Pick::Value(index), Binder::of_item(item))).filter(|(_, binder)| binder.is_named()),
        );
    }
    picks.extend(span(&sequence.span_name, 0..sequence.items.len()));
    picks
}

/// The ingredients of a sequence that has no action: all that it names; else its symbols that are not fixed text;
/// else its only symbol.
pub(super) fn selected(sequence: &Sequence, is_fixed: impl Fn(&Term) -> bool) -> Vec<(Pick, Binder)> {
    let picks = named(sequence);
    if !picks.is_empty() {
        return picks;
    }
    let items = &sequence.items;
    let indices = (0..items.len()).filter(|&index| items.len() == 1 || !is_fixed(&items[index].term));
    indices.map(|index| (Pick::Value(index), Binder::Unnamed)).collect()
}
