//! The struct `__Stacks`, which has a stack for each type of value, and takes the tokens.
//!
//! The grammar's parameters are not in it: a closure holds them, so that their types are only ever written where
//! Rust fills in elided lifetimes.

use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use super::signature::{angled, where_clause};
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

    pub fn items(&self) -> String {
        let (header, basics) = (&self.program.header, &self.program.basics);
        let is_foreign =
            |word: &str| header.generics.iter().any(|name| name == word && !self.generics.contains(name));
        let bounds = header.bounds.iter().filter(|bound| !words(bound).into_iter().any(is_foreign));
        let bounds = where_clause(&bounds.cloned().collect::<Vec<_>>());
        let (ty, generics) = (self.ty(), angled(&self.generics));
        let (mut fields, mut empty, mut discards) = (String::new(), String::new(), String::new());
        for (ty, number) in &self.types {
            _ = writeln!(fields, "    s{number}: alloc::vec::Vec<{ty}>,");
            _ = writeln!(empty, "            s{number}: alloc::vec::Vec::new(),");
            _ = writeln!(discards, "            {number} => ::core::mem::drop(self.s{number}.pop()),");
        }
        let (location, token, error) = (basics.location(), &basics.token, &basics.error);
        let (terminal, shifts) = self.token_code();
        let (recovery, shift_error) = (basics.apply("__rt::ErrorRecovery"), self.shift_error());
        format!(
            "struct {ty}{bounds} {{
{fields}    marker: ::core::marker::PhantomData<({location}, {token}, {error})>,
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

    #[inline]
    fn terminal(__token: &Self::Token) -> usize {{
{terminal}
    }}

    #[inline]
    fn shift(&mut self, __terminal: usize, __token: Self::Token) {{
        match __terminal {{
{shifts}            _ => {{}}
        }}
    }}

    fn shift_error(&mut self, __recovery: {recovery}) {{{shift_error}}}

    fn discard(&mut self, __stack: usize) {{
        match __stack {{
{discards}            _ => {{}}
        }}
    }}
}}
"
        )
    }

    /// The body of `terminal`, and the arms of `shift`.
    fn token_code(&self) -> (String, String) {
        let (mut arms, mut shifts) = (String::new(), FxIndexMap::<_, Vec<_>>::default());
        let mut subject = "__token.0";
        for (id, info) in self.program.terminals.iter() {
            let (pattern, value) = match &info.origin {
                Origin::Parser => continue,
                Origin::Lexer(number) => (number.to_string(), "__token.1".to_owned()),
                Origin::User(pattern) if pattern.types.is_empty() => {
                    (pattern.fill(|_| String::new()), "__token".to_owned())
                }
                Origin::User(pattern) => {
                    let names: Vec<_> = (0..pattern.types.len()).map(|index| format!("__{index}")).collect();
                    let (binder, value) = (pattern.fill(|index| names[index].clone()), tuple(&names));
                    let value =
                        format!("match __token {{ {binder} => {value}, _ => ::core::unreachable!() }}");
                    (pattern.fill(|_| "_".to_owned()), value)
                }
            };
            if matches!(info.origin, Origin::User(_)) {
                subject = "__token";
            }
            _ = writeln!(arms, "            {pattern} => {},", id.index());
            if let Some(stack) = self.of(Symbol::Terminal(id)) {
                shifts
                    .entry(format!("self.s{stack}.push({value})"))
                    .or_default()
                    .push(id.index().to_string());
            }
        }
        let unknown = TerminalId::UNKNOWN.index();
        let shifts = shifts
            .iter()
            .map(|(push, terminals)| format!("            {} => {push},\n", terminals.join(" | ")));
        (
            format!("        match {subject} {{\n{arms}            _ => {unknown},\n        }}"),
            shifts.collect(),
        )
    }

    fn shift_error(&self) -> String {
        let recovery =
            self.grammar.terminals.iter().find(|(_, terminal)| terminal.kind == TerminalKind::Error);
        let stack = recovery.and_then(|(id, _)| self.of(Symbol::Terminal(id)));
        stack.map(|stack| format!(" self.s{stack}.push(__recovery) ")).unwrap_or_default()
    }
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
