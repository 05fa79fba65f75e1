//! What comes before the rules in `grammar!`, or in their place: `#![setting, …]` and the path of a grammar file.

use std::path::PathBuf;

use proc_macro2::{Span, TokenStream};
use syn::meta::ParseNestedMeta;
use syn::parse::{ParseStream, Parser};
use syn::spanned::Spanned;
use syn::{LitInt, LitStr, Token};

use crate::back::emit::Backend;
use crate::base::{Limit, closest};
use crate::clients::build::Build;
use crate::learn::{Order, Prune};

/// How a setting is written, and the method of `Build` that it stands for.
#[derive(Clone, Copy)]
enum Setting {
    Flag(fn(Build, bool) -> Build),
    Path(fn(Build, PathBuf) -> Build),
    Text(fn(Build, &str) -> Build),
    Number(fn(Build, usize) -> Build),
    Other(fn(Build, &ParseNestedMeta) -> syn::Result<Build>),
}

const SETTINGS: &[(&str, Setting)] = &[
    ("corpus", Setting::Path(Build::corpus)),
    ("learned", Setting::Path(Build::learned)),
    ("lines", Setting::Flag(Build::lines)),
    ("tags", Setting::Flag(Build::tags)),
    ("xpos", Setting::Flag(Build::xpos)),
    ("tag_map", Setting::Path(Build::tag_map)),
    ("drop_tag", Setting::Text(Build::drop_tag)),
    ("max_length", Setting::Number(Build::max_length)),
    ("ignore_case", Setting::Flag(Build::ignore_case)),
    ("encoding", Setting::Text(Build::encoding)),
    ("start", Setting::Text(Build::start)),
    ("combinators", Setting::Text(Build::combinators)),
    ("rules", Setting::Text(Build::rules)),
    ("prune", Setting::Other(prune)),
    ("order", Setting::Other(order)),
    ("deny_guesses", Setting::Flag(Build::deny_guesses)),
    ("unbounded", Setting::Flag(Build::unbounded)),
    ("feature", Setting::Text(Build::feature)),
    ("fallback", Setting::Flag(Build::fallback)),
    ("push", Setting::Flag(Build::push)),
    ("recovery", Setting::Flag(Build::recovery)),
    ("max_depth", Setting::Number(Build::max_depth)),
    ("backend", Setting::Other(backend)),
    ("limit", Setting::Other(limit)),
];

pub(super) struct Invocation {
    pub build: Build,
    /// The grammar's file, unless the rules are inline.
    pub file: Option<PathBuf>,
    /// Where to show what has no place among the macro's tokens.
    pub anchor: Span,
}

impl Invocation {
    /// Gives the settings and the tokens after them.
    pub fn split(input: TokenStream) -> syn::Result<(Self, TokenStream)> {
        let parse = |input: ParseStream| {
            let mut lists = Vec::new();
            while input.peek(Token![#]) && input.peek2(Token![!]) {
                let list;
                input.parse::<Token![#]>()?;
                input.parse::<Token![!]>()?;
                syn::bracketed!(list in input);
                lists.push(list.parse::<TokenStream>()?);
            }
            let file = input.parse::<Option<LitStr>>()?;
            if file.is_some() && input.parse::<Option<Token![;]>>().is_ok() && !input.is_empty() {
                return Err(input.error("nothing may follow the grammar's path; settings go before it"));
            }
            let anchor = file.as_ref().map_or(Span::call_site(), LitStr::span);
            let file = file.as_ref().map(path);
            let mut build = Build::of(file.clone());
            for list in lists {
                let each =
                    syn::meta::parser(|meta| apply(build.clone(), &meta).map(|changed| build = changed));
                each.parse2(list)?;
            }
            Ok((Self { build, file, anchor }, input.parse()?))
        };
        parse.parse2(input)
    }
}

fn apply(build: Build, meta: &ParseNestedMeta) -> syn::Result<Build> {
    let name = meta.path.require_ident()?.to_string();
    // A `//!` comment.
    if name == "doc" {
        return meta.value()?.parse::<LitStr>().map(|_| build);
    }
    Ok(match choose(&name, meta.path.span(), "setting", SETTINGS)? {
        Setting::Flag(set) => set(build, true),
        Setting::Path(set) => set(build, path(&meta.value()?.parse()?)),
        Setting::Text(set) => set(build, &meta.value()?.parse::<LitStr>()?.value()),
        Setting::Number(set) => set(build, meta.value()?.parse::<LitInt>()?.base10_parse()?),
        Setting::Other(set) => set(build, meta)?,
    })
}

/// A path starts at the crate's manifest, as it does in a build script.
fn path(literal: &LitStr) -> PathBuf {
    let path =
        PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join(literal.value());
    // Messages name the file as the compiler would.
    let relative =
        std::env::current_dir().ok().and_then(|folder| Some(path.strip_prefix(folder).ok()?.to_owned()));
    relative.unwrap_or(path)
}

fn choose<T: Copy>(name: &str, place: Span, what: &str, choices: &[(&str, T)]) -> syn::Result<T> {
    let names = || choices.iter().map(|&(name, _)| name);
    choices.iter().find(|(known, _)| *known == name).map(|&(_, value)| value).ok_or_else(|| {
        let help = match closest(name, names()) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => format!("it is one of {}", names().collect::<Vec<_>>().join(", ")),
        };
        syn::Error::new(place, format!("unknown {what} `{name}`\nhelp: {help}"))
    })
}

fn choose_value<T: Copy>(meta: &ParseNestedMeta, choices: &[(&str, T)]) -> syn::Result<T> {
    let value: LitStr = meta.value()?.parse()?;
    choose(&value.value(), value.span(), "value", choices)
}

fn prune(build: Build, meta: &ParseNestedMeta) -> syn::Result<Build> {
    let values = [("unused", Prune::Unused), ("conflicting", Prune::Conflicting), ("none", Prune::None)];
    Ok(build.prune(choose_value(meta, &values)?))
}

fn order(build: Build, meta: &ParseNestedMeta) -> syn::Result<Build> {
    Ok(build.order(choose_value(meta, &[("shortest", Order::Shortest), ("corpus", Order::Corpus)])?))
}

fn backend(build: Build, meta: &ParseNestedMeta) -> syn::Result<Build> {
    let choices = [("auto", Backend::Auto), ("direct", Backend::Direct), ("tables", Backend::Tables)];
    Ok(build.backend(choose_value(meta, &choices)?))
}

fn limit(mut build: Build, meta: &ParseNestedMeta) -> syn::Result<Build> {
    let names: Vec<_> = Limit::ALL.iter().map(|limit| limit.name().replace('-', "_")).collect();
    let choices: Vec<_> = names.iter().map(String::as_str).zip(Limit::ALL.iter().copied()).collect();
    meta.parse_nested_meta(|each| {
        let limit = choose(&each.path.require_ident()?.to_string(), each.path.span(), "limit", &choices)?;
        build = build.clone().limit(limit, each.value()?.parse::<LitInt>()?.base10_parse()?);
        Ok(())
    })?;
    Ok(build)
}
