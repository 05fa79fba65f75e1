//! Types derived from the rules: a struct for a rule of one alternative, an enum for one of several.
//!
//! They live in a module `ast`, clear of the parser's own names. A field is boxed just where a type would
//! otherwise hold itself.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use rustc_hash::{FxHashMap, FxHashSet};

use super::binder::{Binder, Pick};
use super::errors::no_type;
use super::naming::{camel_case, unique, variant_name};
use super::shape::{Production, ShapeId, Shapes};
use super::spelling::{borrows_input, holds_in_place};
use super::tokens::{any_word, mentions};
use super::types::{DERIVED_PARAMETER, Type, Types};
use super::vocabulary::Vocabulary;
use crate::base::{Diagnostics, IdVec, components};

/// How to build a derived value: a pattern for each ingredient of the production, and an expression over them.
pub(super) type Constructor = (Vec<TokenStream>, TokenStream);

#[derive(Default)]
pub(super) struct Derived {
    pub module: TokenStream,
    pub constructors: FxHashMap<ShapeId, Vec<Constructor>>,
}

pub(super) fn derive(
    shapes: &Shapes,
    vocabulary: &Vocabulary,
    types: &mut Types,
    diagnostics: &mut Diagnostics,
) -> Derived {
    let Some(traits) = &shapes.file.derive else { return Derived::default() };
    let mut layouts: IdVec<ShapeId, Vec<Layout>> = shapes.all.ids().map(|_| Vec::new()).collect();
    let ids: Vec<_> = shapes.all.ids().filter(|id| types.derived.contains_key(id)).collect();
    for &id in &ids {
        for production in &shapes.all[id].productions {
            layouts[id].push(Layout::new(production, vocabulary, types, diagnostics));
        }
    }
    let field_types =
        |id: ShapeId| layouts[id].iter().flat_map(|layout| &layout.fields).map(|field| &field.ty);
    let graph = |in_place| -> IdVec<ShapeId, Vec<_>> {
        layouts.ids().map(|id| field_types(id).flat_map(|ty| held(ty, in_place)).collect()).collect()
    };
    for component in components(&graph(false)) {
        let mut fields = component.members.iter().flat_map(|&id| field_types(id));
        if fields.any(|ty| borrows_input(types.render(ty))) {
            component.members.iter().for_each(|&id| _ = types.borrowing.insert(id));
        }
    }
    let mut cycle_of = IdVec::filled(shapes.all.len(), 0);
    for (index, component) in components(&graph(true)).iter().enumerate() {
        component.members.iter().for_each(|&id| cycle_of[id] = index);
    }

    let mut writer = Writer { types, cycle_of, aliases: Vec::new() };
    let (mut items, mut constructors) = (TokenStream::new(), FxHashMap::default());
    for id in ids {
        let (item, built) = writer.item(shapes, id, &layouts[id]);
        let documentation = shapes.declaration(id).map(|rule| &rule.documentation);
        let traits = (!traits.is_empty()).then(|| quote!(#[derive(#traits)]));
        items.extend(quote!(#documentation #traits #item));
        constructors.insert(id, built);
    }

    let aliases = writer.aliases;
    let module = quote! {
        #(#aliases)*
        #[doc = " The types derived from the grammar's rules."]
        #[allow(missing_docs, dead_code, unused_imports, non_snake_case, clippy::style, clippy::complexity, clippy::large_enum_variant)]
        pub mod ast { use super::*; #items }
    };
    Derived { module, constructors }
}

/// The derived types in `ty`; if `in_place`, only those that add to its size.
fn held(ty: &Type, in_place: bool) -> Vec<ShapeId> {
    let parts = match ty {
        Type::Derived(id) => return vec![*id],
        Type::Vec(_) if in_place => Vec::new(),
        Type::Rust(tokens, arguments) if in_place => {
            // A rule's own parameter gets a box unless its type has one of these. To drop more would change users' types.
            let has_pointer = ["Vec", "Box", "Rc"].iter().any(|name| mentions(tokens.clone(), name));
            let is_in_place = |name: &str| {
                holds_in_place(tokens.clone(), name) || !has_pointer && !name.starts_with(DERIVED_PARAMETER)
            };
            arguments.iter().filter(|(name, _)| is_in_place(name)).map(|(_, ty)| ty).collect()
        }
        _ => ty.parts(),
    };
    parts.into_iter().flat_map(|part| held(part, in_place)).collect()
}

struct Field {
    name: Option<Ident>,
    /// What holds its value in the action.
    variable: Ident,
    ty: Type,
}

/// The fields of one struct or variant.
struct Layout {
    /// For each ingredient.
    patterns: Vec<TokenStream>,
    fields: Vec<Field>,
}

impl Layout {
    fn new(
        production: &Production,
        vocabulary: &Vocabulary,
        types: &Types,
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let items = &production.written().sequence.items;
        let mut layout = Self { patterns: Vec::new(), fields: Vec::new() };
        for (pick, binder) in &production.picks {
            let ty = types.picked(production, pick);
            if let Pick::Value(index) = *pick
                && matches!(ty, Type::Unknown)
            {
                diagnostics.push(no_type(&items[index].term.span));
            }
            let fixed = !binder.is_named()
                && matches!(*pick, Pick::Value(index) if vocabulary.is_fixed(&items[index].term));
            let pattern = if fixed { quote!(_) } else { layout.add(binder, ty) };
            layout.patterns.push(pattern);
        }
        layout
    }

    fn add(&mut self, binder: &Binder, ty: &Type) -> TokenStream {
        if let (Binder::Tuple(binders), Type::Tuple(parts)) = (binder, ty) {
            let patterns: Vec<_> =
                binders.iter().zip(parts.iter()).map(|(binder, ty)| self.add(binder, ty)).collect();
            return quote!((#(#patterns),*));
        }
        let name = syn::parse2::<Ident>(binder.pattern()).ok();
        // Edition 2024 reserves this word.
        let name = name.map(|name| if name == "gen" { Ident::new_raw("gen", name.span()) } else { name });
        let name = name.filter(|name| self.fields.iter().all(|other| other.name.as_ref() != Some(name)));
        let is_snake_case = |name: &Ident| {
            let text = name.to_string();
            !text.contains(char::is_uppercase) && !text.contains("__")
        };
        let variable = name.clone().filter(is_snake_case);
        let variable = variable.unwrap_or_else(|| format_ident!("__field{}", self.fields.len()));
        self.fields.push(Field { name, variable: variable.clone(), ty: ty.clone() });
        variable.into_token_stream()
    }

    fn is_named(&self) -> bool {
        !self.fields.is_empty() && self.fields.iter().all(|field| field.name.is_some())
    }
}

struct Writer<'a> {
    types: &'a Types,
    /// Derived types that hold each other in place have the same number.
    cycle_of: IdVec<ShapeId, usize>,
    /// Items for just outside the module.
    aliases: Vec<TokenStream>,
}

impl Writer<'_> {
    fn item(&mut self, shapes: &Shapes, id: ShapeId, layouts: &[Layout]) -> (TokenStream, Vec<Constructor>) {
        let (name, lifetime) = (&self.types.derived[&id], self.types.lifetime(id));
        if let [layout] = layouts {
            let (fields, values) = self.fields(id, layout, quote!(pub));
            let end = (!layout.is_named()).then(|| quote!(;));
            return (
                quote!(pub struct #name #lifetime #fields #end),
                vec![(layout.patterns.clone(), quote!(ast::#name #values))],
            );
        }
        let productions = &shapes.all[id].productions;
        let mut taken = FxHashSet::default();
        let chosen = productions
            .iter()
            .map(|each| Some(unique(camel_case(&each.written().variant.as_ref()?.text), &mut taken)));
        let chosen: Vec<_> = chosen.collect();
        let (mut variants, mut constructors) = (Vec::new(), Vec::new());
        for ((production, layout), chosen) in productions.iter().zip(layouts).zip(chosen) {
            let variant = chosen.unwrap_or_else(|| unique(variant_name(shapes, production), &mut taken));
            let (fields, values) = self.fields(id, layout, quote!());
            let documentation = &production.written().documentation;
            variants.push(quote!(#documentation #variant #fields));
            constructors.push((layout.patterns.clone(), quote!(ast::#name::#variant #values)));
        }
        (quote!(pub enum #name #lifetime { #(#variants,)* }), constructors)
    }

    /// The fields of `owner` as a definition has them, and as an expression fills them.
    fn fields(
        &mut self,
        owner: ShapeId,
        layout: &Layout,
        visibility: TokenStream,
    ) -> (TokenStream, TokenStream) {
        let (mut definitions, mut values) = (Vec::new(), Vec::new());
        for Field { name, variable, ty } in &layout.fields {
            let name = name.as_ref().filter(|_| layout.is_named());
            let label = name.map(|name| quote!(#name:));
            let (ty, value) = self.boxed(owner, ty, quote!(#variable));
            definitions.push(quote!(#visibility #label #ty));
            let is_shorthand = name.is_some_and(|name| *name == value.to_string());
            values.push(if is_shorthand { value } else { quote!(#label #value) });
        }
        if layout.fields.is_empty() {
            (quote!(), quote!())
        } else if layout.is_named() {
            (quote!({ #(#definitions,)* }), quote!({ #(#values),* }))
        } else {
            (quote!((#(#definitions),*)), quote!((#(#values),*)))
        }
    }

    /// `ty` with its recursion to `owner` boxed, and `value` converted to that.
    fn boxed(&mut self, owner: ShapeId, ty: &Type, value: TokenStream) -> (TokenStream, TokenStream) {
        let boxed = quote!(::mal_runtime::alloc::boxed::Box);
        if held(ty, true).into_iter().all(|other| self.cycle_of[other] != self.cycle_of[owner]) {
            (self.spell(ty), value)
        } else if let Type::Option(inner) = ty
            && matches!(**inner, Type::Derived(_))
        {
            let inner = self.spell(inner);
            (quote!(::core::option::Option<#boxed<#inner>>), quote!(#value.map(#boxed::new)))
        } else {
            let ty = self.spell(ty);
            (quote!(#boxed<#ty>), quote!(#boxed::new(#value)))
        }
    }

    /// `ty` for use inside the module, where the user's own spelling could mean something else.
    fn spell(&mut self, ty: &Type) -> TokenStream {
        let rendered = self.types.render(ty);
        if !self.is_hidden(ty) {
            return rendered;
        }
        let name = format_ident!("__Field{}", self.aliases.len());
        let lifetime = borrows_input(rendered.clone()).then(|| quote!(<'input>));
        self.aliases.push(quote!(type #name #lifetime = #rendered;));
        quote!(#name #lifetime)
    }

    /// Whether `ty` has a relative path, or a name that a derived type has too, such as `String`.
    fn is_hidden(&self, ty: &Type) -> bool {
        let is_taken = |word: &Ident| {
            word == "self" || word == "super" || self.types.derived.values().any(|name| name == word)
        };
        matches!(ty, Type::Rust(tokens, _) if any_word(tokens.clone(), &is_taken))
            || ty.parts().into_iter().any(|part| self.is_hidden(part))
    }
}
