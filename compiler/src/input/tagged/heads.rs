//! How a tree under a dependency grammar gives each word its head. Names of nonterminals play no part.

use crate::base::Diagnostic;
#[cfg(feature = "cli")]
use crate::grammar::{Derivation, Head};
use crate::grammar::{Grammar, RuleId, Symbol};

/// The place of the rule's only symbol, or of the only one that trees do not show as a phrase.
pub(crate) fn head_place(grammar: &Grammar, rule: RuleId) -> Option<usize> {
    let rhs = &grammar.rules[rule].rhs;
    let only = |test: &dyn Fn(Symbol) -> bool| {
        let mut places = (0..rhs.len()).filter(|&at| test(rhs[at]));
        places.next().filter(|_| places.next().is_none())
    };
    let has_terminal = rhs.iter().any(|symbol| symbol.terminal().is_some());
    let own =
        only(&|symbol| if has_terminal { symbol.terminal().is_some() } else { grammar.is_hidden(symbol) });
    own.or((rhs.len() == 1).then_some(0))
}

/// Fails, naming a rule, unless every rule has a head.
pub(crate) fn check_headed(grammar: &Grammar) -> Result<(), Diagnostic> {
    let Some((id, rule)) = grammar.rules.iter().find(|&(id, _)| head_place(grammar, id).is_none()) else {
        return Ok(());
    };
    Err(Diagnostic::error(format!("the rule `{}` has no head", grammar.rule_text(id)))
        .at(rule.span.clone(), "")
        .note("in a dependency grammar, each rule has exactly one terminal, or only one symbol"))
}

/// The head of each token. The grammar must have passed `check_headed`.
#[cfg(feature = "cli")]
pub(crate) fn heads(grammar: &Grammar, derivation: &Derivation) -> Vec<Head> {
    let mut heads = Vec::new();
    let phrase = |rule, children: Vec<usize>| {
        let head = children[head_place(grammar, rule).expect("the grammar is headed")];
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
