//! The Rust that a front end attaches to a grammar. Only `emit` reads it.
//!
//! The user's tokens keep their spans, so that under `grammar!` a type error points at them. Any type may
//! name the lifetime `'input`.

use std::ops::Range;
use std::rc::Rc;

use proc_macro2::{Ident, TokenStream};

use super::{Generics, NonterminalId, RuleId, TerminalId};
use crate::base::IdVec;

pub(crate) struct Semantics {
    /// Items for the top of the generated module: the user's `use` lines, and derived types.
    pub items: TokenStream,
    /// The type in `ParseError::User`, if the user named one.
    pub error: Option<syn::Type>,
    /// Beside `'input`.
    pub generics: Generics,
    pub parameters: Vec<Parameter>,
    /// Whether the value of `!` holds the tokens that it stands for.
    pub recovers_tokens: bool,
    pub external: Option<External>,
    pub terminals: IdVec<TerminalId, TokenValue>,
    pub types: IdVec<NonterminalId, syn::Type>,
    pub actions: IdVec<RuleId, RuleAction>,
    /// Those of `Grammar::predicated`.
    pub predicates: Vec<Predicate>,
}

/// What each entry point takes before its input, and each action sees by name.
#[derive(Clone)]
pub(crate) struct Parameter {
    pub name: Ident,
    /// As actions see it.
    pub ty: syn::Type,
    /// Whether the parser takes the value itself, and lends it to each action.
    pub is_owned: bool,
    /// The type that the parser takes, with one of `elided` for each lifetime that it leaves out.
    pub stored: TokenStream,
    pub elided: Vec<syn::Lifetime>,
}

/// Asked where `rule` could end, and so could another reading go on.
pub(crate) struct Predicate {
    pub rule: RuleId,
    /// For each symbol of the rule, the pattern that binds a reference to its value, if it has one.
    pub bindings: Vec<Option<TokenStream>>,
    /// A `bool`. It sees the state by reference too.
    pub body: TokenStream,
}

/// The user's own tokens, which arrive as `(location, token, location)`.
pub(crate) struct External {
    pub token: syn::Type,
    pub location: syn::Type,
    /// The lexer's error, if it can fail.
    pub failure: Option<syn::Type>,
}

#[derive(Clone)]
pub(crate) enum TokenValue {
    /// The matched text: `&'input str`, or `&'input [u8]`.
    Text,
    /// `convert` is a closure or function from the text to `ty`, or to a `Result` of `ty`.
    Converted { ty: syn::Type, convert: TokenStream },
    /// One of the user's tokens, told by `pattern`. With `ty`, its value is `value`, of what the pattern binds;
    /// without, it is the token.
    External { pattern: TokenStream, value: TokenStream, ty: Option<syn::Type> },
    /// The `ParseError` that recovery skipped, for the `!` terminal.
    Recovered,
}

#[derive(Clone)]
pub(crate) enum RuleAction {
    /// The value of the symbol at this index, unchanged.
    Forward(usize),
    /// The conversion of this terminal, run on the text of the only symbol: a keyword that is read as a name.
    Convert(TerminalId),
    Code(Code),
    Call(Call),
}

/// The action of a rule that is one of several written out from one alternative.
#[derive(Clone)]
pub(crate) struct Call {
    pub action: Rc<SharedAction>,
    /// For each of the action's bindings, and for each of its spans a run of this rule's symbols.
    pub values: Vec<Argument>,
    pub spans: Vec<Range<usize>>,
}

/// The action of an alternative, over its parts as they are written.
#[derive(Clone)]
pub(crate) struct SharedAction {
    /// The first rule that calls it.
    pub first: RuleId,
    /// The parts, and the type of each.
    pub text: String,
    pub types: Vec<TokenStream>,
    pub code: Code,
}

/// A value that is made with none of the user's code.
#[derive(Clone, Debug)]
pub(crate) enum Argument {
    /// That of the symbol at this index.
    Symbol(usize),
    Option(Option<Box<Argument>>),
    EmptyList,
    Tuple(Vec<Argument>),
}

impl Argument {
    /// The indices of the symbols that it holds.
    pub fn symbols(&self) -> Vec<usize> {
        match self {
            &Self::Symbol(index) => vec![index],
            Self::Option(Some(inner)) => inner.symbols(),
            Self::Option(None) | Self::EmptyList => Vec::new(),
            Self::Tuple(parts) => parts.iter().flat_map(Self::symbols).collect(),
        }
    }
}

impl RuleAction {
    /// The code that it runs, its own or shared.
    pub fn code(&self) -> Option<&Code> {
        match self {
            Self::Code(code) => Some(code),
            Self::Call(call) => Some(&call.action.code),
            Self::Forward(_) | Self::Convert(_) => None,
        }
    }

    /// The symbols and spans that its code takes, in order.
    pub fn arguments(&self) -> (Vec<Argument>, Vec<Range<usize>>) {
        match self {
            Self::Code(code) => {
                let bound = (0..code.bindings.len()).filter(|&index| code.bindings[index].is_some());
                (
                    bound.map(Argument::Symbol).collect(),
                    code.spans.iter().map(|span| span.1.clone()).collect(),
                )
            }
            Self::Call(call) => (call.values.clone(), call.spans.clone()),
            Self::Forward(_) | Self::Convert(_) => Default::default(),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Code {
    /// For each symbol of the rule, the pattern that binds its value, if the body needs it.
    pub bindings: Vec<Option<TokenStream>>,
    /// Names bound to the `Range` of input that a run of the rule's symbols covers. A run that covers no token
    /// gives an empty range at the end of the token before it.
    pub spans: Vec<(Ident, Range<usize>)>,
    /// An expression of the left side's type, or with `fallible`, of a `Result` of it and the user's error.
    pub body: TokenStream,
    pub fallible: bool,
}
