//! The struct `NameParser` of each `pub` rule, and its methods.

use std::fmt::Write;

use super::signature::Signature;
use super::stacks::Stacks;
use super::tokens;
use crate::back::emit::text;
use crate::front::lalrpop::Program;
use crate::grammar::{Grammar, Symbol};

pub(super) fn structs(grammar: &Grammar, program: &Program) -> String {
    let mut code = String::new();
    for (&start, visibility) in grammar.starts.iter().zip(&program.visibilities) {
        let name = &grammar.nonterminals[start].name;
        _ = writeln!(code, "/// Parses all of an input as {}.", text::code(name));
        _ = writeln!(code, "#[allow(dead_code, non_camel_case_types)]");
        _ = writeln!(code, "{visibility} struct {name}Parser {{\n    _private: (),\n}}");
    }
    code
}

pub(super) fn methods(grammar: &Grammar, program: &Program, stacks: &Stacks) -> String {
    let mut code = String::new();
    for (entry, (&start, visibility)) in grammar.starts.iter().zip(&program.visibilities).enumerate() {
        let name = &grammar.nonterminals[start].name;
        let (heading, tokens) = tokens::entry_point(program, &program.types[start]);
        let arguments = [format!("&__ENTRY_{entry}"), tokens, "&mut __stacks".to_owned()];
        let run = Signature(program).call("__run", &arguments);
        let stack = stacks.of(Symbol::Nonterminal(start)).expect("every phrase has a stack");
        _ = writeln!(
            code,
            "impl ::core::default::Default for {name}Parser {{
    fn default() -> Self {{ Self::new() }}
}}

impl {name}Parser {{
    /// A parser, which holds no state.
    {visibility} fn new() -> Self {{ Self {{ _private: () }} }}

    /// Gives the value of the input, or its first error that the grammar does not recover from.
    {visibility} {heading} {{
        let mut __stacks = <{stacks}>::new();
        {run}?;
        ::core::result::Result::Ok(__mal::v1::scan::pop(&mut __stacks.s{stack}))
    }}
}}
",
            stacks = stacks.ty()
        );
    }
    code + &run(program, stacks)
}

/// The function `__run`, through which all entry points share one copy of the runtime's loop.
fn run(program: &Program, stacks: &Stacks) -> String {
    let signature = Signature(program);
    let parameters = [
        "__entry: &'static __rt::Entry".to_owned(),
        format!(
            "__tokens: impl ::core::iter::Iterator<Item = {}>",
            signature.result(&program.basics.triple())
        ),
        format!("__stacks: &mut {}", stacks.ty()),
    ];
    let heading = signature.function("__run", &parameters, &signature.result("()"));
    let reduce = signature.call("__reduce", &["__code", "__stacks", "__frames"].map(str::to_owned));
    format!(
        "{heading} {{
    __rt::parse(__entry, __tokens, __stacks, |__code, __stacks, __frames| {reduce})
}}
"
    )
}
