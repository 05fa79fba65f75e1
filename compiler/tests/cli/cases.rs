//! Runs the shared files of cases: small grammars, each with the right result.

#![cfg(unix)]

use std::fs;

use toml::{Table, Value};

use crate::support::*;
use crate::user_crate::UserCrate;

#[test]
#[ignore = "needs MAL_DATA, and compiles a crate"]
fn a_grammar_means_what_it_says() {
    run_cases("meaning");
}

#[test]
#[ignore = "needs MAL_DATA"]
fn a_choice_reads_as_far_as_it_must() {
    run_cases("unbounded");
}

/// Runs every case of `NAME.toml`, or with `MAL_CASE` set those whose names hold that text, and lists all faults.
fn run_cases(name: &str) {
    let text = fs::read_to_string(data(&format!("../cases/{name}.toml"))).unwrap();
    let file: Table = text.parse().unwrap();
    let wanted = std::env::var("MAL_CASE").unwrap_or_default();
    let mut faults = Vec::new();
    for fields in file["case"].as_array().unwrap() {
        let title = fields["name"].as_str().unwrap();
        if !title.contains(&wanted) {
            continue;
        }
        let case = Case::new(fields, name);
        for (field, value) in fields.as_table().unwrap() {
            if let Err(fault) = case.hold(field, value) {
                faults.push(format!("{title}: `{field}`: {fault}"));
            }
        }
    }
    assert!(faults.is_empty(), "{} faults:\n\n{}", faults.len(), faults.join("\n\n"));
}

struct Case<'a> {
    scratch: Scratch,
    /// The grammar and the options that every command gets.
    arguments: Vec<String>,
    file: &'a str,
}

impl<'a> Case<'a> {
    fn new(fields: &Value, file: &'a str) -> Self {
        let scratch = Scratch::new();
        let grammar = format!("grammar.{}", fields.get("kind").map_or("mal", |kind| kind.as_str().unwrap()));
        scratch.write(&grammar, fields["grammar"].as_str().unwrap());
        let mut arguments = vec![grammar];
        if let Some(flags) = fields.get("flags") {
            arguments.extend(strings(flags).map(str::to_owned));
        }
        if let Some(corpus) = fields.get("corpus") {
            for (index, line) in strings(corpus).enumerate() {
                scratch.write(&format!("corpus/{index:03}.txt"), line);
            }
            arguments.extend(["--corpus".to_owned(), "corpus".to_owned()]);
        }
        Self { scratch, arguments, file }
    }

    fn hold(&self, field: &str, value: &Value) -> Result<(), String> {
        match field {
            "name" | "kind" | "grammar" | "corpus" | "flags" => Ok(()),
            "accepts" => strings(value).try_for_each(|input| self.gives(input, "accepted", true.into())),
            "rejects" => strings(value).try_for_each(|input| self.gives(input, "accepted", false.into())),
            "trees" => {
                let mut trees = value.as_table().unwrap().iter();
                trees.try_for_each(|(input, tree)| self.gives(input, "tree", tree.as_str().unwrap().into()))
            }
            "check" => {
                let ran = self.mal("check", &[]);
                let outcome = match ran.status {
                    Some(0) if ran.stderr.contains("warning") => "warns",
                    Some(0) => "clean",
                    Some(1) => "error",
                    _ => "crashes",
                };
                require(outcome == value.as_str().unwrap(), &ran)
            }
            "guess" => {
                let ran = self.mal("check", &["--deny-guesses"]);
                require(ran.status == Some(value.as_bool().unwrap().into()), &ran)
            }
            "exact" => {
                let ran = self.mal("check", &["--json"]);
                require(ran.status == Some(0) && ran.json()[0]["exact"] == value.as_bool().unwrap(), &ran)
            }
            "compiles" => self.compiles(),
            _ => Err("this test does not know the field".to_owned()),
        }
    }

    fn mal(&self, command: &str, more: &[&str]) -> Ran {
        let mut arguments = vec![command];
        arguments.extend(self.arguments.iter().map(String::as_str));
        arguments.extend(more);
        self.scratch.mal_capped(500, 20, &arguments)
    }

    /// Whether `run --json` gives `expected` as the `field` of `input`.
    fn gives(&self, input: &str, field: &str, expected: serde_json::Value) -> Result<(), String> {
        self.scratch.write("input.txt", input);
        let ran = self.mal("run", &["--json", "input.txt"]);
        let holds = ran.json().first().is_some_and(|result| result[field] == expected);
        require(holds, &ran).map_err(|fault| format!("on {input:?}: {fault}"))
    }

    fn compiles(&self) -> Result<(), String> {
        let ran = self.mal("build", &["-o", "parser.rs"]);
        require(ran.status == Some(0), &ran)?;
        let user = UserCrate::new(self.file);
        user.write("lib.rs", "#![deny(warnings)]\npub mod parser;");
        user.write("parser.rs", &self.scratch.read("parser.rs"));
        user.cargo("check").map(drop)
    }
}

fn strings(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array().unwrap().iter().map(|item| item.as_str().unwrap())
}

fn require(holds: bool, ran: &Ran) -> Result<(), String> {
    if holds { Ok(()) } else { Err(format!("status {:?}\n{}{}", ran.status, ran.stdout, ran.stderr)) }
}
