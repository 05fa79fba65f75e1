//! A parser that runs the scored machine: its guide as a static, and its entry points. Also the tokens of a word
//! grammar that takes more than its own words.

use mal_runtime::v2::{Counts, Model};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::data::{chunked, flat};
use crate::analysis::lr::Guide;
use crate::back::emit::frame::{Frame, number};
use crate::back::emit::{Backend, CodeOptions};
use crate::back::interpret::{Packed, PackedGuide};
use crate::base::Diagnostic;

/// Whether the parser reads its input through `words`, which only the table backend can do.
pub(in crate::back::emit) fn reads_words(frame: &Frame) -> bool {
    network_of(frame).is_some() || frame.grammar.has_word_classes()
}

fn network_of<'a>(frame: &Frame<'a>) -> Option<&'a crate::analysis::lr::Model> {
    frame.automaton.model.as_ref().and_then(Guide::network)
}

impl CodeOptions {
    /// Whether they ask for something that a parser with scored or searched decisions cannot have.
    pub(crate) fn needs_fitted(&self) -> bool {
        self.push || self.recovery || self.max_depth.is_some() || self.backend == Backend::Direct
    }
}

/// Refuses the options that such a parser cannot have.
pub(in crate::back::emit) fn check(frame: &Frame) -> Result<(), Diagnostic> {
    if reads_words(frame) && frame.options.backend == Backend::Direct {
        let error =
            "this parser cannot be written as direct code: it has scored decisions, or classes of words";
        return Err(Diagnostic::error(error).help("leave the backend to be chosen automatically"));
    }
    if frame.automaton.model.is_some() && frame.options.needs_fitted() {
        let error = Diagnostic::error(
            "a parser with scored or searched decisions has no push interface, recovery or depth limit",
        );
        return Err(
            error.help("leave those options out, or learn without gold trees and with `--decisions fitted`")
        );
    }
    Ok(())
}

/// The functions `words` and `find_word`.
pub(super) fn word_functions(frame: &Frame) -> TokenStream {
    let tagged = network_of(frame).is_some_and(|model| model.is_tagged);
    let (comment, classes) = (frame.comment("Each token, with its word."), frame.grammar.has_word_classes());
    quote! {
        #comment
        fn words(input: &str) -> impl Iterator<Item = (v1::Lexeme<Token, usize>, &str)> + Clone {
            v2::words(input, v2::Spelling { tagged: #tagged, classes: #classes }, find_word)
        }

        fn find_word(text: &str) -> (u32, Token) {
            let terminal = lexemes(text).next().map_or(v1::UNKNOWN, |lexeme| lexeme.terminal);
            (terminal, token_of(terminal))
        }
    }
}

/// The static `GUIDE`, if the parser has one.
pub(super) fn guide(frame: &Frame, tables: &Packed) -> TokenStream {
    match PackedGuide::new(frame.grammar, frame.automaton, tables) {
        Some(PackedGuide::Network(packed, model)) => network(frame, packed.model(&model)),
        Some(PackedGuide::Counts(packed)) => counts(frame, packed.counts()),
        None => TokenStream::new(),
    }
}

fn counts(frame: &Frame, counts: Counts) -> TokenStream {
    let starts = flat(frame, quote!(starts), "For each state, its place in `losses`.", counts.starts);
    let losses =
        flat(frame, quote!(losses), "For each candidate, how seldom the corpus took it.", counts.losses);
    let window = number(counts.window);
    quote!(static GUIDE: v2::Counts<'static> = v2::Counts { window: #window, #starts, #losses };)
}

fn network(frame: &Frame, model: Model) -> TokenStream {
    let fields = [
        flat(frame, quote!(symbols), "For each symbol, its value.", model.symbols),
        chunked(frame, quote!(words), "The hash and the value of each word.", model.words),
        chunked(frame, quote!(moves), "For each move: its row of weights, and its head.", model.moves),
        weights(
            frame,
            quote!(symbol_rows),
            "The weights of symbols, a byte each.",
            model.symbol_rows.as_flattened(),
        ),
        weights(frame, quote!(word_rows), "Those of words.", model.word_rows.as_flattened()),
        weights(frame, quote!(action_rows), "Those of actions.", model.action_rows.as_flattened()),
    ];
    let [ahead, window] = [model.ahead, model.window].map(number);
    let [lead, unit] = [model.lead, model.unit].map(Literal::i32_unsuffixed);
    quote! {
        static GUIDE: v2::Model<'static> = v2::Model {
            ahead: #ahead,
            window: #window,
            lead: #lead,
            unit: #unit,
            #(#fields),*
        };
    }
}

/// A byte string compiles far sooner than a list of numbers.
fn weights(frame: &Frame, field: TokenStream, meaning: &str, bytes: &[u8]) -> TokenStream {
    let (comment, bytes) = (frame.comment(meaning), Literal::byte_string(bytes));
    quote!(#comment #field: #bytes.as_chunks().0)
}

/// The body of an entry point.
pub(super) fn parse_body(frame: &Frame, entry: usize, fallback: bool) -> TokenStream {
    let lexemes = frame.lexemes(entry);
    let words =
        if reads_words(frame) { quote!(words(input)) } else { quote!(#lexemes.map(|lexeme| (lexeme, ""))) };
    let (values, finish, entry) = (frame.new_values(), frame.finish(entry), number(entry));
    let arguments = quote!(#entry, #words, #values, |values| #finish);
    match fallback {
        true => quote!(v2::parse_scored_with_fallback(&TABLES, &GUIDE, &RULES, #arguments)),
        false => quote!(v2::parse_scored(&TABLES, &GUIDE, #arguments)),
    }
}
