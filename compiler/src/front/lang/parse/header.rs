//! Reads `grammar<…>(…) where …;` and `state name: Type;`.

use proc_macro2::{Delimiter, Ident};
use quote::{ToTokens, format_ident};
use syn::parse::Parse;
use syn::{GenericParam, parse_quote};

use super::cursor::{Cursor, Parsed};
use crate::base::Diagnostic;
use crate::front::lang::spelling::name_elided;
use crate::front::lang::syntax::File;
use crate::grammar::{Generics, Parameter};

impl Cursor<'_> {
    /// Whether the word `grammar` comes next, and does not name a rule with parameters.
    pub fn sees_header(&self) -> bool {
        let after_angles = self.after_angles(1);
        self.sees_word("grammar")
            && !["=", ":", "+=", "->"].iter().any(|next| self.punct_at(after_angles, next))
    }

    /// The offset of the token after the `<…>` that is `ahead` tokens on, if there is one.
    fn after_angles(&self, mut ahead: usize) -> usize {
        let mut depth = 0;
        while self.peek(ahead).is_some() && (depth > 0 || self.punct_at(ahead, "<")) {
            if self.punct_at(ahead, "->") {
                ahead += 1;
            } else if self.punct_at(ahead, "<") {
                depth += 1;
            } else if self.punct_at(ahead, ">") {
                depth -= 1;
            }
            ahead += 1;
        }
        ahead
    }

    pub fn header(&mut self, file: &mut File) -> Parsed<()> {
        self.at += 1;
        let start = self.at;
        self.at += self.after_angles(0);
        if self.at > start {
            for parameter in self.parse_since(start, "list of generics", syn::Generics::parse)?.params {
                add_generic(parameter, &mut file.generics)
                    .map_err(|error| error.at(self.since(start), ""))?;
            }
        }
        if self.group_at(0, Delimiter::Parenthesis) {
            let mut list = self.group(Delimiter::Parenthesis)?;
            while !list.is_done() {
                let is_mut = list.eat_word("mut");
                let name = list.binding_name("a parameter's name")?;
                list.expect(":")?;
                let ty = list.parameter_type()?;
                let is_owned = is_mut || is_collection(&ty);
                list.add_parameter(name, ty, is_owned, file)?;
                list.eat(",");
            }
        }
        if self.sees_word("where") {
            let start = self.at;
            self.skip_to(&[";"]);
            file.generics
                .bounds
                .extend(self.parse_since(start, "`where` clause", syn::WhereClause::parse)?.predicates);
        }
        self.end_of_declaration()
    }

    /// Reads what follows `state`.
    pub fn state(&mut self, file: &mut File) -> Parsed<()> {
        let name = self.binding_name("a name for the state, as in `state names: Vec<String>;`")?;
        self.expect(":")?;
        let ty = match self.rust_type()? {
            syn::Type::TraitObject(object) if object.bounds.len() > 1 => parse_quote!(&mut (#object)),
            ty => parse_quote!(&mut #ty),
        };
        self.add_parameter(name, ty, false, file)
    }

    fn parameter_type(&mut self) -> Parsed<syn::Type> {
        let start = self.at;
        while !self.is_done() && !self.sees(",") {
            self.at += self.after_angles(0).max(1);
        }
        self.parse_since(start, "type", syn::Type::parse)
    }

    /// Each elided lifetime is one of its own, so that what was lent is free again after the parse.
    fn add_parameter(&self, name: Ident, ty: syn::Type, is_owned: bool, file: &mut File) -> Parsed<()> {
        if file.parameters.iter().any(|other| other.name == name) {
            return Err(
                Diagnostic::error(format!("`{name}` is declared twice")).at(self.locate(name.span()), "")
            );
        }
        let earlier: usize = file.parameters.iter().map(|other| other.elided.len()).sum();
        let mut elided = Vec::new();
        let stored = name_elided(ty.to_token_stream(), &mut |span| {
            let number = earlier + elided.len() + 1;
            let ident = if number == 1 { format_ident!("state") } else { format_ident!("state{number}") };
            elided.push(syn::Lifetime { apostrophe: span, ident });
            elided[elided.len() - 1].clone()
        });
        let ty = if is_owned { parse_quote!(&mut #ty) } else { ty };
        file.parameters.push(Parameter { name, ty, is_owned, stored, elided });
        Ok(())
    }
}

/// Whether `ty` is one of std's types that own their contents, which no action could take by copy.
fn is_collection(ty: &syn::Type) -> bool {
    const NAMES: &str =
        "Arc BTreeMap BTreeSet Box Cell Cow HashMap HashSet PathBuf Rc RefCell String Vec VecDeque";
    let syn::Type::Path(path) = ty else { return false };
    path.path.segments.last().is_some_and(|last| NAMES.split(' ').any(|name| last.ident == name))
}

fn add_generic(parameter: GenericParam, generics: &mut Generics) -> Parsed<()> {
    match parameter {
        GenericParam::Lifetime(syn::LifetimeParam { lifetime, bounds, .. }) => {
            if lifetime.ident.to_string().trim_end_matches(char::is_numeric) == "state" {
                return Err(Diagnostic::error(format!("the parser uses the lifetime `{lifetime}` itself")));
            }
            if !bounds.is_empty() {
                generics.bounds.push(parse_quote!(#lifetime: #bounds));
            }
            if lifetime.ident != "input" {
                generics.lifetimes.push(lifetime);
            }
        }
        GenericParam::Type(syn::TypeParam { ident, bounds, default: None, .. }) => {
            if !bounds.is_empty() {
                generics.bounds.push(parse_quote!(#ident: #bounds));
            }
            generics.types.push(ident);
        }
        _ => return Err(Diagnostic::error("a grammar's generics are lifetimes and types, without defaults")),
    }
    Ok(())
}
