//! What a rule or token looks like in an input, and the tree of an example.

use serde_json::{Value, json};

use super::buffer::Buffer;
use super::diagnose::{compile, load};
use crate::analysis::explain::shortest_text;
use crate::back::interpret::Parser;
use crate::base::Diagnostics;
use crate::chart::Tree;
use crate::driver::{LoadedGrammar, Settings};
use crate::grammar::Symbol;
use crate::input::corpus;

/// The columns for a drawing.
const WIDTH: usize = 80;

pub(super) fn hover(buffer: &Buffer, offset: usize, settings: Settings) -> Option<Value> {
    let index = buffer.index();
    let loaded = || load(buffer, settings, &mut Diagnostics::default()).ok();
    let (range, text) = match index.examples.iter().position(|example| example.contains(&offset)) {
        Some(number) => (&index.examples[number], example_tree(buffer, &loaded()?, number)?),
        None => {
            let mention = index.mention_at(offset).filter(|mention| mention.scope.is_none())?;
            (&mention.range, shortest(&loaded()?, &mention.name)?)
        }
    };
    Some(json!({"contents": {"kind": "markdown", "value": text}, "range": buffer.range(range)}))
}

fn shortest(loaded: &LoadedGrammar, name: &str) -> Option<String> {
    let grammar = &loaded.language.grammar;
    let is_instance = |other: &str| other.strip_prefix(name).is_some_and(|rest| rest.starts_with('<'));
    let rule = grammar.nonterminals.iter().find(|(_, rule)| rule.name == name || is_instance(&rule.name));
    let (symbol, heading) = match rule {
        Some((id, rule)) => (Symbol::Nonterminal(id), format!("The shortest `{}`", rule.name)),
        None => {
            let (id, _) = grammar.terminals.iter().find(|(_, token)| token.name == name)?;
            (Symbol::Terminal(id), format!("One `{name}`"))
        }
    };
    Some(match shortest_text(&loaded.language, symbol)? {
        text if text.is_empty() => format!("{heading} is empty."),
        text => format!("{heading}:\n{}", fenced(&text)),
    })
}

fn example_tree(buffer: &Buffer, loaded: &LoadedGrammar, number: usize) -> Option<String> {
    let (language, mut warnings) = (&loaded.language, Diagnostics::default());
    let rejected = language.examples.get(number)?.rejected;
    let among_its_kind =
        language.examples[..number].iter().filter(|other| other.rejected == rejected).count();
    let sentence =
        corpus::examples(language, rejected, &mut warnings).ok()?.into_iter().nth(among_its_kind)?;
    let compiled = compile(buffer, loaded, &mut warnings).ok()?;
    let parser = Parser::new(&language.grammar, &compiled.outcome.automaton);
    Some(match parser.parse(sentence.start, &sentence.tokens) {
        Ok(derivation) => fenced(&Tree::new(&language.grammar, &derivation, &sentence).draw(WIDTH)),
        Err(stop) if stop.position == sentence.tokens.len() => "Rejected: it ends too soon.".to_owned(),
        Err(stop) => format!("Rejected at:\n{}", fenced(sentence.token_text(stop.position))),
    })
}

/// A block of Markdown that no backticks in `text` can end.
fn fenced(text: &str) -> String {
    let longest = text.split(|letter| letter != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(3.max(longest + 1));
    format!("{fence}text\n{}\n{fence}", text.trim_end())
}
