//! Where each name of a `.mal` file is defined and used, for editors. It reads any text, however broken.

use std::ops::Range;
use std::sync::Arc;

use proc_macro2::{TokenStream, TokenTree};
use rustc_hash::FxHashMap;

use super::accents::Accents;
use super::parse::{self, Surroundings};
use super::syntax::{File, Insertion, Lexing, Name, Role, RuleDeclaration, Term, TermKind};
use super::tokens::is_punct;
use crate::base::{Diagnostics, Limits, Source, Span};

/// How many stray brackets and quotes are overlooked in one file.
const MOST_REPAIRS: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NameKind {
    Rule,
    Token,
    Fragment,
    Parameter,
    /// A level of precedence that is no token.
    Level,
}

/// A name where it is defined or used. Places are byte ranges.
#[derive(Clone, Debug)]
pub(crate) struct Mention {
    pub name: String,
    pub range: Range<usize>,
    /// Set where it is defined.
    pub defines: Option<NameKind>,
    /// For a parameter, the start of its rule.
    pub scope: Option<usize>,
}

#[derive(Default)]
pub(crate) struct Index {
    /// In the order of the text.
    pub mentions: Vec<Mention>,
    /// The text of each definition, by the start of its name.
    pub extents: FxHashMap<usize, Range<usize>>,
    /// The text of each example, in order.
    pub examples: Vec<Range<usize>>,
    /// The file's tokens, brackets apart, in order.
    pub tokens: Vec<Range<usize>>,
    /// Whether the file has no syntax error, `include` or `#[cfg]`, so that no mention is missing.
    pub is_complete: bool,
}

impl Index {
    pub fn new(text: &str, limits: &Limits) -> Self {
        let Some((source, stream)) = repaired(text) else { return Self::default() };
        let mut errors = Diagnostics::default();
        let alone = Surroundings { accents: Accents::AsWritten, features: &[], include: None };
        let Ok(file) = parse::declarations(&source, alone, limits, &mut errors) else {
            return Self::default();
        };
        let mut index = Self {
            is_complete: source.text == text && errors.check().is_ok() && !text.contains("#[cfg"),
            ..Self::default()
        };
        index.add_declarations(&file);
        index.add_tokens(stream, &source.text);
        index.mentions.sort_by_key(|mention| mention.range.start);
        index.mentions.dedup_by_key(|mention| mention.range.start);
        index.define_levels(&file);
        index
    }

    /// The mention that holds `offset` or ends at it.
    pub fn mention_at(&self, offset: usize) -> Option<&Mention> {
        self.mentions.iter().find(|mention| mention.range.start <= offset && offset <= mention.range.end)
    }

    fn add_declarations(&mut self, file: &File) {
        for fragment in &file.fragments {
            self.define(&fragment.name, NameKind::Fragment, fragment.span.range.end);
        }
        for token in &file.tokens {
            if let Role::Named(name) | Role::Rejected(name) = &token.role {
                self.define(name, NameKind::Token, name.span.range.end);
            }
        }
        for rule in file.rules.iter().filter(|rule| !rule.name.is_implied()) {
            self.add_rule(rule);
        }
        for term in file.levels.iter().flat_map(|(_, terms)| terms) {
            self.add_term(term, None);
        }
        self.add_lexing(&file.lexing);
        for example in &file.examples {
            self.examples.push(example.span.range.clone());
            example.start.iter().for_each(|name| self.mention(name, None, None));
            self.add_inside(&example.span, &["⟦", "⟦!"], ':');
        }
    }

    fn add_lexing(&mut self, lexing: &Lexing) {
        let mut terms: Vec<&Term> = lexing.contextual.iter().collect();
        for mode in &lexing.modes {
            terms.extend(mode.with.iter().chain(&mode.without));
            terms.extend(mode.transitions.iter().flat_map(|(tokens, _)| tokens));
        }
        if let Some(layout) = &lexing.layout {
            terms.push(&layout.newline);
            terms.extend(layout.blocks.iter().flatten().chain(&layout.brackets));
        }
        for (token, insertion) in &lexing.insertions {
            terms.push(token);
            if let Insertion::After(others) | Insertion::Stuck { before: others } = insertion {
                terms.extend(others);
            }
        }
        terms.extend(lexing.scanner.iter().flat_map(|(_, tokens, _)| tokens));
        terms.into_iter().for_each(|term| self.add_term(term, None));
    }

    fn add_rule(&mut self, rule: &RuleDeclaration) {
        let ends = rule.alternatives.iter().map(|alternative| alternative.sequence.span.range.end);
        self.define(&rule.name, NameKind::Rule, ends.max().unwrap_or(0));
        for parameter in &rule.parameters {
            self.mention(parameter, Some(NameKind::Parameter), Some(rule.name.span.range.start));
        }
        for alternative in &rule.alternatives {
            let terms = alternative.sequence.items.iter().map(|item| &item.term);
            terms
                .chain(alternative.precedence.iter().flatten())
                .for_each(|term| self.add_term(term, Some(rule)));
        }
        // In the rule's type, a parameter stands for the type of its argument.
        let ty = rule.ty.iter().flat_map(|ty| leaves(quote::ToTokens::to_token_stream(ty)));
        for token in ty {
            if let Some(parameter) =
                rule.parameters.iter().find(|parameter| token.to_string() == parameter.text)
            {
                let (name, scope) = (parameter.text.clone(), Some(rule.name.span.range.start));
                self.mentions.push(Mention { name, range: token.span().byte_range(), defines: None, scope });
            }
        }
    }

    fn add_term(&mut self, term: &Term, rule: Option<&RuleDeclaration>) {
        term.walk(&mut |term| {
            if let TermKind::Name { name, .. } = &term.kind
                && !name.is_implied()
            {
                let owner = rule.filter(|rule| rule.parameters.iter().any(|other| other.text == name.text));
                self.mention(name, None, owner.map(|rule| rule.name.span.range.start));
            }
        });
    }

    /// Also finds the names that the syntax tree does not keep: before `+=`, and of fragments in patterns.
    fn add_tokens(&mut self, stream: TokenStream, text: &str) {
        let top: Vec<_> = stream.clone().into_iter().collect();
        for (at, token) in top.iter().enumerate() {
            if matches!(token, TokenTree::Ident(_))
                && is_punct(top.get(at + 1), '+')
                && is_punct(top.get(at + 2), '=')
            {
                self.use_at(text, token.span().byte_range());
            }
        }
        for token in leaves(stream) {
            let range = token.span().byte_range();
            if matches!(token, TokenTree::Literal(_)) && text[range.clone()].starts_with('r') {
                self.add_framed(text, range.clone(), "(?&", ')');
            }
            self.tokens.push(range);
        }
        // The tokens of a doc comment all have its range.
        self.tokens.dedup();
    }

    fn add_inside(&mut self, span: &Span, openers: &[&str], closer: char) {
        for opener in openers {
            self.add_framed(&span.source.text, span.range.clone(), opener, closer);
        }
    }

    /// Adds each name within `range` that stands between `opener` and `closer`.
    fn add_framed(&mut self, text: &str, range: Range<usize>, opener: &str, closer: char) {
        for (at, _) in text[range.clone()].match_indices(opener) {
            let rest = text[range.start + at + opener.len()..range.end].trim_start();
            let after = rest.trim_start_matches(|letter: char| letter.is_alphanumeric() || letter == '_');
            if after.len() < rest.len() && after.starts_with(closer) {
                self.use_at(text, range.end - rest.len()..range.end - after.len());
            }
        }
    }

    /// A name in a level that nothing else defines is defined there.
    fn define_levels(&mut self, file: &File) {
        for term in file.levels.iter().flat_map(|(_, terms)| terms) {
            let TermKind::Name { name, .. } = &term.kind else { continue };
            if !self.mentions.iter().any(|other| other.name == name.text && other.defines.is_some())
                && let Some(mention) = self.mentions.iter_mut().find(|other| other.range == name.span.range)
            {
                mention.defines = Some(NameKind::Level);
            }
        }
    }

    fn define(&mut self, name: &Name, kind: NameKind, end: usize) {
        let range = &name.span.range;
        self.extents.insert(range.start, range.start..end.max(range.end));
        self.mention(name, Some(kind), None);
    }

    fn mention(&mut self, name: &Name, defines: Option<NameKind>, scope: Option<usize>) {
        self.mentions.push(Mention {
            name: name.text.clone(),
            range: name.span.range.clone(),
            defines,
            scope,
        });
    }

    fn use_at(&mut self, text: &str, range: Range<usize>) {
        let name = text[range.clone()].trim_start_matches("r#").to_owned();
        self.mentions.push(Mention { name, range, defines: None, scope: None });
    }
}

/// `text` as Rust tokens, after blanks take the place of each character that keeps it from being any.
fn repaired(text: &str) -> Option<(Arc<Source>, TokenStream)> {
    let mut text = text.to_owned();
    for _ in 0..MOST_REPAIRS {
        let error = match text.parse::<TokenStream>() {
            Ok(stream) => return Some((Source::new("", text), stream)),
            Err(error) => error,
        };
        let start = text.floor_char_boundary(error.span().byte_range().start);
        let length = text[start..].chars().next()?.len_utf8();
        text.replace_range(start..start + length, &" ".repeat(length));
    }
    None
}

/// The tokens of `stream` that are no groups, at any depth.
fn leaves(stream: TokenStream) -> Vec<TokenTree> {
    let (mut leaves, mut open) = (Vec::new(), vec![stream.into_iter()]);
    while let Some(tokens) = open.last_mut() {
        match tokens.next() {
            Some(TokenTree::Group(group)) => open.push(group.stream().into_iter()),
            Some(token) => leaves.push(token),
            None => _ = open.pop(),
        }
    }
    leaves
}
