//! The user's actions, and the code that takes the values of a rule off the stacks and runs its recipe.

use std::fmt::Write;

use super::signature::Signature;
use super::stacks::Stacks;
use crate::back::emit::text;
use crate::base::{FxIndexMap, Id, IdVec};
use crate::front::lalrpop::{Action, Builtin, Callee, Program, Recipe, Value};
use crate::grammar::{Grammar, RuleId, Symbol};

/// A function for each action, with its text as it was written.
pub(super) fn actions(program: &Program) -> String {
    let (signature, mut code) = (Signature(program), String::new());
    for (id, Action { parameters, ty, body, fallible, span }) in program.actions.iter() {
        let parameters: Vec<_> = parameters.iter().map(|(pattern, ty)| format!("{pattern}: {ty}")).collect();
        let result = if *fallible { signature.result(ty) } else { ty.clone() };
        let heading = signature.function(&format!("__action{}", id.index()), &parameters, &result);
        let place = format!("{}:{}", text::file_name(span), span.line());
        // The compiler shows only the line at fault. Later lines may be inside a string, and take no comment.
        _ = writeln!(code, "{heading} {{\n    /* {} */ {body}\n}}\n", place.replace('*', "_"));
    }
    code
}

/// The code that makes the value of each rule. Rules whose code is the same share it.
pub(super) struct Reductions<'a> {
    grammar: &'a Grammar,
    program: &'a Program,
    stacks: &'a Stacks<'a>,
    bodies: FxIndexMap<Body, Vec<RuleId>>,
    /// The number of each rule's body, from 1, or 0 if it needs none.
    pub codes: IdVec<RuleId, usize>,
}

#[derive(PartialEq, Eq, Hash)]
struct Body {
    statements: String,
    can_fail: bool,
}

impl<'a> Reductions<'a> {
    pub fn new(grammar: &'a Grammar, program: &'a Program, stacks: &'a Stacks) -> Self {
        let (mut bodies, mut codes) = (FxIndexMap::<_, Vec<_>>::default(), IdVec::default());
        for rule in grammar.rules.ids() {
            let Some(body) = body(grammar, program, stacks, rule) else {
                codes.push(0);
                continue;
            };
            let entry = bodies.entry(body);
            codes.push(entry.index() + 1);
            entry.or_default().push(rule);
        }
        Self { grammar, program, stacks, bodies, codes }
    }

    /// A function for each body, and `__reduce`, which calls one by its number.
    pub fn functions(&self) -> String {
        const SUCCESS: &str = "    ::core::result::Result::Ok(())\n";
        let (signature, mut functions, mut arms) = (Signature(self.program), String::new(), String::new());
        let parameters = [
            "__code: u32".to_owned(),
            format!("__stacks: &mut {}", self.stacks.ty()),
            format!("__frames: &[__rt::Frame<{}>]", self.program.basics.location()),
        ];
        for (code, (Body { statements, can_fail }, rules)) in (1..).zip(&self.bodies) {
            for &rule in rules {
                _ = writeln!(functions, "// {}", text::one_line(&self.grammar.rule_text(rule)));
            }
            let (result, end, exit) = if *can_fail {
                (signature.result("()"), SUCCESS, "return ")
            } else {
                ("()".to_owned(), "", "")
            };
            let name = format!("__rule{code}");
            let heading = signature.function(&name, &parameters[1..], &result);
            _ = writeln!(functions, "{heading} {{\n{statements}{end}}}\n");
            let call = signature.call(&name, &["__stacks", "__frames"].map(str::to_owned));
            _ = writeln!(arms, "        {code} => {exit}{call},");
        }
        let heading = signature.function("__reduce", &parameters, &signature.result("()"));
        format!(
            "{functions}{heading} {{\n    match __code {{\n{arms}        _ => {{}}\n    }}\n{SUCCESS}}}\n"
        )
    }
}

/// `None` if the value of `rule` is already where it belongs.
fn body(grammar: &Grammar, program: &Program, stacks: &Stacks, rule: RuleId) -> Option<Body> {
    let (recipe, rule) = (&program.recipes[rule], &grammar.rules[rule]);
    let target = stacks.of(Symbol::Nonterminal(rule.lhs))?;
    let held = rule.rhs.iter().enumerate().filter_map(|(index, &symbol)| Some((index, stacks.of(symbol)?)));
    let held: Vec<_> = held.collect();
    if let [(only, stack)] = held[..]
        && recipe.calls.is_empty()
        && (recipe.result, stack) == (Value::Symbol(only), target)
    {
        return None;
    }
    let (mut code, mut can_fail) = (String::new(), false);
    for (index, stack) in held.into_iter().rev() {
        _ = writeln!(code, "    let __symbol{index} = __mal::v1::scan::pop(&mut __stacks.s{stack});");
    }
    for (index, (callee, values)) in recipe.calls.iter().enumerate() {
        let values: Vec<_> = values.iter().map(|&value| expression(value)).collect();
        let call = match *callee {
            Callee::Builtin(builtin) => builtin_call(builtin, &values),
            Callee::Action(id) => {
                let exit = if program.actions[id].fallible { "?" } else { "" };
                can_fail |= program.actions[id].fallible;
                Signature(program).call(&format!("__action{}", id.index()), &values) + exit
            }
        };
        if is_needed(recipe, index) {
            _ = writeln!(code, "    let __value{index} = {call};");
        }
    }
    _ = writeln!(code, "    __stacks.s{target}.push({});", expression(recipe.result));
    Some(Body { statements: code, can_fail })
}

/// Whether a call runs the user's code or gives a value to what does. Rust could not type a `None` that does neither.
fn is_needed(recipe: &Recipe, call: usize) -> bool {
    let reads = |&later: &usize| recipe.calls[later].1.contains(&Value::Call(call));
    matches!(recipe.calls[call].0, Callee::Action(_))
        || recipe.result == Value::Call(call)
        || (call + 1..recipe.calls.len()).find(reads).is_some_and(|reader| is_needed(recipe, reader))
}

fn expression(value: Value) -> String {
    match value {
        Value::Symbol(index) => format!("__symbol{index}"),
        Value::Call(index) => format!("__value{index}"),
        Value::Start(index) => format!("__frames[{index}].start.clone()"),
        Value::End(index) => format!("__frames[{index}].end.clone()"),
    }
}

fn builtin_call(builtin: Builtin, values: &[String]) -> String {
    let all = values.join(", ");
    match builtin {
        Builtin::Tuple => format!("({all})"),
        Builtin::Some => format!("::core::option::Option::Some({all})"),
        Builtin::None => "::core::option::Option::None".to_owned(),
        Builtin::NoItems => "alloc::vec::Vec::new()".to_owned(),
        Builtin::OneItem => format!("__rt::one_item({all})"),
        Builtin::OneMore => format!("__rt::one_more({all})"),
    }
}
