//! Writes the statements that shift, reduce and move values, for both backends.

use std::ops::Range;

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::frame::{Frame, number};
use super::places::{self, Edge, Witness};
use super::stacks::Stacks;
use super::{actions, text};
use crate::back::interpret::symbol_number;
use crate::grammar::{Argument, RuleAction, RuleId, RuleSet, Symbol, TerminalId, TokenValue};

/// The variables that hold what one symbol keeps.
#[derive(Clone)]
pub(super) struct Held {
    pub symbol: Symbol,
    pub value: Option<Ident>,
    edges: Vec<(Edge, Ident)>,
}

impl Held {
    fn expression(&self) -> TokenStream {
        self.value.as_ref().map_or(quote!(()), ToTokens::to_token_stream)
    }

    pub fn variables(&self) -> impl Iterator<Item = &Ident> {
        self.value.iter().chain(self.edges.iter().map(|edge| &edge.1))
    }

    fn edge(&self, edge: Edge) -> &Ident {
        &self.edges.iter().find(|kept| kept.0 == edge).expect("`Places` keeps each witness").1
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

    pub fn for_tables(frame: &'a Frame<'a>) -> Self {
        Self { frame, stacks: &frame.stacks, direct: false, variables: 0 }
    }

    /// New variables for `symbol`.
    pub fn hold(&mut self, symbol: Symbol) -> Held {
        let (valued, edges) = (self.stacks.valued.contains(&symbol), self.stacks.edges(symbol));
        self.variables += usize::from(valued || !edges.is_empty());
        let (name, number) = (&self.frame.names.of(symbol).snake, self.variables);
        let value = valued.then(|| format_ident!("{name}_{number}"));
        let variable = |edge| match edge {
            Edge::Start | Edge::StartIfAny => (edge, format_ident!("{name}_{number}_start")),
            Edge::End => (edge, format_ident!("{name}_{number}_end")),
            Edge::Before => (edge, format_ident!("{name}_{number}_before")),
        };
        Held { symbol, value, edges: edges.into_iter().map(variable).collect() }
    }

    /// The types of `held.variables()`.
    pub fn types(&self, held: &Held) -> Vec<TokenStream> {
        let location = self.frame.location_type();
        let value = held.value.as_ref().map(|_| match self.frame.types.of(held.symbol) {
            Some(alias) => alias.to_token_stream(),
            None => quote!(v2::Mark),
        });
        let edge = |(edge, _): &(Edge, _)| match edge {
            Edge::StartIfAny => quote!(Option<#location>),
            _ => quote!(#location),
        };
        value.into_iter().chain(held.edges.iter().map(edge)).collect()
    }

    fn values(&self) -> TokenStream {
        if self.direct { quote!(self.values) } else { quote!(self) }
    }

    fn slots<'h>(&self, held: &'h Held) -> Vec<(&'h Ident, TokenStream)> {
        let values = self.values();
        let stack = self
            .frame
            .types
            .of(held.symbol)
            .map_or(format_ident!("marks"), |alias| format_ident!("{}_stack", alias.snake));
        let mut slots = Vec::from_iter(held.value.as_ref().map(|value| (value, quote!(#values.#stack))));
        for (edge, variable) in &held.edges {
            let stack = if *edge == Edge::StartIfAny { quote!(optional) } else { quote!(stack) };
            slots.push((variable, quote!(#values.places.#stack)));
        }
        slots
    }

    pub fn push(&self, held: &Held) -> TokenStream {
        text::join(self.slots(held).iter().map(|(variable, stack)| quote!(#stack.push(#variable);)))
    }

    pub fn pop(&self, held: &Held) -> TokenStream {
        let slots = self.slots(held);
        text::join(
            slots.iter().rev().map(|(variable, stack)| quote!(let #variable = scan::pop(&mut #stack);)),
        )
    }

    /// Leaves the function if `result` is an error.
    fn checked(&self, result: TokenStream) -> TokenStream {
        if self.direct { quote!(scan::keep(#result, &mut self.error)?) } else { quote!(#result?) }
    }

    /// The grammar's parameters, as arguments.
    pub fn state(&self) -> Vec<TokenStream> {
        let values = self.values();
        let parameters = self.frame.language.semantics.iter().flat_map(|semantics| &semantics.parameters);
        let mut arguments = Vec::new();
        for (name, parameter) in self.frame.parameter_names().iter().zip(parameters) {
            arguments.push(if parameter.is_owned {
                quote!(&mut #values.#name)
            } else {
                quote!(#values.#name)
            });
        }
        arguments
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
            code.extend(match (&held.value, self.stacks.places.is_some()) {
                (None, false) => quote!(lexer.skip();),
                (Some(_), false) => quote!(let token = lexer.take();),
                (_, true) => quote!(let v1::Lexeme { token, start, end, .. } = lexer.shift();),
            });
        }
        for (edge, variable) in &held.edges {
            let location = self.copied(match edge {
                Edge::Start | Edge::StartIfAny => start.clone(),
                Edge::End => end.clone(),
                Edge::Before => quote!(#values.places.latest),
            });
            code.extend(quote!(let #variable = #location;));
        }
        if self.stacks.places.is_some() {
            code.extend(quote!(#values.places.latest = #end;));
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
        let code = self.reduce_edges(rule, parts, whole);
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
                let spans = spans.iter().map(|run| self.span(rule, parts, run));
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

    /// Fills the edges of `whole`.
    fn reduce_edges(&self, rule: RuleId, parts: &[Held], whole: &mut Held) -> TokenStream {
        let (rhs, mut code) = (&self.frame.grammar.rules[rule].rhs, TokenStream::new());
        let Some(places) = &self.stacks.places else { return code };
        for (edge, variable) in &mut whole.edges {
            let location = match (*edge, &places.of_whole(rhs, *edge)[..]) {
                (edge, &[(index, same)]) if same == edge => {
                    variable.clone_from(parts[index].edge(edge));
                    continue;
                }
                (Edge::StartIfAny, []) => {
                    let location = self.frame.location_type();
                    quote!(None::<#location>)
                }
                (Edge::Start | Edge::StartIfAny, starts) => {
                    let (start, is_sure) = self.first_start(parts, starts);
                    if is_sure && *edge == Edge::StartIfAny { quote!(Some(#start)) } else { start }
                }
                (Edge::End | Edge::Before, _) => self.location(parts, None),
            };
            code.extend(quote!(let #variable = #location;));
        }
        code
    }

    /// The `Range` of the symbols in `run`.
    fn span(&self, rule: RuleId, parts: &[Held], run: &Range<usize>) -> TokenStream {
        let rhs = &self.frame.grammar.rules[rule].rhs;
        let starts = self.stacks.places.as_ref().expect("this is a span").starts(rhs, run.clone());
        let end = self.location(parts, places::end(rhs, run));
        match self.first_start(parts, &starts) {
            _ if starts.is_empty() => quote!(#end..#end),
            (start, true) => quote!(#start..#end),
            (start, false) => quote!(#start.unwrap_or(#end)..#end),
        }
    }

    /// The first of `starts` that is there, and whether one must be. If not, it is an `Option`.
    fn first_start(&self, parts: &[Held], starts: &[Witness]) -> (TokenStream, bool) {
        let Some((&first, rest)) = starts.split_first() else { return (quote!(None), false) };
        let mut start = self.location(parts, Some(first));
        for &witness in rest {
            let next = self.location(parts, Some(witness));
            start.extend(if witness.1 == Edge::Start {
                quote!(.unwrap_or(#next))
            } else {
                quote!(.or(#next))
            });
        }
        (start, starts[starts.len() - 1].1 == Edge::Start)
    }

    /// The edge that `witness` names, or with none the end of the last token.
    fn location(&self, parts: &[Held], witness: Option<Witness>) -> TokenStream {
        let values = self.values();
        self.copied(match witness {
            Some((index, edge)) => parts[index].edge(edge).to_token_stream(),
            None => quote!(#values.places.latest),
        })
    }

    /// The user's own locations need not be `Copy`.
    fn copied(&self, location: TokenStream) -> TokenStream {
        if self.frame.external { quote!(Clone::clone(&#location)) } else { location }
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

/// The unit rules whose phrase keeps just what their symbol does, so that to reduce by one moves nothing.
pub(super) fn idle_rules(frame: &Frame) -> RuleSet {
    let (grammar, stacks) = (frame.grammar, &frame.stacks);
    let is_idle = |&id: &RuleId| {
        let (rule, whole) = (&grammar.rules[id], Symbol::Nonterminal(grammar.rules[id].lhs));
        let [part] = rule.rhs[..] else { return false };
        let Some(semantics) = &frame.language.semantics else { return false };
        matches!(semantics.actions[id], RuleAction::Forward(_))
            && actions::is_identity(frame, id, 0)
            && stacks.valued.contains(&part) == stacks.valued.contains(&whole)
            && stacks.edges(part) == stacks.edges(whole)
    };
    RuleSet::from_ids(grammar.rules.len(), grammar.rules.ids().filter(is_idle))
}
