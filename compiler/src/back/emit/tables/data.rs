//! The runtime's `Tables` and `Rules` as statics.

use mal_runtime::v2::MarkedRules;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use crate::back::emit::frame::{Frame, number};
use crate::back::interpret::{Packed, PackedRules};
use crate::grammar::Symbol;

pub(super) fn tables(frame: &Frame, packed: &Packed) -> TokenStream {
    let grammar = frame.grammar;
    let tables = packed.tables();
    let fields = [
        chunked(frame, quote!(entries), "For each entry point: its state and its symbol.", tables.entries),
        chunked(
            frame,
            quote!(states),
            "For each state: its row of decisions, its default, its row of transitions, its shifts, its candidates and its symbol.",
            tables.states,
        ),
        chunked(
            frame,
            quote!(moves),
            "For each shift and reduction: what it pops and pushes, its usual target, its followers, its symbol and the next.",
            tables.moves,
        ),
        chunked(
            frame,
            quote!(branches),
            "For each branch: its row, its default and its distance.",
            tables.branches,
        ),
        flat(
            frame,
            quote!(cells),
            "The rows, laid over each other: a symbol plus 1, above the bits of its value.",
            tables.cells,
        ),
        chunked(
            frame,
            quote!(candidates),
            "The actions that a probe tries, with their tokens.",
            tables.candidates,
        ),
        flat(frame, quote!(terminals), "For each terminal, its place in `members`.", tables.terminals),
        flat(frame, quote!(members), "A bit for each set that a terminal is in.", tables.members),
        flat(frame, quote!(hidden), "A bit for each symbol that trees leave out.", tables.hidden),
    ];
    // Only a tree shows the names of nonterminals.
    let phrases = grammar.nonterminals.ids().filter(|_| frame.builds_tree()).map(Symbol::Nonterminal);
    let names = grammar.terminals.ids().map(Symbol::Terminal).chain(phrases).map(|s| grammar.symbol_text(s));
    let [error_terminal, symbols, probe, lookahead, loop_limit] =
        [tables.error_terminal as usize, tables.symbols, tables.probe, tables.lookahead, tables.loop_limit]
            .map(number);
    let value_bits = number(tables.value_bits as usize);
    // A limit beyond 32 bits would not compile for every target, and no stack gets there.
    let max_depth = frame.options.max_depth.filter(|&depth| u32::try_from(depth).is_ok()).map(number);
    let max_depth = max_depth.map_or(quote!(usize::MAX), |depth| quote!(#depth));
    quote! {
        static TABLES: v1::Tables<'static> = v1::Tables {
            names: &[#(#names),*],
            error_terminal: #error_terminal,
            value_bits: #value_bits,
            symbols: #symbols,
            probe: #probe,
            lookahead: #lookahead,
            loop_limit: #loop_limit,
            max_depth: #max_depth,
            #(#fields),*
        };
    }
}

pub(super) fn rules(frame: &Frame, tables: &Packed) -> TokenStream {
    let packed =
        PackedRules::new(frame.grammar, &tables.tables(), &frame.automaton.rules, &frame.automaton.advice);
    let MarkedRules { rules, verdicts, index } = packed.rules();
    let levels = flat(frame, quote!(levels), "For each rule, its precedence.", rules.levels);
    let operators = chunked(
        frame,
        quote!(operators),
        "For each terminal: its precedence and associativity.",
        rules.operators,
    );
    let meaning = "For each verdict of a marked example: its winner, its loser and the next token.";
    let verdicts = chunked(frame, quote!(verdicts), meaning, verdicts);
    let index =
        flat(frame, quote!(index), "The rules and their costs, as the chart parser reads them.", index);
    quote! {
        static RULES: v2::MarkedRules<'static> = v2::MarkedRules {
            rules: v1::Rules { symbols: &[], costs: &[], #levels, #operators },
            #verdicts,
            #index,
        };
    }
}

pub(super) fn flat(frame: &Frame, field: TokenStream, meaning: &str, numbers: &[u32]) -> TokenStream {
    let (comment, numbers) = (frame.comment(meaning), numbers.iter().map(|&n| Literal::u32_unsuffixed(n)));
    quote!(#comment #field: &[#(#numbers),*])
}

/// Written flat, since nested arrays are printed one to a line and compile more slowly.
pub(super) fn chunked<const N: usize>(
    frame: &Frame,
    field: TokenStream,
    meaning: &str,
    rows: &[[u32; N]],
) -> TokenStream {
    let (comment, numbers) =
        (frame.comment(meaning), rows.as_flattened().iter().map(|&n| Literal::u32_unsuffixed(n)));
    quote!(#comment #field: v1::chunks(&[#(#numbers),*]))
}
