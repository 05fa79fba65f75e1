//! How a tree under a dependency grammar gives each word its head. Names of nonterminals play no part.

use super::Head;
use crate::base::Diagnostic;
use crate::grammar::{Derivation, Grammar, Rule, Symbol};

/// The place of the rule's only terminal, or of its only symbol.
fn head_place(rule: &Rule) -> Option<usize> {
    let mut terminals = (0..rule.rhs.len()).filter(|&at| matches!(rule.rhs[at], Symbol::Terminal(_)));
    match (terminals.next(), terminals.next()) {
        (Some(place), None) => Some(place),
        _ => (rule.rhs.len() == 1).then_some(0),
    }
}

/// Fails, naming a rule, unless every rule has a head.
pub(crate) fn check_headed(grammar: &Grammar) -> Result<(), Diagnostic> {
    let Some((id, rule)) = grammar.rules.iter().find(|(_, rule)| head_place(rule).is_none()) else {
        return Ok(());
    };
    Err(Diagnostic::error(format!("the rule `{}` has no head", grammar.rule_text(id)))
        .at(rule.span.clone(), "")
        .note("in a dependency grammar, each rule has exactly one terminal, or only one symbol"))
}

/// The head of each token. The grammar must have passed `check_headed`.
pub(crate) fn heads(grammar: &Grammar, derivation: &Derivation) -> Vec<Head> {
    let mut heads = Vec::new();
    let phrase = |rule, children: Vec<usize>| {
        let head = children[head_place(&grammar.rules[rule]).expect("the grammar is headed")];
        heads.extend(
            children.into_iter().filter(|&child| child != head).map(|child| (child, Head::Word(head))),
        );
        head
    };
    let root = derivation.fold(grammar, |position| position, phrase);
    heads.push((root, Head::Root));
    heads.sort_unstable_by_key(|&(word, _)| word);
    heads.into_iter().map(|(_, head)| head).collect()
}
