//! The Rust type of each shape: declared, derived, or inferred from what its productions keep.

use std::rc::Rc;

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use rustc_hash::FxHashMap;

use super::binder::Pick;
use super::naming;
use super::shape::{Kind, Production, ShapeId, Shapes};
use super::spelling::{borrows_input, rename_derived};
use super::syntax::{File, Input};
use super::tokens::{mentions, substitute};
use crate::base::{BitSet, IdVec, components};
use crate::grammar::{TerminalId, TokenValue};

/// The most parts that an inferred type may have. Tuples of tuples can double with each rule.
const LARGEST_INFERRED: usize = 64;

/// Starts the name of each parameter that stands for a derived type.
pub(super) const DERIVED_PARAMETER: &str = "__Derived";

#[derive(Clone)]
pub(super) enum Type {
    /// As the user wrote it, with the types of the parameters and derived types that it names.
    Rust(TokenStream, Rc<[(String, Type)]>),
    Derived(ShapeId),
    Option(Rc<Type>),
    Vec(Rc<Type>),
    Tuple(Rc<[Type]>),
    /// No type could be inferred, so the value is `()` and cannot be used.
    Unknown,
}

impl Type {
    fn plain(tokens: impl ToTokens) -> Self {
        Self::Rust(tokens.into_token_stream(), Rc::default())
    }

    fn tuple(mut parts: Vec<Self>) -> Self {
        if parts.len() == 1 { parts.swap_remove(0) } else { Self::Tuple(parts.into()) }
    }

    pub fn is_unit(&self) -> bool {
        match self {
            Self::Unknown => true,
            Self::Tuple(parts) => parts.is_empty(),
            _ => false,
        }
    }

    pub fn parts(&self) -> Vec<&Self> {
        match self {
            Self::Rust(_, arguments) => arguments.iter().map(|(_, ty)| ty).collect::<Vec<_>>(),
            Self::Option(inner) | Self::Vec(inner) => vec![inner],
            Self::Tuple(parts) => parts.iter().collect::<Vec<_>>(),
            Self::Derived(_) | Self::Unknown => Vec::new(),
        }
    }

    fn size(&self) -> usize {
        1 + self.parts().into_iter().map(Self::size).sum::<usize>()
    }
}

pub(super) struct Types {
    pub of: IdVec<ShapeId, Type>,
    /// The names of the derived types.
    pub derived: FxHashMap<ShapeId, Ident>,
    /// The derived types that hold `'input`.
    pub borrowing: BitSet<ShapeId>,
    pub span: Type,
    /// The value of a token with no type: its text, or the user's own token.
    text: Type,
}

impl Types {
    pub fn new(shapes: &Shapes, values: &IdVec<TerminalId, TokenValue>) -> Self {
        let (text, location) = match &shapes.file.input {
            None | Some(Input::Text) => (quote!(&'input str), quote!(usize)),
            Some(Input::Bytes) => (quote!(&'input [u8]), quote!(usize)),
            Some(Input::Tokens { token, location, .. }) => {
                (token.to_token_stream(), location.to_token_stream())
            }
        };
        let mut types = Self {
            of: IdVec::filled(shapes.all.len(), Type::Unknown),
            derived: naming::type_names(shapes),
            borrowing: BitSet::new(shapes.all.len()),
            span: Type::plain(quote!(::core::ops::Range<#location>)),
            text: Type::plain(text),
        };
        // A rule whose type would hold itself stays unknown. Every cycle passes through such a rule.
        let mut needs: IdVec<ShapeId, _> = shapes.all.ids().map(|id| types.needs(shapes, id)).collect();
        let cyclic =
            components(&needs).into_iter().filter(|component| component.cyclic).flat_map(|each| each.members);
        let inferred = |&id: &ShapeId| shapes.declaration(id).is_some_and(|rule| rule.ty.is_none());
        let recursive = BitSet::from_ids(needs.len(), cyclic.filter(inferred));
        recursive.iter().for_each(|id| needs[id].clear());
        for id in
            components(&needs).into_iter().flat_map(|each| each.members).filter(|&id| !recursive.contains(id))
        {
            let ty = types.infer(shapes, id, values);
            types.of[id] = if ty.size() > LARGEST_INFERRED { Type::Unknown } else { ty };
        }
        types
    }

    /// The shapes whose types make up that of `id`.
    fn needs(&self, shapes: &Shapes, id: ShapeId) -> Vec<ShapeId> {
        let shape = &shapes.all[id];
        match shapes.declaration(id) {
            Some(rule) if rule.ty.is_some() => shape.kind.children(),
            Some(rule) if rule.has_actions() || self.derived.contains_key(&id) => Vec::new(),
            None if !matches!(shape.kind, Kind::Group(_)) => shape.kind.children(),
            _ => (shape.productions.iter())
                .flat_map(|production| {
                    production.picks.iter().filter_map(|(pick, _)| match pick {
                        Pick::Value(index) => Some(production.parts[*index]),
                        Pick::Span(_) => None,
                    })
                })
                .collect::<Vec<_>>(),
        }
    }

    fn infer(&self, shapes: &Shapes, id: ShapeId, values: &IdVec<TerminalId, TokenValue>) -> Type {
        let of = |id: &ShapeId| self.of[*id].clone();
        match &shapes.all[id].kind {
            Kind::Token(terminal) => match &values[*terminal] {
                TokenValue::Converted { ty, .. } | TokenValue::External { ty: Some(ty), .. } => {
                    self.written(shapes.file, ty, Vec::new())
                }
                TokenValue::Text | TokenValue::External { ty: None, .. } => self.text.clone(),
                TokenValue::Recovered => recovered(shapes.file),
            },
            Kind::Word(inner) | Kind::Keywords(inner, _) | Kind::Less(inner, _) | Kind::OrEmpty(inner) => {
                of(inner)
            }
            Kind::Optional(inner) => Type::Option(Rc::new(of(inner))),
            Kind::List(item, _) => Type::Vec(Rc::new(of(item))),
            Kind::Permutation(members) | Kind::Unordered(members) => {
                Type::tuple(members.iter().map(of).collect::<Vec<_>>())
            }
            Kind::Group(_) => self.common(&shapes.all[id].productions),
            Kind::Rule(index, arguments) => {
                let rule = &shapes.file.rules[*index];
                let arguments =
                    rule.parameters.iter().map(|name| name.text.clone()).zip(arguments.iter().map(of));
                match &rule.ty {
                    Some(ty) => self.written(shapes.file, ty, arguments.collect()),
                    None if self.derived.contains_key(&id) => Type::Derived(id),
                    None if rule.has_actions() => Type::tuple(Vec::new()),
                    None => self.common(&shapes.all[id].productions),
                }
            }
        }
    }

    /// A type that the user wrote. A derived type in it becomes one more argument, and so gets the lifetime that it needs.
    fn written(&self, file: &File, ty: &syn::Type, mut arguments: Vec<(String, Type)>) -> Type {
        if matches!(ty, syn::Type::Tuple(tuple) if tuple.elems.is_empty()) {
            return Type::tuple(Vec::new());
        }
        let mut derived = Vec::new();
        let tokens = rename_derived(ty.to_token_stream(), &mut |name, is_bare| {
            if is_bare && (!imports_derived(file, name) || arguments.iter().any(|(other, _)| name == other)) {
                return None;
            }
            let (&id, _) = self.derived.iter().find(|(_, other)| *other == name)?;
            let parameter = format_ident!("{DERIVED_PARAMETER}{}", derived.len());
            derived.push((parameter.to_string(), Type::Derived(id)));
            Some(parameter)
        });
        arguments.retain(|(name, _)| mentions(tokens.clone(), name));
        arguments.extend(derived);
        Type::Rust(tokens, arguments.into())
    }

    fn common(&self, productions: &[Production]) -> Type {
        let first = self.kept(&productions[0]);
        if productions[1..].iter().all(|other| self.same(&first, &self.kept(other))) {
            first
        } else {
            Type::Unknown
        }
    }

    /// The type of a production's ingredients taken together.
    pub fn kept(&self, production: &Production) -> Type {
        Type::tuple(
            production
                .picks
                .iter()
                .map(|(pick, _)| self.picked(production, pick).clone())
                .collect::<Vec<_>>(),
        )
    }

    pub fn picked(&self, production: &Production, pick: &Pick) -> &Type {
        match pick {
            Pick::Value(index) => &self.of[production.parts[*index]],
            Pick::Span(_) => &self.span,
        }
    }

    /// Whether two types are spelt alike. Types that are not may still be the same to Rust.
    pub fn same(&self, a: &Type, b: &Type) -> bool {
        let spell = |ty| {
            let text = self.render(ty).to_string().replace(' ', "");
            text.replace("::core::option::", "").replace("::mal_runtime::alloc::vec::", "")
        };
        spell(a) == spell(b)
    }

    pub fn render(&self, ty: &Type) -> TokenStream {
        let parts = ty.parts().into_iter().map(|part| self.render(part));
        match ty {
            Type::Rust(tokens, arguments) if arguments.is_empty() => tokens.clone(),
            Type::Rust(tokens, arguments) => substitute(
                tokens.clone(),
                &arguments.iter().map(|(name, _)| name.as_str()).zip(parts).collect::<Vec<_>>(),
            ),
            Type::Derived(id) => {
                let (name, lifetime) = (&self.derived[id], self.lifetime(*id));
                quote!(ast::#name #lifetime)
            }
            Type::Option(_) => quote!(::core::option::Option<#(#parts)*>),
            Type::Vec(_) => quote!(::mal_runtime::alloc::vec::Vec<#(#parts)*>),
            Type::Tuple(_) | Type::Unknown => quote!((#(#parts),*)),
        }
    }

    pub fn lifetime(&self, derived: ShapeId) -> Option<TokenStream> {
        self.borrowing.contains(derived).then(|| quote!(<'input>))
    }
}

/// Whether a `use` line brings in the derived type `name`.
fn imports_derived(file: &File, name: &Ident) -> bool {
    let uses = file.uses.to_string();
    uses.split(';').any(|line| {
        let Some((_, path)) = line.split_once("use ") else { return false };
        let mut words = path.split([' ', ',', ':', '{', '}']).filter(|word| !["", "self"].contains(word));
        words.next() == Some("ast") && words.any(|word| word == "*" || name == word)
    })
}

/// The type of `!`, whose name `emit` defines among the actions.
fn recovered(file: &File) -> Type {
    let mut parts = file.error.to_token_stream();
    if let Some(Input::Tokens { token, location, .. }) = &file.input {
        parts.extend(quote!(, #token, #location));
    }
    // A derived type cannot have a lifetime that it does not really use.
    if file.derive.is_some() && !borrows_input(parts.clone()) {
        Type::plain(quote!(RecoveredError<'static>))
    } else {
        let generics = file.generics.within(&parts).with_input();
        Type::plain(quote!(RecoveredError #generics))
    }
}
