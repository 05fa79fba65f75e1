//! Writes the blocks as methods of a struct `Parser`.
//!
//! The values of the top few symbols are variables, and the rest are on the typed stacks. A reduction pops what
//! it lacks, and a jump pushes or pops until the variables are those that its target takes.

use std::collections::BTreeSet;

use proc_macro2::{Ident, TokenStream};
use quote::{TokenStreamExt, format_ident, quote};

use super::graph::{BlockId, Code, End, Operator, SegmentId, Start, Step};
use super::parser::Direct;
use crate::analysis::lr::Item;
use crate::back::emit::frame::number;
use crate::back::emit::lexer::scanner_name;
use crate::back::emit::names::Name;
use crate::back::emit::text;
use crate::back::emit::values::{Held, Mover};
use crate::base::Id;
use crate::grammar::{Symbol, TerminalId};

const MOST_ITEMS_SHOWN: usize = 6;

impl Direct<'_> {
    /// The body of an entry point.
    pub fn parse_body(&self, entry: usize) -> TokenStream {
        let (values, finish) = (self.frame.new_values(), self.frame.finish(entry));
        let (first, entry) = (self.block_name(self.graph.entries[entry]).1, number(entry));
        quote! {
            match Parser::run(#values, input, Next::#first) {
                Ok(values) => Ok(#finish),
                Err(Some(error)) => Err(::mal_runtime::ParseError::User { error }),
                Err(None) => Err(v1::diagnose(&TABLES, #entry, lexemes(input))),
            }
        }
    }

    pub fn items(&self) -> TokenStream {
        let frame = self.frame;
        let (lifetimes, values, error) = (frame.lifetimes(), frame.values_type(), frame.user_error_type());
        let (mut suspended, mut furthest) = (BTreeSet::new(), 0);
        let mut pending: Vec<_> = self.graph.blocks.values().iter().map(|block| &block.code).collect();
        while let Some(code) = pending.pop() {
            for step in &code.steps {
                if let Step::Suspend(segment) = *step {
                    suspended.insert(segment);
                }
            }
            furthest = furthest.max(if let End::Peek { offset, .. } = code.end { offset } else { 0 });
            if let End::Operator(operator) = &code.end {
                suspended.extend(operator.segments.iter().map(|&(_, segment)| segment));
            }
            pending.extend(code.branches());
        }
        let segments = suspended.iter().map(|&segment| self.segment_name(segment));
        let furthest: Vec<_> =
            (furthest > 0 && !self.table_lexer).then(|| number(furthest)).into_iter().collect();
        let ahead = (!furthest.is_empty()).then(|| quote!(ahead: Default::default(),));

        let mut targets: BTreeSet<_> = self.layout.bounces.iter().map(|bounce| bounce.1).collect();
        targets.extend(&self.graph.entries);
        let variants = targets.iter().map(|&block| self.block_name(block).1);
        let arms = targets.iter().map(|&block| {
            let ((function, variant), mut writer) = (self.block_name(block), Writer::new(self, block));
            let (mut held, mut pops) = (Vec::new(), TokenStream::new());
            writer.load(&mut held, &self.graph.blocks[block].symbols, &mut pops);
            let arguments = held.iter().flat_map(Held::variables);
            quote!(Next::#variant => { #pops self.#function(lexer #(, #arguments)*)? })
        });
        let functions = self.layout.functions.iter().map(|&block| Writer::new(self, block).function());
        let comments = [
            "A part of the stack that waits for a phrase to end, named after its last symbol.",
            "Where the parser goes on, after a jump that as a call could recurse.",
            "Each method is a place in the grammar. It gives `None` at an error, which is in `error` if an action failed.",
        ];
        let [segment_comment, next_comment, parser_comment] = comments.map(|comment| frame.comment(comment));
        let text = frame.text_type();
        quote! {
                    #segment_comment
                    #[derive(Clone, Copy)]
                    enum Segment { #(#segments),* }

                    #next_comment
                    enum Next { #(#variants,)* Accept }

                    #parser_comment
                    struct Parser #lifetimes {
                        values: #values,
                        suspended: scan::Vec<Segment>,
                        #(ahead: scan::Lookahead<Token, #furthest>,)*
                        error: Option<#error>,
                    }

                    #[allow(unreachable_patterns, unused_parens)]
        #[allow(clippy::match_single_binding, clippy::needless_return, clippy::never_loop, clippy::single_match)]
                    impl #lifetimes Parser #lifetimes {
                        #[inline]
                        fn run(values: #values, input: &'input #text, first: Next) -> Result<#values, Option<#error>> {
                            let mut parser = Self { values, suspended: scan::Vec::new(), #ahead error: None };
                            match parser.drive(input, first) {
                                Some(()) => Ok(parser.values),
                                None => Err(parser.error),
                            }
                        }

                        fn drive(&mut self, input: &'input #text, mut next: Next) -> Option<()> {
                            let lexer = &mut Cursor::new(input);
                            loop {
                                next = match next { #(#arms)* Next::Accept => return Some(()), };
                            }
                        }

                        #(#functions)*
                    }
                }
    }

    fn last_symbol(&self, segment: SegmentId) -> Option<&Name> {
        let symbol = self.frame.automaton.states[*self.graph.segments[segment].last()?].symbol?;
        Some(self.frame.names.of(symbol))
    }

    /// The letter keeps the number apart from one that ends a symbol's name.
    fn segment_name(&self, segment: SegmentId) -> Ident {
        format_ident!("{}S{}", self.last_symbol(segment).map_or("Start", |name| &name.camel), segment.index())
    }

    /// The block's method, and its variant of `Next`.
    fn block_name(&self, block: BlockId) -> (Ident, Ident) {
        let (snake, camel) = match self.graph.blocks[block].start {
            Start::At(segment) => match self.last_symbol(segment) {
                Some(name) => (format!("after_{}", name.snake), format!("After{}", name.camel)),
                None => ("start".to_owned(), "Start".to_owned()),
            },
            Start::Family(_) => ("operand".to_owned(), "Operand".to_owned()),
            Start::Return { phrase, .. } => {
                let name = self.frame.names.of(Symbol::Nonterminal(phrase));
                (format!("return_{}", name.snake), format!("Return{}", name.camel))
            }
        };
        (format_ident!("{snake}_{}", block.index()), format_ident!("{camel}B{}", block.index()))
    }

    /// Comments that say where in the grammar a block is.
    fn describe(&self, block: BlockId) -> TokenStream {
        let (frame, grammar) = (self.frame, self.frame.grammar);
        let mut lines: Vec<_> = match self.graph.blocks[block].start {
            Start::At(segment) => {
                let states = self.graph.segments[segment].last().map(|&state| &frame.automaton.states[state]);
                let line = |item: &Item| match *item {
                    Item::Rule { rule, dot } => grammar.item_text(rule, dot as usize),
                    Item::Entry { start, done: false } => format!("• {}", grammar.nonterminals[start].name),
                    Item::Entry { start, done: true } => format!("{} •", grammar.nonterminals[start].name),
                };
                states.into_iter().flat_map(|state| &state.kernel).map(line).collect::<Vec<_>>()
            }
            Start::Family(_) => vec!["The start of an operand, wherever one is due.".to_owned()],
            Start::Return { phrase, .. } => {
                vec![format!(
                    "Hands a finished {} to whatever waits for it.",
                    grammar.nonterminals[phrase].name
                )]
            }
        };
        if lines.len() > MOST_ITEMS_SHOWN {
            let rest = lines.split_off(MOST_ITEMS_SHOWN - 1);
            lines.push(format!("and {} more", rest.len()));
        }
        text::join(lines.iter().filter_map(|line| frame.comment(line)))
    }
}

/// Writes one function.
struct Writer<'a> {
    direct: &'a Direct<'a>,
    function: BlockId,
    mover: Mover<'a>,
    parameters: Vec<Held>,
    loops: bool,
}

impl<'a> Writer<'a> {
    fn new(direct: &'a Direct<'a>, function: BlockId) -> Self {
        let mover = Mover::new(direct.frame, true);
        Self { direct, function, mover, parameters: Vec::new(), loops: false }
    }

    fn function(mut self) -> TokenStream {
        let Direct { graph, layout, .. } = self.direct;
        let block = &graph.blocks[self.function];
        self.parameters = block.symbols.iter().map(|&symbol| self.mover.hold(symbol)).collect::<Vec<_>>();
        let mut body =
            self.code(&block.code, self.parameters.clone(), layout.has_token.contains(self.function));
        let mutable = self.loops.then(|| quote!(mut));
        if self.loops {
            body = quote!(loop { #body });
        }
        let variables = self.parameters.iter().flat_map(Held::variables);
        let types = self.parameters.iter().flat_map(|held| self.mover.types(held));
        let (name, comments) = (self.direct.block_name(self.function).0, self.direct.describe(self.function));
        let inline = (!self.direct.wanted.is_empty()).then(|| quote!(#[inline]));
        quote! {
            #comments
            #inline
            fn #name(&mut self, lexer: &mut Cursor<'input> #(, #mutable #variables: #types)*) -> Option<Next> { #body }
        }
    }

    /// Statements that end by leaving the function, or by going round its loop.
    fn code(&mut self, code: &Code, mut held: Vec<Held>, mut has_token: bool) -> TokenStream {
        let (frame, mut out) = (self.direct.frame, TokenStream::new());
        if code.rare {
            out.extend(quote!(::core::hint::cold_path();));
        }
        for &step in &code.steps {
            match step {
                Step::Shift(terminal) => {
                    let token = self.mover.hold(Symbol::Terminal(terminal));
                    out.extend(self.mover.shift(terminal, &token));
                    held.push(token);
                    has_token = false;
                }
                Step::Reduce(id) => {
                    let rule = &frame.grammar.rules[id];
                    self.load(&mut held, &rule.rhs, &mut out);
                    let parts = held.split_off(held.len() - rule.rhs.len());
                    let mut whole = self.mover.hold(Symbol::Nonterminal(rule.lhs));
                    out.extend(self.mover.reduce(id, &parts, &mut whole));
                    held.push(whole);
                }
                Step::Suspend(segment) => {
                    let name = self.direct.segment_name(segment);
                    out.extend(quote!(self.suspended.push(Segment::#name);));
                }
                Step::Resume => out.extend(quote!(self.suspended.pop();)),
            }
        }
        let end = match &code.end {
            End::Reject => quote!(return scan::reject();),
            End::Accept => {
                out.append_all(held.iter().map(|held| self.mover.push(held)));
                quote!(return Some(Next::Accept);)
            }
            &End::Jump(block) => self.jump(block, held, has_token),
            End::Peek { offset, arms } => {
                let token = match number(*offset) {
                    ahead if *offset > 0 && self.direct.table_lexer => quote!(lexer.ahead(#ahead)),
                    ahead if *offset > 0 => quote!(self.ahead.peek(lexer, #ahead)),
                    _ if has_token => quote!(lexer.token),
                    _ => self.advance(code),
                };
                self.peek(token, arms, held)
            }
            End::Operator(operator) => {
                let advance = (!has_token).then(|| self.advance(code)).into_iter();
                let operator = self.operator(operator, held);
                quote!(#(#advance;)* #operator)
            }
            End::Caller(arms) => {
                let name = |&segment: &SegmentId| self.direct.segment_name(segment);
                let patterns =
                    arms.iter().map(|arm| arm.0.iter().map(name)).map(|n| quote!(#(Segment::#n)|*));
                let arms =
                    self.arms(patterns.collect::<Vec<_>>(), arms.iter().map(|arm| &arm.1), &held, has_token);
                quote!(match self.suspended.last()? { #arms })
            }
        };
        quote!(#out #end)
    }

    /// Reads the token that `code` starts by looking at.
    fn advance(&self, code: &Code) -> TokenStream {
        let wanted = self.direct.wanted_by(code);
        match self.direct.wanted.iter().position(|set| *set == wanted) {
            Some(index) => {
                let scanner = scanner_name(index);
                match self.direct.table_lexer {
                    true => quote!(lexer.advance_by(#scanner)),
                    false => quote!(lexer.take(#scanner(lexer.input, lexer.end))),
                }
            }
            None => quote!(lexer.advance()),
        }
    }

    fn peek(&mut self, token: TokenStream, arms: &[(Vec<TerminalId>, Code)], held: Vec<Held>) -> TokenStream {
        let names = &self.direct.frame.names;
        if let [(only, code), (_, Code { end: End::Reject, steps, .. })] = arms
            && let ([only], []) = (&only[..], &steps[..])
        {
            let (variant, code) = (names.variant(*only), self.code(code, held, true));
            return quote!(if #token != Token::#variant { return scan::reject(); } #code);
        }
        let patterns = arms.iter().map(|arm| arm.0.iter().map(|&terminal| names.variant(terminal)));
        let patterns: Vec<_> = patterns.map(|variants| quote!(#(Token::#variants)|*)).collect();
        let arms = self.arms(patterns, arms.iter().map(|arm| &arm.1), &held, true);
        quote!(match #token { #arms })
    }

    /// The optimiser makes lookup tables of both matches.
    fn operator(&mut self, operator: &Operator, mut held: Vec<Held>) -> TokenStream {
        let Direct { frame, .. } = self.direct;
        let otherwise = self.code(&operator.otherwise, held.clone(), true);
        let (first, last) = (operator.segments[0], operator.segments[operator.segments.len() - 1]);
        let set = if last.0.index() < 64 { quote!(u64) } else { quote!(u128) };
        let sets = operator.shifted.iter().map(|(callers, shifted)| {
            let callers = callers.iter().map(|&caller| self.direct.segment_name(caller));
            let shifted = shifted.iter().map(|&terminal| frame.names.variant(terminal));
            quote!(#(Segment::#callers)|* => #((1 << Token::#shifted as u32))|*,)
        });
        let sets = text::join(sets);
        let tokens = operator.segments[1..].iter().map(|&(terminal, _)| frame.names.variant(terminal));
        let segments = operator.segments[1..].iter().map(|&(_, segment)| self.direct.segment_name(segment));
        let (default, token) =
            (self.direct.segment_name(first.1), self.mover.hold(Symbol::Terminal(first.0)));
        let shift = self.mover.shift(first.0, &token);
        held.push(token);
        let pushes = text::join(held.iter().map(|held| self.mover.push(held)));
        let then = self.code(&operator.then, Vec::new(), false);
        let comment = frame.comment("The operators that take this operand from whatever waits for it.");
        quote! {
            #comment
            let stronger: #set = match self.suspended.last()? { #sets _ => 0, };
            if stronger.checked_shr(lexer.token as u32).unwrap_or(0) & 1 == 1 {
                #shift
                #pushes
                self.suspended.push(match lexer.token { #(Token::#tokens => Segment::#segments,)* _ => Segment::#default, });
                #then
            } else {
                #otherwise
            }
        }
    }

    /// The last pattern is replaced with `_`.
    fn arms<'c>(
        &mut self,
        mut patterns: Vec<TokenStream>,
        codes: impl Iterator<Item = &'c Code>,
        held: &[Held],
        has_token: bool,
    ) -> TokenStream {
        patterns.pop();
        patterns.push(quote!(_));
        let codes = codes.map(|code| self.code(code, held.to_vec(), has_token));
        quote!(#(#patterns => { #codes })*)
    }

    fn jump(&mut self, target: BlockId, mut held: Vec<Held>, has_token: bool) -> TokenStream {
        let Direct { graph, layout, .. } = self.direct;
        let block = &graph.blocks[target];
        if layout.in_place.contains(target) {
            return self.code(&block.code, held, has_token);
        }
        let (mut out, bounces) = (TokenStream::new(), layout.bounces.contains(&(self.function, target)));
        let symbols = if bounces { &[] } else { &block.symbols[..] };
        self.load(&mut held, symbols, &mut out);
        let passed = held.split_off(held.len() - symbols.len());
        out.append_all(held.iter().map(|held| self.mover.push(held)));
        if layout.has_token.contains(target) && !has_token {
            let advance = self.advance(&block.code);
            out.extend(quote!(#advance;));
        }
        let ((function, variant), arguments) =
            (self.direct.block_name(target), passed.iter().flat_map(Held::variables));
        if bounces {
            return quote!(#out return Some(Next::#variant););
        }
        if target != self.function {
            return quote!(#out return self.#function(lexer #(, #arguments)*););
        }
        self.loops = true;
        let changed =
            self.parameters.iter().flat_map(Held::variables).zip(arguments).filter(|(to, from)| to != from);
        match changed.unzip::<_, _, Vec<_>, Vec<_>>() {
            (to, from) if to.len() > 1 => quote!(#out (#(#to),*) = (#(#from),*);),
            (to, from) => quote!(#out #(#to = #from;)*),
        }
    }

    /// Pops values until `held` covers `symbols`, which are on top of the stack.
    fn load(&mut self, held: &mut Vec<Held>, symbols: &[Symbol], out: &mut TokenStream) {
        for &symbol in symbols.iter().rev().skip(held.len()) {
            held.insert(0, self.mover.hold(symbol));
            out.extend(self.mover.pop(&held[0]));
        }
    }
}
