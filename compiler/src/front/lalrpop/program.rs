//! The Rust of a `.lalrpop` grammar, fitted to its plain rules. Only `emit` reads it.

use super::syntax::{Header, Pattern};
use crate::base::{IdVec, Span, define_id};
use crate::grammar::{NonterminalId, RuleId, TerminalId};

define_id!(pub(crate) ActionId);

/// Types may name the crates `alloc` and `__lalrpop_util`.
pub(crate) struct Program {
    pub attributes: Vec<Span>,
    pub uses: Vec<Span>,
    /// Whether the tokens come from the built-in lexer.
    pub is_lexed: bool,
    /// With that lexer, this holds `'input` and `input`.
    pub header: Header,
    pub basics: Basics,
    pub terminals: IdVec<TerminalId, TokenInfo>,
    /// The tokens of the input: literals, patterns and names, each sorted by its text.
    pub sorted: Vec<TerminalId>,
    pub types: IdVec<NonterminalId, String>,
    /// For each entry point.
    pub visibilities: Vec<String>,
    pub actions: IdVec<ActionId, Action>,
    pub recipes: IdVec<RuleId, Recipe>,
}

/// The arguments of `ParseError`.
pub(crate) struct Basics {
    /// `None` if the user's tokens come without places.
    pub location: Option<String>,
    pub token: String,
    pub error: String,
}

impl Basics {
    pub fn location(&self) -> &str {
        self.location.as_deref().unwrap_or("()")
    }

    /// The type of a token with its start and end.
    pub fn triple(&self) -> String {
        format!("({location}, {}, {location})", self.token, location = self.location())
    }

    /// `name<Location, Token, Error>`.
    pub fn apply(&self, name: &str) -> String {
        format!("{name}<{}, {}, {}>", self.location(), self.token, self.error)
    }
}

pub(crate) struct TokenInfo {
    /// Its name among the expected tokens.
    pub shown: String,
    pub ty: String,
    pub origin: Origin,
}

pub(crate) enum Origin {
    /// The end of the input, an unknown token, or `!`.
    Parser,
    /// The built-in lexer, whose `Token` holds this number.
    Lexer(usize),
    User(Pattern),
}

/// The code of one alternative.
pub(crate) struct Action {
    /// Patterns and types.
    pub parameters: Vec<(String, String)>,
    pub ty: String,
    pub body: String,
    pub fallible: bool,
    pub span: Span,
}

/// How a rule gets its value: the calls to make, in order, and then the result.
#[derive(Clone)]
pub(crate) struct Recipe {
    pub calls: Vec<(Callee, Vec<Value>)>,
    pub result: Value,
}

impl Recipe {
    pub(super) fn plain(result: Value) -> Self {
        Self { calls: Vec::new(), result }
    }

    pub(super) fn call(callee: Callee, values: Vec<Value>) -> Self {
        Self { calls: vec![(callee, values)], result: Value::Call(0) }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Callee {
    Action(ActionId),
    Builtin(Builtin),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Builtin {
    Tuple,
    Some,
    None,
    NoItems,
    OneItem,
    OneMore,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Value {
    /// Of the rule's symbol at this index.
    Symbol(usize),
    /// Of an earlier call.
    Call(usize),
    /// Where the symbol at this index starts. In an empty rule, index 0 stands for the rule itself.
    Start(usize),
    End(usize),
}
