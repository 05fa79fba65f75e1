//! The terminals: those declared, then those that rules write in place; their values; and the lexer for them.

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use rustc_hash::{FxHashMap, FxHashSet};
use syn::spanned::Spanned;

use super::fragments::Fragments;
use super::syntax::{Definition, File, Input, Name, Role, Term, TermKind, TokenDeclaration};
use super::tokens::{is_punct, map_group};
use crate::base::{Diagnostic, Diagnostics, IdVec, Limits, Span};
use crate::grammar::{
    Extent, GrammarBuilder, LexerEntry, LexerSpec, TerminalId, TerminalKind, TokenValue, Tokens,
};
use crate::input::lex;

#[derive(Default)]
pub(super) struct Vocabulary {
    pub named: FxHashMap<String, TerminalId>,
    pub values: IdVec<TerminalId, TokenValue>,
    /// The keywords that may stand for a named token, each with its place.
    pub keywords: FxHashMap<TerminalId, Vec<(TerminalId, Span)>>,
    /// Named tokens that have one spelling, and so tell an action nothing.
    fixed: FxHashSet<TerminalId>,
    literals: FxHashMap<String, TerminalId>,
    patterns: FxHashMap<String, TerminalId>,
    recovery: Option<TerminalId>,
    /// The literals, in lower case, that have the suffix `i` anywhere.
    caseless: FxHashSet<String>,
    entries: Vec<(LexerEntry, i32)>,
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
            let Definition::Lexed { extents, keywords } = &token.definition else { continue };
            terms.extend(keywords);
            for (extent, _) in extents {
                if let Extent::Literal { text, ignore_case: true } = extent {
                    vocabulary.caseless.insert(text.to_ascii_lowercase());
                }
            }
        }
        for term in &terms {
            if let TermKind::Literal { text, ignore_case: true } = &term.kind {
                vocabulary.caseless.insert(text.to_ascii_lowercase());
            }
        }

        let fragments = Fragments::new(&file.fragments, vocabulary.bytes, limits, diagnostics);
        let mut adding = Adding { vocabulary, fragments, builder, diagnostics };
        for token in &file.tokens {
            adding.declared(token).unwrap_or_else(|error| adding.diagnostics.push(error));
        }
        terms.iter().for_each(|term| adding.written(term));
        let mut vocabulary = adding.vocabulary;
        for token in &file.tokens {
            if let (Role::Named(name), Definition::Lexed { keywords, .. }) = (&token.role, &token.definition)
                && let Some(&id) = vocabulary.named.get(&name.text).filter(|_| !keywords.is_empty())
            {
                let found =
                    keywords.iter().filter_map(|term| Some((vocabulary.terminal(term)?, term.span.clone())));
                vocabulary.keywords.insert(id, found.collect::<Vec<_>>());
            }
        }
        vocabulary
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

    pub fn tokens(&self, limits: &Limits, diagnostics: &mut Diagnostics) -> Result<Tokens, Diagnostic> {
        if self.external {
            return Ok(Tokens::External);
        }
        let preambles: Vec<_> = self.preambles.iter().map(|pattern| format!("(?:{pattern})")).collect();
        Ok(Tokens::Lexed(LexerSpec {
            bytes: self.bytes,
            preamble: (!preambles.is_empty()).then(|| preambles.join("|")),
            entries: lex::order(self.entries.clone(), self.bytes, limits, diagnostics)?,
        }))
    }

    /// The one spelling of a literal, and whether it ignores case.
    fn spelling(&self, text: &str) -> (String, bool) {
        let lower = text.to_ascii_lowercase();
        if self.caseless.contains(&lower) { (lower, true) } else { (text.to_owned(), false) }
    }
}

struct Adding<'a> {
    vocabulary: Vocabulary,
    fragments: Fragments<'a>,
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
            (Definition::External { pattern, span }, true) => {
                let id = terminal.expect("only a token has a Rust pattern");
                if token.ty.is_none() {
                    self.vocabulary.fixed.insert(id);
                }
                self.vocabulary.values[id] = external_value(pattern, token.ty.as_ref(), span)?;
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
        Ok(())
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
        let id = self.terminal(shown, kind, &name.span, text_value(token));
        if literal { &mut self.vocabulary.literals } else { &mut self.vocabulary.named }.insert(text, id);
        Ok(id)
    }

    /// Adds the terminal for a literal, a pattern or `!`, when first met.
    fn written(&mut self, term: &Term) {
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
            self.entry(extent, Some(id), &term.span, 0);
        }
    }

    fn entry(&mut self, extent: Extent, terminal: Option<TerminalId>, span: &Span, priority: i32) {
        let extent = match extent {
            Extent::Literal { text, .. } => {
                let (text, ignore_case) = self.vocabulary.spelling(&text);
                Extent::Literal { text, ignore_case }
            }
            Extent::Pattern(pattern) => {
                let pattern = match self.fragments.substitute(&pattern, span) {
                    Ok(pattern) => pattern,
                    Err(error) => return self.diagnostics.push(error),
                };
                let preamble = pattern.strip_prefix(r"\A").filter(|_| terminal.is_none());
                if let Err(error) =
                    lex::check_pattern(preamble.unwrap_or(&pattern), self.vocabulary.bytes, span)
                {
                    return self.diagnostics.push(error);
                } else if let Some(preamble) = preamble {
                    return self.vocabulary.preambles.push(preamble.to_owned());
                }
                Extent::Pattern(pattern)
            }
            other => other,
        };
        self.vocabulary.entries.push((LexerEntry { extent, terminal, span: span.clone() }, priority));
    }
}

pub(super) fn defined_twice(name: &Name, earlier: Option<Span>) -> Diagnostic {
    Diagnostic::error(format!("`{}` is defined twice", name.text))
        .at(name.span.clone(), "here")
        .at(earlier, "and here")
}

fn looks_like_a_pattern(text: &str) -> bool {
    ["]+", "]*", r"\d+", r"\s+", r"\w+", "a-z", "0-9"].iter().any(|piece| text.contains(piece))
}

/// A token with a type and no conversion is read with `FromStr`.
fn text_value(token: &TokenDeclaration) -> TokenValue {
    let Some(ty) = token.ty.clone() else { return TokenValue::Text };
    match token.convert.clone() {
        Some(convert) => TokenValue::Converted { ty, convert },
        None if matches!(ty, syn::Type::Reference(_)) => TokenValue::Text,
        None => {
            let convert = quote_spanned!(ty.span()=> <#ty as ::core::str::FromStr>::from_str);
            TokenValue::Converted { ty, convert }
        }
    }
}

fn external_value(
    pattern: &TokenStream,
    ty: Option<&syn::Type>,
    span: &Span,
) -> Result<TokenValue, Diagnostic> {
    let mut names = FxHashSet::default();
    let pattern = rename_bindings(pattern.clone(), false, &mut names);
    let help = match (ty, names.len()) {
        (Some(_), 1) | (None, 0) => {
            return Ok(TokenValue::External { pattern, ty: ty.cloned() });
        }
        (Some(_), _) => "a token with a type binds one name, which is its value",
        (None, _) => "a token with no type binds no name, and its value is the token itself",
    };
    Err(Diagnostic::error("this pattern binds the wrong number of names").at(span.clone(), "").help(help))
}

/// Renames what `pattern` binds to `value`, and adds the old names to `names`. `fields` says that it is in braces.
fn rename_bindings(pattern: TokenStream, fields: bool, names: &mut FxHashSet<String>) -> TokenStream {
    let tokens: Vec<_> = pattern.into_iter().filter(|token| token.to_string() != "mut").collect();
    let mut output = TokenStream::new();
    for (index, token) in tokens.iter().enumerate() {
        let (before, after, name) = (&tokens[..index], tokens.get(index + 1), token.to_string());
        let after_colons = before.iter().rev().take_while(|&token| is_punct(Some(token), ':')).count();
        // A capital marks a variant or constant that `use` brought in.
        let binds = syn::parse2::<Ident>(token.clone().into()).is_ok()
            && !name.starts_with(char::is_uppercase)
            && after_colons < 2
            && (after.is_none() || [',', '@', '|'].iter().any(|&end| is_punct(after, end)));
        output.extend(match token {
            TokenTree::Group(group) => {
                let fields = group.delimiter() == Delimiter::Brace;
                map_group(group, |inner| rename_bindings(inner, fields, names)).into()
            }
            _ if !binds => token.to_token_stream(),
            _ if fields && after_colons == 0 => quote!(#token: value),
            _ => quote!(value),
        });
        if binds {
            names.insert(name);
        }
    }
    output
}
