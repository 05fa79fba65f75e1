//! The rules, kept and dropped, with a railroad diagram for each nonterminal.

use std::cmp::Reverse;

use railroad::{Choice, Diagram, Empty, Node, NonTerminal, Sequence, SimpleEnd, SimpleStart, Terminal};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::subject::{Room, Subject};
use super::svg::{LONGEST_WORD, printable};
use crate::grammar::{Grammar, RuleId, Symbol, TerminalKind};

/// How many rules of one nonterminal are listed, and how many of those its diagram has.
const MOST_LISTED: usize = 1_000;
const MOST_DRAWN: usize = 24;

/// Entry points come first, then the nonterminals that the corpus uses most. So do the rules of each.
pub(super) fn rules(subject: &Subject) -> Value {
    let (grammar, outcome) = (subject.grammar(), subject.outcome());
    let reasons: FxHashMap<_, _> = outcome.learned.dropped().iter().copied().collect();
    let uses = |id| grammar.rules_of(id).iter().map(|&rule| outcome.learned.uses(rule)).sum::<u64>();
    let mut order: Vec<_> =
        grammar.nonterminals.ids().filter(|&id| !grammar.rules_of(id).is_empty()).collect();
    order.sort_by_cached_key(|&id| {
        (!grammar.starts.contains(&id), grammar.nonterminals[id].hidden, Reverse(uses(id)))
    });

    let (mut room, mut diagrams) = (Room::RULES, Some(Room::DIAGRAMS));
    let shown = order.iter().map_while(|&id| {
        let mut rules = grammar.rules_of(id).to_vec();
        rules.sort_by_key(|&rule| (reasons.contains_key(&rule), Reverse(outcome.learned.uses(rule))));
        let kept = rules.partition_point(|rule| !reasons.contains_key(rule));
        let row = |&rule: &RuleId| {
            let line = grammar.rules[rule].span.as_ref().map(|span| span.line());
            json!([
                grammar.rule_text(rule),
                outcome.learned.uses(rule),
                line,
                reasons.get(&rule).map(ToString::to_string)
            ])
        };
        let mut entry = room.admit(json!({
            "name": grammar.nonterminals[id].name,
            "uses": uses(id),
            "kept": kept,
            "total": rules.len(),
            "rules": rules.iter().take(MOST_LISTED).map(row).collect::<Value>(),
        }))?;
        if let Some(left) = diagrams.as_mut().filter(|_| kept > 0) {
            let drawn = &rules[..kept.min(MOST_DRAWN)];
            match left.admit(json!({ "svg": diagram(grammar, drawn), "rules": drawn.len() })) {
                Some(diagram) => entry["diagram"] = diagram,
                None => diagrams = None,
            }
        }
        Some(entry)
    });
    json!({ "shown": shown.collect::<Value>(), "total": order.len() })
}

fn diagram(grammar: &Grammar, rules: &[RuleId]) -> String {
    let symbol = |&symbol: &Symbol| -> Box<dyn Node> {
        match symbol {
            Symbol::Nonterminal(id) => {
                Box::new(NonTerminal::new(printable(&grammar.nonterminals[id].name, 80)))
            }
            Symbol::Terminal(id) if grammar.terminals[id].kind == TerminalKind::Literal => Box::new(
                Terminal::new(format!("\"{}\"", printable(&grammar.terminals[id].name, LONGEST_WORD))),
            ),
            Symbol::Terminal(id) => {
                Box::new(Terminal::new(printable(&grammar.terminals[id].name, LONGEST_WORD)))
            }
        }
    };
    let alternative = |&rule: &RuleId| -> Box<dyn Node> {
        match &grammar.rules[rule].rhs[..] {
            [] => Box::new(Empty),
            symbols => Box::new(Sequence::new(symbols.iter().map(symbol).collect())),
        }
    };
    let choice = Choice::new(rules.iter().map(alternative).collect());
    let parts: Vec<Box<dyn Node>> = vec![Box::new(SimpleStart), Box::new(choice), Box::new(SimpleEnd)];
    Diagram::new(Sequence::new(parts)).to_string().replace('\n', "")
}
