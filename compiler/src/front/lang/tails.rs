//! The values of tails.
//!
//! A tail ends before the rule that holds it, so it must not run the user's code: that would be out of order. It only
//! hands up a tuple of its symbols' values, followed by the spans that are asked of it. The value of an option that
//! was put off is a *choice*: which expansion was read, and a tuple of that one's values and spans.

use std::ops::Range;

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use crate::grammar::Code;

/// Fits `code`, written for all the symbols, to a rule that has those from `cut` on in a tail. `requests` are the
/// runs of that tail's symbols whose spans it hands up.
pub(super) fn fold(mut code: Code, cut: usize, requests: &mut Vec<Range<usize>>) -> Code {
    let length = code.bindings.len();
    let mut fields = code.bindings.split_off(cut);
    let mut joins = TokenStream::new();
    for (name, run) in std::mem::take(&mut code.spans) {
        if run.end <= cut {
            code.spans.push((name, run));
        } else if run.start <= cut && run.end == length {
            code.spans.push((name, run.start..cut + 1));
        } else {
            let within = run.start.saturating_sub(cut)..run.end - cut;
            let field = length - cut + request(requests, within, &fields[length - cut..]);
            fields.resize(fields.len().max(field + 1), None);
            fields[field] = Some(name.to_token_stream());
            if run.start < cut {
                let before = format_ident!("__before{field}");
                joins.extend(join(&before, &name));
                code.spans.push((before, run.start..cut));
            }
        }
    }
    while fields.last().is_some_and(Option::is_none) {
        fields.pop();
    }
    let is_used = !fields.is_empty();
    let fields = fields.into_iter().map(|field| field.unwrap_or(quote!(_)));
    code.bindings.push(is_used.then(|| quote!((#(#fields,)* ..))));
    if !joins.is_empty() {
        let body = &code.body;
        code.body = quote!({ #joins #body });
    }
    code
}

/// The index of a request for `run` that has no name in `named` yet.
fn request(requests: &mut Vec<Range<usize>>, run: Range<usize>, named: &[Option<TokenStream>]) -> usize {
    let is_free = |index: usize| named.get(index).is_none_or(Option::is_none);
    if let Some(index) = (0..requests.len()).find(|&index| requests[index] == run && is_free(index)) {
        return index;
    }
    requests.push(run);
    requests.len() - 1
}

/// Stretches the span `name` back over the span `before`.
fn join(before: &Ident, name: &Ident) -> TokenStream {
    quote!(let #name = if #before.start == #before.end { #name } else { #before.start..#name.end };)
}

/// The action of a tail's rule, before it is folded. It reads the expansion `index` of `count`, which has `length`
/// symbols and needs the spans of `runs`, and then `rest` more symbols.
pub(super) fn action(
    (index, count): (usize, usize),
    (length, rest): (usize, usize),
    runs: Vec<Range<usize>>,
    requests: &[Range<usize>],
) -> Code {
    let values: Vec<_> = (0..length + rest).map(|at| format_ident!("__symbol{at}")).collect();
    // A request counts the option as one symbol.
    let position = |at: usize| if at == 0 { 0 } else { at + length - 1 };
    let own_runs = runs.len();
    let runs = runs.into_iter().chain(requests.iter().map(|run| position(run.start)..position(run.end)));
    let spans: Vec<_> = runs.enumerate().map(|(at, run)| (format_ident!("__span{at}"), run)).collect();
    let names: Vec<_> = spans.iter().map(|(name, _)| name).collect();

    let ((own_values, later_values), (own_spans, requested)) =
        (values.split_at(length), names.split_at(own_runs));
    let choice = choice(index, count, quote!((#(#own_values,)* #(#own_spans,)*)));
    let body = quote!((#choice, #(#later_values,)* #(#requested,)*));
    let bindings = values.iter().map(|name| Some(name.to_token_stream())).collect();
    Code { bindings, spans, body, fallible: false }
}

/// The expression or pattern for the expansion `index` of `count`, around `inner`.
pub(super) fn choice(index: usize, count: usize, inner: TokenStream) -> TokenStream {
    let half = count / 2;
    if count == 1 {
        inner
    } else if index < half {
        let inner = choice(index, half, inner);
        quote!(::core::result::Result::Ok(#inner))
    } else {
        let inner = choice(index - half, count - half, inner);
        quote!(::core::result::Result::Err(#inner))
    }
}

/// The sum of `types`, as a balanced tree of `Result`s.
pub(super) fn choice_type(types: &[TokenStream]) -> TokenStream {
    if let [only] = types {
        return only.clone();
    }
    let (first, second) = types.split_at(types.len() / 2);
    let (first, second) = (choice_type(first), choice_type(second));
    quote!(::core::result::Result<#first, #second>)
}
