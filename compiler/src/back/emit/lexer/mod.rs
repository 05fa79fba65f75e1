//! The generated `Token` and its scanner.
//!
//! A `.mal` grammar gets a general lexer, which can match anything, and in front of it shortcuts for the common
//! tokens, which the optimiser can merge into the parser. A word grammar gets a hash table.

mod context;
mod dfa;
mod general;
mod glance;
mod keywords;
mod lexis;
mod refine;
mod shortcuts;
#[cfg(test)]
mod tests;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::frame::{Frame, number};
use crate::base::{Diagnostic, Id};
use crate::grammar::{LexerSpec, Symbol, TerminalId, TerminalKind, TerminalSet, Tokens};
use context::Context;
use dfa::Dfa;
use general::General;
use keywords::{Room, table};
use shortcuts::Shortcuts;

/// How a parser's input becomes tokens.
pub(super) struct Lexer<'a> {
    /// Absent for a word grammar, and where the user brings the tokens.
    lexed: Option<(&'a LexerSpec, Dfa, General<'a>)>,
    /// In its place, where tokens depend on their context.
    context: Option<Context<'a>>,
}

impl<'a> Lexer<'a> {
    pub fn new(frame: &Frame<'a>) -> Result<Self, Diagnostic> {
        let Tokens::Lexed(spec) = &frame.language.tokens else {
            return Ok(Self { lexed: None, context: None });
        };
        if let Some(lexing) = &spec.lexing {
            return Ok(Self { lexed: None, context: Some(Context::new(spec, lexing)?) });
        }
        let dfa = Dfa::new(spec);
        let general = General::new(spec, &dfa)?;
        Ok(Self { lexed: Some((spec, dfa, general)), context: None })
    }

    /// Whether `Cursor` is the runtime's `TableCursor`, or its `ContextCursor`, which is read in the same way.
    pub fn has_tables(&self) -> bool {
        self.has_context() || self.lexed.as_ref().is_some_and(|(_, _, general)| !general.is_logos())
    }

    /// Whether it is the `ContextCursor`.
    pub fn has_context(&self) -> bool {
        self.context.is_some()
    }

    /// `Token`, `Lexer`, `lexemes` and `token_of`; or nothing, if the user brings the tokens.
    ///
    /// Under `Tokens::Lexed`, each of `wanted` gets a scanner that is quickest for those tokens.
    pub fn items(&self, frame: &Frame, wanted: &[TerminalSet], is_direct: bool) -> TokenStream {
        if let Some(context) = &self.context {
            let (methods, rest) = context.scanner(frame, is_direct && frame.lexer_asks);
            return items(frame, token(frame, None), Scanner { methods, items: rest });
        }
        match &self.lexed {
            None if frame.external => TokenStream::new(),
            None => items(frame, token(frame, None), words(frame)),
            Some((spec, dfa, general)) => {
                items(frame, token(frame, Some(general)), lexed(frame, spec, dfa, general, wanted))
            }
        }
    }
}

fn items(frame: &Frame, token: TokenStream, scanner: Scanner) -> TokenStream {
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
fn token(frame: &Frame, general: Option<&General>) -> TokenStream {
    let (derive, attributes) = general.map(|general| general.attributes(frame)).unwrap_or_default();
    let variants = frame.grammar.terminals.ids().map(|terminal| {
        let attributes = attributes.values().get(terminal.index());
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

fn lexed(frame: &Frame, spec: &LexerSpec, dfa: &Dfa, general: &General, wanted: &[TerminalSet]) -> Scanner {
    let text = frame.text_type();
    let (lookup, mut items) = keywords::lookup(frame, dfa, Room::Usual);
    let mut shortcuts = Shortcuts::new(frame, spec, dfa);
    let unsure = if general.is_logos() {
        quote!(scan::by_logos(input, from))
    } else {
        quote!((from, Token::Unknown, from))
    };
    let signature = quote!((input: &#text, mut from: usize) -> (usize, Token, usize));
    let body = shortcuts.scanner(None, &lookup, &unsure);
    let mut methods = quote!(#[inline(always)] fn scan #signature { #body });
    for (index, wanted) in wanted.iter().enumerate() {
        let tokens: Vec<_> =
            wanted.iter().map(|id| frame.grammar.symbol_text(Symbol::Terminal(id))).collect();
        let comment = frame.comment(&format!("Finds any token, and these soonest: {}", tokens.join(" ")));
        let (name, body) = (scanner_name(index), shortcuts.scanner(Some(wanted), &lookup, &unsure));
        items.extend(quote!(#comment #[inline(always)] fn #name #signature { #body }));
    }
    items.extend(shortcuts.functions());
    items.extend(general.items(frame, &lookup));
    methods.extend(general.preamble(frame));
    Scanner { methods, items: quote!(use scan::Match; #items) }
}

fn words(frame: &Frame) -> Scanner {
    let literals =
        frame.grammar.terminals.iter().filter(|(_, terminal)| terminal.kind == TerminalKind::Literal);
    let literals: Vec<_> = literals.filter(|(_, terminal)| !terminal.name.is_empty()).collect();
    let exact = literals.iter().map(|&(id, terminal)| (terminal.name.clone(), id)).collect();
    let mut items = table(frame, &quote!(WORDS), &exact, false, Room::Usual);
    let mut lookup = quote!(WORDS.find(input.as_bytes(), start, end));
    if frame.options.ignore_case {
        // Reversed, so that the first of equal words is the one kept.
        let lower = literals.iter().rev().map(|&(id, terminal)| (terminal.name.to_lowercase(), id)).collect();
        items.extend(table(frame, &quote!(LOWERCASE_WORDS), &lower, true, Room::Usual));
        lookup.extend(quote!(.or_else(|| LOWERCASE_WORDS.find_lowercase(&input[start..end]))));
    }
    items.extend(quote!(
        type Cursor<'input> = scan::Cursor<'input, Token>;
    ));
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
