//! Writes the token for "adjacent" between each two symbols of a `#[tight]` rule.
//!
//! The first symbol that is always there gets none. Each symbol after it gets one before, and each symbol before it
//! one after, inside its `?` or `*`. So exactly one lies between any two, and no value changes its type.

use std::mem;

use crate::base::{Diagnostic, Span};
use crate::front::lang::syntax::{File, Insertion, Item, Name, Sequence, Term, TermKind, TokenDeclaration};

/// The token's name, if the grammar gives it none. No identifier can spell it.
const ADJACENT: &str = "<adjacent>";

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Before,
    After,
}

struct Tightener {
    /// The token's name.
    adjacent: String,
    /// The rules in which something could be skipped.
    loose: Vec<String>,
}

pub(crate) fn tighten(file: &mut File) -> Result<(), Diagnostic> {
    let Some(first) = file.rules.iter().find(|rule| rule.is_tight) else { return Ok(()) };
    let span = first.name.span.clone();
    let is_one_token = |sequence: &Sequence| match &sequence.items[..] {
        [Item { term: Term { kind: TermKind::Name { name, .. }, .. }, .. }] => {
            file.rules.iter().all(|rule| rule.name.text != name.text || rule.is_tight)
        }
        [item] => {
            matches!(item.term.kind, TermKind::Literal { .. } | TermKind::Pattern(_) | TermKind::Less { .. })
        }
        _ => false,
    };
    let loose = file.rules.iter().filter(|rule| {
        !rule.is_tight && !rule.alternatives.iter().all(|alternative| is_one_token(&alternative.sequence))
    });
    let mut tightener = Tightener {
        adjacent: ADJACENT.to_owned(),
        loose: loose.map(|rule| rule.name.text.clone()).collect(),
    };
    match file.lexing.insertions.iter().find(|(_, insertion)| matches!(insertion, Insertion::Adjacent)) {
        Some((Term { kind: TermKind::Name { name, .. }, .. }, _)) => tightener.adjacent = name.text.clone(),
        _ => {
            file.lexing.insertions.push((tightener.token(&span), Insertion::Adjacent));
            file.tokens.push(TokenDeclaration::supplied(
                Name { text: ADJACENT.to_owned(), span: span.clone() },
                false,
            ));
            file.lexing.first.get_or_insert(span);
        }
    }
    let alternatives =
        file.rules.iter_mut().filter(|rule| rule.is_tight).flat_map(|rule| &mut rule.alternatives);
    alternatives.into_iter().try_for_each(|alternative| tightener.sequence(&mut alternative.sequence))
}

impl Tightener {
    fn token(&self, span: &Span) -> Term {
        let name = Name { text: self.adjacent.clone(), span: span.clone() };
        term(TermKind::Name { name, arguments: Vec::new() }, span)
    }

    fn sequence(&self, sequence: &mut Sequence) -> Result<(), Diagnostic> {
        let anchor = sequence.items.iter().position(|item| !may_be_absent(&item.term));
        let anchor = anchor.ok_or_else(|| may_be_empty(&sequence.span))?;
        for (index, mut next) in mem::take(&mut sequence.items).into_iter().enumerate() {
            let side = if index < anchor { Side::After } else { Side::Before };
            match &mut next.term.kind {
                TermKind::Optional(inner)
                | TermKind::List { item: inner, separator: None, may_be_empty: true, .. } => {
                    self.within(inner)?;
                    self.attach(inner, side);
                }
                _ => {
                    self.within(&mut next.term)?;
                    if index > anchor {
                        sequence.items.push(item(self.token(&next.term.span)));
                    }
                }
            }
            sequence.items.push(next);
        }
        Ok(())
    }

    /// Tightens the inside of a term, which must match at least one token.
    fn within(&self, outer: &mut Term) -> Result<(), Diagnostic> {
        match &mut outer.kind {
            TermKind::Group(sequences) => {
                sequences.iter_mut().try_for_each(|sequence| self.sequence(sequence))
            }
            TermKind::List { item, separator, may_be_empty: false, trailing: false } => {
                match separator {
                    Some(separator) => {
                        self.within(separator)?;
                        self.attach(separator, Side::Before);
                        self.attach(separator, Side::After);
                    }
                    None => *separator = Some(Box::new(self.token(&outer.span))),
                }
                self.within(item)
            }
            TermKind::Name { name, .. } if self.loose.contains(&name.text) => Err(Diagnostic::error(
                format!("a tight rule uses `{}`, within which text can be skipped", name.text),
            )
            .at(outer.span.clone(), "")
            .help(format!("put `#[tight]` before `{}` too", name.text))),
            TermKind::List { .. } | TermKind::Optional(_) | TermKind::Unordered(_) => {
                Err(Diagnostic::error("a tight rule cannot hold this")
                    .at(outer.span.clone(), "")
                    .help("write it with sequences, `|`, `?`, `*`, `+` and `++`"))
            }
            _ => Ok(()),
        }
    }

    /// Makes a group of `inner`, and adds the token to each of its alternatives.
    fn attach(&self, inner: &mut Term, side: Side) {
        let span = inner.span.clone();
        if !matches!(inner.kind, TermKind::Group(_)) {
            let items = vec![item(mem::replace(inner, self.token(&span)))];
            inner.kind = TermKind::Group(vec![Sequence { items, span_name: None, span: span.clone() }]);
        }
        let TermKind::Group(sequences) = &mut inner.kind else { return };
        for Sequence { items, .. } in sequences {
            items.insert(if side == Side::Before { 0 } else { items.len() }, item(self.token(&span)));
        }
    }
}

fn may_be_absent(term: &Term) -> bool {
    matches!(term.kind, TermKind::Optional(_) | TermKind::List { may_be_empty: true, .. })
}

fn may_be_empty(span: &Span) -> Diagnostic {
    Diagnostic::error("in a tight rule, each sequence needs a symbol that is always there")
        .at(span.clone(), "this can be empty")
        .help("put the `?` where it is used")
}

fn term(kind: TermKind, span: &Span) -> Term {
    Term { kind, span: span.clone(), anchor: proc_macro2::Span::call_site() }
}

fn item(term: Term) -> Item {
    Item { span_name: None, pattern: None, term }
}
