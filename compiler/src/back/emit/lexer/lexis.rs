//! Writes the runtime's `Lexis` as code.

use mal_runtime::v2::context::{Candidate, Guarded, Layout, Lexicon, Lexis, Reach};
use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::general::patterns;
use crate::back::emit::frame::{Frame, number};

/// `LEXIS` is a constant, so that it folds into the code. Its tables are statics, so that there is one of each.
pub(super) fn lexis(frame: &Frame, lexis: &Lexis) -> TokenStream {
    let Lexis { utf8, line_breaks, .. } = lexis;
    let (terminals, preamble) = (number(lexis.terminals), option(lexis.preamble.map(number)));
    let mut statics = TokenStream::new();
    let mut table = |name: &str, ty: TokenStream, items: Vec<TokenStream>| {
        let (name, count) = (format_ident!("LEXIS_{name}"), number(items.len()));
        statics.extend(quote!(static #name: [#ty; #count] = [#(#items),*];));
        quote!(&#name)
    };
    let automata = table(
        "AUTOMATA",
        quote!(v2::Patterns<'static>),
        lexis.automata.iter().map(|automaton| patterns(frame, automaton)).collect(),
    );
    let lexicons =
        table("LEXICONS", quote!(context::Lexicon<'static>), lexis.lexicons.iter().map(lexicon).collect());
    let [effects, rows, followers] =
        [("EFFECTS", lexis.effects), ("ROWS", lexis.rows), ("FOLLOWERS", lexis.followers)]
            .map(|(name, items)| table(name, quote!(u32), numbers(items)));
    let pairs = table("PAIRS", quote!(u8), numbers(lexis.pairs));
    let [modes, terminators, scanned] = [lexis.modes, lexis.terminators, lexis.scanned].map(numbers);
    let [stuck, adjacent, same_line] =
        [lexis.stuck, lexis.adjacent, lexis.same_line].map(Literal::u32_unsuffixed);
    let layout = option(lexis.layout.map(|Layout { newline, indent, dedent }| {
        quote!(context::Layout { newline: #newline, indent: #indent, dedent: #dedent })
    }));
    quote! {
        #statics

        const LEXIS: &context::Lexis<'static> = &context::Lexis {
            utf8: #utf8,
            terminals: #terminals,
            automata: #automata,
            preamble: #preamble,
            lexicons: #lexicons,
            modes: &[#(#modes),*],
            effects: #effects,
            line_breaks: &[#(#line_breaks),*],
            layout: #layout,
            terminators: &[#(#terminators),*],
            stuck: #stuck,
            adjacent: #adjacent,
            same_line: #same_line,
            scanned: &[#(#scanned),*],
            rows: #rows,
            pairs: #pairs,
            followers: #followers,
        };
    }
}

fn lexicon(lexicon: &Lexicon) -> TokenStream {
    let (automaton, candidates) = (number(lexicon.automaton), lexicon.candidates.iter().map(candidate));
    let guarded = lexicon.guarded.iter().map(|Guarded { automaton, candidate: own, is_contextual, trailing }| {
        let (own, trailing) = (candidate(own), option(trailing.map(|(context, is_wanted)| quote!((#context, #is_wanted)))));
        quote!(context::Guarded { automaton: #automaton, candidate: #own, is_contextual: #is_contextual, trailing: #trailing })
    });
    quote!(context::Lexicon { automaton: #automaton, candidates: &[#(#candidates),*], guarded: &[#(#guarded),*] })
}

fn candidate(candidate: &Candidate) -> TokenStream {
    let (terminal, rank) =
        (option(candidate.terminal.map(Literal::u32_unsuffixed)), Literal::u32_unsuffixed(candidate.rank));
    let reach = match candidate.reach {
        Reach::Match => return quote!(context::Candidate::plain(#terminal, #rank)),
        Reach::Nested(open, close) => quote!(Nested(#open, #close)),
        Reach::Fenced { opener, fill, close } => {
            quote!(Fenced { opener: #opener, fill: #fill, close: [#(#close),*] })
        }
        Reach::Tagged { margins, close } => quote!(Tagged { margins: [#(#margins),*], close: [#(#close),*] }),
        Reach::Heredoc { margins, body } => quote!(Heredoc { margins: [#(#margins),*], body: #body }),
    };
    quote!(context::Candidate { terminal: #terminal, rank: #rank, reach: context::Reach::#reach })
}

fn option(value: Option<impl ToTokens>) -> TokenStream {
    value.map_or(quote!(None), |value| quote!(Some(#value)))
}

fn numbers<N: Copy + Into<u32>>(numbers: &[N]) -> Vec<TokenStream> {
    numbers.iter().map(|&number| Literal::u32_unsuffixed(number.into()).into_token_stream()).collect()
}
