//! `#[prec(…)]`, `#[variant(…)]`, `#[not(…)]`, `#[if(…)]`, `#[priority(…)]`, `#[name(…)]`, `#[tight]` and doc comments.

use proc_macro2::{Delimiter, TokenStream};
use quote::quote;
use syn::parse::Parse;

use super::cursor::{Cursor, Parsed, Text};
use crate::base::Diagnostic;
use crate::front::lang::syntax::{Guard, Name, Term};

#[derive(Default)]
pub(super) struct Attributes {
    pub documentation: TokenStream,
    pub precedence: Option<Option<Term>>,
    pub shown: Option<Name>,
    pub variant: Option<Name>,
    pub priority: i32,
    /// Whether a `#[cfg(…)]` does not hold.
    pub is_off: bool,
    pub guards: Vec<Guard>,
    pub banned: Vec<Vec<Term>>,
    pub predicate: Option<TokenStream>,
    pub tight: Option<Name>,
}

impl Cursor<'_> {
    /// Reads the attributes before something that takes those in `allowed`.
    pub fn attributes(&mut self, allowed: &[&str]) -> Parsed<Attributes> {
        let mut attributes = Attributes::default();
        while self.sees("#") {
            let inner = self.punct_at(1, "!");
            if !self.group_at(1 + usize::from(inner), Delimiter::Bracket) {
                return Err(self.expected("a symbol or declaration").help("a comment starts with `//`"));
            }
            self.at += 1 + usize::from(inner);
            let mut body = self.group(Delimiter::Bracket)?;
            let name = body.name("an attribute")?;
            if name.text == "doc" {
                let tokens = &body.tokens;
                if !inner {
                    attributes.documentation.extend(quote!(#[#(#tokens)*]));
                }
                continue;
            } else if inner || !allowed.contains(&name.text.as_str()) {
                return Err(misplaced(&name, inner));
            } else if name.text == "tight" {
                body.finish()?;
                attributes.tight = Some(name);
                continue;
            }
            let mut argument = body.group(Delimiter::Parenthesis)?;
            match name.text.as_str() {
                "cfg" => attributes.is_off |= !argument.condition()?.holds(self.features),
                "when" => attributes.guards.push(argument.guard()?),
                "prec" if argument.is_done() => attributes.precedence = Some(None),
                "prec" => attributes.precedence = Some(Some(argument.operator()?)),
                "not" => attributes.banned.extend(argument.runs_of_tokens()?),
                "if" if attributes.predicate.is_some() => {
                    return Err(Diagnostic::error("an alternative has one predicate")
                        .at(name.span, "")
                        .help("join the two with `&&`"));
                }
                "if" => attributes.predicate = Some(argument.rust_expression()?),
                "name" => attributes.shown = Some(argument.shown_name()?),
                "variant" => attributes.variant = Some(argument.name("the variant's name")?),
                _ => attributes.priority = argument.integer()?,
            }
            argument.finish()?;
            body.finish()?;
        }
        Ok(attributes)
    }

    /// Reads `"{" | "let" "["`.
    fn runs_of_tokens(&mut self) -> Parsed<Vec<Vec<Term>>> {
        let mut runs = Vec::new();
        while runs.is_empty() || !self.is_done() {
            let mut run = vec![self.operator()?];
            while !(self.is_done() || self.eat("|") || self.eat(",")) {
                run.push(self.operator()?);
            }
            runs.push(run);
        }
        Ok(runs)
    }

    fn shown_name(&mut self) -> Parsed<Name> {
        let Text { value, span, .. } = self.text("a name in quotes")?;
        if value.is_empty() || value.contains(char::is_whitespace) {
            return Err(Diagnostic::error("a name cannot be empty or hold white space").at(span, ""));
        }
        Ok(Name { text: value, span })
    }

    fn integer(&mut self) -> Parsed<i32> {
        self.at = self.tokens.len();
        self.parse_since(0, "integer", |input| syn::LitInt::parse(input)?.base10_parse())
    }
}

pub(super) fn misplaced(name: &Name, inner: bool) -> Diagnostic {
    let help = match name.text.as_str() {
        _ if inner => {
            "settings such as `#![corpus = \"…\"]` go at the very start of `grammar!`, and nowhere else"
        }
        "inline" => "write `inline Name = …`",
        "name" => "only a rule or a named token takes `#[name(…)]`",
        "tight" => "only a rule takes `#[tight]`",
        "derive" => "write `derive(Debug, Clone);` once, for all rules",
        _ => {
            "an alternative takes `#[prec(…)]`, `#[variant(…)]`, `#[not(…)]` and `#[if(…)]`, and a token or skip `#[priority(…)]`"
        }
    };
    Diagnostic::error(format!("the attribute `{}` has no meaning here", name.text))
        .at(name.span.clone(), "")
        .help(help)
}
