//! The generated `Token` and its scanner.
//!
//! A `.mal` grammar gets a logos lexer, which can match anything, and in front of it shortcuts for the common
//! tokens, which the optimiser can merge into the parser. A word grammar gets a hash table.

mod dfa;
mod pattern;
mod shortcuts;
#[cfg(test)]
mod tests;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};
use rustc_hash::FxHashMap;

use super::frame::{Frame, number};
use crate::base::IdVec;
use crate::grammar::{Extent, LexerSpec, Symbol, TerminalId, TerminalKind, TerminalSet, Tokens};
use dfa::Dfa;
use pattern::pattern;
use shortcuts::Shortcuts;

/// `Token`, `Lexer`, `lexemes` and `token_of`; or nothing, if the user brings the tokens.
///
/// Under `Tokens::Lexed`, each of `wanted` gets a scanner that is quickest for those tokens.
pub(super) fn items(frame: &Frame, wanted: &[TerminalSet]) -> TokenStream {
    let (token, scanner) = match &frame.language.tokens {
        Tokens::External => return TokenStream::new(),
        Tokens::Words => (token(frame, None), words(frame)),
        Tokens::Lexed(spec) => (token(frame, Some(spec)), lexed(frame, spec, wanted)),
    };
    let Scanner { methods, items } = scanner;
    let text = frame.text_type();
    let variants = frame.grammar.terminals.ids().map(|terminal| frame.names.variant(terminal));
    let names = frame.grammar.terminals.values().iter().map(|terminal| &terminal.name);
    let count = number(frame.grammar.terminals.len());
    quote! {
        #token

        static TOKENS: [(Token, &str); #count] = [#((Token::#variants, #names)),*];

        impl ::core::fmt::Display for Token {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                f.pad(TOKENS[*self as usize].1)
            }
        }

        impl scan::Scanner for Token {
            type Input = #text;
            const END: Token = Token::EndOfInput;
            const UNKNOWN: Token = Token::Unknown;

            #[inline]
            fn terminal(self) -> u32 { self as u32 }

            #methods
        }

        #items

        #[doc = " The tokens of an input, each between the offsets of its start and its end."]
        #[doc = ""]
        #[doc = " Text that is no token gives [`Token::Unknown`], and the lexer goes on after it."]
        #[derive(Clone)]
        pub struct Lexer<'input>(Cursor<'input>);

        impl<'input> Lexer<'input> {
            #[doc = " A lexer at the start of `input`."]
            pub fn new(input: &'input #text) -> Self { Self(Cursor::new(input)) }
        }

        impl Iterator for Lexer<'_> {
            type Item = (usize, Token, usize);

            #[inline]
            fn next(&mut self) -> Option<Self::Item> {
                self.0.next().map(|lexeme| (lexeme.start, lexeme.token, lexeme.end))
            }
        }

        impl ::core::fmt::Debug for Lexer<'_> {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                f.debug_struct("Lexer").field("offset", &self.0.end).finish_non_exhaustive()
            }
        }

        type Cursor<'input> = scan::Cursor<'input, Token>;

        fn lexemes(input: &#text) -> Cursor<'_> { Cursor::new(input) }

        fn token_of(terminal: u32) -> Token { TOKENS[terminal as usize].0 }
    }
}

pub(super) fn scanner_name(index: usize) -> Ident {
    format_ident!("scanner_{index}")
}

struct Scanner {
    /// Of the runtime's trait `Scanner`.
    methods: TokenStream,
    items: TokenStream,
}

/// The enum, whose discriminants are the terminals' ids, with the patterns as attributes for logos.
fn token(frame: &Frame, spec: Option<&LexerSpec>) -> TokenStream {
    let mut attributes = IdVec::<TerminalId, _>::filled(frame.grammar.terminals.len(), TokenStream::new());
    let mut derive = TokenStream::new();
    if let Some(spec) = spec.filter(|spec| !spec.entries.is_empty()) {
        derive = derive_logos(spec);
        for (index, entry) in spec.entries.iter().enumerate() {
            let priority = number(spec.entries.len() - index);
            let pattern = pattern(&entry.extent, spec.bytes);
            let callback = callback(&entry.extent).into_iter();
            let greedy = matches!(entry.extent, Extent::Pattern(_)).then(|| quote!(, allow_greedy = true));
            let arguments = quote!(#pattern, priority = #priority #greedy #(, callback = #callback)*);
            match (entry.terminal, &entry.extent) {
                (Some(terminal), Extent::Literal { text, ignore_case: false }) => {
                    let text = if spec.bytes {
                        Literal::byte_string(text.as_bytes())
                    } else {
                        Literal::string(text)
                    };
                    attributes[terminal].extend(quote!(#[token(#text, priority = #priority)]));
                }
                (Some(terminal), _) => attributes[terminal].extend(quote!(#[regex(#arguments)])),
                (None, _) => derive.extend(quote!(#[logos(skip(#arguments))])),
            }
        }
    }
    let variants = attributes.iter().map(|(terminal, attributes)| {
        let doc = match terminal {
            TerminalId::END => " The end of the input.".to_owned(),
            TerminalId::UNKNOWN => " Text that is no token.".to_owned(),
            _ => format!(" {}", super::text::code(&frame.grammar.symbol_text(Symbol::Terminal(terminal)))),
        };
        let variant = frame.names.variant(terminal);
        quote!(#[doc = #doc] #attributes #variant)
    });
    quote! {
        #[doc = " A kind of token. It displays as the grammar writes it."]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #derive
        pub enum Token { #(#variants),* }
    }
}

fn derive_logos(spec: &LexerSpec) -> TokenStream {
    let bytes = spec.bytes.then(|| quote!(#[logos(utf8 = false)]));
    quote!(#[derive(::mal_runtime::logos::Logos)] #[logos(crate = ::mal_runtime::logos)] #bytes)
}

fn callback(extent: &Extent) -> Option<TokenStream> {
    match extent {
        Extent::Literal { .. } | Extent::Pattern(_) => None,
        Extent::Nested { open, close } => Some(quote!(|lexer| scan::nested(lexer, #open, #close))),
        Extent::Fenced { open, fill, close: (before, after) } => {
            let (opener, fill) = (number(open.0.len() + open.1.len()), fill.to_string());
            let fence = quote!(scan::Fence { opener: #opener, before: #before, fill: #fill, after: #after });
            Some(quote!(|lexer| scan::fenced(lexer, &#fence)))
        }
    }
}

fn lexed(frame: &Frame, spec: &LexerSpec, wanted: &[TerminalSet]) -> Scanner {
    let (dfa, text) = (Dfa::new(spec), frame.text_type());
    let mut items = TokenStream::new();
    let mut lookup = quote!(token);
    for (name, fold) in [(quote!(ANY_CASE_KEYWORDS), true), (quote!(KEYWORDS), false)] {
        let keywords = dfa.keywords.iter().filter(|keyword| keyword.ignore_case == fold);
        let keywords: FxHashMap<_, _> =
            keywords.map(|keyword| (keyword.text.clone(), keyword.terminal)).collect();
        if !keywords.is_empty() {
            items.extend(table(frame, &name, &keywords, fold));
            lookup = quote!(#name.find(bytes, start, end).unwrap_or(#lookup));
        }
    }
    let mut shortcuts = Shortcuts::new(frame, spec, &dfa);
    let signature = quote!((input: &#text, mut from: usize) -> (usize, Token, usize));
    let body = shortcuts.scanner(None, &lookup);
    let mut methods = quote!(#[inline(always)] fn scan #signature { #body });
    for (index, wanted) in wanted.iter().enumerate() {
        let tokens: Vec<_> =
            wanted.iter().map(|id| frame.grammar.symbol_text(Symbol::Terminal(id))).collect();
        let comment = frame.comment(&format!("Finds any token, and these soonest: {}", tokens.join(" ")));
        let (name, body) = (scanner_name(index), shortcuts.scanner(Some(wanted), &lookup));
        items.extend(quote!(#comment #[inline(always)] fn #name #signature { #body }));
    }
    items.extend(shortcuts.functions());
    if let Some(preamble) = &spec.preamble {
        let (derive, pattern) = (derive_logos(spec), pattern(&Extent::Pattern(preamble.clone()), spec.bytes));
        items.extend(quote!(#derive enum Preamble { #[regex(#pattern, allow_greedy = true)] Text }));
        methods.extend(quote! {
            fn preamble(input: &#text) -> usize {
                let mut lexer = ::mal_runtime::logos::Lexer::<Preamble>::new(input);
                if let Some(Ok(_)) = lexer.next() { lexer.span().end } else { 0 }
            }
        });
    }
    Scanner { methods, items: quote!(use scan::Match; #items) }
}

fn words(frame: &Frame) -> Scanner {
    let literals =
        frame.grammar.terminals.iter().filter(|(_, terminal)| terminal.kind == TerminalKind::Literal);
    let literals: Vec<_> = literals.filter(|(_, terminal)| !terminal.name.is_empty()).collect();
    let exact = literals.iter().map(|&(id, terminal)| (terminal.name.clone(), id)).collect();
    let mut items = table(frame, &quote!(WORDS), &exact, false);
    let mut lookup = quote!(WORDS.find(input.as_bytes(), start, end));
    if frame.options.ignore_case {
        // Reversed, so that the first of equal words is the one kept.
        let lower = literals.iter().rev().map(|&(id, terminal)| (terminal.name.to_lowercase(), id)).collect();
        items.extend(table(frame, &quote!(LOWERCASE_WORDS), &lower, true));
        lookup.extend(quote!(.or_else(|| LOWERCASE_WORDS.find_lowercase(&input[start..end]))));
    }
    let methods = quote! {
        #[inline(always)]
        fn scan(input: &str, start: usize) -> (usize, Token, usize) {
            let (start, end) = scan::word(input, start);
            let token = if start == end { Some(Token::EndOfInput) } else { #lookup };
            (start, token.unwrap_or(Token::Unknown), end)
        }
    };
    Scanner { methods, items }
}

/// A static hash table, at most a third full.
fn table(
    frame: &Frame,
    name: &TokenStream,
    words: &FxHashMap<String, TerminalId>,
    fold: bool,
) -> TokenStream {
    let slots = number((3 * words.len() + 1).next_power_of_two());
    let mut words: Vec<_> = words.iter().collect();
    words.sort_by_key(|&(text, terminal)| (terminal, text));
    let (texts, variants): (Vec<_>, Vec<_>) =
        words.into_iter().map(|(text, id)| (text, frame.names.variant(*id))).unzip();
    quote! {
        #[allow(long_running_const_eval)]
        static #name: scan::Words<Token, #slots, #fold> = scan::Words::new(&[#((#texts, Token::#variants)),*]);
    }
}
