//! The terminals: those declared, then those that rules write in place; their values; and the lexer for them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::conversion::{self, Matched};
use super::errors::defined_twice;
use super::external;
use super::fragments::Fragments;
use super::patterns::{Branch, split_anchored};
use super::syntax::{Definition, File, Input, Name, Role, Term, TermKind, TokenDeclaration};
use crate::base::{Diagnostic, Diagnostics, IdVec, Limits, Span};
use crate::grammar::{
    Extent, GrammarBuilder, LexerEntry, LexerSpec, Manner, TerminalId, TerminalKind, TokenValue,
};
use crate::input::lex;

#[derive(Default)]
pub(super) struct Vocabulary {
    pub named: FxHashMap<String, TerminalId>,
    pub values: IdVec<TerminalId, TokenValue>,
    /// The keywords that may stand for a named token, each with its place.
    pub keywords: FxHashMap<TerminalId, Vec<(TerminalId, Span)>>,
    /// For each token, the sets of words that are taken from it somewhere.
    pub subtracted: FxHashMap<TerminalId, Vec<Vec<TerminalId>>>,
    /// By its text, the value of each of the user's own tokens that stands for a token with a type.
    keyword_values: FxHashMap<String, proc_macro2::TokenStream>,
    /// Named tokens that have one spelling, and so tell an action nothing.
    fixed: FxHashSet<TerminalId>,
    literals: FxHashMap<String, TerminalId>,
    patterns: FxHashMap<String, TerminalId>,
    recovery: Option<TerminalId>,
    /// The literals, in lower case, that have the suffix `i` anywhere.
    caseless: FxHashSet<String>,
    /// Each with its declared priority.
    pub entries: Vec<(LexerEntry, i32)>,
    preambles: Vec<String>,
    bytes: bool,
    external: bool,
}

impl Vocabulary {
    pub fn new(
        file: &File,
        builder: &mut GrammarBuilder,
        limits: &Limits,
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let mut terms: Vec<&Term> = file.rules.iter().flat_map(|rule| rule.terms()).collect();
        let mut vocabulary = Self {
            values: builder.terminals.ids().map(|_| TokenValue::Text).collect(),
            bytes: matches!(file.input, Some(Input::Bytes)),
            external: file.is_external(),
            ..Self::default()
        };
        for token in &file.tokens {
            terms.extend(token.definition.keywords());
            let Definition::Lexed { extents, .. } = &token.definition else { continue };
            for (extent, _) in extents {
                if let Extent::Literal { text, ignore_case: true } = extent {
                    vocabulary.caseless.insert(text.to_ascii_lowercase());
                }
            }
        }
        let subtractions = if vocabulary.external { Vec::new() } else { file.subtractions() };
        for term in terms.iter().copied().chain(subtractions.iter().flat_map(|(_, words)| *words)) {
            if let TermKind::Literal { text, ignore_case: true } = &term.kind {
                vocabulary.caseless.insert(text.to_ascii_lowercase());
            }
        }

        let fragments = Fragments::new(&file.fragments, vocabulary.bytes, limits, diagnostics);
        let mut adding = Adding { vocabulary, fragments, error: file.error.as_ref(), builder, diagnostics };
        for token in &file.tokens {
            adding.declared(token).unwrap_or_else(|error| adding.diagnostics.push(error));
        }
        terms.iter().for_each(|term| adding.written(term, 0));
        for (token, words) in &subtractions {
            // The word must win over the token's own pattern.
            let declaration =
                adding.vocabulary.terminal(token).and_then(|id| adding.vocabulary.declaration(file, id));
            let priority = declaration.map_or(0, |declaration| declaration.priority);
            words.iter().for_each(|word| adding.written(word, priority));
        }
        let mut vocabulary = adding.vocabulary;
        for token in &file.tokens {
            if let (Role::Named(name), keywords) = (&token.role, token.definition.keywords())
                && let Some(&id) = vocabulary.named.get(&name.text).filter(|_| !keywords.is_empty())
            {
                let found =
                    keywords.iter().filter_map(|term| Some((vocabulary.terminal(term)?, term.span.clone())));
                vocabulary.keywords.insert(id, found.collect::<Vec<_>>());
            }
        }
        for (token, words) in subtractions {
            vocabulary.subtract(token, words);
        }
        vocabulary
    }

    fn subtract(&mut self, token: &Term, words: &[Term]) {
        let Some(id) = self.terminal(token) else { return };
        let found = words.iter().filter_map(|word| Some((self.terminal(word)?, word.span.clone())));
        let found: Vec<_> = found.collect();
        self.subtracted.entry(id).or_default().push(found.iter().map(|(word, _)| *word).collect());
        self.keywords.entry(id).or_default().extend(found);
    }

    pub fn declaration<'a>(&self, file: &'a File, terminal: TerminalId) -> Option<&'a TokenDeclaration> {
        let declares = |name: &Name| self.named.get(&name.text) == Some(&terminal);
        file.tokens.iter().find(|token| matches!(&token.role, Role::Named(name) if declares(name)))
    }

    /// The value of one of the user's own `keyword`s, where it stands for a `token` that has a type.
    pub fn keyword_value(&self, token: TerminalId, keyword: TerminalId) -> Option<&proc_macro2::TokenStream> {
        let is_typed = matches!(self.values[token], TokenValue::External { ty: Some(_), .. });
        let found = self.keyword_values.iter().find(|(text, _)| self.literals.get(*text) == Some(&keyword));
        found.filter(|_| is_typed).map(|(_, value)| value)
    }

    /// The terminal that `term` stands for, if it is one.
    pub fn terminal(&self, term: &Term) -> Option<TerminalId> {
        match &term.kind {
            TermKind::Literal { text, .. } => self.literals.get(&self.spelling(text).0).copied(),
            TermKind::Pattern(pattern) => self.patterns.get(pattern).copied(),
            TermKind::Name { name, .. } => self.named.get(&name.text).copied(),
            TermKind::Recovery => self.recovery,
            _ => None,
        }
    }

    /// Whether `term` tells an action nothing: a token with one spelling, or a mid-rule action with no value.
    pub fn is_fixed(&self, term: &Term) -> bool {
        matches!(term.kind, TermKind::Literal { .. })
            || matches!(&term.kind, TermKind::Name { name, .. } if name.is_mid_rule_without_value())
            || self.terminal(term).is_some_and(|id| self.fixed.contains(&id))
    }

    /// The lexer, with no entries yet, unless the user brings the tokens.
    pub fn lexer(&self) -> Option<LexerSpec> {
        let preambles: Vec<_> = self.preambles.iter().map(|pattern| format!("(?:{pattern})")).collect();
        let preamble = (!preambles.is_empty()).then(|| preambles.join("|"));
        (!self.external).then_some(LexerSpec {
            bytes: self.bytes,
            preamble,
            entries: Vec::new(),
            lexing: None,
        })
    }

    /// The one spelling of a literal, and whether it ignores case.
    pub fn spelling(&self, text: &str) -> (String, bool) {
        let lower = text.to_ascii_lowercase();
        if self.caseless.contains(&lower) { (lower, true) } else { (text.to_owned(), false) }
    }
}

struct Adding<'a> {
    vocabulary: Vocabulary,
    fragments: Fragments<'a>,
    /// The grammar's type of errors.
    error: Option<&'a syn::Type>,
    builder: &'a mut GrammarBuilder,
    diagnostics: &'a mut Diagnostics,
}

impl Adding<'_> {
    fn terminal(&mut self, name: &str, kind: TerminalKind, span: &Span, value: TokenValue) -> TerminalId {
        let id = match kind {
            TerminalKind::Literal => self.builder.literal(name),
            _ => self.builder.terminal(name, kind),
        };
        self.builder.terminals[id].span = Some(span.clone());
        self.vocabulary.values.push(value);
        id
    }

    fn declared(&mut self, token: &TokenDeclaration) -> Result<(), Diagnostic> {
        let terminal = match &token.role {
            Role::Skip => None,
            Role::Named(name) | Role::Rejected(name) => Some(self.name(name, TerminalKind::Named, token)?),
            Role::Literal(name) => Some(self.name(name, TerminalKind::Literal, token)?),
        };
        let extents = match (&token.definition, self.vocabulary.external) {
            (Definition::Lexed { extents, .. }, false) => extents,
            (Definition::Supplied { has_text }, _) => {
                self.vocabulary.fixed.extend(terminal.filter(|_| !has_text));
                return Ok(());
            }
            (Definition::External { pattern, span, keywords }, true) => {
                let id = terminal.expect("only a token has a Rust pattern");
                if token.ty.is_none() {
                    self.vocabulary.fixed.insert(id);
                }
                for keyword in keywords {
                    if let TermKind::Literal { text, .. } = &keyword.kind {
                        let value =
                            quote::quote_spanned!(keyword.anchor=> ::core::convert::From::from(#text));
                        self.vocabulary.keyword_values.insert(text.clone(), value);
                    }
                }
                self.vocabulary.values[id] = external::value(pattern, token.ty.as_ref(), span)?;
                return Ok(());
            }
            (Definition::Lexed { extents, keywords }, true) => {
                let span = extents.first().map(|(_, span)| span).or(keywords.first().map(|term| &term.span));
                return Err(Diagnostic::error("this grammar reads your own tokens, so it has no lexer")
                    .at(span.cloned(), "")
                    .help("give a Rust pattern, as in `token Num: i64 = Tok::Num(n);`"));
            }
            (Definition::External { span, .. }, false) => {
                return Err(Diagnostic::error("expected a literal or a pattern in quotes")
                    .at(span.clone(), "")
                    .help(
                        r#"write `"+"` or `r"[0-9]+"`; to parse your own tokens, declare `input YourToken;`"#,
                    ));
            }
        };
        if let (Some(id), [(Extent::Literal { text, .. }, _)]) = (terminal, &extents[..]) {
            let spelling = self.vocabulary.spelling(text).0;
            self.vocabulary.literals.entry(spelling).or_insert(id);
            if token.ty.is_none() {
                self.vocabulary.fixed.insert(id);
            }
        }
        let first_entry = self.vocabulary.entries.len();
        for (extent, span) in extents {
            if let Extent::Literal { text, .. } = extent
                && looks_like_a_pattern(text)
            {
                self.diagnostics.push(
                    Diagnostic::warning("this is a literal, so it matches only these very characters")
                        .at(span.clone(), "")
                        .help(format!("for a pattern, write a raw string: `r\"{text}\"`")),
                );
            }
            self.entry(extent.clone(), terminal, span, token.priority);
        }
        if let Some(id) = terminal {
            self.vocabulary.values[id] = conversion::value(token, self.matched(first_entry), self.error);
        }
        Ok(())
    }

    /// What the entries from `first` on can match.
    fn matched(&self, first: usize) -> Matched {
        let is_utf8 = |(entry, _): &(LexerEntry, i32)| match &entry.extent {
            Extent::Literal { .. } => true,
            Extent::Pattern(pattern) => {
                lex::check_syntax(pattern, true, &entry.span).is_ok_and(|hir| hir.properties().is_utf8())
            }
            Extent::Nested { .. } | Extent::Fenced { .. } => false,
        };
        if !self.vocabulary.bytes {
            Matched::Text
        } else if self.vocabulary.entries[first..].iter().all(is_utf8) {
            Matched::Utf8
        } else {
            Matched::Bytes
        }
    }

    fn name(
        &mut self,
        name: &Name,
        kind: TerminalKind,
        token: &TokenDeclaration,
    ) -> Result<TerminalId, Diagnostic> {
        let literal = kind == TerminalKind::Literal;
        let Vocabulary { literals, named, .. } = &self.vocabulary;
        let text = if literal { self.vocabulary.spelling(&name.text).0 } else { name.text.clone() };
        if let Some(&earlier) = if literal { literals } else { named }.get(&text) {
            return Err(defined_twice(name, self.builder.terminals[earlier].span.clone()));
        }
        let shown = token.shown.as_ref().map_or(&text, |shown| &shown.text);
        let id = self.terminal(shown, kind, &name.span, TokenValue::Text);
        if literal { &mut self.vocabulary.literals } else { &mut self.vocabulary.named }.insert(text, id);
        Ok(id)
    }

    /// Adds the terminal for a literal, a pattern or `!`, when first met.
    fn written(&mut self, term: &Term, priority: i32) {
        if self.vocabulary.terminal(term).is_some() {
            return;
        }
        let (id, extent) = match &term.kind {
            TermKind::Recovery => {
                let id = self.terminal("!", TerminalKind::Error, &term.span, TokenValue::Recovered);
                self.vocabulary.recovery = Some(id);
                return;
            }
            TermKind::Literal { text, .. } => {
                let (text, ignore_case) = self.vocabulary.spelling(text);
                let id = self.terminal(&text, TerminalKind::Literal, &term.span, TokenValue::Text);
                self.vocabulary.literals.insert(text.clone(), id);
                (id, Extent::Literal { text, ignore_case })
            }
            TermKind::Pattern(pattern) => {
                let id = self.terminal(term.span.text(), TerminalKind::Named, &term.span, TokenValue::Text);
                self.vocabulary.patterns.insert(pattern.clone(), id);
                (id, Extent::Pattern(pattern.clone()))
            }
            _ => return,
        };
        if self.vocabulary.external {
            let text = term.span.text();
            self.diagnostics.push(
                Diagnostic::error(format!("the token {text} is not declared"))
                    .at(term.span.clone(), "")
                    .help(format!("say which of your tokens it is: `token {text} = Tok::Variant;`")),
            );
        } else {
            self.entry(extent, Some(id), &term.span, priority);
        }
    }

    fn entry(&mut self, extent: Extent, terminal: Option<TerminalId>, span: &Span, priority: i32) {
        let extents = match extent {
            Extent::Literal { text, .. } => {
                let (text, ignore_case) = self.vocabulary.spelling(&text);
                vec![Extent::Literal { text, ignore_case }]
            }
            Extent::Pattern(pattern) => match self.patterns(&pattern, terminal.is_none(), span) {
                Ok(patterns) => patterns,
                Err(error) => return self.diagnostics.push(error),
            },
            other => vec![other],
        };
        for extent in extents {
            self.vocabulary.entries.push((
                LexerEntry { extent, terminal, manner: Manner::default(), span: span.clone() },
                priority,
            ));
        }
    }

    /// What the lexer gets for `pattern`. The alternatives of a skip that begin with `\A` go to the preambles.
    fn patterns(&mut self, pattern: &str, is_skip: bool, span: &Span) -> Result<Vec<Extent>, Diagnostic> {
        let pattern = self.fragments.substitute(pattern, span)?;
        let branches =
            if is_skip { split_anchored(pattern) } else { vec![Branch { pattern, anchored: false }] };
        let mut extents = Vec::new();
        for Branch { pattern, anchored } in branches {
            lex::check_pattern(&pattern, self.vocabulary.bytes, span)?;
            if anchored {
                self.vocabulary.preambles.push(pattern);
            } else {
                extents.push(Extent::Pattern(pattern));
            }
        }
        Ok(extents)
    }
}

fn looks_like_a_pattern(text: &str) -> bool {
    ["]+", "]*", r"\d+", r"\s+", r"\w+", "a-z", "0-9"].iter().any(|piece| text.contains(piece))
}
