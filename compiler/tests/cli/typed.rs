//! Whatever `build` accepts, and whose actions are right, compiles without a warning.

use std::fmt::Write;

use fastrand::Rng;

use crate::support::*;
use crate::user_crate::UserCrate;

/// What the grammars name.
const LIBRARY: &str = "#![deny(warnings)]
#[derive(Clone, Debug)] pub enum Tok<'a> { Key(usize), Num(u8), Word(&'a str) }
#[derive(Debug)] pub struct Spanned<T>(pub T);
#[derive(Debug)] pub struct Fault;
impl From<core::num::ParseIntError> for Fault { fn from(_: core::num::ParseIntError) -> Self { Self } }
impl From<&str> for Fault { fn from(_: &str) -> Self { Self } }
pub mod input { pub type Count = usize; }
";

/// Names that the generated code, the prelude or the language have a use for too.
const RULES: [&str; 12] = [
    "Expr",
    "String",
    "Option",
    "Vec",
    "Box",
    "Token",
    "Error",
    "Values",
    "Ok",
    "item_list",
    "r#type",
    "Spanned",
];
const BINDERS: [&str; 10] =
    ["a", "value", "text", "input", "state", "r#match", "list", "lexer", "token", "log"];

/// Types around a derived type `T`, each with an expression of it from `x`.
const WRAPPERS: [(&str, &str); 7] = [
    ("T", "x"),
    ("Option<T>", "Some(x)"),
    ("(Vec<u8>, T)", "(Vec::new(), x)"),
    ("[T; 1]", "[x]"),
    ("super::Spanned<T>", "super::Spanned(x)"),
    ("std::rc::Rc<T>", "x.into()"),
    ("(fn(&str) -> &str, &str, T)", r#"(str::trim, "", x)"#),
];

struct Writer {
    random: Rng,
    /// The rules that any other may use. With `derives`, the first has a derived type.
    rules: Vec<&'static str>,
    derives: bool,
    keys: usize,
}

impl Writer {
    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.random.usize(..items.len())]
    }

    /// A literal that is used nowhere else, which keeps conflicts away.
    fn key(&mut self) -> String {
        self.keys += 1;
        format!("\"k{}\"", self.keys)
    }

    fn term(&mut self, depth: usize, is_leaf: bool) -> String {
        if depth == 0 || self.random.u8(..3) == 0 {
            let rule = self.rules[self.random.usize(..self.rules.len())];
            let choices = ["Num", "Word", "Marked", "Sum", rule, rule, "Wrapped", "Wrapped"];
            return self.pick(&choices[..if is_leaf { 4 } else { 8 }]).to_owned();
        }
        let (key, other, inner) = (self.key(), self.key(), self.term(depth - 1, is_leaf));
        let inner = format!("({key} {inner} \"end\")");
        match self.random.u8(..10) {
            0 | 1 => format!("{inner}?"),
            2 => format!("{inner}*"),
            3 => format!("({inner} **? {other})"),
            4 => format!("({inner}? & ({other} Num))"),
            5 => format!("Pair<{inner}>"),
            6 => format!("Listed<{inner}>"),
            7 => format!("({other} @_inner:{inner})"),
            8 => format!("({other} !)"),
            _ => format!("({inner} | {other} {inner})"),
        }
    }

    /// A sequence, and the names in it.
    fn sequence(&mut self, is_leaf: bool, has_action: bool) -> (String, Vec<&'static str>) {
        let (mut text, mut names, mut free) = (self.key(), Vec::new(), BINDERS.to_vec());
        if !has_action {
            free.extend(["Upper", "gen", "None"]);
        }
        self.random.shuffle(&mut free);
        for name in free.into_iter().take(self.random.usize(..4)) {
            let binder = match self.random.u8(..6) {
                0 if !has_action => String::new(),
                1 => format!("@{name}:_:"),
                _ => format!("{name}:"),
            };
            names.extend((!binder.is_empty()).then_some(name));
            let _ = write!(text, " {binder}{} {}", self.term(2, is_leaf), self.key());
        }
        (text, names)
    }

    fn rule(&mut self, index: usize) -> String {
        let kind = if index == 0 && self.derives { 0 } else { self.random.u8(u8::from(!self.derives)..4) };
        let mut alternatives = Vec::new();
        for alternative in 0..self.random.usize(1..4) {
            let (sequence, names) = self.sequence(alternative == 0, kind != 0);
            let shown = format!(
                "format!(\"{{:?}}\", [{}] as [&dyn std::fmt::Debug; {}])",
                names.iter().map(|name| format!("&{name}, ")).collect::<String>(),
                names.len()
            );
            alternatives.push(match (kind, self.random.u8(..5)) {
                (0, _) => sequence,
                (1, _) => format!("{sequence} => drop({shown})"),
                (_, 0) => format!("{sequence} =>? Ok({shown})"),
                (_, 1) => format!("{sequence} =>? Some({shown}).ok_or(\"none\".into())"),
                _ => format!("{sequence} => {shown}"),
            });
        }
        let (public, ty) = (if index < 2 { "pub" } else { "" }, if kind > 1 { ": String" } else { "" });
        format!("{public} {}{ty} = {{ {} }};\n", self.rules[index], alternatives.join(",\n    "))
    }

    /// Rules that the others share: parameterised, inline, and one that holds the first derived type.
    fn helpers(&mut self) -> String {
        let mut text = String::from(
            r#"Pair<T>: (T, T) = T "and" T;
            Listed<T>: (Vec<u8>, T) = x:T => (Vec::new(), x);
            inline Marked: (crate::input::Count, Cow<'_, str>) = @at "mark" Word => (at.start, "".into());
            inline Sum: u8 = { "one" => 1, a:Num "plus" b:Num =>? a.checked_add(b).ok_or("overflow".into()) };
            "#,
        );
        let (ty, value) = self.pick(&WRAPPERS);
        let name = match self.rules[0] {
            "item_list" => "ItemList",
            "r#type" => "Type",
            name => name,
        };
        let held = if self.derives { format!("ast::{name}") } else { "u8".to_owned() };
        let inner = if self.derives { self.rules[0] } else { "Num" };
        let _ =
            writeln!(text, "Wrapped: {} = \"wrap\" x:{inner} \"end\" => {value};", ty.replace('T', &held));
        text
    }

    /// An alternative of so many options that it needs tails.
    fn many_options(&mut self) -> String {
        let options: String =
            (0..7).map(|index| format!("o{index}:({} {})? ", self.key(), self.term(1, true))).collect();
        let action = "format!(\"{:?}\", (at, o0, o1, o2, o3, o4, o5, o6))";
        format!(
            "pub Many: String = {{ @at {options} \"end\" => {action}, \"end\" \"and\" => String::new() }};\n"
        )
    }

    fn tokens(&mut self) -> String {
        match self.random.u8(..3) {
            0 => r#"token Num: u8 = r"[0-9]+"; token Word = r"[A-Z]+" | keywords("one");"#.to_owned(),
            1 => {
                r#"input &[u8]; token Num: u8 = r"[0-9]+" | keywords("one"); token Word: &str = r"'[^']*'";"#
                    .to_owned()
            }
            _ => {
                let mut text = String::from(
                    "input crate::Tok<'_>; token Num: u8 = crate::Tok::Num(n); token Word: &str = crate::Tok::Word(w);",
                );
                let keys = (1..=self.keys).map(|key| format!("k{key}"));
                for (index, key) in
                    keys.chain(["end", "and", "mark", "one", "plus", "wrap"].map(String::from)).enumerate()
                {
                    let _ = write!(text, " token {key:?} = crate::Tok::Key({index});");
                }
                text
            }
        }
    }
}

fn grammar(seed: u64) -> String {
    let (mut random, mut rules) = (Rng::with_seed(seed), RULES.to_vec());
    random.shuffle(&mut rules);
    rules.truncate(3);
    let mut writer = Writer { random, rules, derives: !seed.is_multiple_of(3), keys: 0 };
    let mut text = String::from("use std::borrow::Cow;\n");
    text += if writer.derives { "derive(Debug);\n" } else { "" };
    text += writer.pick(&[
        "",
        "",
        "error String;",
        "error &'static str;",
        "error crate::Fault;",
        "error Box<dyn std::error::Error>;",
    ]);
    text += writer.pick(&["", "state log: Vec<&str>;", "state state: u8;"]);
    for index in 0..writer.rules.len() {
        text += &writer.rule(index);
    }
    if seed.is_multiple_of(8) {
        text += &writer.many_options();
    }
    text + &writer.helpers() + &writer.tokens()
}

#[test]
#[ignore = "compiles a crate"]
fn random_typed_and_derived_grammars_compile_without_warnings() {
    let (scratch, user) = (Scratch::new(), UserCrate::new("typed"));
    let (mut library, mut refusals) = (LIBRARY.to_owned(), Vec::new());
    let seeds = 0..std::env::var("MAL_SEEDS").map_or(48, |count| count.parse().unwrap());
    for seed in seeds.clone() {
        let (name, text) = (format!("g{seed}.mal"), grammar(seed));
        let options = [&[][..], &["--backend", "tables"], &["--push"], &["--fallback", "--recovery"]]
            [seed as usize / 2 % 4];
        user.write(&name, &text);
        let ran = scratch.write(&name, &text).mal(&[&["build", &name, "-o", "parser.rs"], options].concat());
        if ran.status == Some(0) {
            user.write(&format!("g{seed}.rs"), &scratch.read("parser.rs"));
            let _ = writeln!(library, "pub mod g{seed};");
        } else {
            refusals.push(ran.exits(1).stderr);
        }
    }
    user.write("lib.rs", &library);
    if let Err(messages) = user.cargo("check") {
        panic!("{messages}");
    }
    assert!(refusals.len() * 4 < seeds.count(), "{}", refusals.concat());
}
