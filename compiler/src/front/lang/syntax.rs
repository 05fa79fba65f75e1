//! A `.mal` file as it was written.

use std::sync::Arc;

use proc_macro2::{Ident, TokenStream};

use crate::base::{Source, Span};
use crate::grammar::{Associativity, Extent, Generics, Parameter, Yacc};

#[derive(Default)]
pub(super) struct File {
    pub uses: TokenStream,
    pub input: Option<Input>,
    pub error: Option<syn::Type>,
    pub generics: Generics,
    pub parameters: Vec<Parameter>,
    /// Whether it says `recovery with tokens;`.
    pub recovers_tokens: bool,
    /// Each file that was read, and one of its tokens.
    pub sources: Vec<(Arc<Source>, proc_macro2::Span)>,
    /// The traits in `derive(…)`, which asks for types derived from the rules.
    pub derive: Option<TokenStream>,
    /// Named patterns, which others use as `(?&Name)`.
    pub fragments: Vec<Fragment>,
    pub tokens: Vec<TokenDeclaration>,
    pub lexing: Lexing,
    /// From the loosest to the tightest.
    pub levels: Vec<(Associativity, Vec<Term>)>,
    /// Whether it says `lookahead unbounded;`.
    pub unbounded: bool,
    pub yacc: Option<Yacc>,
    /// Those written, and then one for each mid-rule action.
    pub rules: Vec<RuleDeclaration>,
    pub examples: Vec<Example>,
}

impl File {
    /// The place of a token, in whichever file holds it.
    pub fn locate(&self, token: proc_macro2::Span) -> Option<Span> {
        let (source, _) = self.sources.iter().find(|(_, other)| other.join(token).is_some())?;
        Some(source.span(token.byte_range()))
    }

    /// Whether rules have Rust values. If not, the parser builds a generic tree.
    pub fn has_values(&self) -> bool {
        self.derive.is_some()
            || self.is_external()
            || self.rules.iter().any(|rule| rule.ty.is_some() || rule.has_actions())
            || self.rules.iter().flat_map(|rule| &rule.alternatives).any(|each| each.predicate.is_some())
    }

    /// Whether the parser reads the user's own tokens.
    pub fn is_external(&self) -> bool {
        matches!(self.input, Some(Input::Tokens { .. }))
    }

    /// Each `Token - "word"`, as the token and its words.
    pub fn subtractions(&self) -> Vec<(&Term, &[Term])> {
        let mut all = Vec::new();
        for term in self.rules.iter().flat_map(RuleDeclaration::terms) {
            if let TermKind::Less { token, words } = &term.kind {
                all.push((&**token, &words[..]));
            }
        }
        all
    }

    /// The indices of the `pub` rules, or of the first rule with no parameters if none is.
    pub fn entry_points(&self) -> Vec<usize> {
        let plain = || {
            (0..self.rules.len()).filter(|&index| {
                self.rules[index].parameters.is_empty() && !self.rules[index].name.is_implied()
            })
        };
        let public: Vec<_> = plain().filter(|&index| self.rules[index].public).collect();
        if public.is_empty() { plain().take(1).collect::<Vec<_>>() } else { public }
    }
}

pub(super) enum Input {
    Text,
    Bytes,
    Tokens { token: Box<syn::Type>, location: Box<syn::Type>, failure: Option<Box<syn::Type>> },
}

#[derive(Clone)]
pub(super) struct Name {
    pub text: String,
    pub span: Span,
}

/// The rule of a mid-rule action has the name that bison gives it, which no identifier can spell.
impl Name {
    pub fn of_mid_rule(number: usize, has_value: bool, span: Span) -> Self {
        Self { text: format!("{}@{number}", if has_value { "" } else { "$" }), span }
    }

    pub fn of_tag(word: &str, span: Span) -> Self {
        Self { text: format!("#{word}"), span }
    }

    /// Whether the rule is that of a mid-rule action or a tag, which nobody declares.
    pub fn is_implied(&self) -> bool {
        self.text.contains(['@', '#'])
    }

    pub fn is_mid_rule_without_value(&self) -> bool {
        self.text.starts_with('$')
    }
}

pub(super) struct Fragment {
    pub name: Name,
    pub pattern: String,
    pub span: Span,
}

impl Definition {
    pub fn keywords(&self) -> &[Term] {
        match self {
            Self::Lexed { keywords, .. } | Self::External { keywords, .. } => keywords,
            Self::Supplied { .. } => &[],
        }
    }
}

pub(super) struct TokenDeclaration {
    pub role: Role,
    /// From `#[name("…")]`: what trees, messages and inputs call it.
    pub shown: Option<Name>,
    pub priority: i32,
    pub ty: Option<syn::Type>,
    pub definition: Definition,
    pub convert: Option<TokenStream>,
}

impl TokenDeclaration {
    pub fn supplied(name: Name, has_text: bool) -> Self {
        let (role, definition) = (Role::Named(name), Definition::Supplied { has_text });
        Self { role, shown: None, priority: 0, ty: None, definition, convert: None }
    }
}

pub(super) enum Role {
    Skip,
    Named(Name),
    /// `token "+" = Tok::Plus`.
    Literal(Name),
    /// Lexed so that no rule can accept it.
    Rejected(Name),
}

pub(super) enum Definition {
    Lexed {
        extents: Vec<(Extent, Span)>,
        keywords: Vec<Term>,
    },
    /// With no pattern, since layout, an `insert`, a heredoc or the user's scanner gives it.
    Supplied {
        has_text: bool,
    },
    /// A Rust pattern over the user's own tokens.
    External {
        pattern: TokenStream,
        span: Span,
        keywords: Vec<Term>,
    },
}

pub(super) struct RuleDeclaration {
    pub name: Name,
    /// From `#[name("…")]`: what trees and messages call it.
    pub shown: Option<Name>,
    pub documentation: TokenStream,
    pub public: bool,
    pub inline: bool,
    /// From `#[tight]`: nothing is skipped within it.
    pub is_tight: bool,
    pub parameters: Vec<Name>,
    pub ty: Option<syn::Type>,
    pub alternatives: Vec<Alternative>,
}

impl RuleDeclaration {
    pub fn shown_name(&self) -> &str {
        &self.shown.as_ref().unwrap_or(&self.name).text
    }

    pub fn has_actions(&self) -> bool {
        self.alternatives.iter().any(|alternative| alternative.action.is_some())
    }

    /// Every term of every alternative, at any depth.
    pub fn terms(&self) -> Vec<&Term> {
        let mut terms = Vec::new();
        for item in self.alternatives.iter().flat_map(|alternative| &alternative.sequence.items) {
            item.term.walk(&mut |term| terms.push(term));
        }
        let guards = self.alternatives.iter().flat_map(|alternative| &alternative.guards);
        // A literal that is only compared with is no token.
        for symbol in guards.flat_map(|guard| &guard.symbols) {
            if matches!(symbol.kind, TermKind::Name { .. }) {
                symbol.walk(&mut |term| terms.push(term));
            }
        }
        terms
    }
}

pub(super) struct Alternative {
    pub sequence: Sequence,
    pub documentation: TokenStream,
    /// From `#[prec(…)]`, which may be empty to say that it has none.
    pub precedence: Option<Option<Term>>,
    pub variant: Option<Name>,
    pub action: Option<Action>,
    /// From each `#[when(…)]`.
    pub guards: Vec<Guard>,
    /// From `#[not(…)]`: the runs of tokens that it may not start with.
    pub banned: Vec<Vec<Term>>,
    /// From `#[if(…)]`.
    pub predicate: Option<TokenStream>,
}

impl Alternative {
    /// With no attributes.
    pub fn plain(sequence: Sequence, action: Option<Action>) -> Self {
        let (documentation, guards) = (TokenStream::new(), Vec::new());
        Self {
            sequence,
            documentation,
            precedence: None,
            variant: None,
            action,
            guards,
            banned: Vec::new(),
            predicate: None,
        }
    }

    pub fn has_condition(&self) -> bool {
        !self.banned.is_empty() || self.predicate.is_some()
    }
}

/// Keeps an alternative just where the argument for `parameter` is among `symbols`, or is not.
pub(super) struct Guard {
    pub parameter: Name,
    pub is_among: bool,
    pub symbols: Vec<Term>,
}

pub(super) struct Action {
    pub code: TokenStream,
    pub fallible: bool,
}

pub(super) struct Sequence {
    pub items: Vec<Item>,
    /// `@name` on its own: the span of the whole sequence.
    pub span_name: Option<Ident>,
    pub span: Span,
}

/// `@span_name:pattern:term`, where only the term is required.
pub(super) struct Item {
    pub span_name: Option<Ident>,
    pub pattern: Option<TokenStream>,
    pub term: Term,
}

pub(super) struct Term {
    pub kind: TermKind,
    pub span: Span,
    /// The place of its first token, for Rust's own messages.
    pub anchor: proc_macro2::Span,
}

pub(super) enum TermKind {
    Literal {
        text: String,
        ignore_case: bool,
    },
    Pattern(String),
    Name {
        name: Name,
        arguments: Vec<Term>,
    },
    Recovery,
    /// A token less some of its words, which are literals.
    Less {
        token: Box<Term>,
        words: Vec<Term>,
    },
    Group(Vec<Sequence>),
    Unordered(Vec<Sequence>),
    Optional(Box<Term>),
    List {
        item: Box<Term>,
        separator: Option<Box<Term>>,
        may_be_empty: bool,
        trailing: bool,
    },
}

impl Term {
    /// Visits this term and all within it, in the order written.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        visit(self);
        match &self.kind {
            TermKind::Literal { .. } | TermKind::Pattern(_) | TermKind::Recovery => {}
            TermKind::Name { arguments, .. } => arguments.iter().for_each(|term| term.walk(visit)),
            TermKind::Group(sequences) | TermKind::Unordered(sequences) => {
                sequences.iter().flat_map(|sequence| &sequence.items).for_each(|item| item.term.walk(visit));
            }
            TermKind::Optional(term) | TermKind::Less { token: term, .. } => term.walk(visit),
            TermKind::List { item, separator, .. } => {
                std::iter::once(item).chain(separator).for_each(|term| term.walk(visit));
            }
        }
    }
}

pub(super) struct Example {
    pub text: String,
    pub span: Span,
    pub start: Option<Name>,
    pub rejected: bool,
}

/// The declarations for tokens that depend on their context. The tokens that they declare are in `File::tokens`.
#[derive(Default)]
pub(super) struct Lexing {
    /// The first of these declarations.
    pub first: Option<Span>,
    pub contextual: Vec<Term>,
    pub modes: Vec<ModeDeclaration>,
    pub line_breaks: Option<Vec<String>>,
    pub layout: Option<LayoutDeclaration>,
    pub insertions: Vec<(Term, Insertion)>,
    pub scanner: Option<(TokenStream, Vec<Term>, Span)>,
    /// What is said of an extent, by the extent's place.
    pub refinements: Vec<(Span, Refinement)>,
}

/// The mode that the lexer starts in.
pub(super) const MAIN_MODE: &str = "main";

impl Lexing {
    /// The mode in whose block `place` lies, unless that is the main one.
    pub fn mode_at(&self, place: &Span) -> Option<&str> {
        let mode = self.modes.iter().find(|mode| mode.span.range.contains(&place.range.start))?;
        Some(mode.name.text.as_str()).filter(|&name| name != MAIN_MODE)
    }
}

pub(super) struct ModeDeclaration {
    pub name: Name,
    pub base: Option<Name>,
    /// The whole block. The tokens that are declared within it are the mode's own.
    pub span: Span,
    pub with: Vec<Term>,
    pub without: Vec<Term>,
    pub transitions: Vec<(Vec<Term>, ModeChange)>,
}

pub(super) enum ModeChange {
    Push(Name),
    Pop,
    Switch(Name),
}

pub(super) struct LayoutDeclaration {
    pub newline: Term,
    pub blocks: Option<[Term; 2]>,
    /// Each opener, and then its closer.
    pub brackets: Vec<Term>,
}

pub(super) enum Insertion {
    After(Vec<Term>),
    Stuck { before: Vec<Term> },
    SameLine,
    Adjacent,
}

pub(super) enum Refinement {
    Trailing { pattern: String, is_wanted: bool, span: Span },
    Tagged { margins: [usize; 2], close: [String; 2] },
    Heredoc { margins: [usize; 2], body: Option<Term> },
    Join,
}
