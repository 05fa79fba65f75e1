//! Makes a phrase of each rule, and of each distinct macro use, group, repetition, `@L` and `@R`.
//!
//! Phrases have lalrpop's names, since the order of their names decides the order of inlining.

use rustc_hash::{FxHashMap, FxHashSet};

use super::program::Builtin;
use super::syntax::{self, Alternative, Binding, File, Item, Rule, SymbolKind, Terminal, TypePiece};
use crate::base::{Diagnostic, Diagnostics, Id, IdVec, Limit, Limits, Span, closest, define_id};

define_id!(pub(super) PhraseId);

/// The length of a name or a type that counts as one rule against the `expansion` limit. Either can double with
/// each macro.
pub(super) const TEXT_PER_RULE: usize = 128;

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Part {
    Terminal(Terminal),
    Phrase(PhraseId),
}

pub(super) struct Phrase<'a> {
    pub name: String,
    pub span: Span,
    /// The rule that it is, or is an instance of.
    pub rule: Option<&'a Rule>,
    arguments: Vec<Part>,
    pub inline: bool,
    /// `None` if it is to be inferred.
    pub ty: Option<Vec<Piece>>,
    pub choices: Vec<Choice<'a>>,
}

/// Of a type.
pub(super) enum Piece {
    Text(String),
    Of(Part),
}

pub(super) struct Choice<'a> {
    pub parts: Vec<Part>,
    /// The parts that its value is made from.
    pub selected: Vec<usize>,
    pub make: Make<'a>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(super) enum Make<'a> {
    Written(&'a Alternative),
    Builtin(Builtin),
    Start,
    End,
}

pub(super) struct Phrases<'a> {
    pub all: IdVec<PhraseId, Phrase<'a>>,
    /// Each use of a terminal.
    pub terminals: Vec<(Terminal, Span)>,
}

pub(super) fn phrases<'a>(
    file: &'a File,
    limits: &Limits,
    diagnostics: &mut Diagnostics,
) -> Result<Phrases<'a>, Diagnostic> {
    let mut rules = FxHashMap::default();
    for rule in &file.rules {
        if let Some(earlier) = rules.insert(rule.name.as_str(), rule) {
            let error = Diagnostic::error(format!("`{}` is defined twice", rule.name));
            return Err(error.at(rule.span.clone(), "here").at(earlier.span.clone(), "and here"));
        }
    }
    let mut maker = Maker {
        phrases: Phrases { all: IdVec::default(), terminals: Vec::new() },
        bare: bare_terminals(file),
        rules,
        ids: FxHashMap::default(),
        reported: FxHashSet::default(),
        spent: 0,
        limits,
        diagnostics,
    };
    for rule in file.rules.iter().filter(|rule| rule.parameters.is_empty()) {
        maker.instance(rule, Vec::new(), &rule.span)?;
    }
    let mut next = 0;
    while next < maker.phrases.all.len() {
        maker.fill(PhraseId::new(next))?;
        next += 1;
    }
    Ok(maker.phrases)
}

fn bare_terminals(file: &File) -> Vec<&str> {
    let bare = file.declared().filter_map(|terminal| match terminal {
        Terminal::Bare(name) => Some(name.as_str()),
        _ => None,
    });
    bare.collect()
}

struct Maker<'a, 'b> {
    phrases: Phrases<'a>,
    rules: FxHashMap<&'a str, &'a Rule>,
    bare: Vec<&'a str>,
    ids: FxHashMap<String, PhraseId>,
    /// Where a name was found wrong, so that a macro's is reported once.
    reported: FxHashSet<usize>,
    spent: usize,
    limits: &'b Limits,
    diagnostics: &'b mut Diagnostics,
}

/// The parameters of the macro at hand, and their arguments.
type Scope<'s> = (&'s [String], &'s [Part]);

fn argument<'s>(scope: Scope<'s>, name: &str) -> Option<&'s Part> {
    scope.0.iter().position(|parameter| parameter == name).map(|index| &scope.1[index])
}

impl<'a> Maker<'a, '_> {
    fn name(&self, part: &Part) -> String {
        match part {
            Part::Terminal(terminal) => terminal.to_string(),
            Part::Phrase(id) => self.phrases.all[*id].name.clone(),
        }
    }

    /// The phrase of this name. If it is new, `define` completes it.
    fn phrase(
        &mut self,
        name: String,
        span: &Span,
        define: impl FnOnce(PhraseId, &mut Phrase<'a>),
    ) -> Result<Part, Diagnostic> {
        if let Some(&id) = self.ids.get(&name) {
            return Ok(Part::Phrase(id));
        }
        self.spent += 1 + name.len() / TEXT_PER_RULE;
        self.limits.check(Limit::Expansion, self.spent).map_err(|error| error.at(span.clone(), ""))?;
        let id = self.phrases.all.push(Phrase {
            name: name.clone(),
            span: span.clone(),
            rule: None,
            arguments: Vec::new(),
            inline: true,
            ty: None,
            choices: Vec::new(),
        });
        self.ids.insert(name, id);
        define(id, &mut self.phrases.all[id]);
        Ok(Part::Phrase(id))
    }

    fn instance(&mut self, rule: &'a Rule, arguments: Vec<Part>, span: &Span) -> Result<Part, Diagnostic> {
        let names: Vec<_> = arguments.iter().map(|part| self.name(part)).collect();
        let name =
            if names.is_empty() { rule.name.clone() } else { format!("{}<{}>", rule.name, names.join(", ")) };
        self.phrase(name, span, |_, phrase| {
            (phrase.rule, phrase.inline, phrase.arguments) = (Some(rule), rule.inline, arguments);
        })
    }

    /// Gives the instance of a rule its type and its choices.
    fn fill(&mut self, id: PhraseId) -> Result<(), Diagnostic> {
        let Phrase { rule: Some(rule), ref arguments, .. } = self.phrases.all[id] else { return Ok(()) };
        let arguments = arguments.clone();
        let scope = (&rule.parameters[..], &arguments[..]);
        if let Some(written) = &rule.ty {
            let pieces = written.iter().map(|piece| self.piece(piece, scope));
            self.phrases.all[id].ty = Some(pieces.collect::<Result<_, _>>()?);
        }
        for alternative in &rule.alternatives {
            if self.is_kept(alternative, scope)? {
                let parts = self.parts(&alternative.items, scope)?;
                let (selected, span) = (syntax::selected(&alternative.items), alternative.span.clone());
                let make = match alternative.action {
                    Some(syntax::Action::Start) => Make::Start,
                    Some(syntax::Action::End) => Make::End,
                    _ => Make::Written(alternative),
                };
                self.phrases.all[id].choices.push(Choice { parts, selected, make, span });
            }
        }
        Ok(())
    }

    fn piece(&mut self, piece: &TypePiece, scope: Scope) -> Result<Piece, Diagnostic> {
        Ok(match piece {
            TypePiece::Text(text) => Piece::Text(text.clone()),
            TypePiece::Name(name) => {
                argument(scope, name).cloned().map_or(Piece::Text(name.clone()), Piece::Of)
            }
            TypePiece::Of(symbol) => Piece::Of(self.part(symbol, scope)?),
        })
    }

    fn is_kept(&self, alternative: &Alternative, scope: Scope) -> Result<bool, Diagnostic> {
        let Some(guard) = &alternative.guard else { return Ok(true) };
        let message = match argument(scope, &guard.parameter) {
            Some(Part::Terminal(Terminal::Quoted(text))) => return Ok(guard.test.passes(text)),
            Some(part) => format!("a condition needs a literal, and is given `{}`", self.name(part)),
            None => format!("`{}` is no parameter of this rule", guard.parameter),
        };
        Err(Diagnostic::error(message).at(guard.span.clone(), ""))
    }

    fn parts(&mut self, items: &[Item], scope: Scope) -> Result<Vec<Part>, Diagnostic> {
        let parts: Vec<_> =
            items.iter().map(|item| self.part(&item.symbol, scope)).collect::<Result<_, _>>()?;
        for (part, item) in parts.iter().zip(items) {
            self.note_use(part, &item.symbol.span);
        }
        Ok(parts)
    }

    /// A literal that only a condition reads is no token.
    fn note_use(&mut self, part: &Part, span: &Span) {
        if let Part::Terminal(terminal) = part {
            self.phrases.terminals.push((terminal.clone(), span.clone()));
        }
    }

    fn part(&mut self, symbol: &syntax::Symbol, scope: Scope) -> Result<Part, Diagnostic> {
        let span = &symbol.span;
        let only = |make, parts, selected| vec![Choice { parts, selected, make, span: span.clone() }];
        match &symbol.kind {
            SymbolKind::Terminal(terminal) => Ok(Part::Terminal(terminal.clone())),
            SymbolKind::Name(name, arguments) => self.named(name, arguments, scope, span),
            SymbolKind::Start => {
                self.phrase("@L".to_owned(), span, |_, new| new.choices = only(Make::Start, vec![], vec![]))
            }
            SymbolKind::End => {
                self.phrase("@R".to_owned(), span, |_, new| new.choices = only(Make::End, vec![], vec![]))
            }
            SymbolKind::Repeat(inner, operator) => {
                let item = self.part(inner, scope)?;
                self.note_use(&item, &inner.span);
                self.repetition(item, *operator, span)
            }
            SymbolKind::Group(items) => {
                let parts = self.parts(items, scope)?;
                let name = |(part, item): (_, &Item)| match item.binding {
                    Binding::None => self.name(part),
                    _ => format!("<{}>", self.name(part)),
                };
                let names: Vec<_> = parts.iter().zip(items).map(name).collect();
                let choices = only(Make::Builtin(Builtin::Tuple), parts, syntax::selected(items));
                self.phrase(format!("({})", names.join(" ")), span, |_, new| new.choices = choices)
            }
        }
    }

    fn repetition(&mut self, item: Part, operator: char, span: &Span) -> Result<Part, Diagnostic> {
        let choice = |builtin, parts: Vec<Part>| Choice {
            selected: (0..parts.len()).collect(),
            parts,
            make: Make::Builtin(builtin),
            span: span.clone(),
        };
        let first = match operator {
            '*' => choice(Builtin::Tuple, vec![self.repetition(item.clone(), '+', span)?]),
            '+' => choice(Builtin::OneItem, vec![item.clone()]),
            _ => choice(Builtin::Some, vec![item.clone()]),
        };
        self.phrase(format!("{}{operator}", self.name(&item)), span, |id, new| {
            let (wrapper, second) = match operator {
                '*' => ("alloc::vec::Vec<", choice(Builtin::NoItems, Vec::new())),
                '+' => ("alloc::vec::Vec<", choice(Builtin::OneMore, vec![Part::Phrase(id), item.clone()])),
                _ => ("::core::option::Option<", choice(Builtin::None, Vec::new())),
            };
            new.ty =
                Some(vec![Piece::Text(wrapper.to_owned()), Piece::Of(item), Piece::Text(">".to_owned())]);
            (new.inline, new.choices) = (operator != '+', vec![first, second]);
        })
    }

    fn named(
        &mut self,
        name: &str,
        arguments: &[syntax::Symbol],
        scope: Scope,
        span: &Span,
    ) -> Result<Part, Diagnostic> {
        if let Some(part) = argument(scope, name).filter(|_| arguments.is_empty()) {
            return Ok(part.clone());
        }
        let error = match self.rules.get(name) {
            Some(&rule) if rule.parameters.len() == arguments.len() => {
                let arguments =
                    arguments.iter().map(|each| self.part(each, scope)).collect::<Result<_, _>>()?;
                return self.instance(rule, arguments, span);
            }
            None if arguments.is_empty() && self.bare.contains(&name) => {
                return Ok(Part::Terminal(Terminal::Bare(name.to_owned())));
            }
            Some(rule) => {
                let (takes, given) = (rule.parameters.len(), arguments.len());
                Diagnostic::error(format!("the number of arguments to `{name}` must be {takes}, not {given}"))
                    .at(span.clone(), "")
                    .at(rule.span.clone(), "it is defined here")
            }
            None => self.undefined(name, span),
        };
        if self.reported.insert(span.range.start) {
            self.diagnostics.push(error);
        }
        // Any part will do, so that the other names are checked too.
        Ok(Part::Terminal(Terminal::Recovery))
    }

    fn undefined(&self, name: &str, span: &Span) -> Diagnostic {
        let span = span
            .source
            .span(span.range.start..span.source.text.ceil_char_boundary(span.range.start + name.len()));
        let error = Diagnostic::error(format!("`{name}` is not defined")).at(span.clone(), "");
        let mut known: Vec<_> = self.rules.keys().chain(&self.bare).copied().collect();
        known.sort_unstable();
        match closest(name, known) {
            Some(meant) => error.did_you_mean(span, meant),
            None => error,
        }
    }
}
