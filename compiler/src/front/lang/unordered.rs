//! Unordered groups: `(A & B? & C)`.
//!
//! There is a shape for each set of members read so far, so n members take n·2ⁿ⁻¹ productions rather than n!.
//! A set's value is a tuple of just its members, in the order written.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::binder::{Binder, Pick};
use super::errors::Resolved;
use super::resolve::Resolver;
use super::shape::{Kind, Make, Production, ShapeId};
use crate::base::Span;

impl<'a> Resolver<'a> {
    pub fn unordered(&self, members: Vec<ShapeId>) -> Kind {
        let all_required = members.iter().all(|&member| self.when_present(member) == member);
        if all_required { Kind::Permutation(members) } else { Kind::Unordered(members) }
    }

    /// A production for each member that may come last.
    pub fn orders(&mut self, members: &[ShapeId], span: &Span) -> Resolved<Vec<Production<'a>>> {
        self.spend(members.len(), span)?;
        let all: Vec<_> = (0..members.len()).collect();
        let productions = all.iter().map(|&last| {
            let before = all.iter().copied().filter(|&index| index != last).collect::<Vec<_>>();
            let parts = vec![
                self.set(before.iter().map(|&index| members[index]).collect::<Vec<_>>(), span)?,
                members[last],
            ];
            let picks = vec![(Pick::Value(0), binder(&before)), (Pick::Value(1), binder(&[last]))];
            Ok(Production { picks, ..Production::new(parts, &[], Make::Code(binder(&all).pattern()), span) })
        });
        productions.collect::<Result<Vec<_>, _>>()
    }

    /// A production for each choice of the members that may be left out.
    pub fn choices(&mut self, members: &[ShapeId], span: &Span) -> Resolved<Vec<Production<'a>>> {
        let mut choices = vec![Vec::new()];
        for (index, &member) in members.iter().enumerate() {
            let without = if self.when_present(member) == member { Vec::new() } else { choices.clone() };
            self.spend(without.len(), span)?;
            choices.iter_mut().for_each(|present| present.push(index));
            choices.extend(without);
        }
        let productions = choices.iter().map(|present| {
            let values =
                members.iter().enumerate().map(|(index, &member)| self.value(member, index, present));
            let make = Make::Code(quote!((#(#values),*)));
            if present.is_empty() {
                return Ok(Production::new(Vec::new(), &[], make, span));
            }
            let set = self.set(
                present.iter().map(|&index| self.when_present(members[index])).collect::<Vec<_>>(),
                span,
            )?;
            Ok(Production {
                picks: vec![(Pick::Value(0), binder(present))],
                ..Production::new(vec![set], &[], make, span)
            })
        });
        productions.collect::<Result<Vec<_>, _>>()
    }

    fn set(&mut self, members: Vec<ShapeId>, span: &Span) -> Resolved<ShapeId> {
        if let [only] = members[..] { Ok(only) } else { self.shape(Kind::Permutation(members), span) }
    }

    fn when_present(&self, member: ShapeId) -> ShapeId {
        match self.all[member].kind {
            Kind::Optional(inner) | Kind::OrEmpty(inner) => inner,
            _ => member,
        }
    }

    fn value(&self, member: ShapeId, index: usize, present: &[usize]) -> TokenStream {
        let name = binder(&[index]).pattern();
        match (&self.all[member].kind, present.contains(&index)) {
            (Kind::Optional(_), true) => quote!(::core::option::Option::Some(#name)),
            (Kind::Optional(_), false) => quote!(::core::option::Option::None),
            (_, true) => name,
            (_, false) => quote!(::mal_runtime::alloc::vec::Vec::new()),
        }
    }
}

/// Names the value of a set of members.
fn binder(indices: &[usize]) -> Binder {
    match indices {
        [index] => {
            let name = format_ident!("__member{index}");
            Binder::Pattern(quote!(#name))
        }
        _ => Binder::Tuple(indices.iter().map(|&index| binder(&[index])).collect::<Vec<_>>()),
    }
}
