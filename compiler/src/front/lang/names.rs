//! Finds the rule that each name stands for, and reports the names that are wrong, each once.

use rustc_hash::{FxHashMap, FxHashSet};

use super::errors::defined_twice;
use super::syntax::{File, Name, Role, RuleDeclaration, TermKind};
use super::vocabulary::Vocabulary;
use crate::base::{Diagnostic, Diagnostics, closest};

/// How many undefined names get a suggestion, each of which costs a pass over all names.
const MOST_SUGGESTIONS: usize = 50;

pub(super) struct Names<'a> {
    file: &'a File,
    rules: FxHashMap<&'a str, usize>,
}

impl<'a> Names<'a> {
    pub fn new(file: &'a File, vocabulary: &Vocabulary, diagnostics: &mut Diagnostics) -> Self {
        let mut names = Self { file, rules: FxHashMap::default() };
        for (index, rule) in file.rules.iter().enumerate() {
            let first = *names.rules.entry(&rule.name.text).or_insert(index);
            if first != index {
                let error = defined_twice(&rule.name, Some(file.rules[first].name.span.clone()));
                diagnostics.push(error.help("put all of a rule's alternatives in one place"));
            } else if vocabulary.named.contains_key(&rule.name.text) {
                let token = names.tokens().find(|token| token.text == rule.name.text);
                diagnostics.push(defined_twice(&rule.name, token.map(|token| token.span.clone())));
            }
            diagnostics.extend(check_header(rule));
        }
        names.check_uses(vocabulary, diagnostics);
        names.check_entry_points(diagnostics);
        names.check_shown(vocabulary, diagnostics);
        names
    }

    /// The index of the rule of this name.
    pub fn rule(&self, name: &str) -> Option<usize> {
        self.rules.get(name).copied()
    }

    fn tokens(&self) -> impl Iterator<Item = &'a Name> + use<'a> {
        self.file.tokens.iter().filter_map(|token| match &token.role {
            Role::Named(name) | Role::Rejected(name) => Some(name),
            Role::Skip | Role::Literal(_) => None,
        })
    }

    /// The defined name that `name` is most likely a slip for.
    pub fn closest(&self, name: &str, parameters: &'a [Name]) -> Option<&'a str> {
        let defined = self.file.rules.iter().map(|rule| &rule.name).chain(self.tokens()).chain(parameters);
        closest(name, defined.map(|name| name.text.as_str()))
    }

    fn check_uses(&self, vocabulary: &Vocabulary, diagnostics: &mut Diagnostics) {
        let (mut undefined, mut used) = (FxHashSet::default(), FxHashMap::default());
        for rule in &self.file.rules {
            for term in rule.terms() {
                used.extend(vocabulary.terminal(term).map(|terminal| (terminal, &term.span)));
                let TermKind::Name { name, arguments } = &term.kind else { continue };
                let expected = match self.rule(&name.text) {
                    _ if rule.parameters.iter().any(|parameter| parameter.text == name.text) => 0,
                    Some(index) => self.file.rules[index].parameters.len(),
                    None if vocabulary.named.contains_key(&name.text) => 0,
                    None => {
                        if undefined.insert(&name.text) {
                            let suggest = undefined.len() <= MOST_SUGGESTIONS;
                            let meant = suggest.then(|| self.closest(&name.text, &rule.parameters)).flatten();
                            diagnostics.push(not_defined(name, meant));
                        }
                        continue;
                    }
                };
                if arguments.len() != expected {
                    let plural = if expected == 1 { "" } else { "s" };
                    let message = format!("`{}` takes {expected} argument{plural}", name.text);
                    let label = format!("given {}", arguments.len());
                    diagnostics.push(Diagnostic::error(message).at(term.span.clone(), label));
                }
            }
        }
        for token in &self.file.tokens {
            let used_at = |name: &Name| vocabulary.named.get(&name.text).and_then(|id| used.get(id));
            match &token.role {
                Role::Named(name) if used_at(name).is_none() && !name.text.starts_with('_') => diagnostics
                    .push(
                        Diagnostic::warning(format!("no rule uses the token `{}`", name.text))
                            .at(name.span.clone(), ""),
                    ),
                Role::Rejected(name) => diagnostics.extend(used_at(name).map(|&span| {
                    Diagnostic::error(format!("a rule cannot use `{}`", name.text))
                        .at(span.clone(), "")
                        .at(name.span.clone(), "it is declared with `reject`")
                })),
                _ => {}
            }
        }
    }

    /// Reports each `#[name("…")]` that another rule or token has too.
    fn check_shown(&self, vocabulary: &Vocabulary, diagnostics: &mut Diagnostics) {
        let of_rules = self.file.rules.iter().filter_map(|rule| rule.shown.as_ref());
        let of_tokens = self.file.tokens.iter().filter_map(|token| token.shown.as_ref());
        let mut seen = FxHashMap::default();
        for shown in of_rules.chain(of_tokens) {
            let earlier = seen.insert(&shown.text, shown.span.clone());
            if earlier.is_some()
                || self.rule(&shown.text).is_some()
                || vocabulary.named.contains_key(&shown.text)
            {
                diagnostics.push(defined_twice(shown, earlier));
            }
        }
    }

    fn check_entry_points(&self, diagnostics: &mut Diagnostics) {
        let entry_points = self.file.entry_points();
        if entry_points.is_empty() && !self.file.rules.iter().any(|rule| rule.public) {
            let place = self.file.rules[0].name.span.clone();
            diagnostics.push(
                Diagnostic::error("this grammar has no entry point").at(place, "every rule has parameters"),
            );
        }
        let mut seen = FxHashSet::default();
        let starts = self.file.examples.iter().filter_map(|example| example.start.as_ref());
        for name in starts.filter(|name| seen.insert(&name.text)) {
            match self.rule(&name.text) {
                Some(index) if entry_points.contains(&index) => {}
                Some(index) => diagnostics.push(
                    Diagnostic::error(format!(
                        "`{}` is not an entry point, so it cannot have examples",
                        name.text
                    ))
                    .at(name.span.clone(), "")
                    .at(self.file.rules[index].name.span.clone(), "put `pub` before this"),
                ),
                None => diagnostics.push(not_defined(name, self.closest(&name.text, &[]))),
            }
        }
    }
}

fn check_header(rule: &RuleDeclaration) -> Option<Diagnostic> {
    let mut seen = FxHashMap::default();
    for parameter in &rule.parameters {
        if let Some(earlier) = seen.insert(&parameter.text, &parameter.span) {
            return Some(defined_twice(parameter, Some(earlier.clone())));
        }
    }
    (rule.public && !rule.parameters.is_empty()).then(|| {
        Diagnostic::error("an entry point cannot have parameters")
            .at(rule.name.span.clone(), "")
            .help(format!("make an instance of it public: `pub Start = {}<…>;`", rule.name.text))
    })
}

fn not_defined(name: &Name, meant: Option<&str>) -> Diagnostic {
    let error = Diagnostic::error(format!("`{}` is not defined", name.text)).at(name.span.clone(), "");
    match meant {
        Some(meant) => error.did_you_mean(name.span.clone(), meant),
        None => error
            .help(format!("define it as a rule or token, or write `\"{}\"` to match that text", name.text)),
    }
}
