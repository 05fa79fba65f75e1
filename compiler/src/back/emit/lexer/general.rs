//! The general lexer, which can match every token and so stands behind the shortcuts.
//!
//! It is logos's, unless logos could take more than linear time to run or too long to compile. Then it is tables
//! for the runtime. Neither holds the keywords that are looked up by hash.

use mal_runtime::v2::Patterns;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::dfa::Dfa;
use crate::back::emit::frame::{Frame, number};
use crate::back::emit::text::long_array;
use crate::base::{Diagnostic, IdVec};
use crate::grammar::{Extent, LexerEntry, LexerSpec, TerminalId};
use crate::input::lex::opener_pattern;
use crate::input::lex::{self, Table};

/// rustc takes seconds on the code of logos at this size, and gigabytes at five times it. One `\w+` is within it.
const MOST_LOGOS_STATES: usize = 1000;

pub(super) struct General<'a> {
    spec: &'a LexerSpec,
    /// Each with whether its text may be a keyword.
    entries: Vec<(&'a LexerEntry, bool)>,
    /// Absent if logos serves.
    table: Option<Table>,
    preamble: Option<Table>,
}

impl<'a> General<'a> {
    pub fn new(spec: &'a LexerSpec, dfa: &Dfa) -> Result<Self, Diagnostic> {
        let entries: Vec<_> =
            dfa.kept.iter().map(|index| (&spec.entries[*index], dfa.words.contains(index))).collect();
        let table = lex::table(entries.iter().map(|(entry, _)| &entry.extent), spec.bytes)?;
        let needs_table =
            entries.is_empty() || table.states_over_bytes() > MOST_LOGOS_STATES || table.may_reread();
        Ok(Self { spec, entries, table: needs_table.then_some(table), preamble: lex::preamble(spec)? })
    }

    pub fn is_logos(&self) -> bool {
        self.table.is_none()
    }

    /// The attributes of the enum `Token`, and of each of its variants.
    pub fn attributes(&self, frame: &Frame) -> (TokenStream, IdVec<TerminalId, TokenStream>) {
        let mut variants = IdVec::filled(frame.grammar.terminals.len(), TokenStream::new());
        if !self.is_logos() {
            return (TokenStream::new(), variants);
        }
        let bytes = self.spec.bytes.then(|| quote!(#[logos(utf8 = false)]));
        let mut derive =
            quote!(#[derive(::mal_runtime::logos::Logos)] #[logos(crate = ::mal_runtime::logos)] #bytes);
        for (index, &(entry, is_word)) in self.entries.iter().enumerate() {
            let priority = number(self.entries.len() - index);
            let pattern = opener_pattern(&entry.extent, self.spec.bytes);
            let callback = callback(frame, entry, is_word).into_iter();
            let greedy = matches!(entry.extent, Extent::Pattern(_)).then(|| quote!(, allow_greedy = true));
            let arguments = quote!(#pattern, priority = #priority #greedy #(, callback = #callback)*);
            match (entry.terminal, &entry.extent) {
                (Some(terminal), Extent::Literal { text, ignore_case: false }) => {
                    let text = if self.spec.bytes {
                        Literal::byte_string(text.as_bytes())
                    } else {
                        Literal::string(text)
                    };
                    variants[terminal].extend(quote!(#[token(#text, priority = #priority)]));
                }
                (Some(terminal), _) => variants[terminal].extend(quote!(#[regex(#arguments)])),
                (None, _) => derive.extend(quote!(#[logos(skip(#arguments))])),
            }
        }
        (derive, variants)
    }

    /// The method `Scanner::preamble`, if anything is skipped only at the start.
    pub fn preamble(&self, frame: &Frame) -> Option<TokenStream> {
        let (patterns, text) = (patterns(frame, &self.preamble.as_ref()?.patterns()), frame.text_type());
        Some(quote! {
            fn preamble(input: &#text) -> usize {
                static PREAMBLE: v2::Patterns<'static> = #patterns;
                PREAMBLE.longest(input.as_ref(), 0, &mut v2::DeadEnds::default()).map_or(0, |(_, end)| end)
            }
        })
    }

    /// What ties `Token` to the general lexer, beyond its attributes. `keyword` looks up a word.
    pub fn items(&self, frame: &Frame, keyword: &TokenStream) -> TokenStream {
        let has_words = self.entries.iter().any(|entry| entry.1);
        let Some(table) = &self.table else {
            let lookup = has_words.then(|| {
                quote! {
                    fn or_keyword(token: Token, lexer: &::mal_runtime::logos::Lexer<'_, Token>) -> Token {
                        let (bytes, start, end) = (AsRef::<[u8]>::as_ref(lexer.source()), lexer.span().start, lexer.span().end);
                        #keyword
                    }
                }
            });
            return quote!(#lookup type Cursor<'input> = scan::Cursor<'input, Token>;);
        };
        let lookup = has_words.then(|| {
            quote!(fn or_keyword(self, bytes: &[u8], start: usize, end: usize) -> Token { let token = self; #keyword })
        });
        let entries = self.entries.iter().map(|&(entry, is_word)| table_entry(frame, entry, is_word));
        let (patterns, utf8, text) =
            (patterns(frame, &table.patterns()), !self.spec.bytes, frame.text_type());
        quote! {
            impl v2::TableScanner for Token {
                const PATTERNS: &'static v2::Patterns<'static> = &#patterns;
                const ENTRIES: &'static [v2::Entry<Token>] = &[#(#entries),*];
                const UTF8: bool = #utf8;
                #lookup
            }

            impl<'input> ::mal_runtime::logos::Logos<'input> for Token {
                type Extras = v2::DeadEnds;
                type Source = #text;
                type Error = ();

                fn lex(lexer: &mut ::mal_runtime::logos::Lexer<'input, Token>) -> Option<Result<Token, ()>> {
                    v2::lex_for_logos(lexer)
                }
            }

            type Cursor<'input> = v2::TableCursor<'input, Token>;
        }
    }
}

fn callback(frame: &Frame, entry: &LexerEntry, is_word: bool) -> Option<TokenStream> {
    if let Extent::Nested { open, close } = &entry.extent {
        return Some(quote!(|lexer| scan::nested(lexer, #open, #close)));
    }
    if let Some(fence) = fence(&entry.extent) {
        return Some(quote!(|lexer| scan::fenced(lexer, &#fence)));
    }
    let variant = frame.names.variant(entry.terminal.filter(|_| is_word)?);
    Some(quote!(|lexer| or_keyword(Token::#variant, lexer)))
}

fn table_entry(frame: &Frame, entry: &LexerEntry, is_word: bool) -> TokenStream {
    let variant = entry.terminal.map(|terminal| frame.names.variant(terminal));
    let token = variant.map_or(quote!(None), |variant| quote!(Some(Token::#variant)));
    let extent = match (&entry.extent, fence(&entry.extent)) {
        (Extent::Nested { open, close }, _) => quote!(Nested(#open, #close)),
        (_, Some(fence)) => quote!(Fenced(#fence)),
        _ if is_word => quote!(Word),
        _ => quote!(Match),
    };
    quote!(v2::Entry { token: #token, extent: v2::Extent::#extent })
}

fn fence(extent: &Extent) -> Option<TokenStream> {
    let Extent::Fenced { open, fill, close: (before, after) } = extent else { return None };
    let (opener, fill) = (number(open.0.len() + open.1.len()), fill.to_string());
    Some(quote!(scan::Fence { opener: #opener, before: #before, fill: #fill, after: #after }))
}

pub(super) fn patterns(frame: &Frame, patterns: &Patterns) -> TokenStream {
    let list = |numbers: &[u32]| {
        let array = long_array(numbers, frame.printed);
        quote!(&#array)
    };
    let (bytes, characters) =
        (list(&patterns.bytes.map(u32::from)), list(patterns.characters.as_flattened()));
    let (letters, targets, matches) =
        (number(patterns.letters), list(patterns.targets), list(patterns.matches));
    quote! {
        v2::Patterns {
            bytes: #bytes,
            characters: v1::chunks(#characters),
            letters: #letters,
            targets: #targets,
            matches: #matches,
        }
    }
}
