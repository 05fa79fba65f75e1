//! The lexer of a grammar whose tokens depend on their context: the runtime's `Lexis`, and a quick scan for each lexicon.
//!
//! A quick scan gives `Unknown` for each match that needs more than its text, and `EndOfInput` for a skip that may hold
//! a line break.

use std::collections::BTreeSet;

use mal_runtime::v2::context::{Lexis, effect};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::dfa::Dfa;
use super::glance::Glance;
use super::keywords::{self, Room};
use super::lexis::lexis;
use super::shortcuts::Shortcuts;
use crate::back::emit::frame::{Frame, number};
use crate::base::{Diagnostic, Id};
use crate::grammar::{LexerEntry, LexerSpec, Lexing, TerminalId};
use crate::input::lex::{Automata, ContextTables};

pub(super) struct Context<'a> {
    spec: &'a LexerSpec,
    lexing: &'a Lexing,
    automata: Automata,
}

impl<'a> Context<'a> {
    pub fn new(spec: &'a LexerSpec, lexing: &'a Lexing) -> Result<Self, Diagnostic> {
        Ok(Self { spec, lexing, automata: Automata::new(spec, lexing)? })
    }

    /// The method `Scanner::scan`, and all other items. With `is_shown`, a direct parser shows the cursor its stack.
    pub fn scanner(&self, frame: &Frame, is_shown: bool) -> (TokenStream, TokenStream) {
        let text = frame.text_type();
        let signature = quote!((input: &#text, mut from: usize) -> (usize, Token, usize));
        let (mut items, scan_in) = self.quick_scans(frame, &signature);
        let quick_scans = self.lexing.modes.iter().map(|mode| number(self.scan_of(mode.lexicon)));
        let tables = ContextTables::new(frame.grammar, &self.automata);
        let lexis = tables.with_lexis(&self.automata, |found| {
            lexis(frame, &Lexis { effects: &self.effects(found), ..*found })
        });
        let tables = if frame.lexer_asks { quote!(Some(&TABLES)) } else { quote!(None) };
        let scan = self.lexing.scanner.as_ref().map_or("context::NoScan", |scanner| &scanner.ty);
        let scan: TokenStream = scan.parse().expect("it was read as a type");
        // Unlike a look in `TOKENS`, a match compiles to no more than a test of the range.
        let terminals = frame.grammar.terminals.ids().filter(|&id| id != TerminalId::UNKNOWN);
        let (numbers, variants): (Vec<_>, Vec<_>) =
            terminals.map(|id| (number(id.index()), frame.names.variant(id))).unzip();
        let (shown, errors) = (is_shown.then(shown), self.error_functions(frame));
        items.extend(quote! {
            use v2::context;

            #lexis

            impl context::ContextScanner for Token {
                const LEXIS: &'static context::Lexis<'static> = LEXIS;
                const TABLES: Option<&'static v1::Tables<'static>> = #tables;
                const QUICK_SCANS: &'static [u32] = &[#(#quick_scans),*];

                type Scan = #scan;

                #[inline(always)]
                fn of(terminal: u32) -> Token { match terminal { #(#numbers => Token::#variants,)* _ => Token::Unknown } }

                #[inline(always)]
                fn glance(bytes: &[u8], from: usize) -> context::Sight<Token> { lexicon_0::glance(bytes, from) }

                #[inline(never)]
                #[allow(clippy::match_single_binding)]
                fn scan_in(scan: u32, input: &#text, from: usize) -> (usize, Token, usize) { #scan_in }
            }

            #shown

            type Cursor<'input> = context::ContextCursor<'input, Token, #is_shown>;

            #errors
        });
        (quote!(#[inline(always)] fn scan #signature { lexicon_0::quick(input, from) }), items)
    }

    /// A module for each quick scan, and an expression that calls the one of the number `scan`.
    fn quick_scans(&self, frame: &Frame, signature: &TokenStream) -> (TokenStream, TokenStream) {
        let (mut modules, mut arms) = (TokenStream::new(), TokenStream::new());
        for index in (0..self.lexing.lexicons.len()).filter(|&index| self.scan_of(index) == index) {
            let (body, helpers) = self.quick_scan(frame, &self.lexing.lexicons[index], index == 0);
            let (module, number) = (format_ident!("lexicon_{index}"), number(index));
            let inline = if index == 0 { quote!(#[inline(always)]) } else { quote!(#[inline(never)]) };
            modules.extend(quote! {
                mod #module {
                    use super::Token;
                    use ::mal_runtime::v1::scan::{self, Match};

                    #inline
                    pub(super) fn quick #signature { #body }

                    #helpers
                }
            });
            if index > 0 {
                arms.extend(quote!(#number => #module::quick(input, from),));
            }
        }
        (modules, quote!(match scan { #arms _ => lexicon_0::quick(input, from), }))
    }

    /// The lexicon whose quick scan serves this one: itself, or the first if it only lacks some tokens of that.
    fn scan_of(&self, lexicon: usize) -> usize {
        let (first, own) = (&self.lexing.lexicons[0], &self.lexing.lexicons[lexicon]);
        let lacks = self.lacks(lexicon);
        let kept = first
            .iter()
            .filter(|&&entry| self.spec.entries[entry].terminal.is_none_or(|token| !lacks.contains(&token)));
        // A few tokens of the first are read sooner by a scan of their own.
        if kept.eq(own) && lacks.len() < own.len() { 0 } else { lexicon }
    }

    /// The tokens of the first lexicon that this one has no entry for.
    fn lacks(&self, lexicon: usize) -> BTreeSet<TerminalId> {
        let tokens = |lexicon: usize| -> BTreeSet<_> {
            self.lexing.lexicons[lexicon]
                .iter()
                .filter_map(|&entry| self.spec.entries[entry].terminal)
                .collect()
        };
        &tokens(0) - &tokens(lexicon)
    }

    /// Those of `lexis`, with a mark on each token that a mode's quick scan finds and the mode lacks.
    fn effects(&self, lexis: &Lexis) -> Vec<u32> {
        let mut effects = lexis.effects.to_vec();
        for (mode, row) in self.lexing.modes.iter().zip(effects.chunks_mut(lexis.terminals)) {
            if self.scan_of(mode.lexicon) == 0 {
                self.lacks(mode.lexicon).iter().for_each(|token| row[token.index()] |= effect::RESERVED);
            }
        }
        effects
    }

    /// The body of the quick scan of `lexicon`, and the items beside it. The first lexicon has a glance too.
    fn quick_scan(&self, frame: &Frame, lexicon: &[usize], is_first: bool) -> (TokenStream, TokenStream) {
        let entry = |&index: &usize| {
            let entry = &self.spec.entries[index];
            let needs_more = entry.manner.is_contextual || entry.manner.closer.is_some();
            let terminal =
                if needs_more { Some(TerminalId::UNKNOWN) } else { self.automata.terminals[index] };
            LexerEntry { terminal, ..entry.clone() }
        };
        let entries = lexicon.iter().map(entry).collect();
        let spec = LexerSpec { bytes: self.spec.bytes, preamble: None, entries, lexing: None };
        let dfa = Dfa::new(&spec).refined();
        let (lookup, mut items) =
            keywords::lookup(frame, &dfa, if is_first { Room::ForGlances } else { Room::Usual });
        let mut shortcuts = Shortcuts::new(frame, &spec, &dfa);
        let body = shortcuts.scanner(None, &lookup, &quote!((from, Token::Unknown, from)));
        items.extend(shortcuts.functions());
        if is_first {
            let glance = Glance::new(&dfa, &self.lexing.line_breaks).body(frame, &keywords::names(&dfa));
            items.extend(quote! {
                use ::mal_runtime::v2::context;

                #[inline(always)]
                #[allow(unused_parens)]
                pub(super) fn glance(bytes: &[u8], from: usize) -> context::Sight<Token> { #glance }
            });
        }
        (body, items)
    }

    fn error_functions(&self, frame: &Frame) -> TokenStream {
        let (text, mut functions) = (frame.text_type(), TokenStream::new());
        let mut entries = vec![(0, "lexical_error".to_owned())];
        if frame.lexer_asks {
            let others = 1..frame.grammar.starts.len();
            entries
                .extend(others.map(|entry| (entry, format!("lexical_error_{}", frame.entry_suffix(entry)))));
        }
        for (entry, name) in entries {
            let doc = format!(
                " The first text that is no token, in an input for {}, and why.",
                frame.entry_name(entry)
            );
            let (name, entry) = (format_ident!("{name}"), number(entry));
            functions.extend(quote! {
                #[doc = #doc]
                pub fn #name(input: &#text) -> Option<::mal_runtime::LexicalError> {
                    lexemes(input).of_entry(#entry).first_error()
                }
            });
        }
        functions
    }
}

fn shown() -> TokenStream {
    quote! {
        impl context::Shown for Token {
            const SEGMENTS: &'static v2::Segments<'static> = &SEGMENTS;
            const SHOWN_TO: &'static context::Lexis<'static> = LEXIS;
        }
    }
}
