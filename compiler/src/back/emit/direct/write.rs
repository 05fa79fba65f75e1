//! Writes the blocks as methods of a struct `Parser`.
//!
//! The values of the top few symbols are variables, and the rest are on the typed stacks. A reduction pops what
//! it lacks, and a jump pushes or pops until the variables are those that its target takes.

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, TokenStreamExt, quote};

use super::graph::{BlockId, Code, End, Operator, SegmentId, Step};
use super::parser::{Cursor, Direct};
use super::{labels, links};
use crate::back::emit::frame::number;
use crate::back::emit::lexer::scanner_name;
use crate::back::emit::mover::{Held, Mover};
use crate::back::emit::text;
use crate::base::Id;
use crate::grammar::{Symbol, TerminalId};

/// The method for a block that the layout made a function.
pub(super) fn method(direct: &Direct, block: BlockId) -> TokenStream {
    Writer::new(direct, block).function()
}

/// The arm of the entry point's loop that calls the method for `block`.
pub(super) fn bounce_arm(direct: &Direct, block: BlockId) -> TokenStream {
    let (mut held, mut pops) = (Vec::new(), TokenStream::new());
    Writer::new(direct, block).load(&mut held, &direct.graph.blocks[block].symbols, &mut pops);
    let (method, variant) = (direct.labels.method(block), direct.labels.variant(block));
    let arguments = held.iter().flat_map(Held::variables);
    quote!(Next::#variant => { #pops self.#method(lexer #(, #arguments)*)? })
}

pub(super) fn cursor_type(direct: &Direct) -> TokenStream {
    match direct.cursor {
        Cursor::Feed => {
            let generics = direct.frame.token_generics().list();
            quote!(Cursor<#generics, impl Iterator<Item = Lexeme<#generics>>>)
        }
        Cursor::Plain | Cursor::Tables => quote!(Cursor<'input>),
    }
}

/// Writes one function.
struct Writer<'a> {
    direct: &'a Direct<'a>,
    function: BlockId,
    mover: Mover<'a>,
    parameters: Vec<Held>,
    /// For a lexer that asks the parser, the stack at the code being written, as `Links::known` tells it.
    known: [TokenStream; 2],
}

impl<'a> Writer<'a> {
    fn new(direct: &'a Direct<'a>, function: BlockId) -> Self {
        let mover = Mover::direct(direct.frame, &direct.stacks);
        Self { direct, function, mover, parameters: Vec::new(), known: Default::default() }
    }

    /// Goes on to the start of `block`.
    fn enter(&mut self, block: BlockId) {
        let Direct { frame, graph, links, .. } = self.direct;
        if let Some(links) = links.as_ref().filter(|_| frame.lexer_asks) {
            self.known = links.known(frame, graph, block);
        }
    }

    /// The arguments that show the stack to the lexer.
    fn stack(&self) -> TokenStream {
        let [top, goto] = &self.known;
        quote!(&self.suspended, #top, #goto)
    }

    fn function(mut self) -> TokenStream {
        let Direct { frame, graph, layout, labels, .. } = self.direct;
        let block = &graph.blocks[self.function];
        self.parameters = block.symbols.iter().map(|&symbol| self.mover.hold(symbol)).collect::<Vec<_>>();
        self.enter(self.function);
        let mut body =
            self.code(&block.code, self.parameters.clone(), layout.has_token.contains(self.function));
        if let Some(links) = self.direct.links.as_ref().filter(|_| self.direct.shows_stack(self.function)) {
            let [top, goto] = links.known(frame, graph, self.function);
            body = quote!(lexer.pass(&self.suspended, #top, #goto); #body);
        }
        let mutable = layout.loops.contains(self.function).then(|| quote!(mut));
        if mutable.is_some() {
            body = quote!(loop { #body });
        }
        let variables = self.parameters.iter().flat_map(Held::variables);
        let types = self.parameters.iter().flat_map(|held| self.mover.types(held));
        let (name, comments) = (labels.method(self.function), labels::describe(frame, graph, self.function));
        let (inline, cursor) = (self.direct.is_small().then(|| quote!(#[inline])), cursor_type(self.direct));
        quote! {
            #comments
            #inline
            fn #name(&mut self, lexer: &mut #cursor #(, #mutable #variables: #types)*) -> Option<Next> { #body }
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
                Step::Forward(_) if held.is_empty() => {}
                Step::Reduce(id) | Step::Forward(id) => {
                    let rule = &frame.grammar.rules[id];
                    self.load(&mut held, &rule.rhs, &mut out);
                    let parts = held.split_off(held.len() - rule.rhs.len());
                    let mut whole = self.mover.hold(Symbol::Nonterminal(rule.lhs));
                    out.extend(self.mover.reduce(id, &parts, &mut whole));
                    held.push(whole);
                }
                Step::Suspend(segment) => {
                    let segment = self.segment(segment);
                    out.extend(quote!(self.suspended.push(#segment);));
                }
                Step::Resume if frame.lexer_asks && matches!(code.end, End::Peek { .. }) => {
                    out.extend(quote!(let resumed = self.suspended.pop();));
                    self.known[0] = quote!(resumed);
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
            &End::Tables(goto) => {
                out.append_all(held.iter().map(|held| self.mover.push(held)));
                let goto = links::goto(frame, goto);
                self.known = [quote!(None), goto.clone()];
                let read = self.read_early(code, has_token);
                quote!(#read return self.by_tables(lexer, #goto);)
            }
            &End::Jump(block) => self.jump(block, held, has_token),
            End::Peek { offset, arms } => {
                let token = match (number(*offset), self.direct.cursor) {
                    _ if *offset == 0 && has_token => self.token(),
                    _ if *offset == 0 => self.advance(code),
                    (ahead, Cursor::Plain) => quote!(self.ahead.peek(lexer, #ahead)),
                    (ahead, Cursor::Tables) if frame.lexer_asks => {
                        let stack = self.stack();
                        quote!(lexer.ahead_on(#ahead, #stack))
                    }
                    (ahead, Cursor::Tables) => quote!(lexer.ahead(#ahead)),
                    (ahead, Cursor::Feed) => quote!(lexer.terminal_ahead(#ahead)),
                };
                self.peek(token, arms, held)
            }
            End::Race { top, arms } => {
                let links = self.direct.links.as_ref().expect("a race reads the stack");
                let top = number(links.number(&self.direct.graph.segments[*top]));
                let arms =
                    arms.iter().enumerate().map(|(rank, code)| (number(rank).into_token_stream(), code));
                let (read, arms) = (self.read_early(code, has_token), self.arms(arms.collect(), &held, true));
                let shown = quote!(&mut context::Reader::on(lexer, &self.suspended, Some(#top)));
                let source = if frame.lexer_asks { shown } else { quote!(lexer) };
                quote!(#read let rank = self.races.choose(&SEGMENTS, &self.suspended, #top, #source)?; match rank { #arms })
            }
            End::Operator(operator) => {
                let (read, operator) = (self.read_early(code, has_token), self.operator(operator, held));
                quote!(#read #operator)
            }
            End::Caller(arms) => {
                let segments =
                    |arm: &(Vec<_>, _)| arm.0.iter().map(|&caller| self.segment(caller)).collect::<Vec<_>>();
                let arms: Vec<_> = arms
                    .iter()
                    .map(|arm| (segments(arm), &arm.1))
                    .map(|(s, code)| (quote!(#(#s)|*), code))
                    .collect();
                let arms = self.arms(arms, &held, has_token);
                quote!(match *self.suspended.last()? { #arms })
            }
        };
        quote!(#out #end)
    }

    fn segment(&self, segment: SegmentId) -> TokenStream {
        let name = &self.direct.labels.segments[&segment];
        quote!(Segment::#name)
    }

    /// The next token, once it has been read. The user's own is read when it is first asked for.
    fn token(&self) -> TokenStream {
        if self.direct.cursor == Cursor::Feed { quote!(lexer.terminal()) } else { quote!(lexer.token) }
    }

    /// Reads the token that `code` starts by looking at.
    fn advance(&self, code: &Code) -> TokenStream {
        let mut scanner = None;
        if !self.direct.wanted.is_empty() {
            let wanted = self.direct.wanted_by(code);
            scanner = self.direct.wanted.iter().position(|set| *set == wanted).map(scanner_name);
        }
        match (self.direct.cursor, scanner) {
            (Cursor::Feed, _) => self.token(),
            (Cursor::Plain, Some(scanner)) => quote!(lexer.take(#scanner(lexer.input, lexer.end))),
            (Cursor::Tables, Some(scanner)) => quote!(lexer.advance_by(#scanner)),
            (_, None) if self.direct.frame.lexer_asks => {
                let stack = self.stack();
                quote!(lexer.advance_on(#stack))
            }
            (_, None) => quote!(lexer.advance()),
        }
    }

    /// A statement that reads the token for `code`, which may not need it. Only with text can nobody tell.
    fn read_early(&self, code: &Code, has_token: bool) -> Option<TokenStream> {
        let advance = (!has_token && self.direct.cursor != Cursor::Feed).then(|| self.advance(code))?;
        Some(quote!(#advance;))
    }

    fn peek(&mut self, token: TokenStream, arms: &[(Vec<TerminalId>, Code)], held: Vec<Held>) -> TokenStream {
        let names = &self.direct.frame.names;
        if let [(only, code), (_, Code { end: End::Reject, steps, .. })] = arms
            && let ([only], []) = (&only[..], &steps[..])
        {
            let (variant, code) = (names.variant(*only), self.code(code, held, true));
            return quote!(if #token != Token::#variant { return scan::reject(); } #code);
        }
        // The listed tokens go first, so that they make one jump table.
        let (mut listed, mut others) = (Vec::new(), Vec::new());
        for (index, (tokens, code)) in arms.iter().enumerate() {
            if index + 1 == arms.len() {
                others.push((quote!(_), code));
            } else if let Some(set) = self.direct.labels.sets.get(tokens) {
                others.push((quote!(token if #set.holds(token as u32)), code));
            } else {
                let variants = tokens.iter().map(|&terminal| names.variant(terminal));
                listed.push((quote!(#(Token::#variants)|*), code));
            }
        }
        listed.extend(others);
        let arms = self.arms(listed, &held, true);
        quote!(match #token { #arms })
    }

    /// The optimiser makes lookup tables of both matches.
    fn operator(&mut self, operator: &Operator, mut held: Vec<Held>) -> TokenStream {
        let Direct { frame, .. } = self.direct;
        let otherwise = self.code(&operator.otherwise, held.clone(), true);
        let (first, last) = (operator.segments[0], operator.segments[operator.segments.len() - 1]);
        let set = if last.0.index() < 64 { quote!(u64) } else { quote!(u128) };
        let sets = operator.shifted.iter().map(|(callers, shifted)| {
            let callers = callers.iter().map(|&caller| self.segment(caller));
            let shifted = shifted.iter().map(|&terminal| frame.names.variant(terminal));
            quote!(#(#callers)|* => #((1 << Token::#shifted as u32))|*,)
        });
        let sets = text::join(sets);
        let tokens = operator.segments[1..].iter().map(|&(terminal, _)| frame.names.variant(terminal));
        let segments: Vec<_> =
            operator.segments[1..].iter().map(|&(_, segment)| self.segment(segment)).collect();
        let (default, token) = (self.segment(first.1), self.mover.hold(Symbol::Terminal(first.0)));
        let shift = self.mover.shift(first.0, &token);
        held.push(token);
        let pushes = text::join(held.iter().map(|held| self.mover.push(held)));
        self.known = [quote!(None), links::goto(frame, None)];
        let then = self.code(&operator.then, Vec::new(), false);
        let comment = frame.comment("The operators that take this operand from whatever waits for it.");
        let next = self.token();
        let known = if self.direct.cursor == Cursor::Feed { quote!(lexer.known()) } else { self.token() };
        let is_needed = (self.direct.cursor == Cursor::Feed).then(|| quote!(stronger != 0 &&));
        quote! {
            #comment
            let stronger: #set = match *self.suspended.last()? { #sets _ => 0, };
            if #is_needed stronger.checked_shr(#next as u32).unwrap_or(0) & 1 == 1 {
                let operator = #known;
                #shift
                #pushes
                self.suspended.push(match operator { #(Token::#tokens => #segments,)* _ => #default, });
                #then
            } else {
                #otherwise
            }
        }
    }

    /// The last pattern is replaced with `_`.
    fn arms(&mut self, arms: Vec<(TokenStream, &Code)>, held: &[Held], has_token: bool) -> TokenStream {
        let (last, known, mut out) = (arms.len() - 1, self.known.clone(), TokenStream::new());
        for (index, (pattern, code)) in arms.into_iter().enumerate() {
            self.known = known.clone();
            let pattern = if index == last { quote!(_) } else { pattern };
            let code: Vec<_> = self.code(code, held.to_vec(), has_token).into_iter().collect();
            out.extend(match &code[..] {
                [TokenTree::Ident(word), value @ .., _] if word == "return" => {
                    quote!(#pattern => return #(#value)*,)
                }
                _ => quote!(#pattern => { #(#code)* }),
            });
        }
        out
    }

    fn jump(&mut self, target: BlockId, mut held: Vec<Held>, has_token: bool) -> TokenStream {
        let Direct { graph, layout, .. } = self.direct;
        let block = &graph.blocks[target];
        self.enter(target);
        if layout.in_place.contains(target) {
            return self.code(&block.code, held, has_token);
        }
        let (mut out, bounces) = (TokenStream::new(), layout.bounces.contains(&(self.function, target)));
        let symbols = if bounces { &[] } else { &block.symbols[..] };
        self.load(&mut held, symbols, &mut out);
        let passed = held.split_off(held.len() - symbols.len());
        out.append_all(held.iter().map(|held| self.mover.push(held)));
        if layout.has_token.contains(target) {
            out.extend(self.read_early(&block.code, has_token));
        }
        let (function, variant) = (self.direct.labels.method(target), self.direct.labels.variant(target));
        let arguments = passed.iter().flat_map(Held::variables);
        if bounces {
            return quote!(#out return Some(Next::#variant););
        }
        if target != self.function {
            return quote!(#out return self.#function(lexer #(, #arguments)*););
        }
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
