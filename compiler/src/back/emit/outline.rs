//! The outline of the generated module, and its entry points.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::direct::{Cursor, Direct};
use super::frame::Frame;
use super::lexer::Lexer;
use super::options::{Backend, CodeOptions};
use super::{actions, bounds, tables, text, values};
use crate::back::interpret::Packed;
use crate::base::Diagnostic;
use crate::grammar::TerminalKind;

pub(super) fn module(frame: &Frame) -> Result<TokenStream, Diagnostic> {
    tables::scored::check(frame)?;
    if let Some(&rule) = frame.grammar.predicated.first().filter(|_| frame.options.fallback) {
        let error = Diagnostic::error("the fallback cannot ask a predicate");
        return Err(error
            .at(frame.grammar.rules[rule].span.clone(), "")
            .help("build this parser without it"));
    }
    let lexer = Lexer::new(frame)?;
    let cursor = match (frame.external, lexer.has_tables()) {
        (true, _) => Cursor::Feed,
        (false, true) => Cursor::Tables,
        (false, false) => Cursor::Plain,
    };
    let mut direct = match (frame.options.backend, Direct::new(frame, cursor)) {
        (_, Ok(direct)) => Some(direct).filter(|_| !tables::scored::reads_words(frame)),
        (Backend::Direct, Err(reason)) => {
            let error = Diagnostic::error(format!("this parser cannot be written as direct code: {reason}"));
            return Err(error.help("leave the backend to be chosen automatically"));
        }
        (_, Err(_)) => None,
    };
    if let Some(direct) = direct.as_mut().filter(|_| lexer.has_context()) {
        direct.read_by_context();
    }
    let CodeOptions { fallback, push, recovery, .. } = *frame.options;
    let has_error = frame.grammar.terminals.values().iter().any(|t| t.kind == TerminalKind::Error);
    let runs_tables =
        direct.as_ref().is_none_or(Direct::is_partial) || fallback || push || recovery || has_error;

    let (error, entries) = (error_alias(frame), entry_points(frame, direct.as_ref()));
    let wanted = direct.as_ref().map_or(&[][..], |direct| &direct.wanted);
    let (lexer, values) = (lexer.items(frame, wanted, direct.is_some()), values::items(frame, runs_tables));
    let packed = Packed::new(frame.grammar, frame.automaton);
    let (direct, tables) = (direct.map(|direct| direct.items(&packed)), tables::items(frame, &packed));
    let actions = actions::module(frame);
    let token = (!frame.external).then(|| quote!(Token,));
    Ok(quote! {
        #[allow(unused_imports)]
        pub use self::generated::{Error, #token *};

        #actions

        #[rustfmt::skip]
        #[allow(dead_code, private_interfaces, unused_imports, unused_mut, unused_variables)]
        #[allow(clippy::duplicated_attributes)]
        #[allow(clippy::enum_variant_names, clippy::extra_unused_lifetimes, clippy::module_inception)]
        #[allow(clippy::needless_lifetimes, clippy::result_large_err, clippy::upper_case_acronyms)]
        #[allow(clippy::pedantic, clippy::too_many_arguments, clippy::unit_arg, clippy::vec_box)]
        mod generated {
            use ::mal_runtime::v1::{self, scan};
            use ::mal_runtime::v2;
            #error
            #entries
            #lexer
            #values
            #direct
            #tables
        }
    })
}

fn error_alias(frame: &Frame) -> TokenStream {
    let (name, location) = (frame.error_type(), frame.location_type());
    let (token, user) = (frame.token_type(), frame.user_error_type());
    let recovery = frame.recovers_tokens().then(|| {
        let generics = bounds::renamed(&frame.types.error_generics());
        quote! {
            #[doc = " An error, and the tokens that a `!` stands for."]
            pub type Recovery #generics = ::mal_runtime::ErrorRecovery<#location, #token, #user>;
        }
    });
    quote! {
        #[doc = " Why an input was not parsed."]
        pub type #name = ::mal_runtime::ParseError<#location, #token, #user>;
        #recovery
    }
}

fn entry_points(frame: &Frame, direct: Option<&Direct>) -> TokenStream {
    let (error, names, input) = (frame.error_type(), frame.parameter_names(), frame.input_name());
    let mut functions = TokenStream::new();
    for (entry, &start) in frame.grammar.starts.iter().enumerate() {
        let doc =
            format!(" Parses all of the input as {}.", text::code(&frame.grammar.nonterminals[start].name));
        let (name, output) = (format_ident!("parse_{}", frame.entry_suffix(entry)), frame.output_type(entry));
        let result = quote!(Result<#output, #error>);
        if entry == 0 {
            let (signature, types) = (frame.signature(result.clone()), frame.generics().turbofish());
            let call = quote!(#name #types(#(#names,)* #input));
            functions.extend(quote!(#[doc = #doc] #[inline] pub fn parse #signature { #call }));
        }
        let body = direct.map_or_else(|| tables::parse_body(frame, entry), |direct| direct.parse_body(entry));
        let function = frame.entry_point(&name, result, body);
        functions.extend(quote!(#[doc = #doc] #function));
    }
    functions
}
