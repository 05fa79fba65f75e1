//! Writes rules as a file that NLTK loads.

use std::fmt::Write;

use rustc_hash::FxHashSet;

use super::scan::{continues_name, starts_name};
use crate::base::IdVec;
use crate::grammar::{Grammar, NonterminalId, RuleSet, Symbol};

/// The rules, one a line. Names that the format cannot spell are changed, and listed in comments. Where rules
/// are left out, the probabilities of the rest are scaled to sum to 1 again.
pub(crate) fn write_cfg(grammar: &Grammar, rules: &RuleSet) -> String {
    let names = names(grammar);
    let mut text = String::new();
    let mut listed = FxHashSet::default();
    for id in rules.iter().flat_map(|id| grammar.nonterminals_in(id).chain([grammar.rules[id].lhs])) {
        let name = &grammar.nonterminals[id].name;
        if names[id] != *name && listed.insert(id) {
            let _ = writeln!(text, "# {} stands for {}", names[id], name.replace(['\n', '\r'], " "));
        }
    }
    text + &write_rules(grammar, rules, &names)
}

/// The same, but mal reads it back with the names as they were, and with the same ones hidden.
#[cfg(feature = "treebank")]
pub(crate) fn write_labelled_cfg(grammar: &Grammar, rules: &RuleSet) -> String {
    use super::labels::{HIDDEN, LABEL};
    let (names, mut text, mut hidden) = (names(grammar), String::new(), Vec::new());
    for (id, nonterminal) in grammar.nonterminals.iter() {
        if names[id] != nonterminal.name {
            let _ = writeln!(text, "{LABEL}{} {}", names[id], nonterminal.name);
        }
        if nonterminal.hidden {
            hidden.push(names[id].as_str());
        }
    }
    for line in hidden.chunks(12) {
        let _ = writeln!(text, "{HIDDEN}{}", line.join(" "));
    }
    text + &write_rules(grammar, rules, &names)
}

fn write_rules(grammar: &Grammar, rules: &RuleSet, names: &IdVec<NonterminalId, String>) -> String {
    let mut text = format!("%start {}\n", names[grammar.start()]);
    let mut kept = IdVec::filled(grammar.nonterminals.len(), (0, 0.0));
    for rule in rules.iter().map(|id| &grammar.rules[id]) {
        kept[rule.lhs].0 += 1;
        kept[rule.lhs].1 += rule.probability.unwrap_or(0.0);
    }
    for rule in rules.iter().map(|id| &grammar.rules[id]) {
        let _ = write!(text, "{} ->", names[rule.lhs]);
        for &symbol in &rule.rhs {
            let _ = match symbol {
                Symbol::Nonterminal(id) => write!(text, " {}", names[id]),
                Symbol::Terminal(id) => write!(text, " {}", quoted(&grammar.terminals[id].name)),
            };
        }
        if let Some(probability) = rule.probability {
            let (count, sum) = kept[rule.lhs];
            let is_whole = count == grammar.rules_of(rule.lhs).len() && (sum - 1.0).abs() < 1e-3;
            let scaled = if sum > 0.0 { probability / sum } else { 1.0 / count as f64 };
            // NLTK reads no exponent, and `Display` writes none.
            let _ = write!(text, " [{}]", if is_whole { probability } else { scaled }.min(1.0));
        }
        text.push('\n');
    }
    text
}

/// A distinct name of legal characters for each nonterminal. Legal names stay as they are.
fn names(grammar: &Grammar) -> IdVec<NonterminalId, String> {
    let is_legal = |name: &str| name.starts_with(starts_name) && name.chars().all(continues_name);
    let originals = || grammar.nonterminals.values().iter().map(|nonterminal| &nonterminal.name);
    let mut taken: FxHashSet<_> = originals().filter(|name| is_legal(name)).cloned().collect();
    let respell = |name: &String| {
        if is_legal(name) {
            return name.clone();
        }
        let spell = |c| match c {
            '(' | '[' => '<',
            ')' | ']' => '>',
            '\\' => '^',
            _ if continues_name(c) => c,
            _ => '_',
        };
        let mut name: String = name.chars().map(spell).collect();
        if !name.starts_with(starts_name) {
            name.insert(0, '_');
        }
        let (stem, mut number) = (name.clone(), 1);
        while !taken.insert(name.clone()) {
            number += 1;
            name = format!("{stem}-{number}");
        }
        name
    };
    originals().map(respell).collect()
}

/// The format has no escapes, so a line break, or `"` beside `'`, is spelled by its code.
fn quoted(word: &str) -> String {
    let word = word.replace('\n', "\\x0a").replace('\r', "\\x0d");
    match word.contains('"') && !word.contains('\'') {
        true => format!("'{word}'"),
        false => format!("\"{}\"", word.replace('"', "\\x22")),
    }
}
