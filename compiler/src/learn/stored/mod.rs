//! The `.learned` file, whose format docs/learning.md defines.
//!
//! It names rules by their text and states by a run of symbols that reaches them, never by number. So it survives
//! edits to actions, a new order of rules, and any change in how this crate numbers states.

mod read;
mod write;

use std::fmt::Write;

pub(crate) use read::Stored;

use rustc_hash::FxHashMap;

use super::prune::Dropped;
use crate::analysis::lr::Kind;
use crate::grammar::{Grammar, RuleId, Symbol, TerminalKind};

const MAGIC: &str = "mal-learned";
/// A file with no model is still written as version 1, which older releases open.
const VERSION: u32 = 2;

const REASONS: [(Dropped, &str); 4] = [
    (Dropped::Useless, "useless"),
    (Dropped::Unused, "unused"),
    (Dropped::Conflicting, "conflicting"),
    (Dropped::Stranded, "stranded"),
];

/// A symbol as one word. The escapes are our own, since those of `Debug` change with Rust's Unicode tables.
fn word(grammar: &Grammar, symbol: Symbol) -> String {
    let (name, quote) = match symbol {
        Symbol::Nonterminal(id) => (&grammar.nonterminals[id].name, ""),
        Symbol::Terminal(id) => {
            let terminal = &grammar.terminals[id];
            (&terminal.name, if terminal.kind == TerminalKind::Literal { "\"" } else { "" })
        }
    };
    let mut word = quote.to_owned();
    for (at, c) in name.char_indices() {
        if c <= ' ' || c == '\u{7f}' || c == '\\' || c == '"' && (at == 0 || !quote.is_empty()) {
            let _ = write!(word, "\\x{:02x}", u32::from(c));
        } else {
            word.push(c);
        }
    }
    // A copy has the name of its original.
    if let Some(copy) = symbol.nonterminal().filter(|&id| grammar.original(id) != id) {
        let _ = write!(word, "~{}", copy.0);
    }
    word + quote
}

fn words(grammar: &Grammar, symbols: impl IntoIterator<Item = Symbol>) -> String {
    symbols.into_iter().fold(String::new(), |text, symbol| text + " " + &word(grammar, symbol))
}

fn kind_name(grammar: &Grammar, kind: Kind) -> String {
    match kind {
        Kind::Shift => "shift".to_owned(),
        Kind::Accept => "accept".to_owned(),
        Kind::Reduce { lhs, len, head } => {
            format!("reduce {} {len} {head}", word(grammar, Symbol::Nonterminal(lhs)))
        }
    }
}

/// Each rule's text. A rule that the grammar repeats gets `#2`, `#3` and so on before its arrow.
fn rule_names(grammar: &Grammar) -> crate::base::IdVec<RuleId, String> {
    let mut copies = FxHashMap::default();
    let name = |rule: &'_ crate::grammar::Rule| {
        let copy = copies.entry((rule.lhs, rule.rhs.clone())).or_insert(0);
        *copy += 1;
        let copy = if *copy > 1 { format!(" #{copy}") } else { String::new() };
        format!(
            "{}{copy} ->{}",
            word(grammar, Symbol::Nonterminal(rule.lhs)),
            words(grammar, rule.rhs.iter().copied())
        )
    };
    grammar.rules.values().iter().map(name).collect()
}
