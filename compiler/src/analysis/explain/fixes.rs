//! What the user can paste to settle a conflict.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::causes::{Cause, rivals};
use super::operators::{hidden_operator, opens_left};
use super::witness::{Reading, Witness};
use crate::analysis::lr::Action;
use crate::grammar::{Grammar, Language, NonterminalId, RuleId, Symbol, TerminalId, Tokens};

/// Whether the grammar is written in the `.mal` language, which has `examples`, `precedence` and `inline`.
pub(super) fn is_mal(language: &Language) -> bool {
    !matches!(language.tokens, Tokens::Words)
}

impl Reading {
    /// The marked example as it goes in a `.mal` grammar, or in the corpus of a word grammar.
    pub fn paste(&self, language: &Language) -> Option<String> {
        let (grammar, marked, start) = (&language.grammar, self.marked.as_ref()?, self.sentence.start);
        let is_raw =
            marked.contains(['"', '\\']) && !marked.contains("\"#") && !marked.contains(char::is_control);
        let literal = if is_raw { format!("r#\"{marked}\"#") } else { format!("{marked:?}") };
        Some(match is_mal(language) {
            true if start == grammar.start() => format!("examples {{ {literal} }}"),
            true => format!("examples {} {{ {literal} }}", grammar.nonterminals[start].name),
            false => marked.clone(),
        })
    }
}

/// The ways to settle a true ambiguity.
pub(super) fn for_ambiguity(language: &Language, cause: &Cause, witness: &Witness) -> Vec<String> {
    let (grammar, mut fixes) = (&language.grammar, Vec::new());
    let place = if is_mal(language) { "add" } else { "add to the corpus" };
    for (number, reading) in (1..).zip(&witness.readings) {
        fixes.extend(reading.paste(language).map(|paste| format!("for reading {number}, {place}: {paste}")));
    }
    match witness.readings.iter().position(|reading| reading.marked.is_none()) {
        Some(_) if fixes.is_empty() => {
            fixes.push("no marked example tells the two apart: change one of the rules".to_owned())
        }
        Some(side) => fixes.push(format!("no mark picks out reading {}: for that, change a rule", side + 1)),
        None => {}
    }
    if cause.operators.is_some() && cause.conflicts.len() > 2 && hidden_infix(grammar, cause).is_none() {
        fixes.push(
            "examples add up as precedence does, so about two for each operator settle them all".to_owned(),
        );
    }
    if is_mal(language) {
        fixes.extend(match cause.operators {
            Some(_) => for_operators(grammar, cause),
            None => for_shift(grammar, witness),
        });
    }
    fixes
}

fn reduced(actions: &[Action]) -> impl Iterator<Item = RuleId> {
    actions.iter().filter_map(|&action| if let Action::Reduce(rule) = action { Some(rule) } else { None })
}

/// The token that gives `rule` its precedence.
fn last_token(grammar: &Grammar, rule: RuleId) -> Option<TerminalId> {
    grammar.rules[rule].rhs.iter().rev().find_map(|symbol| symbol.terminal())
}

fn level(grammar: &Grammar, associativity: &str, tokens: &[TerminalId]) -> String {
    let tokens: Vec<_> = tokens.iter().map(|&token| grammar.symbol_text(Symbol::Terminal(token))).collect();
    format!("{associativity} {};", tokens.join(" "))
}

fn has_declarations(grammar: &Grammar) -> bool {
    grammar.terminals.values().iter().any(|terminal| terminal.precedence.is_some())
}

/// The rule that reads an infix operator of `cause`, if that is not expanded where it is used.
fn hidden_infix(grammar: &Grammar, cause: &Cause) -> Option<NonterminalId> {
    let rules = cause.conflicts.iter().flat_map(|conflict| reduced(rivals(conflict)));
    rules.filter(|&rule| opens_left(grammar, rule)).find_map(|rule| hidden_operator(grammar, rule))
}

fn for_operators(grammar: &Grammar, cause: &Cause) -> Option<String> {
    if let Some(id) = hidden_infix(grammar, cause) {
        let name = &grammar.nonterminals[id].name;
        return Some(format!(
            "to give each operator a precedence of its own, first write `inline {name} = …`"
        ));
    }
    let rules: BTreeSet<_> = cause.conflicts.iter().flat_map(|conflict| reduced(rivals(conflict))).collect();
    let rules = rules.iter().copied().filter(|&rule| grammar.rules[rule].precedence.is_none());
    let (infix, prefix): (Vec<_>, Vec<_>) = rules.partition(|&rule| opens_left(grammar, rule));
    let signs =
        |rules: &[RuleId]| rules.iter().filter_map(|&rule| last_token(grammar, rule)).collect::<Vec<_>>();
    let next: Vec<_> = cause.conflicts.iter().map(|conflict| conflict.token).collect();
    // Prefix operators usually bind tighter than infix ones, and postfix ones tighter still.
    let (mut seen, mut levels) = (FxHashSet::default(), Vec::new());
    for (tokens, associativity) in [(signs(&infix), "left"), (signs(&prefix), "right"), (next, "left")] {
        let new = tokens
            .into_iter()
            .filter(|&token| grammar.terminals[token].precedence.is_none() && seen.insert(token));
        levels.extend(new.map(|token| level(grammar, associativity, &[token])));
    }
    let tokenless = infix.iter().chain(&prefix).filter(|&&rule| last_token(grammar, rule).is_none());
    let tokenless: Vec<_> = tokenless.map(|&rule| format!("`{}`", grammar.rule_text(rule))).collect();
    let mut or = "or".to_owned();
    if !tokenless.is_empty() {
        levels.push("left Tight;".to_owned());
        or = format!("or write `#[prec(Tight)]` before {}, and", tokenless.join(" and "));
    }
    let levels = levels.join(" ");
    Some(match has_declarations(grammar) {
        true => format!("{or} add to `precedence`, which lists the loosest first: {levels}"),
        false => format!(
            "{or} declare every operator, reordered so that the loosest is first: precedence {{ {levels} }}"
        ),
    })
}

/// A declaration for a reduction against a shift, such as the dangling `else`.
fn for_shift(grammar: &Grammar, witness: &Witness) -> Option<String> {
    let [Action::Reduce(rule), Action::Shift] = witness.readings.each_ref().map(|reading| reading.action)
    else {
        return None;
    };
    let mut tokens = vec![last_token(grammar, rule)?, witness.conflict.token];
    tokens.dedup();
    let free = |&token: &TerminalId| grammar.terminals[token].precedence.is_none();
    (grammar.rules[rule].precedence.is_none() && tokens.iter().all(free)).then(|| {
        let level = level(grammar, "right", &tokens);
        format!("or declare reading 2 (with `left`, reading 1): precedence {{ {level} }}")
    })
}

/// Adds the way to let a choice read as far as it must.
pub(super) fn offer_unbounded(
    language: &Language,
    message: crate::base::Diagnostic,
) -> crate::base::Diagnostic {
    let (grammar, help) = (&language.grammar, "or let the parser read as far as it must");
    match &grammar.nonterminals[grammar.start()].span {
        Some(span) if is_mal(language) => {
            let end = span.source.text.len();
            let place = span.source.span(end..end);
            message.fix(format!("{help}, by adding: lookahead unbounded;"), place, "\nlookahead unbounded;\n")
        }
        _ => message.help(format!("{help}: pass `--unbounded`, or `.unbounded(true)` in build.rs")),
    }
}

/// The ways to settle a conflict that needs more lookahead than the limit, or `needed` tokens if that is known.
pub(super) fn for_lookahead(language: &Language, witness: &Witness, needed: Option<usize>) -> Vec<String> {
    let grammar = &language.grammar;
    let limit = needed.map(|tokens| {
        format!("{tokens} tokens decide it: pass `--limit lookahead={tokens}`, or `.limit(Limit::Lookahead, {tokens})` in build.rs")
    });
    let actions = witness.readings.each_ref().map(|reading| reading.action);
    let mut names: Vec<_> = reduced(&actions)
        .map(|rule| format!("`{}`", grammar.nonterminals[grammar.rules[rule].lhs].name))
        .collect();
    names.dedup();
    let (names, or) = (names.join(" and "), if limit.is_some() { "or " } else { "" });
    let delay = match is_mal(language) {
        true => format!("{or}put the choice off, by writing `inline` before {names}"),
        false => {
            format!("{or}put the choice off, by writing out the alternatives of {names} where they are used")
        }
    };
    limit.into_iter().chain([delay]).collect()
}
