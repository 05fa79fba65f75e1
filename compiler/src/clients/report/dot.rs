//! Writes an automaton for Graphviz.

use std::fmt::Write;

use super::svg::printable;
use crate::analysis::lr::{Action, Automaton, Item};
use crate::base::Id;
use crate::grammar::{Grammar, Symbol};

/// How many items a state lists. Graphviz refuses very long labels.
const MOST_ITEMS: usize = 40;

/// Each state with its kernel items. Shifts are solid and gotos dashed; a state with a choice is tinted.
pub(crate) fn automaton_dot(grammar: &Grammar, automaton: &Automaton) -> String {
    let mut dot =
        "digraph automaton {\n  rankdir=LR;\n  node [shape=box, style=\"rounded,filled\", fillcolor=white, \
                   fontname=monospace, fontsize=10];\n  edge [fontname=monospace, fontsize=10];\n"
            .to_owned();
    for (id, state) in automaton.states.iter() {
        let mut label = format!("state {}\\l", id.index());
        for &item in state.kernel.iter().take(MOST_ITEMS) {
            let _ = write!(label, "{}\\l", escape(&item_text(grammar, item)));
        }
        if state.kernel.len() > MOST_ITEMS {
            let _ = write!(label, "and {} more\\l", state.kernel.len() - MOST_ITEMS);
        }
        let accepts = state.candidates.iter().any(|&(action, _)| action == Action::Accept);
        let border = if accepts { ", peripheries=2" } else { "" };
        let fill = if state.candidates.len() > 1 { ", fillcolor=\"#e8ebfb\"" } else { "" };
        let _ = writeln!(dot, "  {} [label=\"{label}\"{border}{fill}];", id.index());
        let shifts = state.shifts.iter().map(|&(on, to)| (Symbol::Terminal(on), to, ""));
        let gotos = state.gotos.iter().map(|&(on, to)| (Symbol::Nonterminal(on), to, ", style=dashed"));
        for (symbol, to, style) in shifts.chain(gotos) {
            let label = escape(&grammar.symbol_text(symbol));
            let _ = writeln!(dot, "  {} -> {} [label=\"{label}\"{style}];", id.index(), to.index());
        }
    }
    dot + "}\n"
}

pub(super) fn item_text(grammar: &Grammar, item: Item) -> String {
    match item {
        Item::Rule { rule, dot } => grammar.item_text(rule, dot as usize),
        Item::Entry { start, done: false } => format!("• {}", grammar.nonterminals[start].name),
        Item::Entry { start, done: true } => format!("{} •", grammar.nonterminals[start].name),
    }
}

/// Graphviz reads both backslash escapes and HTML entities in a quoted label.
fn escape(text: &str) -> String {
    printable(text, usize::MAX).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
