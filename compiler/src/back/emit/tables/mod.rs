//! The table backend: the automaton as data for the runtime's machine, and the entry points that run it.
//!
//! Every parser gets the tables, since a direct one needs them to explain an error. The fallback, recovery and
//! the push parser are written only when asked for, and plain `parse` never touches them.

mod data;
mod push;
pub(super) mod scored;

use proc_macro2::{Ident, TokenStream};
use quote::{TokenStreamExt, format_ident, quote};

use super::frame::{Frame, number};
use crate::back::interpret::Packed;
use crate::base::Id;
use crate::grammar::{TerminalId, TerminalKind, TokenValue};

/// The static `TABLES`, and whatever the options add.
pub(super) fn items(frame: &Frame, packed: &Packed) -> TokenStream {
    let has_error_rule = frame.grammar.terminals.values().iter().any(|t| t.kind == TerminalKind::Error);
    let mut items = TokenStream::new();
    if frame.options.recovery || has_error_rule {
        items.append_all([for_each_entry(frame, "parse", "_recovering", recovering), missing_tokens(frame)]);
    }
    if frame.options.push {
        items.append_all([for_each_entry(frame, "push", "", push::constructor), push::parser(frame)]);
    }
    if frame.options.fallback {
        items.append_all([
            for_each_entry(frame, "parse", "_with_fallback", with_fallback),
            data::rules(frame, packed),
        ]);
    }
    if scored::reads_words(frame) {
        items.extend(scored::word_functions(frame));
    }
    items.extend(scored::guide(frame, packed));
    items.extend(data::tables(frame, packed));
    items
}

/// The body of a plain entry point.
pub(super) fn parse_body(frame: &Frame, entry: usize) -> TokenStream {
    if frame.automaton.model.is_some() {
        return scored::parse_body(frame, entry, false);
    }
    let (values, finish, lexemes, entry) =
        (frame.new_values(), frame.finish(entry), frame.lexemes(entry), number(entry));
    if frame.builds_tree() {
        return quote!(v1::parse_tree(&TABLES, #entry, input, #lexemes));
    }
    let parse = if frame.external { quote!(parse_lazily) } else { quote!(parse) };
    quote! {
        let mut values = #values;
        v1::#parse(&TABLES, #entry, #lexemes, &mut values)?;
        Ok(#finish)
    }
}

/// Writes a function for each entry point, and the first one's again under a name that leaves the entry out.
fn for_each_entry(
    frame: &Frame,
    prefix: &str,
    suffix: &str,
    function: fn(&Frame, usize, Ident) -> TokenStream,
) -> TokenStream {
    let entries = 0..frame.grammar.starts.len();
    let named =
        entries.clone().map(|entry| (entry, format!("{prefix}_{}{suffix}", frame.entry_suffix(entry))));
    let mut functions = TokenStream::new();
    for (entry, mut name) in [(0, format!("{prefix}{suffix}"))].into_iter().chain(named) {
        while entries.clone().any(|other| name.strip_prefix("parse_") == Some(frame.entry_suffix(other))) {
            name.push('_');
        }
        functions.extend(function(frame, entry, format_ident!("{name}")));
    }
    functions
}

fn with_fallback(frame: &Frame, entry: usize, name: Ident) -> TokenStream {
    let doc = format!(" Parses all of the input as {}, by chart if need be.", frame.entry_name(entry));
    let (output, error) = (frame.output_type(entry), frame.error_type());
    let (values, finish, lexemes, number) =
        (frame.new_values(), frame.finish(entry), frame.lexemes(entry), number(entry));
    let body = match frame.automaton.model {
        Some(_) => scored::parse_body(frame, entry, true),
        None => {
            quote!(v2::parse_with_marked_fallback(&TABLES, &RULES, #number, #lexemes, #values, |values| #finish))
        }
    };
    let function = frame.entry_point(&name, quote!(Result<::mal_runtime::Parsed<#output>, #error>), body);
    quote! {
        #[doc = #doc]
        #[doc = ""]
        #[doc = " What the deterministic parser rejects is parsed under the whole grammar, in up to cubic time."]
        #function
    }
}

fn recovering(frame: &Frame, entry: usize, name: Ident) -> TokenStream {
    let doc = format!(
        " Parses all of the input as {}, repairing and reporting each error.",
        frame.entry_name(entry)
    );
    let (output, error) = (frame.output_type(entry), frame.error_type());
    let (values, finish, lexemes, entry) =
        (frame.new_values(), frame.finish(entry), frame.lexemes(entry), number(entry));
    let missing = if frame.external { quote!(|_| None) } else { quote!(missing_token) };
    let (parse, hand_over) = match frame.recovers_tokens() {
        true => (quote!(v2::parse_recovering_with_tokens), quote!(Values::hand_over,)),
        false => (quote!(v1::parse_recovering), quote!()),
    };
    let body = quote!(#parse(&TABLES, #entry, #lexemes, #missing, #values, #hand_over |values| #finish));
    let function = frame.entry_point(&name, quote!(::mal_runtime::Recovered<#output, #error>), body);
    quote!(#[doc = #doc] #function)
}

/// Which tokens a repair may insert. An action that reads a name or a number must be able to trust its text.
fn missing_tokens(frame: &Frame) -> TokenStream {
    if frame.external {
        return TokenStream::new();
    }
    let needs_text = |id: &TerminalId| {
        frame.language.semantics.as_ref().is_some_and(|semantics| {
            frame.grammar.terminals[*id].kind == TerminalKind::Named
                || matches!(semantics.terminals[*id], TokenValue::Converted { .. })
        })
    };
    let refused = frame.grammar.terminals.ids().filter(needs_text).map(|id| number(id.index()));
    let comment =
        frame.comment("The token that a repair may insert for a terminal, unless actions need its text.");
    quote! {
        #comment
        fn missing_token(terminal: u32) -> Option<Token> {
            (![#(#refused),*].contains(&terminal)).then(|| token_of(terminal))
        }
    }
}
