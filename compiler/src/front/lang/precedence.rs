//! Gives tokens their declared precedence, and keeps the named levels that only `#[prec(…)]` uses.

use rustc_hash::{FxHashMap, FxHashSet};

use super::names::Names;
use super::syntax::{File, Term, TermKind};
use super::vocabulary::Vocabulary;
use crate::base::{Diagnostic, Diagnostics, Span, closest};
use crate::grammar::{Associativity, GrammarBuilder, Precedence, TerminalId};

#[derive(PartialEq, Eq, Hash)]
enum Operator {
    Token(TerminalId),
    /// A name that is no token, as written.
    Level(String),
}

impl Operator {
    fn of(term: &Term, vocabulary: &Vocabulary) -> Self {
        vocabulary.terminal(term).map_or_else(|| Self::Level(term.span.text().to_owned()), Self::Token)
    }
}

/// What `#[prec()]` gives, until the rule is made. Declared levels start at 1.
pub(super) const NO_PRECEDENCE: Precedence =
    Precedence { level: 0, associativity: Associativity::Undeclared };

pub(super) struct Levels(FxHashMap<Operator, (Precedence, Span)>);

impl Levels {
    /// The precedence that `#[prec(term)]` gives.
    pub fn get(&self, term: &Term, vocabulary: &Vocabulary) -> Option<Precedence> {
        self.0.get(&Operator::of(term, vocabulary)).map(|&(precedence, _)| precedence)
    }
}

pub(super) fn assign(
    file: &File,
    vocabulary: &Vocabulary,
    names: &Names,
    builder: &mut GrammarBuilder,
    diagnostics: &mut Diagnostics,
) -> Levels {
    let alternatives = file.rules.iter().flat_map(|rule| &rule.alternatives);
    let overrides: Vec<_> =
        alternatives.filter_map(|alternative| alternative.precedence.as_ref()?.as_ref()).collect();
    let cited: FxHashSet<_> = overrides.iter().map(|term| Operator::of(term, vocabulary)).collect();
    let mut levels = Levels(FxHashMap::default());
    for (level, (associativity, terms)) in (1..).zip(&file.levels) {
        let precedence = Precedence { level, associativity: *associativity };
        for term in terms {
            let (operator, class) = (Operator::of(term, vocabulary), class(term, file, vocabulary, names));
            // A table may list literals that no rule has yet, but a name that stands for nothing is a slip.
            let unknown = matches!((&operator, &term.kind), (Operator::Level(_), TermKind::Name { .. }));
            if unknown && class.is_empty() && !cited.contains(&operator) {
                diagnostics.push(idle(term, names));
            }
            for operator in std::iter::once(operator).chain(class.into_iter().map(Operator::Token)) {
                if let Operator::Token(id) = operator {
                    builder.terminals[id].precedence = Some(precedence);
                }
                if let Some((_, earlier)) = levels.0.insert(operator, (precedence, term.span.clone())) {
                    diagnostics.push(
                        Diagnostic::error("a token is given a precedence twice")
                            .at(term.span.clone(), "here")
                            .at(earlier, "and here")
                            .help("for a second use, name a level (`right Negation;`) and mark that alternative `#[prec(Negation)]`"),
                    );
                    break;
                }
            }
        }
    }
    for term in overrides.into_iter().filter(|term| levels.get(term, vocabulary).is_none()) {
        let text = term.span.text();
        let declared = file.levels.iter().flat_map(|(_, terms)| terms).map(|term| term.span.text());
        let error = Diagnostic::error(format!("`{text}` has no precedence")).at(term.span.clone(), "");
        diagnostics.push(match closest(text, declared) {
            Some(meant) if !text.starts_with('"') => error.did_you_mean(term.span.clone(), meant),
            _ => error.help(format!("give it a level: `precedence {{ right {text}; }}`")),
        });
    }
    levels
}

/// The tokens of the rule that `term` names, if each of its alternatives is one token.
fn class(term: &Term, file: &File, vocabulary: &Vocabulary, names: &Names) -> Vec<TerminalId> {
    let TermKind::Name { name, .. } = &term.kind else { return Vec::new() };
    let alternatives = names.rule(&name.text).map_or(&[][..], |index| &file.rules[index].alternatives);
    let tokens = alternatives.iter().map(|alternative| match &alternative.sequence.items[..] {
        [item] => vocabulary.terminal(&item.term),
        _ => None,
    });
    tokens.collect::<Option<Vec<_>>>().unwrap_or_default()
}

fn idle(term: &Term, names: &Names) -> Diagnostic {
    let text = term.span.text();
    let warning = Diagnostic::warning(format!("the precedence of `{text}` has no effect"))
        .at(term.span.clone(), "it is no token of this grammar, and no `#[prec(…)]` names it");
    match names.closest(text, &[]).filter(|&meant| meant != text) {
        Some(meant) => warning.did_you_mean(term.span.clone(), meant),
        None => warning,
    }
}
