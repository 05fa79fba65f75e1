//! Types derived from the rules: a struct for a rule of one alternative, an enum for one of several.
//!
//! They live in a module `ast`, clear of the parser's own names. A field is boxed just where a type would
//! otherwise hold itself.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use rustc_hash::{FxHashMap, FxHashSet};

use super::binder::{Binder, Pick};
use super::shape::{Kind, Make, Production, ShapeId, Shapes};
use super::syntax::{Alternative, TermKind};
use super::tokens::mentions;
use super::types::{Type, Types};
use super::vocabulary::Vocabulary;
use crate::base::{Diagnostics, IdVec, components};

/// How to build a derived value: a pattern for each ingredient of the production, and an expression over them.
pub(super) type Constructor = (Vec<TokenStream>, TokenStream);

#[derive(Default)]
pub(super) struct Derived {
    pub module: TokenStream,
    pub constructors: FxHashMap<ShapeId, Vec<Constructor>>,
}

/// Names a type for each rule that has no parameters, type or action.
pub(super) fn type_names(shapes: &Shapes) -> FxHashMap<ShapeId, Ident> {
    let mut taken = FxHashSet::default();
    let rules = shapes.all.ids().filter_map(|id| Some((id, shapes.declaration(id)?)));
    let bare =
        rules.filter(|(_, rule)| rule.parameters.is_empty() && rule.ty.is_none() && !rule.has_actions());
    let derived = bare.filter(|(_, rule)| shapes.file.derive.is_some() && !rule.name.is_mid_rule());
    derived.map(|(id, rule)| (id, unique(camel_case(&rule.name.text), &mut taken))).collect()
}

pub(super) fn derive(
    shapes: &Shapes,
    vocabulary: &Vocabulary,
    types: &mut Types,
    diagnostics: &mut Diagnostics,
) -> Derived {
    let Some(traits) = &shapes.file.derive else { return Derived::default() };
    let ids: Vec<_> = shapes.all.ids().filter(|id| types.derived.contains_key(id)).collect();
    let layouts: FxHashMap<_, Vec<_>> = (ids.iter())
        .map(|&id| {
            (
                id,
                shapes.all[id]
                    .productions
                    .iter()
                    .map(|each| Layout::new(each, vocabulary, types, diagnostics))
                    .collect::<Vec<_>>(),
            )
        })
        .collect();
    let field_types =
        |id| layouts.get(&id).into_iter().flatten().flat_map(|layout| &layout.fields).map(|(_, ty)| ty);
    let graph = |direct| -> IdVec<ShapeId, Vec<_>> {
        shapes
            .all
            .ids()
            .map(|id| field_types(id).flat_map(|ty| held(ty, direct)).collect::<Vec<_>>())
            .collect()
    };
    for component in components(&graph(false)) {
        if component
            .members
            .iter()
            .flat_map(|&id| field_types(id))
            .any(|ty| mentions(types.render(ty), "input"))
        {
            component.members.iter().for_each(|&id| _ = types.borrowing.insert(id));
        }
    }
    let mut cycle_of = IdVec::filled(shapes.all.len(), 0);
    for (index, component) in components(&graph(true)).iter().enumerate() {
        component.members.iter().for_each(|&id| cycle_of[id] = index);
    }

    let (mut items, mut constructors) = (TokenStream::new(), FxHashMap::default());
    for id in ids {
        let writer = Writer { types, recursive: &|other| cycle_of[other] == cycle_of[id] };
        let (item, built) = writer.item(shapes, id, &layouts[&id]);
        let documentation = shapes.declaration(id).map(|rule| &rule.documentation);
        let traits = (!traits.is_empty()).then(|| quote!(#[derive(#traits)]));
        items.extend(quote!(#documentation #traits #item));
        constructors.insert(id, built);
    }

    let module = quote! {
        #[doc = " The types derived from the grammar's rules."]
        #[allow(missing_docs, dead_code, unused_imports, non_snake_case, clippy::style, clippy::complexity, clippy::large_enum_variant)]
        pub mod ast { use super::*; #items }
    };
    Derived { module, constructors }
}

/// The derived types in `ty`; if `direct`, only those that add to its size.
fn held(ty: &Type, direct: bool) -> Vec<ShapeId> {
    let indirect =
        |tokens: &TokenStream| ["Vec", "Box", "Rc"].iter().any(|name| mentions(tokens.clone(), name));
    match ty {
        Type::Derived(id) => vec![*id],
        Type::Vec(_) if direct => Vec::new(),
        Type::Rust(tokens, _) if direct && indirect(tokens) => Vec::new(),
        _ => ty.parts().into_iter().flat_map(|part| held(part, direct)).collect::<Vec<_>>(),
    }
}

/// The fields of one struct or variant.
struct Layout {
    /// For each ingredient.
    patterns: Vec<TokenStream>,
    /// Each with the variable that holds its value, which is the field's name if `named`.
    fields: Vec<(Ident, Type)>,
    named: bool,
}

impl Layout {
    fn new(
        production: &Production,
        vocabulary: &Vocabulary,
        types: &Types,
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let items = &written(production).sequence.items;
        let mut layout = Self { patterns: Vec::new(), fields: Vec::new(), named: true };
        for (pick, binder) in &production.picks {
            let ty = types.picked(production, pick);
            if let Pick::Value(index) = *pick
                && matches!(ty, Type::Unknown)
            {
                diagnostics.push(super::actions::no_type(&items[index].term.span));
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
        let name = name.filter(|name| self.fields.iter().all(|(other, _)| other != name));
        self.named &= name.is_some();
        let name = name.unwrap_or_else(|| format_ident!("__field{}", self.fields.len()));
        self.fields.push((name.clone(), ty.clone()));
        name.into_token_stream()
    }
}

fn written<'a>(production: &Production<'a>) -> &'a Alternative {
    let Make::Written(alternative) = production.make else {
        unreachable!("a rule's productions are written")
    };
    alternative
}

struct Writer<'a> {
    types: &'a Types,
    /// Whether a derived type holds the one being written.
    recursive: &'a dyn Fn(ShapeId) -> bool,
}

impl Writer<'_> {
    fn item(&self, shapes: &Shapes, id: ShapeId, layouts: &[Layout]) -> (TokenStream, Vec<Constructor>) {
        let (name, lifetime) = (&self.types.derived[&id], self.types.lifetime(id));
        if let [layout] = layouts {
            let (fields, values) = self.fields(layout, quote!(pub));
            let end = (layout.fields.is_empty() || !layout.named).then(|| quote!(;));
            return (
                quote!(pub struct #name #lifetime #fields #end),
                vec![(layout.patterns.clone(), quote!(ast::#name #values))],
            );
        }
        let productions = &shapes.all[id].productions;
        let mut taken = FxHashSet::default();
        let chosen = productions
            .iter()
            .map(|each| Some(unique(camel_case(&written(each).variant.as_ref()?.text), &mut taken)));
        let chosen: Vec<_> = chosen.collect();
        let (mut variants, mut constructors) = (Vec::new(), Vec::new());
        for ((production, layout), chosen) in productions.iter().zip(layouts).zip(chosen) {
            let variant = chosen.unwrap_or_else(|| unique(variant_name(shapes, production), &mut taken));
            let ((fields, values), documentation) =
                (self.fields(layout, quote!()), &written(production).documentation);
            variants.push(quote!(#documentation #variant #fields));
            constructors.push((layout.patterns.clone(), quote!(ast::#name::#variant #values)));
        }
        (quote!(pub enum #name #lifetime { #(#variants,)* }), constructors)
    }

    /// The fields as a definition has them, and as an expression fills them.
    fn fields(&self, layout: &Layout, visibility: TokenStream) -> (TokenStream, TokenStream) {
        let (mut definitions, mut values) = (Vec::new(), Vec::new());
        for (name, ty) in &layout.fields {
            let label = layout.named.then(|| quote!(#name:));
            let (ty, value) = self.boxed(ty, quote!(#name));
            definitions.push(quote!(#visibility #label #ty));
            values.push(if *name == value.to_string() { value } else { quote!(#label #value) });
        }
        match layout.named {
            _ if layout.fields.is_empty() => (quote!(), quote!()),
            true => (quote!({ #(#definitions,)* }), quote!({ #(#values),* })),
            false => (quote!((#(#definitions),*)), quote!((#(#values),*))),
        }
    }

    /// `ty` with its recursion boxed, and `value` converted to that.
    fn boxed(&self, ty: &Type, value: TokenStream) -> (TokenStream, TokenStream) {
        let (rendered, boxed) = (self.types.render(ty), quote!(::mal_runtime::alloc::boxed::Box));
        match ty {
            _ if !held(ty, true).into_iter().any(self.recursive) => (rendered, value),
            Type::Option(inner) if matches!(**inner, Type::Derived(_)) => {
                let inner = self.types.render(inner);
                (quote!(::core::option::Option<#boxed<#inner>>), quote!(#value.map(#boxed::new)))
            }
            _ => (quote!(#boxed<#rendered>), quote!(#boxed::new(#value))),
        }
    }
}

/// Names a variant after its first literal, or else after its symbols.
fn variant_name(shapes: &Shapes, production: &Production) -> String {
    let literal = written(production).sequence.items.iter().find_map(|item| match &item.term.kind {
        TermKind::Literal { text, .. } => Some(text),
        _ => None,
    });
    let is_empty = |part: &ShapeId| matches!(&shapes.all[*part].kind, Kind::Group(all) if all.iter().all(|each| each.0.is_empty()));
    match literal {
        Some(text) if text.starts_with(char::is_alphabetic) => camel_case(text),
        Some(text) => camel_case(&text.chars().map(spell).collect::<Vec<_>>().join(" ")),
        None if production.parts.iter().all(is_empty) => "Empty".to_owned(),
        None => camel_case(
            &production.parts.iter().map(|&part| &*shapes.all[part].name).collect::<Vec<_>>().join(" "),
        ),
    }
}

fn spell(character: char) -> String {
    const NAMES: &str = "+Plus -Minus *Star /Slash %Percent ^Caret =Eq <Lt >Gt !Bang &And |Or ~Tilde .Dot ,Comma ;Semi \
        :Colon ?Question @At #Hash $Dollar (Paren )CloseParen [Bracket ]CloseBracket {Brace }CloseBrace \\Backslash \
        'Quote \"DoubleQuote `Backtick _Underscore";
    let name = NAMES.split(' ').find_map(|entry| entry.strip_prefix(character));
    name.map_or_else(|| character.to_string(), str::to_owned)
}

fn camel_case(text: &str) -> String {
    let mut name = String::new();
    for mut word in text.split(|character: char| !character.is_alphanumeric()).map(str::chars) {
        name.extend(word.next().into_iter().flat_map(char::to_uppercase).chain(word));
    }
    name
}

/// `name` as an identifier that is not in `taken`.
fn unique(name: String, taken: &mut FxHashSet<String>) -> Ident {
    let stems = [name.clone(), format!("{name}_"), format!("V{name}")];
    let stem = stems.into_iter().find(|stem| syn::parse_str::<Ident>(stem).is_ok()).unwrap_or("V".to_owned());
    let mut candidates = std::iter::once(stem.clone()).chain((2..).map(|number| format!("{stem}{number}")));
    Ident::new(&candidates.find(|name| taken.insert(name.clone())).unwrap_or(stem), Span::call_site())
}
