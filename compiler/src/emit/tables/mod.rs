//! The table backend: the automaton as data for the runtime's machine.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::frame::{Frame, number};
use crate::interpret::Packed;

/// The static `TABLES`.
pub(super) fn items(frame: &Frame) -> TokenStream {
    let packed = Packed::new(frame.grammar, frame.automaton);
    let t = packed.tables();
    let (entries, states, rules, branches) =
        (rows(t.entries), rows(t.states), rows(t.rules), rows(t.branches));
    let (cells, candidates, targets) = (rows(t.cells), rows(t.candidates), row(t.targets));
    let (terminals, members, hidden) = (row(t.terminals), row(t.members), row(t.hidden));
    let (names, error_terminal, lookahead, loop_limit) =
        (t.names, t.error_terminal, t.lookahead, t.loop_limit);
    let max_depth = frame.options.max_depth.map_or(quote!(usize::MAX), |depth| quote!(#depth));
    quote! {
        static TABLES: v1::Tables<'static> = v1::Tables {
            entries: &#entries, states: &#states, rules: &#rules, targets: &#targets, branches: &#branches,
            cells: &#cells, candidates: &#candidates, terminals: &#terminals, members: &#members,
            hidden: &#hidden, names: &[#(#names),*], error_terminal: #error_terminal, lookahead: #lookahead,
            loop_limit: #loop_limit, max_depth: #max_depth,
        };
    }
}

/// The body of an entry point.
pub(super) fn parse_body(frame: &Frame, entry: usize) -> TokenStream {
    let (values, finish, entry) = (frame.new_values(), frame.finish(entry), number(entry));
    let lexeme = quote!(v1::Lexeme { terminal: terminal_of(&token), token, start, end });
    let (parse, lexemes) = match frame.external {
        true => (quote!(parse_lazily), quote!(tokens.into_iter().map(|(start, token, end)| #lexeme))),
        false => (quote!(parse), quote!(lexemes(input))),
    };
    quote! {
        let mut values = #values;
        v1::#parse(&TABLES, #entry, #lexemes, &mut values)?;
        Ok(#finish)
    }
}

fn row(numbers: &[u32]) -> TokenStream {
    let numbers = numbers.iter().map(|&number| Literal::u32_unsuffixed(number));
    quote!([#(#numbers),*])
}

fn rows<const N: usize>(rows: &[[u32; N]]) -> TokenStream {
    let rows = rows.iter().map(|numbers| row(numbers));
    quote!([#(#rows),*])
}
