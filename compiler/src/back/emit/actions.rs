//! The module `actions`: the user's items, an alias for each of their types, and a function for each action.
//!
//! Names that the user can shadow are written here in full. Each function carries its place in the grammar.

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{ToTokens, TokenStreamExt, format_ident, quote, quote_spanned};
use syn::spanned::Spanned;

use super::bounds::{self, renamed};
use super::frame::{Frame, number};
use super::text::{self, any_token};
use super::types::{Types, recovered_generics, spell, text_type};
use crate::base::{Id, Span};
use crate::grammar::{
    Call, Code, Generics, Parameter, Predicate, RuleAction, RuleId, Semantics, Symbol, TerminalId,
    TerminalKind, TokenValue,
};

/// The function that makes the value of `terminal` from its text, or from the user's token.
pub(super) fn converter(frame: &Frame, terminal: TerminalId) -> Ident {
    format_ident!("value_of_{}", frame.names.of(Symbol::Terminal(terminal)).snake)
}

/// The function for the action of `rule`, numbered among the rules of its left side.
pub(super) fn action(frame: &Frame, rule: RuleId) -> Ident {
    let rule = frame.twins[rule];
    let lhs = frame.grammar.rules[rule].lhs;
    let number = frame.grammar.rules_of(lhs).partition_point(|&other| other <= rule);
    format_ident!("reduce_{}_{number}", frame.names.of(Symbol::Nonterminal(lhs)).snake)
}

/// The function for the predicate of `rule`.
pub(super) fn predicate(frame: &Frame, rule: RuleId) -> Ident {
    let lhs = frame.grammar.rules[rule].lhs;
    let number = frame.grammar.rules_of(lhs).partition_point(|&other| other <= rule);
    format_ident!("is_{}_{number}", frame.names.of(Symbol::Nonterminal(lhs)).snake)
}

/// Whether `rule` hands on a value whose type is spelt as its own, and so needs no function.
pub(super) fn is_identity(frame: &Frame, rule: RuleId, index: usize) -> bool {
    let rule = &frame.grammar.rules[rule];
    frame.types.index(rule.rhs[index]) == frame.types.index(Symbol::Nonterminal(rule.lhs))
}

pub(super) fn module(frame: &Frame) -> Option<TokenStream> {
    let semantics = frame.language.semantics.as_ref()?;
    let Types { values, error, parameters, failure, token, location, .. } = &frame.types;
    let writer = Writer { frame, semantics, generics: semantics.generics.clone().with_input() };
    let mut body = semantics.items.clone();
    let others = [failure, token, location].into_iter().flatten();
    for alias in error.iter().chain(parameters).chain(others).chain(values) {
        let item = bounds::alias(&alias.name, &alias.generics, &alias.definition);
        let symbols = frame.grammar.nonterminals.iter().map(|(id, n)| (Symbol::Nonterminal(id), &n.span));
        let mut symbols =
            symbols.chain(frame.grammar.terminals.iter().map(|(id, t)| (Symbol::Terminal(id), &t.span)));
        let first =
            symbols.find(|&(symbol, _)| frame.types.of(symbol).is_some_and(|of| of.name == alias.name));
        let origin = first.and_then(|(_, span)| frame.origin(span.as_ref()));
        body.extend(quote!(#origin #item));
    }
    body.extend(frame.types.bounds.items.clone());
    body.append_all(writer.terminal_of());
    body.append_all(frame.grammar.terminals.ids().skip(2).filter_map(|terminal| writer.conversion(terminal)));
    body.append_all(
        frame
            .grammar
            .rules
            .ids()
            .filter(|&rule| frame.twins[rule] == rule)
            .filter_map(|rule| writer.action(rule)),
    );
    body.append_all(semantics.predicates.iter().map(|predicate| writer.predicate(predicate)));
    let body = text::relocate(body, frame.printed);

    // A glob of the user's would make `Token` or `Error` ambiguous, and it is theirs that they would mean.
    let mut words = semantics.items.clone().into_iter();
    let mut has_glob = false;
    while words.any(|word| matches!(&word, TokenTree::Ident(word) if word == "use")) {
        let path = words.by_ref().take_while(|word| word.to_string() != ";").collect();
        has_glob |= any_token(&path, &mut |word| word.to_string() == "*");
    }
    let ours = (!has_glob).then(|| {
        quote!(
            use super::generated::*;
        )
    });
    let recovers =
        frame.grammar.terminals.values().iter().any(|terminal| terminal.kind == TerminalKind::Error);
    let recovered = recovers.then(|| {
        let name = if semantics.recovers_tokens { quote!(Recovery) } else { quote!(Error) };
        let (generics, arguments) =
            (renamed(&recovered_generics(semantics)), renamed(&frame.types.error_generics()));
        quote!(type RecoveredError #generics = super::generated::#name #arguments;)
    });
    let is_public = |word: TokenTree| matches!(&word, TokenTree::Ident(word) if word == "pub");
    let exports = semantics.items.clone().into_iter().any(is_public);
    let exports = exports.then(|| {
        quote!(
            #[allow(unused_imports)]
            pub use self::actions::*;
        )
    });
    Some(quote! {
        #exports

        #[rustfmt::skip]
        #[allow(dead_code, private_interfaces, unused_braces, unused_imports, unused_parens)]
        #[allow(clippy::boxed_local, clippy::extra_unused_lifetimes, clippy::module_inception)]
        #[allow(clippy::needless_lifetimes, clippy::ptr_arg, clippy::result_large_err, clippy::vec_box)]
        #[allow(clippy::pedantic, clippy::too_many_arguments, clippy::type_complexity)]
        #[allow(clippy::unnecessary_literal_unwrap, clippy::unused_unit)]
        #[allow(clippy::extra_unused_type_parameters, clippy::useless_conversion)]
        mod actions {
            #ours
            #recovered
            #body
        }
    })
}

struct Writer<'a> {
    frame: &'a Frame<'a>,
    semantics: &'a Semantics,
    /// Of every function.
    generics: Generics,
}

impl Writer<'_> {
    fn spell(&self, symbol: Symbol) -> TokenStream {
        spell(self.frame.language, self.semantics, symbol)
    }

    fn result(&self, ty: &TokenStream) -> TokenStream {
        let error = self.semantics.error.as_ref();
        let error = error.map_or(quote!(::mal_runtime::v1::scan::Failure), ToTokens::to_token_stream);
        quote!(::core::result::Result<#ty, #error>)
    }

    fn heading(&self, what: &str, span: &Option<Span>) -> TokenStream {
        let (comment, origin) = (self.frame.comment(what), self.frame.origin(span.as_ref()));
        quote!(#comment #origin #[inline] pub(super) fn)
    }

    /// What follows the name of a function.
    fn signature(&self, parameters: TokenStream, result: impl ToTokens) -> TokenStream {
        let (generics, bounds) = (&self.generics, self.generics.where_clause());
        quote!(#generics(#parameters) -> #result #bounds)
    }

    fn state(&self) -> impl Iterator<Item = TokenStream> {
        let declare = |Parameter { name, ty, .. }: &Parameter| quote!(#[allow(unused_variables)] #name: #ty);
        self.semantics.parameters.iter().map(declare)
    }

    fn terminal_of(&self) -> Option<TokenStream> {
        let token = &self.semantics.external.as_ref()?.token;
        let arms = self.semantics.terminals.iter().skip(2).filter_map(|(terminal, value)| {
            let TokenValue::External { pattern, .. } = value else { return None };
            let terminal = number(terminal.index());
            Some(quote!(#pattern => #terminal,))
        });
        let unknown = number(TerminalId::UNKNOWN.index());
        // Callers name no generics, so it has only those that its token tells.
        let generics = self.generics.within(&quote!('input, #token));
        let bounds = generics.where_clause();
        Some(quote! {
            #[inline]
            #[allow(unreachable_patterns, unused_variables)]
            pub(super) fn terminal_of #generics(token: &#token) -> ::core::primitive::u32 #bounds { match token { #(#arms)* _ => #unknown } }
        })
    }

    fn conversion(&self, terminal: TerminalId) -> Option<TokenStream> {
        let (symbol, name) = (Symbol::Terminal(terminal), converter(self.frame, terminal));
        let heading = self
            .heading(&self.frame.grammar.symbol_text(symbol), &self.frame.grammar.terminals[terminal].span);
        match &self.semantics.terminals[terminal] {
            TokenValue::Converted { ty, convert } => {
                let (text_type, result) = (text_type(self.frame.language), self.result(&quote!(#ty)));
                let (needs, (convert, span)) = (needs(self.frame, terminal), without_span(convert));
                // A parameter of the grammar may be called `text` too.
                let (convert, text) = (&convert, if needs.state { quote!(__text) } else { quote!(text) });
                let call = |function| quote_spanned!(convert.span()=> ::mal_runtime::v1::scan::#function(#text, #convert));
                let body = match inferred_result(convert) {
                    None => call(quote!(convert)),
                    Some(Inferred::Result) => call(quote!(convert_to)),
                    Some(Inferred::Value) => {
                        let value = call(quote!(convert_to));
                        quote!(::core::result::Result::Ok(#value))
                    }
                };
                let state = self.state().filter(|_| needs.state);
                let start = needs.span.then(|| quote!(, __start: ::core::option::Option<usize>));
                let span = span.map(|pattern| {
                    quote! {
                        let __start = __start.unwrap_or_default();
                        let #pattern = __start..__start + #text.len();
                    }
                });
                let signature = self.signature(quote!(#(#state,)* #text: &'input #text_type #start), result);
                Some(quote!(#heading #name #signature { #span #body }))
            }
            TokenValue::External { pattern, value, ty: Some(ty) } => {
                let token = &self.semantics.external.as_ref()?.token;
                let signature = self.signature(quote!(token: #token), ty);
                Some(quote! {
                    #[allow(unreachable_patterns)]
                    #heading #name #signature {
                        match token { #pattern => #value, _ => ::core::unreachable!("`terminal_of` matched this token") }
                    }
                })
            }
            _ => None,
        }
    }

    fn predicate(&self, Predicate { rule: id, bindings, body }: &Predicate) -> TokenStream {
        let (rule, name) = (&self.frame.grammar.rules[*id], predicate(self.frame, *id));
        let heading = self.heading(&self.frame.grammar.rule_text(*id), &rule.span);
        let mut parameters = Vec::new();
        for Parameter { name, ty, .. } in &self.semantics.parameters {
            parameters.push(match ty {
                syn::Type::Reference(syn::TypeReference { mutability: Some(_), elem, .. }) => {
                    quote!(#name: &#elem)
                }
                _ => quote!(#name: #ty),
            });
        }
        for (pattern, &symbol) in bindings.iter().zip(&rule.rhs).filter(|(pattern, _)| pattern.is_some()) {
            let ty = self.spell(symbol);
            parameters.push(quote!(#pattern: &#ty));
        }
        let signature = self.signature(quote!(#(#parameters),*), quote!(::core::primitive::bool));
        quote!(#[allow(unused_mut, unused_variables)] #heading #name #signature { #body })
    }

    fn action(&self, id: RuleId) -> Option<TokenStream> {
        let (rule, name) = (&self.frame.grammar.rules[id], action(self.frame, id));
        let mut heading = self.heading(&self.frame.grammar.rule_text(id), &rule.span);
        let mut types: Vec<_> = rule.rhs.iter().map(|&symbol| self.spell(symbol)).collect();
        let ty = self.spell(Symbol::Nonterminal(rule.lhs));
        let Code { bindings, spans, body, fallible } = match &self.semantics.actions[id] {
            &RuleAction::Forward(index) if is_identity(self.frame, id, index) => return None,
            &RuleAction::Forward(index) => {
                // The types may still be equal. If not, the error points at the rule's type.
                let (from, value) = (self.spell(rule.rhs[index]), Ident::new("value", ty.span()));
                let signature = self.signature(quote!(#value: #from), ty);
                return Some(quote!(#heading #name #signature { #value }));
            }
            RuleAction::Convert(_) => return None,
            RuleAction::Code(code) => code,
            RuleAction::Call(Call { action, .. }) => {
                let lhs = &self.frame.grammar.nonterminals[rule.lhs].name;
                heading = self.heading(&format!("{lhs} -> {}", action.text), &rule.span);
                types.clone_from(&action.types);
                &action.code
            }
        };
        let values = bindings
            .iter()
            .zip(types)
            .filter_map(|(pattern, ty)| pattern.as_ref().map(|name| quote!(#name: #ty)));
        let location =
            self.semantics.external.as_ref().map_or(quote!(usize), |e| e.location.to_token_stream());
        let spans = spans.iter().map(|(name, _)| quote!(#name: ::core::ops::Range<#location>));
        let parameters = self.state().chain(values).chain(spans);

        let (body, result) = (text::unbraced(body), if *fallible { self.result(&ty) } else { ty });
        let signature = self.signature(quote!(#(#parameters),*), result);
        // A name may be there only for the predicate.
        let allowance = self.frame.grammar.has_predicate(id).then(|| quote!(#[allow(unused_variables)]));
        Some(quote!(#allowance #heading #name #signature { #body }))
    }
}

/// What a conversion takes beside the text.
#[derive(Default)]
pub(super) struct Needs {
    pub state: bool,
    pub span: bool,
}

pub(super) fn needs(frame: &Frame, terminal: TerminalId) -> Needs {
    let Some(semantics) = &frame.language.semantics else { return Needs::default() };
    let TokenValue::Converted { convert, .. } = &semantics.terminals[terminal] else {
        return Needs::default();
    };
    // A format string can name one too.
    let mut names_state = |token: &TokenTree| {
        let is_named =
            |name: &Ident| *name == token.to_string() || token.to_string().contains(&format!("{{{name}"));
        semantics.parameters.iter().any(|parameter| is_named(&parameter.name))
    };
    Needs { state: any_token(convert, &mut names_state), span: without_span(convert).1.is_some() }
}

/// A closure `|text, span| …` as `|text| …`, and the pattern for the span. Other conversions stay as they are.
fn without_span(convert: &TokenStream) -> (TokenStream, Option<syn::Pat>) {
    match syn::parse2::<syn::ExprClosure>(convert.clone()) {
        Ok(mut closure) if closure.inputs.len() == 2 => {
            let span = closure.inputs[1].clone();
            closure.inputs = closure.inputs.into_iter().take(1).collect();
            (closure.into_token_stream(), Some(span))
        }
        _ => (convert.clone(), None),
    }
}

enum Inferred {
    Value,
    Result,
}

/// A conversion may give a value or a `Result`, and a trait tells which. But where its own type must be inferred,
/// as in `text.parse().unwrap()`, the trait leaves the compiler stuck, and the last call has to tell.
fn inferred_result(convert: &TokenStream) -> Option<Inferred> {
    const UNWRAPPING: &str =
        "unwrap expect unwrap_or unwrap_or_else unwrap_or_default into collect sum product";
    let syn::Expr::Closure(closure) = syn::parse2(convert.clone()).ok()? else { return None };
    let mut last = &*closure.body;
    loop {
        last = match last {
            syn::Expr::Block(block) => match block.block.stmts.last()? {
                syn::Stmt::Expr(expression, None) => expression,
                _ => return None,
            },
            syn::Expr::MethodCall(call) => {
                let open = call.turbofish.is_none() && UNWRAPPING.split(' ').any(|name| call.method == name);
                return (open && matches!(closure.output, syn::ReturnType::Default))
                    .then_some(Inferred::Value);
            }
            syn::Expr::Call(call) => {
                let is_ok = call.func.to_token_stream().to_string() == "Ok";
                return (is_ok && matches!(closure.output, syn::ReturnType::Default))
                    .then_some(Inferred::Result);
            }
            _ => return None,
        };
    }
}
