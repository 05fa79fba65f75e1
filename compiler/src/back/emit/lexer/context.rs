//! The lexer of a grammar whose tokens depend on their context: the runtime's `Lexis`, and a quick scan for each lexicon.
//!
//! A quick scan gives `Unknown` for each match that needs more than its text, and `EndOfInput` for a skip that may hold
//! a line break.

use mal_runtime::v2::context::{Candidate, Guarded, Layout, Lexicon, Lexis, Reach};
use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::dfa::Dfa;
use super::general::patterns;
use super::keywords;
use super::shortcuts::Shortcuts;
use crate::back::emit::frame::{Frame, number};
use crate::base::Diagnostic;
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
        let (mut items, mut arms) = (TokenStream::new(), TokenStream::new());
        for (index, lexicon) in self.lexing.lexicons.iter().enumerate() {
            let (module, (body, helpers)) =
                (format_ident!("lexicon_{index}"), self.quick_scan(frame, lexicon));
            let inline = if index == 0 { quote!(#[inline(always)]) } else { quote!(#[inline(never)]) };
            items.extend(quote! {
                mod #module {
                    use super::Token;
                    use ::mal_runtime::v1::scan::{self, Match};

                    #inline
                    pub(super) fn quick #signature { #body }

                    #helpers
                }
            });
            let pattern = if index + 1 == self.lexing.lexicons.len() {
                quote!(_)
            } else {
                number(index).into_token_stream()
            };
            arms.extend(quote!(#pattern => #module::quick(input, from),));
        }
        let lexis = ContextTables::new(frame.grammar, &self.automata).with_lexis(&self.automata, lexis);
        let tables = if frame.lexer_asks { quote!(Some(&TABLES)) } else { quote!(None) };
        let scan = self.lexing.scanner.as_ref().map_or("context::NoScan", |scanner| &scanner.ty);
        let scan: TokenStream = scan.parse().expect("it was read as a type");
        let (shown, errors) = (is_shown.then(shown), self.error_functions(frame));
        items.extend(quote! {
            use v2::context;

            static LEXIS: context::Lexis<'static> = #lexis;

            impl context::ContextScanner for Token {
                const LEXIS: &'static context::Lexis<'static> = &LEXIS;
                const TABLES: Option<&'static v1::Tables<'static>> = #tables;

                type Scan = #scan;

                #[inline(always)]
                fn of(terminal: u32) -> Token { token_of(terminal) }

                #[inline(never)]
                #[allow(clippy::match_single_binding)]
                fn scan_in(lexicon: u32, input: &#text, from: usize) -> (usize, Token, usize) { match lexicon { #arms } }
            }

            #shown

            type Cursor<'input> = context::ContextCursor<'input, Token, #is_shown>;

            #errors
        });
        (quote!(#[inline(always)] fn scan #signature { lexicon_0::quick(input, from) }), items)
    }

    /// The body of the quick scan of `lexicon`, and the items that it uses.
    fn quick_scan(&self, frame: &Frame, lexicon: &[usize]) -> (TokenStream, TokenStream) {
        let entry = |&index: &usize| {
            let entry = &self.spec.entries[index];
            let needs_more = entry.manner.is_guarded() || entry.manner.closer.is_some();
            let terminal =
                if needs_more { Some(TerminalId::UNKNOWN) } else { self.automata.terminals[index] };
            LexerEntry { terminal, ..entry.clone() }
        };
        let entries = lexicon.iter().map(entry).collect();
        let spec = LexerSpec { bytes: self.spec.bytes, preamble: None, entries, lexing: None };
        let dfa = Dfa::new(&spec);
        let (lookup, mut items) = keywords::lookup(frame, &dfa);
        let mut shortcuts = Shortcuts::new(frame, &spec, &dfa);
        let body = shortcuts.scanner(None, &lookup, &quote!((from, Token::Unknown, from)));
        items.extend(shortcuts.functions());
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
            const SHOWN_TO: &'static context::Lexis<'static> = &LEXIS;
        }
    }
}

fn lexis(lexis: &Lexis) -> TokenStream {
    let Lexis { utf8, line_breaks, .. } = lexis;
    let (terminals, preamble) = (number(lexis.terminals), option(lexis.preamble.map(number)));
    let (automata, lexicons) = (lexis.automata.iter().map(patterns), lexis.lexicons.iter().map(lexicon));
    let [modes, effects, terminators, scanned, rows, followers] =
        [lexis.modes, lexis.effects, lexis.terminators, lexis.scanned, lexis.rows, lexis.followers].map(list);
    let [stuck, adjacent, same_line] =
        [lexis.stuck, lexis.adjacent, lexis.same_line].map(Literal::u32_unsuffixed);
    let pairs = list(&lexis.pairs.iter().map(|&pair| u32::from(pair)).collect::<Vec<_>>());
    let layout = option(lexis.layout.map(|Layout { newline, indent, dedent }| {
        quote!(context::Layout { newline: #newline, indent: #indent, dedent: #dedent })
    }));
    quote! {
        context::Lexis {
            utf8: #utf8,
            terminals: #terminals,
            automata: &[#(#automata),*],
            preamble: #preamble,
            lexicons: &[#(#lexicons),*],
            modes: #modes,
            effects: #effects,
            line_breaks: &[#(#line_breaks),*],
            layout: #layout,
            terminators: #terminators,
            stuck: #stuck,
            adjacent: #adjacent,
            same_line: #same_line,
            scanned: #scanned,
            rows: #rows,
            pairs: #pairs,
            followers: #followers,
        }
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

fn list(numbers: &[u32]) -> TokenStream {
    let numbers = numbers.iter().map(|&number| Literal::u32_unsuffixed(number));
    quote!(&[#(#numbers),*])
}
