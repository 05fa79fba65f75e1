//! How values are kept and computed, for both backends.
//!
//! There is one stack for each type, so no value is ever wrapped in a tagged union.

use std::hash::Hash;
use std::ops::Range;

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use rustc_hash::FxHashSet;

use super::bounds::renamed;
use super::frame::{Frame, number};
use super::stacks::{Stacks, witnesses};
use super::text;
use super::{actions, alike};
use crate::back::interpret::symbol_number;
use crate::base::{FxIndexMap, Id};
use crate::grammar::{Argument, Predicate, RuleAction, RuleId, Symbol, TerminalId, TokenValue};

/// The variables that hold what one symbol keeps.
#[derive(Clone)]
pub(super) struct Held {
    pub symbol: Symbol,
    value: Option<Ident>,
    place: Option<Ident>,
}

impl Held {
    fn expression(&self) -> TokenStream {
        self.value.as_ref().map_or(quote!(()), ToTokens::to_token_stream)
    }

    pub fn variables(&self) -> impl Iterator<Item = &Ident> {
        self.value.iter().chain(&self.place)
    }
}

/// Writes the statements that move values, in one function.
pub(super) struct Mover<'a> {
    frame: &'a Frame<'a>,
    stacks: &'a Stacks,
    /// In a direct parser's method, as opposed to one of `Values`.
    direct: bool,
    variables: usize,
}

impl<'a> Mover<'a> {
    pub fn direct(frame: &'a Frame<'a>, stacks: &'a Stacks) -> Self {
        Self { frame, stacks, direct: true, variables: 0 }
    }

    fn for_tables(frame: &'a Frame<'a>) -> Self {
        Self { frame, stacks: &frame.stacks, direct: false, variables: 0 }
    }

    /// New variables for `symbol`.
    pub fn hold(&mut self, symbol: Symbol) -> Held {
        let Stacks { valued, placed, .. } = self.stacks;
        let (valued, placed) = (valued.contains(&symbol), placed.contains(&symbol));
        self.variables += usize::from(valued || placed);
        let (name, number) = (&self.frame.names.of(symbol).snake, self.variables);
        let value = valued.then(|| format_ident!("{name}_{number}"));
        Held { symbol, value, place: placed.then(|| format_ident!("{name}_{number}_at")) }
    }

    /// The types of `held.variables()`.
    pub fn types(&self, held: &Held) -> impl Iterator<Item = TokenStream> + use<> {
        let location = self.frame.location_type();
        let value = held.value.as_ref().map(|_| match self.frame.types.of(held.symbol) {
            Some(alias) => alias.to_token_stream(),
            None => quote!(v2::Mark),
        });
        value.into_iter().chain(held.place.as_ref().map(|_| quote!(scan::Place<#location>)))
    }

    fn values(&self) -> TokenStream {
        if self.direct { quote!(self.values) } else { quote!(self) }
    }

    fn slots<'h>(&self, held: &'h Held) -> impl Iterator<Item = (&'h Ident, TokenStream)> + use<'h> {
        let values = self.values();
        let stack = self
            .frame
            .types
            .of(held.symbol)
            .map_or(format_ident!("marks"), |alias| format_ident!("{}_stack", alias.snake));
        let value = held.value.as_ref().map(|value| (value, quote!(#values.#stack)));
        value.into_iter().chain(held.place.as_ref().map(|place| (place, quote!(#values.places.stack))))
    }

    pub fn push(&self, held: &Held) -> TokenStream {
        text::join(self.slots(held).map(|(variable, stack)| quote!(#stack.push(#variable);)))
    }

    pub fn pop(&self, held: &Held) -> TokenStream {
        text::join(self.slots(held).map(|(variable, stack)| quote!(let #variable = scan::pop(&mut #stack);)))
    }

    /// Leaves the function if `result` is an error.
    fn checked(&self, result: TokenStream) -> TokenStream {
        if self.direct { quote!(scan::keep(#result, &mut self.error)?) } else { quote!(#result?) }
    }

    /// The grammar's parameters, as arguments.
    fn state(&self) -> Vec<TokenStream> {
        let values = self.values();
        self.frame.parameter_names().iter().map(|name| quote!(#values.#name)).collect()
    }

    /// The value of a token from its `text`. `start` is an `Option` of its offset, for the error.
    fn converted(&self, terminal: TerminalId, text: TokenStream, start: TokenStream) -> TokenStream {
        let converter = actions::converter(self.frame, terminal);
        let (needs, types) = (actions::needs(self.frame, terminal), self.frame.generics().turbofish());
        let state = if needs.state { self.state() } else { Vec::new() };
        let place = needs.span.then(|| quote!(, #start));
        let result = quote!(actions::#converter #types(#(#state,)* #text #place));
        // The user's own error has no room for a place.
        if self.frame.types.error.is_some() {
            return self.checked(result);
        }
        self.checked(quote!(::mal_runtime::v2::cause::placed(#result, #start)))
    }

    /// Fills `held` from the token being shifted.
    pub fn shift(&self, terminal: TerminalId, held: &Held) -> TokenStream {
        let values = self.values();
        let (text, start, end) = match self.direct && !self.frame.external {
            true => (quote!(lexer.text()), quote!(lexer.start), quote!(lexer.end)),
            false => (quote!(text), quote!(start), quote!(end)),
        };
        let Some(semantics) = &self.frame.language.semantics else {
            return bind(&held.value, quote!(#values.token(lexer.token as u32, #start, #end)));
        };
        let mut code = TokenStream::new();
        if self.direct && self.frame.external {
            code.extend(match (&held.value, self.stacks.has_places) {
                (None, false) => quote!(lexer.skip();),
                (Some(_), false) => quote!(let token = lexer.take();),
                (_, true) => quote!(let v1::Lexeme { token, start, end, .. } = lexer.shift();),
            });
        }
        if self.stacks.has_places {
            code.extend(bind(&held.place, quote!(#values.places.shift(#start, #end))));
        }
        let converter = actions::converter(self.frame, terminal);
        let value = match &semantics.terminals[terminal] {
            TokenValue::Converted { .. } => self.converted(terminal, text, quote!(Some(#start))),
            _ if held.value.is_none() => return code,
            TokenValue::Text => text,
            TokenValue::External { ty: Some(_), .. } => {
                let types = self.frame.generics().turbofish();
                quote!(actions::#converter #types(token))
            }
            TokenValue::External { ty: None, .. } => quote!(token),
            TokenValue::Recovered if semantics.recovers_tokens => {
                quote!(Recovery { error, dropped_tokens: ::core::mem::take(&mut #values.dropped) })
            }
            TokenValue::Recovered => quote!(error),
        };
        code.extend(bind(&held.value, value));
        code
    }

    /// Runs the action of `rule` on `parts`, and fills `whole`.
    pub fn reduce(&self, rule: RuleId, parts: &[Held], whole: &mut Held) -> TokenStream {
        let (values, comment) = (self.values(), self.frame.comment(&self.frame.grammar.rule_text(rule)));
        let Some(semantics) = &self.frame.language.semantics else {
            return self.add_node(rule, parts, whole);
        };
        let place = |run: &Range<usize>| match &parts[witnesses(run, parts.len())] {
            [] => quote!(#values.places.here()),
            [Held { place, .. }] if run.is_empty() => quote!(#place.before()),
            [Held { place, .. }, rest @ ..] => {
                let rest = rest.iter().map(|part| &part.place);
                quote!(#place #(.and(&#rest))*)
            }
        };
        let mut code = TokenStream::new();
        match (&whole.place, parts) {
            (None, _) => {}
            (Some(_), [only]) => whole.place.clone_from(&only.place),
            (Some(_), _) => code.extend(bind(&whole.place, place(&(0..parts.len())))),
        }
        let (function, types) = (actions::action(self.frame, rule), self.frame.generics().turbofish());
        let value = match &semantics.actions[rule] {
            &RuleAction::Forward(index) if actions::is_identity(self.frame, rule, index) => {
                whole.value = whole.value.take().and(parts[index].value.clone());
                return code;
            }
            &RuleAction::Forward(index) => {
                let value = parts[index].expression();
                quote!(actions::#function #types(#value))
            }
            &RuleAction::Convert(terminal) => {
                let text = parts[0].expression();
                let start = quote!(::mal_runtime::v2::cause::offset(#values.input, #text));
                self.converted(terminal, text, start)
            }
            action @ (RuleAction::Code(_) | RuleAction::Call(_)) => {
                let (state, (bound, spans)) = (self.state(), action.arguments());
                let spans = spans.iter().map(place).map(|place| quote!(#place.range()));
                let arguments =
                    state.into_iter().chain(bound.iter().map(|value| expression(value, parts))).chain(spans);
                let call = quote!(actions::#function #types(#(#arguments),*));
                if action.code().is_some_and(|code| code.fallible) { self.checked(call) } else { call }
            }
        };
        let statement = match &whole.value {
            None if self.frame.types.of(whole.symbol).is_some() => quote!(let _ = #value;),
            _ => bind(&whole.value, value),
        };
        quote!(#code #comment #statement)
    }

    /// A reduction in a direct parser that builds a tree. A phrase starts where its first part does.
    fn add_node(&self, rule: RuleId, parts: &[Held], whole: &mut Held) -> TokenStream {
        let (grammar, mut code) = (self.frame.grammar, TokenStream::new());
        let from = match (parts.first(), &whole.value) {
            (Some(first), _) => first.value.to_token_stream(),
            (None, None) => quote!(self.values.here()),
            (None, Some(mark)) => {
                code.extend(quote!(let #mark = self.values.here();));
                mark.to_token_stream()
            }
        };
        if let (Some(first), Some(_)) = (parts.first(), &whole.value) {
            whole.value.clone_from(&first.value);
        }
        if !grammar.nonterminals[grammar.rules[rule].lhs].hidden {
            let comment = self.frame.comment(&grammar.rule_text(rule));
            let symbol = number(symbol_number(grammar, whole.symbol) as usize);
            code.extend(quote!(#comment self.values.phrase(#symbol, #from);));
        }
        code
    }
}

fn expression(argument: &Argument, parts: &[Held]) -> TokenStream {
    match argument {
        &Argument::Symbol(index) => parts[index].expression(),
        Argument::Option(None) => quote!(None),
        Argument::Option(Some(inner)) => {
            let inner = expression(inner, parts);
            quote!(Some(#inner))
        }
        Argument::EmptyList => quote!(scan::Vec::new()),
        Argument::Tuple(members) => {
            let members = members.iter().map(|member| expression(member, parts));
            quote!((#(#members),*))
        }
    }
}

fn bind(variable: &Option<Ident>, value: TokenStream) -> TokenStream {
    match variable {
        Some(variable) => quote!(let #variable = #value;),
        None => quote!(#value;),
    }
}

/// The struct `Values`. With `for_tables`, it implements the runtime's `Actions`.
pub(super) fn items(frame: &Frame, for_tables: bool) -> Option<TokenStream> {
    let semantics = frame.language.semantics.as_ref()?;
    let (generics, text, location) = (frame.generics(), frame.text_type(), frame.location_type());
    let mut fields = Vec::new();
    let mut parameters = frame.parameters();
    for (name, ty) in frame.parameter_names().into_iter().zip(&frame.types.parameters) {
        fields.push((name, quote!(#ty), quote!()));
    }
    fields.push((
        format_ident!("input"),
        quote!(&'input #text),
        if frame.external { quote!(: "") } else { quote!() },
    ));
    if !frame.external {
        parameters.extend(quote!(input: &'input #text));
    }
    let own = renamed(&semantics.generics);
    if !own.is_empty() {
        let (lifetimes, types) = (&own.lifetimes, &own.types);
        let ty = quote!(::core::marker::PhantomData<fn(#(&#lifetimes (),)* #(*const #types),*)>);
        fields.push((format_ident!("generics"), ty, quote!(: ::core::marker::PhantomData)));
    }
    let (token, bounds) = (frame.token_type(), frame.bounds());
    let hand_over = frame.recovers_tokens().then(|| {
        let ty = quote!(scan::Vec<(#location, #token, #location)>);
        fields.push((format_ident!("dropped"), ty, quote!(: scan::Vec::new())));
        quote! {
            fn hand_over(&mut self, lexemes: &[v1::Lexeme<#token, #location>]) {
                self.dropped = lexemes.iter().cloned().map(|each| (each.start, each.token, each.end)).collect();
            }
        }
    });
    if frame.stacks.has_places {
        fields.push((format_ident!("places"), quote!(scan::Places<#location>), quote!(: Default::default())));
    }
    let used: FxHashSet<_> =
        frame.stacks.valued.iter().filter_map(|&symbol| frame.types.index(symbol)).collect();
    for (_, alias) in frame.types.values.iter().enumerate().filter(|(index, _)| used.contains(index)) {
        fields.push((
            format_ident!("{}_stack", alias.snake),
            quote!(scan::Vec<#alias>),
            quote!(: scan::Vec::new()),
        ));
    }
    let declarations = fields.iter().map(|(name, ty, _)| quote!(#name: #ty));
    let initialisers = fields.iter().map(|(name, _, value)| quote!(#name #value));
    let finishers = frame.grammar.starts.iter().enumerate().map(|(entry, &start)| {
        let name = frame.finisher(entry);
        match frame.types.of(Symbol::Nonterminal(start)) {
            Some(alias) => {
                let stack = format_ident!("{}_stack", alias.snake);
                quote!(fn #name(mut self) -> #alias { scan::pop(&mut self.#stack) })
            }
            None => quote!(fn #name(self) {}),
        }
    });
    let comment = frame.comment("The values of the symbols on the parser's stack, by type.");
    let terminal_of = frame.external.then(|| {
        quote!(
            use actions::terminal_of;
        )
    });
    let actions = for_tables.then(|| implement_actions(frame));
    Some(quote! {
        use super::actions;
        #terminal_of

        #comment
        struct Values #generics #bounds { #(#declarations),* }

        #[allow(clippy::wrong_self_convention)]
        impl #generics Values #generics #bounds {
            fn new(#parameters) -> Self { Self { #(#initialisers),* } }
            #hand_over
            #(#finishers)*
        }

        #actions
    })
}

fn implement_actions(frame: &Frame) -> Option<TokenStream> {
    let (semantics, grammar) = (frame.language.semantics.as_ref()?, frame.grammar);
    let (mut shifts, mut recovered, mut reductions) = (TokenStream::new(), None, TokenStream::new());
    let plain = frame.stacks.has_places.then(|| quote!(self.places.shift(start, end);)).into_token_stream();
    for terminals in grouped(grammar.terminals.ids().skip(2), |id| alike::token_kind(frame, id)) {
        let mut mover = Mover::for_tables(frame);
        let held = mover.hold(Symbol::Terminal(terminals[0]));
        let (shift, push) = (mover.shift(terminals[0], &held), mover.push(&held));
        let (comment, pattern) = (frame.comment(&grammar.symbol_text(held.symbol)), pattern(&terminals));
        match semantics.terminals[terminals[0]] {
            TokenValue::Recovered => recovered = Some(quote!(#shift #push)),
            _ if shift.to_string() == plain.to_string() => {}
            _ => shifts.extend(quote!(#comment #pattern => { #shift #push })),
        }
    }
    let rules =
        grammar.rules.ids().filter(|&id| frame.options.fallback || frame.automaton.rules.contains(id));
    for ids in grouped(rules, |id| alike::rule_kind(frame, id)) {
        let (rule, mut mover) = (&grammar.rules[ids[0]], Mover::for_tables(frame));
        let parts: Vec<_> = rule.rhs.iter().map(|&symbol| mover.hold(symbol)).collect();
        let mut whole = mover.hold(Symbol::Nonterminal(rule.lhs));
        let action = mover.reduce(ids[0], &parts, &mut whole);
        if !action.is_empty() || !parts.iter().flat_map(Held::variables).eq(whole.variables()) {
            let (pops, push, pattern) =
                (parts.iter().rev().map(|part| mover.pop(part)), mover.push(&whole), pattern(&ids));
            reductions.extend(quote!(#pattern => { #(#pops)* #action #push }));
        }
    }
    let (generics, text, token) = (frame.generics(), frame.text_type(), frame.token_type());
    let (location, user_error, error) = (frame.location_type(), frame.user_error_type(), frame.error_type());
    let (text, slice) = match frame.external {
        true => (quote!(()), quote!()),
        false => (quote!(&'input #text), quote!(&self.input[lexeme.start..lexeme.end])),
    };
    let (recovered, bounds) = (recovered.into_iter(), frame.bounds());
    let predicates = predicates(frame);
    Some(quote! {
        #[allow(clippy::match_single_binding, clippy::single_match)]
        impl #generics v1::Actions for Values #generics #bounds {
            type Token = #token;
            type Location = #location;
            type Error = #user_error;
            type Text = #text;

            #[inline]
            fn text(&self, lexeme: &v1::Lexeme<#token, #location>) -> Self::Text { #slice }

            #[inline]
            fn shift(&mut self, lexeme: v1::Lexeme<#token, #location>, text: Self::Text) -> Result<(), #user_error> {
                let v1::Lexeme { terminal, token, start, end } = lexeme;
                match terminal { #shifts _ => { #plain } }
                Ok(())
            }

            #[inline]
            fn reduce(&mut self, rule: u32) -> Result<(), #user_error> {
                match rule { #reductions _ => {} }
                Ok(())
            }

            #(fn shift_error(&mut self, error: #error, start: #location, end: #location) { #recovered })*

            #predicates
        }
    })
}

/// The methods by which the machine asks a predicate. Each borrows the values, and puts them back.
fn predicates(frame: &Frame) -> Option<TokenStream> {
    let mut arms = Vec::new();
    for Predicate { rule, bindings, .. } in &frame.language.semantics.as_ref()?.predicates {
        let mut mover = Mover::for_tables(frame);
        let parts: Vec<_> = frame.grammar.rules[*rule].rhs.iter().map(|&symbol| mover.hold(symbol)).collect();
        let (pops, pushes) =
            (parts.iter().rev().map(|part| mover.pop(part)), parts.iter().map(|part| mover.push(part)));
        let bound = parts.iter().zip(bindings).filter(|(_, pattern)| pattern.is_some());
        let values = bound.map(|(part, _)| part.value.as_ref().map_or(quote!(&()), |value| quote!(&#value)));
        let arguments = mover.state().into_iter().chain(values);
        let types = frame.generics().turbofish();
        let (number, function) = (number(rule.index()), actions::predicate(frame, *rule));
        arms.push(quote!(#number => { #(#pops)* let holds = actions::#function #types(#(#arguments),*); #(#pushes)* holds }));
    }
    (!arms.is_empty()).then(|| {
        quote! {
            #[inline]
            fn has_predicates(&self) -> bool { true }

            #[allow(clippy::let_and_return)]
            fn holds(&mut self, rule: u32) -> bool { match rule { #(#arms)* _ => true } }
        }
    })
}

/// `ids` in groups of one kind, each in order.
fn grouped<I: Id, Kind: Eq + Hash>(ids: impl Iterator<Item = I>, kind: impl Fn(I) -> Kind) -> Vec<Vec<I>> {
    let mut groups = FxIndexMap::<Kind, Vec<I>>::default();
    for id in ids {
        groups.entry(kind(id)).or_default().push(id);
    }
    groups.into_values().collect()
}

/// A pattern for the numbers of `ids`, which are in order.
fn pattern<I: Id>(ids: &[I]) -> TokenStream {
    let runs = ids.chunk_by(|id, next| id.index() + 1 == next.index()).map(|run| {
        let (first, last) = (number(run[0].index()), number(run[run.len() - 1].index()));
        if run.len() == 1 { quote!(#first) } else { quote!(#first..=#last) }
    });
    quote!(#(#runs)|*)
}
