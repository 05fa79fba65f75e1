//! The errors in marked examples.

use mal_runtime::v1::alternatives;

use super::marks::Marked;
use super::operators::hidden_operator;
use crate::analysis::lr::{Action, Verdict};
use crate::base::{Diagnostic, Span};
use crate::chart::{Failure, Forest, Label};
use crate::grammar::{Grammar, Mark, Sentence, Symbol, TerminalId};

/// How many places one message points at.
pub(super) const MOST_LABELS: usize = 6;

/// A mark needs `wanted` on `token`, but `rival` beats it.
pub(super) struct Clash {
    pub mark: Span,
    pub token: TerminalId,
    pub wanted: Action,
    pub rival: Action,
    /// What says so, unless a declaration does.
    pub verdict: Option<Verdict>,
}

pub(super) fn clash(grammar: &Grammar, clash: &Clash) -> Diagnostic {
    let &Clash { token, wanted, rival, .. } = clash;
    let next = token_text(grammar, token);
    let does = |action| match action {
        Action::Shift => format!("reads on at {next}"),
        Action::Reduce(rule) => format!("ends `{}` before {next}", grammar.rule_text(rule)),
        Action::Accept => "ends the input".to_owned(),
    };
    let reduced = [wanted, rival].into_iter().find_map(|action| match action {
        Action::Reduce(rule) => Some(rule),
        _ => None,
    });
    let Some(verdict) = &clash.verdict else {
        let declared = match wanted.by_precedence(rival, token, grammar) {
            Some(order) if order.is_eq() => format!("`nonassoc` forbids {next} after this"),
            _ => format!("by precedence, the parser {}", does(rival)),
        };
        return Diagnostic::error("this example contradicts a precedence declaration")
            .at(clash.mark.clone(), format!("this {}", does(wanted)))
            .at(reduced.and_then(|rule| grammar.rules[rule].span.clone()), declared)
            .help("declarations come before examples: change the declaration, or the mark");
    };
    let error = Diagnostic::error("two marked examples contradict each other")
        .at(clash.mark.clone(), format!("this {}", does(wanted)))
        .at(verdict.mark.clone(), format!("this {}", does(rival)))
        .note("an example settles its conflict wherever the same rules meet on the same token");
    match reduced.and_then(|rule| hidden_operator(grammar, rule)) {
        Some(id) => {
            let name = &grammar.nonterminals[id].name;
            error.at(grammar.nonterminals[id].span.clone(), "this hides which operator was read").help(format!(
                "write `inline {name} = …`, or a rule for each operator, so that each has its own precedence"
            ))
        }
        None => error.help("change one of the marks, or give the two cases rules of their own"),
    }
}

pub(super) fn empty_mark(mark: &Mark) -> Diagnostic {
    Diagnostic::error("this mark is empty").at(mark.span.clone(), "").help("put it around a token or more")
}

pub(super) fn no_parse(grammar: &Grammar, sentence: &Sentence, failure: Failure) -> Diagnostic {
    let (position, expected) = match failure {
        Failure::Limit(error) => return error.at(sentence.span.clone(), "in this marked example"),
        Failure::Rejected { position, expected } => (position, expected),
    };
    let label = match sentence.tokens.get(position) {
        None => "it ends too soon",
        Some(&TerminalId::UNKNOWN) => "this is no token of the grammar",
        Some(_) => "no sentence goes on with this",
    };
    let expected: Vec<_> =
        expected.iter().map(|&token| grammar.symbol_text(Symbol::Terminal(token))).collect();
    let error =
        Diagnostic::error("this marked example has no parse").at(sentence.token_span(position), label);
    if expected.is_empty() { error } else { error.note(format!("expected {}", alternatives(&expected))) }
}

/// For a sentence none of whose trees has all its marks.
pub(super) fn no_such_phrase(grammar: &Grammar, sentence: &Sentence, forest: &Forest) -> Diagnostic {
    let marks = &sentence.marks[..];
    let fit = |some: &[Mark], and: &Mark| Marked::new(grammar, forest, some.iter().chain([and])).possible;
    let indices = Vec::from_iter(0..marks.len());
    let last = indices.partition_point(|&index| fit(&marks[..index], &marks[index]));
    let mark = &marks[last];
    if fit(&[], mark) {
        let other = indices[..last].partition_point(|&index| fit(&marks[..=index], mark));
        return Diagnostic::error("no tree of this example has all its marks")
            .at(mark.span.clone(), "some tree has this phrase")
            .at(marks[other].span.clone(), "but not together with this one");
    }
    if mark.is_absent {
        return Diagnostic::error("every tree of this example has the phrase that it forbids")
            .at(mark.span.clone(), "");
    }
    let covers = |start: u32, end: u32| mark.tokens == (start as usize..end as usize);
    let mut names = (forest.nodes.values().iter())
        .filter_map(|node| match node.label {
            Label::Phrase(id) if covers(node.start, node.end) => Some(&grammar.nonterminals[id].name),
            _ => None,
        })
        .map(|name| format!("`{name}`"))
        .collect::<Vec<_>>();
    names.sort();
    names.dedup();
    let error = Diagnostic::error("no tree of this example has the marked phrase");
    match mark.phrase.filter(|_| !names.is_empty()) {
        Some(id) => error
            .at(mark.span.clone(), format!("this is never a `{}`", grammar.nonterminals[id].name))
            .note(format!("here it can be {}", alternatives(&names))),
        None => error
            .at(mark.span.clone(), "no rule covers just these tokens")
            .help("a mark goes around all that one rule matches; an `inline` rule makes no phrase"),
    }
}

/// For examples that every reading obeys, or whose conflicts the declarations settle.
pub(super) fn idle(examples: &[&Sentence]) -> Option<Diagnostic> {
    let mut warning = Diagnostic::warning(match examples {
        [] => return None,
        [only] if only.marks.len() == 1 => "this mark settles nothing".to_owned(),
        [_] => "the marks of this example settle nothing".to_owned(),
        _ => format!("the marks of {} examples settle nothing", examples.len()),
    });
    for example in examples.iter().take(MOST_LABELS) {
        warning = warning.at(example.marks[example.marks.len() - 1].span.clone(), "");
    }
    let warning = warning.note("every reading that the rules and declarations allow is already as marked");
    Some(warning.help("mark a phrase that only the reading you want has, or remove the mark"))
}

pub(super) fn token_text(grammar: &Grammar, token: TerminalId) -> String {
    match token {
        TerminalId::END => "the end of the input".to_owned(),
        _ => grammar.symbol_text(Symbol::Terminal(token)),
    }
}
