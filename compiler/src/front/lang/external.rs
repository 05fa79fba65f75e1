//! The Rust patterns that tell the user's own tokens apart.

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::parse::Parser;
use syn::{Lit, Pat, RangeLimits};

use super::syntax::{Definition, File};
use super::tokens::{is_punct, map_group};
use crate::base::{Diagnostic, Span};
use crate::grammar::TokenValue;

pub(super) fn value(
    pattern: &TokenStream,
    ty: Option<&syn::Type>,
    span: &Span,
) -> Result<TokenValue, Diagnostic> {
    let mut names = Vec::new();
    let pattern = rename_bindings(pattern.clone(), false, &mut names);
    let fields = match ty {
        Some(syn::Type::Tuple(tuple)) => tuple.elems.len(),
        _ => names.len(),
    };
    let help = match (ty, names.len()) {
        (Some(_), 0) => "a token with a type binds a name, which is its value",
        (Some(_), 2..) if fields != names.len() => "several names make a tuple, in the order of the pattern",
        (None, 1..) => "a token with no type binds no name, and its value is the token itself",
        (_, count) => {
            let values = (0..count).map(value_name);
            let value = if count == 1 { quote!(#(#values)*) } else { quote!((#(#values),*)) };
            return Ok(TokenValue::External { pattern, value, ty: ty.cloned() });
        }
    };
    Err(Diagnostic::error("this pattern binds the wrong number of names").at(span.clone(), "").help(help))
}

fn value_name(index: usize) -> Ident {
    if index == 0 { format_ident!("value") } else { format_ident!("value{}", index + 1) }
}

/// Renames what `pattern` binds by its index in `names`, which gets the old names. `fields` says that it is in braces.
fn rename_bindings(pattern: TokenStream, fields: bool, names: &mut Vec<String>) -> TokenStream {
    let tokens: Vec<_> = pattern.into_iter().filter(|token| token.to_string() != "mut").collect();
    let mut output = TokenStream::new();
    for (index, token) in tokens.iter().enumerate() {
        let (before, after, name) = (&tokens[..index], tokens.get(index + 1), token.to_string());
        let after_colons = before.iter().rev().take_while(|&token| is_punct(Some(token), ':')).count();
        // A capital marks a variant or constant that `use` brought in.
        let binds = syn::parse2::<Ident>(token.clone().into()).is_ok()
            && !name.starts_with(char::is_uppercase)
            && after_colons < 2
            && (after.is_none() || [',', '@', '|'].iter().any(|&end| is_punct(after, end)));
        if binds && !names.contains(&name) {
            names.push(name.clone());
        }
        let value = names.iter().position(|other| *other == name).map(value_name);
        output.extend(match token {
            TokenTree::Group(group) => {
                let fields = group.delimiter() == Delimiter::Brace;
                map_group(group, |inner| rename_bindings(inner, fields, names)).into()
            }
            _ if !binds => token.to_token_stream(),
            _ if fields && after_colons == 0 => quote!(#token: #value),
            _ => quote!(#value),
        });
    }
    output
}

/// Warns of each pattern that an earlier one hides, since the first that matches wins.
pub(super) fn hidden(file: &File) -> Vec<Diagnostic> {
    let (mut earlier, mut warnings) = (Vec::<(Pat, &Span)>::new(), Vec::new());
    for token in &file.tokens {
        let Definition::External { pattern, span, .. } = &token.definition else { continue };
        let Ok(pattern) = Pat::parse_multi.parse2(pattern.clone()) else { continue };
        let cases = match &pattern {
            Pat::Or(choice) => choice.cases.iter().collect(),
            only => vec![only],
        };
        let hider = |case: &&Pat| earlier.iter().find(|(wide, _)| covers(wide, case));
        let hiders: Vec<_> = cases.iter().filter_map(hider).collect();
        if let Some((_, place)) = hiders.first() {
            let extent = if hiders.len() == cases.len() { "this token" } else { "part of this token" };
            warnings.push(
                Diagnostic::warning(format!("{extent} is never produced"))
                    .at(span.clone(), "")
                    .at((*place).clone(), "this matches it first")
                    .help("declare the narrower token first"),
            );
        }
        earlier.push((pattern, span));
    }
    warnings
}

/// Whether `wide` surely matches all that `narrow` does.
fn covers(wide: &Pat, narrow: &Pat) -> bool {
    match (bare(wide), bare(narrow)) {
        (wide, _) if is_catch_all(wide) => true,
        (wide, Pat::Or(narrow)) => narrow.cases.iter().all(|case| covers(wide, case)),
        (Pat::Or(wide), narrow) => wide.cases.iter().any(|case| covers(case, narrow)),
        (Pat::Reference(wide), Pat::Reference(narrow)) => covers(&wide.pat, &narrow.pat),
        (Pat::Tuple(wide), Pat::Tuple(narrow)) => {
            covers_each(wide.elems.iter().collect(), narrow.elems.iter().collect())
        }
        (Pat::TupleStruct(wide), Pat::TupleStruct(narrow)) => {
            same_path(&wide.path, &narrow.path)
                && covers_each(wide.elems.iter().collect(), narrow.elems.iter().collect())
        }
        (Pat::Struct(wide), Pat::Struct(narrow)) => {
            let is_covered = |field: &syn::FieldPat| {
                let other = narrow.fields.iter().find(|other| other.member == field.member);
                other.map_or(is_catch_all(&field.pat), |other| covers(&field.pat, &other.pat))
            };
            same_path(&wide.path, &narrow.path) && wide.fields.iter().all(is_covered)
        }
        (Pat::Struct(wide), Pat::TupleStruct(narrow)) => {
            wide.fields.is_empty() && same_path(&wide.path, &narrow.path)
        }
        (Pat::Path(wide), Pat::Path(narrow)) => same_path(&wide.path, &narrow.path),
        (wide, narrow) => match (bounds(wide), bounds(narrow)) {
            (Some(wide), Some(narrow)) => wide.0 <= narrow.0 && narrow.1 <= wide.1,
            _ => wide.to_token_stream().to_string() == narrow.to_token_stream().to_string(),
        },
    }
}

/// `pattern` without parentheses, and without a name before `@`.
fn bare(pattern: &Pat) -> &Pat {
    match pattern {
        Pat::Paren(paren) => bare(&paren.pat),
        Pat::Ident(syn::PatIdent { subpat: Some((_, inner)), .. }) => bare(inner),
        _ => pattern,
    }
}

fn is_catch_all(pattern: &Pat) -> bool {
    match bare(pattern) {
        Pat::Wild(_) | Pat::Rest(_) => true,
        Pat::Ident(name) => !name.ident.to_string().starts_with(char::is_uppercase),
        _ => false,
    }
}

fn covers_each(wide: Vec<&Pat>, narrow: Vec<&Pat>) -> bool {
    // A `..` stands for as many fields as it takes.
    let length = wide.len() + narrow.len();
    let is_open = |fields: &[&Pat]| fields.iter().any(|field| matches!(field, Pat::Rest(_)));
    let length = [&wide, &narrow].into_iter().find(|fields| !is_open(fields)).map_or(length, Vec::len);
    let [wide, narrow] = [wide, narrow].map(|mut fields| {
        if let Some(at) = fields.iter().position(|field| matches!(field, Pat::Rest(_))) {
            let rest = std::iter::repeat_n(fields[at], (length + 1).saturating_sub(fields.len()));
            fields.splice(at..=at, rest);
        }
        fields
    });
    wide.len() == narrow.len() && wide.iter().zip(narrow).all(|(wide, narrow)| covers(wide, narrow))
}

/// Whether one path ends in the other, as `lexer::Tok::Name` does in `Tok::Name`.
fn same_path(a: &syn::Path, b: &syn::Path) -> bool {
    a.segments.iter().rev().zip(b.segments.iter().rev()).all(|(a, b)| a.ident == b.ident)
}

/// The least and the greatest number or character that `pattern` matches, if it is a literal or a range of them.
fn bounds(pattern: &Pat) -> Option<(i128, i128)> {
    let number = |literal: &Lit| match literal {
        Lit::Int(integer) => integer.base10_parse().ok(),
        Lit::Char(character) => Some(u32::from(character.value()).into()),
        Lit::Byte(byte) => Some(byte.value().into()),
        _ => None,
    };
    let end = |end: &Option<Box<syn::Expr>>, open: i128| match end.as_deref() {
        Some(syn::Expr::Lit(literal)) => number(&literal.lit),
        Some(_) => None,
        None => Some(open),
    };
    match pattern {
        Pat::Lit(literal) => number(&literal.lit).map(|only| (only, only)),
        Pat::Range(range) => {
            let excluded = i128::from(matches!(range.limits, RangeLimits::HalfOpen(_)));
            Some((end(&range.start, i128::MIN)?, end(&range.end, i128::MAX)?.saturating_sub(excluded)))
        }
        _ => None,
    }
}
