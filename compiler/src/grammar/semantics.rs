//! The Rust that a front end attaches to a grammar. Only `emit` reads it.
//!
//! The user's tokens keep their spans, so that under `grammar!` a type error points at them. Any type may
//! name the lifetime `'input`.

use std::ops::Range;

use proc_macro2::{Ident, TokenStream};

use super::{NonterminalId, RuleId, TerminalId};
use crate::base::IdVec;

pub(crate) struct Semantics {
    /// Items for the top of the generated module: the user's `use` lines, and derived types.
    pub items: TokenStream,
    /// The type in `ParseError::User`, if the user named one.
    pub error: Option<syn::Type>,
    /// The name and type of user state. Entry points take a `&mut` of it, which actions see by that name.
    pub state: Option<(Ident, syn::Type)>,
    pub external: Option<External>,
    pub terminals: IdVec<TerminalId, TokenValue>,
    pub types: IdVec<NonterminalId, syn::Type>,
    pub actions: IdVec<RuleId, RuleAction>,
}

/// The user's own tokens, which arrive as `(location, token, location)`.
pub(crate) struct External {
    pub token: syn::Type,
    pub location: syn::Type,
}

#[derive(Clone)]
pub(crate) enum TokenValue {
    /// The matched text: `&'input str`, or `&'input [u8]`.
    Text,
    /// `convert` is a closure or function from the text to `ty`, or to a `Result` of `ty`.
    Converted { ty: syn::Type, convert: TokenStream },
    /// One of the user's tokens, told by `pattern`. With `ty`, the pattern binds the value to `value`; without,
    /// the value is the token.
    External { pattern: TokenStream, ty: Option<syn::Type> },
    /// The `ParseError` that recovery skipped, for the `!` terminal.
    Recovered,
}

pub(crate) enum RuleAction {
    /// The value of the symbol at this index, unchanged.
    Forward(usize),
    /// The conversion of this terminal, run on the text of the only symbol: a keyword that is read as a name.
    Convert(TerminalId),
    Code(Code),
}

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
