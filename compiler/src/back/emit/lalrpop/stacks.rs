//! The struct `__Stacks`, which has a stack for each type of value, and takes the tokens.
//!
//! The grammar's parameters are not in it: a closure holds them, so that their types are only ever written where
//! Rust fills in elided lifetimes.

use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use super::signature::{angled, where_clause};
use crate::back::emit::options::LalrpopVersion;
use crate::base::{FxIndexMap, Id};
use crate::front::lalrpop::{Origin, Program, Value, token_length, tuple};
use crate::grammar::{Grammar, Symbol, TerminalId, TerminalKind};

pub(super) struct Stacks<'a> {
    grammar: &'a Grammar,
    program: &'a Program,
    /// The number of each type's stack, from 1.
    types: FxIndexMap<&'a str, usize>,
    numbers: FxHashMap<Symbol, usize>,
    /// Those of the grammar's that the types name.
    generics: Vec<String>,
}

impl<'a> Stacks<'a> {
    /// A token that no action reads has no stack.
    pub fn new(grammar: &'a Grammar, program: &'a Program) -> Self {
        let mut symbols: Vec<_> = grammar.nonterminals.ids().map(Symbol::Nonterminal).collect();
        for (id, recipe) in program.recipes.iter() {
            for value in recipe.calls.iter().flat_map(|(_, values)| values).chain([&recipe.result]) {
                if let Value::Symbol(index) = value {
                    symbols.push(grammar.rules[id].rhs[*index]);
                }
            }
        }
        let (mut types, mut numbers) = (FxIndexMap::default(), FxHashMap::default());
        for symbol in symbols {
            let ty = match symbol {
                Symbol::Nonterminal(id) => &program.types[id],
                Symbol::Terminal(id) => &program.terminals[id].ty,
            };
            let next = types.len() + 1;
            numbers.insert(symbol, *types.entry(ty.as_str()).or_insert(next));
        }
        let basics = program.basics.apply("");
        let named: FxHashSet<_> = types.keys().copied().chain([basics.as_str()]).flat_map(words).collect();
        let generics =
            program.header.generics.iter().filter(|name| named.contains(name.as_str())).cloned().collect();
        Self { grammar, program, types, numbers, generics }
    }

    pub fn of(&self, symbol: Symbol) -> Option<usize> {
        self.numbers.get(&symbol).copied()
    }

    pub fn ty(&self) -> String {
        format!("__Stacks{}", angled(&self.generics))
    }

    /// The struct, and its implementation of the runtime's trait.
    pub fn items(&self, version: LalrpopVersion) -> String {
        let (ty, generics, bounds) = (self.ty(), angled(&self.generics), self.where_clause());
        let (mut fields, mut empty) = (String::new(), String::new());
        for (ty, number) in &self.types {
            _ = writeln!(fields, "    s{number}: alloc::vec::Vec<{ty}>,");
            _ = writeln!(empty, "            s{number}: alloc::vec::Vec::new(),");
        }
        let basics = &self.program.basics;
        let (location, token, error) =
            (basics.location(), &basics.token, basics.apply("__lalrpop_util::ParseError"));
        let methods =
            [self.terminal(), self.shift(), self.shift_error(), self.discard(), errors(version)].join("\n");
        format!(
            "struct {ty}{bounds} {{
{fields}    marker: ::core::marker::PhantomData<{error}>,
}}

impl{generics} {ty}{bounds} {{
    fn new() -> Self {{
        Self {{
{empty}            marker: ::core::marker::PhantomData,
        }}
    }}
}}

impl{generics} __rt::Stacks for {ty}{bounds} {{
    type Location = {location};
    type Token = {token};
    type Error = {error};

{methods}}}
"
        )
    }

    /// The grammar's bounds, less those that name a generic which the struct does not have.
    fn where_clause(&self) -> String {
        let header = &self.program.header;
        let is_missing =
            |word: &str| header.generics.iter().any(|name| name == word && !self.generics.contains(name));
        let bounds = header.bounds.iter().filter(|bound| !words(bound).into_iter().any(is_missing));
        where_clause(&bounds.cloned().collect::<Vec<_>>())
    }

    fn terminal(&self) -> String {
        let mut arms = Vec::new();
        for (id, info) in self.program.terminals.iter() {
            match &info.origin {
                Origin::Parser => {}
                Origin::Lexer(number) => arms.push(format!("{number} => {}", id.index())),
                Origin::User(pattern) => {
                    arms.push(format!("{} => {}", pattern.fill(|_| "_".to_owned()), id.index()))
                }
            }
        }
        arms.push(format!("_ => {}", TerminalId::UNKNOWN.index()));
        let subject = if self.program.is_lexed {
            "__token.0"
        } else if self.program.basics.token.starts_with('&') {
            // A string's pattern does not see through a second reference.
            "*__token"
        } else {
            "__token"
        };
        "    #[inline]\n".to_owned()
            + &matching("fn terminal(__token: &Self::Token) -> usize", subject, &arms)
    }

    fn shift(&self) -> String {
        let mut pushes = FxIndexMap::<_, Vec<_>>::default();
        for (id, info) in self.program.terminals.iter() {
            if let (Some(stack), Some(value)) = (self.of(Symbol::Terminal(id)), token_value(&info.origin)) {
                pushes
                    .entry(format!("self.s{stack}.push({value})"))
                    .or_default()
                    .push(id.index().to_string());
            }
        }
        let mut arms: Vec<_> =
            pushes.iter().map(|(push, terminals)| format!("{} => {push}", terminals.join(" | "))).collect();
        arms.push("_ => {}".to_owned());
        let heading = "fn shift(&mut self, __terminal: usize, __token: Self::Token)";
        "    #[inline]\n".to_owned() + &matching(heading, "__terminal", &arms)
    }

    fn shift_error(&self) -> String {
        let recovery =
            self.grammar.terminals.iter().find(|(_, terminal)| terminal.kind == TerminalKind::Error);
        let mut code = "    fn shift_error(&mut self, error: Self::Error, dropped_tokens: alloc::vec::Vec<__rt::Triple<Self>>) {\n".to_owned();
        if let Some(stack) = recovery.and_then(|(id, _)| self.of(Symbol::Terminal(id))) {
            _ = writeln!(
                code,
                "        self.s{stack}.push(__lalrpop_util::ErrorRecovery {{ error, dropped_tokens }});"
            );
        }
        code + "    }\n"
    }

    fn discard(&self) -> String {
        let arm = |number| format!("{number} => ::core::mem::drop(self.s{number}.pop())");
        let mut arms: Vec<_> = self.types.values().map(arm).collect();
        arms.push("_ => {}".to_owned());
        matching("fn discard(&mut self, __stack: usize)", "__stack", &arms)
    }
}

/// A method whose body is one `match`.
fn matching(heading: &str, subject: &str, arms: &[String]) -> String {
    let arms = arms.join(",\n            ");
    format!("    {heading} {{\n        match {subject} {{\n            {arms},\n        }}\n    }}\n")
}

/// The expression for the value of `__token`, if the input has such tokens.
fn token_value(origin: &Origin) -> Option<String> {
    match origin {
        Origin::Parser => None,
        Origin::Lexer(_) => Some("__token.1".to_owned()),
        Origin::User(pattern) if pattern.types.is_empty() => Some("__token".to_owned()),
        Origin::User(pattern) => {
            let names: Vec<_> = (0..pattern.types.len()).map(|index| format!("__{index}")).collect();
            let (binder, value) = (pattern.fill(|index| names[index].clone()), tuple(&names));
            Some(format!("match __token {{ {binder} => {value}, _ => ::core::unreachable!() }}"))
        }
    }
}

/// The methods that make syntax errors.
fn errors(version: LalrpopVersion) -> String {
    let at_end = if version == LalrpopVersion::V0_19 { "UnrecognizedEOF" } else { "UnrecognizedEof" };
    format!(
        "    fn unexpected_token(token: __rt::Triple<Self>, expected: alloc::vec::Vec<alloc::string::String>) -> Self::Error {{
        __lalrpop_util::ParseError::UnrecognizedToken {{ token, expected }}
    }}

    fn unexpected_end(location: Self::Location, expected: alloc::vec::Vec<alloc::string::String>) -> Self::Error {{
        __lalrpop_util::ParseError::{at_end} {{ location, expected }}
    }}
"
    )
}

/// The names and lifetimes in a type, but for those after `::`.
fn words(mut ty: &str) -> Vec<&str> {
    let (mut words, mut after_colons) = (Vec::new(), false);
    while let Some(length) = token_length(ty) {
        let length = if ty.starts_with("::") { 2 } else { length };
        if !after_colons {
            words.push(&ty[..length]);
        }
        (after_colons, ty) = (ty.starts_with("::"), &ty[length..]);
    }
    words
}
