//! Diagnostics as Rust that makes the compiler show them.

use std::fmt::Write;
use std::sync::Arc;

use proc_macro2::{Span, TokenStream};
use quote::quote_spanned;

use super::layout::Layout;
use crate::base::{Diagnostic, Severity};

/// Shows `diagnostic` at its own tokens, or at `anchor` if it is about a file.
pub(super) fn show(diagnostic: &Diagnostic, layout: &Layout, anchor: Span) -> TokenStream {
    let own = diagnostic.labels.first().filter(|(span, _)| Arc::ptr_eq(&span.source, &layout.source));
    let spans = own.and_then(|(span, _)| layout.spans(&span.range));
    let (first, last) = spans.unwrap_or((anchor, anchor));
    let text = match &diagnostic.labels[..] {
        [(_, label)] if spans.is_some() => brief(diagnostic, label),
        // The compiler draws one place only, and none in another file.
        _ => diagnostic.text_without_severity(),
    };
    match diagnostic.severity {
        Severity::Error => {
            let message = quote_spanned!(last=> { #text });
            quote_spanned!(first=> ::core::compile_error! #message)
        }
        // A stable macro has no other way to warn.
        Severity::Warning => quote_spanned! {first=>
            const _: () = {
                #[deprecated(note = #text)]
                const GRAMMAR_WARNING: () = ();
                GRAMMAR_WARNING
            };
        },
    }
}

/// The message without its snippet, which the compiler draws.
fn brief(diagnostic: &Diagnostic, label: &str) -> String {
    let mut text = diagnostic.message.clone();
    let label = (!label.is_empty()).then_some(("note", label));
    let notes = diagnostic.notes.iter().map(|note| ("note", note.as_str()));
    for (kind, line) in
        label.into_iter().chain(notes).chain(diagnostic.help.iter().map(|help| ("help", help.as_str())))
    {
        let _ = write!(text, "\n{kind}: {line}");
    }
    text
}
