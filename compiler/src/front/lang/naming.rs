//! The names of derived types and of their variants.

use proc_macro2::{Ident, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::shape::{Kind, Production, ShapeId, Shapes};
use super::syntax::TermKind;

/// Names a type for each rule that has no parameters, type or action.
pub(super) fn type_names(shapes: &Shapes) -> FxHashMap<ShapeId, Ident> {
    let mut taken = FxHashSet::default();
    let rules = shapes.all.ids().filter_map(|id| Some((id, shapes.declaration(id)?)));
    let bare =
        rules.filter(|(_, rule)| rule.parameters.is_empty() && rule.ty.is_none() && !rule.has_actions());
    let derived = bare.filter(|(_, rule)| shapes.file.derive.is_some() && !rule.name.is_implied());
    derived.map(|(id, rule)| (id, unique(camel_case(&rule.name.text), &mut taken))).collect()
}

/// Names a variant after its first literal, or else after its symbols.
pub(super) fn variant_name(shapes: &Shapes, production: &Production) -> String {
    let literal = production.written().sequence.items.iter().find_map(|item| match &item.term.kind {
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

pub(super) fn camel_case(text: &str) -> String {
    let mut name = String::new();
    for mut word in text.split(|character: char| !character.is_alphanumeric()).map(str::chars) {
        name.extend(word.next().into_iter().flat_map(char::to_uppercase).chain(word));
    }
    name
}

/// `name` as an identifier that is not in `taken`.
pub(super) fn unique(name: String, taken: &mut FxHashSet<String>) -> Ident {
    let stems = [name.clone(), format!("{name}_"), format!("V{name}")];
    let stem = stems.into_iter().find(|stem| syn::parse_str::<Ident>(stem).is_ok()).unwrap_or("V".to_owned());
    let mut candidates = std::iter::once(stem.clone()).chain((2..).map(|number| format!("{stem}{number}")));
    Ident::new(&candidates.find(|name| taken.insert(name.clone())).unwrap_or(stem), Span::call_site())
}
