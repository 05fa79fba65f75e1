//! What stands around a direct parser's methods: its types and tables, and the loop that calls them.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::graph::End;
use super::links;
use super::parser::{Cursor, Direct};
use super::write::{bounce_arm, cursor_type, method};
use crate::back::emit::frame::number;
use crate::back::interpret::{Packed, symbol_number};
use crate::base::Id;
use crate::grammar::Symbol;

/// How many of a set's tokens its comment shows.
const MOST_TOKENS_SHOWN: usize = 5;

impl Direct<'_> {
    /// For a lexer with state, which has one scanner for all places, and may need to be shown the stack at each.
    pub fn read_by_context(&mut self) {
        self.wanted.clear();
        if self.frame.lexer_asks {
            let blocks: Vec<_> = self.graph.blocks.ids().collect();
            self.links = Some(links::Links::new(&self.graph, self.labels.segments.keys().copied(), &blocks));
        }
    }

    /// The body of an entry point.
    pub fn parse_body(&self, entry: usize) -> TokenStream {
        let frame = self.frame;
        let (values, finish) = if frame.builds_tree() {
            let start = symbol_number(frame.grammar, Symbol::Nonterminal(frame.grammar.starts[entry]));
            let start = number(start as usize);
            (quote!(v2::Nodes::new(&TABLES, input)), quote!(values.finish(#start)))
        } else {
            (frame.new_values(), frame.finish(entry))
        };
        let (first, entry, lexemes) =
            (self.labels.variant(self.graph.entries[entry]), number(entry), frame.lexemes(entry));
        let (setup, arguments, error) = match (self.cursor, frame.grammar.predicated.is_empty()) {
            (Cursor::Feed, true) => (
                quote!(let mut lexer = Cursor::new(#lexemes);),
                quote!(&mut lexer),
                quote!(lexer.diagnose(&SEGMENTS, #entry, &[])),
            ),
            (Cursor::Feed, false) => (
                quote!(let (mut lexer, mut answers) = (Cursor::new(#lexemes).with_whole_log(), scan::Vec::new());),
                quote!(&mut lexer, &mut answers),
                quote!(lexer.diagnose(&SEGMENTS, #entry, &answers)),
            ),
            (_, true) => (quote!(), quote!(input), quote!(v1::diagnose(&TABLES, #entry, #lexemes))),
            (_, false) => (
                quote!(let mut answers = scan::Vec::new();),
                quote!(input, &mut answers),
                quote!(v2::diagnose_with_answers(&TABLES, #entry, #lexemes, &answers)),
            ),
        };
        quote! {
            #setup
            match Parser::run(#values, #arguments, Next::#first) {
                Ok(values) => Ok(#finish),
                Err(Some(error)) => Err(::mal_runtime::ParseError::User { error }),
                Err(None) => Err(#error),
            }
        }
    }

    pub fn items(&self, packed: &Packed) -> TokenStream {
        let frame = self.frame;
        let (tokens, sets, segments) = (self.user_tokens(), self.sets(), self.segments(packed));
        let variants = self.layout.bounced_to.iter().map(|&block| self.labels.variant(block));
        let comment = frame.comment("Where the parser goes on, after a jump that as a call could recurse.");
        let (handovers, parser) = (self.handovers(packed), self.parser());
        quote! {
            #tokens
            #sets
            #segments

            #comment
            #[derive(Clone, Copy)]
            enum Next { #(#variants,)* Accept }

            #handovers
            #parser
        }
    }

    fn parser(&self) -> TokenStream {
        let frame = self.frame;
        let (generics, error, text) = (frame.generics(), frame.user_error_type(), frame.text_type());
        let values =
            if frame.builds_tree() { quote!(v2::Nodes<'input, #text, Token>) } else { frame.values_type() };
        let offset = |end: &End| if let End::Peek { offset, .. } = *end { offset } else { 0 };
        let furthest = self.graph.codes().map(|code| offset(&code.end)).max();
        let furthest = furthest.filter(|&furthest| furthest > 0 && self.cursor == Cursor::Plain).map(number);
        let ahead_field = furthest.as_ref().map(|furthest| quote!(ahead: scan::Lookahead<Token, #furthest>,));
        let ahead = furthest.map(|_| quote!(ahead: Default::default(),));
        let races_field = self.has_races().then(|| quote!(races: v2::Races,));
        let races = self.has_races().then(|| quote!(races: Default::default(),));
        let (answers, failure) = match frame.grammar.predicated.is_empty() {
            true => (quote!(), quote!(Err(parser.error))),
            false => (
                quote!(answers: &mut scan::Vec<bool>,),
                quote!({
                    *answers = parser.races.answers;
                    Err(parser.error)
                }),
            ),
        };
        let segment = if self.links.is_some() { quote!(u32) } else { quote!(Segment) };
        let suspended = if self.graph.is_partial { quote!(with_capacity(64)) } else { quote!(new()) };
        let (input, parameter, lexer) = match (self.cursor, cursor_type(self)) {
            (Cursor::Feed, cursor) => (quote!(lexer), quote!(lexer: &mut #cursor), quote!()),
            _ => (quote!(input), quote!(input: &'input #text), quote!(let lexer = &mut Cursor::new(input);)),
        };
        let arms = self.layout.bounced_to.iter().map(|&block| bounce_arm(self, block));
        let methods = self.layout.functions.iter().map(|&block| method(self, block));
        let (by_tables, bounds) = (self.by_tables(), frame.bounds());
        let comment = frame.comment(
            "Each method is a place in the grammar. It gives `None` at an error, which is in `error` if an action failed.",
        );
        quote! {
            #comment
            struct Parser #generics #bounds {
                values: #values,
                suspended: scan::Vec<#segment>,
                #ahead_field
                #races_field
                error: Option<#error>,
            }

            #[allow(unreachable_patterns, unused_parens)]
            #[allow(clippy::match_single_binding, clippy::needless_return, clippy::never_loop, clippy::single_match)]
            #[allow(clippy::unnecessary_cast, clippy::wrong_self_convention)]
            impl #generics Parser #generics #bounds {
                #[inline]
                fn run(values: #values, #parameter, #answers first: Next) -> Result<#values, Option<#error>> {
                    let mut parser = Self { values, suspended: scan::Vec::#suspended, #ahead #races error: None };
                    match parser.drive(#input, first) {
                        Some(()) => Ok(parser.values),
                        None => #failure,
                    }
                }

                fn drive(&mut self, #parameter, mut next: Next) -> Option<()> {
                    #lexer
                    loop {
                        next = match next { #(#arms)* Next::Accept => return Some(()), };
                    }
                }

                #by_tables
                #(#methods)*
            }
        }
    }

    /// What the methods call `Token` and `Cursor`, where the user brings the tokens.
    fn user_tokens(&self) -> Option<TokenStream> {
        let frame = Some(self.frame).filter(|frame| frame.external)?;
        let (token, location) = (frame.token_type(), frame.location_type());
        let generics = frame.token_generics().list();
        let names = frame.grammar.terminals.ids().map(|terminal| frame.names.variant(terminal));
        let numbers = frame.grammar.terminals.ids().map(|terminal| number(terminal.index()));
        let comment = frame.comment("What `terminal_of` gives for each token.");
        Some(quote! {
            use v2::Source as _;

            type Lexeme<#generics> = v1::Lexeme<#token, #location>;
            type Cursor<#generics, Lexemes> = v2::Feed<#token, #location, Lexemes>;

            #comment
            struct Token;

            #[allow(non_upper_case_globals)]
            impl Token { #(const #names: u32 = #numbers;)* }
        })
    }

    fn sets(&self) -> TokenStream {
        let grammar = self.frame.grammar;
        let mut items = TokenStream::new();
        for (tokens, name) in &self.labels.sets {
            let mut words = vec![0_u64; grammar.terminals.len().div_ceil(64)];
            for token in tokens {
                words[token.index() / 64] |= 1 << (token.index() % 64);
            }
            let shown = tokens
                .iter()
                .take(MOST_TOKENS_SHOWN)
                .map(|&token| grammar.symbol_text(Symbol::Terminal(token)));
            let shown = shown.collect::<Vec<_>>().join(" ");
            let comment =
                self.frame.comment(&format!("{shown} and {} more", tokens.len() - MOST_TOKENS_SHOWN));
            let (count, words) = (number(words.len()), words.into_iter().map(Literal::u64_unsuffixed));
            items.extend(quote!(#comment const #name: v2::TokenSet<#count> = v2::TokenSet([#(#words),*]);));
        }
        items
    }

    /// `Segment`: an enum, unless the runtime must read the stack.
    fn segments(&self, packed: &Packed) -> TokenStream {
        let comment = self.frame.comment("A part of the stack that waits for a phrase to end.");
        let names = self.labels.segments.values();
        let Some(links) = &self.links else {
            return quote!(#comment #[derive(Clone, Copy)] enum Segment { #(#names),* });
        };
        let numbers =
            self.labels.segments.keys().map(|&segment| number(links.number(&self.graph.segments[segment])));
        let table = links.table(self.frame, packed);
        quote! {
            #comment
            struct Segment;

            #[allow(non_upper_case_globals)]
            impl Segment { #(const #names: u32 = #numbers;)* }

            #table
        }
    }

    /// The tables by which the runtime gives a parse back to the code.
    fn handovers(&self, packed: &Packed) -> Option<TokenStream> {
        let handovers = Some(&self.graph.handovers).filter(|_| self.graph.is_partial)?;
        let places = links::handovers(&self.graph, packed);
        let (states, count) = (number(places.len()), number(handovers.len() + 1));
        let (places, variants) = (
            places.into_iter().map(Literal::u16_unsuffixed),
            handovers.iter().map(|to| self.labels.variant(to.1)),
        );
        let comment = self
            .frame
            .comment("For each state of the tables, its place in `RESUMED`, or 0 if it has no code.");
        Some(quote! {
            #comment
            static HANDOVERS: [u16; #states] = [#(#places),*];
            static RESUMED: [Next; #count] = [Next::Accept #(, Next::#variants)*];
        })
    }

    fn by_tables(&self) -> Option<TokenStream> {
        let cursor = self.graph.is_partial.then(|| cursor_type(self))?;
        let comment =
            self.frame.comment("Runs the states that have no code, until it comes to one that has.");
        let referee = if self.has_races() { quote!(&mut self.races) } else { quote!(&mut ()) };
        Some(quote! {
            #comment
            #[inline(never)]
            fn by_tables(&mut self, lexer: &mut #cursor, goto: v2::Goto) -> Option<Next> {
                let Self { suspended, values, error, .. } = self;
                Some(RESUMED[v2::run_cold(&SEGMENTS, &HANDOVERS, goto, suspended, lexer, values, (#referee, error))?])
            }
        })
    }
}
